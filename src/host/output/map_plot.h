/* A field in colour over shaded ground, with a colour bar and a scale. */
#ifndef RHEI_OUTPUT_MAP_PLOT_H
#define RHEI_OUTPUT_MAP_PLOT_H

#include "grid/grid.h"
#include "grid/streamlines.h"

typedef struct {
    const char *label;
    Point at; /* in grid coordinates */
} Marker;

typedef struct {
    const char *title, *name;
    const Grid *grid;
    const double *values, *ground; /* packed; NaN outside */
    double floor;                  /* values up to this leave the ground bare */
    const Marker *markers;
    size_t marker_count;
    const double *streamlines;  /* a stream function, or NULL */
    const double *stream_edges; /* its least and greatest value on the boundary, or NULL */
    bool exaggerates;           /* the short side of a long grid is enlarged */
    const Streamlines *levels;  /* of the streamlines; NULL chooses them */
} MapPlot;

Status map_plot_write(Context *ctx, const char *path, const MapPlot *plot);

#endif
