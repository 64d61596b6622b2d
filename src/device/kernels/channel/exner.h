/* The bed under a fixed water surface, on nodes. The node at the inflow keeps its depth.
 *
 * Face i lies before node i, and takes its load from the node upstream of it.
 */
#ifndef RHEI_KERNELS_CHANNEL_EXNER_H
#define RHEI_KERNELS_CHANNEL_EXNER_H

#include "kernels/channel/volumes.h"

KERNEL_FN double exner_capacity(const River *r, int64_t i, double depth, double flow)
{
    return river_capacity(r, &r->cells, i, depth, flow / (wetted_at(&r->cells, i, depth).area + RIVER_TINY));
}

/* Of a wave in the bed, under a discharge. */
KERNEL_CALL double exner_celerity(const River *r, int64_t i, double flow)
{
    const double depth = r->rows.depth[i], nudge = 1e-4 * depth;
    const double change = exner_capacity(r, i, depth + nudge, flow) - exner_capacity(r, i, depth - nudge, flow);
    return river_is_dry(depth) ? REAL_MAX : r->sediment.bulking * fabs(change) / (2 * nudge);
}

/* m3/s from a node to the next one downstream. `way` is the sign of the flow. */
KERNEL_CALL double exner_load(const River *r, int64_t i, double way, double flow, double dt)
{
    const bool sloped = r->scheme == RIVER_EXNER && i > 0 && i < r->count - 1;
    const double depth = r->rows.depth[i] + (sloped ? way * slope_of(r->rows.depth, i) : 0);
    const bool is_inlet = i == river_end_point(r, river_inlet(r->ledger));
    return real_min(r->sediment.width[i] * exner_capacity(r, i, depth, flow), is_inlet ? HUGE_VAL : bed_cap(r, i, dt));
}

KERNEL_FN void exner_stage(const River *r, Team team, bool second, double dt)
{
    const RiverRows *rows = &r->rows;
    const int inlet = river_inlet(r->ledger);
    const double way = -river_outward(inlet), share = r->scheme == RIVER_EXNER ? 0.5 : 1;
    for (int64_t i = team.rank; i < r->count; i += team.size)
        rows->solids[i + (way > 0)] = way * exner_load(r, i, way, r->ledger->ends[inlet].value, dt);
    team_sync();
    for (int64_t i = team.rank; i < r->count; i += team.size) {
        const double level = rows->bed[i] + rows->depth[i];
        if (i == river_end_point(r, inlet))
            continue;
        bed_update(r, i, dt, second);
        rows->depth[i] = level - rows->bed[i];
    }
    for (int side = team.rank; side < RIVER_SIDES; side += team.size) {
        RiverEnd *end = &r->ledger->ends[side];
        const double load = rows->solids[river_end_point(r, side) + (way > 0)];
        river_book(&end->solids_in, &end->solids_out, share * dt * river_outward(side) * load);
    }
    team_sync();
}

KERNEL_CALL void exner_commit(const River *r, int64_t i, double flow, double time)
{
    r->rows.flow[i] = flow;
    river_commit_depth(r, i, time);
    r->rows.speed[i] = exner_celerity(r, i, flow);
}

KERNEL_FN void exner_step(const River *r, Team team, RiverStep step)
{
    const int inlet = river_inlet(r->ledger), stages = !river_bed_moves(r) ? 0 : r->scheme == RIVER_EXNER ? 2 : 1;
    const double flow = -river_outward(inlet) * r->ledger->ends[inlet].value;
    team_sync();
    FOR_ROLLED (stage, stages)
        exner_stage(r, team, stage == 1, step.dt);
    for (int64_t i = team.rank; i < r->count; i += team.size)
        exner_commit(r, i, flow, step.end);
    for (int side = team.rank; side < RIVER_SIDES; side += team.size)
        r->ledger->ends[side].flow = flow;
}

#endif
