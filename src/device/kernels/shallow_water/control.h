/* The work between two steps: close the books of one, and plan the next. It runs on the device, so the
 * host can queue many steps without waiting for any. */
#ifndef RHEI_KERNELS_SW_CONTROL_H
#define RHEI_KERNELS_SW_CONTROL_H

#include "kernels/pulse.h"
#include "kernels/shallow_water/split.h"
#include "kernels/shallow_water/survey.h"
#include "kernels/shallow_water/works.h"
#include "kernels/team.h"

typedef enum { SW_SOUND, SW_NOT_FINITE, SW_STALLED } SwHealth;

/* The cell that has limited most steps, and the step since which it has. */
typedef struct {
    int64_t cell, steps, since;
} SwLimiter;

/* All that the host reads to follow a run. */
typedef struct {
    SwPlan plan;
    union {
        SwExtremes found; /* by the last kernel, even one that took no step */
        double found_room[4];
    };
    double rate;          /* 1/s: the greatest wave rate of the present state... */
    int64_t fastest_cell; /* ...and where it is */
    SwTotals totals;      /* as of the last inventory */
    SwHealth health;
    double time, target; /* s; no step is planned beyond that */
    int64_t steps, next_stop;
    double stable_dt, least_dt; /* s, before landing on a time shortens a step */
    bool waves_limit;           /* fastest_cell has set the planned step */
    SwLimiter limiter;
    int64_t counted_steps; /* one that is planned twice counts once */
    double min_depth, max_speed2;
    double source_flow; /* m^3/s in the planned step */
    Sum rain, sources;  /* m^3 */
    /* Of a march to a steady state: */
    double change;
    Pulse pulse;
} SwLedger;

/* A face whose discharge is measured: a side of a cell inside. */
typedef struct {
    int64_t cell; /* -1 for one of another rank */
    Side side;
    double length; /* negative where flow along the axis counts as negative */
} SwFace;

/* The faces of a boundary, where outflow is positive, or of a section line. */
typedef struct {
    int64_t first_face, face_count;
    int64_t boundary;      /* -1 for a section */
    Sum forward, backward; /* m^3 */
    const double *flow;    /* m^3/s of a culvert, which has no faces; otherwise NULL */
} SwMeter;

typedef struct {
    Series series;
    double per_area;  /* 1/m^2 of its cells */
    SeriesWindow now; /* m^3/s */
} SwSource;

/* A zone is the cells that share one set of sources: that of zone `parent` and one more. */
typedef struct {
    int parent, source;
} SwZone;

typedef struct {
    double cfl, max_dt, min_dt;
    const double *stops; /* rows of the user's tables, on which steps land; the last is infinite */
    Series *rain;
    double rain_area, rain_peak_factor; /* the pattern's integral in m^2, and its greatest value */
    SwSource *sources;
    const SwZone *zones;
    SwMeter *meters;
    int source_count, zone_count, meter_count, boundary_count;
    const SwFace *faces;
    double *face_flow;      /* m^3/s */
    uint32_t *limit_counts; /* per cell from first_counted on, the steps that it has limited */
    int64_t first_counted, counted_count;
    double *probe_arrival; /* s; NaN until then */
} SwForcing;

typedef enum { SW_AT_START, SW_AFTER_STEP, SW_NEW_TARGET } SwOccasion;

typedef struct {
    SwFields fields;
    SwForcing forcing;
    Recorder recorder; /* the probes' channels, then one per meter */
    SwLedger *ledger;
    Settling *settling; /* NULL unless the case is steady */
    SwOccasion occasion;
    double target;              /* of SW_NEW_TARGET */
    const SwFindings *findings; /* of each rank, if the flood is split */
    int rank_count;
} SwControlArgs;

/* Runs before the step, and repeats its arithmetic for one face. */
KERNEL_FN void sw_meter(const SwControlArgs *args, int64_t index, int64_t unused)
{
    (void)unused;
    const SwFields *f = &args->fields;
    if (f->plan->scales.dt == 0)
        return;
    const SwFace face = args->forcing.faces[index];
    if (face.cell < 0) {
        args->forcing.face_flow[index] = 0;
        return;
    }
    const SwEdge own = sw_edge(sw_predict_at(f, f->plan, face.cell), face.side);
    args->forcing.face_flow[index] = face.length * sw_flux_at(f, f->plan, face.cell, face.side, own).mass;
}

