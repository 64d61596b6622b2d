/* The cells between the nodes of a fitted grid, each the bilinear image of the unit square. */
#ifndef RHEI_GRID_QUADRILATERAL_H
#define RHEI_GRID_QUADRILATERAL_H

#include "grid/grid.h"

/* Corner k is node (i + (k & 1), j + (k >> 1)). */
typedef struct {
    Point corner[CORNER_COUNT];
} Quadrilateral;

static inline Point point_minus(Point a, Point b) { return (Point){a.x - b.x, a.y - b.y}; }
static inline double point_cross(Point a, Point b) { return a.x * b.y - a.y * b.x; }
static inline double point_dot(Point a, Point b) { return a.x * b.x + a.y * b.y; }

static inline Point point_between(Point a, Point b, double share)
{
    return (Point){a.x + share * (b.x - a.x), a.y + share * (b.y - a.y)};
}

Box box_around(const Point *points, int64_t count);

static inline int64_t quadrilateral_columns(const Grid *grid) { return grid->layout.nx - grid->on_nodes; }
static inline int64_t quadrilateral_rows(const Grid *grid) { return grid->layout.ny - grid->on_nodes; }
Quadrilateral quadrilateral_at(const Grid *grid, int64_t i, int64_t j);
double quadrilateral_area(const Quadrilateral *cell); /* negative if it is mirrored */

/* Where in the unit square, or beyond it, a point lies. */
Point quadrilateral_shares(const Quadrilateral *cell, Point point);
Point quadrilateral_coordinates(const Grid *grid, int64_t i, int64_t j, Point share); /* those of the grid */

/* grid_to_map and grid_from_map. A point just outside, as on a wall that curves between two nodes, goes to the edge. */
Point fitted_position(const Grid *grid, Point at);
Point fitted_coordinates(const Grid *grid, Point point);

#endif
