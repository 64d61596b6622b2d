/* Level-pool routing: dV/dt = inflow(t) - the outlets' discharges at the level of V.
 *
 * One tank is one ODE, so a single thread takes a whole batch of steps.
 */
#ifndef RHEI_KERNELS_TANK_H
#define RHEI_KERNELS_TANK_H

#include "kernels/level_curve.h"
#include "kernels/pulse.h"
#include "kernels/recorder.h"

enum { TANK_MOST_OUTLETS = 16 };

typedef enum { OUTLET_ORIFICE, OUTLET_WEIR, OUTLET_RATING } OutletKind;

/* The recorder's channels. Those of the outlets follow. */
typedef enum { TANK_LEVEL, TANK_VOLUME, TANK_INFLOW, TANK_OUTFLOW, TANK_CHANNELS } TankChannel;

typedef struct {
    OutletKind kind;
    double level;  /* m; nothing flows below it */
    double factor; /* of the head to the power 1/2 or 3/2 */
    LevelCurve rating;
} Outlet;

typedef struct {
    double level, time; /* the time is NaN until the level is crossed */
} TankMark;

typedef struct {
    double time, volume, level;
    double wanted_step; /* s */
    double worst_error; /* m3, the largest estimate of any step */
    double empty_time, overtopping_time;
    Sum entered, overflowed, released[TANK_MOST_OUTLETS]; /* m3 */
    Series inflow;
    int64_t steps, next_stop;
} TankState;

typedef struct {
    LevelCurve area;
    const Outlet *outlets;
    TankMark *marks;
    int outlet_count, mark_count;
    double capacity; /* m3; infinite without a brim */
    bool by_euler;
    double fixed_step, shortest_step, longest_step; /* s; the first is 0 if the error sets the steps */
    double tolerance;                               /* m3 per step */
    const double *stops;
    double target;
    int64_t tries; /* of steps in a launch */
    TankState *state;
    Recorder recorder;
} Tank;

KERNEL_FN double outlet_discharge(const Outlet *outlet, double level)
{
    const double head = level - outlet->level;
    if (head <= 0)
        return 0;
    if (outlet->kind == OUTLET_RATING)
        return level_curve_at(outlet->rating, level);
    return outlet->factor * sqrt(head) * (outlet->kind == OUTLET_WEIR ? head : 1);
}

KERNEL_FN double tank_level(const Tank *tank, double volume)
{
    return level_curve_invert(tank->area, real_clamp(volume, 0, tank->capacity));
}

KERNEL_FN double tank_outflow(const Tank *tank, double level)
{
    double total = 0;
    FOR_ROLLED (k, tank->outlet_count)
        total += outlet_discharge(&tank->outlets[k], level);
    return total;
}

typedef struct {
    double first, second, third, fourth;
} TankStages;

typedef struct {
    TankStages levels;
    double entered, released, volume; /* m3; the outlets may have asked for more than there is */
} TankStep;

/* Runge-Kutta on the volume less the integral of the inflow. That integral is exact, whatever lies within the step. */
KERNEL_FN TankStep tank_try(const Tank *tank, Series inflow, double volume, double start, double end)
{
    const double dt = end - start, half = 0.5 * dt;
    const double early = half * series_window(&inflow, start, start + half).mean;
    TankStep step;
    step.entered = dt * series_window(&inflow, start, end).mean;
    double outflow = 0, weighted = 0;
    const int stages = tank->by_euler ? 1 : 4;
    FOR_ROLLED (stage, stages) {
        const double gain = stage == 0 ? 0 : stage == 3 ? step.entered - dt * outflow : early - half * outflow;
        const double level = tank_level(tank, volume + gain);
        step.levels = (TankStages){stage == 0 ? level : step.levels.first, stage <= 1 ? level : step.levels.second,
                                   stage <= 2 ? level : step.levels.third, level};
        outflow = tank_outflow(tank, level);
        weighted += (stage == 1 || stage == 2 ? 2 : 1) * outflow;
    }
    step.released = dt * (tank->by_euler ? weighted : weighted / 6);
    step.volume = real_clamp(volume + step.entered - step.released, 0, tank->capacity);
    return step;
}

/* How far two half steps end from the whole one. */
KERNEL_FN double tank_error(const Tank *tank, const TankState *state, double end, double whole)
{
    const double middle = 0.5 * (state->time + end);
    double volume = state->volume;
    FOR_ROLLED (half, 2)
        volume = tank_try(tank, state->inflow, volume, half ? middle : state->time, half ? end : middle).volume;
    return fabs(volume - whole);
}

