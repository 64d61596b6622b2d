/* The flow that all species share: where it comes from, whether it is sound, and how it changes with time. */
#include "models/transport/faces.h"
#include "models/transport/stored_flow.h"

enum { FACTOR_SAMPLES = 1 << 14, FIELD_SAMPLES = 100 };
static const double noticeable = 1e-6; /* of the greatest discharge */

static const Value *physics(const Plume *p, const char *key) { return case_value(p->domain.input, "physics", key); }

static Status choose_source(Plume *p)
{
    Context *ctx = p->domain.ctx;
    const Grid *grid = p->domain.grid;
    Discharges *d = &p->discharges;
    const Value *chosen = NULL, *discharge = physics(p, "discharge");
    const char *const keys[] = {physics(p, "u") ? "u" : "v", "stream_function", "discharge", "flow", NULL};
    TRY(section_one_of(ctx, case_section(p->domain.input, "physics"), keys, false, &chosen));
    *d = (Discharges){physics(p, "u"), physics(p, "v"), physics(p, "stream_function"), .is_stored = physics(p, "flow"),
                      .is_discharge = discharge};
    const Value *across = grid->upright ? d->u : d->v, *stray = !grid->is_line          ? discharge
                                                                : d->stream_function    ? d->stream_function
                                                                : value_is_zero(across) ? NULL
                                                                                        : across;
    if (stray)
        return REJECT(ctx, stray->place, "%s does not go with %s", stray->key->name,
                      !grid->is_line  ? "a grid of x and y"
                      : grid->upright ? "a line along y"
                                      : "a line along x");
    if (discharge)
        *(grid->upright ? &d->v : &d->u) = discharge;
    const unsigned uses =
        (d->u ? d->u->uses : 0) | (d->v ? d->v->uses : 0) | (d->stream_function ? d->stream_function->uses : 0);
    d->varies = uses & OF_T;
    d->by_factors = uses == OF_T && !grid->nodes && !d->stream_function;
    const Point middle = grid_to_map(grid, (Point){0.4 * (double)grid->layout.nx, 0.4 * (double)grid->layout.ny});
    TRY(clock_follow(&p->domain.clock, d->u, middle.x, middle.y));
    TRY(clock_follow(&p->domain.clock, d->v, middle.x, middle.y));
    return clock_follow(&p->domain.clock, d->stream_function, middle.x, middle.y);
}

Status flow_read(Plume *p)
{
    Domain *domain = &p->domain;
    Discharges *d = &p->discharges;
    const int64_t cells = grid_cell_count(domain->grid), size = domain->grid->layout.size;
    const Value *file = physics(p, "flow"), *capacity = physics(p, "capacity"), *porosity = physics(p, "porosity");
    TRY(choose_source(p));
    NEED(d->x = context_alloc(domain->ctx, 2 * (size_t)size, sizeof *d->x));
    NEED(d->capacity = context_alloc(domain->ctx, (size_t)cells, sizeof *d->capacity));
    d->y = d->x + size;
    if (file && !porosity && !capacity)
        return REJECT(domain->ctx, file->place, "a stored flow needs porosity, or the capacity itself");
    if (file)
        TRY(stored_flow_read(domain, file, d));
    if (capacity)
        TRY(sample_field(&domain->sampling, capacity, d->capacity));
    if (porosity)
        TRY(sample_field(&domain->sampling, porosity, domain->scratch));
    for (int64_t k = 0; k < cells; k++)
        d->capacity[k] = (file || capacity ? d->capacity[k] : 1) * (porosity ? domain->scratch[k] : 1);
    return RHEI_OK;
}

/* ---- Whether the water adds up ---- */

static double net_outflow(const Discharges *d, const Layout *layout, int64_t cell)
{
    return (d->x[cell + 1] - d->x[cell]) + (d->y[cell + layout->stride] - d->y[cell]);
}

static double greatest_discharge(const Discharges *d, const Layout *layout)
{
    double greatest = 0;
    for (int64_t k = 0; k < 2 * layout->size; k++)
        greatest = fmax(greatest, fabs(d->x[k]));
    return greatest;
}

