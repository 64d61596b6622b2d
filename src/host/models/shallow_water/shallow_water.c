/* The model's table, and its steps. */
#include "models/shallow_water/shallow_water.h"

#include "models/shallow_water/flood.h"

static const FieldSpec fields[SW_QUANTITY_COUNT] = {
    [SW_DEPTH] = {"depth", "m", "water depth", FIELD_STATE},
    [SW_SURFACE] = {"level", "m", "water level", FIELD_STATE},
    [SW_U] = {"u", "m/s", "velocity along x", FIELD_STATE},
    [SW_V] = {"v", "m/s", "velocity along y", FIELD_STATE},
    [SW_SPEED] = {"speed", "m/s", "speed", FIELD_STATE},
    [SW_BED] = {"bed", "m", "bed level", FIELD_SUMMARY},
    [SW_MAX_DEPTH] = {"max_depth", "m", "greatest depth", FIELD_SUMMARY},
    [SW_MAX_SPEED] = {"max_speed", "m/s", "greatest speed while flooded", FIELD_SUMMARY},
    [SW_ARRIVAL_TIME] = {"arrival_time", "s", "time of first flooding", FIELD_SUMMARY},
    [SW_MAX_LEVEL] = {"max_level", "m", "greatest water level", FIELD_SUMMARY},
    [SW_MAX_FLOW] = {"max_unit_discharge", "m2/s", "greatest depth times speed", FIELD_SUMMARY},
    [SW_PEAK_TIME] = {"peak_time", "s", "time of the greatest depth", FIELD_SUMMARY},
    [SW_DURATION] = {"duration", "s", "time spent flooded", FIELD_SUMMARY},
    [SW_SOAKED] = {"infiltrated", "m", "depth taken by the ground", FIELD_SUMMARY},
    [SW_HAZARD] = {"hazard", "m2/s", "greatest hazard rating h (v + 0.5 m/s)", FIELD_SUMMARY},
};

static Extent all_cells(const Flood *flood) { return extent_of(&flood->args.fields.layout); }

static void control(const Flood *flood, SwOccasion occasion)
{
    SwControlArgs args = flood->split ? flood_mirrored_control(flood) : flood->args;
    args.occasion = occasion;
    flood_launch(flood, KERNEL_sw_control, (Extent){1, 1}, &args, NULL);
}

static Status start(void *self, const Recorder *recorder, const Owner *probes)
{
    Flood *flood = self;
    Device *device = flood->setup.device;
    const size_t count = (size_t)recorder->probe_count;
    double *never = context_alloc(flood->setup.ctx, count, sizeof *never);
    NEED(never);
    for (size_t p = 0; p < count; p++)
        never[p] = NAN;
    flood->probes = probes;
    flood->args.recorder = *recorder;
    flood->args.forcing.probe_arrival = device_clone(device, never, count, sizeof *never);
    if (flood->split)
        TRY(flood_split_start(flood));
    else
        flood_launch_start(flood);
    control(flood, SW_AT_START);
    return device_status(device);
}

/* How many steps to queue before looking. A GPU gets a few more than the target should need, since the
 * spare ones return at once, but no more than some tenths of a second of work. */
static int batch_size(const Flood *flood)
{
    const double fewest = 32, most = 512, cell_steps = 2e8;
    if (device_info(flood->setup.device)->is_host)
        return 1;
    const SwLedger *ledger = &flood->ledger;
    const SwForcing *forcing = &flood->args.forcing;
    const double dt = ledger->steps ? ledger->stable_dt : fmin(forcing->max_dt, forcing->cfl / ledger->rate);
    const double needed = 1.2 * (flood->args.target - ledger->time) / dt + 2;
    return (int)fmin(needed, fmin(flood->args.settling ? fewest : most,
                                  fmax(fewest, cell_steps / (double)grid_cell_count(flood->setup.grid))));
}

