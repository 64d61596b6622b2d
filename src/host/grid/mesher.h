/* A graded Delaunay mesh of a polygon. It only ever halves edges, which cannot fail on any outline. */
#ifndef RHEI_GRID_MESHER_H
#define RHEI_GRID_MESHER_H

#include "grid/polygon.h"

/* The mesh has only its names so far. The polygon has passed polygon_check. */
Status mesh_polygon(Context *ctx, const Polygon *polygon, Triangulation *mesh);

#endif
