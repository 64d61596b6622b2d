#ifndef RHEI_GRID_TERRAIN_H
#define RHEI_GRID_TERRAIN_H

#include "grid/grid.h"

/* Lays a metric grid over grid->terrain: the file's own wherever that will do. */
Status terrain_lay_out(Context *ctx, const Section *section, Grid *grid);

#endif
