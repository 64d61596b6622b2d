/* All rows or all columns of a matrix as one batch of tridiagonal systems, for ADI and for grids that are lines.
 *
 * A periodic line is solved twice, with its last unknown at 0 and, without the right side, at 1. The last
 * equation then gives the mixture.
 */
#ifndef RHEI_KERNELS_DIRECT_H
#define RHEI_KERNELS_DIRECT_H

#include "kernels/linear/tridiagonal.h"

typedef struct {
    Stencil a;
    Tridiagonal lines, unit;
    bool periodic;
    const double *b;
    double *x;
} DirectArgs;

KERNEL_FN void tridiagonal_put(const Tridiagonal *t, int64_t at, double lower, double diagonal, double upper,
                               double right)
{
    t->lower[at] = lower;
    t->diagonal[at] = diagonal;
    t->upper[at] = upper;
    t->x[at] = right;
}

KERNEL_FN void direct_load(const DirectArgs *args, int64_t i, int64_t j)
{
    const Stencil *a = &args->a;
    const bool columns = args->lines.interleaved;
    const int64_t cell = layout_cell(&a->layout, i, j), at = j * a->layout.nx + i, k = columns ? j : i;
    const bool last = k + 1 == args->lines.length, set = last && args->periodic;
    const double behind = (columns ? a->south : a->west)[cell], lower = k == 0 || set ? 0 : -behind;
    const double diagonal = set ? 1 : a->diagonal[cell], upper = last ? 0 : -(columns ? a->north : a->east)[cell];
    tridiagonal_put(&args->lines, at, lower, diagonal, upper, set ? 0 : args->b[cell]);
    if (args->periodic)
        tridiagonal_put(&args->unit, at, lower, diagonal, upper, set ? 1 : k == 0 ? behind : 0);
}

KERNEL_FN double direct_last_unknown(const DirectArgs *args, int64_t i, int64_t j)
{
    const Stencil *a = &args->a;
    const bool columns = args->lines.interleaved;
    const int64_t last = args->lines.length - 1, system = columns ? i : j;
    const int64_t cell = layout_cell(&a->layout, columns ? i : last, columns ? last : j);
    const int64_t first = tridiagonal_index(&args->lines, system, 0),
                  before = tridiagonal_index(&args->lines, system, last ? last - 1 : 0);
    const double behind = (columns ? a->south : a->west)[cell], ahead = (columns ? a->north : a->east)[cell];
    return (args->b[cell] + ahead * args->lines.x[first] + behind * args->lines.x[before]) /
           (a->diagonal[cell] - ahead * args->unit.x[first] - behind * args->unit.x[before]);
}

KERNEL_FN void direct_store(const DirectArgs *args, int64_t i, int64_t j)
{
    const int64_t at = j * args->a.layout.nx + i;
    args->x[layout_cell(&args->a.layout, i, j)] =
        args->lines.x[at] + (args->periodic ? direct_last_unknown(args, i, j) * args->unit.x[at] : 0);
}

#endif
