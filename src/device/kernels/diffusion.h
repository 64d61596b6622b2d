/* Steady diffusion, -div(k grad u) + a u = s, by finite volumes on rectangles of varying width.
 *
 * Each half of a cell is a resistance, and a face joins two in series. What flows through a face is its
 * conductance times the difference of u, so the balance closes to the solver's tolerance.
 */
#ifndef RHEI_KERNELS_DIFFUSION_H
#define RHEI_KERNELS_DIFFUSION_H

#include "kernels/linear/multigrid.h"
#include "kernels/recorder.h"

/* A face on the edge of the grid. Per unit length it lets in flux + (value - u there)/resistance. */
typedef struct {
    double value, flux;
    double resistance; /* 0 fixes the value; infinite leaves only the flux */
} RimFace;

typedef enum { DIFFUSION_VALUE, DIFFUSION_FLUX_X, DIFFUSION_FLUX_Y, DIFFUSION_QUANTITY_COUNT } DiffusionQuantity;

typedef struct {
    Conductances matrix;
    const double *width, *height; /* of each column and row */
    Coefficient k_x, k_y;         /* 0 in inactive cells */
    Coefficient source, absorption;
    double source_shift;        /* makes the flows of a problem without an anchor add up to 0 */
    const real *is_held, *held; /* 1 and the value where a cell is held; NULL if none is */
    const RimFace *rim;         /* the west, east, south and north faces, in that order */
    double *rim_outflow;        /* likewise */
    double *rhs;
    const double *solution; /* 0 in held cells */
    double offset;          /* added to it, where it is fixed only up to a constant */
    /* For output: */
    DiffusionQuantity quantity;
    double *packed;
    Recorder recorder;
} Diffusion;

KERNEL_FN int64_t rim_index(const Layout *layout, Side side, int64_t i, int64_t j)
{
    return side_is_x(side) ? (side == SIDE_EAST) * layout->ny + j
                           : 2 * layout->ny + (side == SIDE_NORTH) * layout->nx + i;
}

KERNEL_FN bool is_on_rim(const Layout *layout, Side side, int64_t i, int64_t j)
{
    return (side_is_x(side) ? i : j) == (side_is_ahead(side) ? (side_is_x(side) ? layout->nx : layout->ny) - 1 : 0);
}

KERNEL_FN double diffusion_length(const Diffusion *d, Side side, int64_t i, int64_t j)
{
    return side_is_x(side) ? d->height[j] : d->width[i];
}

KERNEL_FN double diffusion_conductance(const Diffusion *d, Side side, int64_t i, int64_t j)
{
    const Layout *layout = &d->matrix.a.layout;
    const int64_t cell = layout_cell(layout, i, j);
    const Coefficient k = side_is_x(side) ? d->k_x : d->k_y;
    const double *sizes = side_is_x(side) ? d->width + i : d->height + j;
    const double own = coefficient_at(k, cell), length = diffusion_length(d, side, i, j);
    if (own == 0)
        return 0;
    if (is_on_rim(layout, side, i, j))
        return length / (0.5 * sizes[0] / own + d->rim[rim_index(layout, side, i, j)].resistance);
    const double other = coefficient_at(k, layout_neighbour(layout, cell, side));
    return 2 * length * (own * other) / (sizes[0] * other + sizes[side_is_ahead(side) ? 1 : -1] * own);
}

KERNEL_FN bool diffusion_is_held(const Diffusion *d, int64_t cell) { return d->is_held && d->is_held[cell] != 0; }

KERNEL_FN bool diffusion_is_free(const Diffusion *d, int64_t cell)
{
    return coefficient_at(d->k_x, cell) != 0 && !diffusion_is_held(d, cell);
}

/* ---- Assembly: the faces, the right side, and then conductances_sum_diagonal ---- */