/* ---- Closing a step ---- */

/* m^3/s through those faces of a meter whose flow has the given sign. */
KERNEL_FN double sw_meter_flow(const SwForcing *forcing, const SwMeter *meter, double sign, Team team)
{
    if (meter->flow)
        return fmax(sign * *meter->flow, 0.0);
    const int lanes = team_lanes(meter->face_count);
    for (int lane = team.rank; lane < lanes; lane += team.size) {
        double flow = 0;
        for (int64_t k = lane; k < meter->face_count; k += TEAM_SIZE)
            flow += fmax(sign * forcing->face_flow[meter->first_face + k], 0.0);
        team.partial[lane] = flow;
    }
    return team_total(team, lanes);
}

KERNEL_FN void sw_read_meters(const SwControlArgs *args, Team team)
{
    const SwPlan *plan = &args->ledger->plan;
    for (int m = 0; m < args->forcing.meter_count; m++) {
        SwMeter *meter = &args->forcing.meters[m];
        const double forward = sw_meter_flow(&args->forcing, meter, 1, team);
        const double backward = sw_meter_flow(&args->forcing, meter, -1, team);
        if (team.rank != 0)
            continue;
        meter->forward = sum_add(meter->forward, plan->scales.dt * forward);
        meter->backward = sum_add(meter->backward, plan->scales.dt * backward);
        recorder_note(&args->recorder, args->recorder.probe_count * SW_PROBED + m, plan->end, forward - backward);
    }
}

KERNEL_FN void sw_muster(const SwControlArgs *args)
{
    SwExtremes found = sw_extremes_none();
    double change = 0;
    FOR_ROLLED (rank, args->rank_count) {
        found = sw_extremes_merge(found, args->findings[rank].found);
        change = greatest_merge(change, args->findings[rank].change);
    }
    args->ledger->found = found;
    args->ledger->change = change;
}

KERNEL_FN void sw_book_step(const SwForcing *forcing, SwLedger *ledger, Settling *settling)
{
    const double dt = ledger->plan.scales.dt;
    ledger->rain = sum_add(ledger->rain, dt * sw_rain(&ledger->plan) * forcing->rain_area);
    ledger->sources = sum_add(ledger->sources, dt * ledger->source_flow);
    ledger->least_dt = fmin(ledger->least_dt, ledger->stable_dt);
    ledger->time = ledger->plan.end;
    ledger->plan.odd = !ledger->plan.odd;
    ledger->pulse.steps = ++ledger->steps;
    if (settling)
        settling_note(settling, &ledger->pulse, ledger->change);
}

KERNEL_FN void sw_book_extremes(SwLedger *ledger)
{
    const SwExtremes found = ledger->found;
    ledger->rate = found.rate;
    ledger->fastest_cell = found.cell;
    ledger->min_depth = fmin(ledger->min_depth, (double)found.min_depth);
    ledger->max_speed2 = fmax(ledger->max_speed2, (double)found.max_speed2);
    if (found.rate == REAL_MAX)
        ledger->health = SW_NOT_FINITE;
}

KERNEL_FN void sw_read_probes(const SwControlArgs *args, Team team)
{
    const double time = args->ledger->time;
    for (int64_t p = team.rank; p < args->recorder.probe_count; p += team.size) {
        const double depth = sw_probe(&args->fields, &args->recorder, p, time);
        if (depth > sw_threshold(&args->fields.history) && isnan(args->forcing.probe_arrival[p]))
            args->forcing.probe_arrival[p] = time;
    }
}

/* ---- Planning a step ---- */

