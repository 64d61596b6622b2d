/* The preconditioner of GMRES: block triangular, with multigrid for the momentum, and for the Schur complement the
 * pressure's own convection and diffusion (Kay, Loghin and Wathen, 2002). */
#include "models/creeping_flow/creep.h"

enum { MASS_SWEEPS = 3 };
static const double mass_relaxation = 0.8;

/* Leaves the pressure, unscaled, in room[1]. */
static void precondition_pressure(const Creep *c, const double *r)
{
    const Krylov *k = &c->krylov;
    const Creeping *kernel = &c->kernel;
    Device *device = c->device;
    const int32_t count = kernel->vertices;
    double *b = k->room[0], *y = k->room[1], *rest = k->room[2];
    weigh_launch(device, count, (WeighArgs){k->unscales + 2 * (ptrdiff_t)c->nodes, r, NULL, b, -1});
    if (kernel->inertia > 0) {
        amg_cycle(k->pressure, b, y);
        csr_launch(device, &kernel->pressure_convection, kernel->inertia, y, b, b);
    }
    for (int sweep = 0; sweep < MASS_SWEEPS; sweep++) {
        if (sweep > 0)
            csr_launch(device, &kernel->pressure_mass, -1, y, b, rest);
        weigh_launch(device, count,
                     (WeighArgs){k->mass_weights, sweep ? rest : b, sweep ? y : NULL, y, mass_relaxation});
    }
}

static void precondition(const void *self, const double *r, double *z)
{
    const Creep *c = self;
    const Krylov *k = &c->krylov;
    const int32_t velocities = 2 * c->nodes;
    precondition_pressure(c, r + velocities);
    weigh_launch(c->device, c->kernel.vertices,
                 (WeighArgs){k->unscales + velocities, k->room[1], NULL, z + velocities, 1});
    csr_launch(c->device, &k->gradient, -1, z + velocities, r, k->room[0]);
    weigh_launch(c->device, velocities, (WeighArgs){k->unscales, k->room[0], NULL, k->room[0], 1});
    for (int32_t first = 0; first < velocities; first += c->nodes)
        amg_cycle(k->momentum, k->room[0] + first, k->room[1] + first);
    weigh_launch(c->device, velocities, (WeighArgs){k->unscales, k->room[1], NULL, z, 1});
}

/* From linear functions on the free vertices to quadratic ones on the free nodes. */
static Status find_first_prolongation(const Creep *c, Csr *up)
{
    const Triangulation *mesh = c->mesh;
    int32_t(*ends)[2] = context_alloc(c->ctx, (size_t)c->nodes, sizeof *ends), count = 0;
    NEED(ends);
    for (int32_t v = 0; v < mesh->vertices; v++)
        ends[v][0] = ends[v][1] = c->is_given[v] ? -1 : count++;
    for (int32_t k = 0; k < 3 * (int32_t)mesh->triangles.count; k++) {
        const MeshEdge edge = {k / 3, k % 3};
        int32_t *pair = ends[edge_node(mesh, edge, EDGE_MIDDLE)];
        pair[0] = ends[edge_node(mesh, edge, EDGE_START)][0];
        pair[1] = ends[edge_node(mesh, edge, EDGE_END)][0];
        sort_indices(pair, 2);
    }
    TRY(csr_create(c->ctx, c->nodes, count, 2 * (size_t)c->nodes, up));
    up->count = 0;
    for (int32_t node = 0; node < c->nodes; node++) {
        for (int end = node < mesh->vertices; end < 2 && !c->is_given[node]; end++) {
            up->indices[up->count] = ends[node][end];
            up->values[up->count] = node < mesh->vertices ? 1 : 0.5;
            up->count += ends[node][end] >= 0;
        }
        up->starts[node + 1] = up->count;
    }
    context_free(c->ctx, ends);
    return RHEI_OK;
}

static void hold_vertex(const Csr *a, int32_t vertex)
{
    for (int32_t k = a->starts[vertex]; k < a->starts[vertex + 1]; k++)
        a->values[k] = *csr_entry(a, a->indices[k], vertex) = 0;
}

