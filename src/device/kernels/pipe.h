/* Water hammer in a line of pipes, by characteristics at a Courant number of 1, or on a staggered grid.
 *
 * A line has few nodes and takes many steps, so one team takes a whole batch of steps. Step n is in buffer n % 2.
 */
#ifndef RHEI_KERNELS_PIPE_H
#define RHEI_KERNELS_PIPE_H

#include "kernels/pulse.h"
#include "kernels/recorder.h"
#include "kernels/team.h"

/* A probe records those before PIPE_MAX_HEAD. */
typedef enum {
    PIPE_HEAD,
    PIPE_VELOCITY,
    PIPE_PRESSURE,
    PIPE_DISCHARGE,
    PIPE_MAX_HEAD,
    PIPE_MIN_HEAD,
    PIPE_MAX_HEAD_TIME,
    PIPE_MIN_HEAD_TIME,
    PIPE_ELEVATION,
    PIPE_FIELDS
} PipeField;

typedef enum { PIPE_UPSTREAM, PIPE_DOWNSTREAM, PIPE_SIDES } PipeSide;
typedef enum { END_CLOSED, END_RESERVOIR, END_VALVE, END_DISCHARGE, END_VELOCITY, END_SURGE_TANK } PipeEndKind;

/* What lies downstream of a node; the last node repeats the one before. */
typedef struct {
    double impedance;  /* a / (g A), s/m2 */
    double resistance; /* f dx / (2 g D A^2), s2/m5 */
    double area;       /* m2 */
} Reach;

typedef struct {
    PipeEndKind kind;
    Series head;    /* m, beyond the end */
    Series control; /* a valve's opening, or a flow in the direction of x */
    double factor;  /* a valve's Q^2 / dH at opening 1; half the step over a tank's area; or flow to m3/s */
} PipeEnd;

typedef struct {
    double head, discharge;
} PipeNode;

typedef struct {
    Knot highest, lowest;
    double vapour_time; /* s; infinite if the liquid has not boiled here */
} Envelope;

/* A moment up to a step before the newest one, which the run shows to the user. */
typedef struct {
    double time;
    double lag; /* in steps, from 0 to 1 */
} PipeMoment;

typedef struct {
    int64_t count; /* of nodes */
    const Reach *reaches;
    const double *elevation;
    PipeNode *nodes; /* both buffers */
    Envelope *envelope;
    PipeEnd *ends;
    double step;                /* s */
    double courant;             /* of the staggered scheme; 0 for characteristics */
    double weight, vapour_head; /* N/m3, and m above the pipe */
    Recorder recorder;
    int64_t first_cell; /* what the probes call node 0 */

    int64_t from, to; /* the steps at which a launch starts and ends */
    PipeMoment shown;

} Pipeline;

KERNEL_FN PipeNode *pipe_buffer(const Pipeline *line, int64_t step) { return line->nodes + (step & 1) * line->count; }

/* Along it, head = intercept - slope * (the discharge in the direction of its travel). */
typedef struct {
    double intercept, slope;
} Characteristic;

KERNEL_FN Characteristic characteristic(PipeNode foot, Reach reach, double direction)
{
    return (Characteristic){foot.head + direction * reach.impedance * foot.discharge,
                            reach.impedance + reach.resistance * fabs(foot.discharge)};
}

/* Solves Q |Q| = conductance (drop - slope Q) in the form that cancels nothing. */
KERNEL_FN double valve_discharge(double conductance, double drop, double slope)
{
    const double half = 0.5 * slope * conductance;
    return half > 0 ? conductance * drop / (half + sqrt(half * half + conductance * fabs(drop))) : 0;
}

/* `outward` is 1 at the downstream end and -1 at the other. */
KERNEL_FN PipeNode pipe_end(PipeEnd *end, double outward, Characteristic wave, PipeNode old, double start, double time)
{
    double leaving = 0;
    if (end->kind == END_SURGE_TANK) {
        const double drawn = series_window(&end->control, start, time).mean;
        leaving = (wave.intercept - old.head - end->factor * outward * (old.discharge - 2 * drawn)) /
                  (wave.slope + end->factor);
    } else {
        const double drop = wave.intercept - series_at(&end->head, time), control = series_at(&end->control, time);
        leaving = end->kind == END_RESERVOIR ? drop / wave.slope
                  : end->kind == END_VALVE   ? valve_discharge(end->factor * control * control, drop, wave.slope)
                                             : outward * end->factor * control;
    }
    return (PipeNode){wave.intercept - wave.slope * leaving, outward * leaving};
}

KERNEL_FN PipeNode pipe_follow(const Pipeline *line, int64_t step, int64_t i)
{
    const PipeNode *old = pipe_buffer(line, step - 1);
    if (i == 0 || i == line->count - 1) {
        const double outward = i ? 1 : -1;
        const Characteristic wave = characteristic(old[i ? i - 1 : 1], line->reaches[i], outward);
        return pipe_end(&line->ends[i ? PIPE_DOWNSTREAM : PIPE_UPSTREAM], outward, wave, old[i],
                        (double)(step - 1) * line->step, (double)step * line->step);
    }
    const Characteristic down = characteristic(old[i - 1], line->reaches[i - 1], 1),
                         up = characteristic(old[i + 1], line->reaches[i], -1);
    const double discharge = (down.intercept - up.intercept) / (down.slope + up.slope);
    return (PipeNode){down.intercept - down.slope * discharge, discharge};
}

/* On the staggered grid a node holds the discharge half a reach upstream of it. The last lies half a reach after
 * the one before, and holds the valve's discharge. */
