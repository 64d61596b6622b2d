/* A line on the map as the faces of cells. */
#ifndef RHEI_GRID_STAIRCASE_H
#define RHEI_GRID_STAIRCASE_H

#include "grid/grid.h"
#include "grid/part.h"

/* A side of an active cell. */
typedef struct {
    CellIndex cell;
    Side side;
    double sign;  /* 1 if the axis across that side points to the right of the line, or -1 */
    double share; /* the line's length over that of its faces */
    double level; /* the attribute of a line from a file, or else its z; NaN without either */
} Stair;

typedef Status TakeStair(void *user, const Stair *stair);

/* Walks the faces nearest to the key `line` of a section. Nothing can slip through between them. A part of a grid also
 * gets those of the rows that it does not own. */
Status staircase_walk(Crew *crew, const Grid *grid, const Section *section, TakeStair *take, void *user);

#endif