/* Leaves in the scratch what each cell without a well loses other than by its faces. */
static Status find_losses(Plume *p)
{
    const Domain *domain = &p->domain;
    const Layout *layout = &domain->grid->layout;
    const Ports *ports = &p->species->ports;
    for (int64_t k = 0; k < grid_cell_count(domain->grid); k++)
        domain->scratch[k] = -net_outflow(&p->discharges, layout, layout_cell(layout, k % layout->nx, k / layout->nx));
    FOR_EACH (const PortGroup, group, ports->groups) {
        for (size_t k = group->first; group->kind == TRANSPORT_WELL && k < group->first + group->count; k++) {
            double *loss = &domain->scratch[ports->list.items[k].j * layout->nx + ports->list.items[k].i];
            if (isnan(*loss))
                return REJECT(domain->ctx, group->section->place, "%s shares a cell with another well",
                              group->section->label);
            *loss = NAN;
        }
    }
    return RHEI_OK;
}

static Status settle_losses(Plume *p, double least)
{
    const Domain *domain = &p->domain;
    TRY(find_losses(p));
    for (int64_t k = 0; k < grid_cell_count(domain->grid); k++) {
        if (!p->discharges.is_stored && fabs(domain->scratch[k]) > least) {
            char cell[RHEI_NAME_SIZE];
            grid_describe_cell(domain->grid, k % domain->grid->layout.nx, k / domain->grid->layout.nx, cell,
                               sizeof cell);
            warn(domain->ctx, case_section(domain->input, "physics")->place,
                 "the discharges do not add up to 0, first at %s; mass is kept, but concentrations may leave their "
                 "bounds. A stream_function always adds up",
                 cell);
            return RHEI_OK;
        }
        domain->scratch[k] = fmax(domain->scratch[k], 0);
    }
    p->flow.drain =
        p->discharges.is_stored ? field_create(domain->device, &domain->grid->layout, domain->scratch) : NULL;
    return RHEI_OK;
}

static void warn_of_closed_sides(const Plume *p, double least)
{
    const Ports *ports = &p->species->ports;
    const Layout *layout = &p->domain.grid->layout;
    for (size_t g = 0; g < p->domain.segments.count; g++) {
        const PortGroup *group = &ports->groups.items[g];
        double most = 0;
        for (const Port *port = ports->list.items + group->first;
             port < ports->list.items + group->first + group->count; port++) {
            const int64_t cell = layout_cell(layout, port->i, port->j),
                          face = side_is_ahead(port->side) ? layout_neighbour(layout, cell, port->side) : cell;
            most = fmax(most, fabs((side_is_x(port->side) ? p->discharges.x : p->discharges.y)[face]));
        }
        if (most > least && (!group->section || section_value(group->section, "type")->choice == BOUNDARY_CLOSED))
            warn(p->domain.ctx, (group->section ? group->section : case_section(p->domain.input, "physics"))->place,
                 "water crosses the closed boundary \"%s\", and carries the value beside it; give it a type such as "
                 "open or inflow",
                 group->name);
    }
}

/* ---- On the device ---- */

/* Its halo is 1 beside the grid, or the other end. */
static Status upload_per_volume(Plume *p)
{
    const Domain *domain = &p->domain;
    const Mesh *mesh = &domain->host_mesh;
    const Layout *layout = &mesh->layout;
    double *per_volume = context_alloc(domain->ctx, (size_t)layout->size, sizeof *per_volume);
    NEED(per_volume);
    for (int64_t j = -HALO; j < layout->ny + HALO; j++) {
        for (int64_t i = -HALO; i < layout->nx + HALO; i++) {
            const int64_t column = mesh->wrap.x ? (i + 2 * layout->nx) % layout->nx : i,
                          row = mesh->wrap.y ? (j + 2 * layout->ny) % layout->ny : j;
            const bool outside = column < 0 || column >= layout->nx || row < 0 || row >= layout->ny;
            per_volume[layout_cell(layout, i, j)] =
                outside ? 1
                : !grid_is_active(domain->grid, column, row)
                    ? 0
                    : 1 / (p->discharges.capacity[row * layout->nx + column] * mesh_volume(mesh, column, row));
        }
    }
    p->flow.per_volume = device_clone(domain->device, per_volume, (size_t)layout->size, sizeof *per_volume);
    context_free(domain->ctx, per_volume);
    return RHEI_OK;
}

