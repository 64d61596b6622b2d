/* Batches of tridiagonal systems, and the line relaxation that is made of them. */
#ifndef RHEI_KERNELS_TRIDIAGONAL_H
#define RHEI_KERNELS_TRIDIAGONAL_H

#include "kernels/linear/stencil.h"

/* A solve replaces x, the right side, by the solution, and spoils the three diagonals. It does not pivot,
 * so the systems should be diagonally dominant. The first `lower` and the last `upper` of each are 0. */
typedef struct {
    double *lower, *diagonal, *upper, *x;
    int64_t length, count;
    bool interleaved; /* the same element of all systems lies together; otherwise each system does */
} Tridiagonal;

KERNEL_FN int64_t tridiagonal_step(const Tridiagonal *t) { return t->interleaved ? t->count : 1; }

KERNEL_FN int64_t tridiagonal_index(const Tridiagonal *t, int64_t system, int64_t k)
{
    return t->interleaved ? k * t->count + system : system * t->length + k;
}

/* Thomas's algorithm, one element at a time. `back` is the distance to the one before, or 0 for the first. */
KERNEL_FN void tridiagonal_eliminate(const Tridiagonal *t, int64_t at, int64_t back)
{
    const double per_pivot = 1 / (t->diagonal[at] - t->lower[at] * t->upper[at - back]);
    t->x[at] = (t->x[at] - t->lower[at] * t->x[at - back]) * per_pivot;
    t->upper[at] *= per_pivot;
}

KERNEL_FN void tridiagonal_substitute(const Tridiagonal *t, int64_t at, int64_t ahead)
{
    t->x[at] -= t->upper[at] * t->x[at + ahead];
}

KERNEL_FN void tridiagonal_solve(const Tridiagonal *t, int64_t system, int64_t unused)
{
    (void)unused;
    for (int64_t k = 0; k < t->length; k++)
        tridiagonal_eliminate(t, tridiagonal_index(t, system, k), k ? tridiagonal_step(t) : 0);
    for (int64_t k = t->length - 2; k >= 0; k--)
        tridiagonal_substitute(t, tridiagonal_index(t, system, k), tridiagonal_step(t));
}

/* Every other row or column. Rows make plain batches and columns interleaved ones, so that in both the
 * point (i, j) of a launch is element j * (its nx) + i, and nothing is transposed. */
typedef struct {
    StencilArgs system;
    Tridiagonal lines;
    int parity;
    double stiffening; /* of the diagonal; just above 1 where a line by itself may be singular */
} LineArgs;

KERNEL_FN int64_t line_cell(const LineArgs *args, int64_t i, int64_t j)
{
    const bool columns = args->lines.interleaved;
    return layout_cell(&args->system.a.layout, columns ? 2 * i + args->parity : i, columns ? j : 2 * j + args->parity);
}

KERNEL_FN int64_t line_element(const LineArgs *args, int64_t i, int64_t j)
{
    return j * (args->lines.interleaved ? args->lines.count : args->lines.length) + i;
}

/* Sets up the equations of the correction that makes each line's residual vanish. */
KERNEL_FN void line_gather(const LineArgs *args, int64_t i, int64_t j)
{
    const Stencil *a = &args->system.a;
    const Tridiagonal *t = &args->lines;
    const int64_t cell = line_cell(args, i, j), at = line_element(args, i, j), k = t->interleaved ? j : i;
    t->lower[at] = k > 0 ? -(t->interleaved ? a->south : a->west)[cell] : 0;
    t->upper[at] = k + 1 < t->length ? -(t->interleaved ? a->north : a->east)[cell] : 0;
    t->diagonal[at] = args->stiffening * a->diagonal[cell];
    t->x[at] = args->system.b[cell] - stencil_product(a, args->system.x, cell);
}

KERNEL_FN void line_correct(const LineArgs *args, int64_t i, int64_t j)
{
    const double relaxation = args->system.relaxation ? *args->system.relaxation : 1;
    args->system.x[line_cell(args, i, j)] += relaxation * args->lines.x[line_element(args, i, j)];
}

#endif
