/* Makes a mesh of what a Gmsh file says, and checks it. */
#include "grid/gmsh.h"

#include "core/text.h"
#include "grid/gmsh_text.h"

#include <stdlib.h>

enum { MOST_MESH_BYTES = 500000000, MOST_BOUNDARIES = 1000 };

typedef struct {
    Context *ctx;
    const char *path;
    double unit, height; /* the latter is the z of the plane */
    GmshText text;
    int32_t *vertices; /* of each node of the file, plus 1; 0 if no triangle has it */
    Triangulation *mesh;
} Loader;

static int compare_ids(const void *a, const void *b)
{
    const int64_t first = ((const GmshNode *)a)->id, second = ((const GmshNode *)b)->id;
    return (first > second) - (first < second);
}

static Status sort_nodes(Loader *l)
{
    GmshNode *nodes = l->text.nodes.items;
    qsort(nodes, l->text.nodes.count, sizeof *nodes, compare_ids);
    for (size_t k = 1; k < l->text.nodes.count; k++)
        if (nodes[k].id == nodes[k - 1].id)
            return REJECT(l->ctx, ((Place){l->path, nodes[k].line}), "node %lld is there twice",
                          (long long)nodes[k].id);
    NEED(l->vertices = context_alloc(l->ctx, l->text.nodes.count, sizeof *l->vertices));
    return RHEI_OK;
}

static Status find_node(const Loader *l, const GmshElement *element, int k, size_t *index)
{
    const GmshNode *node =
        bsearch(&(GmshNode){element->nodes[k]}, l->text.nodes.items, l->text.nodes.count, sizeof *node, compare_ids);
    if (!node)
        return REJECT(l->ctx, ((Place){l->path, element->line}), "element %lld has node %lld, which is not in $Nodes",
                      (long long)element->id, (long long)element->nodes[k]);
    *index = (size_t)(node - l->text.nodes.items);
    return RHEI_OK;
}

static Status take_vertex(Loader *l, size_t index, int32_t *vertex)
{
    const GmshNode *node = &l->text.nodes.items[index];
    l->height = l->mesh->nodes.count ? l->height : node->at[2];
    if (fabs(node->at[2] - l->height) > 1e-9 * (fabs(node->at[0]) + fabs(node->at[1]) + fabs(l->height)) + 1e-14)
        return REJECT(l->ctx, ((Place){l->path, node->line}),
                      "node %lld has z = %g, and another %g; the mesh must lie in a plane of x and y",
                      (long long)node->id, node->at[2], l->height);
    if (!l->vertices[index]) {
        Point *point = LIST_ADD(l->ctx, l->mesh->nodes);
        NEED(point);
        *point = (Point){l->unit * node->at[0], l->unit * node->at[1]};
        l->vertices[index] = (int32_t)l->mesh->nodes.count;
    }
    *vertex = l->vertices[index] - 1;
    return RHEI_OK;
}

/* A clockwise one is turned round. */
static Status add_triangle(Loader *l, const GmshElement *element)
{
    int32_t v[3];
    for (int k = 0; k < 3; k++) {
        size_t index = 0;
        TRY(find_node(l, element, k, &index));
        TRY(take_vertex(l, index, &v[k]));
    }
    const Point *at = l->mesh->nodes.items;
    const double turn = turn_of(at[v[0]], at[v[1]], at[v[2]]);
    if (!(fabs(turn) > 1e-12 * point_distance(at[v[0]], at[v[1]]) * point_distance(at[v[0]], at[v[2]])))
        return REJECT(l->ctx, ((Place){l->path, element->line}), "triangle %lld has no area", (long long)element->id);
    Triangle *t = LIST_ADD(l->ctx, l->mesh->triangles);
    NEED(t);
    *t = (Triangle){{v[0], v[turn > 0 ? 1 : 2], v[turn > 0 ? 2 : 1]}};
    return RHEI_OK;
}

/* A group without a name is known by its number. */
static Status find_rim(Loader *l, const GmshElement *line, int32_t *rim)
{
    Triangulation *mesh = l->mesh;
    for (*rim = 0; *rim < (int32_t)mesh->names.count; ++*rim)
        if (mesh->names.items[*rim].tag == line->physical)
            return RHEI_OK;
    if (*rim == MOST_BOUNDARIES)
        return REJECT(l->ctx, ((Place){l->path, line->line}), "a mesh may have at most %d boundaries", MOST_BOUNDARIES);
    RimName *added = LIST_ADD(l->ctx, mesh->names);
    NEED(added);
    *added = (RimName){context_format(l->ctx, "%lld", (long long)line->physical), line->physical};
    for (size_t k = 0; k < l->text.names.count; k++)
        if (l->text.names.items[k].tag == line->physical && l->text.names.items[k].name[0])
            *added = l->text.names.items[k];
    NEED(added->name);
    return RHEI_OK;
}

