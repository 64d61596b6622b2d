/* The patterns of the matrices, and all that the kernels need on the device. */
#include "models/creeping_flow/creep.h"

/* Which nodes each triangle has, as a matrix. Its values are the uses that the kernels list. */
static Status list_nodes(const Creep *c, Csr *members)
{
    const size_t triangles = c->mesh->triangles.count;
    TRY(csr_create(c->ctx, (int32_t)triangles, c->nodes, TRIANGLE_NODES * triangles, members));
    for (int32_t k = 0; k < members->count; k++) {
        members->starts[k / TRIANGLE_NODES + 1] = k + 1;
        members->indices[k] = c->mesh->triangles.items[k / TRIANGLE_NODES].node[k % TRIANGLE_NODES];
        members->values[k] = k;
    }
    return RHEI_OK;
}

static Status find_neighbours(Creep *c)
{
    Csr members, around;
    TRY(list_nodes(c, &members));
    TRY(csr_transpose(c->ctx, &members, &around));
    TRY(csr_multiply(c->ctx, &around, &members, &c->neighbours));
    for (int32_t k = 0; k < around.count; k++)
        around.indices[k] = (int32_t)around.values[k];
    c->kernel.first_use = device_clone(c->device, around.starts, (size_t)c->nodes + 1, sizeof(int32_t));
    c->kernel.uses = device_clone(c->device, around.indices, (size_t)around.count, sizeof(int32_t));
    csr_free(c->ctx, &members);
    csr_free(c->ctx, &around);
    return RHEI_OK;
}

/* As Creeping describes it. Without `indices` it only counts. */
static size_t lay_row(const Creep *c, int32_t row, int32_t *indices)
{
    const Csr *n = &c->neighbours;
    const int32_t node = row % c->nodes;
    const bool of_pressure = row >= 2 * c->nodes;
    size_t count = 0;
    for (int32_t block = 0; block < 3; block++) {
        for (int32_t k = n->starts[node]; k < n->starts[node + 1]; k++) {
            if (block == 2 && (of_pressure ? n->indices[k] != node : n->indices[k] >= c->mesh->vertices))
                continue;
            if (indices)
                indices[count] = block * c->nodes + n->indices[k];
            count++;
        }
    }
    return count;
}

static Status lay_jacobian(Creep *c)
{
    size_t count = 0;
    for (int32_t row = 0; row < c->unknowns; row++)
        count += lay_row(c, row, NULL);
    Csr *j = &c->jacobian;
    TRY(csr_create(c->ctx, c->unknowns, c->unknowns, count, j));
    for (int32_t row = 0; row < c->unknowns; row++)
        j->starts[row + 1] = j->starts[row] + (int32_t)lay_row(c, row, j->indices + j->starts[row]);
    return RHEI_OK;
}

Status system_create(Creep *c)
{
    Device *device = c->device;
    Creeping *k = &c->kernel;
    const size_t unknowns = (size_t)c->unknowns;
    TRY(find_neighbours(c));
    TRY(lay_jacobian(c));
    k->triangles = device_clone(device, c->mesh->triangles.items, c->mesh->triangles.count, sizeof(Triangle));
    k->xy = device_clone(device, c->mesh->nodes.items, (size_t)c->nodes, sizeof(Point));
    k->nodes = c->nodes;
    k->vertices = c->mesh->vertices;
    k->is_given = device_clone(device, c->is_given, (size_t)c->nodes, sizeof(bool));
    k->state = c->device_state = device_clone(device, c->state, unknowns, sizeof(double));
    double **const vectors[] = {&k->scales, &k->forces, &k->residual, &c->kept_state, &c->change};
    for (size_t v = 0; v < COUNT_OF(vectors); v++)
        *vectors[v] = device_alloc(device, unknowns, sizeof(double));
    c->square = device_alloc(device, 1, sizeof(double));
    k->jacobian = csr_upload(device, &c->jacobian);
    k->neighbours = csr_upload(device, &c->neighbours);
    launch_creeping_scale(device, (Extent){c->nodes, 1}, k);
    launch_creeping_continuity(device, (Extent){k->vertices, 1}, k);
    return device_status(device);
}

void system_assemble(const Creep *c) { launch_creeping_momentum(c->device, (Extent){c->nodes, 2}, &c->kernel); }
