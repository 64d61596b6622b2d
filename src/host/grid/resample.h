/* Rasters on grids whose points are not the centres of equal cells. */
#ifndef RHEI_GRID_RESAMPLE_H
#define RHEI_GRID_RESAMPLE_H

#include "grid/grid.h"

/* Interpolates at each point. Gaps become NaN. */
Status raster_sample_points(Context *ctx, const Value *file, const Grid *grid, double *packed);

#endif
