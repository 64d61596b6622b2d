/* The depths at which a discharge passes a section: critical, normal, conjugate, and that of a given energy. */
#ifndef RHEI_KERNELS_CHANNEL_DEPTHS_H
#define RHEI_KERNELS_CHANNEL_DEPTHS_H

#include "kernels/channel/section.h"

typedef struct {
    const Sections *sections;
    int64_t at;
    double gravity, flow; /* m/s2, m3/s */
} Crossing;

typedef enum { GOAL_CRITICAL_FLOW, GOAL_CONVEYANCE, GOAL_MOMENTUM, GOAL_ENERGY } GoalKind;

/* The energy is the specific one, plus reach * Sf + joining * u / (g A): what friction and joining water take. */
typedef struct {
    GoalKind kind;
    double wanted;
    double reach, joining; /* m, m3/s */
} Goal;

KERNEL_CALL double goal_excess(const Crossing *c, const Goal *goal, double depth)
{
    const Wetted wetted = wetted_at(c->sections, c->at, depth);
    if (goal->kind == GOAL_CRITICAL_FLOW)
        return wetted.area * celerity_of(c->gravity, wetted) - goal->wanted;
    const double area = wetted.area + RIVER_TINY, u = c->flow / area;
    if (goal->kind == GOAL_MOMENTUM)
        return c->flow * u + c->gravity * wetted.moment - goal->wanted;
    const double drag = friction_at(c->sections, c->at, depth).drag;
    if (goal->kind == GOAL_CONVEYANCE)
        return wetted.area / sqrt(drag) - goal->wanted;
    return depth + u * (0.5 * u + goal->joining / area) / c->gravity + goal->reach * drag * u * fabs(u) - goal->wanted;
}

KERNEL_FN double crossing_value(const Crossing *c, GoalKind kind, double depth)
{
    const Goal goal = {kind, 0, 0, 0};
    return goal_excess(c, &goal, depth);
}

/* The root between a depth that falls short and one that exceeds, by the Illinois form of regula falsi. */
KERNEL_CALL double depth_between(const Crossing *c, const Goal *goal, double old, double last)
{
    double old_excess = goal_excess(c, goal, old), last_excess = goal_excess(c, goal, last);
    FOR_ROLLED (iteration, 200) {
        if (last_excess == 0 || fabs(last - old) <= 1e-14 * last)
            break;
        const double next = last - last_excess * (last - old) / (last_excess - old_excess);
        const double excess = goal_excess(c, goal, next);
        const bool crossed = (excess > 0) != (last_excess > 0);
        old = crossed ? last : old;
        old_excess = crossed ? last_excess : 0.5 * old_excess;
        last = next;
        last_excess = excess;
    }
    return last;
}

/* Goes up or down from a depth that falls short, until it has passed a root. */
KERNEL_CALL double depth_beyond(const Crossing *c, const Goal *goal, double from, bool upward)
{
    FOR_ROLLED (iteration, 400) {
        const double next = upward ? 1.5 * from + RIVER_DRY : from / 1.5;
        if (goal_excess(c, goal, next) > 0)
            return depth_between(c, goal, from, next);
        from = next;
    }
    return (double)NAN;
}

/* Where in a stratum the critical discharge is least: there 3 T^2 = A dT/dh. Above, it only grows. */
KERNEL_FN double stratum_weakest_depth(Stratum s)
{
    const double surplus = s.flare * s.wetted.area - 3 * s.wetted.width * s.wetted.width;
    return s.depth * (1 + 1e-14) + (surplus > 0 ? rise_for(s.wetted.width, s.flare, surplus / (5 * s.flare)) : 0);
}

/* Of several, as a compound section may have, the one of least energy. */
KERNEL_CALL double critical_depth(const Crossing *c)
{
    const Goal goal = {GOAL_CRITICAL_FLOW, fabs(c->flow), 0, 0};
    const int count = section_strata(c->sections, c->at);
    double best = 0, least = HUGE_VAL;
    for (int k = 0; k < count && goal.wanted > 0; k++) {
        const double from = stratum_weakest_depth(section_stratum(c->sections, c->at, k));
        const double top = k + 1 < count ? section_stratum(c->sections, c->at, k + 1).depth : HUGE_VAL;
        if (from >= least)
            break;
        if (from >= top || goal_excess(c, &goal, from) > 0 || (k + 1 < count && goal_excess(c, &goal, top) < 0))
            continue;
        const double depth = k + 1 < count ? depth_between(c, &goal, from, top) : depth_beyond(c, &goal, from, true);
        const double energy = crossing_value(c, GOAL_ENERGY, depth);
        best = energy < least ? depth : best;
        least = real_min(energy, least);
    }
    return best;
}

KERNEL_FN bool is_supercritical(const Crossing *c, double depth)
{
    return crossing_value(c, GOAL_CRITICAL_FLOW, depth) < fabs(c->flow);
}

/* NaN without a fall or without friction. */
KERNEL_FN double normal_depth(const Crossing *c, double slope)
{
    if (!(slope > 0 && c->sections->manning[c->at] > 0))
        return (double)NAN;
    const Goal goal = {GOAL_CONVEYANCE, fabs(c->flow) / sqrt(slope), 0, 0};
    return goal.wanted > 0 ? depth_beyond(c, &goal, 0, true) : 0;
}

/* On the other side of a hydraulic jump. */
KERNEL_FN double conjugate_depth(const Crossing *c, double depth)
{
    const double critical = critical_depth(c);
    const Goal goal = {GOAL_MOMENTUM, crossing_value(c, GOAL_MOMENTUM, depth), 0, 0};
    return goal_excess(c, &goal, critical) < 0 ? depth_beyond(c, &goal, critical, depth < critical) : critical;
}

#endif
