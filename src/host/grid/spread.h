/* Flood fill over the cells of a grid. */
#ifndef RHEI_GRID_SPREAD_H
#define RHEI_GRID_SPREAD_H

#include "core/context.h"
#include "kernels/field.h"

typedef struct {
    int64_t i, j;
} CellIndex;

static inline CellIndex cell_beside(CellIndex cell, Side side)
{
    const int64_t step = side_is_ahead(side) ? 1 : -1;
    return side_is_x(side) ? (CellIndex){cell.i + step, cell.j} : (CellIndex){cell.i, cell.j + step};
}

/* Says whether it takes a cell, which may lie beyond the grid, through one of its sides. It takes each only once. */
typedef bool Claim(void *user, CellIndex cell, Side entry);

/* Spreads from a cell across faces to all that `claim` takes. */
Status spread(Context *ctx, CellIndex start, Claim *claim, void *user);

#endif
