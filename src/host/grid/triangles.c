#include "grid/triangles.h"

#include <stdlib.h>

double nearest_share(Point a, Point b, Point point)
{
    const Point way = point_minus(b, a);
    return fmin(fmax(point_dot(point_minus(point, a), way) / point_dot(way, way), 0), 1);
}

double interior_angle(Point a, Point b, Point c)
{
    return M_PI - atan2(turn_of(a, b, c), point_dot(point_minus(b, a), point_minus(c, b)));
}

int32_t edge_node(const Triangulation *mesh, MeshEdge edge, int which)
{
    const int32_t *node = mesh->triangles.items[edge.triangle].node;
    return node[which == EDGE_START ? edge.side : which == EDGE_MIDDLE ? 3 + edge.side : next_corner(edge.side)];
}

MeshEdge edge_twin(const Triangulation *mesh, MeshEdge edge)
{
    MeshEdge twin = {mesh->triangles.items[edge.triangle].beyond[edge.side], 0};
    while (edge_node(mesh, twin, EDGE_START) != edge_node(mesh, edge, EDGE_END))
        twin.side++;
    return twin;
}

/* ---- Links ---- */

/* An edge of a triangle; or that of a boundary, with ~ its index in place of the triangle. */
typedef struct {
    int32_t low, high;
    MeshEdge edge;
} Seam;

static Seam seam_of(int32_t a, int32_t b, MeshEdge edge) { return (Seam){a < b ? a : b, a < b ? b : a, edge}; }

/* Those of the triangles come first, and then the boundaries' in their order. */
static int compare_seams(const void *first, const void *second)
{
    const Seam *a = first, *b = second;
    const int64_t differences[] = {a->low - b->low, a->high - b->high, (int64_t)b->edge.triangle - a->edge.triangle};
    for (size_t k = 0; k < COUNT_OF(differences); k++)
        if (differences[k])
            return differences[k] < 0 ? -1 : 1;
    return 0;
}

/* Takes all the seams of one edge. */
static void join(Triangulation *mesh, const Seam *seams, size_t count, int32_t *overlapping)
{
    const MeshEdge own = seams[0].edge, other = count > 1 ? seams[1].edge : (MeshEdge){UNNAMED_EDGE, 0};
    if (own.triangle < 0)
        return;
    mesh->triangles.items[own.triangle].beyond[own.side] = other.triangle;
    if (other.triangle < 0)
        return;
    mesh->triangles.items[other.triangle].beyond[other.side] = own.triangle;
    if (edge_node(mesh, own, EDGE_START) == edge_node(mesh, other, EDGE_START) ||
        (count > 2 && seams[2].edge.triangle >= 0))
        *overlapping = own.triangle;
}

Status mesh_link(Context *ctx, Triangulation *mesh, const RimEdge *named, size_t count, int32_t *overlapping)
{
    const size_t total = count + 3 * mesh->triangles.count;
    Seam *seams = context_alloc(ctx, total, sizeof *seams);
    NEED(seams);
    for (size_t k = 0; k < count; k++)
        seams[k] = seam_of(named[k].ends[0], named[k].ends[1], (MeshEdge){~named[k].rim, 0});
    for (size_t k = 0; k < 3 * mesh->triangles.count; k++) {
        const MeshEdge edge = {(int32_t)(k / 3), (int)(k % 3)};
        seams[count + k] = seam_of(edge_node(mesh, edge, EDGE_START), edge_node(mesh, edge, EDGE_END), edge);
    }
    qsort(seams, total, sizeof *seams, compare_seams);
    *overlapping = -1;
    for (size_t first = 0, last = 0; first < total; first = last) {
        while (last < total && seams[last].low == seams[first].low && seams[last].high == seams[first].high)
            last++;
        join(mesh, seams + first, last - first, overlapping);
    }
    context_free(ctx, seams);
    return RHEI_OK;
}

static Status add_midpoint(Context *ctx, Triangulation *mesh, MeshEdge edge)
{
    Triangle *t = &mesh->triangles.items[edge.triangle];
    if (t->beyond[edge.side] >= 0 && t->beyond[edge.side] < edge.triangle) {
        t->node[3 + edge.side] = edge_node(mesh, edge_twin(mesh, edge), EDGE_MIDDLE);
        return RHEI_OK;
    }
    t->node[3 + edge.side] = (int32_t)mesh->nodes.count;
    Point *middle = LIST_ADD(ctx, mesh->nodes);
    NEED(middle);
    *middle = point_between(edge_point(mesh, edge, EDGE_START), edge_point(mesh, edge, EDGE_END), 0.5);
    return RHEI_OK;
}

