/* Multigrid for conductance matrices, on cells merged in pairs along one axis or both.
 *
 * Corrections are constant over a coarse cell. A coarse face takes the fine faces that cross it, halved
 * where the distance between centres has doubled, which makes it the same equation on the coarse grid.
 */
#ifndef RHEI_KERNELS_MULTIGRID_H
#define RHEI_KERNELS_MULTIGRID_H

#include "kernels/linear/stencil.h"

/* The diagonal is the sum of a cell's couplings and of the three further parts, each of which may be NULL.
 * A face on the edge of the grid ties its cell to the 0 in the halo. */
typedef struct {
    Stencil a;
    double *anchor_x, *anchor_y; /* faces to cells that are held at a value */
    double *leak;                /* in proportion to the cell's area */
} Conductances;

KERNEL_FN double optional_at(const double *field, int64_t cell) { return field ? field[cell] : 0; }

/* 0 for a cell that takes no part. */
KERNEL_FN double conductances_sum(const Conductances *g, int64_t cell)
{
    const Stencil *a = &g->a;
    double sum = ((a->west[cell] + a->east[cell]) + (a->south[cell] + a->north[cell])) +
                 ((optional_at(g->anchor_x, cell) + optional_at(g->anchor_y, cell)) + optional_at(g->leak, cell));
    if (a->corners)
        FOR_UNROLLED (corner, LINK_COUNT - SIDE_COUNT)
            sum += a->corners[corner * a->layout.size + cell];
    return sum;
}

/* Like the next and mg_coarsen, it runs over the rows that are stored. */
KERNEL_FN void conductances_sum_diagonal(const Conductances *g, int64_t i, int64_t j)
{
    const int64_t cell = layout_cell(&g->a.layout, i, j);
    const double sum = conductances_sum(g, cell);
    g->a.diagonal[cell] = sum != 0 ? sum : 1;
}

/* Sums over the faces between cells. */
typedef struct {
    double x, y;
} FaceSums;

KERNEL_FN FaceSums face_sums_none(void)
{
    const FaceSums none = {0, 0};
    return none;
}

KERNEL_FN FaceSums face_sums_merge(FaceSums a, FaceSums b)
{
    const FaceSums both = {a.x + b.x, a.y + b.y};
    return both;
}

KERNEL_FN FaceSums conductances_weigh(const Conductances *g, int64_t i, int64_t j)
{
    const int64_t cell = layout_cell(&g->a.layout, i, j);
    const double rows = j == 1 ? 1 + (double)g->a.folded : 1;
    const FaceSums sums = {i > 0 ? rows * 0.5 * (g->a.west[cell] + g->a.east[cell - 1]) : 0,
                           j > 0 ? rows * 0.5 * (g->a.south[cell] + g->a.north[cell - g->a.layout.stride]) : 0};
    return sums;
}

/* Fine cell (i, j) lies in coarse cell (i >> merge_x, j >> merge_y). */
typedef struct {
    Conductances fine, coarse;
    int merge_x, merge_y;
    double last_width, last_height; /* of the last fine column and row, over those of the others */
    double anchor_x, anchor_y;      /* factors on the anchors */
    double *x, *coarse_x, *coarse_b;
    const double *b;
    Colouring colour;
} LevelArgs;

/* The sum of a field over some columns and rows from (i, j), as far as they exist. */
KERNEL_FN double mg_sum(const Stencil *a, const double *field, int64_t i, int64_t j, int more_x, int more_y)
{
    const int64_t at = stencil_place(a, i, j), above = stencil_place(a, i, j + 1);
    const bool east = more_x && i + 1 < a->layout.nx, north = more_y && j + 1 < a->layout.ny;
    return (field[at] + (east ? field[at + 1] : 0)) + (north ? field[above] + (east ? field[above + 1] : 0) : 0);
}

/* The factor on the faces behind coarse cell `index`: the distance between fine centres over that between
 * coarse ones. The last of an odd count stays single, so the last fine cell may be narrower, by `last`. */
KERNEL_FN double mg_face_factor(int merge, int64_t index, int64_t fine_count, double last)
{
    const int64_t beyond = fine_count - 2 * index; /* fine cells from this face on */
    const double behind = index > 0 ? 1 : 0;       /* the edge of the grid has no cell behind it */
    if (!merge || beyond < 0)
        return 1;
    if (beyond == 0)
        return last / (1 + last);
    if (beyond == 1)
        return (behind + last) / (2 * behind + last);
    return (behind + 1) / (2 * behind + 1 + (beyond == 2 ? last : 1));
}

/* The sum of the fine couplings through one side of a coarse cell. */
KERNEL_FN double mg_side(const LevelArgs *args, int side, int64_t i, int64_t j)
{
    const Stencil *fine = &args->fine.a;
    const int mx = args->merge_x, my = args->merge_y;
    const int64_t column = (i << mx) + (side == LINK_EAST && (i << mx) + mx < fine->layout.nx ? mx : 0),
                  row = (j << my) + (side == LINK_NORTH && (j << my) + my < fine->layout.ny ? my : 0);
    return mg_sum(fine, stencil_couplings(fine, side), column, row, side < LINK_SOUTH ? 0 : mx,
                  side < LINK_SOUTH ? my : 0);
}

/* Both ends take the same factor. A single cell has no neighbour but itself. */
KERNEL_FN double mg_wrapped_coupling(const LevelArgs *args, int side, double sum, int64_t i, int64_t j)
{
    const Layout *coarse = &args->coarse.a.layout;
    const double reverse = mg_side(args, link_opposite(side), wrapped(i + link_di(side), coarse->nx),
                                   wrapped(j + link_dj(side), coarse->ny));
    if ((side < LINK_SOUTH ? coarse->nx : coarse->ny) == 1)
        return 0;
    return sum - ((side < LINK_SOUTH ? args->merge_x : args->merge_y) ? 0.5 * real_min(sum, reverse) : 0);
}

