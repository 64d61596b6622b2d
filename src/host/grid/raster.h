/* Raster files, by GDAL. */
#ifndef RHEI_GRID_RASTER_H
#define RHEI_GRID_RASTER_H

#include "grid/crs.h"

typedef struct {
    int64_t nx, ny;
    double geotransform[6];
    Crs crs;
    char unit[32]; /* of the values, if the file says */
} RasterHeader;

Status raster_read_header(Context *ctx, const Value *file, RasterHeader *header);

/* Resampling closes a gap that lies under no cell's centre. To keep it is to make a gap of each cell that
 * touches it, except beside inactive cells, where the raster may rightly end. */
typedef enum { CLOSE_SMALL_GAPS, KEEP_SMALL_GAPS } GapRule;

/* Resamples a raster to the grid, with its scale and offset applied. Gaps become NaN. A file without a
 * coordinate system is in that of the terrain. */
Status raster_sample(Context *ctx, const Value *file, const Grid *grid, GapRule gaps, double *packed);

#endif