static Status check_health(const Flood *flood)
{
    const SwLedger *ledger = &flood->ledger;
    Context *ctx = flood->setup.ctx;
    if (ledger->health == SW_SOUND)
        return RHEI_OK;
    const CellIndex cell = flood_cell_index(flood, ledger->fastest_cell);
    char where[RHEI_NAME_SIZE];
    grid_describe_cell(flood->setup.grid, cell.i, cell.j, where, sizeof where);
    if (ledger->health == SW_NOT_FINITE)
        return FAIL(ctx, RHEI_DIVERGED, "diverged at t = %.9g s, after %lld steps: the solution is not finite at %s",
                    ledger->time, (long long)ledger->steps, where);
    return FAIL(
        ctx, RHEI_DIVERGED,
        "diverged at t = %.9g s, after %lld steps: %s%s needs a time step of %.3g s, and [time] min_step is %g s",
        ledger->time, (long long)ledger->steps,
        ledger->waves_limit ? "the flow at " : "a boundary, a source, the rain or max_step",
        ledger->waves_limit ? where : "", ledger->stable_dt, flood->args.forcing.min_dt);
}

enum { STEPS_PER_GRAPH = 8 }; /* even, so that each begins in the same buffer */

static void queue_steps(Flood *flood, int count)
{
    for (int step = 0; step < count; step++) {
        flood_launch_step(flood, step);
        control(flood, SW_AFTER_STEP);
    }
}

static void queue_graph(const Job *job) { queue_steps(job->out, STEPS_PER_GRAPH); }

/* Moving rain changes the arguments of the control. */
static void queue_batch(Flood *flood)
{
    int steps = batch_size(flood);
    for (; steps >= STEPS_PER_GRAPH && !flood->rain.rate; steps -= STEPS_PER_GRAPH)
        device_repeat(flood->setup.device, queue_graph,
                      (Job){.out = flood, .number = flood->patches.corners && flood->ledger.plan.odd});
    queue_steps(flood, steps);
}

static Status advance(void *self, double target, rhei_progress *progress)
{
    Flood *flood = self;
    SwControlArgs *args = &flood->args;
    Device *device = flood->setup.device;
    target = args->settling ? ENDLESS : target;
    TRY(flood_renew_rain(flood, &target));
    if (target != args->target) {
        args->target = target;
        control(flood, SW_NEW_TARGET);
    }
    if (flood->split) {
        TRY(flood_split_step(flood));
        control(flood, SW_AFTER_STEP);
    } else {
        queue_batch(flood);
    }
    TRY(device_download(device, &flood->ledger, args->ledger, sizeof flood->ledger));
    progress->time = args->settling ? 0 : flood->ledger.time;
    progress->steps = flood->ledger.steps;
    TRY(check_health(flood));
    return args->settling ? steady_march_follow(&flood->march, flood->ledger.pulse, progress) : RHEI_OK;
}

static Status read_history(void *self, SolverHistory *history)
{
    return steady_march_history(&((Flood *)self)->march, history);
}

static Status read_field(void *self, int field, double *packed)
{
    const Flood *flood = self;
    Device *device = flood->setup.device;
    const size_t bytes = (size_t)grid_cell_count(flood->setup.grid) * sizeof *packed;
    const SwExportArgs args = {flood->args.fields, (SwQuantity)field, device_staging(device, packed, bytes)};
    flood_launch(flood, KERNEL_sw_export, all_cells(flood), &args, NULL);
    return device_download(device, packed, args.packed, bytes);
}

const Model shallow_water_model = {
    .name = "shallow-water",
    .summary = "floods on terrain and in fitted channels: dam breaks, storms, rivers and tsunamis",
    .schema = flood_schema,
    .starter = flood_starter,
    .benchmarks = flood_benchmarks,
    .fields = fields,
    .field_count = SW_QUANTITY_COUNT,
    .probed_count = SW_PROBED,
    .picture = SW_MAX_DEPTH,
    .profile = SW_SURFACE,
    .ground = SW_BED,
    .is_animated = true,
    .adapt = flood_adapt,
    .why_whole = flood_why_whole,
    .footprint = flood_footprint,
    .create = flood_create,
    .start = start,
    .advance = advance,
    .read_field = read_field,
    .keep = flood_keep,
    .report = flood_report,
    .read_history = read_history,
};
