/* The work between two steps of a channel: the record of one, and the plan of the next. */
#ifndef RHEI_KERNELS_CHANNEL_CONTROL_H
#define RHEI_KERNELS_CHANNEL_CONTROL_H

#include "kernels/channel/exner.h"

/* What a probe records. */
typedef enum {
    RIVER_PROBE_DEPTH,
    RIVER_PROBE_LEVEL,
    RIVER_PROBE_VELOCITY,
    RIVER_PROBE_FROUDE,
    RIVER_PROBE_BED,
    RIVER_PROBE_DISCHARGE,
    RIVER_PROBED
} RiverProbed;

KERNEL_FN double river_probed(const River *r, int64_t i, int what)
{
    const RiverRows *rows = &r->rows;
    switch (what) {
    case RIVER_PROBE_DEPTH: return rows->depth[i];
    case RIVER_PROBE_LEVEL: return rows->bed[i] + rows->depth[i];
    case RIVER_PROBE_VELOCITY: return rows->velocity[i];
    case RIVER_PROBE_BED: return rows->bed[i];
    case RIVER_PROBE_DISCHARGE: return rows->flow[i];
    default:
        return fabs(rows->velocity[i]) /
               (celerity_of(r->gravity, wetted_at(&r->cells, i, rows->depth[i])) + RIVER_TINY);
    }
}

KERNEL_FN void river_record(const River *r, Team team, double time)
{
    const Recorder *recorder = &r->recorder;
    const int64_t probed = recorder->probe_count * RIVER_PROBED;
    for (int64_t channel = team.rank; channel < recorder->channel_count; channel += team.size) {
        double value = channel < probed ? 0 : r->ledger->ends[channel - probed].flow;
        for (int k = 0; channel < probed && k < 2; k++) { /* on a line the other two have no weight */
            const Probe *probe = &recorder->probes[channel / RIVER_PROBED];
            value += probe->weight[k] * river_probed(r, probe->cell[k] - r->first_cell, (int)(channel % RIVER_PROBED));
        }
        recorder_note(recorder, channel, time, value);
    }
}

/* The fastest wave that an end can start at its peak value, where that may outrun those inside. */
KERNEL_CALL double river_end_speed(const River *r, int side, double peak, double given_depth)
{
    const RiverEndKind kind = r->ledger->ends[side].kind;
    const int64_t cell = river_end_point(r, side), face = cell + side;
    const double inside = r->rows.speed[cell] - fabs(r->rows.velocity[cell]);
    if (kind != RIVER_INFLOW) {
        const double depth = real_max(kind == RIVER_LEVEL ? peak - r->rows.bed[cell] : peak, 0);
        const double celerity = celerity_of(r->gravity, wetted_at(&r->faces, face, depth));
        return celerity + real_max(celerity - inside, 0);
    }
    if (given_depth > 0) {
        const Wetted wetted = wetted_at(&r->faces, face, given_depth);
        return peak / wetted.area + celerity_of(r->gravity, wetted);
    }
    if (peak <= inside * r->rows.area[cell] || peak <= 1.1 * fabs(r->rows.flow[cell]))
        return 0;
    const Crossing crossing = {&r->faces, face, r->gravity, peak};
    return 2 * celerity_of(r->gravity, wetted_at(&r->faces, face, critical_depth(&crossing)));
}

/* Shortens a step until the water that joins in it on a dry bed makes no wave that is too fast. */
KERNEL_CALL double lateral_step(const River *r, const Lateral *lateral, double peak, double dt)
{
    const int64_t i = lateral->narrowest;
    const double rate = lateral->factor * peak / (r->dx * real_max(lateral->to - lateral->from, 1));
    FOR_ROLLED (halving, 60) {
        const double depth = section_depth(&r->cells, r->cells.outlines != NULL, i, rate * dt);
        if (celerity_of(r->gravity, wetted_at(&r->cells, i, depth)) * dt <= r->cfl * r->dx)
            break;
        dt *= 0.5;
    }
    return dt;
}

