/* Coordinate reference systems, by GDAL. The first coordinate is always the eastward one. */
#ifndef RHEI_GRID_CRS_H
#define RHEI_GRID_CRS_H

#include "grid/grid.h"

typedef void *Crs; /* belongs to a context; NULL means local coordinates in metres */

Status crs_from_text(Context *ctx, const Value *name, Crs *crs);
Status crs_from_wkt(Context *ctx, const char *wkt, Crs *crs);
Status crs_to_wkt(Context *ctx, Crs crs, const char **wkt);

bool crs_is_geographic(Crs crs);
bool crs_is_same(Crs a, Crs b);  /* or cannot be told apart, because one is local */
double crs_unit(Crs crs);        /* m, of a system that is not geographic */
double crs_height_unit(Crs crs); /* m, or 0 if the system has no heights */

/* A transverse Mercator projection that is true to scale at `centre`, a point of `crs`. NULL if there
 * is no such place on the Earth. */
Status crs_centred_on(Context *ctx, Crs crs, Point centre, Crs *centred);

Status crs_transformation(Context *ctx, Crs from, Crs to, void **transformation);

/* Points that cannot be transformed become NaN. */
void crs_transform(void *transformation, int64_t count, double *x, double *y);

#endif
