/* The results of a flood. */
#include "models/shallow_water/flood.h"

CellIndex flood_cell_index(const Flood *flood, int64_t cell)
{
    const Layout *layout = &flood->args.fields.layout;
    return (CellIndex){(cell - layout->origin) % layout->stride,
                       (cell - layout->origin) / layout->stride - flood->setup.grid->rows_below};
}

static double share(double part, double whole) { return whole == 0 ? 0 : part / whole; }

static void report_volumes(const Flood *flood, double cell_area, Results *results)
{
    const SwLedger *ledger = &flood->ledger;
    double in = sum_value(ledger->sources), out = 0;
    for (size_t m = 0; m < flood->meters.count; m++) {
        const SwMeter *meter = &flood->meters.items[m];
        in += meter->boundary < 0 ? 0 : sum_value(meter->backward);
        out += meter->boundary < 0 ? 0 : sum_value(meter->forward);
    }
    const double stored = cell_area * sum_value(ledger->totals.stored),
                 soaked = cell_area * sum_value(ledger->totals.soaked);
    const double rain = sum_value(ledger->rain), supplied = flood->initial_volume + in + rain;
    results_add(results, "volume_error", NULL, share(stored + out + soaked - supplied, supplied));
    results_add(results, "volume_initial", "m3", flood->initial_volume);
    results_add(results, "volume_in", "m3", in);
    results_add(results, "volume_sources", "m3", sum_value(ledger->sources));
    results_add(results, "volume_rain", "m3", rain);
    results_add(results, "volume_out", "m3", out);
    if (flood->scheme == SW_MUSCL_HANCOCK)
        results_add(results, "volume_infiltrated", "m3", soaked);
    else
        results_add(results, "volume_added", "m3", 0 - soaked);
    results_add(results, "volume_stored", "m3", stored);
    results_add(results, "share_out", NULL, share(out, supplied));
    results_add(results, "share_in_pits", NULL,
                flood->split ? (double)NAN : share(cell_area * sum_value(ledger->totals.in_pits), stored));
    results_add(results, "pit_volume", "m3", flood->pit_volume);
    results_add(results, "pit_depth", "m", flood->pit_volume / flood->area);
}

static void report_extremes(const Flood *flood, double cell_area, Results *results)
{
    const SwLedger *ledger = &flood->ledger;
    results_add(results, "min_depth", "m", ledger->min_depth);
    results_add(results, "max_depth", "m", ledger->totals.max_depth);
    results_add(results, "max_speed", "m/s", sqrt(ledger->max_speed2));
    results_add(results, "flooded_area", "m2", cell_area * ledger->totals.flooded);
    results_add(results, "max_flooded_area", "m2", cell_area * ledger->totals.ever_flooded);
}

static void report_steps(const Flood *flood, Results *results)
{
    const SwLedger *ledger = &flood->ledger;
    const CellIndex cell = flood_cell_index(flood, ledger->limiter.cell);
    const Point at = ledger->limiter.steps
                         ? grid_to_user(flood->setup.grid, (Point){(double)cell.i + 0.5, (double)cell.j + 0.5})
                         : (Point){NAN, NAN};
    const char *unit = flood->setup.grid->user_metres ? "m" : NULL;
    results_add(results, "min_step", "s", ledger->steps ? ledger->least_dt : (double)NAN);
    results_add(results, "limiting_x", unit, at.x);
    results_add(results, "limiting_y", unit, at.y);
    results_add(results, "limiting_steps", NULL, (double)ledger->limiter.steps);
}

static Status report_arrivals(const Flood *flood, Results *results)
{
    const size_t count = (size_t)flood->args.recorder.probe_count;
    double *arrivals = context_alloc(flood->setup.ctx, count, sizeof *arrivals);
    NEED(arrivals);
    TRY(device_download(flood->setup.device, arrivals, flood->args.forcing.probe_arrival, count * sizeof *arrivals));
    for (size_t p = 0; p < count; p++)
        results_add_owned(results, flood->probes[p], "", "arrival_time", "s", arrivals[p]);
    context_free(flood->setup.ctx, arrivals);
    return RHEI_OK;
}

/* Its steps have no meaning in time, so its balance is that of the last discharges. */
static Status report_steady(const Flood *flood, Results *results)
{
    const Recorder *recorder = &flood->args.recorder;
    const SwLedger *ledger = &flood->ledger;
    double in = ledger->source_flow + ledger->plan.rain.wide * flood->args.forcing.rain_area, out = 0;
    for (size_t m = 0; m < flood->meters.count; m++) {
        Channel channel;
        TRY(device_download(flood->setup.device, &channel, recorder->channels + recorder->probe_count * SW_PROBED + m,
                            sizeof channel));
        if (flood->meters.items[m].boundary >= 0)
            *(channel.last.value > 0 ? &out : &in) += fabs(channel.last.value);
    }
    results_add(results, "volume_error", NULL,
                flood_infiltrates(flood->setup.input) ? (double)NAN : share(out - in, in));
    results_add(results, "volume_stored", "m3", flood_unit_area(flood) * sum_value(ledger->totals.stored));
    results_add(results, "flooded_area", "m2", flood_unit_area(flood) * ledger->totals.flooded);
    return RHEI_OK;
}

Status flood_report(void *self, Results *results)
{
    Flood *flood = self;
    Device *device = flood->setup.device;
    const SwFields own = flood_own_fields(flood);
    const SwControlArgs *args = &flood->args;
    flood_launch(flood, KERNEL_sw_inventory, extent_of(&own.layout), &own, &args->ledger->totals);
    TRY(device_download(device, &flood->ledger, args->ledger, sizeof flood->ledger));
    if (flood->split)
        TRY(flood_merge_ledgers(flood));
    TRY(device_download(device, flood->meters.items, args->forcing.meters, flood->meters.count * sizeof(SwMeter)));
    const double cell_area = flood_unit_area(flood);
    if (args->settling)
        return report_steady(flood, results);
    if (flood->ledger.steps == 0)
        flood->initial_volume = cell_area * sum_value(flood->ledger.totals.stored);
    report_volumes(flood, cell_area, results);
    report_extremes(flood, cell_area, results);
    report_steps(flood, results);
    for (size_t m = 0; m < flood->meters.count; m++) {
        const SwMeter *meter = &flood->meters.items[m];
        results_add_owned(results, flood->channels[m].owner, "", "volume", "m3",
                          sum_value(meter->forward) - sum_value(meter->backward));
    }
    return report_arrivals(flood, results);
}
