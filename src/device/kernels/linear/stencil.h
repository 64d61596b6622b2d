/* A five-point matrix: (A x) = diagonal x - the sum over the neighbours of coupling times x.
 *
 * A cell that takes no part has a diagonal of 1, no couplings and a right side of 0.
 */
#ifndef RHEI_KERNELS_STENCIL_H
#define RHEI_KERNELS_STENCIL_H

#include "kernels/field.h"

/* A plain symmetric matrix stores each face once: east is west + 1, and north is south + stride. One with
 * corners or a wrap is "wide"; the kernels of this file see only its five points within the grid. */
typedef struct {
    Layout layout;
    double *west, *east, *south, *north, *diagonal;
    double *corners; /* four fields in the order of Link, or NULL */
    Wrap wrap;
    /* Where all rows but the first and the last two are alike, only one of those is stored, and this many are not.
     * That is for the plain kernels of this file and of multigrid. */
    int64_t folded;
    bool is_even; /* in those rows, all cells but the first and the last two are alike as well */
} Stencil;

enum { FOLDED_ROWS = 4 };

/* Where the coefficients of a cell are. */
KERNEL_FN int64_t stencil_place(const Stencil *a, int64_t i, int64_t j)
{
    const int64_t folded = a->folded, before = j < 1 ? 0 : j - 1;
    return layout_cell(&a->layout, i, j - (before < folded ? before : folded));
}

/* The row of the grid that a stored one is. */
KERNEL_FN int64_t stencil_unfold(const Stencil *a, int64_t stored) { return stored > 1 ? stored + a->folded : stored; }

KERNEL_FN double *stencil_couplings(const Stencil *a, int link)
{
    return link == LINK_WEST    ? a->west
           : link == LINK_EAST  ? a->east
           : link == LINK_SOUTH ? a->south
           : link == LINK_NORTH ? a->north
                                : a->corners + (link - LINK_SOUTH_WEST) * a->layout.size;
}

KERNEL_FN bool stencil_shares_faces(const Stencil *a) { return a->east == a->west + 1; }

typedef enum { RED, BLACK } Colouring; /* i + j even, or odd */

typedef struct {
    Stencil a;
    double *x;
    const double *b;
    double *out;
    Colouring colour;
    const double *relaxation; /* in device memory */
} StencilArgs;

KERNEL_FN double stencil_neighbours(const Stencil *a, const double *x, int64_t i, int64_t j)
{
    const int64_t stride = a->layout.stride, cell = layout_cell(&a->layout, i, j), at = stencil_place(a, i, j);
    return (a->west[at] * x[cell - 1] + a->east[at] * x[cell + 1]) +
           (a->south[at] * x[cell - stride] + a->north[at] * x[cell + stride]);
}

KERNEL_FN double stencil_diagonal(const Stencil *a, int64_t i, int64_t j)
{
    return a->diagonal[stencil_place(a, i, j)];
}

KERNEL_FN double stencil_product(const Stencil *a, const double *x, int64_t i, int64_t j)
{
    return stencil_diagonal(a, i, j) * x[layout_cell(&a->layout, i, j)] - stencil_neighbours(a, x, i, j);
}

/* The value that satisfies a cell's equation, given its neighbours. */
KERNEL_FN double stencil_balance(const Stencil *a, const double *x, const double *b, int64_t i, int64_t j)
{
    return (b[layout_cell(&a->layout, i, j)] + stencil_neighbours(a, x, i, j)) / stencil_diagonal(a, i, j);
}

/* The column of the i-th cell of one colour in row j. The last may lie beyond the row. */
KERNEL_FN int64_t coloured_column(Colouring colour, int64_t i, int64_t j)
{
    return 2 * i + ((j + (int64_t)colour) & 1);
}

/* Keeps the halo at 0 with a select: a branch would stop a CPU's loop from vectorising. */
KERNEL_FN void store_inside(const Layout *layout, int64_t column, double *target, double value)
{
    *target = column < layout->nx ? value : 0;
}

/* out = A x */
KERNEL_FN void stencil_apply(const StencilArgs *args, int64_t i, int64_t j)
{
    const int64_t cell = layout_cell(&args->a.layout, i, j);
    args->out[cell] = stencil_product(&args->a, args->x, i, j);
}

/* out = b - A x */
KERNEL_FN void stencil_residual(const StencilArgs *args, int64_t i, int64_t j)
{
    const int64_t cell = layout_cell(&args->a.layout, i, j);
    args->out[cell] = args->b[cell] - stencil_product(&args->a, args->x, i, j);
}

/* x = b / diagonal */
KERNEL_FN void stencil_scale(const StencilArgs *args, int64_t i, int64_t j)
{
    const int64_t cell = layout_cell(&args->a.layout, i, j);
    args->x[cell] = args->b[cell] / stencil_diagonal(&args->a, i, j);
}

/* Over-relaxes the cells of one colour. */
KERNEL_FN void stencil_relax(const StencilArgs *args, int64_t i, int64_t j)
{
    const int64_t column = coloured_column(args->colour, i, j), cell = layout_cell(&args->a.layout, column, j);
    const double change = stencil_balance(&args->a, args->x, args->b, column, j) - args->x[cell];
    store_inside(&args->a.layout, column, &args->x[cell], args->x[cell] + *args->relaxation * change);
}

#endif
