/* Ni's time marching (1982): each mesh is balanced, and sends its imbalance to its four nodes with the flow.
 *
 * Mesh (i, j) has node (i, j) as its first. Its block holds the imbalance, and the changes of the fluxes along x and
 * y that follow from that in half a step.
 */
#ifndef RHEI_KERNELS_FITTED_NI_H
#define RHEI_KERNELS_FITTED_NI_H

#include "kernels/fitted/nodes.h"

/* What the mesh of node `first` loses through one side, given its mean depth. */
KERNEL_FN SwCell ni_loss(const SwFitted *a, int64_t first, Side side, real depth)
{
    const SwFields *f = &a->fields;
    const SwState now = a->now;
    const FaceVector s = face_vector(&a->meshes, &f->layout, first, side);
    SwCell loss = {0, 0, 0};
    FOR_UNROLLED (end, 2) {
        const int64_t node = face_index(&f->layout, first, side) + end * (side_is_x(side) ? f->layout.stride : 1);
        const real pressure =
            f->plan->scales.gravity * depth * ((now.h[node] - now.h[first]) + (f->bed[node] - f->bed[first]));
        const SwCell push = {0, pressure * s.x, pressure * s.y};
        const bool is_wall = sw_is_outside(f, node, side) && !side_is_open(f, node, side);
        loss = cell_plus(loss, REAL(0.5) * side_sign(side),
                         cell_plus(push, is_wall ? 0 : 1, carried_by(sw_load(now, node), s)));
    }
    return loss;
}

KERNEL_FN void ni_balance(const SwFitted *a, int64_t i, int64_t j)
{
    const SwFields *f = &a->fields;
    const int64_t first = layout_cell(&f->layout, i, j), above = first + f->layout.stride;
    if (f->plan->scales.dt == 0)
        return;
    const SwState now = a->now;
    const SwCell mean = cell_mean(cell_mean(sw_load(now, first), sw_load(now, first + 1)),
                                  cell_mean(sw_load(now, above), sw_load(now, above + 1)));
    const real *n = f->manning.cells, manning = REAL(0.25) * ((n[first] + n[first + 1]) + (n[above] + n[above + 1]));
    const real g = f->plan->scales.gravity, area = a->meshes.area[first], drag = area * friction_rate(g, manning, mean);
    SwCell gain = {0, -drag * mean.qx, -drag * mean.qy};
    FOR_UNROLLED (side, SIDE_COUNT)
        gain = cell_plus(gain, -1, ni_loss(a, first, (Side)side, mean.h));
    const real dt = a->local_cfl > 0 ? a->local_cfl / quad_wave_rate(&a->meshes, &f->layout, first,
                                                                     quad_span(&a->meshes, &f->layout, first), g, mean)
                                     : f->plan->scales.dt;
    const FaceVector x = {REAL(0.5) * dt / area, 0}, y = {0, x.x};
    sw_store(planes_from(a, PLANE_BLOCK), first, gain);
    sw_store(planes_from(a, PLANE_BLOCK + 3), first, jacobian_times(g, mean, x, gain));
    sw_store(planes_from(a, PLANE_BLOCK + 6), first, jacobian_times(g, mean, y, gain));
}

/* What a node gets from the mesh that lies to two of its sides. */
KERNEL_FN SwCell ni_share(const SwFitted *a, int64_t node, Side along_i, Side along_j)
{
    const Layout *layout = &a->fields.layout;
    const int64_t mesh = node - !side_is_ahead(along_i) - !side_is_ahead(along_j) * layout->stride;
    /* The node's volume is closed by half of the two sides of the mesh that meet at it. */
    const FaceVector first = face_vector(&a->meshes, layout, mesh, side_opposite(along_i)),
                     second = face_vector(&a->meshes, layout, mesh, side_opposite(along_j));
    const real x = REAL(0.5) * (side_sign(along_i) * first.x + side_sign(along_j) * second.x),
               y = REAL(0.5) * (side_sign(along_i) * first.y + side_sign(along_j) * second.y);
    const SwCell quarter = cell_times(REAL(0.25), sw_load(planes_from(a, PLANE_BLOCK), mesh));
    return cell_plus(cell_plus(quarter, -x, sw_load(planes_from(a, PLANE_BLOCK + 3), mesh)), -y,
                     sw_load(planes_from(a, PLANE_BLOCK + 6), mesh));
}

KERNEL_FN void ni_update(const SwFitted *a, int64_t i, int64_t j)
{
    const SwFields *f = &a->fields;
    const int64_t node = layout_cell(&f->layout, i, j);
    if (f->plan->scales.dt == 0)
        return;
    SwCell gain = sw_load(planes_from(a, PLANE_SMOOTHING), node);
    FOR_UNROLLED (corner, 4) {
        const Side along_i = corner & 1 ? SIDE_EAST : SIDE_WEST, along_j = corner & 2 ? SIDE_NORTH : SIDE_SOUTH;
        if (!sw_is_outside(f, node, along_i) && !sw_is_outside(f, node, along_j))
            gain = cell_plus(gain, 1, ni_share(a, node, along_i, along_j));
    }
    const SwCell old = sw_load(a->now, node);
    SwCell w = cell_plus(old, node_step(a, node) / f->quads.area[node], gain);
    if (f->marks[node] & SW_EDGE) {
        rim_carry(a, node, old, 1, false);
        w = rim_impose(a, node, w, 1);
    }
    sw_store(a->next, node, keep_wet(a, node, w, 1));
}

#endif