KERNEL_FN double diffusion_coupling(const Diffusion *d, Side side, int64_t i, int64_t j)
{
    const int64_t cell = layout_cell(&d->matrix.a.layout, i, j),
                  other = layout_neighbour(&d->matrix.a.layout, cell, side);
    return diffusion_is_held(d, cell) || diffusion_is_held(d, other) ? 0 : diffusion_conductance(d, side, i, j);
}

KERNEL_FN void diffusion_faces(const Diffusion *d, int64_t i, int64_t j)
{
    const Stencil *a = &d->matrix.a;
    const int64_t cell = layout_cell(&a->layout, i, j);
    a->west[cell] = diffusion_coupling(d, SIDE_WEST, i, j);
    a->south[cell] = diffusion_coupling(d, SIDE_SOUTH, i, j);
    if (i + 1 == a->layout.nx)
        a->east[cell] = diffusion_coupling(d, SIDE_EAST, i, j);
    if (j + 1 == a->layout.ny)
        a->north[cell] = diffusion_coupling(d, SIDE_NORTH, i, j);
}

/* What known values beyond one side bring to a free cell. Adds the face to a held cell to *anchor. */
KERNEL_FN double diffusion_known(const Diffusion *d, Side side, int64_t i, int64_t j, double *anchor)
{
    const Layout *layout = &d->matrix.a.layout;
    if (is_on_rim(layout, side, i, j)) {
        const RimFace face = d->rim[rim_index(layout, side, i, j)];
        return diffusion_conductance(d, side, i, j) * face.value + diffusion_length(d, side, i, j) * face.flux;
    }
    const int64_t other = layout_neighbour(layout, layout_cell(layout, i, j), side);
    if (!diffusion_is_held(d, other))
        return 0;
    const double conductance = diffusion_conductance(d, side, i, j);
    *anchor += conductance;
    return conductance * d->held[other];
}

KERNEL_FN void diffusion_rhs(const Diffusion *d, int64_t i, int64_t j)
{
    const int64_t cell = layout_cell(&d->matrix.a.layout, i, j);
    const bool is_free = diffusion_is_free(d, cell);
    const double area = is_free ? d->width[i] * d->height[j] : 0;
    double known = 0, anchor_x = 0, anchor_y = 0;
    if (is_free)
        known = (diffusion_known(d, SIDE_WEST, i, j, &anchor_x) + diffusion_known(d, SIDE_EAST, i, j, &anchor_x)) +
                (diffusion_known(d, SIDE_SOUTH, i, j, &anchor_y) + diffusion_known(d, SIDE_NORTH, i, j, &anchor_y));
    d->rhs[cell] = area * (coefficient_at(d->source, cell) + d->source_shift) + known;
    if (d->matrix.anchor_x) {
        d->matrix.anchor_x[cell] = anchor_x;
        d->matrix.anchor_y[cell] = anchor_y;
    }
    if (d->matrix.leak)
        d->matrix.leak[cell] = area * coefficient_at(d->absorption, cell);
}

/* ---- What follows from the solution ---- */

KERNEL_FN double diffusion_value(const Diffusion *d, int64_t cell)
{
    return diffusion_is_held(d, cell) ? d->held[cell] : d->solution[cell] + d->offset;
}

KERNEL_FN double diffusion_outflow(const Diffusion *d, Side side, int64_t i, int64_t j)
{
    const Layout *layout = &d->matrix.a.layout;
    const int64_t cell = layout_cell(layout, i, j);
    const double conductance = diffusion_conductance(d, side, i, j), own = diffusion_value(d, cell);
    if (!is_on_rim(layout, side, i, j))
        return conductance * (own - diffusion_value(d, layout_neighbour(layout, cell, side)));
    const RimFace face = d->rim[rim_index(layout, side, i, j)];
    return conductance * (own - face.value) - diffusion_length(d, side, i, j) * face.flux;
}

