/* The shapes of a GIS file as values on a grid. */
#ifndef RHEI_GRID_PAINT_H
#define RHEI_GRID_PAINT_H

#include "grid/grid.h"

/* An outline takes the cells whose centres it holds, and a line or a point those that it meets. They get 1 among 0 or,
 * if the case names an attribute, its value among gaps. Later shapes cover earlier ones. */
Status paint_shapes(Context *ctx, const Value *file, const Grid *grid, double *packed);

#endif