KERNEL_FN double staggered_discharge(const Pipeline *line, int64_t step, int64_t i)
{
    const PipeNode *old = pipe_buffer(line, step - 1);
    const Reach reach = line->reaches[0];
    const double gain = line->courant / reach.impedance;
    return (old[i].discharge - gain * (old[i].head - old[i - 1].head)) /
           (1 + gain * reach.resistance * fabs(old[i].discharge));
}

KERNEL_FN void staggered_step(const Pipeline *line, Team team, int64_t step)
{
    const PipeNode *old = pipe_buffer(line, step - 1);
    PipeNode *now = pipe_buffer(line, step);
    const int64_t last = line->count - 1;
    if (team.rank == 0) {
        PipeEnd *valve = &line->ends[PIPE_DOWNSTREAM];
        now[0].head = series_at(&line->ends[PIPE_UPSTREAM].head, (double)step * line->step);
        now[last].discharge = valve->factor * series_at(&valve->control, (double)step * line->step);
    }
    for (int64_t i = 1 + team.rank; i < last; i += team.size)
        now[i].discharge = staggered_discharge(line, step, i);
    team_sync();
    for (int64_t i = 1 + team.rank; i < last; i += team.size)
        now[i].head =
            old[i].head - line->courant * line->reaches[0].impedance * (now[i + 1].discharge - now[i].discharge);
}

/* Head and discharge at the place of a node, on either grid. */
KERNEL_FN PipeNode pipe_collocate(const Pipeline *line, int64_t step, int64_t i)
{
    const PipeNode *at = pipe_buffer(line, step) + i;
    if (line->courant == 0)
        return *at;
    if (i == line->count - 1)
        return (PipeNode){1.5 * at[-1].head - 0.5 * at[-2].head, at->discharge};
    return (PipeNode){at->head, i == 0 ? at[1].discharge : 0.5 * (at[0].discharge + at[1].discharge)};
}

KERNEL_FN double pipe_state(const Pipeline *line, int64_t step, double lag, int64_t i, int field)
{
    PipeNode node = pipe_collocate(line, step, i);
    if (lag > 0) {
        const PipeNode old = pipe_collocate(line, step - 1, i);
        node.head += lag * (old.head - node.head);
        node.discharge += lag * (old.discharge - node.discharge);
    }
    return field == PIPE_HEAD       ? node.head
           : field == PIPE_PRESSURE ? line->weight * (node.head - line->elevation[i])
           : field == PIPE_VELOCITY ? node.discharge / line->reaches[i].area
                                    : node.discharge;
}

KERNEL_FN void pipe_observe(const Pipeline *line, Team team, int64_t step, PipeMoment moment)
{
    for (int64_t i = team.rank; i < line->count; i += team.size) {
        Envelope *envelope = &line->envelope[i];
        const Knot now = {moment.time, pipe_state(line, step, moment.lag, i, PIPE_HEAD)};
        if (now.value > envelope->highest.value)
            envelope->highest = now;
        if (now.value < envelope->lowest.value)
            envelope->lowest = now;
        if (now.value - line->elevation[i] < line->vapour_head)
            envelope->vapour_time = fmin(envelope->vapour_time, moment.time);
    }
    for (int64_t channel = team.rank; channel < line->recorder.channel_count; channel += team.size) {
        const Probe *probe = &line->recorder.probes[channel / PIPE_MAX_HEAD];
        double value = 0;
        FOR_ROLLED (k, PROBE_CELLS)
            if (probe->weight[k] != 0)
                value += probe->weight[k] * pipe_state(line, step, moment.lag, probe->cell[k] - line->first_cell,
                                                       (int)(channel % PIPE_MAX_HEAD));
        recorder_note(&line->recorder, channel, moment.time, value);
    }
}

KERNEL_FN double pipe_count_broken(const Pipeline *line, Team team)
{
    const PipeNode *now = pipe_buffer(line, line->to);
    double count = 0;
    for (int64_t i = team.rank; i < line->count; i += team.size)
        count += !real_is_finite(now[i].head + now[i].discharge);
    team.partial[team.rank] = count;
    return team_total(team, team.size);
}

/* It observes step `from` again, of which the last launch may have shown only a part. */
KERNEL_FN void pipe_advance(const Batch *batch, Team team)
{
    const Pipeline *line = (const Pipeline *)batch->members + team.index;
    for (int64_t step = line->from; step < line->to; step++) {
        pipe_observe(line, team, step, (PipeMoment){(double)step * line->step, 0});
        if (line->courant > 0)
            staggered_step(line, team, step + 1);
        else
            for (int64_t i = team.rank; i < line->count; i += team.size)
                pipe_buffer(line, step + 1)[i] = pipe_follow(line, step + 1, i);
        team_sync();
    }
    pipe_observe(line, team, line->to, line->shown);
    const double broken = pipe_count_broken(line, team);
    if (team.rank == 0)
        batch->pulses[team.index] = (Pulse){broken > 0 ? PULSE_NOT_FINITE : PULSE_GOING, line->shown.time, line->to, 0};
}

KERNEL_FN double pipe_field_at(const Pipeline *line, PipeField field, int64_t i)
{
    const Envelope *envelope = &line->envelope[i];
    return field < PIPE_MAX_HEAD         ? pipe_state(line, line->to, line->shown.lag, i, (int)field)
           : field == PIPE_MAX_HEAD      ? envelope->highest.value
           : field == PIPE_MIN_HEAD      ? envelope->lowest.value
           : field == PIPE_MAX_HEAD_TIME ? envelope->highest.time
           : field == PIPE_MIN_HEAD_TIME ? envelope->lowest.time
                                         : line->elevation[i];
}

#endif
