/* A port is a place where something enters or leaves a point: a face on the edge of the grid, a well, a held
 * value. Kernels over the ports follow those over the points, which so need not know of any. */
#ifndef RHEI_KERNELS_PORT_H
#define RHEI_KERNELS_PORT_H

#include "kernels/field.h"
#include "kernels/recorder.h"
#include "kernels/team.h"

enum { PORT_IDLE = 0, PORT_VALUES = 3, NO_PORT = -1 }; /* a model numbers its kinds of port from 1 */

typedef struct {
    int64_t i, j;
    int64_t next; /* at the same point */
    int kind;
    Side side;   /* SIDE_COUNT away from any face */
    bool leads;  /* it is the first of its point, and its thread does them all */
    bool holds;  /* it fixes the point's value, and lets in whatever that takes */
    double area; /* of the face or the cell; or the share that the point has of a well */
    double half; /* the way from the point to the face over its area; 0 at a node */
    double y;
    double detail[2]; /* by kind */
} Port;

/* What the case gives at present. */
typedef struct {
    double value[PORT_VALUES];
} PortGiven;

typedef struct {
    double inflow, level;        /* at present; what `level` is depends on the kind */
    double in, out, refused;     /* totals, or in a steady case rates. Refused is what was offered but not taken */
    double stored, first_stored; /* in a held point */
} PortState;

// NOLINTBEGIN(bugprone-macro-parentheses): `k` is the name of a new variable
#define FOR_EACH_PORT(k, ports, first) for (int64_t k = (first); k != NO_PORT; k = (ports)[k].next)
// NOLINTEND(bugprone-macro-parentheses)

/* The west, east, south and north faces of the grid, in that order. */
KERNEL_FN int64_t rim_index(const Layout *layout, int side, int64_t i, int64_t j)
{
    return side < SIDE_SOUTH ? (side == SIDE_EAST) * layout->ny + j
                             : 2 * layout->ny + (side == SIDE_NORTH) * layout->nx + i;
}

/* An inflow, and by how much it falls as the point's value rises. */
typedef struct {
    double flow, slope;
} Inflow;

KERNEL_FN Inflow inflow_of(double flow, double slope)
{
    const Inflow inflow = {flow, slope};
    return inflow;
}

/* ---- The totals of a group of ports, for a report ---- */

typedef struct {
    double in, out, refused;
} Totals;

typedef struct {
    int64_t first, count;
    Totals totals; /* they count what held points have gained */
    double highest_level;
} PortTally;

typedef struct {
    PortTally *tallies;
    const PortState *states;
    double kept;
} TallyArgs;

KERNEL_FN void ports_tally(const TallyArgs *args, int64_t group, int64_t unused)
{
    (void)unused;
    PortTally tally = {args->tallies[group].first, args->tallies[group].count, {0, 0, 0}, 0};
    for (const PortState *state = args->states + tally.first; state < args->states + tally.first + tally.count;
         state++) {
        const double gain = args->kept * (state->stored - state->first_stored);
        tally.totals.in += state->in + real_max(gain, 0);
        tally.totals.out += state->out + real_max(-gain, 0);
        tally.totals.refused += state->refused;
        tally.highest_level = real_max(tally.highest_level, state->level);
    }
    args->tallies[group] = tally;
}

/* ---- What enters all over the grid, such as recharge ---- */

enum { SPREAD_TERMS = 2 };

typedef struct {
    double in[SPREAD_TERMS], out[SPREAD_TERMS];
} Spread;

KERNEL_FN Spread spread_of(double first, double second)
{
    const Spread spread = {{real_max(first, 0), real_max(second, 0)}, {real_max(-first, 0), real_max(-second, 0)}};
    return spread;
}

KERNEL_FN Spread spread_none(void) { return spread_of(0, 0); }

KERNEL_FN Spread spread_merge(Spread a, Spread b)
{
    const Spread both = {{a.in[0] + b.in[0], a.in[1] + b.in[1]}, {a.out[0] + b.out[0], a.out[1] + b.out[1]}};
    return both;
}

typedef struct {
    Spread *now, *total;
    double kept, weight;
} SpreadArgs;

KERNEL_FN void spread_book(const SpreadArgs *args, int64_t term, int64_t unused)
{
    (void)unused;
    args->total->in[term] = args->kept * args->total->in[term] + args->weight * args->now->in[term];
    args->total->out[term] = args->kept * args->total->out[term] + args->weight * args->now->out[term];
}

/* ---- Channels of the recorder that sum up some ports ---- */

typedef struct {
    int64_t first, count, channel;
    double factor;
    bool of_level; /* or of the inflow */
} Gauge;

typedef struct {
    const Gauge *gauges;
    int64_t count, first_channel;
    const PortState *states;
    Recorder recorder;
    double time;
} GaugeArgs;

KERNEL_FN void ports_gauge(const GaugeArgs *args, Team team)
{
    for (int64_t g = 0; g < args->count; g++) {
        const Gauge gauge = args->gauges[g];
        const int lanes = team_lanes(gauge.count);
        for (int lane = team.rank; lane < lanes; lane += team.size) {
            double sum = 0;
            for (int64_t k = gauge.first + lane; k < gauge.first + gauge.count; k += TEAM_SIZE)
                sum += gauge.of_level ? args->states[k].level : args->states[k].inflow;
            team.partial[lane] = sum;
        }
        const double total = team_total(team, lanes);
        if (team.rank == 0)
            recorder_note(&args->recorder, args->first_channel + gauge.channel, args->time, gauge.factor * total);
    }
}

#endif
