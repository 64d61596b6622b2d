/* The momentum of the volume around a face, which reaches from the centre behind it to the one ahead. */
#ifndef RHEI_KERNELS_VISCOUS_MOMENTUM_H
#define RHEI_KERNELS_VISCOUS_MOMENTUM_H

#include "kernels/viscous/row.h"

KERNEL_FN bool face_is_wet(const Viscous *f, Site p, int axis)
{
    return is_fluid(f, p) || is_fluid(f, site_moved(f, p, axis, -1));
}

/* From face `from` towards the next, `way` along the axis `line`. */
KERNEL_FN Approach momentum_approach(const Viscous *f, int axis, int line, Site from, int way)
{
    const double *u = velocity_of(f, axis);
    const Ruler ruler = ruler_of(f, line);
    const Site before = site_moved(f, from, line, -way);
    const int64_t k = site_index(from, line), ahead = way > 0;
    const double rise = u[site_moved(f, from, line, way).cell] - u[from.cell];
    const double after = rise * (line == axis ? ruler.per_size[k - !ahead] : ruler.per_gap[k + ahead]);
    const double slope =
        (u[from.cell] - u[before.cell]) * (line == axis ? ruler.per_size[k - ahead] : ruler.per_gap[k + !ahead]);
    const Approach approach = {face_is_wet(f, before, axis) ? slope : after, after,
                               0.5 * ruler.size[line == axis ? k - !ahead : k], rise};
    return approach;
}

KERNEL_FN void momentum_link(const Viscous *f, int axis, Site p, int side, double leaving, double conductance,
                             double share, Row *row)
{
    const Site other = site_beside(f, p, side);
    row_link(row, side, link_coupling(f->scheme, leaving, conductance, share), velocity_of(f, axis)[other.cell],
             face_is_free(f, other, axis));
    row->excess += side_excess(f->scheme, leaving, momentum_approach(f, axis, side_axis(side), p, side_way(side)),
                               momentum_approach(f, axis, side_axis(side), other, -side_way(side)));
}

/* Through the centre of one of its two cells. Returns the part of the eddies' stress that is taken explicitly. */
KERNEL_FN double momentum_along(const Viscous *f, int axis, Site p, int side, Row *row)
{
    const Site cell = site_moved(f, p, axis, (side & 1) - 1), next = site_moved(f, cell, axis, 1);
    if (!is_fluid(f, cell))
        return 0;
    const double per_size = ruler_of(f, axis).per_size[site_index(cell, axis)], eddies = eddy_viscosity_at(f, cell);
    const double shape = cell_volume(f, cell) * per_size * per_size, *u = velocity_of(f, axis);
    momentum_link(f, axis, p, side, 0.5 * side_way(side) * (mass_flux(f, cell, axis) + mass_flux(f, next, axis)),
                  (f->fluid.viscosity + eddies) * shape, 0.5, row);
    return side_way(side) * eddies * shape * (u[next.cell] - u[cell.cell]);
}

/* Half of this side belongs to each of its two cells, and has fluid or a boundary beyond. */
KERNEL_FN void momentum_across(const Viscous *f, int axis, Site p, int side, Row *row)
{
    const int line = side_axis(side);
    double leaving = 0, area = 0, eddies = 0;
    int fluid_cells = 0, links = 0;
    FOR_UNROLLED (half, 2) {
        const Site cell = site_moved(f, p, axis, half - 1), beyond = site_beside(f, cell, side);
        fluid_cells += is_fluid(f, cell) + is_fluid(f, beyond);
        eddies += eddy_viscosity_at(f, cell) + eddy_viscosity_at(f, beyond);
        if (is_fluid(f, cell) && is_fluid(f, beyond)) {
            links++;
            leaving += 0.5 * mass_leaving(f, cell, side);
            area += 0.5 * face_area(f, site_of_face(f, cell, side), line);
        } else if (is_fluid(f, cell)) {
            row_draw(row, 0.5 * border_coupling(f, (FlowEquation)axis, cell, side), border_at(f, beyond)->values[axis]);
        }
    }
    if (links == 0)
        return;
    eddies = fluid_cells == 4 ? 0.25 * eddies : eddies / fluid_cells;
    const Site face = site_of_face(f, p, side);
    momentum_link(f, axis, p, side, leaving,
                  (f->fluid.viscosity + eddies) * area * ruler_of(f, line).per_gap[site_index(face, line)],
                  side_share(f, p, side), row);
    const double *v = velocity_of(f, line);
    if (fluid_cells == 4)
        row->gain += side_way(side) * eddies * area * (v[face.cell] - v[site_moved(f, face, axis, -1).cell]) *
                     ruler_of(f, axis).per_gap[site_index(p, axis)];
}

