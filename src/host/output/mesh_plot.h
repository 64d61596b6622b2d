/* Pictures of a mesh of triangles, within a window. */
#ifndef RHEI_OUTPUT_MESH_PLOT_H
#define RHEI_OUTPUT_MESH_PLOT_H

#include "output/map_plot.h"

/* The plot's grid is the mesh's, and its markers are on the map. With `clips`, the colours leave out the extremes, as a
 * field needs that is unbounded at a corner. */
Status mesh_contours_write(Context *ctx, const char *path, const MapPlot *plot, Box window, bool clips);

/* The edges themselves. */
Status mesh_edges_write(Context *ctx, const char *path, const MapPlot *plot, Box window);

#endif
