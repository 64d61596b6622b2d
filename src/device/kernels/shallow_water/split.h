/* What the ranks of a split flood send each other in every step. */
#ifndef RHEI_KERNELS_SW_SPLIT_H
#define RHEI_KERNELS_SW_SPLIT_H

#include "kernels/shallow_water/fields.h"

/* Rows of the state, on their way to or from a neighbour. Those of the southern seam come first. */
typedef struct {
    SwFields fields;
    int64_t south_row, north_row; /* the first of each seam; -1 where there is no neighbour */
    real *cargo;
    bool unloads;
} SwCargoArgs;

enum { SW_SEAM_ROWS = 2, SW_STATE_FIELDS = 3 };

/* It takes the state that the planned step writes. */
KERNEL_FN void sw_ship(const SwCargoArgs *args, int64_t i, int64_t row)
{
    const SwFields *f = &args->fields;
    const int64_t first = row < SW_SEAM_ROWS ? args->south_row : args->north_row, nx = f->layout.nx;
    if (first < 0 || f->plan->scales.dt == 0)
        return;
    real *own = args->cargo + SW_STATE_FIELDS * nx * row;
    const SwState cargo = {own, own + nx, own + 2 * nx}, state = sw_state(f, !f->plan->odd);
    const int64_t cell = layout_cell(&f->layout, i, first + row % SW_SEAM_ROWS);
    if (args->unloads)
        sw_store(state, cell, sw_load(cargo, i));
    else
        sw_store(cargo, i, sw_load(state, cell));
}

/* What a rank, or some of its rows, has found in a step. */
typedef struct {
    union {
        SwExtremes found;
        double found_room[4];
    };
    double change;
} SwFindings;

/* Each rank plans every step for itself, from the same bulletin. That holds the findings of all, and a mirror of the
 * few cells that the control reads. A rank fills in its own places and zeroes the others. */
typedef struct {
    SwFields fields;
    const SwFindings *own;
    int own_count, rank, rank_count;
    int64_t cell_shift; /* from the rank's cells to those of the whole grid */
    SwFindings *findings;
    const int64_t *cells; /* of the mirror; -1 for one of another rank */
    int64_t cell_count;
    SwState state;
    real *bed, *manning;
} SwBulletinArgs;

KERNEL_FN void sw_post_findings(const SwBulletinArgs *args, int64_t rank)
{
    SwFindings *posted = &args->findings[rank];
    FOR_UNROLLED (k, 4)
        posted->found_room[k] = 0;
    posted->change = rank == args->rank ? args->own[0].change : 0;
    if (rank != args->rank)
        return;
    SwExtremes found = sw_extremes_none();
    FOR_ROLLED (k, args->own_count)
        found = sw_extremes_merge(found, args->own[k].found);
    found.cell += args->cell_shift;
    posted->found = found;
}

/* It takes the state after the planned step, if there is one. */
KERNEL_FN void sw_post(const SwBulletinArgs *args, int64_t index, int64_t unused)
{
    (void)unused;
    if (index < args->rank_count)
        sw_post_findings(args, index);
    if (index >= args->cell_count)
        return;
    const SwFields *f = &args->fields;
    const int64_t cell = args->cells[index];
    const SwCell none = {0, 0, 0};
    sw_store(args->state, index,
             cell < 0 ? none : sw_load(sw_state(f, f->plan->odd != (f->plan->scales.dt > 0)), cell));
    args->bed[index] = cell < 0 ? 0 : f->bed[cell];
    args->manning[index] = cell < 0 ? 0 : coefficient_at(f->manning, cell);
}

#endif
