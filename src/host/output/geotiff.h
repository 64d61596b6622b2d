#ifndef RHEI_OUTPUT_GEOTIFF_H
#define RHEI_OUTPUT_GEOTIFF_H

#include "grid/grid.h"
#include "output/files.h"

/* One band in single precision, with -9999 for NaN, on the grid's own geotransform. */
Status geotiff_write(Context *ctx, const char *path, const Grid *grid, FieldLabel label, const double *packed);

#endif
