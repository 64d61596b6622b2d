#include "grid/mesher.h"

typedef LIST_OF(int32_t) Numbers;

typedef struct {
    Context *ctx;
    const Polygon *polygon;
    Triangulation *mesh;
    double angles[MOST_VERTICES];
    Numbers unflipped, unjudged; /* triangles that have changed */
} Mesher;

static Status push(Context *ctx, Numbers *list, int32_t number)
{
    int32_t *added = LIST_ADD(ctx, *list);
    NEED(added);
    *added = number;
    return RHEI_OK;
}

/* ---- The first triangles ---- */

static bool is_ear(const Point *at, const int32_t *ring, size_t count, size_t tip)
{
    const Point a = at[ring[(tip + count - 1) % count]], b = at[ring[tip]], c = at[ring[(tip + 1) % count]];
    const double slack = 1e-12 * point_distance(a, b) * point_distance(b, c); /* for points that are in line */
    if (turn_of(a, b, c) <= slack)
        return false;
    for (size_t k = 2; k + 1 < count; k++) {
        const Point p = at[ring[(tip + k) % count]];
        if (turn_of(a, b, p) >= -slack && turn_of(b, c, p) >= -slack && turn_of(c, a, p) >= -slack)
            return false;
    }
    return true;
}

static Status clip_ears(Mesher *m)
{
    Triangulation *mesh = m->mesh;
    const size_t total = m->polygon->vertices.count;
    int32_t ring[MOST_VERTICES], overlapping = 0;
    RimEdge edges[MOST_VERTICES];
    for (size_t k = 0; k < total; k++) {
        NEED(LIST_ADD(m->ctx, mesh->nodes));
        mesh->nodes.items[k] = polygon_point(m->polygon, k);
        ring[k] = (int32_t)k;
        edges[k] = (RimEdge){{ring[k], (int32_t)((k + 1) % total)}, m->polygon->vertices.items[k].rim};
        m->angles[k] = polygon_angle(m->polygon, k);
    }
    for (size_t count = total, tip = 0; count >= 3; count--) {
        for (size_t tried = 0; !is_ear(mesh->nodes.items, ring, count, tip %= count); tip++)
            if (tried++ == count)
                return REJECT(m->ctx, m->polygon->place, "the outline is too thin to be meshed");
        TRY(push(m->ctx, &m->unflipped, (int32_t)mesh->triangles.count));
        Triangle *ear = LIST_ADD(m->ctx, mesh->triangles);
        NEED(ear);
        *ear = (Triangle){{ring[(tip + count - 1) % count], ring[tip], ring[(tip + 1) % count]}};
        memmove(ring + tip, ring + tip + 1, (count - 1 - tip) * sizeof *ring);
    }
    return mesh_link(m->ctx, mesh, edges, total, &overlapping);
}

/* ---- Flips and splits ---- */

/* A triangle from the start of one of its edges. */
typedef struct {
    int32_t a, b, c, ab, bc, ca;
} Turned;

static Turned turned(const Triangulation *mesh, MeshEdge edge)
{
    const Triangle *t = &mesh->triangles.items[edge.triangle];
    const int k = edge.side, next = next_corner(k), last = last_corner(k);
    return (Turned){t->node[k], t->node[next], t->node[last], t->beyond[k], t->beyond[next], t->beyond[last]};
}

/* Rewrites a triangle, and tells its neighbours. */
static Status put(Mesher *m, int32_t index, Turned t)
{
    Triangle *all = m->mesh->triangles.items;
    all[index] = (Triangle){{t.a, t.b, t.c}, {t.ab, t.bc, t.ca}};
    for (int k = 0; k < 3; k++) {
        Triangle *other = all[index].beyond[k] >= 0 ? &all[all[index].beyond[k]] : NULL;
        for (int side = 0; other && side < 3; side++)
            if (other->node[side] == all[index].node[next_corner(k)] &&
                other->node[next_corner(side)] == all[index].node[k])
                other->beyond[side] = index;
    }
    TRY(push(m->ctx, &m->unjudged, index));
    return push(m->ctx, &m->unflipped, index);
}

/* Of the angle across from the edge. */
static double cotangent(const Triangulation *mesh, Turned t)
{
    const Point *at = mesh->nodes.items, to_a = point_minus(at[t.a], at[t.c]), to_b = point_minus(at[t.b], at[t.c]);
    return point_dot(to_a, to_b) / point_cross(to_a, to_b);
}

static Status flip_one_edge(Mesher *m, int32_t index)
{
    for (MeshEdge edge = {index, 0}; edge.side < 3; edge.side++) {
        const Turned t = turned(m->mesh, edge);
        if (t.ab < 0)
            continue;
        const Turned n = turned(m->mesh, edge_twin(m->mesh, edge));
        if (cotangent(m->mesh, t) + cotangent(m->mesh, n) < -1e-9) {
            TRY(put(m, index, (Turned){t.c, t.a, n.c, t.ca, n.bc, t.ab}));
            return put(m, t.ab, (Turned){n.c, t.b, t.c, n.ca, t.bc, index});
        }
    }
    return RHEI_OK;
}

static Status restore_delaunay(Mesher *m)
{
    while (m->unflipped.count > 0)
        TRY(flip_one_edge(m, m->unflipped.items[--m->unflipped.count]));
    return RHEI_OK;
}

