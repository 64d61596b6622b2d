/* The bed under the full flow, by Exner's equation: (1 - p) B dz/dt + d(B q)/dx = 0. The whole section moves. */
#ifndef RHEI_KERNELS_CHANNEL_BED_H
#define RHEI_KERNELS_CHANNEL_BED_H

#include "kernels/channel/faces.h"

KERNEL_FN bool river_bed_moves(const River *r)
{
    return r->sediment.width && r->ledger->pulse.time >= r->sediment.start;
}

KERNEL_CALL double river_capacity(const River *r, const Sections *s, int64_t i, double depth, double u)
{
    return river_is_dry(depth) ? 0 : load_capacity(&r->sediment.law, r->gravity, u, friction_at(s, i, depth));
}

/* m/s of a wave in a bed without pores. It is held finite near critical flow. */
KERNEL_CALL double bed_celerity(const River *r, const Sections *s, int64_t i, double depth, double u)
{
    if (river_is_dry(depth))
        return 0;
    const Wetted wetted = wetted_at(s, i, depth);
    const double froude2 = u * u * wetted.width / (r->gravity * wetted.area);
    return load_response(&r->sediment.law, r->gravity, u, friction_at(s, i, depth)) /
           (depth * real_max(fabs(1 - froude2), 0.1));
}

/* m2 of bed that a cell or a node gains per m3 of solids and per metre. */
KERNEL_FN double bed_rise_per_volume(const River *r, int64_t i)
{
    const double *width = r->sediment.width;
    return r->sediment.bulking /
           (r->dx * (r->scheme == RIVER_FINITE_VOLUME ? 0.5 * (width[i] + width[i + 1]) : width[i]));
}

/* m3/s that may leave by one face: half of what lies above the floor. */
KERNEL_FN double bed_cap(const River *r, int64_t i, double dt)
{
    return r->sediment.floor
               ? 0.5 * real_max(r->rows.bed[i] - r->sediment.floor[i], 0) / (bed_rise_per_volume(r, i) * dt)
               : HUGE_VAL;
}

KERNEL_CALL void bed_face(const River *r, int64_t face, double dt)
{
    const RiverEdge left = river_edge(&r->rows, face - 1, 1), right = river_edge(&r->rows, face, -1);
    const double carried = river_capacity(r, &r->faces, face, left.depth, left.u) +
                           river_capacity(r, &r->faces, face, right.depth, right.u);
    const double celerity =
        bed_celerity(r, &r->faces, face, 0.5 * (left.depth + right.depth), 0.5 * (left.u + right.u));
    const double step = (right.level - right.depth) - (left.level - left.depth);
    r->rows.solids[face] = real_clamp(0.5 * r->sediment.width[face] * (carried - celerity * step),
                                      -bed_cap(r, face, dt), bed_cap(r, face - 1, dt));
}

/* Follows river_end_face. What enters is the given feed, or else what the flow can carry. */
KERNEL_CALL void bed_end_face(const River *r, int side, double dt)
{
    RiverEnd *end = &r->ledger->ends[side];
    const double outward = river_outward(side);
    const int64_t cell = river_end_point(r, side), face = cell + side;
    const RiverEdge inside = river_edge(&r->rows, cell, outward);
    const double capacity = r->sediment.width[face] * river_capacity(r, &r->faces, face, inside.depth, inside.u);
    const double leaving = end->feed_series.knots && outward * end->flow <= 0 ? -end->feed
                           : capacity * end->flow > 0 ? real_min(outward * capacity, bed_cap(r, cell, dt))
                                                      : 0;
    r->rows.solids[face] = outward * leaving;
    river_book(&end->solids_in, &end->solids_out, 0.5 * dt * leaving);
}

/* One stage of Heun's method. */
KERNEL_CALL void bed_update(const River *r, int64_t i, double dt, bool second)
{
    const RiverRows *rows = &r->rows;
    const double moved = rows->bed[i] - dt * bed_rise_per_volume(r, i) * (rows->solids[i + 1] - rows->solids[i]);
    if (!second)
        rows->old_bed[i] = rows->bed[i];
    rows->bed[i] = second ? 0.5 * (rows->old_bed[i] + moved) : moved;
}

/* A bed that is sped up may outrun the water. */
KERNEL_CALL void bed_limit_step(const River *r, int64_t i)
{
    const RiverRows *rows = &r->rows;
    const double celerity = r->sediment.bulking * bed_celerity(r, &r->cells, i, rows->depth[i], rows->velocity[i]);
    rows->speed[i] = real_max(celerity, rows->speed[i]);
}

#endif
