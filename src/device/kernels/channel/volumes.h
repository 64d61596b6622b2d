/* The default scheme: well-balanced finite volumes of second order, with Heun's steps and implicit friction. */
#ifndef RHEI_KERNELS_CHANNEL_VOLUMES_H
#define RHEI_KERNELS_CHANNEL_VOLUMES_H

#include "kernels/channel/bed.h"

typedef struct {
    double level, depth, velocity;
} RiverSlopes;

KERNEL_FN double slope_of(const double *row, int64_t i) { return van_leer(row[i] - row[i - 1], row[i + 1] - row[i]); }

/* Where the water is deep enough, the slope of the depth is the one that keeps the bed smooth. False steps in
 * it would leave wiggles near critical flow that no refinement cures. */
KERNEL_FN RiverSlopes river_slopes(const RiverRows *rows, int64_t i, double bed_slope)
{
    const double *bed = rows->bed, *depth = rows->depth;
    const double level = bed[i] + depth[i];
    const double of_level = van_leer(level - (bed[i - 1] + depth[i - 1]), (bed[i + 1] + depth[i + 1]) - level);
    const double smooth = of_level - bed_slope, limited = slope_of(depth, i);
    const RiverSlopes slopes = {of_level, fabs(smooth) < 0.5 * depth[i] ? smooth : limited,
                                slope_of(rows->velocity, i)};
    return slopes;
}

KERNEL_FN void river_store_slopes(const RiverRows *rows, int64_t i, RiverSlopes slopes)
{
    rows->level_slope[i] = slopes.level;
    rows->depth_slope[i] = slopes.depth;
    rows->velocity_slope[i] = slopes.velocity;
}

KERNEL_FN void river_inner_slopes(const RiverRows *rows, int64_t i)
{
    river_store_slopes(rows, i, river_slopes(rows, i, rows->bed_slope[i]));
}

/* An end cell takes those of its neighbour, if it has the water for them. */
KERNEL_FN void river_end_slopes(const River *r, int side)
{
    const int64_t cell = river_end_point(r, side), inner = side == RIVER_UPSTREAM ? cell + 1 : cell - 1;
    const RiverSlopes slopes = river_slopes(&r->rows, inner, slope_of(r->rows.bed, inner)), none = {0, 0, 0};
    const bool fit = fabs(slopes.depth) <= 0.5 * r->rows.depth[cell] && !river_is_dry(r->rows.depth[inner]);
    river_store_slopes(&r->rows, cell, fit ? slopes : none);
}

typedef struct {
    double dt, dt_per_dx, end;
} RiverStep;

/* The update of a cell comes in short loops, as a face does. A GPU's thread has the same cells in each, so they need
 * no barrier between them. */

KERNEL_FN void river_apply_fluxes(const River *r, bool surveyed, int64_t i, RiverStep step)
{
    const RiverRows *rows = &r->rows;
    const double push = 2 * r->gravity * rows->level_slope[i] *
                        section_mean_area(&r->cells, surveyed, i, rows->depth[i], rows->area[i], rows->depth_slope[i]);
    const double area =
        rows->area[i] - step.dt_per_dx * (rows->mass[i + 1] - rows->mass[i]) + step.dt * rows->supply[i];
    rows->area[i] = area;
    rows->flow[i] -= step.dt_per_dx * ((rows->left[i + 1] - rows->right[i]) + push);
    rows->depth[i] = section_depth(&r->cells, surveyed, i, area);
}

KERNEL_FN void river_find_drag(const River *r, bool surveyed, int64_t i)
{
    r->rows.drag[i] = section_friction(&r->cells, surveyed, i, r->rows.depth[i], r->rows.area[i]).drag;
}

/* Manning's law, implicit in Q: it slows the flow but never turns it. */
KERNEL_FN void river_resist(const River *r, int64_t i, double dt)
{
    const RiverRows *rows = &r->rows;
    const double area = rows->area[i], flow = rows->flow[i];
    const double slowed =
        2 * flow / (area + sqrt(area * (area + 4 * dt * r->gravity * rows->drag[i] * fabs(flow))) + RIVER_TINY);
    const double u = river_is_dry(rows->depth[i]) ? 0 : slowed;
    rows->velocity[i] = u;
    rows->flow[i] = u * area;
}

KERNEL_FN void river_average(const River *r, bool surveyed, int64_t i)
{
    const RiverRows *rows = &r->rows;
    const double area = 0.5 * (rows->old_area[i] + rows->area[i]);
    rows->area[i] = area;
    rows->flow[i] = 0.5 * (rows->old_flow[i] + rows->flow[i]);
    rows->depth[i] = section_depth(&r->cells, surveyed, i, area);
}

KERNEL_FN void river_keep_old(const RiverRows *rows, int64_t i)
{
    rows->old_area[i] = rows->area[i];
    rows->old_flow[i] = rows->flow[i];
}

/* `shared` is for the functions that are called; the loops read `r`, a copy that no store can alias. */
KERNEL_FN void volumes_stage(const River *shared, const River *r, Team team, bool surveyed, bool second, RiverStep step)
{
    const int64_t count = r->count;
    const bool bed_moves = river_bed_moves(r);
    const double dx_per_dt = r->dx / step.dt;
    if (bed_moves || r->ledger->pulse.steps == 0)
        FOR_TEAM (i, 1, count - 1, team)
            r->rows.bed_slope[i] = slope_of(r->rows.bed, i);
    FOR_TEAM (i, 1, count - 1, team)
        river_inner_slopes(&r->rows, i);
    for (int side = team.rank; side < RIVER_SIDES; side += team.size)
        river_end_slopes(shared, side);
    team_sync();

    FOR_TEAM (face, 1, count, team)
        river_wet_face(r, surveyed, face);
    FOR_TEAM (face, 1, count, team)
        river_face_flux(&r->rows, face, dx_per_dt);
    for (int64_t face = 1 + team.rank; bed_moves && face < count; face += team.size)
        bed_face(shared, face, step.dt);
    for (int side = team.rank; side < RIVER_SIDES; side += team.size) {
        river_end_face(shared, surveyed, side, step.dt);
        if (bed_moves)
            bed_end_face(shared, side, step.dt);
    }
    team_sync();

    for (int64_t i = team.rank; bed_moves && i < count; i += team.size)
        bed_update(shared, i, step.dt, second);
    FOR_TEAM (i, 0, count, team)
        river_apply_fluxes(r, surveyed, i, step);
    FOR_TEAM (i, 0, count, team)
        river_find_drag(r, surveyed, i);
    FOR_TEAM (i, 0, count, team)
        river_resist(r, i, step.dt);
    team_sync();
}

KERNEL_FN void volumes_step(const River *shared, Team team, bool surveyed, RiverStep step)
{
    TEAM_COPY(River, r, shared);
    FOR_TEAM (i, 0, r->count, team)
        river_keep_old(&r->rows, i);
    FOR_ROLLED (stage, 2)
        volumes_stage(shared, r, team, surveyed, stage == 1, step);
    FOR_TEAM (i, 0, r->count, team)
        river_average(r, surveyed, i);
    FOR_TEAM (i, 0, r->count, team)
        river_commit(r, surveyed, i, step.end);
    for (int64_t i = team.rank; r->sediment.width && i < r->count; i += team.size)
        bed_limit_step(shared, i);
}

#endif