/* A field of the centres at the face behind a cell; 0 if there is no such field. */
KERNEL_FN double at_face(const Viscous *f, const double *field, Site p, int axis)
{
    const Site behind = site_moved(f, p, axis, -1);
    const double share = side_share(f, p, 2 * axis);
    if (!field)
        return 0;
    if (!is_fluid(f, p) || !is_fluid(f, behind))
        return field[is_fluid(f, p) ? p.cell : behind.cell];
    return field[p.cell] + share * (field[behind.cell] - field[p.cell]);
}

/* Buoyancy, and the terms of a curved axis. Returns the rate in 1/s at which they would make the iteration swing. */
KERNEL_FN double momentum_sources(const Viscous *f, int axis, Site p, double volume, Row *row)
{
    const Newtonian *fluid = &f->fluid;
    const double warmth = at_face(f, f->values[EQ_HEAT], p, axis) - fluid->reference_temperature;
    const double damping = at_face(f, f->stability, p, axis);
    row->gain += fluid->density * volume * (axis ? fluid->buoyancy[1] : fluid->buoyancy[0]) * warmth;
    if (axis == 0)
        return damping;
    const double radius = f->face_radius[p.j], eddies = at_face(f, f->eddy_viscosity, p, axis);
    const double turning = at_face(f, f->values[EQ_SWIRL], p, axis);
    row_draw(row, f->curvature * volume * (fluid->viscosity + 2 * eddies) / (radius * radius), 0);
    row->gain += fluid->density * volume * turning * turning * radius;
    return damping + fabs(turning);
}

KERNEL_FN RowSums momentum_row(const Viscous *f, int axis, Site p)
{
    if (!face_is_free(f, p, axis))
        return row_skip(f, p.cell);
    const Site behind = site_moved(f, p, axis, -1);
    const double *centre = ruler_of(f, axis).centre, *pressure = f->values[EQ_PRESSURE];
    const double area = face_area(f, p, axis),
                 volume = area * (centre[site_index(p, axis)] - centre[site_index(behind, axis)]);
    Row row = row_begin(velocity_of(f, axis)[p.cell]);
    double stress = 0;
    FOR_UNROLLED (ahead, 2) {
        stress += momentum_along(f, axis, p, 2 * axis + ahead, &row);
        momentum_across(f, axis, p, 2 * !axis + ahead, &row);
    }
    row.gain +=
        area * (pressure[behind.cell] - pressure[p.cell]) + (is_fluid(f, p) && is_fluid(f, behind) ? stress : 0);
    const double damping = momentum_sources(f, axis, p, volume, &row);
    const double diagonal = row_finish(f, (FlowEquation)axis, p.cell, &row, f->fluid.density * volume, damping);
    (axis ? f->mobility[1] : f->mobility[0])[p.cell] = area / (diagonal - f->consistency * row.neighbours);
    const RowSums sums = {fabs(row.gain), 0, fabs(row.value)};
    return sums;
}

KERNEL_FN RowSums viscous_assemble_u(const Viscous *f, int64_t i, int64_t j)
{
    return momentum_row(f, 0, site_at(f, i, j));
}
KERNEL_FN RowSums viscous_assemble_v(const Viscous *f, int64_t i, int64_t j)
{
    return momentum_row(f, 1, site_at(f, i, j));
}

KERNEL_FN void viscous_accelerate(const Viscous *f, int64_t i, int64_t j)
{
    const int64_t cell = layout_cell(&f->layout, i, j);
    f->values[EQ_U][cell] += f->first_change[cell];
    f->values[EQ_V][cell] += f->change[cell];
}

#endif