/* What a flow carries does not depend on the distance, so the factor is only for the part that both directions
 * share. On the edge that is told from the face opposite, which is a few times as far. */
KERNEL_FN double mg_coupling(const LevelArgs *args, int side, int64_t i, int64_t j)
{
    const Layout *fine = &args->fine.a.layout, *coarse = &args->coarse.a.layout;
    const double sum = mg_side(args, side, i, j);
    const double factor = side < LINK_SOUTH
                              ? mg_face_factor(args->merge_x, i + link_is_ahead(side), fine->nx, args->last_width)
                              : mg_face_factor(args->merge_y, j + link_is_ahead(side), fine->ny, args->last_height);
    const bool on_edge = link_is_outward(coarse, side, i, j);
    if (on_edge && (side < LINK_SOUTH ? args->fine.a.wrap.x : args->fine.a.wrap.y))
        return mg_wrapped_coupling(args, side, sum, i, j);
    const int across = on_edge ? link_opposite(side) : side;
    if (stencil_shares_faces(&args->fine.a) || link_is_outward(coarse, across, i, j))
        return factor * sum;
    const double shared = real_min(mg_side(args, across, i, j),
                                   mg_side(args, link_opposite(across), i + link_di(across), j + link_dj(across)));
    return sum - (1 - factor) * (on_edge ? real_min(sum, 4 * shared) : shared);
}

KERNEL_FN void mg_coarsen(const LevelArgs *args, int64_t i, int64_t stored)
{
    const Stencil *fine = &args->fine.a, *coarse = &args->coarse.a;
    const int mx = args->merge_x, my = args->merge_y;
    const int64_t j = stencil_unfold(coarse, stored), cell = layout_cell(&coarse->layout, i, stored), column = i << mx,
                  row = j << my;
    FOR_UNROLLED (side, SIDE_COUNT)
        if (!link_is_ahead(side) || !stencil_shares_faces(coarse) || link_is_outward(&coarse->layout, side, i, j))
            stencil_couplings(coarse, side)[cell] = mg_coupling(args, side, i, j);
    if (args->fine.anchor_x) {
        args->coarse.anchor_x[cell] = args->anchor_x * mg_sum(fine, args->fine.anchor_x, column, row, mx, my);
        args->coarse.anchor_y[cell] = args->anchor_y * mg_sum(fine, args->fine.anchor_y, column, row, mx, my);
    }
    if (args->fine.leak)
        args->coarse.leak[cell] = mg_sum(fine, args->fine.leak, column, row, mx, my);
}

/* ---- A cycle. Red-black smoothing overwrites one colour without reading it and leaves its residual
 * at 0, so the kernels for it need only the red cells. The first red pass, from x = 0, is stencil_scale ---- */

KERNEL_FN void mg_smooth(const LevelArgs *args, int64_t i, int64_t j)
{
    const Stencil *a = &args->fine.a;
    const int64_t column = coloured_column(args->colour, i, j), cell = layout_cell(&a->layout, column, j);
    store_inside(&a->layout, column, &args->x[cell], stencil_balance(a, args->x, args->b, column, j));
}

KERNEL_FN double mg_residual(const LevelArgs *args, int64_t i, int64_t j)
{
    const Stencil *a = &args->fine.a;
    const int64_t cell = layout_cell(&a->layout, i, j);
    const double residual = args->b[cell] - stencil_product(a, args->x, i, j);
    return i < a->layout.nx ? residual : 0;
}

/* The two restrictions run over coarse columns and fine rows, and act in the last row of a coarse cell. */
KERNEL_FN bool mg_ends_cell(const LevelArgs *args, int64_t j)
{
    return !args->merge_y || (j & 1) || j + 1 == args->fine.a.layout.ny;
}

KERNEL_FN void mg_restrict(const LevelArgs *args, int64_t i, int64_t j)
{
    if (!mg_ends_cell(args, j))
        return;
    double sum = 0;
    for (int64_t row = j >> args->merge_y << args->merge_y; row <= j; row++)
        for (int k = 0; k <= args->merge_x; k++)
            sum += mg_residual(args, (i << args->merge_x) + k, row);
    args->coarse_b[layout_cell(&args->coarse.a.layout, i, j >> args->merge_y)] = sum;
}

/* For cells merged along both axes, whose red ones lie on the diagonal. */
KERNEL_FN void mg_restrict_red(const LevelArgs *args, int64_t i, int64_t j)
{
    double *target = &args->coarse_b[layout_cell(&args->coarse.a.layout, i, j >> 1)];
    if (j & 1)
        *target = mg_residual(args, 2 * i, j - 1) + mg_residual(args, 2 * i + 1, j);
    else if (mg_ends_cell(args, j))
        *target = mg_residual(args, 2 * i, j);
}

KERNEL_FN void mg_prolong(const LevelArgs *args, int64_t i, int64_t j)
{
    args->x[layout_cell(&args->fine.a.layout, i, j)] +=
        args->coarse_x[layout_cell(&args->coarse.a.layout, i >> args->merge_x, j >> args->merge_y)];
}

KERNEL_FN void mg_prolong_red(const LevelArgs *args, int64_t i, int64_t j)
{
    const Layout *layout = &args->fine.a.layout;
    const int64_t column = coloured_column(RED, i, j), cell = layout_cell(layout, column, j);
    const double correction =
        args->coarse_x[layout_cell(&args->coarse.a.layout, args->merge_x ? i : column, j >> args->merge_y)];
    store_inside(layout, column, &args->x[cell], args->x[cell] + correction);
}

#endif
