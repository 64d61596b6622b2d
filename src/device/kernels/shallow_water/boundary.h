/* The conditions at faces between a cell inside and one outside, and at weirs. */
#ifndef RHEI_KERNELS_SW_BOUNDARY_H
#define RHEI_KERNELS_SW_BOUNDARY_H

#include "kernels/shallow_water/fields.h"

#define SW_LEAST_MANNING REAL(1e-4) /* so that a frictionless inflow is shared by depth alone */

KERNEL_FN real sw_cbrt(real x) { return x > SW_TINY ? 1 / inverse_cbrt(x) : 0; }

KERNEL_FN real sw_conveyance(real depth, real manning)
{
    return depth > 0 ? depth * depth * inverse_cbrt(depth) / real_max(manning, SW_LEAST_MANNING) : 0;
}

/* A cell's weight in an inflow: its conveyance under one level surface. Its own depth would feed back,
 * since a deeper cell would get more water, and waves across the inlet would grow. */
KERNEL_FN real sw_inflow_weight(const SwFields *f, const SwBoundary *inflow, real share_depth, int64_t cell)
{
    return sw_conveyance(share_depth - (f->bed[cell] - (real)inflow->lowest_bed), coefficient_at(f->manning, cell));
}

/* m^2/s into a cell. The steps of a ragged rim that do not face the inflow's side get none. */
KERNEL_FN real sw_inflow_at(const SwFields *f, const SwBoundary *inflow, int64_t cell, Side side)
{
    if (side != inflow->side)
        return 0;
    if (inflow->depth > 0)
        return (real)(inflow->value / inflow->width);
    return (real)(inflow->value *
                  ((double)sw_inflow_weight(f, inflow, (real)inflow->share_depth, cell) / inflow->conveyance));
}

KERNEL_FN bool sw_is_outside(const SwFields *f, int64_t cell, Side side)
{
    return f->marks[layout_neighbour(&f->layout, cell, side)] & SW_OUTSIDE;
}

/* 0 for none. */
KERNEL_FN int32_t sw_weir_number(const SwFields *f, int64_t cell, Side side)
{
    const int64_t owner = side_is_ahead(side) ? layout_neighbour(&f->layout, cell, side) : cell;
    return f->weir_numbers ? f->weir_numbers[2 * owner + !side_is_x(side)] : 0;
}

/* Whether the flux through a side is not that between two cells. */
KERNEL_FN bool sw_is_barred(const SwFields *f, int64_t cell, Side side)
{
    return sw_is_outside(f, cell, side) || sw_weir_number(f, cell, side);
}

KERNEL_FN const SwBoundary *sw_boundary_at(const SwFields *f, int64_t cell, Side side)
{
    return &f->boundaries[f->marks[layout_neighbour(&f->layout, cell, side)] & SW_INDEX];
}

/* What the slopes of a cell see beyond a boundary: its mirror image behind a wall, and otherwise its
 * own state on a bed that goes on as it came. Beside a weir it has no slopes. */
KERNEL_FN SwPoint sw_ghost(const SwFields *f, int64_t cell, Side side, SwPoint centre)
{
    if (!sw_is_outside(f, cell, side))
        return centre;
    const SwBoundary *boundary = sw_boundary_at(f, cell, side);
    const Side inward = side_opposite(side);
    SwPoint ghost = centre;
    if (boundary->kind == SW_WALL || (boundary->kind == SW_INFLOW && sw_inflow_at(f, boundary, cell, side) <= 0)) {
        ghost.u = side_is_x(side) ? -centre.u : centre.u;
        ghost.v = side_is_x(side) ? centre.v : -centre.v;
    } else if (!sw_is_outside(f, cell, inward)) {
        ghost.z += centre.z - f->bed[layout_neighbour(&f->layout, cell, inward)];
    }
    /* Mirrored about the level outside. With its own depth here, the cell's level would slope with the
     * bed, and on rough ground a lake at rest would start to flow. */
    if (boundary->kind == SW_LEVEL)
        ghost.h = real_max(2 * (real)(boundary->value - (double)centre.z) - centre.h - (ghost.z - centre.z), 0);
    return ghost;
}

