/* A line on the map as the faces of cells. */
#ifndef RHEI_GRID_STAIRCASE_H
#define RHEI_GRID_STAIRCASE_H

#include "grid/grid.h"
#include "grid/part.h"

/* Gets a side of an active cell. `sign` is 1 if the axis across that side points to the right of the line, or -1. */
typedef Status TakeFace(void *user, CellIndex cell, Side side, double sign);

/* Walks the faces nearest to the key `line` of a section. Nothing can slip through between them. */
Status staircase_walk(Crew *crew, const Grid *grid, const Section *section, TakeFace *take, void *user);

#endif
