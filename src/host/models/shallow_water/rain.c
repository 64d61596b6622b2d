/* Rain, as a rate in time and a pattern in space. */
#include "models/shallow_water/flood.h"

static const double heaviest_rain = 1e-3; /* m/s, beyond all records: more is likely a number in mm/h */

static Status set_pattern(Flood *flood, const Sampling *sampling, const Value *pattern, double *scratch)
{
    SwForcing *forcing = &flood->args.forcing;
    const Grid *grid = sampling->grid;
    TRY(sample_field(sampling, pattern, scratch));
    Sum total = {0, 0};
    forcing->rain_peak_factor = 0;
    FOR_OWN_CELLS (k, grid) {
        if (!grid->active[k])
            continue;
        total = sum_add(total, flood_cell_weight(flood, k) * scratch[k]);
        forcing->rain_peak_factor = fmax(forcing->rain_peak_factor, scratch[k]);
    }
    forcing->rain_area = sum_value(total) * flood_unit_area(flood);
    TRY(crew_sum(flood->setup.crew, &forcing->rain_area));
    TRY(crew_greatest(flood->setup.crew, &forcing->rain_peak_factor));
    flood_upload(flood, flood->rain.field, scratch, 0);
    return RHEI_OK;
}

Status flood_renew_rain(Flood *flood, double *target)
{
    MovingRain *rain = &flood->rain;
    if (!rain->rate)
        return RHEI_OK;
    const double due = (double)rain->count * rain->interval;
    if (flood->ledger.time >= due && due < flood->setup.end) {
        const double middle = 0.5 * (due + fmin(due + rain->interval, flood->setup.end));
        TRY(set_pattern(flood, &(Sampling){flood->setup.ctx, flood->setup.grid, rain->bed, middle}, rain->rate,
                        rain->scratch));
        rain->count++;
    }
    *target = fmin(*target, (double)rain->count * rain->interval);
    return RHEI_OK;
}

static Status start_moving_rain(Builder *b, const Value *rate, const Value *every)
{
    MovingRain *rain = &b->flood->rain;
    const size_t cells = (size_t)grid_cell_count(b->sampling.grid);
    if (b->flood->setup.end / every->numbers[0] > MOST_SNAPSHOTS)
        return REJECT(b->ctx, every->place, "every = %s makes more than %d patterns of rain", every->text,
                      MOST_SNAPSHOTS);
    NEED(rain->bed = context_alloc(b->ctx, cells, 2 * sizeof(double)));
    memcpy(rain->bed, b->bed, cells * sizeof(double));
    rain->scratch = rain->bed + cells;
    rain->rate = rate;
    rain->interval = every->numbers[0];
    double target = 0;
    return flood_renew_rain(b->flood, &target);
}

static Status read_pattern(Builder *b, const Value *rate, const Value *pattern)
{
    const Value *every = case_value(b->input, "rain", "every");
    const bool by_place = rate->uses & OF_PLACE, moves = by_place && (rate->uses & OF_T);
    if (by_place && pattern)
        return REJECT(b->ctx, pattern->place, "a pattern goes with a rate that does not itself vary with place");
    if (moves && !every)
        return REJECT(b->ctx, rate->place,
                      "rain that varies with time and place needs every, the interval at which to renew it; "
                      "or make rate a function of t and pattern one of x and y, which is exact");
    if (every && !moves)
        return REJECT(b->ctx, every->place, "every goes with a rate that varies with both time and place");
    if (!by_place && !pattern)
        return RHEI_OK;
    Flood *flood = b->flood;
    flood->args.fields.rain_pattern.cells = flood->rain.field = flood_new_field(flood);
    return moves ? start_moving_rain(b, rate, every)
                 : set_pattern(flood, &b->sampling, by_place ? rate : pattern, b->scratch);
}

Status flood_read_rain(Builder *b)
{
    SwControlArgs *args = &b->flood->args;
    const Value *rate = case_value(b->input, "rain", "rate");
    args->fields.rain_pattern = (Coefficient){NULL, 1, 1};
    args->forcing.rain_area = b->flood->area;
    args->forcing.rain_peak_factor = 1;
    TRY(read_pattern(b, rate, case_value(b->input, "rain", "pattern")));

    /* A rate that varies with place has become the pattern of a rate of 1. */
    const Value one = {.kind = VALUE_NUMBERS, .numbers = (double[]){1}};
    Series series;

    SeriesWindow whole = {0, 0};
    TRY(timeline_series(&b->timeline, rate->uses & OF_PLACE ? &one : rate, &series, &whole));
    double peak = whole.peak;
    args->forcing.rain = device_clone(b->timeline.device, &series, 1, sizeof series);
    peak *= args->forcing.rain_peak_factor;
    if (peak > heaviest_rain)
        warn(b->ctx, rate->place, "the rain reaches %.4g mm/h; a number without a unit is in m/s", 3.6e6 * peak);
    return RHEI_OK;
}