/* The sum over an inflow's cells of their weights or, for share_depth = 0, of the lowest ones' depths. */
KERNEL_FN double sw_sum_inflow(const SwControlArgs *args, const SwMeter *meter, real share_depth, Team team)
{
    const SwFields *f = &args->fields;
    const SwBoundary *inflow = &f->boundaries[meter->boundary];
    const int lanes = team_lanes(meter->face_count);
    for (int lane = team.rank; lane < lanes; lane += team.size) {
        double sum = 0;
        for (int64_t k = lane; k < meter->face_count; k += TEAM_SIZE) {
            const SwFace face = args->forcing.faces[meter->first_face + k];
            if (share_depth > 0)
                sum += fabs(face.length) * sw_inflow_weight(f, inflow, share_depth, face.cell);
            else if (sw_is_dry(f->bed[face.cell] - (real)inflow->lowest_bed))
                sum += sw_state(f, f->plan->odd).h[face.cell];
        }
        team.partial[lane] = sum;
    }
    return team_total(team, lanes);
}

KERNEL_FN void sw_share_inflows(const SwControlArgs *args, Team team)
{
    for (int m = 0; m < args->forcing.meter_count; m++) {
        const SwMeter *meter = &args->forcing.meters[m];
        if (meter->boundary < 0 || args->fields.boundaries[meter->boundary].kind != SW_INFLOW)
            continue;
        SwBoundary *inflow = &args->fields.boundaries[meter->boundary];
        const real share_depth = real_max((real)(sw_sum_inflow(args, meter, 0, team) / inflow->lowest_count), SW_DRY);
        const double conveyance = sw_sum_inflow(args, meter, share_depth, team);
        if (team.rank == 0) {
            inflow->share_depth = share_depth;
            inflow->conveyance = conveyance;
        }
    }
}

/* Sets a boundary to its mean from `start` to `end`, and returns the greatest wave rate that it brings. */
KERNEL_FN double sw_drive_boundary(const SwScales *k, double datum, SwBoundary *boundary, double start, double end)
{
    const SeriesWindow value = series_window(&boundary->value_series, start, end);
    boundary->value = value.mean - (boundary->kind == SW_LEVEL ? datum : 0);
    boundary->depth = series_window(&boundary->depth_series, start, end).mean;
    double celerity = 0, speed = 0;
    if (boundary->kind == SW_LEVEL) {
        speed = celerity = sqrt(k->gravity * fmax(value.peak - datum - boundary->lowest_bed, 0.0));
    } else if (boundary->kind == SW_INFLOW && boundary->depth > 0) {
        const double q = value.peak / boundary->width;
        celerity = sw_cbrt((real)(k->gravity * q));
        speed = fmax(celerity, q / boundary->depth);
    } else if (boundary->kind == SW_INFLOW) {
        const double share =
            sw_conveyance((real)boundary->share_depth, (real)boundary->least_manning) / boundary->conveyance;
        speed = celerity = sw_cbrt((real)(k->gravity * value.peak * share));
    }
    const double per_dx = boundary->per_dx, per_dy = boundary->per_dy;
    return celerity * (per_dx + per_dy) + speed * (side_is_x(boundary->side) ? per_dx : per_dy);
}

/* Sets the zones to the mean or the peak of their sources, and returns the greatest supply. */
KERNEL_FN double sw_supply_zones(const SwControlArgs *args, bool peak)
{
    real *supply = args->fields.zone_supply;
    double greatest = 0;
    for (int z = 1; z < args->forcing.zone_count; z++) {
        const SwZone zone = args->forcing.zones[z];
        const SwSource *source = &args->forcing.sources[zone.source];
        supply[z] = supply[zone.parent] + (real)((peak ? source->now.peak : source->now.mean) * source->per_area);
        greatest = fmax(greatest, (double)supply[z]);
    }
    return greatest;
}

/* Sets rain, sources and boundaries to their means from now to `end`. Returns the longest step that
 * their peaks allow. */
