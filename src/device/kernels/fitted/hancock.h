/* The default scheme on quadrilaterals. Its slopes run along the two index directions, and its faces are those of a
 * raster, each in its own frame.
 *
 * Kernels over all cells treat none as a boundary, so that they vectorise; those over the rim then put that right.
 */
#ifndef RHEI_KERNELS_FITTED_HANCOCK_H
#define RHEI_KERNELS_FITTED_HANCOCK_H

#include "kernels/fitted/work.h"

enum {
    EDGE_PARTS = 6,
    PLANE_LEFT = FIRST_OWN_PLANE, /* this and the next two, for both axes, times the length of the face */
    PLANE_RIGHT = PLANE_LEFT + 2,
    PLANE_SHEAR = PLANE_RIGHT + 2,
    PLANE_PUSH = PLANE_SHEAR + 2, /* along x and y */
    PLANE_EDGES = PLANE_PUSH + 2,
    HANCOCK_PLANES = PLANE_EDGES + SIDE_COUNT * EDGE_PARTS
};

KERNEL_FN SwEdge edge_load(const SwFitted *a, int64_t cell, Side side)
{
    const real *at = plane_at(a, PLANE_EDGES + (int)side * EDGE_PARTS, cell);
    const int64_t size = a->fields.layout.size;
    const SwEdge edge = {at[0], at[size], at[2 * size], at[3 * size], at[4 * size], at[5 * size]};
    return edge;
}

KERNEL_FN void edge_store(const SwFitted *a, int64_t cell, Side side, SwEdge edge)
{
    real *at = plane_at(a, PLANE_EDGES + (int)side * EDGE_PARTS, cell);
    const int64_t size = a->fields.layout.size;
    at[0] = edge.h;
    at[size] = edge.u;
    at[2 * size] = edge.v;
    at[3 * size] = edge.dz;
    at[4 * size] = edge.loss;
    at[5 * size] = edge.cap;
}

KERNEL_FN QuadFace face_of(const SwFields *f, int64_t cell, Side side)
{
    return quad_face(&f->quads, &f->layout, cell, side);
}

/* m/s at which waves and flow together leave by a side. */
KERNEL_FN real leaving_speed(QuadFace face, Side side, SwPoint point, real celerity)
{
    return real_max(side_sign(side) * face_normal_part(face, point.u, point.v), 0) + REAL(0.5) * celerity;
}

KERNEL_FN real hancock_wave_rate(const SwFields *f, int64_t cell, SwPoint point, real celerity)
{
    real swept = 0;
    FOR_UNROLLED (side, SIDE_COUNT) {
        const QuadFace face = face_of(f, cell, (Side)side);
        swept += face.length * leaving_speed(face, (Side)side, point, celerity);
    }
    return swept / f->quads.area[cell];
}

/* What the slopes along one axis take from h, u and v, per time and over the area. */
KERNEL_FN SwPoint hancock_drain(const SwFields *f, int64_t cell, Side back, SwPoint c, SwSlopes d, real gravity)
{
    const QuadFace a = face_of(f, cell, back), b = face_of(f, cell, side_opposite(back));
    const real x = a.length * a.x + b.length * b.x, y = a.length * a.y + b.length * b.y, carried = c.u * x + c.v * y;
    const SwPoint drain = {carried * d.h + c.h * (d.u * x + d.v * y), carried * d.u + gravity * d.drive * x,
                           carried * d.v + gravity * d.drive * y, 0};
    return drain;
}

