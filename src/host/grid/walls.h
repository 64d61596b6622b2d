/* The nodes of a fitted grid between a lower and an upper wall. */
#ifndef RHEI_GRID_WALLS_H
#define RHEI_GRID_WALLS_H

#include "grid/grid.h"

/* `grid` is still the rectangle, whose y is the share of the way across. */
Status walls_place_nodes(Context *ctx, const Section *section, const Grid *grid, Point *nodes);

#endif
