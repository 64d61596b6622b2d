/* The results of a channel, and what its run gives cause to warn of. */
#include "models/channel/canal.h"

static double share(double part, double whole) { return whole == 0 ? 0 : part / whole; }

/* The length that a cell or a node stands for. */
static double length_at(const Canal *canal, int64_t i)
{
    const River *r = &canal->host;
    return canal_has_cells(canal) ? r->dx : 0.5 * (r->positions[i + (i + 1 < r->count)] - r->positions[i - (i > 0)]);
}

double canal_volume(const Canal *canal)
{
    Sum volume = {0, 0};
    for (int64_t i = 0; i < canal->host.count; i++)
        volume = sum_add(volume, length_at(canal, i) * canal->host.rows.area[i]);
    return sum_value(volume);
}

static void report_water(const Canal *canal, Results *results)
{
    const RiverEnd *ends = canal->ledger.ends;
    const double stored = canal_volume(canal);
    results_add(results, "volume_stored", "m3", stored);
    if (canal->is_steady) {
        const double in = ends[RIVER_UPSTREAM].flow + canal_joined_flow(canal, HUGE_VAL),
                     out = ends[RIVER_DOWNSTREAM].flow;
        results_add(results, "volume_error", NULL, share(out - in, fmax(fabs(in), fabs(out))));
    }
    if (canal->is_steady || river_has_fixed_surface(&canal->host))
        return;
    const double joined = sum_value(canal->ledger.joined);
    const double in = sum_value(sum_merge(ends[0].water_in, ends[1].water_in)) + joined,
                 out = sum_value(sum_merge(ends[0].water_out, ends[1].water_out));
    results_add(results, "volume_error", NULL,
                share(stored + out - (canal->first_volume + in), canal->first_volume + in));
    results_add(results, "volume_initial", "m3", canal->first_volume);
    results_add(results, "volume_in", "m3", in);
    results_add(results, "volume_lateral", "m3", joined);
    results_add(results, "volume_out", "m3", out);
}

/* Volumes of solids, in the time of the bed. */
static void report_sediment(const Canal *canal, Results *results)
{
    const River *r = &canal->host;
    const RiverEnd *ends = canal->ledger.ends;
    const double speed_up = case_number(canal->input, "sediment", "speed_up");
    double stored = 0, moved = 0, scour = 0, deposit = 0;
    int64_t deepest = 0;
    for (int64_t i = 0; i < r->count; i++) {
        const double rise = r->rows.bed[i] - canal->first_bed[i], solids = speed_up * rise / bed_rise_per_volume(r, i);
        stored += solids;
        moved += fabs(solids);
        deposit = fmax(deposit, rise);
        deepest = -rise > scour ? i : deepest;
        scour = fmax(scour, -rise);
    }
    const double in = speed_up * sum_value(sum_merge(ends[0].solids_in, ends[1].solids_in)),
                 out = speed_up * sum_value(sum_merge(ends[0].solids_out, ends[1].solids_out));
    results_add(results, "sediment_error", NULL, share(stored + out - in, fmax(moved, in)));
    results_add(results, "sediment_in", "m3", in);
    results_add(results, "sediment_out", "m3", out);
    results_add(results, "sediment_stored", "m3", stored);
    results_add(results, "max_scour", "m", scour);
    results_add(results, "max_scour_x", "m", scour > 0 ? r->positions[deepest] : (double)NAN);
    results_add(results, "max_deposit", "m", deposit);
}

static double highest_level(const Canal *canal, int64_t i)
{
    const RiverRows *rows = &canal->host.rows;
    return canal->is_steady ? rows->bed[i] + rows->depth[i] : rows->peak_level[i];
}

/* The named depths are those of the present discharge in the first section, on the mean slope. */
static void report_depths(const Canal *canal, Results *results)
{
    const River *r = &canal->host;
    const int64_t last = r->count - 1;
    const double length = canal->face_positions[canal->face_count - 1] - canal->face_positions[0];
    const double slope = (r->rows.bed[0] - r->rows.bed[last]) / (r->positions[last] - r->positions[0]);
    const Crossing crossing = {&r->faces, 0, r->gravity, canal->ledger.ends[RIVER_UPSTREAM].flow};
    const double given = canal_end_value(canal, RIVER_UPSTREAM, "depth", canal->ledger.pulse.time);
    const double entering = given > 0 ? given : r->rows.depth[0];
    const bool flows = crossing.flow > 0 && !river_is_dry(entering);
    double deepest = 0, shallowest = HUGE_VAL, froude = 0;
    for (int64_t i = 0; i < r->count; i++) {
        deepest = fmax(deepest, r->sediment.width ? r->rows.depth[i] : highest_level(canal, i) - r->rows.bed[i]);
        shallowest = fmin(shallowest, r->rows.depth[i]);
        froude = fmax(froude, river_probed(r, i, RIVER_PROBE_FROUDE));
    }
    results_add(results, "normal_depth", "m", flows ? normal_depth(&crossing, slope) : (double)NAN);
    results_add(results, "critical_depth", "m", flows ? critical_depth(&crossing) : (double)NAN);
    results_add(results, "conjugate_depth", "m", flows ? conjugate_depth(&crossing, entering) : (double)NAN);
    results_add(results, "max_depth", "m", deepest);
    results_add(results, "min_depth", "m", shallowest);
    results_add(results, "max_froude", NULL, froude);
    results_add(results, "length", "m", length);
}

