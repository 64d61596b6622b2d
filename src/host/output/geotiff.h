#ifndef RHEI_OUTPUT_GEOTIFF_H
#define RHEI_OUTPUT_GEOTIFF_H

#include "grid/part.h"
#include "output/files.h"

/* One band in single precision, with -9999 for NaN, on the grid's own geotransform. */
typedef struct Geotiff Geotiff;

Status geotiff_create(Context *ctx, const char *path, const Grid *grid, FieldLabel label, Geotiff **created);
Status geotiff_put(Geotiff *map, Rows rows, const double *packed);
Status geotiff_commit(Geotiff *map);

/* Says that a map will be written, so that the slow start of that need not wait until then. */
Status geotiff_prepare(Context *ctx);

#endif