static void conduct(Plume *p)
{
    FOR_EACH_SPECIES (s, p) {
        const Transport t = species_at(p, s, 0);
        launch_transport_conduct(p->domain.device, domain_extent(&p->domain), &t);
    }
}

static bool disperses_with_flow(const Plume *p) { return physics(p, "dispersivity") || p->species->t.dispersion.cross; }

static void set_factors(Plume *p, double u, double v)
{
    p->flow.x_factor = p->domain.grid->upright ? v : u;
    p->flow.y_factor = v;
}

static double uniform_at(const Value *value, double time)
{
    return value ? value_at(value, (const double[VAR_COUNT]){[VAR_T] = time}) : 0;
}

Status flow_set_time(Plume *p, double time)
{
    Discharges *d = &p->discharges;
    if (!d->varies || time == d->time)
        return RHEI_OK;
    d->time = time;
    if (d->by_factors) {
        set_factors(p, uniform_at(d->u, time), uniform_at(d->v, time));
    } else {
        TRY(faces_sample(&p->domain, d));
        faces_close(&p->domain, d);
        device_upload(p->domain.device, (real *)p->flow.x, d->x,
                      2 * (size_t)p->domain.grid->layout.size * sizeof *d->x);
    }
    if (disperses_with_flow(p))
        conduct(p);
    return RHEI_OK;
}

Status flow_complete(Plume *p)
{
    Domain *domain = &p->domain;
    Discharges *d = &p->discharges;
    const Layout *layout = &domain->grid->layout;
    d->time = clock_within(0, domain->clock.end, 0);
    if (!d->is_stored)
        TRY(faces_sample(domain, d));
    faces_close(domain, d);
    const double least = noticeable * greatest_discharge(d, layout);
    TRY(settle_losses(p, least));
    warn_of_closed_sides(p, least);
    TRY(upload_per_volume(p));
    p->flow.capacity = domain_upload(domain, d->capacity);
    NEED(p->flow.x = device_clone(domain->device, d->x, 2 * (size_t)layout->size, sizeof *d->x));
    p->flow.y = p->flow.x + layout->size;
    set_factors(p, d->by_factors ? uniform_at(d->u, d->time) : 1, d->by_factors ? uniform_at(d->v, d->time) : 1);
    conduct(p);
    if (!d->varies) {
        context_free(domain->ctx, d->x);
        context_free(domain->ctx, d->capacity);
    }
    return RHEI_OK;
}

/* ---- Limits ---- */

static Status limit_now(Plume *p, TransportLimit limit, double *greatest)
{
    FOR_EACH_SPECIES (s, p) {
        Transport t = species_at(p, s, 0);
        t.limit = limit;
        t.spreads = limit != LIMIT_BOUNDED || p->scheme != SCHEME_SPLIT;
        Peaks peaks;
        launch_transport_limit(p->domain.device, domain_extent(&p->domain), &t, p->peaks);
        TRY(device_download(p->domain.device, &peaks, p->peaks, sizeof peaks));
        *greatest = fmax(*greatest, peaks.first);
    }
    return RHEI_OK;
}

static double peak_speed(const Clock *clock, const Value *value)
{
    double peak = 0;
    for (int k = 0; k <= FACTOR_SAMPLES; k++)
        peak = fmax(peak, fabs(uniform_at(value, clock->end * k / FACTOR_SAMPLES)));
    for (size_t k = 0; k < clock->stops.count; k++)
        peak = fmax(peak, fabs(uniform_at(value, clock->stops.items[k])));
    return peak;
}

/* A field is tried at times in the golden ratio, which no period can hide from. */
Status flow_find_limit(Plume *p, TransportLimit limit, double *greatest)
{
    Discharges *d = &p->discharges;
    const Clock *clock = &p->domain.clock;
    const double now = d->time;
    *greatest = 0;
    if (d->by_factors) {
        set_factors(p, peak_speed(clock, d->u), peak_speed(clock, d->v));
        conduct(p);
        d->time = NAN;
    }
    TRY(limit_now(p, limit, greatest));
    for (int k = 0; d->varies && !d->by_factors && k < FIELD_SAMPLES; k++) {
        TRY(flow_set_time(p, clock_within(0, clock->end, 1 - fmod(k * (sqrt(5) - 1) / 2, 1))));
        TRY(limit_now(p, limit, greatest));
    }
    return flow_set_time(p, now);
}
