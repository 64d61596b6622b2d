/* The fluxes of the Saint-Venant equations between two cells, and at the ends.
 *
 *     dA/dt + dQ/dx = q          dQ/dt + d(Q^2 / A)/dx + g A d(level)/dx = -g A Q |Q| / K^2
 *
 * An HLL flux on the hydrostatic reconstruction of Audusse and others (2004).
 */
#ifndef RHEI_KERNELS_CHANNEL_FACES_H
#define RHEI_KERNELS_CHANNEL_FACES_H

#include "kernels/channel/river.h"

/* A cell's state at one of its faces. */
typedef struct {
    double depth, level, u;
} RiverEdge;

/* The momentum flux leaves out the hydrostatic pressure, and so differs for the cells on either side. */
typedef struct {
    double mass, left, right;
} RiverFlux;

/* `way` is 1 for the face ahead, and -1 for the one behind. */
KERNEL_FN RiverEdge river_edge(const RiverRows *rows, int64_t i, double way)
{
    const RiverEdge edge = {rows->depth[i] + way * rows->depth_slope[i],
                            (rows->bed[i] + rows->depth[i]) + way * rows->level_slope[i],
                            rows->velocity[i] + way * rows->velocity_slope[i]};
    return edge;
}

/* The most that may leave a cell by a face. The two shares stay below 1, so no depth can become negative. */
KERNEL_FN double river_cap(const RiverRows *rows, int64_t i, double way, double dx_per_dt)
{
    const bool is_downwind = way > 0 ? rows->velocity[i] > 0 : rows->velocity[i] < 0;
    return (is_downwind ? 0.7 * dx_per_dt : 0.29 * dx_per_dt) * rows->area[i];
}

/* The water on both sides of a face, above the higher bed. */
typedef struct {
    double left_area, right_area, left_celerity, right_celerity;
    double pressure; /* m4/s2: the left force less the right */
} FaceWater;

KERNEL_FN FaceWater face_water(double gravity, Wetted left, Wetted right)
{
    const FaceWater water = {left.area, right.area, celerity_of(gravity, left), celerity_of(gravity, right),
                             gravity * (left.moment - right.moment)};
    return water;
}

KERNEL_FN RiverFlux river_hll(FaceWater w, double u_left, double u_right)
{
    const double slow = real_min(real_min(u_left - w.left_celerity, u_right - w.right_celerity), 0);
    const double fast = real_max(real_max(u_left + w.left_celerity, u_right + w.right_celerity), 0);
    const double per_spread = 1 / (fast - slow + RIVER_TINY), w_left = per_spread * fast, w_right = per_spread * slow;
    const double m_left = w_left * (w.left_area * (u_left - slow)),
                 m_right = w_right * (w.right_area * (fast - u_right));
    const double carried = m_left * u_left + m_right * u_right;
    const RiverFlux flux = {m_left + m_right, carried + w_right * w.pressure, carried + w_left * w.pressure};
    return flux;
}

/* A face is one long chain of roots and quotients. In two short loops, a CPU overlaps the chains of many faces. The
 * first leaves its water in the rows that the second fills. */
KERNEL_FN void river_wet_face(const River *r, bool surveyed, int64_t face)
{
    const RiverRows *rows = &r->rows;
    const RiverEdge left = river_edge(rows, face - 1, 1), right = river_edge(rows, face, -1);
    const double sill = real_max(left.level - left.depth, right.level - right.depth);
    const FaceWater water =
        face_water(r->gravity, section_wetted(&r->faces, surveyed, face, real_max(left.level - sill, 0)),
                   section_wetted(&r->faces, surveyed, face, real_max(right.level - sill, 0)));
    rows->left[face] = water.left_area;
    rows->right[face] = water.right_area;
    rows->left_celerity[face] = water.left_celerity;
    rows->right_celerity[face] = water.right_celerity;
    rows->mass[face] = water.pressure;
}

KERNEL_FN void river_face_flux(const RiverRows *rows, int64_t face, double dx_per_dt)
{
    const FaceWater water = {rows->left[face], rows->right[face], rows->left_celerity[face], rows->right_celerity[face],
                             rows->mass[face]};
    const double u_left = river_edge(rows, face - 1, 1).u, u_right = river_edge(rows, face, -1).u;
    const RiverFlux flux = river_hll(water, u_left, u_right);
    const double mass =
        real_clamp(flux.mass, -river_cap(rows, face, -1, dx_per_dt), river_cap(rows, face - 1, 1, dx_per_dt));
    const double withheld = (mass - flux.mass) * (flux.mass > 0 ? u_left : u_right);
    rows->mass[face] = mass;
    rows->left[face] = flux.left + withheld;
    rows->right[face] = flux.right + withheld;
}

/* ---- The ends. The inside is on the left, and u points outward. ---- */

