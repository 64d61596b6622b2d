/* An outline to be meshed, and how large its triangles should be. */
#ifndef RHEI_GRID_POLYGON_H
#define RHEI_GRID_POLYGON_H

#include "grid/triangles.h"

enum { MOST_VERTICES = 1000 };

typedef struct {
    Point at;
    int32_t rim;   /* the boundary of the edge that starts here */
    double radius; /* the triangles shrink towards it, down to this size; 0 if they do not */
} Vertex;

typedef struct {
    Point from, to;
    double size;
} FineLine;

typedef struct {
    LIST_OF(Vertex) vertices; /* anticlockwise */
    LIST_OF(FineLine) lines;
    double far_size, fineness; /* the latter scales all sizes */
    Place place;
} Polygon;

static inline Point polygon_point(const Polygon *polygon, size_t k)
{
    return polygon->vertices.items[k % polygon->vertices.count].at;
}
double polygon_angle(const Polygon *polygon, size_t k);

/* Refuses an outline that touches itself, and turns a clockwise one round. */
Status polygon_check(Context *ctx, Polygon *polygon);

/* The longest edge that a triangle at a point should have. `angles` has those of the vertices. */
double polygon_size_at(const Polygon *polygon, const double *angles, Point point);

#endif
