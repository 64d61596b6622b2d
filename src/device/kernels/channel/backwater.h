/* A steady profile by the standard step, in mixed regimes.
 *
 * The subcritical one is computed upstream from the outlet, and the supercritical one downstream from the inlet and
 * from each control. A station keeps the depth of greater momentum, and where that changes there is a jump.
 */
#ifndef RHEI_KERNELS_CHANNEL_BACKWATER_H
#define RHEI_KERNELS_CHANNEL_BACKWATER_H

#include "kernels/channel/river.h"

/* What the working rows hold. */
typedef struct {
    double *critical, *subcritical;
    double *supercritical; /* 0 where no such flow arrives */
    double *advantage;     /* its momentum over that of the subcritical flow */
} Profiles;

KERNEL_FN Profiles river_profiles(const RiverRows *rows)
{
    const Profiles profiles = {rows->old_area, rows->level_slope, rows->depth_slope, rows->velocity_slope};
    return profiles;
}

KERNEL_FN Crossing river_crossing(const River *r, int64_t i)
{
    const Crossing crossing = {&r->cells, i, r->gravity, r->rows.flow[i]};
    return crossing;
}

/* The depth at station `to` that balances the energy at the one beside it; the critical one if none does. */
KERNEL_CALL double standard_step(const River *r, int64_t from, double depth, int64_t to)
{
    const double reach = 0.5 * (r->positions[to] - r->positions[from]);
    const double joining = 0.5 * (r->rows.flow[to] - r->rows.flow[from]);
    const Crossing known = river_crossing(r, from), sought = river_crossing(r, to);
    const Goal start = {GOAL_ENERGY, r->rows.bed[to] - r->rows.bed[from], -reach, -joining};
    const Goal goal = {GOAL_ENERGY, goal_excess(&known, &start, depth), reach, joining};
    const double critical = river_profiles(&r->rows).critical[to];
    return goal_excess(&sought, &goal, critical) < 0 ? depth_beyond(&sought, &goal, critical, to < from) : critical;
}

KERNEL_FN void backwater_sweep(const River *r, double inlet_depth, double outlet_depth)
{
    const Profiles p = river_profiles(&r->rows);
    const int64_t last = r->count - 1;
    p.subcritical[last] = real_max(outlet_depth, p.critical[last]);
    for (int64_t i = last; i > 0; i--)
        p.subcritical[i - 1] = standard_step(r, i, p.subcritical[i], i - 1);
    double *depth = r->rows.depth;
    for (int64_t i = 0; i <= last; i++) {
        const double fast = i == 0                              ? inlet_depth
                            : depth[i - 1] <= p.critical[i - 1] ? standard_step(r, i - 1, depth[i - 1], i)
                                                                : 0;
        const Crossing c = river_crossing(r, i);
        p.supercritical[i] = fast;
        p.advantage[i] =
            fast > 0 ? crossing_value(&c, GOAL_MOMENTUM, fast) - crossing_value(&c, GOAL_MOMENTUM, p.subcritical[i])
                     : 0;
        const bool is_free = fast > 0 && p.subcritical[i] == p.critical[i];
        depth[i] = p.advantage[i] > 0 || is_free ? fast : p.subcritical[i];
    }
}

/* Fills the row of depths. The depths of the ends are those of the controls, or 0. */
KERNEL_FN void backwater_solve(const River *r, Team team)
{
    for (int64_t i = team.rank; i < r->count; i += team.size) {
        const Crossing crossing = river_crossing(r, i);
        river_profiles(&r->rows).critical[i] = critical_depth(&crossing);
    }
    team_sync();
    if (team.rank == 0)
        backwater_sweep(r, r->ledger->ends[RIVER_UPSTREAM].depth, r->ledger->ends[RIVER_DOWNSTREAM].depth);
    team_sync();
}

#endif