KERNEL_FN void hancock_predict_cell(const SwFitted *a, int64_t cell, SwStencil s, real supply)
{
    const SwFields *f = &a->fields;
    const SwPoint c = s.centre;
    const real g = f->plan->scales.gravity, dt = f->plan->scales.dt, area = f->quads.area[cell];
    const SwSlopes along_i = sw_slopes(s.west, c, s.east, SW_FRICTION),
                   along_j = sw_slopes(s.south, c, s.north, SW_FRICTION);
    const SwPoint first = hancock_drain(f, cell, SIDE_WEST, c, along_i, g),
                  second = hancock_drain(f, cell, SIDE_SOUTH, c, along_j, g);
    const real wet = sw_is_dry(c.h) ? 0 : 1, depth = real_max(c.h, SW_DRY), half = REAL(0.5) * dt / area;
    const real h = wet * real_max(c.h - half * (first.h + second.h) + REAL(0.5) * dt * supply, 0);
    const SwSlowed mid =
        sw_slow_midstep(&f->plan->scales, wet * (c.u - half * (first.u + second.u)),
                        wet * (c.v - half * (first.v + second.v)), sw_roughness(c.h, f->manning.cells[cell]));
    const real celerity = real_sqrt(g * depth);
    const real ration = wet * SW_RATION * c.h / (hancock_wave_rate(f, cell, c, celerity) * dt);
    real push_x = 0, push_y = 0;
    FOR_UNROLLED (k, SIDE_COUNT) {
        const Side side = (Side)k;
        const QuadFace face = face_of(f, cell, side);
        const SwSlopes d = side_is_x(side) ? along_i : along_j;
        const real way = wet * side_sign(side), u = mid.u + way * d.u, v = mid.v + way * d.v;
        const SwEdge edge = {real_max(h + way * d.h, 0),
                             face_normal_part(face, u, v),
                             face_tangent_part(face, u, v),
                             way * d.z,
                             way * mid.slope_per_speed * face_normal_part(face, mid.u, mid.v) * area / face.length,
                             ration * leaving_speed(face, side, c, celerity)};
        edge_store(a, cell, side, edge);
        const real push = wet * g * (h + REAL(0.5) * way * d.h) * d.eta * face.length;
        push_x += push * face.x;
        push_y += push * face.y;
    }
    *plane_at(a, PLANE_PUSH, cell) = push_x;
    *plane_at(a, PLANE_PUSH + 1, cell) = push_y;
}

KERNEL_FN void hancock_predict(const SwFitted *a, int64_t i, int64_t j)
{
    const int64_t cell = layout_cell(&a->fields.layout, i, j);
    if (!step_is_spare(a))
        hancock_predict_cell(a, cell, sw_stencil_at(&a->fields, a->now, cell), 0);
}

/* A raster's ghost, in the frame of the face. */
KERNEL_FN SwPoint hancock_beside(const SwFields *f, int64_t cell, Side side, SwPoint centre, SwPoint neighbour)
{
    if (!sw_is_outside(f, cell, side))
        return neighbour;
    const QuadFace face = face_of(f, cell, side);
    const SwPoint local = {centre.h, face_normal_part(face, centre.u, centre.v),
                           face_tangent_part(face, centre.u, centre.v), centre.z};
    const SwPoint seen = sw_ghost(f, cell, side, side_is_x(side) ? local : sw_turned(local));
    const real change = (side_is_x(side) ? seen.u : seen.v) - local.u;
    const SwPoint ghost = {seen.h, centre.u + change * face.x, centre.v + change * face.y, seen.z};
    return ghost;
}

KERNEL_FN void hancock_predict_fully(const SwFitted *a, int64_t i, int64_t j)
{
    const SwFields *f = &a->fields;
    const int64_t cell = layout_cell(&f->layout, i, j);
    if (step_is_spare(a) || (f->marks[cell] & SW_OUTSIDE))
        return;
    const SwStencil s = sw_stencil_at(f, a->now, cell);
    const SwStencil whole = {s.centre, hancock_beside(f, cell, SIDE_WEST, s.centre, s.west),
                             hancock_beside(f, cell, SIDE_EAST, s.centre, s.east),
                             hancock_beside(f, cell, SIDE_SOUTH, s.centre, s.south),
                             hancock_beside(f, cell, SIDE_NORTH, s.centre, s.north)};
    hancock_predict_cell(a, cell, whole, sw_supply(f, f->plan, cell, f->marks[cell]));
}

KERNEL_FN void hancock_predict_rim(const SwFitted *a, int64_t index, int64_t unused)
{
    (void)unused;
    hancock_predict_fully(a, a->rim[index].i, a->rim[index].j);
}

