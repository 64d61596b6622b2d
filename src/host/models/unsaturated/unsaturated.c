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

/* The content form knows no saturation, and goes on beyond it. */
static Status check_range(const Ground *g, double time)
{
    const double least = g->soil.residual.uniform, most = g->soil.saturated.uniform, slack = 0.02 * (most - least);
    Survey contents;
    TRY(view_survey(&g->domain, g->march.viewer, SOIL_WATER_CONTENT, 0, &contents));
    const bool too_wet = -contents.minus_highest.value > most + slack;
    if (!too_wet && contents.lowest.value >= least - slack)
        return RHEI_OK;
    const Point at = view_place(&g->domain, too_wet ? contents.minus_highest : contents.lowest);
    return FAIL(g->domain.ctx, RHEI_DIVERGED,
                "by t = %.9g s the water content is %.4g at x = %.6g, y = %.6g, outside the soil's range; a boundary "
                "of type rain "
                "limits itself, and form = mixed takes saturated zones",
                time, too_wet ? -contents.minus_highest.value : contents.lowest.value, at.x, at.y);
}

static Status advance(void *self, double target, rhei_progress *progress)
{
    enum { STEPS_PER_CHECK = 16 };
    Ground *g = self;
    if (!g->is_out_of_range)
        TRY(march_advance(&g->march, target, progress));
    const bool is_due = domain_is_steady(&g->domain)
                            ? progress->share == 1
                            : progress->time >= target || progress->steps % STEPS_PER_CHECK == 0;
    const Status status =
        g->soil.by_content && (is_due || g->is_out_of_range) ? check_range(g, progress->time) : RHEI_OK;
    g->is_out_of_range = status == RHEI_DIVERGED;
    return status;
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
    FOR_EACH (const PortGroup, group, g->ports.groups) {
        const Totals totals = ports_tally_of(&g->ports, group)->totals;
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

static void keep(void *self, Archive *archive) { march_keep(&((Ground *)self)->march, archive); }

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
    .keep = keep,
    .report = report,
    .read_history = read_history,
};