static Status split(Mesher *m, MeshEdge edge)
{
    Triangulation *mesh = m->mesh;
    if (mesh->triangles.count >= MOST_TRIANGLES)
        return REJECT(m->ctx, m->polygon->place,
                      "the mesh would pass the limit of %d triangles; raise fineness in [mesh]", MOST_TRIANGLES);
    const Turned t = turned(mesh, edge), n = t.ab >= 0 ? turned(mesh, edge_twin(mesh, edge)) : t;
    const int32_t middle = (int32_t)mesh->nodes.count, second = (int32_t)mesh->triangles.count,
                  fourth = t.ab >= 0 ? second + 1 : t.ab;
    NEED(LIST_ADD(m->ctx, mesh->nodes) && LIST_ADD(m->ctx, mesh->triangles) &&
         (t.ab < 0 || LIST_ADD(m->ctx, mesh->triangles)));
    mesh->nodes.items[middle] = point_between(mesh->nodes.items[t.a], mesh->nodes.items[t.b], 0.5);
    TRY(put(m, edge.triangle, (Turned){t.a, middle, t.c, fourth, second, t.ca}));
    TRY(put(m, second, (Turned){middle, t.b, t.c, t.ab, t.bc, edge.triangle}));
    if (t.ab >= 0) {
        TRY(put(m, t.ab, (Turned){t.b, middle, n.c, second, fourth, n.ca}));
        TRY(put(m, fourth, (Turned){middle, t.a, n.c, edge.triangle, n.bc, t.ab}));
    }
    return restore_delaunay(m);
}

/* ---- Refinement ---- */

static Status refine_rim(Mesher *m, int32_t index)
{
    for (MeshEdge edge = {index, 0}; edge.side < 3; edge.side++) {
        const Point middle =
            point_between(edge_point(m->mesh, edge, EDGE_START), edge_point(m->mesh, edge, EDGE_END), 0.5);
        if (edge_rim(m->mesh, edge) >= 0 && edge_length(m->mesh, edge) > polygon_size_at(m->polygon, m->angles, middle))
            return split(m, edge);
    }
    return RHEI_OK;
}

/* Ties go by the vertices, so that the two triangles of an edge agree. */
static MeshEdge longest_edge(const Triangulation *mesh, int32_t index)
{
    MeshEdge longest = {index, 0};
    double most = 0;
    int64_t most_rank = 0;
    for (MeshEdge edge = longest; edge.side < 3; edge.side++) {
        const int64_t a = edge_node(mesh, edge, EDGE_START), b = edge_node(mesh, edge, EDGE_END),
                      rank = a < b ? a << 32 | b : b << 32 | a;
        const double length = edge_length(mesh, edge);
        if (length > most || (length == most && rank > most_rank)) {
            most = length;
            most_rank = rank;
            longest = edge;
        }
    }
    return longest;
}

static bool is_bad(const Mesher *m, int32_t index)
{
    const double sharpest = 2.7474774194546225; /* the cotangent of 20 degrees */
    const double length = edge_length(m->mesh, longest_edge(m->mesh, index));
    const double size = polygon_size_at(m->polygon, m->angles, mesh_point(m->mesh, index, quadrature_point(0)));
    bool is_sharp = false;
    for (int k = 0; k < 3; k++)
        is_sharp |= cotangent(m->mesh, turned(m->mesh, (MeshEdge){index, k})) > sharpest;
    return length > (is_sharp ? size / 4 : size);
}

/* Splits the end of its path of longest edges (Rivara, 1997). */
static Status refine_inside(Mesher *m, int32_t index)
{
    if (!is_bad(m, index))
        return RHEI_OK;
    MeshEdge edge = longest_edge(m->mesh, index);
    while (edge_rim(m->mesh, edge) < 0) {
        const MeshEdge twin = edge_twin(m->mesh, edge);
        edge = longest_edge(m->mesh, twin.triangle);
        if (edge.side == twin.side)
            break;
    }
    TRY(split(m, edge));
    return push(m->ctx, &m->unjudged, index);
}

/* Goes through all triangles, and through each again when it has changed. */
static Status refine(Mesher *m, Status (*improve)(Mesher *, int32_t))
{
    m->unjudged.count = 0;
    for (int32_t t = 0; t < (int32_t)m->mesh->triangles.count; t++)
        TRY(push(m->ctx, &m->unjudged, t));
    for (size_t k = 0; k < m->unjudged.count; k++)
        TRY(improve(m, m->unjudged.items[k]));
    return RHEI_OK;
}

Status mesh_polygon(Context *ctx, const Polygon *polygon, Triangulation *mesh)
{
    Mesher m = {ctx, polygon, mesh};
    TRY(clip_ears(&m));
    double area = 0;
    for (size_t t = 0; t < mesh->triangles.count; t++)
        area += facet_of(mesh_xy(mesh), &mesh->triangles.items[t]).area;
    const double size = polygon->fineness * polygon->far_size;
    if (area > 0.25 * size * size * MOST_TRIANGLES)
        return REJECT(ctx, polygon->place,
                      "triangles of size %g would pass the limit of %d; raise fineness or size in [mesh]", size,
                      MOST_TRIANGLES);
    TRY(restore_delaunay(&m));
    TRY(refine(&m, refine_rim));
    TRY(refine(&m, refine_inside));
    context_free(ctx, m.unjudged.items);
    context_free(ctx, m.unflipped.items);
    return mesh_finish(ctx, mesh);
}