static Status link_triangles(Loader *l)
{
    RimEdge *edges = context_alloc(l->ctx, l->text.lines.count, sizeof *edges);
    NEED(edges);
    size_t count = 0;
    for (size_t e = 0; e < l->text.lines.count; e++) {
        const GmshElement *line = &l->text.lines.items[e];
        for (int k = 0; k < 2; k++) {
            size_t index = 0;
            TRY(find_node(l, line, k, &index));
            edges[count].ends[k] = l->vertices[index] - 1;
        }
        if (line->physical != 0)
            TRY(find_rim(l, line, &edges[count++].rim));
    }
    int32_t overlapping = -1;
    TRY(mesh_link(l->ctx, l->mesh, edges, count, &overlapping));
    if (overlapping < 0)
        return RHEI_OK;
    const GmshElement *element = &l->text.triangles.items[overlapping];
    const Point centre = mesh_point(l->mesh, overlapping, quadrature_point(0));
    return REJECT(l->ctx, ((Place){l->path, element->line}),
                  "triangle %lld near (%g, %g) overlaps its neighbour: one of them is inverted, or is listed twice",
                  (long long)element->id, centre.x, centre.y);
}

/* Goes from triangle to triangle. */
static Status check_domain(const Loader *l, int32_t *queue, bool *is_reached)
{
    const Triangulation *mesh = l->mesh;
    size_t count = 1;
    is_reached[0] = true;
    for (size_t k = 0; k < 3 * count; k++) {
        const MeshEdge edge = {queue[k / 3], (int)(k % 3)};
        const int32_t beyond = mesh->triangles.items[edge.triangle].beyond[edge.side];
        const Point from = edge_point(mesh, edge, EDGE_START), to = edge_point(mesh, edge, EDGE_END);
        if (beyond == UNNAMED_EDGE)
            return REJECT(l->ctx, ((Place){l->path, l->text.triangles.items[edge.triangle].line}),
                          "the boundary from (%g, %g) to (%g, %g) has no name; in Gmsh, put every curve of the "
                          "boundary into a Physical Curve",
                          from.x, from.y, to.x, to.y);
        if (beyond >= 0 && !is_reached[beyond])
            is_reached[queue[count++] = beyond] = true;
    }
    for (size_t t = 0; t < mesh->triangles.count; t++)
        if (!is_reached[t])
            return REJECT(l->ctx, ((Place){l->path, l->text.triangles.items[t].line}),
                          "the mesh is in several pieces: no way leads to this triangle from the first");
    return RHEI_OK;
}

Status gmsh_parse(Context *ctx, const char *path, char *text, double unit, Triangulation *mesh)
{
    Loader l = {ctx, path, unit, .mesh = mesh};
    TRY(gmsh_scan(ctx, path, text, &l.text));
    TRY(sort_nodes(&l));
    for (size_t k = 0; k < l.text.triangles.count; k++)
        TRY(add_triangle(&l, &l.text.triangles.items[k]));
    TRY(link_triangles(&l));
    int32_t *queue = context_alloc(ctx, mesh->triangles.count, sizeof *queue);
    bool *is_reached = context_alloc(ctx, mesh->triangles.count, sizeof *is_reached);
    NEED(queue && is_reached);
    TRY(check_domain(&l, queue, is_reached));
    void *const used[] = {
        queue, is_reached, l.vertices, l.text.nodes.items, l.text.triangles.items, l.text.lines.items};
    for (size_t k = 0; k < COUNT_OF(used); k++)
        context_free(ctx, used[k]);
    return mesh_finish(ctx, mesh);
}

Status gmsh_read(Context *ctx, const char *path, Place origin, double unit, Triangulation *mesh)
{
    char start[64] = {0}, *text = NULL;
    FILE *file = fopen(path, "rbe");
    if (file) {
        start[fread(start, 1, sizeof start - 1, file)] = '\0';
        fclose(file);
    }
    TRY(gmsh_refuse_binary(ctx, path, start));
    TRY(text_read_file(ctx, path, origin, MOST_MESH_BYTES, &text));
    TRY(gmsh_parse(ctx, path, text, unit, mesh));
    context_free(ctx, text);
    return RHEI_OK;
}