KERNEL_FN double diffusion_quantity(const Diffusion *d, DiffusionQuantity quantity, int64_t i, int64_t j)
{
    if (quantity == DIFFUSION_VALUE)
        return diffusion_value(d, layout_cell(&d->matrix.a.layout, i, j));
    const Side back = quantity == DIFFUSION_FLUX_X ? SIDE_WEST : SIDE_SOUTH;
    return 0.5 * (diffusion_outflow(d, side_opposite(back), i, j) - diffusion_outflow(d, back, i, j)) /
           diffusion_length(d, back, i, j);
}

KERNEL_FN void diffusion_export(const Diffusion *d, int64_t i, int64_t j)
{
    const Layout *layout = &d->matrix.a.layout;
    const bool active = coefficient_at(d->k_x, layout_cell(layout, i, j)) != 0;
    d->packed[j * layout->nx + i] = active ? diffusion_quantity(d, d->quantity, i, j) : (double)NAN;
}

/* Runs over the quantities and the probes. */
KERNEL_FN void diffusion_probe(const Diffusion *d, int64_t quantity, int64_t index)
{
    const Layout *layout = &d->matrix.a.layout;
    const Probe *probe = &d->recorder.probes[index];
    double value = 0;
    for (int k = 0; k < PROBE_CELLS; k++) {
        const int64_t place = probe->cell[k] - layout->origin;
        value += probe->weight[k] *
                 diffusion_quantity(d, (DiffusionQuantity)quantity, place % layout->stride, place / layout->stride);
    }
    recorder_note(&d->recorder, index * DIFFUSION_QUANTITY_COUNT + quantity, 0, value);
}

/* Flows are into the free cells, or out of them. */
typedef struct {
    double source, absorbed, held_in, held_out, gross;
    double area, integral, lowest, highest; /* of the value, over the active cells */
} DiffusionTotals;

KERNEL_FN DiffusionTotals diffusion_totals_none(void)
{
    const DiffusionTotals none = {0, 0, 0, 0, 0, 0, 0, DBL_MAX, -DBL_MAX};
    return none;
}

KERNEL_FN DiffusionTotals diffusion_totals_merge(DiffusionTotals a, DiffusionTotals b)
{
    const DiffusionTotals both = {a.source + b.source,
                                  a.absorbed + b.absorbed,
                                  a.held_in + b.held_in,
                                  a.held_out + b.held_out,
                                  a.gross + b.gross,
                                  a.area + b.area,
                                  a.integral + b.integral,
                                  real_min(a.lowest, b.lowest),
                                  real_max(a.highest, b.highest)};
    return both;
}

/* Also fills rim_outflow. */
KERNEL_FN DiffusionTotals diffusion_survey(const Diffusion *d, int64_t i, int64_t j)
{
    const Layout *layout = &d->matrix.a.layout;
    const int64_t cell = layout_cell(layout, i, j);
    if (coefficient_at(d->k_x, cell) == 0)
        return diffusion_totals_none();
    const double area = d->width[i] * d->height[j], value = diffusion_value(d, cell);
    DiffusionTotals totals = {0, 0, 0, 0, 0, area, area * value, value, value};
    if (diffusion_is_held(d, cell))
        return totals;
    totals.source = area * (coefficient_at(d->source, cell) + d->source_shift);
    totals.absorbed = area * coefficient_at(d->absorption, cell) * value;
    totals.gross = fabs(totals.source) + fabs(totals.absorbed);
    for (int k = 0; k < SIDE_COUNT; k++) {
        const Side side = (Side)k;
        const bool on_rim = is_on_rim(layout, side, i, j);
        if (!on_rim && !diffusion_is_held(d, layout_neighbour(layout, cell, side)))
            continue;
        const double outflow = diffusion_outflow(d, side, i, j);
        totals.gross += fabs(outflow);
        totals.held_out += on_rim ? 0 : real_max(outflow, 0);
        totals.held_in += on_rim ? 0 : real_max(-outflow, 0);
        if (on_rim)
            d->rim_outflow[rim_index(layout, side, i, j)] = outflow;
    }
    return totals;
}

#endif
