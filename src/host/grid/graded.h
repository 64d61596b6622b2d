/* A rectangle whose axes are made of segments, each with its own number of cells and their growth. */
#ifndef RHEI_GRID_GRADED_H
#define RHEI_GRID_GRADED_H

#include "grid/grid.h"

enum { MOST_SEGMENTS = 100 };

// clang-format off
#define GRADED_AXIS_KEYS(axis)                                                                           \
    {axis, KEY_NUMBER, "m", .required = true, .least = 2, .most = MOST_SEGMENTS + 1,                     \
     .help = "the two edges, and between them the ends of any segments"},                                \
    {axis "_cells", KEY_INTEGER, .range = BETWEEN(1, MOST_CELLS_PER_SIDE), .most = MOST_SEGMENTS,        \
     .help = "in place of cells: those of each segment"},                                                \
    {axis "_grading", KEY_NUMBER, .range = BETWEEN(1e-6, 1e6), .most = MOST_SEGMENTS,                    \
     .help = "size of the last cell of each segment over that of its first; by default 1"}
#define GRADED_GRID_KEYS                                                                                 \
    GRADED_AXIS_KEYS("x"), GRADED_AXIS_KEYS("y"),                                                        \
    {"cells", KEY_INTEGER, .range = BETWEEN(1, MOST_CELLS_PER_SIDE), .least = 2, .help = "cells along x and y"}, \
    SPACING_KEYS
// clang-format on

/* Like grid_create, it allocates nothing. */
Status graded_lay_out(Context *ctx, const Section *section, Grid *grid);

/* Then gives the grid its faces, if they are not evenly spaced. */
Status graded_place_faces(Context *ctx, const Section *section, Grid *grid);

#endif