/* Turns around the end of an edge, through the triangles there. */
MeshEdge mesh_next_on_rim(const Triangulation *mesh, MeshEdge edge)
{
    for (edge.side = next_corner(edge.side); edge_rim(mesh, edge) < 0; edge.side = next_corner(edge.side))
        edge = edge_twin(mesh, edge);
    return edge;
}

static Status add_loop(Context *ctx, Triangulation *mesh, MeshEdge edge, bool *is_listed)
{
    for (; !is_listed[edge_node(mesh, edge, EDGE_MIDDLE)]; edge = mesh_next_on_rim(mesh, edge)) {
        MeshEdge *added = LIST_ADD(ctx, mesh->rim);
        NEED(added);
        *added = edge;
        is_listed[edge_node(mesh, edge, EDGE_MIDDLE)] = true;
    }
    size_t *end = LIST_ADD(ctx, mesh->loop_ends);
    NEED(end);
    *end = mesh->rim.count;
    return RHEI_OK;
}

Status mesh_finish(Context *ctx, Triangulation *mesh)
{
    const int32_t edges = 3 * (int32_t)mesh->triangles.count;
    mesh->vertices = (int32_t)mesh->nodes.count;
    for (int32_t k = 0; k < edges; k++)
        TRY(add_midpoint(ctx, mesh, (MeshEdge){k / 3, k % 3}));
    bool *is_listed = context_alloc(ctx, mesh->nodes.count, sizeof *is_listed);
    NEED(is_listed);
    for (int32_t k = 0; k < edges; k++) {
        const MeshEdge edge = {k / 3, k % 3};
        if (edge_rim(mesh, edge) >= 0 && !is_listed[edge_node(mesh, edge, EDGE_MIDDLE)])
            TRY(add_loop(ctx, mesh, edge, is_listed));
    }
    context_free(ctx, is_listed);
    return RHEI_OK;
}

/* ---- Points ---- */

Shares mesh_shares(const Triangulation *mesh, int32_t triangle, Point point)
{
    const Point a = mesh_corner(mesh, triangle, 0), b = mesh_corner(mesh, triangle, 1),
                c = mesh_corner(mesh, triangle, 2);
    const double scale = 1 / turn_of(a, b, c), second = scale * turn_of(a, point, c),
                 third = scale * turn_of(a, b, point);
    return (Shares){{1 - second - third, second, third}};
}

Point mesh_point(const Triangulation *mesh, int32_t triangle, Shares shares)
{
    Point point = {0, 0};
    for (int k = 0; k < 3; k++)
        point = (Point){point.x + shares.of[k] * mesh_corner(mesh, triangle, k).x,
                        point.y + shares.of[k] * mesh_corner(mesh, triangle, k).y};
    return point;
}

static int least_share(Shares s)
{
    const int least = s.of[1] < s.of[0];
    return s.of[2] < s.of[least] ? 2 : least;
}

/* It walks towards the point, and tries all triangles if the boundary is in its way. A point just outside, as on a wall
 * that curves between two vertices, counts. */
int32_t mesh_locate(const Triangulation *mesh, Point point, int32_t from)
{
    enum { LONGEST_WALK = 2000 };
    for (int steps = 0; from >= 0 && steps < LONGEST_WALK; steps++) {
        const Shares shares = mesh_shares(mesh, from, point);
        if (shares.of[least_share(shares)] >= -1e-12)
            return from;
        from = mesh->triangles.items[from].beyond[next_corner(least_share(shares))];
    }
    int32_t best = -1;
    double least_miss = 0.05;
    for (int32_t t = 0; t < (int32_t)mesh->triangles.count && least_miss > 0; t++) {
        const Shares shares = mesh_shares(mesh, t, point);
        if (-shares.of[least_share(shares)] < least_miss) {
            least_miss = -shares.of[least_share(shares)];
            best = t;
        }
    }
    return best;
}

double mesh_value(const Triangulation *mesh, const double *field, int32_t triangle, Shares shares)
{
    const Basis basis = basis_at(&(Facet){0}, shares);
    return over_nodes(basis.value, field, &mesh->triangles.items[triangle]);
}
