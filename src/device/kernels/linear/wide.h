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

/* ---- A plain symmetric matrix that stands in for a wide or unsymmetric one in multigrid ---- */

typedef struct {
    Conductances from, to;
} CondenseArgs;

KERNEL_FN double symmetric_coupling(const Stencil *a, int link, int64_t cell)
{
    return 0.5 * (stencil_couplings(a, link)[cell] +
                  stencil_couplings(a, link_opposite(link))[layout_linked(&a->layout, cell, link)]);
}

/* The face behind a cell takes half of each diagonal that runs beside it. A field that varies along one axis then
 * has the same energy in both matrices. */
KERNEL_FN double condensed_face(const Conductances *g, int link, int64_t cell)
{
    const Stencil *a = &g->a;
    const int64_t behind = layout_linked(&a->layout, cell, link);
    double sum = symmetric_coupling(a, link, cell);
    if (a->corners && conductances_sum(g, cell) != 0 && conductances_sum(g, behind) != 0) {
        const int across = link == LINK_WEST ? LINK_NORTH_WEST : LINK_SOUTH_EAST;
        sum += 0.5 * ((symmetric_coupling(a, LINK_SOUTH_WEST, cell) + symmetric_coupling(a, LINK_NORTH_EAST, behind)) +
                      (symmetric_coupling(a, across, cell) + symmetric_coupling(a, link_opposite(across), behind)));
    }
    return sum;
}

KERNEL_FN void keep_positive(double *to, const double *from, int64_t cell)
{
    if (to)
        to[cell] = real_max(from[cell], 0);
}

KERNEL_FN void wide_condense(const CondenseArgs *args, int64_t i, int64_t j)
{
    const Stencil *from = &args->from.a, *to = &args->to.a;
    const int64_t cell = layout_cell(&from->layout, i, j);
    to->west[cell] = real_max(i > 0 ? condensed_face(&args->from, LINK_WEST, cell) : from->west[cell], 0);
    to->south[cell] = real_max(j > 0 ? condensed_face(&args->from, LINK_SOUTH, cell) : from->south[cell], 0);
    if (i + 1 == from->layout.nx)
        keep_positive(to->east, from->east, cell);
    if (j + 1 == from->layout.ny)
        keep_positive(to->north, from->north, cell);
    keep_positive(args->to.anchor_x, args->from.anchor_x, cell);
    keep_positive(args->to.anchor_y, args->from.anchor_y, cell);
    keep_positive(args->to.leak, args->from.leak, cell);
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