KERNEL_FN double tank_step_end(const Tank *tank, TankState *state)
{
    const double slack = 1e-6, fixed = tank->fixed_step; /* of a step: times this close are the same */
    while (tank->stops[state->next_stop] <= state->time)
        state->next_stop++;
    const double limit = fixed > 0 ? tank->target : fmin(tank->target, tank->stops[state->next_stop]);
    const double end = fixed > 0 ? (floor(state->time / fixed + slack) + 1) * fixed : state->time + state->wanted_step;
    return end > limit - slack * (end - state->time) ? limit : end;
}

KERNEL_FN void tank_record(const Tank *tank, TankState *state)
{
    const double inflow = series_at(&state->inflow, state->time), drawn = tank_outflow(tank, state->level);
    const double spilled = state->volume >= tank->capacity ? real_max(inflow - drawn, 0) : 0;
    recorder_note(&tank->recorder, TANK_LEVEL, state->time, state->level);
    recorder_note(&tank->recorder, TANK_VOLUME, state->time, state->volume);
    recorder_note(&tank->recorder, TANK_INFLOW, state->time, inflow);
    recorder_note(&tank->recorder, TANK_OUTFLOW, state->time, drawn + spilled);
    FOR_ROLLED (k, tank->outlet_count)
        recorder_note(&tank->recorder, TANK_CHANNELS + k, state->time,
                      outlet_discharge(&tank->outlets[k], state->level));
}

/* Outlets that ask for more than there is share what there is. */
KERNEL_FN void tank_book(const Tank *tank, TankState *state, TankStep step, double dt)
{
    const double available = state->volume + step.entered, left = available - step.released;
    const double share = left < 0 ? available / step.released : 1;
    const TankStages at = step.levels;
    FOR_ROLLED (k, tank->outlet_count) {
        const Outlet *outlet = &tank->outlets[k];
        const double sum = outlet_discharge(outlet, at.first) + outlet_discharge(outlet, at.fourth) +
                           2 * (outlet_discharge(outlet, at.second) + outlet_discharge(outlet, at.third));
        state->released[k] = sum_add(state->released[k], share * dt * sum / 6);
    }
    state->entered = sum_add(state->entered, step.entered);
    state->overflowed = sum_add(state->overflowed, real_max(left - tank->capacity, 0));
    if (left <= 0 && state->volume > 0 && isnan(state->empty_time))
        state->empty_time = state->time + share * dt;
    if (left > tank->capacity && isnan(state->overtopping_time))
        state->overtopping_time = state->time + dt * (tank->capacity - state->volume) / (left - state->volume);
}

KERNEL_FN void tank_accept(const Tank *tank, TankState *state, TankStep step, double end)
{
    const double dt = end - state->time, before = state->level, after = tank_level(tank, step.volume);
    tank_book(tank, state, step, dt);
    FOR_ROLLED (k, tank->mark_count) {
        TankMark *mark = &tank->marks[k];
        if (isnan(mark->time) && (before - mark->level) * (after - mark->level) <= 0)
            mark->time = state->time + (before == after ? 0 : dt * (mark->level - before) / (after - before));
    }
    state->time = end;
    state->volume = step.volume;
    state->level = after;
    state->steps++;
    tank_record(tank, state);
}

KERNEL_FN double tank_volume_out(int outlet_count, const TankState *state)
{
    double total = sum_value(state->overflowed);
    FOR_ROLLED (k, outlet_count)
        total += sum_value(state->released[k]);
    return total;
}

/* Halves a step that is too coarse, and doubles one whose error of fifth order leaves room for that. */
KERNEL_FN bool tank_judge(const Tank *tank, TankState *state, double dt, double error)
{
    if (tank->fixed_step > 0)
        return true;
    if (error > tank->tolerance && state->wanted_step > tank->shortest_step) {
        state->wanted_step = fmax(0.5 * dt, tank->shortest_step);
        return false;
    }
    if (64 * error < tank->tolerance)
        state->wanted_step = fmin(2 * state->wanted_step, tank->longest_step);
    return true;
}

KERNEL_FN void tank_advance(const Batch *batch, int64_t unused, int64_t member)
{
    (void)unused;
    const Tank *tank = (const Tank *)batch->members + member;
    TankState *state = tank->state;
    if (state->steps == 0)
        tank_record(tank, state);
    for (int64_t tries = 0; tries < tank->tries && state->time < tank->target; tries++) {
        const double end = tank_step_end(tank, state);
        const TankStep step = tank_try(tank, state->inflow, state->volume, state->time, end);
        const double error = tank_error(tank, state, end, step.volume);
        if (!tank_judge(tank, state, end - state->time, error))
            continue;
        state->worst_error = fmax(state->worst_error, error);
        tank_accept(tank, state, step, end);
    }
    const bool sound = real_is_finite(tank_volume_out(tank->outlet_count, state));
    batch->pulses[member] = (Pulse){sound ? PULSE_GOING : PULSE_NOT_FINITE, state->time, state->steps, 0};
}

#endif
