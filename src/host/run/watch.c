/* Sets up the recorder for probes and a model's other channels, and reports what it has seen. */
#include "core/numbers.h"
#include "run/run.h"

static const double most_series_values = 5e7, wanted_rows = 500;

static Probe weigh_cells(const Grid *grid, Point at)
{
    if (!part_owns(grid, part_row_at(grid, at)))
        return (Probe){{-1, -1, -1, -1}};
    const Weights weights = grid_weights(grid, at);
    Probe probe;
    for (int k = 0; k < PROBE_CELLS; k++) {
        probe.cell[k] =
            layout_cell(&grid->layout, weights.index[k] % grid->layout.nx, weights.index[k] / grid->layout.nx);
        probe.weight[k] = weights.weight[k];
    }
    return probe;
}

Status watch_locate_probes(rhei_run *run)
{
    Context *ctx = &run->ctx;
    Watch *watch = &run->watch;
    const size_t count = case_count(&run->input, "probe");
    Probe *probes = context_alloc(ctx, count, sizeof *probes);
    NEED(probes && (watch->probes = context_alloc(ctx, count, sizeof *watch->probes)));
    size_t p = 0;
    FOR_EACH_SECTION (section, &run->input, "probe") {
        Point at;
        if (grid_locate(ctx, run->part, section_value(section, "at"), section->label, &at) == RHEI_OK)
            probes[p] = weigh_cells(run->part, at);
        watch->probes[p++] = (Owner){context_format(ctx, "probe.%s", section->name), section->name};
    }
    watch->recorder.probe_count = (int64_t)count;
    watch->recorder.probes = device_clone(run->device, probes, count, sizeof *probes);
    return ctx->error.status;
}

/* A round number near `wanted`: on the clock from a second to a day, and decimal beyond those. */
static double round_interval(double wanted)
{
    static const double on_the_clock[] = {1,   2,   5,    10,   15,   30,    60,    120,  300,
                                          600, 900, 1800, 3600, 7200, 10800, 21600, 43200};
    const double day = 86400, unit = wanted >= day ? day : 1;
    for (size_t k = COUNT_OF(on_the_clock); wanted < day && k-- > 0;)
        if (on_the_clock[k] <= wanted)
            return on_the_clock[k];
    return unit * round_below(wanted / unit);
}

/* The default has a row at the time of every snapshot. */
static double choose_interval(const rhei_run *run)
{
    const Value *given = case_value(&run->input, "output", "probe_every"),
                *every = case_value(&run->input, "output", "every");
    if (given)
        return given->numbers[0];
    const double interval = round_interval(run->info.progress.end / wanted_rows);
    return every ? every->numbers[0] / ceil(every->numbers[0] / interval - 1e-9) : interval;
}

static void name_channels(rhei_run *run)
{
    ChannelSpec *next = run->watch.specs;
    const FieldSpec *fields = run->model->fields;
    for (int64_t p = 0; p < run->watch.recorder.probe_count; p++)
        for (int field = 0; field < run->model->field_count; field++)
            if (in_set(run->offer.probed, field))
                *next++ = (ChannelSpec){run->watch.probes[p], fields[field].name, fields[field].unit};
    for (size_t c = 0; c < run->offer.channels.count; c++)
        *next++ = run->offer.channels.items[c];
}

Status watch_create(rhei_run *run)
{
    Watch *watch = &run->watch;
    Recorder *recorder = &watch->recorder;
    const size_t per_probe = (size_t)__builtin_popcount(run->offer.probed),
                 probed = (size_t)recorder->probe_count * per_probe;
    const size_t count = probed + run->offer.channels.count;
    recorder->end = run->info.progress.end;
    recorder->interval = is_steady(run) || run->commons ? recorder->end : choose_interval(run);
    const double rows = is_steady(run) ? 1 : fmax(ceil(recorder->end / recorder->interval - 1e-9), 1) + 1;
    if (rows * fmax((double)count, 1) > most_series_values)
        return REJECT(&run->ctx, case_section(&run->input, "output")->place,
                      "%.3g rows of %zu probe values pass the limit of %.0e values; choose a longer probe_every", rows,
                      count, most_series_values);
    watch->specs = context_alloc(&run->ctx, count, sizeof *watch->specs);
    watch->channels = context_alloc(&run->ctx, count, sizeof *watch->channels);
    NEED(watch->specs && watch->channels);
    name_channels(run);
    recorder->channel_count = (int64_t)count;
    recorder->row_count = (int64_t)rows;
    recorder->channels = device_alloc(run->device, count, sizeof(Channel));
    recorder->series = device_alloc(run->device, count * (size_t)rows, sizeof(double));
    return device_status(run->device);
}

/* The channels of a probe lie together. */
static bool is_first_of_owner(const ChannelSpec *specs, size_t index)
{
    for (size_t c = index; c-- > 0;) {
        const char *other = specs[c].owner.prefix, *own = specs[index].owner.prefix;
        if (other && own ? strcmp(other, own) == 0 : other == own)
            return false;
        if (specs[c].owner.probe)
            break;
    }
    return true;
}

Status watch_report(rhei_run *run)
{
    Watch *watch = &run->watch;
    const size_t count = (size_t)watch->recorder.channel_count;
    TRY(device_download(run->device, watch->channels, watch->recorder.channels, count * sizeof(Channel)));
    for (size_t c = 0; c < count; c++) {
        const ChannelSpec spec = watch->specs[c];
        const Channel *channel = &watch->channels[c];
        results_add_owned(&run->results, spec.owner, "", spec.name, spec.unit, channel->last.value);
        if (is_steady(run))
            continue;
        results_add_owned(&run->results, spec.owner, "max_", spec.name, spec.unit, channel->highest.value);
        results_add_owned(&run->results, spec.owner, "min_", spec.name, spec.unit, channel->lowest);
        if (is_first_of_owner(watch->specs, c))
            results_add_owned(&run->results, spec.owner, "", "peak_time", "s", channel->highest.time);
    }
    return RHEI_OK;
}
