/* What the schemes on nodes share: central differences of W = (h, qx, qy), their smoothing, and the boundaries.
 *
 * A node's volume has its corners at the centres of the meshes around it. The bed must stay wet.
 */
#ifndef RHEI_KERNELS_FITTED_NODES_H
#define RHEI_KERNELS_FITTED_NODES_H

#include "kernels/fitted/work.h"

enum {
    PLANE_RATE = FIRST_OWN_PLANE, /* 1/s, of the waves */
    PLANE_SPAN,                   /* m: the mean lengths of the faces along both axes, added */
    PLANE_SMOOTHING,              /* this and the next have three */
    PLANE_TRIAL = PLANE_SMOOTHING + 3,
    MACCORMACK_PLANES = PLANE_TRIAL + 3,
    PLANE_BLOCK = MACCORMACK_PLANES, /* a 3 x 3 matrix */
    BLOCK_PLANES = PLANE_BLOCK + 9
};

/* Normal times length. */
typedef struct {
    real x, y;
} FaceVector;

KERNEL_FN FaceVector face_vector(const Quads *quads, const Layout *layout, int64_t cell, Side side)
{
    const QuadFace face = quad_face(quads, layout, cell, side);
    const FaceVector vector = {face.length * face.x, face.length * face.y};
    return vector;
}

KERNEL_FN SwState planes_from(const SwFitted *a, int plane)
{
    const SwState state = {plane_at(a, plane, 0), plane_at(a, plane + 1, 0), plane_at(a, plane + 2, 0)};
    return state;
}

/* a + factor * b */
KERNEL_FN SwCell cell_plus(SwCell a, real factor, SwCell b)
{
    const SwCell sum = {a.h + factor * b.h, a.qx + factor * b.qx, a.qy + factor * b.qy};
    return sum;
}

KERNEL_FN SwCell cell_times(real factor, SwCell a)
{
    const SwCell product = {factor * a.h, factor * a.qx, factor * a.qy};
    return product;
}

KERNEL_FN SwCell cell_mean(SwCell a, SwCell b) { return cell_times(REAL(0.5), cell_plus(a, 1, b)); }

/* What the flow carries through a face. */
KERNEL_FN SwCell carried_by(SwCell w, FaceVector s) { return cell_times((w.qx * s.x + w.qy * s.y) * (1 / w.h), w); }

/* The Jacobian of the flux through a face, times x. */
KERNEL_FN SwCell jacobian_times(real gravity, SwCell w, FaceVector s, SwCell x)
{
    const real per_depth = 1 / w.h, u = w.qx * per_depth, v = w.qy * per_depth, through = u * s.x + v * s.y;
    const real mass = x.qx * s.x + x.qy * s.y, spread = mass - through * x.h, pressure = gravity * w.h * x.h;
    const SwCell product = {mass, pressure * s.x + through * x.qx + u * spread,
                            pressure * s.y + through * x.qy + v * spread};
    return product;
}

/* 1/s: Manning's friction over the discharge. */
KERNEL_FN real friction_rate(real gravity, real manning, SwCell w)
{
    const real root = inverse_cbrt(w.h), scaled = manning * root * (root * root);
    return gravity * scaled * scaled * root * real_sqrt(w.qx * w.qx + w.qy * w.qy);
}

KERNEL_FN FaceVector mean_face(const Quads *quads, const Layout *layout, int64_t cell, Side back)
{
    const FaceVector a = face_vector(quads, layout, cell, back),
                     b = face_vector(quads, layout, cell, side_opposite(back));
    const FaceVector mean = {REAL(0.5) * (a.x + b.x), REAL(0.5) * (a.y + b.y)};
    return mean;
}

KERNEL_FN real quad_span(const Quads *quads, const Layout *layout, int64_t cell)
{
    const FaceVector a = mean_face(quads, layout, cell, SIDE_WEST), b = mean_face(quads, layout, cell, SIDE_SOUTH);
    return real_sqrt(a.x * a.x + a.y * a.y) + real_sqrt(b.x * b.x + b.y * b.y);
}