/* The Laplacian is held on the outlets, or else at one vertex. */
static Status create_pressure(Creep *c)
{
    Creeping *k = &c->kernel;
    const Triangulation *mesh = c->mesh;
    Csr laplacian;
    TRY(csr_block(c->ctx, &c->neighbours, k->vertices, 0, k->vertices, &laplacian));
    k->pressure_mass = csr_upload(c->device, &laplacian);
    k->pressure_laplacian = k->pressure_convection = k->pressure_mass;
    k->pressure_laplacian.values = device_alloc(c->device, (size_t)laplacian.count, sizeof(double));
    k->pressure_convection.values = device_alloc(c->device, (size_t)laplacian.count, sizeof(double));
    k->entering = device_clone(c->device, c->entering, (size_t)k->vertices, sizeof(double));
    launch_creeping_pressure(c->device, (Extent){k->vertices, 1}, k);
    TRY(csr_fetch_values(c->device, &laplacian, &k->pressure_laplacian));
    for (size_t e = 0; e < mesh->rim.count; e++)
        for (int which = EDGE_START; edge_type(c, mesh->rim.items[e]) == RIM_IS_OUTLET && which <= EDGE_END; which += 2)
            hold_vertex(&laplacian, edge_node(mesh, mesh->rim.items[e], which));
    if (c->is_closed)
        hold_vertex(&laplacian, c->anchor);
    TRY(amg_create(c->ctx, c->device, &laplacian, NULL, &c->krylov.pressure));
    csr_free(c->ctx, &laplacian);
    return RHEI_OK;
}

static Status create_weights(Creep *c)
{
    Krylov *k = &c->krylov;
    const size_t unknowns = (size_t)c->unknowns, vertices = (size_t)c->mesh->vertices;
    double *numbers = context_alloc(c->ctx, unknowns + vertices, sizeof *numbers);
    NEED(numbers);
    TRY(device_download(c->device, numbers, c->kernel.scales, unknowns * sizeof *numbers));
    for (size_t v = 0; v < vertices; v++)
        numbers[unknowns + v] = numbers[unknowns - vertices + v] * numbers[unknowns - vertices + v];
    for (size_t row = 0; row < unknowns; row++)
        numbers[row] = numbers[row] > 0 ? 1 / numbers[row] : 0;
    k->unscales = device_clone(c->device, numbers, unknowns, sizeof *numbers);
    k->mass_weights = device_clone(c->device, numbers + unknowns, vertices, sizeof *numbers);
    for (size_t r = 0; r < COUNT_OF(k->room); r++)
        k->room[r] = device_alloc(c->device, 2 * (size_t)c->nodes, sizeof(double));
    context_free(c->ctx, numbers);
    return device_status(c->device);
}

/* The aggregates are those of Stokes flow. */
Status krylov_create(Creep *c)
{
    Krylov *k = &c->krylov;
    Csr gradient, first;
    system_assemble(c);
    TRY(csr_fetch_values(c->device, &c->jacobian, &c->kernel.jacobian));
    TRY(csr_block(c->ctx, &c->jacobian, 2 * c->nodes, 2 * c->nodes, c->unknowns, &gradient));
    k->gradient = csr_upload(c->device, &gradient);
    csr_free(c->ctx, &gradient);
    TRY(csr_fetch_values(c->device, &c->neighbours, &c->kernel.neighbours));
    TRY(find_first_prolongation(c, &first));
    TRY(amg_create(c->ctx, c->device, &c->neighbours, &first, &k->momentum));
    TRY(create_pressure(c));
    k->gmres = gmres_create(c->device, &c->kernel.jacobian, precondition, c);
    return create_weights(c);
}

Status krylov_refresh(Creep *c)
{
    system_assemble(c);
    launch_creeping_pressure(c->device, (Extent){c->kernel.vertices, 1}, &c->kernel);
    TRY(csr_fetch_values(c->device, &c->neighbours, &c->kernel.neighbours));
    return amg_refresh(c->krylov.momentum, &c->neighbours);
}
