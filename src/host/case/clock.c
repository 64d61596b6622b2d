#include "case/clock.h"

#include "core/numbers.h"

#include <float.h>
#include <stdio.h>

enum { SAMPLES = 1 << 14 };
static const double slack = 1e-9; /* of a step: times this close are the same */

Status clock_end(Context *ctx, const Section *time, double *end)
{
    *end = 0;
    if (!time)
        return RHEI_OK;
    const Value *given = section_value(time, "end"), *step = section_value(time, "step"),
                *steps = section_value(time, "steps");
    *end = given ? given->numbers[0] : step && steps ? step->numbers[0] * steps->numbers[0] : 0;
    if (given && step && steps)
        return REJECT(ctx, steps->place, "[time] takes two of end, step and steps, not all three");
    if (*end == 0 && time->source && time->source->entries.count > 0)
        return REJECT(ctx, time->place, "[time] needs end, or step and steps; leave it out for a steady case");
    return *end <= 1e15 ? RHEI_OK
                        : REJECT(ctx, time->place, "the run would end at %g s, and the limit is 1e15 s", *end);
}

Status clock_create(Context *ctx, const Section *time, double end, Clock *clock)
{
    const Value *step = section_value(time, "step"), *steps = section_value(time, "steps"),
                *grading = section_value(time, "grading"), *longest = section_value(time, "max_step");
    *clock = (Clock){ctx,
                     end,
                     steps  ? steps->numbers[0]
                     : step ? end / step->numbers[0]
                            : 0,
                     grading ? grading->numbers[0] : 1,
                     longest ? longest->numbers[0] : HUGE_VAL,
                     step ? step : steps};
    if (grading && (step || !steps))
        return REJECT(ctx, grading->place, "grading goes with end and steps");
    if (longest && clock->fixed_by)
        return REJECT(ctx, longest->place, "max_step limits the steps that the model chooses, but %s fixes them",
                      clock->fixed_by->key->name);
    const Value *shortest = longest ? longest : step;
    if (shortest && end / shortest->numbers[0] > MOST_STEPS)
        return REJECT(ctx, shortest->place, "%s = %s makes %.3g steps, and the limit is %.0e", shortest->key->name,
                      shortest->text, end / shortest->numbers[0], MOST_STEPS);
    return RHEI_OK;
}

double clock_time_of(const Clock *clock, double step) { return clock->end * pow(step / clock->count, clock->grading); }

static double longest_fixed(const Clock *clock)
{
    return clock->grading == 1 ? clock->end / fmax(clock->count, 1)
                               : clock->end - clock_time_of(clock, clock->count - 1);
}

/* ---- Stops ---- */

static Status add_stop(Clock *clock, double time, bool jumps)
{
    if (time <= 0 || time >= clock->end)
        return RHEI_OK;
    double *stop = LIST_ADD(clock->ctx, clock->stops);
    NEED(stop);
    *stop = time;
    if (jumps) {
        NEED(stop = LIST_ADD(clock->ctx, clock->jumps));
        *stop = time;
    }
    return RHEI_OK;
}

typedef struct {
    double time, value;
} Sample;

static Sample sample_at(const Value *value, double variables[VAR_COUNT], double time)
{
    variables[VAR_T] = time;
    return (Sample){time, value_at(value, variables)};
}

/* The change over an interval halves with it, unless it holds a jump. Returns the time of that, or 0. */
static double find_jump(const Value *value, double variables[VAR_COUNT], Sample left, Sample right)
{
    const double change = fabs(right.value - left.value);
    while (change > 1e-9 * fmax(fabs(left.value), fabs(right.value)) && fabs(right.value - left.value) > 0.3 * change) {
        const Sample middle = sample_at(value, variables, 0.5 * (left.time + right.time));
        if (right.time - left.time <= 2 * DBL_EPSILON * right.time)
            return right.time;
        if (fabs(middle.value - left.value) > fabs(right.value - middle.value))
            right = middle;
        else
            left = middle;
    }
    return 0;
}

