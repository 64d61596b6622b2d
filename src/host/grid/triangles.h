/* A mesh of triangles with named boundaries. */
#ifndef RHEI_GRID_TRIANGLES_H
#define RHEI_GRID_TRIANGLES_H

#include "grid/quadrilateral.h"
#include "kernels/triangle.h"

enum { MOST_TRIANGLES = 2000000, UNNAMED_EDGE = INT32_MIN };

typedef struct {
    const char *name;
    int64_t tag; /* in a mesh file; otherwise 0 */
} RimName;

typedef struct {
    int32_t triangle;
    int side;
} MeshEdge;

typedef struct Triangulation {
    LIST_OF(Point) nodes; /* the vertices, and then the midpoints */
    int32_t vertices;
    LIST_OF(Triangle) triangles;
    LIST_OF(RimName) names;
    LIST_OF(MeshEdge) rim; /* the edges of the boundary, loop after loop, with the domain on their left */
    LIST_OF(size_t) loop_ends;
} Triangulation;

static inline const double *mesh_xy(const Triangulation *mesh) { return &mesh->nodes.items->x; }
static inline Point mesh_corner(const Triangulation *mesh, int32_t triangle, int k)
{
    return mesh->nodes.items[mesh->triangles.items[triangle].node[k]];
}
static inline double point_distance(Point a, Point b) { return sqrt(point_dot(point_minus(a, b), point_minus(a, b))); }

/* Positive where a, b, c turn left: twice their area. */
static inline double turn_of(Point a, Point b, Point c) { return point_cross(point_minus(b, a), point_minus(c, a)); }

/* The share of the way from a to b that is nearest to a point. */
double nearest_share(Point a, Point b, Point point);

/* The angle at b on the left of the way from a to c, from 0 to 2 pi. */
double interior_angle(Point a, Point b, Point c);

/* The nodes at the start, the middle and the end of an edge. */
enum { EDGE_START, EDGE_MIDDLE, EDGE_END, EDGE_NODES };
int32_t edge_node(const Triangulation *mesh, MeshEdge edge, int which);
static inline Point edge_point(const Triangulation *mesh, MeshEdge edge, int which)
{
    return mesh->nodes.items[edge_node(mesh, edge, which)];
}
static inline int32_t edge_rim(const Triangulation *mesh, MeshEdge edge)
{
    return ~mesh->triangles.items[edge.triangle].beyond[edge.side];
}

static inline double edge_length(const Triangulation *mesh, MeshEdge edge)
{
    return point_distance(edge_point(mesh, edge, EDGE_START), edge_point(mesh, edge, EDGE_END));
}

/* The same edge, as the triangle across it has it. */
MeshEdge edge_twin(const Triangulation *mesh, MeshEdge edge);

MeshEdge mesh_next_on_rim(const Triangulation *mesh, MeshEdge edge);

/* An edge that belongs to a boundary, in either direction. */
typedef struct {
    int32_t ends[2], rim;
} RimEdge;

/* Finds what lies beyond each edge of the triangles; where nothing does, that is UNNAMED_EDGE. *overlapping gets a
 * triangle that lies on the same side of an edge as another, or -1. */
Status mesh_link(Context *ctx, Triangulation *mesh, const RimEdge *named, size_t count, int32_t *overlapping);

/* Adds the midpoints and the rim to a mesh that is linked and named. */
Status mesh_finish(Context *ctx, Triangulation *mesh);

static inline Shares node_shares(int place)
{
    Shares shares = {{0, 0, 0}};
    shares.of[place % 3] += 0.5;
    shares.of[place < 3 ? place : next_corner(place - 3)] += 0.5;
    return shares;
}

Shares mesh_shares(const Triangulation *mesh, int32_t triangle, Point point);
Point mesh_point(const Triangulation *mesh, int32_t triangle, Shares shares);

/* The triangle under a point, or -1. It looks near `from` first. */
int32_t mesh_locate(const Triangulation *mesh, Point point, int32_t from);

/* A field of all nodes at a point of a triangle. */
double mesh_value(const Triangulation *mesh, const double *field, int32_t triangle, Shares shares);

#endif