/* The depth that agrees with the wave that leaves, but not below critical. */
KERNEL_FN double subcritical_inflow_depth(const Crossing *c, bool surveyed, RiverEdge inside, Wetted wetted)
{
    if (river_is_dry(inside.depth))
        return critical_depth(c);
    const double stiffness = sqrt(c->gravity * wetted.width / wetted.area);
    double depth = inside.depth;
    FOR_ROLLED (iteration, 100) {
        const double per_area = 1 / wetted.area, u = c->flow * per_area;
        const double change =
            (u + inside.u - stiffness * (depth - inside.depth)) / (u * wetted.width * per_area + stiffness);
        depth = real_max(depth + change, 0.5 * depth);
        wetted = section_wetted(c->sections, surveyed, c->at, depth);
        if (fabs(change) < 1e-7 * depth)
            break;
    }
    const bool too_fast = c->flow * c->flow * wetted.width > c->gravity * wetted.area * wetted.area * wetted.area;
    return too_fast ? critical_depth(c) : depth;
}

/* A given depth holds while it is supercritical, and has the momentum to keep a jump off the inlet. */
KERNEL_CALL double choose_inflow_depth(const Crossing *c, RiverEnd *end, double subcritical)
{
    end->inlet = !is_supercritical(c, end->depth) ? INLET_SUBCRITICAL
                 : crossing_value(c, GOAL_MOMENTUM, end->depth) < crossing_value(c, GOAL_MOMENTUM, subcritical)
                     ? INLET_DROWNED
                     : INLET_HOLDS;
    return end->inlet == INLET_HOLDS ? end->depth : subcritical;
}

KERNEL_FN RiverFlux river_inflow_flux(const Crossing *c, bool surveyed, RiverEnd *end, RiverEdge inside, Wetted own)
{
    const bool is_swept = end->depth > 0 && -inside.u > celerity_of(c->gravity, own);
    double depth = is_swept ? end->depth : subcritical_inflow_depth(c, surveyed, inside, own);
    if (end->depth > 0)
        depth = choose_inflow_depth(c, end, depth);
    const Wetted entering = section_wetted(c->sections, surveyed, c->at, depth);
    const double momentum = c->flow * c->flow / entering.area + c->gravity * (entering.moment - own.moment);
    const RiverFlux flux = {-c->flow, momentum, momentum};
    return flux;
}

KERNEL_FN RiverFlux river_outer_flux(const River *r, bool surveyed, RiverEnd *end, int64_t face, RiverEdge inside)
{
    const Wetted own = section_wetted(&r->faces, surveyed, face, inside.depth);
    if (end->kind == RIVER_INFLOW && end->value > 0) {
        const Crossing crossing = {&r->faces, face, r->gravity, end->value};
        return river_inflow_flux(&crossing, surveyed, end, inside, own);
    }
    if (end->kind == RIVER_NORMAL || end->kind == RIVER_RATING) { /* neither can draw more than a brink */
        const double most = own.area * real_max(inside.u, celerity_of(r->gravity, own));
        const double flow = real_min(river_rated_flow(end, &r->faces, face, inside.depth, inside.level), most);
        const RiverFlux flux = {flow, flow * flow / (own.area + RIVER_TINY), 0};
        return flux;
    }
    if (end->kind == RIVER_WALL || end->kind == RIVER_INFLOW)
        return river_hll(face_water(r->gravity, own, own), inside.u, -inside.u);
    const double depth = end->kind == RIVER_OPEN    ? 0
                         : end->kind == RIVER_DEPTH ? end->value
                                                    : real_max(end->value - (inside.level - inside.depth), 0);
    const Wetted outer = section_wetted(&r->faces, surveyed, face, depth);
    const double u =
        river_is_dry(depth) ? 0 : real_max(inside.u * own.area / outer.area, -celerity_of(r->gravity, outer));
    return river_hll(face_water(r->gravity, own, outer), inside.u, u);
}

/* Each of the two stages of a step books half of it. */
KERNEL_FN void river_end_face(const River *r, bool surveyed, int side, double dt)
{
    RiverEnd *end = &r->ledger->ends[side];
    const double outward = river_outward(side);
    const int64_t cell = river_end_point(r, side), face = cell + side;
    RiverEdge inside = river_edge(&r->rows, cell, outward);
    inside.u *= outward;
    const RiverFlux flux = river_outer_flux(r, surveyed, end, face, inside);
    const double leaving = real_min(flux.mass, river_cap(&r->rows, cell, outward, r->dx / dt));
    r->rows.mass[face] = end->flow = outward * leaving;
    r->rows.left[face] = r->rows.right[face] = flux.left + (leaving - flux.mass) * inside.u;
    river_book(&end->water_in, &end->water_out, 0.5 * dt * leaving);
}

#endif
