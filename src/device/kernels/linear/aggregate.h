/* Multigrid by adding up blocks of 2 x 2 equations, with line smoothing (Hutchinson and Raithby, 1986).
 *
 * It needs nothing but the matrix, so it suits one that changes in every iteration. A row is its couplings to other
 * unknowns and the `leak` by which its diagonal exceeds them.
 */
#ifndef RHEI_KERNELS_AGGREGATE_H
#define RHEI_KERNELS_AGGREGATE_H

#include "kernels/linear/multigrid.h"
#include "kernels/linear/tridiagonal.h"

typedef struct {
    Conductances fine, coarse;
    double *x, *coarse_x, *coarse_b;
    const double *b;
    double scale; /* of the coarse matrix */
} AggregateArgs;

/* Beyond an odd count, the halo adds nothing. */
KERNEL_FN void aggregate_coarsen(const AggregateArgs *args, int64_t i, int64_t j)
{
    const Stencil *a = &args->fine.a, *coarse = &args->coarse.a;
    const int64_t first = layout_cell(&a->layout, 2 * i, 2 * j), above = first + a->layout.stride;
    const int64_t cell = layout_cell(&coarse->layout, i, j);
    const double *leak = args->fine.leak, scale = args->scale;
    const double west = scale * (a->west[first] + a->west[above]),
                 east = scale * (a->east[first + 1] + a->east[above + 1]);
    const double south = scale * (a->south[first] + a->south[first + 1]),
                 north = scale * (a->north[above] + a->north[above + 1]);
    const double excess = scale * ((leak[first] + leak[first + 1]) + (leak[above] + leak[above + 1]));
    const double sum = ((west + east) + (south + north)) + excess;
    coarse->west[cell] = west;
    coarse->east[cell] = east;
    coarse->south[cell] = south;
    coarse->north[cell] = north;
    args->coarse.leak[cell] = excess;
    coarse->diagonal[cell] = sum != 0 ? sum : 1;
}

KERNEL_FN double aggregate_residual(const AggregateArgs *args, int64_t cell)
{
    const Stencil *a = &args->fine.a;
    const double *x = args->x;
    return (args->b[cell] - a->diagonal[cell] * x[cell]) +
           ((a->west[cell] * x[cell - 1] + a->east[cell] * x[cell + 1]) +
            (a->south[cell] * x[cell - a->layout.stride] + a->north[cell] * x[cell + a->layout.stride]));
}

/* The odd columns have just been solved, so only the even ones have a residual. */
KERNEL_FN void aggregate_restrict(const AggregateArgs *args, int64_t i, int64_t j)
{
    const Layout *fine = &args->fine.a.layout;
    const int64_t first = layout_cell(fine, 2 * i, 2 * j), cell = layout_cell(&args->coarse.a.layout, i, j);
    args->coarse_b[cell] = aggregate_residual(args, first) + aggregate_residual(args, first + fine->stride);
    args->coarse_x[cell] = 0;
}

/* The odd columns will be solved next, so only the even ones need it. */
KERNEL_FN void aggregate_prolong(const AggregateArgs *args, int64_t i, int64_t j)
{
    args->x[layout_cell(&args->fine.a.layout, 2 * i, j)] +=
        args->coarse_x[layout_cell(&args->coarse.a.layout, i, j / 2)];
}

/* ---- A line of a plain five-point matrix, solved in place. A CPU needs no gathering for that. ---- */

/* `ratio` has that of the point before, and gets this one's. */
KERNEL_FN void line_advance(const LineArgs *args, bool columns, int64_t cell, double *ratio, double *value)
{
    const Stencil *a = &args->system.a;
    const int64_t across = columns ? 1 : a->layout.stride;
    double *x = args->system.x;
    const double behind = (columns ? a->south : a->west)[cell];
    const double given = args->system.b[cell] + ((columns ? a->west : a->south)[cell] * x[cell - across] +
                                                 (columns ? a->east : a->north)[cell] * x[cell + across]);
    const double per_pivot = 1 / (a->diagonal[cell] - behind * *ratio);
    *ratio = (columns ? a->north : a->east)[cell] * per_pivot;
    *value = (given + behind * *value) * per_pivot;
}

KERNEL_FN void line_solve(const LineArgs *args, int64_t line, int64_t unused)
{
    (void)unused;
    const Tridiagonal *t = &args->lines;
    const Layout *layout = &args->system.a.layout;
    const int64_t across = 2 * line + args->parity, step = t->interleaved ? layout->stride : 1;
    const int64_t first = t->interleaved ? layout_cell(layout, across, 0) : layout_cell(layout, 0, across);
    double *x = args->system.x, ratio = 0, value = 0;
    for (int64_t k = 0; k < t->length; k++) {
        line_advance(args, t->interleaved, first + k * step, &ratio, &value);
        t->upper[tridiagonal_index(t, line, k)] = ratio;
        t->x[tridiagonal_index(t, line, k)] = value;
    }
    value = 0;
    for (int64_t k = t->length - 1; k >= 0; k--)
        x[first + k * step] = value =
            t->x[tridiagonal_index(t, line, k)] + t->upper[tridiagonal_index(t, line, k)] * value;
}

#endif
