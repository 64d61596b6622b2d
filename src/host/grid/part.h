/* The part of a grid of equal cells that one rank holds: a band of rows, and copies of the nearest rows of its
 * neighbours. Its grid coordinates count from its own first row. A whole grid is the one part of a crew of one. */
#ifndef RHEI_GRID_PART_H
#define RHEI_GRID_PART_H

#include "core/crew.h"
#include "grid/grid.h"
#include "grid/spread.h"

enum { OVERLAP = 2, LEAST_OWN_ROWS = 2 * OVERLAP + 1 };

/* From `first` to before `end`. */
typedef struct {
    int64_t first, end;
} Rows;

/* Those of the whole grid that a rank owns. */
Rows part_rows_of(const Grid *grid, int index, int count);
Grid part_create(const Grid *whole, int index, int count);

static inline Rows part_own_rows(const Grid *part)
{
    return (Rows){part->rows_below ? OVERLAP : 0, part->layout.ny - (part->rows_above ? OVERLAP : 0)};
}

static inline bool part_owns(const Grid *part, int64_t j)
{
    return j >= part_own_rows(part).first && j < part_own_rows(part).end;
}

/* The packed indices of the cells that it owns. */
#define FOR_OWN_CELLS(k, part)                                                                   \
    for (int64_t k = part_own_rows(part).first * (part)->layout.nx,                              \
                 k##_end = part_own_rows(part).end * (part)->layout.nx; /* NOLINT: a new name */ \
         (k) < k##_end; (k)++)

/* The row under a point of the whole grid, which the part may not hold. */
int64_t part_row_at(const Grid *part, Point at);

/* Carries on what each rank has spread by itself, across the seams, until all agree. */
Status part_spread_across(Crew *crew, const Grid *part, Claim *claim, bool (*is_claimed)(void *user, CellIndex cell),
                          void *user);

#endif
