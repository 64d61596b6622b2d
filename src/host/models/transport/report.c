/* The mass balance of each species, and what else a run reports. */
#include "models/transport/plume.h"

static Status integrate(const Plume *p, Transport *t, TransportQuantity quantity, bool wanted, Survey *survey)
{
    *survey = (Survey){0};
    return wanted ? view_survey(&p->domain, VIEWER(transport, t), (int)quantity, t->threshold, survey) : RHEI_OK;
}

static Status report_balance(Plume *p, Species *s, Owner owner, Results *results)
{
    Transport t = species_at(p, s, 0);
    const bool measures = !results->names_only;
    Survey mass, decayed, drained, added;
    TRY(ports_read(&s->ports));
    TRY(integrate(p, &t, TRANSPORT_MASS, measures, &mass));
    TRY(integrate(p, &t, TRANSPORT_DECAYED, measures && t.exposure, &decayed));
    TRY(integrate(p, &t, TRANSPORT_DRAINED, measures && t.flow.drain, &drained));
    TRY(integrate(p, &t, TRANSPORT_ADDED, measures && t.added, &added));
    Totals all = ports_totals(&s->ports, NULL);
    all.in += 0.5 * (added.magnitude + sum_value(added.integral));
    all.out += 0.5 * (added.magnitude - sum_value(added.integral)) + sum_value(drained.integral);
    results_add_owned(results, owner, "", "mass", ANY_UNIT, sum_value(mass.integral));
    results_add_owned(results, owner, "", "mass_in", ANY_UNIT, all.in);
    results_add_owned(results, owner, "", "mass_out", ANY_UNIT, all.out);
    results_add_owned(results, owner, "", "mass_decayed", ANY_UNIT, sum_value(decayed.integral));
    all.out += sum_value(decayed.integral);
    const double gain = plume_is_steady(p) ? 0 : sum_value(mass.integral) - s->first_mass;
    if (!plume_is_steady(p))
        results_add_owned(results, owner, "", "mass_change", ANY_UNIT, gain);
    results_add_owned(results, owner, "", "mass_error", NULL,
                      relative_imbalance(gain, all, plume_is_steady(p) ? 0 : mass.magnitude));
    return RHEI_OK;
}

static Status report_extremes(const Plume *p, const Species *s, Owner owner, Results *results)
{
    Transport t = species_at(p, s, 0);
    const Grid *grid = p->domain.grid;
    Survey values;
    TRY(integrate(p, &t, TRANSPORT_VALUE, !results->names_only, &values));
    view_report_range(results, &(FieldSpec){s->name, ANY_UNIT}, &values);
    const Point peak = view_place(&p->domain, values.minus_highest);
    if (!grid->upright)
        results_add_owned(results, owner, "", "peak_x", "m", peak.x);
    if (grid->upright || !grid->is_line)
        results_add_owned(results, owner, "", "peak_y", "m", peak.y);
    if (case_value(p->domain.input, "output", "threshold"))
        results_add_owned(results, owner, "", "area_above", ANY_UNIT, values.above);
    return RHEI_OK;
}

/* When a probe's series first passes the threshold; NaN if it has not. */
static double find_arrival(const Recorder *recorder, const double *series, int64_t rows, double threshold)
{
    for (int64_t row = 0; row < rows; row++) {
        const double value = series[row * recorder->channel_count];
        if (value <= threshold)
            continue;
        const Knot now = {value, recorder_row_time(recorder, row)};
        return row ? knot_interpolate(
                         (Knot){series[(row - 1) * recorder->channel_count], recorder_row_time(recorder, row - 1)}, now,
                         threshold)
                   : 0;
    }
    return NAN;
}

static Status report_arrivals(const Plume *p, Results *results)
{
    const Recorder *recorder = &p->domain.recorder;
    Channel first;
    TRY(device_download(p->domain.device, &first, recorder->channels, sizeof first));
    const size_t count = (size_t)(first.rows * recorder->channel_count);
    double *series = context_alloc(p->domain.ctx, count, sizeof *series);
    NEED(series);
    TRY(device_download(p->domain.device, series, recorder->series, count * sizeof *series));
    for (size_t probe = 0; probe < (size_t)recorder->probe_count; probe++)
        for (size_t k = 0; k < p->count; k++)
            results_add_owned(
                results, p->probes[probe], "arrival_", k ? p->species[k].name : "time", "s",
                find_arrival(recorder, series + probe * p->count + k, first.rows, p->species->t.threshold));
    context_free(p->domain.ctx, series);
    return RHEI_OK;
}

/* What has left by each boundary, well and held area. */
static void report_groups(const Plume *p, const Species *s, Results *results)
{
    FOR_EACH (const PortGroup, group, s->ports.groups) {
        const Totals totals = ports_tally_of(&s->ports, group)->totals;
        if (group->section && group->kind != PORT_IDLE && group->kind != TRANSPORT_LOAD)
            results_add_owned(results, (Owner){group->name, NULL}, s == p->species ? "" : s->name,
                              s == p->species ? "mass" : "_mass", ANY_UNIT, totals.out - totals.in);
    }
}

Status plume_report(void *self, Results *results)
{
    Plume *p = self;
    FOR_EACH_SPECIES (s, p) {
        const Owner owner = {s == p->species ? NULL : s->name, NULL};
        TRY(report_balance(p, s, owner, results));
        TRY(report_extremes(p, s, owner, results));
        if (!plume_is_steady(p))
            report_groups(p, s, results);
    }
    results_add(results, "peclet", NULL, p->peclet);
    if (p->solver)
        results_add(results, "linear_iterations", NULL, (double)solver_total_iterations(p->solver));
    if (plume_is_steady(p))
        return RHEI_OK;
    results_add(results, "courant", NULL, p->courant_rate * p->longest_step);
    results_add(results, "diffusion_number", NULL, p->diffusion_rate * p->longest_step);
    return p->species->t.arrival && p->domain.recorder.probe_count > 0 ? report_arrivals(p, results) : RHEI_OK;
}