KERNEL_FN real quad_wave_rate(const Quads *quads, const Layout *layout, int64_t cell, real span, real gravity, SwCell w)
{
    const FaceVector a = mean_face(quads, layout, cell, SIDE_WEST), b = mean_face(quads, layout, cell, SIDE_SOUTH);
    const real flow = real_abs(w.qx * a.x + w.qy * a.y) + real_abs(w.qx * b.x + w.qy * b.y);
    return (flow + w.h * real_sqrt(gravity * w.h) * span) / (w.h * quads->area[cell]);
}

/* The plan has the shortest of all. */
KERNEL_FN real node_step(const SwFitted *a, int64_t node)
{
    return real_max(a->local_cfl / *plane_at(a, PLANE_RATE, node), a->fields.plan->scales.dt);
}

/* ---- Smoothing (Jameson, Schmidt and Turkel, 1981): second differences at jumps, and fourth elsewhere ---- */

/* A line of nodes. Point k of it is `node`. */
typedef struct {
    int64_t node, stride, k, count;
    Side back;
} NodeLine;

KERNEL_FN NodeLine line_through(const Layout *layout, Side back, int64_t i, int64_t j)
{
    const bool along_i = side_is_x(back);
    const NodeLine line = {layout_cell(layout, i, j), along_i ? 1 : layout->stride, along_i ? i : j,
                           along_i ? layout->nx : layout->ny, back};
    return line;
}

/* Whether the point `shift` further on lies on the line, and `margin` within its ends. */
KERNEL_FN bool line_has(NodeLine line, int64_t shift, int64_t margin)
{
    return ((line.k + shift - margin) | (line.count - 1 - margin - line.k - shift)) >= 0;
}

typedef struct {
    SwCell bend; /* the second difference of the level and the discharges; 0 at the ends of a line */
    real roughness;
} NodeShape;

KERNEL_FN NodeShape node_shape(const SwFitted *a, NodeLine line, int64_t shift)
{
    const int64_t node = line.node + shift * line.stride;
    const real *bed = a->fields.bed + node;
    const SwState now = a->now;
    const SwCell back = sw_load(now, node - line.stride), own = sw_load(now, node),
                 ahead = sw_load(now, node + line.stride);
    const SwCell bend = cell_plus(cell_plus(back, 1, ahead), -2, own);
    const real level = bend.h + ((bed[line.stride] - bed[0]) + (bed[-line.stride] - bed[0]));
    const real roughness = real_abs(bend.h) / (back.h + ahead.h + 2 * own.h);
    const bool inside = line_has(line, shift, 1);
    const NodeShape shape = {{inside ? level : 0, inside ? bend.qx : 0, inside ? bend.qy : 0}, inside ? roughness : 0};
    return shape;
}

/* Each in m2/s. */
typedef struct {
    real speed, second, fourth;
} Viscosity;

KERNEL_FN Viscosity face_viscosity(const SwFitted *a, NodeLine line, Side side, real roughness)
{
    const SwFields *f = &a->fields;
    const QuadFace face = quad_face(&f->quads, &f->layout, line.node, side);
    const SwCell mean =
        cell_mean(sw_load(a->now, line.node), sw_load(a->now, layout_neighbour(&f->layout, line.node, side)));
    const real speed = face.length * (real_abs(face_normal_part(face, mean.qx, mean.qy)) / mean.h +
                                      real_sqrt(f->plan->scales.gravity * mean.h));
    const real second = real_min(roughness, REAL(0.25));
    const Viscosity viscosity = {speed, speed * second, speed * real_max(REAL(0.01) - second, 0)};
    return viscosity;
}

/* What a node gains from its neighbour on one side. */
KERNEL_FN SwCell smoothing_from(const SwFitted *a, NodeLine line, Side side, NodeShape own)
{
    const int64_t shift = side_is_ahead(side) ? 1 : -1, other = line.node + shift * line.stride;
    const NodeShape beside = node_shape(a, line, shift);
    const Viscosity viscosity = face_viscosity(a, line, side, real_max(own.roughness, beside.roughness));
    SwCell rise = cell_plus(sw_load(a->now, other), -1, sw_load(a->now, line.node));
    rise.h += a->fields.bed[other] - a->fields.bed[line.node];
    const SwCell gain =
        cell_plus(cell_times(viscosity.second, rise), -viscosity.fourth, cell_plus(beside.bend, -1, own.bend));
    const bool exists = line_has(line, shift, 0);
    const SwCell kept = {exists ? gain.h : 0, exists ? gain.qx : 0, exists ? gain.qy : 0};
    return kept;
}

