/* Matrices beyond the plain five points: with corners, with periodic axes, or with two rows tied together. */
#ifndef RHEI_KERNELS_WIDE_H
#define RHEI_KERNELS_WIDE_H

#include "kernels/linear/multigrid.h"

KERNEL_FN double wide_neighbours(const Stencil *a, const double *x, int64_t i, int64_t j)
{
    const int64_t cell = layout_cell(&a->layout, i, j);
    double sum = 0;
    FOR_UNROLLED (link, LINK_COUNT)
        if (link < SIDE_COUNT || a->corners)
            sum += stencil_couplings(a, link)[cell] *
                   x[layout_wrapped(&a->layout, a->wrap, i + link_di(link), j + link_dj(link))];
    return sum;
}

KERNEL_FN double wide_product(const StencilArgs *args, int64_t i, int64_t j)
{
    const int64_t cell = layout_cell(&args->a.layout, i, j);
    return args->a.diagonal[cell] * args->x[cell] - wide_neighbours(&args->a, args->x, i, j);
}

KERNEL_FN void wide_apply(const StencilArgs *args, int64_t i, int64_t j)
{
    args->out[layout_cell(&args->a.layout, i, j)] = wide_product(args, i, j);
}

/* The same for nine points without a wrap, in a form that a CPU vectorises. */
KERNEL_FN void nine_apply(const StencilArgs *args, int64_t i, int64_t j)
{
    const Stencil *a = &args->a;
    const int64_t cell = layout_cell(&a->layout, i, j);
    double sum = 0;
    FOR_UNROLLED (link, LINK_COUNT)
        sum += stencil_couplings(a, link)[cell] * args->x[layout_linked(&a->layout, cell, link)];
    args->out[cell] = a->diagonal[cell] * args->x[cell] - sum;
}

KERNEL_FN void wide_residual(const StencilArgs *args, int64_t i, int64_t j)
{
    const int64_t cell = layout_cell(&args->a.layout, i, j);
    args->out[cell] = args->b[cell] - wide_product(args, i, j);
}

/* Nine points need four colours: red or black, in every other row. */
typedef struct {
    StencilArgs system;
    int first_row;
} WideRelaxArgs;

KERNEL_FN void wide_relax(const WideRelaxArgs *args, int64_t i, int64_t j)
{
    const StencilArgs *s = &args->system;
    const int64_t row = 2 * j + args->first_row, column = coloured_column(s->colour, i, row),
                  cell = layout_cell(&s->a.layout, column, row);
    if (column < s->a.layout.nx)
        s->x[cell] += *s->relaxation * (s->b[cell] - wide_product(s, column, row)) / s->a.diagonal[cell];
}

typedef struct {
    Layout layout;
    Wrap wrap;
    double *vector;
    bool clears;
} HaloArgs;

/* Runs along the sides, and over the four of them. With the other end in the halo, the plain kernels see a wrap. */
KERNEL_FN void halo_wrap(const HaloArgs *args, int64_t along, int64_t side)
{
    const Layout *layout = &args->layout;
    const bool across_x = side < SIDE_SOUTH;
    const int64_t beyond = !link_is_ahead((int)side) ? -1
                           : across_x                ? layout->nx
                                                     : layout->ny,
                  i = across_x ? beyond : along, j = across_x ? along : beyond;
    if ((across_x ? args->wrap.x : args->wrap.y) && along < (across_x ? layout->ny : layout->nx))
        args->vector[layout_cell(layout, i, j)] =
            args->clears ? 0 : args->vector[layout_wrapped(layout, args->wrap, i, j)];
}

/* ---- A matrix of five points that stands in for one of nine in multigrid ---- */

typedef struct {
    Conductances from, to;
    const real *tied; /* as below. The stand-in wraps there, by a face like the one between its first two rows */
} CondenseArgs;

/* The two that leave a point towards a side, and the two that reach the point beyond it. */
KERNEL_FN double diagonals_along(const Stencil *a, int side, int64_t cell)
{
    double sum = 0;
    FOR_UNROLLED (k, LINK_COUNT - SIDE_COUNT) {
        const int corner = SIDE_COUNT + k;
        const int64_t aside = side < LINK_SOUTH ? link_dj(corner) * a->layout.stride : link_di(corner);
        if (side < LINK_SOUTH ? link_di(corner) == link_di(side) : link_dj(corner) == link_dj(side))
            sum += stencil_couplings(a, corner)[cell] + stencil_couplings(a, corner)[cell - aside];
    }
    return sum;
}

/* A face takes half of each diagonal that runs beside it. A field that varies along one axis then has the same energy
 * in both matrices. */
KERNEL_FN double condensed_face(const Conductances *g, int side, int64_t i, int64_t j)
{
    const Stencil *a = &g->a;
    const int64_t cell = layout_cell(&a->layout, i, j);
    const bool joins = a->corners && !link_is_outward(&a->layout, side, i, j) && conductances_sum(g, cell) != 0 &&
                       conductances_sum(g, layout_linked(&a->layout, cell, side)) != 0;
    return real_max(stencil_couplings(a, side)[cell] + (joins ? 0.5 * diagonals_along(a, side, cell) : 0), 0);
}

KERNEL_FN void wide_condense(const CondenseArgs *args, int64_t i, int64_t j)
{
    const Conductances *from = &args->from, *to = &args->to;
    const int64_t cell = layout_cell(&from->a.layout, i, j);
    FOR_UNROLLED (side, SIDE_COUNT)
        if (!link_is_ahead(side) || !stencil_shares_faces(&to->a) || link_is_outward(&to->a.layout, side, i, j))
            stencil_couplings(&to->a, side)[cell] = condensed_face(from, side, i, j);
    if (args->tied && (j == 0 || j + 1 == to->a.layout.ny))
        (j == 0 ? to->a.south : to->a.north)[cell] += args->tied[i] * condensed_face(from, LINK_NORTH, i, 0);
    if (to->anchor_x) {
        to->anchor_x[cell] = real_max(from->anchor_x[cell], 0);
        to->anchor_y[cell] = real_max(from->anchor_y[cell], 0);
    }
    if (to->leak)
        to->leak[cell] = from->leak[cell];
}

/* ---- Tied rows ---- */

typedef struct {
    Layout layout;
    const real *tied;
    double *vector;
} TieArgs;

/* Gives the first and the last row their mean. */
KERNEL_FN void tie_rows(const TieArgs *args, int64_t i, int64_t j)
{
    double *first = &args->vector[layout_cell(&args->layout, i, j)],
           *last = &args->vector[layout_cell(&args->layout, i, args->layout.ny - 1)];
    if (args->tied[i] != 0)
        *first = *last = 0.5 * (*first + *last);
}

#endif
