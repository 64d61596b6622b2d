/* Rain, as a rate in time and a pattern in space. */
#include "models/shallow_water/flood.h"

static const double heaviest_rain = 1e-3; /* m/s, beyond all records: more is likely a number in mm/h */

static Status take_pattern(Flood *flood, double *scratch)
{
    SwForcing *forcing = &flood->args.forcing;
    const Grid *grid = flood->setup.grid;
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

static Status set_pattern(Flood *flood, const Sampling *sampling, const Value *pattern, double *scratch)
{
    TRY(sample_field(sampling, pattern, scratch));
    return take_pattern(flood, scratch);
}

/* Radar has holes, and the run should outlive them. */
static Status sample_frame(const Flood *flood, size_t index, double *packed)
{
    const Sampling sampling = {flood->setup.ctx, flood->setup.grid};
    Value frame = *flood->rain.rate;
    frame.band = (int)index + 1;
    frame.factor = frame.frames.items[index].factor;
    TRY(sample_raw(&sampling, &frame, packed));
    bool has_gap = false;
    for (int64_t k = 0; k < grid_cell_count(sampling.grid); k++) {
        has_gap |= isnan(packed[k]) && sampling.grid->active[k];
        packed[k] = isnan(packed[k]) ? 0 : packed[k];
    }
    TRY(crew_any(flood->setup.crew, &has_gap));
    if (has_gap)
        warn(sampling.ctx, frame.place, "\"%s\" has gaps, or does not cover the grid; no rain falls there", frame.path);
    return sample_check(&sampling, &frame, packed);
}

/* There is no rain between and beyond the frames. */
static Status renew_frame(Flood *flood, double *target)
{
    MovingRain *rain = &flood->rain;
    const Frames *frames = &rain->rate->frames;
    const double now = flood->ledger.time;
    if (now >= rain->until) {
        size_t next = 0;
        while (next < frames->count && frames->items[next].end <= now)
            next++;
        const bool falls = next < frames->count && frames->items[next].start <= now;
        rain->until = falls ? frames->items[next].end : next < frames->count ? frames->items[next].start : HUGE_VAL;
        memset(rain->scratch, 0, (size_t)grid_cell_count(flood->setup.grid) * sizeof *rain->scratch);
        if (falls)
            TRY(sample_frame(flood, next, rain->scratch));
        TRY(take_pattern(flood, rain->scratch));
    }
    *target = fmin(*target, rain->until);
    return RHEI_OK;
}

static Status check_span(const Builder *b, const Value *rate)
{
    const double first = rate->frames.items->start, last = rate->frames.items[rate->frames.count - 1].end;
    if (last <= 0 || first >= b->flood->setup.end)
        return REJECT(b->ctx, rate->place,
                      "the rain lasts from %.10g to %.10g s, and misses the run; check start in [case]", first, last);
    if (first > 0 || last < b->flood->setup.end)
        note(b->ctx, "the grids of rain last from %.10g to %.10g s; none falls before or after", first, last);
    return RHEI_OK;
}

Status flood_renew_rain(Flood *flood, double *target)
{
    MovingRain *rain = &flood->rain;
    if (!rain->rate)
        return RHEI_OK;
    if (rain->rate->frames.count)
        return renew_frame(flood, target);
    if (rain->rate->kind == VALUE_INPUT) {
        const bool is_new = rain->count <= rain->rate->edition;
        rain->count = rain->rate->edition + 1;
        return is_new ? set_pattern(flood, &(Sampling){flood->setup.ctx, flood->setup.grid}, rain->rate, rain->scratch)
                      : RHEI_OK;
    }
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
    if (rate->frames.count)
        TRY(check_span(b, rate));
    if (every && b->flood->setup.end / every->numbers[0] > MOST_SNAPSHOTS)
        return REJECT(b->ctx, every->place, "every = %s makes more than %d patterns of rain", every->text,
                      MOST_SNAPSHOTS);
    NEED(rain->bed = context_alloc(b->ctx, cells, 2 * sizeof(double)));
    memcpy(rain->bed, b->bed, cells * sizeof(double));
    rain->scratch = rain->bed + cells;
    rain->rate = rate;
    rain->interval = every ? every->numbers[0] : 0;
    double target = 0;
    return flood_renew_rain(b->flood, &target);
}

static Status read_pattern(Builder *b, const Value *rate, const Value *pattern)
{
    const Value *every = case_value(b->input, "rain", "every");
    const bool by_place = rate->uses & OF_PLACE, moves = by_place && (rate->uses & OF_T);
    if (by_place && pattern)
        return REJECT(b->ctx, pattern->place, "a pattern goes with a rate that does not itself vary with place");
    if (every && moves && rate->kind != VALUE_EXPRESSION)
        return REJECT(b->ctx, every->place, "this rain has its own times; leave out every");
    if (moves && !every && rate->kind == VALUE_EXPRESSION)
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