KERNEL_FN SwCell smoothing_along(const SwFitted *a, NodeLine line)
{
    const NodeShape own = node_shape(a, line, 0);
    return cell_plus(smoothing_from(a, line, line.back, own), 1,
                     smoothing_from(a, line, side_opposite(line.back), own));
}

KERNEL_FN void nodes_smooth(const SwFitted *a, int64_t i, int64_t j)
{
    const Layout *layout = &a->fields.layout;
    if (!step_is_spare(a))
        sw_store(planes_from(a, PLANE_SMOOTHING), layout_cell(layout, i, j),
                 cell_plus(smoothing_along(a, line_through(layout, SIDE_WEST, i, j)), 1,
                           smoothing_along(a, line_through(layout, SIDE_SOUTH, i, j))));
}

/* ---- Differences ---- */

KERNEL_FN bool side_is_open(const SwFields *f, int64_t node, Side side)
{
    return sw_boundary_at(f, node, side)->kind != SW_WALL;
}

/* What a node gains through a side. A face has `lean` of the node ahead of it, and the rest of the one behind. */
KERNEL_FN SwCell gain_through(const SwFields *f, SwState state, int64_t node, Side side, real lean, bool on_rim)
{
    const FaceVector s = face_vector(&f->quads, &f->layout, node, side);
    const SwCell own = sw_load(state, node);
    if (on_rim && sw_is_outside(f, node, side))
        return cell_times(side_is_open(f, node, side) ? -side_sign(side) : 0, carried_by(own, s));
    const real share = side_is_ahead(side) ? lean : 1 - lean; /* of the neighbour */
    if (share == 0)
        return cell_times(-side_sign(side), carried_by(own, s));
    const int64_t beside = layout_neighbour(&f->layout, node, side);
    const SwCell other = sw_load(state, beside);
    const real rise = (other.h - own.h) + (f->bed[beside] - f->bed[node]);
    const real pressure = share * f->plan->scales.gravity * REAL(0.5) * (own.h + other.h) * rise;
    const SwCell flux = share == 1 ? carried_by(other, s) : cell_mean(carried_by(own, s), carried_by(other, s));
    const SwCell push = {0, pressure * s.x, pressure * s.y};
    return cell_times(-side_sign(side), cell_plus(flux, 1, push));
}

/* The change of a state in a step, with friction taken implicitly. */
KERNEL_FN SwCell node_increment(const SwFitted *a, SwState state, int64_t node, real lean, bool on_rim)
{
    const SwFields *f = &a->fields;
    SwCell gain = sw_load(planes_from(a, PLANE_SMOOTHING), node);
    FOR_UNROLLED (side, SIDE_COUNT)
        gain = cell_plus(gain, 1, gain_through(f, state, node, (Side)side, lean, on_rim));
    const SwCell own = sw_load(state, node);
    const real dt = node_step(a, node), per_area = dt / f->quads.area[node];
    const real drag = dt * friction_rate(f->plan->scales.gravity, f->manning.cells[node], own), kept = 1 / (1 + drag);
    const SwCell change = {per_area * gain.h, kept * (per_area * gain.qx - drag * own.qx),
                           kept * (per_area * gain.qy - drag * own.qy)};
    return change;
}

/* ---- Boundaries ---- */

/* The parts of W that a boundary fixes. */
enum { FIXES_DEPTH = 1, FIXES_FLOW = 6 };

KERNEL_FN int side_impose(const SwFields *f, int64_t node, Side side, SwCell *w)
{
    const SwBoundary *boundary = sw_boundary_at(f, node, side);
    const QuadFace face = quad_face(&f->quads, &f->layout, node, side);
    const real gravity = f->plan->scales.gravity;
    if (boundary->kind == SW_INFLOW) {
        const real q = sw_inflow_at(f, boundary, node, side), critical = sw_cbrt(q * q / gravity);
        const bool is_fast = boundary->depth > 0 && boundary->depth <= critical;
        const SwCell entering = {is_fast ? boundary->depth : real_max(w->h, critical), -side_sign(side) * q * face.x,
                                 -side_sign(side) * q * face.y};
        *w = entering;
        return FIXES_FLOW | (is_fast ? FIXES_DEPTH : 0);
    }
    const real leaving = side_sign(side) * face_normal_part(face, w->qx, w->qy);
    if (boundary->kind != SW_LEVEL || leaving > w->h * real_sqrt(gravity * w->h))
        return 0;
    w->h = boundary->value - f->bed[node];
    return FIXES_DEPTH;
}

