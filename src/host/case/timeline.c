#include "case/timeline.h"

#include "core/numbers.h"

#include <stdio.h>

/* An expression is first sampled evenly, once a second within these counts. Each interval is then
 * halved until a straight line fits it, which also pins a jump to the last bit of its time. */
enum { LEAST_SAMPLES = 1 << 14, MOST_SAMPLES = 1 << 22, MOST_KNOTS = 1 << 23, MOST_HALVINGS = 64 };
static const double fit_tolerance = 1e-8; /* of the greatest value */

typedef struct {
    Context *ctx;
    const Value *value;
    double tolerance;
    LIST_OF(Knot) knots;
} Sampler;

/* A constant stretch keeps only its ends. */
static Status add_knot(Sampler *sampler, Knot knot)
{
    const size_t count = sampler->knots.count;
    Knot *knots = sampler->knots.items;
    if (count >= 2 && knots[count - 1].value == knot.value && knots[count - 2].value == knot.value) {
        knots[count - 1] = knot;
        return RHEI_OK;
    }
    if (count == MOST_KNOTS)
        return REJECT(sampler->ctx, sampler->value->place, "%s varies too fast to follow with %d samples",
                      sampler->value->key->name, MOST_KNOTS);
    Knot *added = LIST_ADD(sampler->ctx, sampler->knots);
    NEED(added);
    *added = knot;
    return RHEI_OK;
}

static double raw_value(const Value *value, double time)
{
    return value_at(value, (const double[VAR_COUNT]){[VAR_T] = time});
}

static Status sample(const Sampler *sampler, double time, Knot *knot)
{
    const Value *value = sampler->value;
    const Range range = value->key->range;
    *knot = (Knot){time, raw_value(value, time)};
    /* sin(pi) and its like miss a bound of 0 by round-off. */
    if (range.bounded && knot->value < range.low && knot->value > range.low - 1e-4 * sampler->tolerance)
        knot->value = range.low;
    if (range_allows(range, knot->value))
        return RHEI_OK;
    char where[RHEI_NAME_SIZE];
    snprintf(where, sizeof where, " at t = %.6g s", time);
    return value_check(sampler->ctx, value->key, value->place, knot->value, where);
}

/* Adds the knots after `left`, up to and with `right`. */
static Status fit_interval(Sampler *sampler, Knot left, Knot right)
{
    Knot pending[MOST_HALVINGS] = {right};
    for (size_t count = 1; count > 0;) {
        right = pending[count - 1];
        Knot middle;
        TRY(sample(sampler, 0.5 * (left.time + right.time), &middle));
        const bool can_halve = count < MOST_HALVINGS && middle.time > left.time && middle.time < right.time;
        if (can_halve && fabs(middle.value - 0.5 * (left.value + right.value)) > sampler->tolerance) {
            pending[count++] = middle;
            continue;
        }
        TRY(add_knot(sampler, right));
        left = pending[--count];
    }
    return RHEI_OK;
}

static Status sample_expression(Sampler *sampler, double end)
{
    const int count = (int)fmin(fmax(ceil(end), LEAST_SAMPLES), MOST_SAMPLES);
    for (int k = 0; k <= count; k++) {
        const double size = fabs(raw_value(sampler->value, end * k / count));
        sampler->tolerance = fmax(sampler->tolerance, isfinite(size) ? fit_tolerance * size : 0);
    }
    Knot left, right;
    TRY(sample(sampler, 0, &left));
    TRY(add_knot(sampler, left));
    for (int k = 1; k <= count; k++, left = right) {
        TRY(sample(sampler, end * k / count, &right));
        TRY(fit_interval(sampler, left, right));
    }
    return RHEI_OK;
}

static Status copy_table(Timeline *timeline, Sampler *sampler)
{
    const Value *value = sampler->value;
    const TableRow *rows = value->table.rows, *last = &rows[value->table.count - 1];
    value_warn_if_short(timeline->ctx, value, timeline->end);
    TRY(add_knot(sampler, (Knot){0, table_at(&value->table, 0)}));
    for (const TableRow *row = rows; row <= last; row++) {
        if (row->at <= 0)
            continue;
        TRY(add_knot(sampler, (Knot){row->at, row->value}));
        if (row->at >= timeline->end)
            break;
        double *stop = LIST_ADD(timeline->ctx, timeline->stops);
        NEED(stop);
        *stop = row->at;
    }
    return RHEI_OK;
}

Status timeline_series(Timeline *timeline, const Value *value, Series *series, SeriesWindow *whole)
{
    *series = (Series){NULL, 0};
    if (!value)
        return RHEI_OK;
    Sampler sampler = {.ctx = timeline->ctx, .value = value};
    if (value->kind == VALUE_TABLE)
        TRY(copy_table(timeline, &sampler));
    else if (value->kind == VALUE_EXPRESSION)
        TRY(sample_expression(&sampler, timeline->end));
    else
        TRY(add_knot(&sampler, (Knot){0, value->numbers[0]}));
    NEED(sampler.knots.items);
    const Knot last = sampler.knots.items[sampler.knots.count - 1];
    TRY(add_knot(&sampler, (Knot){2 * fmax(last.time, timeline->end), last.value}));
    if (whole)
        *whole = series_window(&(Series){sampler.knots.items, 0}, 0, timeline->end);
    series->knots = device_clone(timeline->device, sampler.knots.items, sampler.knots.count, sizeof(Knot));
    context_free(timeline->ctx, sampler.knots.items);
    return device_status(timeline->device);
}

Status timeline_stops(Timeline *timeline, const double **stops)
{
    double *never = LIST_ADD(timeline->ctx, timeline->stops);
    NEED(never);
    *never = HUGE_VAL;
    sort_numbers(timeline->stops.items, timeline->stops.count);
    *stops = device_clone(timeline->device, timeline->stops.items, timeline->stops.count, sizeof *never);
    return device_status(timeline->device);
}
