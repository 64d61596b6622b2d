/* MacCormack's predictor and corrector on the nodes of a prismatic channel, explicit or with his bidiagonal filter.
 *
 * Working rows: `left` is the momentum flux, `drag` the friction slope, and the two slopes are the increments.
 */
#ifndef RHEI_KERNELS_CHANNEL_MACCORMACK_H
#define RHEI_KERNELS_CHANNEL_MACCORMACK_H

#include "kernels/channel/volumes.h"

KERNEL_FN void maccormack_terms(const River *r, bool surveyed, int64_t i)
{
    const RiverRows *rows = &r->rows;
    const double area = rows->area[i], u = rows->flow[i] / area, depth = section_depth(&r->cells, surveyed, i, area);
    rows->left[i] = rows->flow[i] * u + r->gravity * section_wetted(&r->cells, surveyed, i, depth).moment;
    rows->drag[i] = section_friction(&r->cells, surveyed, i, depth, area).drag * u * fabs(u);
}

/* By the differences from node `behind` to the next. */
KERNEL_FN void maccormack_increment(const River *r, int64_t i, int64_t behind, RiverStep step)
{
    const RiverRows *rows = &r->rows;
    const double weight = r->gravity * rows->area[i];
    const double thrust =
        (rows->left[behind + 1] - rows->left[behind]) + weight * (rows->bed[behind + 1] - rows->bed[behind]);
    rows->depth_slope[i] = step.dt * rows->supply[i] - step.dt_per_dx * (rows->flow[behind + 1] - rows->flow[behind]);
    rows->velocity_slope[i] = -step.dt_per_dx * thrust - step.dt * weight * rows->drag[i];
}

/* Sweeps against the direction of the stage's differences. */
KERNEL_FN void maccormack_filter(double *increments, int64_t count, bool second, double excess)
{
    double last = 0;
    for (int64_t k = 1; k < count - 1; k++) {
        const int64_t i = second ? k : count - 1 - k;
        increments[i] = last = (increments[i] + excess * last) / (1 + excess);
    }
}

KERNEL_FN void maccormack_apply(const RiverRows *rows, int64_t i, bool second)
{
    const double area = rows->area[i] + rows->depth_slope[i], flow = rows->flow[i] + rows->velocity_slope[i];
    rows->area[i] = second ? 0.5 * (rows->old_area[i] + area) : area;
    rows->flow[i] = second ? 0.5 * (rows->old_flow[i] + flow) : flow;
}

/* What an end does not fix is extrapolated along a straight line. */
KERNEL_CALL void maccormack_end(const River *r, int side)
{
    const RiverRows *rows = &r->rows;
    const RiverEnd *end = &r->ledger->ends[side];
    const int64_t i = river_end_point(r, side), inward = side == RIVER_UPSTREAM ? 1 : -1;
    double area = 2 * rows->area[i + inward] - rows->area[i + 2 * inward];
    double flow = 2 * rows->flow[i + inward] - rows->flow[i + 2 * inward];
    const double given = end->kind == RIVER_DEPTH   ? end->value
                         : end->kind == RIVER_LEVEL ? end->value - rows->bed[i]
                                                    : end->depth;
    if (given != 0)
        area = wetted_at(&r->cells, i, given).area;
    if (end->kind == RIVER_WALL || end->kind == RIVER_INFLOW)
        flow = (double)inward * end->value;
    if (end->kind == RIVER_NORMAL || end->kind == RIVER_RATING) {
        const double depth = section_depth(&r->cells, r->cells.outlines != NULL, i, area);
        flow = river_outward(side) * river_rated_flow(end, &r->cells, i, depth, rows->bed[i] + depth);
    }
    rows->area[i] = area;
    rows->flow[i] = flow;
}

KERNEL_FN void maccormack_stage(const River *shared, const River *r, Team team, bool surveyed, bool second,
                                RiverStep step)
{
    FOR_TEAM (i, 0, r->count, team)
        maccormack_terms(r, surveyed, i);
    team_sync();
    FOR_TEAM (i, 1, r->count - 1, team)
        maccormack_increment(r, i, i - second, step);
    team_sync();
    const double excess = r->cfl * step.dt / r->ledger->allowed - 1; /* of the Courant number */
    for (int k = team.rank; r->scheme == RIVER_IMPLICIT_MACCORMACK && excess > 0 && k < 2; k += team.size)
        maccormack_filter(k ? r->rows.velocity_slope : r->rows.depth_slope, r->count, second, excess);
    team_sync();
    FOR_TEAM (i, 1, r->count - 1, team)
        maccormack_apply(&r->rows, i, second);
    team_sync();
    for (int side = team.rank; side < RIVER_SIDES; side += team.size)
        maccormack_end(shared, side);
    team_sync();
}

/* These schemes cannot run dry, so a dry node ends the run. */
KERNEL_FN void river_commit_wet(const River *r, bool surveyed, int64_t i, double time)
{
    r->rows.depth[i] = section_depth(&r->cells, surveyed, i, r->rows.area[i]);
    river_commit(r, surveyed, i, time);
    r->rows.speed[i] = river_is_dry(r->rows.depth[i]) ? REAL_MAX : r->rows.speed[i];
}

KERNEL_FN void maccormack_step(const River *shared, Team team, bool surveyed, RiverStep step)
{
    TEAM_COPY(River, r, shared);
    FOR_TEAM (i, 0, r->count, team)
        river_keep_old(&r->rows, i);
    FOR_ROLLED (stage, 2)
        maccormack_stage(shared, r, team, surveyed, stage == 1, step);
    FOR_TEAM (i, 0, r->count, team)
        river_commit_wet(r, surveyed, i, step.end);
    team_sync();
    for (int side = team.rank; side < RIVER_SIDES; side += team.size) {
        RiverEnd *end = &r->ledger->ends[side];
        const int64_t i = river_end_point(r, side);
        end->flow = r->rows.flow[i];
        river_book(&end->water_in, &end->water_out,
                   0.5 * step.dt * river_outward(side) * (r->rows.old_flow[i] + end->flow));
    }
}

#endif
