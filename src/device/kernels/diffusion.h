/* The family of kernels of the poisson and groundwater models: diffusion/flow.h, its ports, and here its steps and
 * fields. */
#ifndef RHEI_KERNELS_DIFFUSION_H
#define RHEI_KERNELS_DIFFUSION_H

#include "kernels/diffusion/ports.h"

/* ---- Steps; see models/volumes/march.h ---- */

/* The head at which a cell holds `more` than now. */
KERNEL_FN double head_after(const Diffusion *d, int64_t cell, double more)
{
    const double head = d->b.value[cell], moved = head + more / diffusion_capacity(d, cell),
                 top = coefficient_at(d->top, cell);
    if (!d->unconfined || (head > top) == (moved > top))
        return moved;
    const double left = more - diffusion_capacity(d, cell) * (top - head);
    return top + left / (head > top ? coefficient_at(d->storage, cell) : coefficient_at(d->elastic, cell));
}

/* A nearly dry cell conducts so little that a change overshoots. So a thickness grows and falls in stages. */
KERNEL_FN double limited_level(const Diffusion *d, int64_t cell, double change)
{
    const double head = d->b.value[cell], base = coefficient_at(d->base, cell), left = head - base;
    if (!d->unconfined)
        return head + change;
    return real_clamp(head + change, left > 100 * LEAST_THICKNESS ? base + 0.1 * left : -DBL_MAX,
                      base + 3 * real_max(left, 0) + 1);
}

KERNEL_FN Peaks diffusion_correct(const Diffusion *d, int64_t i, int64_t j)
{
    const Balance *b = &d->b;
    const int64_t cell = mesh_cell(&b->mesh, i, j);
    if (!is_free(b, cell))
        return peaks_none();
    b->value[cell] = b->change ? limited_level(d, cell, b->share * b->change[cell])
                               : head_after(d, cell, b->share * b->rhs[cell] / mesh_volume(&b->mesh, i, j));
    const double bend =
        b->previous ? (b->value[cell] - b->previous[cell]) * b->per_step - optional_at(b->trend, cell) : 0;
    const double span = fabs(b->value[cell] - coefficient_at(d->initial, cell)) + 1e-6 * fabs(b->value[cell]);
    return peaks_of(b->change ? b->change[cell] / d->tolerance : 0, bend, span);
}

KERNEL_FN void diffusion_store(const Diffusion *d, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(&d->b.mesh, i, j);
    if (d->b.trend && d->b.share == 1)
        d->b.trend[cell] = d->b.per_step * (d->b.value[cell] - d->b.previous[cell]);
    d->b.stored[cell] += d->b.share * (diffusion_gain(d, cell, d->b.value[cell]) - d->b.stored[cell]);
}

KERNEL_FN Peaks diffusion_stiffness(const Diffusion *d, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(&d->b.mesh, i, j);
    if (!is_free(&d->b, cell))
        return peaks_none();
    const bool capped = d->unconfined && coefficient_at(d->top, cell) < DBL_MAX;
    const double capacity =
        real_min(coefficient_at(d->storage, cell), capped ? coefficient_at(d->elastic, cell) : DBL_MAX);
    return peaks_of(conductances_sum(&d->b.matrix, cell) / (mesh_volume(&d->b.mesh, i, j) * capacity), 1,
                    0 * d->b.value[cell]);
}

/* ---- Output ---- */

KERNEL_FN double diffusion_quantity(const Diffusion *d, int quantity, int64_t i, int64_t j)
{
    const Balance *b = &d->b;
    const int64_t cell = mesh_cell(&b->mesh, i, j);
    const double head = b->value[cell];
    switch (quantity) {
    case DIFFUSION_VALUE: return head + d->offset;
    case DIFFUSION_DRAWDOWN: return coefficient_at(d->initial, cell) - head;
    case DIFFUSION_THICKNESS: return aquifer_thickness(d, cell, head);
    case DIFFUSION_GAIN: return diffusion_gain(d, cell, head);
    default: break;
    }
    double outflow[LINK_COUNT], through = 0;
    FOR_UNROLLED (link, LINK_COUNT) {
        outflow[link] =
            mesh_has_link(&b->mesh, link) ? outflow_or_rim(b, diffusion_outflow(d, link, i, j), link, i, j) : 0;
        through = quantity == DIFFUSION_WEST + link ? (link_is_ahead(link) ? outflow[link] : -outflow[link]) : through;
    }
    return quantity >= DIFFUSION_WEST
               ? through
               : mesh_flux(&b->mesh, outflow, quantity == DIFFUSION_FLUX_Y, i, j) / aquifer_thickness(d, cell, head);
}

VIEW_KERNELS(diffusion, Diffusion)

#endif
