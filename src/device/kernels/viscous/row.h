/* One equation of the system for the change of a value, as it is put together from the sides of its volume. */
#ifndef RHEI_KERNELS_VISCOUS_ROW_H
#define RHEI_KERNELS_VISCOUS_ROW_H

#include "kernels/viscous/walls.h"

/* All in kg/s, or that times the value. */
typedef struct {
    double value;
    double links[SIDE_COUNT]; /* to the neighbours that are unknown too */
    double neighbours;        /* the sum over all */
    double sink;              /* per value */
    double gain;              /* the net inflow */
    double excess;            /* what the scheme carries out beyond upwind differences */
} Row;

typedef struct {
    double residual;    /* the sum of their magnitudes */
    double destruction; /* of turbulence, by which its residuals are judged */
    double peak;        /* the greatest speed */
} RowSums;

KERNEL_FN RowSums row_sums_none(void)
{
    const RowSums none = {0, 0, 0};
    return none;
}

KERNEL_FN RowSums row_sums_merge(RowSums a, RowSums b)
{
    const RowSums both = {a.residual + b.residual, a.destruction + b.destruction, real_max(a.peak, b.peak)};
    return both;
}

KERNEL_FN Row row_begin(double value)
{
    const Row row = {value, {0, 0, 0, 0}, 0, 0, 0, 0};
    return row;
}

/* `share` is how far the side lies on the way to the neighbour. */
KERNEL_FN double link_coupling(FlowScheme scheme, double leaving, double conductance, double share)
{
    if (scheme == FLOW_HYBRID)
        return real_max(real_max(-leaving, conductance - share * leaving), 0);
    return conductance + real_max(-leaving, 0);
}

KERNEL_FN void row_link(Row *row, int side, double coupling, double value, bool is_unknown)
{
    row->links[side] = is_unknown ? coupling : 0;
    row->neighbours += coupling;
    row->gain += coupling * (value - row->value);
}

KERNEL_FN void row_draw(Row *row, double coupling, double towards)
{
    row->sink += coupling;
    row->gain += coupling * (towards - row->value);
}

/* The way from a node to a side, `reach` on: the slopes before and after the node, and the rise to the next one. */
typedef struct {
    double before, after, reach, rise;
} Approach;

/* What a side carries beyond the value upstream of it. Selects, not branches, choose between the two ways. */
KERNEL_FN double side_excess(FlowScheme scheme, double leaving, Approach outwards, Approach inwards)
{
    const bool leaves = leaving > 0;
    const double after = leaves ? outwards.after : inwards.after, rise = leaves ? outwards.rise : inwards.rise;
    const double before = scheme == FLOW_CENTRAL ? after : leaves ? outwards.before : inwards.before;
    const double product = before * after, slope = product > 0 ? 2 * product / (before + after) : 0;
    const double step = slope * (leaves ? outwards.reach : inwards.reach);
    return scheme < FLOW_HYBRID ? leaving * (fabs(step) < fabs(rise) ? step : rise) : 0;
}

KERNEL_FN void system_store(const Viscous *f, int64_t cell, const double links[SIDE_COUNT], double diagonal,
                            double gain)
{
    const Stencil *a = &f->system.a;
    a->west[cell] = links[SIDE_WEST];
    a->east[cell] = links[SIDE_EAST];
    a->south[cell] = links[SIDE_SOUTH];
    a->north[cell] = links[SIDE_NORTH];
    a->diagonal[cell] = diagonal != 0 ? diagonal : 1;
    f->system.leak[cell] = diagonal - ((links[SIDE_WEST] + links[SIDE_EAST]) + (links[SIDE_SOUTH] + links[SIDE_NORTH]));
    f->residual[cell] = gain;
    f->change[cell] = 0;
}

KERNEL_FN RowSums row_skip(const Viscous *f, int64_t cell)
{
    const double none[SIDE_COUNT] = {0, 0, 0, 0};
    system_store(f, cell, none, 0, 0);
    return row_sums_none();
}

/* Adds the time's term and the deferred correction, relaxes the row, and stores it. Returns its diagonal. The
 * correction is averaged with the last, or the iteration could cycle for ever. `damping` changes no answer. */
KERNEL_FN double row_finish(const Viscous *f, FlowEquation equation, int64_t cell, Row *row, double mass,
                            double damping)
{
    if (f->history[equation]) {
        row->sink += mass * f->time_rate;
        row->gain += mass * (f->history[equation][cell] - f->time_rate * row->value);
    }
    if (f->deferred[equation]) {
        const double correction = 0.5 * (f->deferred[equation][cell] - row->excess);
        f->deferred[equation][cell] = correction;
        row->gain += correction;
    }
    const double diagonal = (row->neighbours + row->sink) / f->relaxation[equation] + mass * damping;
    system_store(f, cell, row->links, diagonal, row->gain);
    return diagonal;
}

#endif