KERNEL_FN double sw_drive(const SwControlArgs *args, double end)
{
    const SwForcing *forcing = &args->forcing;
    SwLedger *ledger = args->ledger;
    const SwScales *k = &ledger->plan.scales;
    double rate = 0;
    for (int b = 0; b < forcing->boundary_count; b++)
        rate = fmax(rate, sw_drive_boundary(k, args->fields.datum, &args->fields.boundaries[b], ledger->time, end));
    ledger->source_flow = 0;
    for (int s = 0; s < forcing->source_count; s++) {
        forcing->sources[s].now = series_window(&forcing->sources[s].series, ledger->time, end);
        ledger->source_flow += forcing->sources[s].now.mean;
    }
    const SeriesWindow rain = series_window(forcing->rain, ledger->time, end);
    ledger->plan.rain = constant_of(rain.mean);
    const double supply = rain.peak * forcing->rain_peak_factor + sw_supply_zones(args, true);
    sw_supply_zones(args, false);

    /* Water R dt deep on dry ground has the wave rate sqrt(g R dt) (1/dx + 1/dy). */
    const double per_cell = (k->per_dx + k->per_dy) / forcing->cfl;
    const double per_dt = fmax(rate / forcing->cfl, (double)sw_cbrt((real)(k->gravity * supply * per_cell * per_cell)));
    return per_dt > 0 ? 1 / per_dt : HUGE_VAL;
}

KERNEL_FN void sw_count_limit(const SwForcing *forcing, SwLedger *ledger, int64_t cell)
{
    const int64_t index = cell - forcing->first_counted;
    if (index < 0 || index >= forcing->counted_count)
        return;
    const SwLimiter limiter = {cell, ++forcing->limit_counts[index], ledger->steps};
    if (limiter.steps > ledger->limiter.steps)
        ledger->limiter = limiter;
}

/* The end of a step, which leaves no sliver of round-off before the stop. */
KERNEL_FN double sw_step_end(double now, double dt, double stop)
{
    return stop - now <= dt * (1 + 1e-9) ? stop : now + dt;
}

KERNEL_FN void sw_plan_step(const SwControlArgs *args)
{
    const SwForcing *forcing = &args->forcing;
    SwLedger *ledger = args->ledger;
    SwScales *k = &ledger->plan.scales;
    const double now = ledger->time;
    k->dt = 0;
    if (ledger->health != SW_SOUND || ledger->pulse.state != PULSE_GOING || now >= ledger->target)
        return;
    while (forcing->stops[ledger->next_stop] <= now)
        ledger->next_stop++;
    const double stop = fmin(ledger->target, forcing->stops[ledger->next_stop]);

    const double wave_dt = ledger->rate > 0 ? forcing->cfl / ledger->rate : HUGE_VAL;
    const double longest_end = sw_step_end(now, fmin(wave_dt, forcing->max_dt), stop);
    const double limit = longest_end > now ? fmin(wave_dt, sw_drive(args, longest_end)) : wave_dt;
    ledger->stable_dt = fmin(limit, forcing->max_dt);
    ledger->waves_limit = ledger->stable_dt == wave_dt;
    const double end = sw_step_end(now, ledger->stable_dt, stop);
    if (limit < forcing->min_dt || end <= now) {
        ledger->health = SW_STALLED;
        return;
    }
    if (end < longest_end)
        sw_drive(args, end);
    if (ledger->waves_limit && ledger->counted_steps <= ledger->steps)
        sw_count_limit(forcing, ledger, ledger->fastest_cell);
    ledger->counted_steps = ledger->steps + 1;

    /* The difference of two clock readings, so that the steps add up to the time exactly. */
    k->dt = (real)(end - now);
    k->rx = k->dt * k->per_dx;
    k->ry = k->dt * k->per_dy;
    ledger->plan.end = end;
}

/* A planned step is always taken before the next call, which is then SW_AFTER_STEP. */
KERNEL_FN void sw_control(const SwControlArgs *args, Team team)
{
    SwLedger *ledger = args->ledger;
    if (args->findings && team.rank == 0)
        sw_muster(args);
    if (args->occasion == SW_AFTER_STEP) {
        if (ledger->plan.scales.dt == 0)
            return;
        sw_read_meters(args, team);
        if (team.rank == 0)
            sw_book_step(&args->forcing, ledger, args->settling);
    }
    if (args->occasion != SW_NEW_TARGET) {
        if (team.rank == 0)
            sw_book_extremes(ledger);
        team_sync();
        sw_read_probes(args, team);
    }
    sw_share_inflows(args, team);
    if (team.rank == 0 && args->occasion == SW_NEW_TARGET)
        ledger->target = args->target;
    if (team.rank == 0)
        sw_plan_step(args);
}

#endif