/* The longest step, up to dt, that the peaks of the ends and of the lateral inflows within dt allow. */
KERNEL_FN double river_forced_step(const River *r, double now, double dt)
{
    double speed = 0, allowed = HUGE_VAL;
    FOR_ROLLED (side, RIVER_SIDES) {
        RiverEnd *end = &r->ledger->ends[side];
        if (!end->value_series.knots)
            continue;
        const double peak = series_window(&end->value_series, now, now + dt).peak;
        if (r->scheme == RIVER_FINITE_VOLUME)
            speed = real_max(speed, river_end_speed(r, side, peak, series_at(&end->depth_series, now)));
        for (int64_t i = 0;
             river_has_fixed_surface(r) && end->kind == RIVER_INFLOW && peak > 1.01 * fabs(end->flow) && i < r->count;
             i++)
            speed = real_max(speed, exner_celerity(r, i, peak));
    }
    FOR_ROLLED (k, r->lateral_count) {
        Lateral *lateral = &r->laterals[k];
        const double step = lateral_step(r, lateral, series_window(&lateral->series, now, now + dt).peak, dt);
        allowed = step < dt ? real_min(allowed, step) : allowed;
    }
    return speed > 0 ? real_min(allowed, r->cfl * r->dx / speed) : allowed;
}

/* Means over the step keep volumes exact. MacCormack's nodes take the values at its end. */
KERNEL_FN void river_drive(const River *r, double now, double end)
{
    RiverLedger *ledger = r->ledger;
    const bool at_end = r->scheme == RIVER_MACCORMACK || r->scheme == RIVER_IMPLICIT_MACCORMACK;
    FOR_ROLLED (side, RIVER_SIDES) {
        RiverEnd *e = &ledger->ends[side];
        e->value = at_end ? series_at(&e->value_series, end) : series_window(&e->value_series, now, end).mean;
        e->depth = at_end ? series_at(&e->depth_series, end) : series_window(&e->depth_series, now, end).mean;
        e->feed = series_window(&e->feed_series, now, end).mean;
    }
    FOR_ROLLED (k, r->lateral_count) {
        Lateral *lateral = &r->laterals[k];
        lateral->flow = lateral->factor * series_window(&lateral->series, now, end).mean;
        ledger->joined = sum_add(ledger->joined, lateral->flow * (end - now));
    }
}

/* Lands on the target and on the rows of tables, and leaves no sliver before them. */
KERNEL_FN double river_step_end(const River *r, double now, double dt)
{
    RiverLedger *ledger = r->ledger;
    while (r->stops[ledger->next_stop] <= now)
        ledger->next_stop++;
    const double slack = 1e-6, fixed = r->fixed_step; /* of a step: times this close are the same */
    const double stop = fixed > 0 ? r->target : real_min(r->target, r->stops[ledger->next_stop]);
    const double end = fixed > 0 ? (floor(now / fixed + slack) + 1) * fixed : now + dt;
    return end > stop - slack * (end - now) ? stop : end;
}

/* `speed` is that of the fastest wave. */
KERNEL_FN void river_plan(const River *r, double speed)
{
    RiverLedger *ledger = r->ledger;
    const double now = ledger->pulse.time;
    ledger->allowed = speed > 0 ? r->cfl * r->dx / speed : HUGE_VAL;
    double end = river_step_end(r, now, real_min(ledger->allowed, r->max_step));
    const double forced = end > now ? river_forced_step(r, now, end - now) : HUGE_VAL;
    ledger->allowed = real_min(ledger->allowed, forced);
    if (r->fixed_step == 0 && forced < end - now)
        end = now + forced;
    if (ledger->allowed < (r->fixed_step > 0 ? (end - now) * (1 - 1e-9) : r->min_step) || end <= now) {
        ledger->pulse.state = PULSE_STALLED;
        return;
    }
    river_drive(r, now, end);
    ledger->dt = end - now;
    ledger->end = end;
}

/* The share of a lateral inflow that joins before a place. */
KERNEL_FN double lateral_share(const Lateral *lateral, double place)
{
    return real_clamp((place - lateral->from) / (lateral->to - lateral->from), 0, 1);
}

KERNEL_FN void river_supply(const River *r, int64_t i)
{
    double flow = 0;
    FOR_ROLLED (k, r->lateral_count) {
        const Lateral *lateral = &r->laterals[k];
        flow += lateral->flow * (lateral_share(lateral, (double)i + 1) - lateral_share(lateral, (double)i));
    }
    r->rows.supply[i] = flow / r->dx;
}

/* The change of depth, or of discharge per width, in the last step. */
KERNEL_FN double river_change(const River *r, Team team)
{
    const RiverRows *rows = &r->rows;
    for (int64_t i = team.rank; i < r->count; i += team.size)
        rows->mass[i] = real_max(fabs(rows->area[i] - rows->old_area[i]), fabs(rows->flow[i] - rows->old_flow[i])) /
                        wetted_at(&r->cells, i, real_max(rows->depth[i], RIVER_DRY)).width;
    return team_greatest(team, rows->mass, r->count);
}

#endif
