/* The model's table, and its results. */
#include "models/unsaturated/unsaturated.h"

#include "models/unsaturated/ground.h"

static const FieldSpec fields[SOIL_GAIN] = {
    [SOIL_WATER_CONTENT] = {"water_content", ANY_UNIT, "water content", FIELD_STATE},
    [SOIL_PRESSURE_HEAD] = {"pressure_head", "m", "pressure head", FIELD_STATE},
    [SOIL_FLUX_X] = {"flux_x", "m/s", "Darcy flux along x", FIELD_STATE, "flux"},
    [SOIL_FLUX_Y] = {"flux_y", "m/s", "Darcy flux along y", FIELD_STATE},
};

static Status start(void *self, const Recorder *recorder, const Owner *probes)
{
    (void)probes;
    return march_start(&((Ground *)self)->march, recorder);
}

static Status advance(void *self, double target, rhei_progress *progress)
{
    return march_advance(&((Ground *)self)->march, target, progress);
}

static Status read_field(void *self, int field, double *packed)
{
    const Ground *g = self;
    return view_field(&g->domain, g->march.viewer, field, packed);
}

static Status read_history(void *self, SolverHistory *history)
{
    return march_history(&((Ground *)self)->march, history);
}

/* What has gone in and out: totals, or in a steady case rates. Returns the area of the open boundary. */
static double report_ports(const Ground *g, Results *results)
{
    const bool is_steady = domain_is_steady(&g->domain);
    const char *unit = is_steady ? g->discharge_unit : g->volume_unit;
    Totals at_surface = {0, 0, 0};
    double drainage = 0, area = 0;
    for (const PortGroup *group = g->ports.groups.items; group < g->ports.groups.items + g->ports.groups.count;
         group++) {
        const Totals totals = ports_group_totals(&g->ports, group);
        if (group->kind != PORT_IDLE && !is_steady)
            results_add_owned(results, (Owner){group->name, NULL}, "", "volume", unit, totals.out - totals.in);
        at_surface.refused += totals.refused;
        at_surface.out += group->kind == SOIL_RAIN ? totals.out : 0;
        drainage += group->kind == SOIL_DRAINAGE || group->kind == SOIL_SEEPAGE ? totals.out : 0;
        for (size_t k = group->first; k < group->first + group->count; k++)
            area += g->ports.list.items[k].area;
    }
    const Totals all = ports_totals(&g->ports, NULL);
    results_add(results, "volume_in", unit, all.in);
    results_add(results, "volume_out", unit, all.out);
    results_add(results, "runoff", unit, at_surface.refused);
    results_add(results, "evaporation", unit, at_surface.out);
    results_add(results, "drainage", unit, drainage);
    return area;
}

/* Between the outermost points that have gained enough. */
static void report_bulb(const Ground *g, const Survey *gain, Results *results)
{
    const Grid *grid = g->domain.grid;
    const bool any = gain->above > 0;
    if (!grid->upright)
        results_add(results, "wetted_width", "m",
                    any ? (gain->right - gain->left) * (grid->axisymmetric && grid->radius_is_x ? 2 : 1) : 0);
    if (grid->upright || !grid->is_line)
        results_add(results, "wetted_depth", "m", any ? gain->top - gain->bottom : 0);
}

static Status report(void *self, Results *results)
{
    Ground *g = self;
    const Domain *domain = &g->domain;
    Spread unused;
    Survey surveys[SOIL_GAIN + 1] = {0};
    TRY(march_report(&g->march, results, &unused));
    for (int quantity = 0; quantity <= SOIL_GAIN && !results->names_only; quantity++)
        if (quantity == SOIL_GAIN || domain->offer->probed >> quantity & 1)
            TRY(view_survey(domain, g->march.viewer, quantity, case_number(domain->input, "output", "threshold"),
                            &surveys[quantity]));
    const double area = report_ports(g, results), stored = sum_value(surveys[SOIL_WATER_CONTENT].integral);
    const double gain = domain_is_steady(domain) ? 0 : sum_value(surveys[SOIL_GAIN].integral);
    /* A soil at rest has no flow to hold its round-off against. */
    const double least =
        domain_is_steady(domain) ? 1e-6 * g->typical_conductivity * area : surveys[SOIL_GAIN].magnitude + 1e-6 * stored;
    results_add(results, "storage", g->volume_unit, stored);
    results_add(results, "volume_error", NULL, relative_imbalance(gain, ports_totals(&g->ports, NULL), least));
    for (int field = SOIL_WATER_CONTENT; field <= SOIL_PRESSURE_HEAD; field++)
        if (domain->offer->probed >> field & 1)
            view_report_range(results, &fields[field], &surveys[field]);
    if (!domain_is_steady(domain)) {
        results_add(results, "storage_change", g->volume_unit, gain);
        report_bulb(g, &surveys[SOIL_GAIN], results);
    }
    return RHEI_OK;
}

const Model unsaturated_model = {
    .name = "unsaturated",
    .summary = "soil moisture: infiltration, drainage and evaporation, by Richards's equation",
    .schema = ground_schema,
    .starter = ground_starter,
    .fields = fields,
    .field_count = SOIL_GAIN,
    .picture = SOIL_WATER_CONTENT,
    .ground = NO_FIELD,
    .footprint = ground_footprint,
    .create = ground_create,
    .start = start,
    .advance = advance,
    .read_field = read_field,
    .report = report,
    .read_history = read_history,
};
