/* Beam and Warming's implicit scheme: the explicit change is filtered along every line of constant j, and then of
 * constant i, by a system of 3 x 3 blocks. One thread solves one line, in the planes of the trial. */
#ifndef RHEI_KERNELS_FITTED_BEAM_WARMING_H
#define RHEI_KERNELS_FITTED_BEAM_WARMING_H

#include "kernels/fitted/nodes.h"

/* By columns. */
typedef struct {
    SwCell h, qx, qy;
} Block3;

KERNEL_FN SwCell block_times(Block3 m, SwCell x)
{
    return cell_plus(cell_plus(cell_times(x.h, m.h), x.qx, m.qx), x.qy, m.qy);
}

KERNEL_FN Block3 block_product(Block3 a, Block3 b)
{
    const Block3 product = {block_times(a, b.h), block_times(a, b.qx), block_times(a, b.qy)};
    return product;
}

KERNEL_FN Block3 block_plus(Block3 a, real factor, Block3 b)
{
    const Block3 sum = {cell_plus(a.h, factor, b.h), cell_plus(a.qx, factor, b.qx), cell_plus(a.qy, factor, b.qy)};
    return sum;
}

KERNEL_FN Block3 block_diagonal(real h, real qx, real qy)
{
    const Block3 diagonal = {{h, 0, 0}, {0, qx, 0}, {0, 0, qy}};
    return diagonal;
}

KERNEL_FN SwCell cell_cross(SwCell a, SwCell b)
{
    const SwCell cross = {a.qx * b.qy - a.qy * b.qx, a.qy * b.h - a.h * b.qy, a.h * b.qx - a.qx * b.h};
    return cross;
}

KERNEL_FN Block3 block_inverse(Block3 m)
{
    const SwCell a = cell_cross(m.qx, m.qy), b = cell_cross(m.qy, m.h), c = cell_cross(m.h, m.qx); /* its rows */
    const real scale = 1 / (m.h.h * a.h + m.h.qx * a.qx + m.h.qy * a.qy);
    const Block3 inverse = {{scale * a.h, scale * b.h, scale * c.h},
                            {scale * a.qx, scale * b.qx, scale * c.qx},
                            {scale * a.qy, scale * b.qy, scale * c.qy}};
    return inverse;
}

KERNEL_FN Block3 block_load(const SwFitted *a, int64_t node)
{
    const Block3 m = {sw_load(planes_from(a, PLANE_BLOCK), node), sw_load(planes_from(a, PLANE_BLOCK + 3), node),
                      sw_load(planes_from(a, PLANE_BLOCK + 6), node)};
    return m;
}

KERNEL_FN void block_store(const SwFitted *a, int64_t node, Block3 m)
{
    sw_store(planes_from(a, PLANE_BLOCK), node, m.h);
    sw_store(planes_from(a, PLANE_BLOCK + 3), node, m.qx);
    sw_store(planes_from(a, PLANE_BLOCK + 6), node, m.qy);
}

KERNEL_FN void beam_warming_begin(const SwFitted *a, int64_t i, int64_t j)
{
    const int64_t node = layout_cell(&a->fields.layout, i, j);
    if (a->fields.plan->scales.dt == 0)
        return;
    const bool on_rim = a->fields.marks[node] & SW_EDGE;
    const SwCell old = sw_load(a->now, node);
    SwCell change = node_increment(a, a->now, node, REAL(0.5), on_rim);
    if (on_rim) {
        rim_carry(a, node, old, 1, false);
        change = cell_plus(rim_impose(a, node, cell_plus(old, 1, change), 1), -1, old);
    }
    sw_store(planes_from(a, PLANE_TRIAL), node, change);
}

/* Half the Jacobian of a node through a side of the line's node, less the implicit smoothing there. */
KERNEL_FN Block3 line_coupling(const SwFitted *a, NodeLine line, Side side, int64_t node, real smoothing)
{
    const SwFields *f = &a->fields;
    const FaceVector s = face_vector(&f->quads, &f->layout, line.node, side);
    const FaceVector half = {REAL(0.5) * side_sign(side) * s.x, REAL(0.5) * side_sign(side) * s.y};
    const SwCell w = sw_load(a->now, node);
    const real g = f->plan->scales.gravity;
    const Block3 unit = block_diagonal(1, 1, 1);
    const Block3 jacobian = {jacobian_times(g, w, half, unit.h), jacobian_times(g, w, half, unit.qx),
                             jacobian_times(g, w, half, unit.qy)};
    return block_plus(jacobian, -smoothing, unit);
}

