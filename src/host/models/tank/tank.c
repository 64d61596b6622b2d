/* The model's table, and its results. */
#include "models/tank/tank.h"

#include "models/tank/pool.h"

static Status lay_out(Context *ctx, const Case *input, Grid *grid)
{
    (void)ctx, (void)input;
    grid_of_cells(0, 1, 1, grid);
    return RHEI_OK;
}

static Footprint footprint(const Case *input)
{
    (void)input;
    return (Footprint){0, 0};
}

static Status start(void *self, const Recorder *recorder, const Owner *probes)
{
    (void)probes;
    ((Pool *)self)->tank.recorder = *recorder;
    return RHEI_OK;
}

static const void *prepare(void *self, double target, double effort)
{
    const double cell_steps_per_try = 100;
    Tank *tank = &((Pool *)self)->tank;
    tank->target = target;
    tank->tries = (int64_t)ceil(effort / cell_steps_per_try);
    return tank;
}

static Status follow(void *self, Pulse pulse, rhei_progress *progress)
{
    (void)progress;
    if (pulse.state == PULSE_GOING)
        return RHEI_OK;
    return FAIL(((Pool *)self)->ctx, RHEI_DIVERGED, "by t = %.9g s the outflow is not finite; check the outlets' sizes",
                pulse.time);
}

static void warn_of_run(Pool *pool)
{
    const TankState *state = &pool->state;
    if (!isnan(state->overtopping_time) && !pool->warned_of_overflow) {
        pool->warned_of_overflow = true;
        warn(pool->ctx, case_section(pool->input, "tank")->place, "the tank overflows at t = %.6g s",
             state->overtopping_time);
    }
    if (state->worst_error > 1e-3 * pool->volume_scale && !pool->warned_of_step) {
        pool->warned_of_step = true;
        warn(pool->ctx, case_section(pool->input, "time")->place,
             "the steps are too long: one was wrong by about %.2g m3; shorten step, or leave it out",
             state->worst_error);
    }
}

static void warn_of_ratings(Pool *pool, double highest)
{
    bool *warned = pool->warned_of_rating;
    FOR_EACH_SECTION (section, pool->input, "outlet") {
        const Value *rating = section_value(section, "discharge");
        const double last =
            rating && rating->kind == VALUE_TABLE ? rating->table.rows[rating->table.count - 1].at : HUGE_VAL;
        if (rating && highest > last && !*warned)
            warn(pool->ctx, rating->place, "the water rises above %g m, where the table of %s ends; its last row holds",
                 last, section->label);
        *warned++ = highest > last;
    }
}

static Status report_marks(const Pool *pool, Results *results)
{
    const TankMark *on_device = pool->tank.marks;
    FOR_EACH_SECTION (section, pool->input, "mark") {
        TankMark mark;
        TRY(device_download(pool->device, &mark, on_device++, sizeof mark));
        const Owner owner = {results->names_only ? context_format(pool->ctx, "mark.%s", section->name) : NULL, NULL};
        results_add_owned(results, owner, "", "time", "s", mark.time);
    }
    return RHEI_OK;
}

static Status report(void *self, Results *results)
{
    Pool *pool = self;
    const TankState *state = &pool->state;
    Channel channels[TANK_CHANNELS];
    TRY(device_download(pool->device, &pool->state, pool->tank.state, sizeof pool->state));
    const double left = tank_volume_out(pool->tank.outlet_count, state);
    TRY(device_download(pool->device, channels, pool->tank.recorder.channels, sizeof channels));
    const double entered = sum_value(state->entered), handled = pool->initial_volume + entered;
    results_add(results, "volume_in", "m3", entered);
    results_add(results, "volume_out", "m3", left);
    results_add(results, "overflow", "m3", sum_value(state->overflowed));
    results_add(results, "volume_error", NULL, handled > 0 ? (state->volume + left) / handled - 1 : 0);
    results_add(results, "empty_time", "s", state->empty_time);
    results_add(results, "overtopping_time", "s", state->overtopping_time);
    results_add(results, "inflow_peak_time", "s", channels[TANK_INFLOW].highest.time);
    results_add(results, "outflow_peak_time", "s", channels[TANK_OUTFLOW].highest.time);
    for (int k = 0; k < pool->tank.outlet_count; k++)
        results_add_owned(results, pool->outlets[k], "", "volume", "m3", sum_value(state->released[k]));
    warn_of_run(pool);
    warn_of_ratings(pool, channels[TANK_LEVEL].highest.value);
    return report_marks(pool, results);
}

static void keep(void *self, Archive *archive)
{
    Pool *pool = self;
    TankState *state = &pool->state;
    (void)device_download(pool->device, state, pool->tank.state, sizeof *state);
    archive_bytes(archive, "tank", state, offsetof(TankState, inflow));
    ARCHIVE(archive, "tank steps", state->steps);
    device_upload(pool->device, pool->tank.state, state, sizeof *state);
    archive_device(archive, "marks", pool->tank.marks, (size_t)pool->tank.mark_count * sizeof(TankMark));
}

const Model tank_model = {
    .name = "tank",
    .summary = "tanks that drain and fill, and floods routed through reservoirs",
    .schema = pool_schema,
    .starter = pool_starter,
    .ground = NO_FIELD,
    .lay_out = lay_out,
    .footprint = footprint,
    .create = pool_create,
    .start = start,
    .batching = &(const Batching){KERNEL_tank_advance, sizeof(Tank), prepare, follow},
    .keep = keep,
    .report = report,
};
