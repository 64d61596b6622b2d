/* The flow at points and at the nodes, and its stream function. */
#include "models/creeping_flow/creep.h"

Motion flow_at(const Creep *c, int32_t triangle, Shares shares)
{
    const Triangle *t = &c->mesh->triangles.items[triangle];
    const Facet facet = facet_of(mesh_xy(c->mesh), t);
    const Basis basis = basis_at(&facet, shares);
    return motion_at(c->state, c->nodes, t, &basis);
}

double pressure_at(const Creep *c, int32_t triangle, Shares shares)
{
    return over_vertices(shares.of, c->state + 2 * (ptrdiff_t)c->nodes, &c->mesh->triangles.items[triangle]);
}

/* ---- The stream function ---- */

/* The least squares of its slopes against the velocity. */
static void add_triangle(const Creep *c, int32_t triangle, const Csr *a, double *right)
{
    const Triangle *t = &c->mesh->triangles.items[triangle];
    const Facet facet = facet_of(mesh_xy(c->mesh), t);
    double part[TRIANGLE_NODES][TRIANGLE_NODES] = {{0}};
    for (int q = 0; q < TRIANGLE_POINTS; q++) {
        const Basis b = basis_at(&facet, quadrature_point(q));
        const Motion m = motion_at(c->state, c->nodes, t, &b);
        const double weight = quadrature_weight(q) * facet.area;
        for (int i = 0; i < TRIANGLE_NODES; i++) {
            right[t->node[i]] += weight * (m.u[0] * b.slope[1][i] - m.u[1] * b.slope[0][i]);
            for (int j = 0; j < TRIANGLE_NODES; j++)
                part[i][j] += weight * (b.slope[0][i] * b.slope[0][j] + b.slope[1][i] * b.slope[1][j]);
        }
    }
    for (int k = 0; k < TRIANGLE_NODES * TRIANGLE_NODES; k++)
        *csr_entry(a, t->node[k / TRIANGLE_NODES], t->node[k % TRIANGLE_NODES]) +=
            part[k / TRIANGLE_NODES][k % TRIANGLE_NODES];
}

static void hold_node(const Csr *a, double *right, int32_t node)
{
    for (int32_t k = a->starts[node]; k < a->starts[node + 1]; k++)
        a->values[k] = a->indices[k] == node;
    right[node] = 0;
}

/* It is 0 on the lowest wall and on all that are joined to it; without walls, at the lowest point. */
static void hold_lowest_wall(const Creep *c, const Csr *a, double *right)
{
    const Triangulation *mesh = c->mesh;
    const MeshEdge *rim = mesh->rim.items;
    size_t lowest = 0, loop = 0;
    for (size_t k = 1; k < mesh->rim.count; k++) {
        const int gain = (edge_type(c, rim[k]) == RIM_IS_WALL) - (edge_type(c, rim[lowest]) == RIM_IS_WALL);
        lowest = gain > 0 || (gain == 0 &&
                              edge_point(mesh, rim[k], EDGE_MIDDLE).y < edge_point(mesh, rim[lowest], EDGE_MIDDLE).y)
                     ? k
                     : lowest;
    }
    while (mesh->loop_ends.items[loop] <= lowest)
        loop++;
    const size_t first = loop ? mesh->loop_ends.items[loop - 1] : 0, count = mesh->loop_ends.items[loop] - first;
    hold_node(a, right, edge_node(mesh, rim[lowest], EDGE_START));
    for (int backwards = 0; backwards < 2; backwards++) {
        for (size_t k = 0; k < count; k++) {
            const MeshEdge edge = rim[first + (lowest - first + (backwards ? count - k : k)) % count];
            if (edge_type(c, edge) != RIM_IS_WALL)
                break;
            for (int which = 0; which < EDGE_NODES; which++)
                hold_node(a, right, edge_node(mesh, edge, which));
        }
    }
}

static Status solve_stream(const Creep *c, Context *scratch, double *stream)
{
    Csr a = c->neighbours;
    int32_t *turns = context_alloc(scratch, (size_t)c->nodes, sizeof *turns);
    NEED(turns && (a.values = context_alloc(scratch, (size_t)a.count, sizeof *a.values)));
    for (int32_t t = 0; t < (int32_t)c->mesh->triangles.count; t++)
        add_triangle(c, t, &a, stream);
    hold_lowest_wall(c, &a, stream);
    sparse_order(&a, turns);
    SparseLu *factors = NULL;
    bool is_regular = false;
    TRY(sparse_lu_create(scratch, c->nodes, turns, &factors));
    TRY(sparse_lu_factor(factors, &a, &is_regular));
    sparse_lu_solve(factors, stream);
    return RHEI_OK;
}

Status stream_find(Creep *c)
{
    if (c->stream)
        return RHEI_OK;
    Context scratch = {0};
    NEED(c->stream = context_alloc(c->ctx, (size_t)c->nodes, sizeof *c->stream));
    const Status status = solve_stream(c, &scratch, c->stream);
    context_release(&scratch);
    return status == RHEI_OK ? RHEI_OK : FAIL(c->ctx, status, "out of memory for the stream function");
}

/* ---- Fields ---- */

static double field_at(const Creep *c, CreepField field, int32_t triangle, Shares shares)
{
    if (field == CREEP_PRESSURE)
        return c->viscosity * pressure_at(c, triangle, shares);
    if (field == CREEP_STREAM)
        return mesh_value(c->mesh, c->stream, triangle, shares);
    const Motion m = flow_at(c, triangle, shares);
    return field == CREEP_VORTICITY ? m.slope[1][0] - m.slope[0][1]
           : field == CREEP_SPEED   ? hypot(m.u[0], m.u[1])
                                    : m.u[field];
}

/* Only the vorticity differs between the triangles at a node. */
Status creep_read_field(void *self, int field, double *packed)
{
    Creep *c = self;
    if (field == CREEP_STREAM)
        TRY(stream_find(c));
    double *counts = context_alloc(c->ctx, (size_t)c->nodes, sizeof *counts);
    NEED(counts);
    memset(packed, 0, (size_t)c->nodes * sizeof *packed);
    for (int32_t t = 0; t < (int32_t)c->mesh->triangles.count; t++) {
        for (int k = 0; k < TRIANGLE_NODES; k++) {
            const int32_t node = c->mesh->triangles.items[t].node[k];
            if (counts[node] == 0 || field == CREEP_VORTICITY)
                packed[node] += (field_at(c, (CreepField)field, t, node_shares(k)) - packed[node]) / ++counts[node];
        }
    }
    context_free(c->ctx, counts);
    return RHEI_OK;
}

Status probes_record(Creep *c)
{
    const size_t count = (size_t)c->recorder.channel_count;
    if (count == 0)
        return RHEI_OK;
    Channel *channels = context_alloc(c->ctx, count, sizeof *channels), *next = channels;
    NEED(channels);
    TRY(stream_find(c));
    FOR_EACH_SECTION (section, c->input, "probe") {
        const Point at = *(const Point *)section_value(section, "at")->numbers;
        const int32_t triangle = mesh_locate(c->mesh, at, 0);
        for (CreepField field = 0; field < CREEP_FIELDS; field++)
            next++->last.value = field_at(c, field, triangle, mesh_shares(c->mesh, triangle, at));
    }
    device_upload(c->device, c->recorder.channels, channels, count * sizeof *channels);
    context_free(c->ctx, channels);
    return device_status(c->device);
}