KERNEL_FN SwStencil sw_add_ghosts(const SwFields *f, int64_t cell, SwStencil s)
{
    if (sw_is_barred(f, cell, SIDE_WEST))
        s.west = sw_ghost(f, cell, SIDE_WEST, s.centre);
    if (sw_is_barred(f, cell, SIDE_EAST))
        s.east = sw_ghost(f, cell, SIDE_EAST, s.centre);
    if (sw_is_barred(f, cell, SIDE_SOUTH))
        s.south = sw_ghost(f, cell, SIDE_SOUTH, s.centre);
    if (sw_is_barred(f, cell, SIDE_NORTH))
        s.north = sw_ghost(f, cell, SIDE_NORTH, s.centre);
    return s;
}

/* In the next three functions the inside is on the left, and u points outward. */

/* The depth at which q enters: as given if that is supercritical, and otherwise the one that keeps the
 * outgoing Riemann invariant, but not below critical. */
KERNEL_FN real sw_inflow_depth(real gravity, SwEdge inside, real q, real given)
{
    const real critical = real_max(sw_cbrt(q * q / gravity), SW_TINY);
    if (given > 0 && given <= critical)
        return given;
    const real invariant = inside.u + 2 * real_sqrt(gravity * inside.h);
    real h = real_max(inside.h, critical);
    for (int iteration = 0; iteration < 5; iteration++) {
        const real celerity = real_sqrt(gravity * h), speed = q / h;
        h = real_max(h - h * (2 * celerity - speed - invariant) / (celerity + speed), critical);
    }
    return h;
}

KERNEL_FN SwFlux sw_inflow_flux(real gravity, SwEdge inside, real q, real given_depth)
{
    const real h = sw_inflow_depth(gravity, inside, q, given_depth);
    const real momentum = q * q / h + REAL(0.5) * gravity * (h - inside.h) * (h + inside.h);
    const SwFlux flux = {-q, momentum, momentum, 0};
    return flux;
}

/* The state outside. That of a wall is a mirror image, for which the mass flux cancels exactly. */
KERNEL_FN SwEdge sw_outer_edge(real gravity, const SwBoundary *boundary, SwEdge inside, real bed)
{
    SwEdge outer = inside;
    outer.cap = REAL_MAX;
    if (boundary->kind == SW_FREE_FALL) {
        outer.h = outer.u = 0;
    } else if (boundary->kind == SW_LEVEL) {
        outer.h = real_max((real)(boundary->value - (double)bed) - inside.dz, 0);
        const real celerity = real_sqrt(gravity * outer.h);
        outer.u = real_max(inside.u + 2 * (real_sqrt(gravity * inside.h) - celerity), -celerity);
        outer.v = 0;
    } else if (boundary->kind != SW_OPEN || inside.u < 0) {
        outer.u = -inside.u;
    }
    return outer;
}

/* The flux along the axis through a side of a cell, from the cell's edge there. */
KERNEL_FN SwFlux sw_boundary_flux(const SwFields *f, real gravity, int64_t cell, Side side, SwEdge inside)
{
    const SwBoundary *boundary = sw_boundary_at(f, cell, side);
    const real outward = side_is_ahead(side) ? 1 : -1;
    inside.u *= outward;
    const real q = boundary->kind == SW_INFLOW ? sw_inflow_at(f, boundary, cell, side) : 0;
    const SwFlux out =
        q > 0 ? sw_inflow_flux(gravity, inside, q, (real)boundary->depth)
              : sw_flux(gravity, inside, sw_outer_edge(gravity, boundary, inside, f->bed[cell]), 0, SW_LEVEL_BED);
    const SwFlux flux = {outward * out.mass, out.left, out.left, outward * out.shear};
    return flux;
}

KERNEL_FN SwFlux sw_barred_flux(const SwFields *f, real gravity, int64_t cell, Side side, SwEdge inside)
{
    if (sw_is_outside(f, cell, side))
        return sw_boundary_flux(f, gravity, cell, side, inside);
    const SwWeir *weir = &f->weirs[sw_weir_number(f, cell, side) - 1];
    const SwFlux flux = {(real)weir->mass, (real)weir->left, (real)weir->right, (real)weir->shear};
    return flux;
}

#endif
