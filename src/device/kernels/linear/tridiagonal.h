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

/* The even rows, the odd ones, and then the columns likewise. */
KERNEL_FN LineArgs lines_of_turn(LineArgs args, bool backward, int turn)
{
    const Layout *layout = &args.system.a.layout;
    const int pass = backward ? 3 - turn : turn;
    args.parity = pass % 2;
    const bool columns = args.lines.interleaved = pass >= 2;
    args.lines.length = columns ? layout->ny : layout->nx;
    args.lines.count = ((columns ? layout->nx : layout->ny) + 1 - args.parity) / 2;
    return args;
}

/* Sets up the equations of the correction that makes each line's residual vanish. */
KERNEL_FN void line_gather(const LineArgs *args, bool columns, int64_t i, int64_t j)
{
    const Stencil *a = &args->system.a;
    const Tridiagonal *t = &args->lines;
    const int64_t column = columns ? 2 * i + args->parity : i, row = columns ? j : 2 * j + args->parity;
    const int64_t cell = layout_cell(&a->layout, column, row), at = j * (columns ? t->count : t->length) + i,
                  k = columns ? j : i;
    const double behind = (columns ? a->south : a->west)[cell], ahead = (columns ? a->north : a->east)[cell];
    const double residual = args->system.b[cell] - stencil_product(a, args->system.x, column, row);
    t->diagonal[at] = args->stiffening * a->diagonal[cell];
    t->lower[at] = k > 0 ? -behind : 0;
    t->upper[at] = k + 1 < t->length ? -ahead : 0;
    t->x[at] = residual;
}

KERNEL_FN void rows_gather(const LineArgs *args, int64_t i, int64_t j) { line_gather(args, false, i, j); }
KERNEL_FN void columns_gather(const LineArgs *args, int64_t i, int64_t j) { line_gather(args, true, i, j); }

KERNEL_FN void rows_correct(const LineArgs *args, int64_t i, int64_t j)
{
    args->system.x[layout_cell(&args->system.a.layout, i, 2 * j + args->parity)] +=
        *args->system.relaxation * args->lines.x[j * args->lines.length + i];
}

KERNEL_FN void columns_correct(const LineArgs *args, int64_t i, int64_t j)
{
    args->system.x[layout_cell(&args->system.a.layout, 2 * i + args->parity, j)] +=
        *args->system.relaxation * args->lines.x[j * args->lines.count + i];
}

#endif