static Status follow_expression(Clock *clock, const Value *value, double x, double y)
{
    double variables[VAR_COUNT] = {[VAR_X] = x, [VAR_Y] = y};
    Sample left = sample_at(value, variables, clock_within(0, clock->end / SAMPLES, 0));
    for (int k = 1; k <= SAMPLES; k++) {
        const Sample right = sample_at(value, variables, clock_within(left.time, clock->end * k / SAMPLES, 1));
        if (!range_allows(value->key->range, right.value)) {
            char where[RHEI_NAME_SIZE];
            snprintf(where, sizeof where, " at t = %.6g s", right.time);
            return value_check(clock->ctx, value->key, value->place, right.value, where);
        }
        TRY(add_stop(clock, find_jump(value, variables, left, right), true));
        left = right;
    }
    return RHEI_OK;
}

Status clock_follow(Clock *clock, const Value *value, double x, double y)
{
    if (!value || !(value->uses & OF_T))
        return RHEI_OK;
    if (clock->end == 0)
        return REJECT(clock->ctx, value->place, "%s varies with time, but a case without [time] is steady",
                      value->key->name);
    if (value->kind != VALUE_TABLE)
        return value->kind == VALUE_INPUT ? RHEI_OK : follow_expression(clock, value, x, y);
    value_warn_if_short(clock->ctx, value, clock->end);
    for (size_t r = 0; r < value->table.count; r++)
        TRY(add_stop(clock, value->table.rows[r].at, r > 0 && value->table.rows[r - 1].at == value->table.rows[r].at));
    return RHEI_OK;
}

void clock_start(Clock *clock) { sort_numbers(clock->stops.items, clock->stops.count); }

/* ---- Steps ---- */

static double round_off(double time) { return 64 * DBL_EPSILON * time; }

static double next_fixed(const Clock *clock, double time, double bound)
{
    const double done = clock->count * pow(time / clock->end, 1 / clock->grading);
    const double next = clock_time_of(clock, floor(done + slack + round_off(done)) + 1);
    return next < bound - slack * (next - time) - round_off(bound) ? next : bound;
}

double clock_next(Clock *clock, double time, double target, double wanted)
{
    const double *stops = clock->stops.items;
    while (clock->next_stop < clock->stops.count && stops[clock->next_stop] <= time + round_off(time))
        clock->next_stop++;
    const bool stops_first =
        clock->next_stop < clock->stops.count && stops[clock->next_stop] < target - round_off(target);
    const double bound = stops_first ? stops[clock->next_stop] : target;
    if (clock_is_fixed(clock))
        return next_fixed(clock, time, bound);
    const double steps = ceil((bound - time) / fmin(wanted, clock->longest) * (1 - slack));
    return steps > 1 ? time + (bound - time) / steps : bound;
}

bool clock_jumps_at(const Clock *clock, double time)
{
    for (size_t k = 0; k < clock->jumps.count; k++)
        if (fabs(clock->jumps.items[k] - time) <= round_off(time))
            return true;
    return false;
}

Status clock_check_stable(const Clock *clock, const char *scheme, double allowed)
{
    if (!clock_is_fixed(clock))
        return clock->end <= MOST_STEPS * allowed ? RHEI_OK
                                                  : FAIL(clock->ctx, RHEI_BAD_INPUT,
                                                         "scheme = %s allows a step of %.3g s, which makes more than "
                                                         "%.0e steps; choose an implicit one",
                                                         scheme, allowed, MOST_STEPS);
    if (longest_fixed(clock) <= (1 + slack) * allowed)
        return RHEI_OK;
    /* Rounded down, so that the number can be copied into the case. */
    const double last_digit = pow(10, floor(log10(allowed)) - 3),
                 shown = allowed > 0 ? last_digit * floor((1 + slack) * allowed / last_digit) : 0;
    return REJECT(clock->ctx, clock->fixed_by->place,
                  "a step of %.6g s is unstable: scheme = %s allows %.4g s at most here", longest_fixed(clock), scheme,
                  shown);
}

double clock_within(double start, double end, double share)
{
    const double margin = fmin(1e-12 * (end - start) + 2 * round_off(end), 0.25 * (end - start));
    return fmin(fmax(start + share * (end - start), start + margin), end - margin);
}