KERNEL_FN void flux_store(const SwFitted *a, int64_t cell, Side side, SwFlux flux)
{
    const int axis = !side_is_x(side);
    const int64_t at = face_index(&a->fields.layout, cell, side);
    const real length = face_of(&a->fields, cell, side).length;
    *plane_at(a, PLANE_MASS + axis, at) = length * flux.mass;
    *plane_at(a, PLANE_LEFT + axis, at) = length * flux.left;
    *plane_at(a, PLANE_RIGHT + axis, at) = length * flux.right;
    *plane_at(a, PLANE_SHEAR + axis, at) = length * flux.shear;
}

KERNEL_FN void hancock_face_behind(const SwFitted *a, int64_t cell, Side back)
{
    const SwFields *f = &a->fields;
    const int64_t behind = layout_neighbour(&f->layout, cell, back);
    flux_store(a, cell, back,
               sw_flux(f->plan->scales.gravity, edge_load(a, behind, side_opposite(back)), edge_load(a, cell, back),
                       f->bed[cell] - f->bed[behind], SW_FRICTION));
}

KERNEL_FN void hancock_faces(const SwFitted *a, int64_t i, int64_t j)
{
    if (step_is_spare(a))
        return;
    hancock_face_behind(a, layout_cell(&a->fields.layout, i, j), SIDE_WEST);
    hancock_face_behind(a, layout_cell(&a->fields.layout, i, j), SIDE_SOUTH);
}

KERNEL_FN void hancock_faces_rim(const SwFitted *a, int64_t index, int64_t unused)
{
    (void)unused;
    const SwFields *f = &a->fields;
    const int64_t cell = layout_cell(&f->layout, a->rim[index].i, a->rim[index].j);
    FOR_ROLLED (k, SIDE_COUNT)
        if (!step_is_spare(a) && sw_is_outside(f, cell, (Side)k))
            flux_store(a, cell, (Side)k,
                       sw_boundary_flux(f, f->plan->scales.gravity, cell, (Side)k, edge_load(a, cell, (Side)k)));
}

KERNEL_FN SwExtremes hancock_record(const SwFields *f, int64_t cell, SwCell now)
{
    const SwPoint point = sw_point(now, 0);
    const real rate = hancock_wave_rate(f, cell, point, real_sqrt(f->plan->scales.gravity * now.h));
    return sw_record_motion(f, f->plan, cell, now, sw_motion_at(point, rate));
}

/* All that a cell loses goes to sw_update as the outflow along x of a cell as long as the scales say. */
KERNEL_FN SwExtremes hancock_update(const SwFitted *a, int64_t i, int64_t j)
{
    const SwFields *f = &a->fields;
    const SwPlan *plan = f->plan;
    const int64_t cell = layout_cell(&f->layout, i, j);
    if (plan->scales.dt == 0 || (f->marks[cell] & SW_OUTSIDE))
        return sw_extremes_none();
    real mass = 0, x = *plane_at(a, PLANE_PUSH, cell), y = *plane_at(a, PLANE_PUSH + 1, cell);
    FOR_UNROLLED (k, SIDE_COUNT) {
        const Side side = (Side)k;
        const int axis = !side_is_x(side);
        const int64_t at = face_index(&f->layout, cell, side);
        const QuadFace face = face_of(f, cell, side);
        const real normal = *plane_at(a, (side_is_ahead(side) ? PLANE_LEFT : PLANE_RIGHT) + axis, at),
                   shear = *plane_at(a, PLANE_SHEAR + axis, at);
        mass += side_sign(side) * *plane_at(a, PLANE_MASS + axis, at);
        x += side_sign(side) * (normal * face.x - shear * face.y);
        y += side_sign(side) * (normal * face.y + shear * face.x);
    }
    const real scale = plan->scales.dx / f->quads.area[cell];
    const SwOutflow lost = {scale * mass, scale * x, scale * y}, none = {0, 0, 0};
    const SwCell now = sw_update(f, plan, cell, f->marks[cell], sw_load(a->now, cell), lost, none);
    sw_store(a->next, cell, now);
    return hancock_record(f, cell, now);
}

KERNEL_FN SwExtremes hancock_start(const SwFitted *a, int64_t i, int64_t j)
{
    const int64_t cell = layout_cell(&a->fields.layout, i, j);
    const SwCell now = sw_begin(&a->fields, cell);
    return a->fields.marks[cell] & SW_OUTSIDE ? sw_extremes_none() : hancock_record(&a->fields, cell, now);
}

#endif
