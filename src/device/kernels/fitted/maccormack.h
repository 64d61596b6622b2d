/* MacCormack's scheme: a predictor by forward differences, and a corrector by backward ones. The kernels of the inner
 * nodes count from node (1, 1). */
#ifndef RHEI_KERNELS_FITTED_MACCORMACK_H
#define RHEI_KERNELS_FITTED_MACCORMACK_H

#include "kernels/fitted/nodes.h"

KERNEL_FN void maccormack_node(const SwFitted *a, int64_t node, bool second, bool on_rim)
{
    const SwState trial = planes_from(a, PLANE_TRIAL), from = second ? trial : a->now;
    const real lasting = second ? 1 : REAL(0.5);
    SwCell w = cell_plus(sw_load(from, node), 1, node_increment(a, from, node, second ? 0 : 1, on_rim));
    if (second)
        w = cell_mean(sw_load(a->now, node), w);
    if (on_rim) {
        rim_carry(a, node, sw_load(from, node), REAL(0.5), second);
        w = rim_impose(a, node, w, lasting);
    }
    sw_store(second ? a->next : trial, node, keep_wet(a, node, w, lasting));
}

KERNEL_FN void maccormack_predict(const SwFitted *a, int64_t i, int64_t j)
{
    if (!step_is_spare(a))
        maccormack_node(a, layout_cell(&a->fields.layout, i + 1, j + 1), false, false);
}

KERNEL_FN void maccormack_correct(const SwFitted *a, int64_t i, int64_t j)
{
    if (!step_is_spare(a))
        maccormack_node(a, layout_cell(&a->fields.layout, i + 1, j + 1), true, false);
}

KERNEL_FN void maccormack_rim(const SwFitted *a, int64_t index, int64_t unused)
{
    (void)unused;
    if (a->fields.plan->scales.dt > 0)
        maccormack_node(a, layout_cell(&a->fields.layout, a->rim[index].i, a->rim[index].j), a->second, true);
}

#endif