/* Water between two walls stands still. */
KERNEL_FN SwCell along_walls(const SwFields *f, int64_t node, SwCell w)
{
    bool is_bounded = false;
    FOR_ROLLED (k, SIDE_COUNT) {
        if (!sw_is_outside(f, node, (Side)k) || side_is_open(f, node, (Side)k))
            continue;
        const QuadFace face = quad_face(&f->quads, &f->layout, node, (Side)k);
        const real along = is_bounded ? 0 : face_tangent_part(face, w.qx, w.qy);
        w.qx = -along * face.y;
        w.qy = along * face.x;
        is_bounded = true;
    }
    return w;
}

/* Sets what leaves by the open sides of a node to a share of what a state carries, or adds that. */
KERNEL_FN void rim_carry(const SwFitted *a, int64_t node, SwCell w, real share, bool adds)
{
    const SwFields *f = &a->fields;
    FOR_ROLLED (k, SIDE_COUNT) {
        if (!sw_is_outside(f, node, (Side)k))
            continue;
        real *mass = face_mass(a, node, (Side)k);
        *mass = (adds ? *mass : 0) + share * carried_by(w, face_vector(&f->quads, &f->layout, node, (Side)k)).h;
    }
}

/* Applies the boundaries to a node of the rim. The water that this takes or gives passes their sides; `share` is how
 * much of that lasts into the end of the step. */
KERNEL_FN SwCell rim_impose(const SwFitted *a, int64_t node, SwCell w, real share)
{
    const SwFields *f = &a->fields;
    w = along_walls(f, node, w);
    FOR_ROLLED (k, SIDE_COUNT) {
        if (!sw_is_outside(f, node, (Side)k))
            continue;
        const real before = w.h;
        side_impose(f, node, (Side)k, &w);
        *face_mass(a, node, (Side)k) +=
            share * side_sign((Side)k) * (before - w.h) * f->quads.area[node] / node_step(a, node);
    }
    return w;
}

/* The water that this adds is booked as taken from the ground. */
KERNEL_FN SwCell keep_wet(const SwFitted *a, int64_t node, SwCell w, real share)
{
    const bool is_low = w.h < a->least_depth;
    real *taken = &a->fields.soaked[node];
    store_if(is_low, taken, *taken - share * (a->least_depth - w.h), *taken);
    const SwCell kept = {is_low ? a->least_depth : w.h, is_low ? 0 : w.qx, is_low ? 0 : w.qy};
    return kept;
}

/* ---- Records ---- */

KERNEL_FN SwExtremes nodes_record(const SwFitted *a, int64_t node, SwCell now)
{
    const SwFields *f = &a->fields;
    const real rate =
        quad_wave_rate(&f->quads, &f->layout, node, *plane_at(a, PLANE_SPAN, node), f->plan->scales.gravity, now);
    *plane_at(a, PLANE_RATE, node) = rate;
    return sw_record_motion(f, f->plan, node, now, sw_motion_at(sw_point(now, 0), rate));
}

KERNEL_FN SwExtremes nodes_survey(const SwFitted *a, int64_t i, int64_t j)
{
    const int64_t node = layout_cell(&a->fields.layout, i, j);
    return a->fields.plan->scales.dt == 0 ? sw_extremes_none() : nodes_record(a, node, sw_load(a->next, node));
}

KERNEL_FN SwExtremes nodes_start(const SwFitted *a, int64_t i, int64_t j)
{
    const SwFields *f = &a->fields;
    const int64_t node = layout_cell(&f->layout, i, j);
    const SwCell now = along_walls(f, node, sw_begin(f, node));
    sw_store(f->even, node, now);
    *plane_at(a, PLANE_SPAN, node) = quad_span(&f->quads, &f->layout, node);
    return nodes_record(a, node, now);
}

#endif
