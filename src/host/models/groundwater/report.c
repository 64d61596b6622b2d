/* The water budget of an aquifer, what its works report, and its fields. */
#include "models/groundwater/aquifer.h"

static const double water_weight = 9810; /* N/m3 */

/* ---- Fields ---- */

/* Sums the flows up each column of corners, from the sum along the bottom. A cell has the mean of its corners. */
static void sum_stream_function(const Layout *layout, double *const flows[SIDE_COUNT], double *corners, double *packed)
{
    const int64_t nx = layout->nx;
    for (int side = 0; side < SIDE_COUNT; side++)
        for (int64_t k = 0; k < nx * layout->ny; k++)
            flows[side][k] = isnan(flows[side][k]) ? 0 : flows[side][k];
    for (int64_t i = 0; i < nx; i++)
        corners[i + 1] = corners[i] - flows[SIDE_SOUTH][i];
    for (int64_t j = 0; j < layout->ny; j++) {
        const double *west = flows[SIDE_WEST] + j * nx, *east = flows[SIDE_EAST] + j * nx;
        for (int64_t i = 0; i < nx; i++)
            packed[j * nx + i] += 0.5 * (corners[i] + corners[i + 1]) + 0.25 * (west[i] + east[i]);
        for (int64_t i = 0; i <= nx; i++)
            corners[i] += i < nx ? west[i] : east[i - 1];
    }
}

static Status read_stream_function(const Aquifer *a, double *packed)
{
    const Domain *domain = &a->domain;
    const size_t cells = (size_t)grid_cell_count(domain->grid);
    double *memory =
               context_alloc(domain->ctx, SIDE_COUNT * cells + (size_t)domain->grid->layout.nx + 1, sizeof *memory),
           *flows[SIDE_COUNT];
    NEED(memory);
    for (size_t side = 0; side < SIDE_COUNT; side++) {
        flows[side] = memory + side * cells;
        TRY(view_field(domain, a->march.viewer, DIFFUSION_WEST + (int)side, flows[side]));
    }
    for (size_t k = 0; k < cells; k++)
        packed[k] = 0 * memory[k]; /* NaN in inactive cells */
    sum_stream_function(&domain->grid->layout, flows, memory + SIDE_COUNT * cells, packed);
    context_free(domain->ctx, memory);
    return RHEI_OK;
}

Status aquifer_read_field(void *self, int field, double *packed)
{
    const Aquifer *a = self;
    return field == AQUIFER_STREAM_FUNCTION ? read_stream_function(a, packed)
                                            : view_field(&a->domain, a->march.viewer, field, packed);
}

/* ---- Results ---- */

static const char *total_unit(const Aquifer *a)
{
    return domain_is_steady(&a->domain) ? a->discharge_unit : a->volume_unit;
}

static Status report_section(const Aquifer *a, const PortGroup *group, Results *results)
{
    PortState *states = context_alloc(a->domain.ctx, group->count, sizeof *states);
    NEED(states);
    TRY(device_download(a->domain.device, states, a->d.b.states + group->first, group->count * sizeof *states));
    double area = 0, head = 0, pressure = 0;
    for (size_t k = 0; k < group->count; k++) {
        const Port *port = &a->ports.list.items[group->first + k];
        area += port->area;
        head += port->area * states[k].level;
        pressure += side_is_x(port->side) ? 0 : port->area * water_weight * (states[k].level - port->y);
    }
    context_free(a->domain.ctx, states);
    results_add_owned(results, (Owner){group->name, NULL}, "", "mean_head", "m", head / area);
    results_add_owned(results, (Owner){group->name, NULL}, "", "uplift", a->domain.grid->axisymmetric ? "N" : "N/m",
                      pressure);
    return RHEI_OK;
}