/* dt / V for each part of W; 0 for those that a boundary at the end of the line fixes. */
KERNEL_FN Block3 row_scales(const SwFitted *a, NodeLine line)
{
    const SwFields *f = &a->fields;
    const real scale = node_step(a, line.node) / f->quads.area[line.node];
    SwCell w = sw_load(a->now, line.node);
    const int fixed = line.k == 0 || line.k == line.count - 1
                          ? side_impose(f, line.node, line.k ? side_opposite(line.back) : line.back, &w)
                          : 0;
    return block_diagonal(fixed & FIXES_DEPTH ? 0 : scale, fixed & FIXES_FLOW ? 0 : scale,
                          fixed & FIXES_FLOW ? 0 : scale);
}

/* Thomas's algorithm, for one node. */
KERNEL_FN void line_eliminate(const SwFitted *a, NodeLine line)
{
    const SwState x = planes_from(a, PLANE_TRIAL);
    const Block3 scales = row_scales(a, line);
    const real roughness = node_shape(a, line, 0).roughness;
    Block3 diagonal = block_diagonal(1, 1, 1), upper = block_diagonal(0, 0, 0);
    SwCell right = sw_load(x, line.node);
    FOR_ROLLED (ahead, 2) {
        const int64_t shift = ahead ? 1 : -1, other = line.node + shift * line.stride;
        const Side side = ahead ? side_opposite(line.back) : line.back;
        if (!line_has(line, shift, 0))
            continue;
        const Viscosity viscosity =
            face_viscosity(a, line, side, real_max(roughness, node_shape(a, line, shift).roughness));
        const real smoothing = viscosity.second + 4 * viscosity.fourth + REAL(0.1) * viscosity.speed;
        diagonal = block_plus(diagonal, -1, block_product(scales, line_coupling(a, line, side, line.node, smoothing)));
        const Block3 coupling = block_product(scales, line_coupling(a, line, side, other, smoothing));
        if (ahead) {
            upper = coupling;
        } else {
            diagonal = block_plus(diagonal, -1, block_product(coupling, block_load(a, other)));
            right = cell_plus(right, -1, block_times(coupling, sw_load(x, other)));
        }
    }
    const Block3 inverse = block_inverse(diagonal);
    block_store(a, line.node, block_product(inverse, upper));
    sw_store(x, line.node, block_times(inverse, right));
}

KERNEL_FN void beam_warming_solve(const SwFitted *a, int64_t unused, int64_t index)
{
    (void)unused;
    const SwState x = planes_from(a, PLANE_TRIAL);
    NodeLine line = a->second ? line_through(&a->fields.layout, SIDE_SOUTH, index, 0)
                              : line_through(&a->fields.layout, SIDE_WEST, 0, index);
    if (a->fields.plan->scales.dt == 0)
        return;
    for (; line.k < line.count; line.k++, line.node += line.stride)
        line_eliminate(a, line);
    for (int64_t k = line.count - 2, node = line.node - 2 * line.stride; k >= 0; k--, node -= line.stride)
        sw_store(x, node,
                 cell_plus(sw_load(x, node), -1, block_times(block_load(a, node), sw_load(x, node + line.stride))));
}

KERNEL_FN void beam_warming_end(const SwFitted *a, int64_t i, int64_t j)
{
    const int64_t node = layout_cell(&a->fields.layout, i, j);
    if (a->fields.plan->scales.dt == 0)
        return;
    const SwCell w = cell_plus(sw_load(a->now, node), 1, sw_load(planes_from(a, PLANE_TRIAL), node));
    sw_store(a->next, node, keep_wet(a, node, a->fields.marks[node] & SW_EDGE ? rim_impose(a, node, w, 1) : w, 1));
}

#endif
