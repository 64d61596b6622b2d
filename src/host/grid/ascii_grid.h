/* ESRI ASCII grids. GDAL's reader takes a mistyped number for 0, and refuses byte-order marks, UTF-16
 * and a leading nan, so the numbers are read here. */
#ifndef RHEI_GRID_ASCII_GRID_H
#define RHEI_GRID_ASCII_GRID_H

#include "core/context.h"
#include "grid/gdal_calls.h"

enum { MOST_ASCII_GRID_MB = 4096 };

bool ascii_grid_recognise(const char *path);

/* Makes a dataset in memory, with NaN for no-data. The caller closes it, also after a failure. */
Status ascii_grid_open(Context *ctx, const char *path, Place origin, bool with_values, GDALDatasetH *dataset);

#endif