static void report_well(Aquifer *a, const PortGroup *group, Results *results)
{
    const Totals totals = ports_tally_of(&a->ports, group)->totals;
    results_add_owned(results, (Owner){group->name, NULL}, "", "shortfall", total_unit(a), totals.refused);
    if (totals.refused > 1e-6 * totals.out && !a->has_warned && !results->names_only) {
        warn(a->domain.ctx, group->section->place,
             "%s runs dry or lies in a held cell, and pumps less than it is asked to", group->section->label);
        a->has_warned = true;
    }
}

static Status report_group(Aquifer *a, const PortGroup *group, Results *results)
{
    const Owner owner = {group->name, NULL};
    const PortTally *tally = ports_tally_of(&a->ports, group);
    if (group->kind == DIFFUSION_SECTION)
        return report_section(a, group, results);
    if (!domain_is_steady(&a->domain))
        results_add_owned(results, owner, "", "volume", a->volume_unit, tally->totals.out - tally->totals.in);
    if (group->kind == DIFFUSION_FIXED && !a->domain.grid->on_nodes &&
        group < a->ports.groups.items + a->domain.segments.count)
        results_add_owned(results, owner, "", "exit_gradient", NULL, tally->highest_level);
    if (group->kind == DIFFUSION_WELL)
        report_well(a, group, results);
    return RHEI_OK;
}

static void report_term(const Aquifer *a, Results *results, const char *term, Totals totals)
{
    results_add_owned(results, (Owner){NULL, NULL}, term, "_in", total_unit(a), totals.in);
    results_add_owned(results, (Owner){NULL, NULL}, term, "_out", total_unit(a), totals.out);
}

static Totals report_budget(const Aquifer *a, const Spread *spread, Results *results)
{
    static const char *const of_ports[] = {"boundary", "well", "fixed", "river", "drain"},
                             *const of_spread[SPREAD_TERMS] = {"recharge", "leakage"};
    Totals all = ports_totals(&a->ports, NULL);
    for (size_t k = 0; k < COUNT_OF(of_ports); k++)
        if (k == 0 || case_count(a->domain.input, of_ports[k]))
            report_term(a, results, of_ports[k], ports_totals(&a->ports, of_ports[k]));
    for (size_t k = 0; k < SPREAD_TERMS; k++) {
        report_term(a, results, of_spread[k], (Totals){spread->in[k], spread->out[k]});
        all = (Totals){all.in + spread->in[k], all.out + spread->out[k]};
    }
    report_term(a, results, "volume", all);
    return all;
}

Status aquifer_report(void *self, Results *results)
{
    Aquifer *a = self;
    Spread spread;
    Survey heads = {0}, gain = {0};
    TRY(march_report(&a->march, results, &spread));
    if (!results->names_only)
        TRY(view_survey(&a->domain, a->march.viewer, DIFFUSION_VALUE, 0, &heads));
    if (!results->names_only && !domain_is_steady(&a->domain))
        TRY(view_survey(&a->domain, a->march.viewer, DIFFUSION_GAIN, 0, &gain));
    const Totals all = report_budget(a, &spread, results);
    if (!domain_is_steady(&a->domain))
        results_add(results, "storage_change", a->volume_unit, sum_value(gain.integral));
    /* Still water has no flow to hold the trickle through dry cells against. */
    const double least =
        domain_is_steady(&a->domain) && a->d.unconfined
            ? 1e-3 * a->greatest_k /
                  (a->domain.grid->is_line ? a->domain.grid->dx * (double)a->domain.grid->layout.nx : 1)
            : gain.magnitude;
    results_add(results, "volume_error", NULL, relative_imbalance(sum_value(gain.integral), all, least));
    view_report_range(results, &aquifer_fields[DIFFUSION_VALUE], &heads);
    for (size_t k = 0; k < a->ports.groups.count; k++)
        if (a->ports.groups.items[k].kind != PORT_IDLE)
            TRY(report_group(a, &a->ports.groups.items[k], results));
    return RHEI_OK;
}