static void report_jumps(const Canal *canal, Results *results)
{
    const Jumps jumps = canal_find_jumps(canal);
    results_add(results, "jump_count", NULL, jumps.count);
    results_add(results, "jump_position", "m", jumps.first.x);
    results_add(results, "jump_depth_before", "m", jumps.first.before);
    results_add(results, "jump_depth_after", "m", jumps.first.after);
    results_add(results, "last_jump_position", "m", jumps.last.x);
}

/* The standard step falls back on the critical depth at a control, and where the stations are too far apart. */
static void report_controls(const Canal *canal, Results *results)
{
    const River *r = &canal->host;
    const Profiles p = river_profiles(&r->rows);
    int64_t count = 0, first = 0;
    for (int64_t i = r->count - 1; i >= 0 && !results->names_only; i--) {
        first = r->rows.depth[i] == p.critical[i] ? i : first;
        count += r->rows.depth[i] == p.critical[i];
    }
    results_add(results, "critical_stations", NULL, (double)count);
    if (count > 0)
        note(canal->ctx,
             "the depth is taken as critical at %lld of the stations, first at x = %.10g m: there is a control, or "
             "they are too far apart",
             (long long)count, r->positions[first]);
}

static void warn_of_ends(const Canal *canal)
{
    const River *r = &canal->host;
    for (int side = 0; side < RIVER_SIDES; side++) {
        const RiverEnd *end = &canal->ledger.ends[side];
        const int64_t i = river_end_point(r, side);
        const Value *rating = end->kind == RIVER_RATING ? section_value(canal->ends[side], "discharge") : NULL;
        const bool was_overruled = r->scheme == RIVER_STANDARD_STEP && end->depth > 0 && r->rows.depth[i] != end->depth;
        const bool holds_depth = end->kind == RIVER_DEPTH || end->kind == RIVER_LEVEL;
        if (end->kind == RIVER_INFLOW &&
            (end->inlet != INLET_HOLDS || (was_overruled && r->rows.depth[i] > end->depth * 1.001)))
            warn(canal->ctx, canal->ends[side]->place, "the depth of %s does not hold: %s", canal->ends[side]->label,
                 end->inlet == INLET_SUBCRITICAL ? "it is above the critical one, so the inflow is subcritical"
                                                 : "the water inside drowns the jump, so the inflow is subcritical");
        if (holds_depth && river_outward(side) * end->flow > 0 && river_probed(r, i, RIVER_PROBE_FROUDE) > 1.01)
            warn(canal->ctx, canal->ends[side]->place, "the flow leaves supercritical, so %s does not control it",
                 canal->ends[side]->label);
        if (rating && rating->kind == VALUE_TABLE &&
            highest_level(canal, i) > rating->table.rows[rating->table.count - 1].at)
            warn(canal->ctx, rating->place, "the water rises above the last row of the rating, whose discharge holds");
    }
}

static void warn_of_banks(Canal *canal)
{
    const River *r = &canal->host;
    for (int64_t i = 0; canal->banks && !canal->warned_of_banks && i < r->count; i++) {
        const double above = highest_level(canal, i) - canal->first_bed[i] - canal->banks[i];
        canal->warned_of_banks = above > 1e-9;
        if (canal->warned_of_banks)
            warn(canal->ctx, case_value(canal->input, "section", "file")->place,
                 "the water rises above the lower bank, first at x = %.10g m by %.3g m; upright walls hold it in",
                 r->positions[i], above);
    }
}

Status canal_report(void *self, Results *results)
{
    Canal *canal = self;
    const River *r = &canal->host;
    TRY(canal_refresh(canal));
    report_water(canal, results);
    if (r->sediment.width)
        report_sediment(canal, results);
    report_depths(canal, results);
    report_jumps(canal, results);
    if (r->scheme == RIVER_STANDARD_STEP)
        report_controls(canal, results);
    const Pulse pulse = canal->ledger.pulse;
    if (pulse.state != PULSE_SETTLED && (canal->is_steady || pulse.time < canal->timeline.end))
        return RHEI_OK;
    warn_of_ends(canal);
    warn_of_banks(canal);
    const double slope = canal_even_slope(r->positions, r->rows.bed, r->count);
    if (canal->is_steady && canal->is_prismatic && !r->lateral_count && !isnan(slope) &&
        !case_value(canal->input, "physics", "manning")->uses)
        canal_name_curves(canal, slope);
    return RHEI_OK;
}
