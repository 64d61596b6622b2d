/* The model's table, its launches and its fields. */
#include "models/channel/channel.h"

#include "models/channel/canal.h"

static const FieldSpec fields[CANAL_FIELDS] = {
    [RIVER_PROBE_DEPTH] = {"depth", "m", "water depth", FIELD_STATE},
    [RIVER_PROBE_LEVEL] = {"level", "m", "water surface", FIELD_STATE},
    [RIVER_PROBE_VELOCITY] = {"velocity", "m/s", "mean velocity", FIELD_STATE},
    [RIVER_PROBE_FROUDE] = {"froude", "", "Froude number", FIELD_STATE},
    [RIVER_PROBE_BED] = {"bed", "m", "bed", FIELD_STATE},
    [RIVER_PROBE_DISCHARGE] = {"discharge", "m3/s", "discharge", FIELD_STATE},
    [CANAL_AREA] = {"area", "m2", "wetted area", FIELD_STATE},
    [CANAL_TOP_WIDTH] = {"top_width", "m", "width of the surface", FIELD_STATE},
    [CANAL_ENERGY_LEVEL] = {"energy_level", "m", "energy line", FIELD_STATE},
    [CANAL_CRITICAL_LEVEL] = {"critical_level", "m", "critical line", FIELD_STATE},
    [CANAL_FRICTION_SLOPE] = {"friction_slope", "", "friction slope", FIELD_STATE},
    [CANAL_SHEAR] = {"shear", "Pa", "mean shear stress on the bed", FIELD_STATE},
    [CANAL_MAX_LEVEL] = {"max_level", "m", "highest water", FIELD_SUMMARY},
    [CANAL_PEAK_TIME] = {"peak_time", "s", "time of the highest water", FIELD_SUMMARY},
    [CANAL_MAX_DISCHARGE] = {"max_discharge", "m3/s", "greatest discharge", FIELD_SUMMARY},
    [CANAL_BED_CHANGE] = {"bed_change", "m", "rise of the bed", FIELD_STATE},
    [CANAL_LOAD] = {"sediment_capacity", "m2/s", "solids that the flow can carry", FIELD_STATE},
};

static double field_at(const Canal *canal, int field, int64_t i)
{
    const River *r = &canal->host;
    const double depth = r->rows.depth[i], u = r->rows.velocity[i];
    const Friction friction = friction_at(&r->cells, i, depth);
    const Crossing crossing = river_crossing(r, i);
    switch (field) {
    case CANAL_AREA: return r->rows.area[i];
    case CANAL_TOP_WIDTH: return river_is_dry(depth) ? 0 : wetted_at(&r->cells, i, depth).width;
    case CANAL_ENERGY_LEVEL: return r->rows.bed[i] + depth + 0.5 * u * u / r->gravity;
    case CANAL_CRITICAL_LEVEL: return r->rows.bed[i] + critical_depth(&crossing);
    case CANAL_FRICTION_SLOPE: return friction.drag * u * fabs(u);
    case CANAL_SHEAR: return canal->density * r->gravity * friction.radius * friction.drag * u * fabs(u);
    case CANAL_MAX_LEVEL: return r->rows.peak_level[i];
    case CANAL_PEAK_TIME: return r->rows.peak_time[i];
    case CANAL_MAX_DISCHARGE: return r->rows.peak_flow[i];
    case CANAL_BED_CHANGE: return r->rows.bed[i] - canal->first_bed[i];
    case CANAL_LOAD: return river_capacity(r, &r->cells, i, depth, u);
    default: return river_probed(r, i, field);
    }
}

static Status read_field(void *self, int field, double *packed)
{
    Canal *canal = self;
    TRY(canal_refresh(canal));
    for (int64_t i = 0; i < canal->host.count; i++)
        packed[i] = field_at(canal, field, i);
    return RHEI_OK;
}

static Footprint footprint(const Case *input)
{
    (void)input;
    const double bytes = 2 * sizeof(RiverRows) * line_share();
    return (Footprint){bytes, bytes};
}

static Status start(void *self, const Recorder *recorder, const Owner *probes)
{
    (void)probes;
    ((Canal *)self)->river.recorder = *recorder;
    return RHEI_OK;
}

static const void *prepare(void *self, double target, double effort)
{
    Canal *canal = self;
    River *r = &canal->river;
    r->is_new = canal->launches++ == 0;
    r->target = target;
    r->most_steps = (int64_t)ceil(effort / (double)r->count);
    return r;
}

static Status explain_failure(Canal *canal, Pulse pulse)
{
    const River *r = &canal->host;
    TRY(canal_refresh(canal));
    int64_t worst = 0;
    for (int64_t i = 0; i < r->count; i++)
        worst = r->rows.speed[i] > r->rows.speed[worst] ? i : worst;
    if (pulse.state == PULSE_NOT_FINITE)
        return FAIL(
            canal->ctx, RHEI_DIVERGED, "diverged at t = %.9g s, after %lld steps: the flow is %s at x = %.10g m%s",
            pulse.time, (long long)pulse.steps, canal_has_cells(canal) ? "not finite" : "dry or not finite",
            r->positions[worst], is_maccormack(r->scheme) ? "; jumps and dry beds need scheme = finite-volume" : "");
    return FAIL(canal->ctx, RHEI_DIVERGED,
                "diverged at t = %.9g s, after %lld steps: an end, or the flow at x = %.10g m, needs a time step of "
                "%.3g s, and [time] %s is %g s",
                pulse.time, (long long)pulse.steps, r->positions[worst], canal->ledger.allowed,
                r->fixed_step > 0 ? "step" : "min_step", r->fixed_step > 0 ? r->fixed_step : r->min_step);
}

static Status follow(void *self, Pulse pulse, rhei_progress *progress)
{
    Canal *canal = self;
    const Status status = canal->is_steady ? steady_march_follow(&canal->march, pulse, progress) : RHEI_OK;
    return pulse.state == PULSE_NOT_FINITE || pulse.state == PULSE_STALLED ? explain_failure(canal, pulse) : status;
}

static Status read_history(void *self, SolverHistory *history)
{
    return steady_march_history(&((Canal *)self)->march, history);
}

const Model channel_model = {
    .name = "channel",
    .summary = "rivers and canals in one dimension: floods, jumps, backwater curves and scour",
    .schema = canal_schema,
    .starter = canal_starter,
    .benchmarks = canal_benchmarks,
    .fields = fields,
    .field_count = CANAL_FIELDS,
    .probed_count = RIVER_PROBED,
    .picture = RIVER_PROBE_DEPTH,
    .profile = RIVER_PROBE_LEVEL,
    .ground = RIVER_PROBE_BED,
    .lay_out = canal_lay_out,
    .footprint = footprint,
    .create = canal_create,
    .start = start,
    .batching = &(const Batching){KERNEL_river_advance, sizeof(River), prepare, follow},
    .read_field = read_field,
    .keep = canal_keep,
    .report = canal_report,
    .read_history = read_history,
};
