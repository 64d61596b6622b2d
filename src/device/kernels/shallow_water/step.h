/* One time step of one cell, in its plain form: every cell works out its four neighbours and faces for
 * itself. The back ends fuse the same functions so that each is computed once. */
#ifndef RHEI_KERNELS_SW_STEP_H
#define RHEI_KERNELS_SW_STEP_H

#include "kernels/shallow_water/boundary.h"

KERNEL_FN SwPoint sw_point_at(const SwFields *f, SwState state, int64_t cell)
{
    return sw_point(sw_load(state, cell), f->bed[cell]);
}

/* The predictor of a cell inside, from its neighbours as they lie in memory. */
KERNEL_FN SwPrediction sw_predict_cell(const SwFields *f, const SwPlan *plan, int64_t cell, SwMark mark,
                                       SwStencil stencil)
{
    if (mark & SW_EDGE)
        stencil = sw_add_ghosts(f, cell, stencil);
    const real roughness =
        f->terms == SW_FRICTION ? sw_roughness(stencil.centre.h, coefficient_at(f->manning, cell)) : 0;
    return sw_predict(&plan->scales, stencil, sw_supply(f, plan, cell, mark), roughness, f->terms, f->order);
}

/* What sw_predict gives for a dry cell. */
KERNEL_FN SwPrediction sw_dry_prediction(void)
{
    const SwEdge edge = {0, 0, 0, 0, 0, 0};
    const SwPrediction prediction = {{edge, edge, 0}, {edge, edge, 0}};
    return prediction;
}

KERNEL_FN SwStencil sw_stencil_at(const SwFields *f, SwState now, int64_t cell)
{
    const int64_t stride = f->layout.stride;
    const SwStencil stencil = {sw_point_at(f, now, cell), sw_point_at(f, now, cell - 1), sw_point_at(f, now, cell + 1),
                               sw_point_at(f, now, cell - stride), sw_point_at(f, now, cell + stride)};
    return stencil;
}

KERNEL_FN SwPrediction sw_predict_at(const SwFields *f, const SwPlan *plan, int64_t cell)
{
    const SwState now = sw_state(f, plan->odd);
    if (sw_is_dry(now.h[cell]))
        return sw_dry_prediction();
    return sw_predict_cell(f, plan, cell, f->marks[cell], sw_stencil_at(f, now, cell));
}

KERNEL_FN SwEdge sw_edge(SwPrediction prediction, Side side)
{
    const SwAxis axis = side_is_x(side) ? prediction.x : prediction.y;
    return side_is_ahead(side) ? axis.ahead : axis.back;
}

/* The flux along the axis through a side of a cell inside. */
KERNEL_FN SwFlux sw_flux_at(const SwFields *f, const SwPlan *plan, int64_t cell, Side side, SwEdge own)
{
    const real gravity = plan->scales.gravity;
    if (sw_is_barred(f, cell, side))
        return sw_barred_flux(f, gravity, cell, side, own);
    const int64_t neighbour = layout_neighbour(&f->layout, cell, side);
    const SwEdge other = sw_edge(sw_predict_at(f, plan, neighbour), side_opposite(side));
    const real rise = f->bed[neighbour] - f->bed[cell];
    const bool ahead = side_is_ahead(side);
    return sw_flux(gravity, ahead ? own : other, ahead ? other : own, ahead ? rise : -rise, f->terms);
}

/* The records below take the state at `time`. These two compare it with the greatest depth so far, so
 * sw_record_peaks comes last. */

KERNEL_FN void sw_record_arrival(const SwHistory *history, int64_t cell, real h, real time)
{
    if (h > sw_threshold(history) && history->max_depth[cell] <= sw_threshold(history))
        history->arrival[cell] = time;
}

KERNEL_FN void sw_record_details(const SwHistory *history, int64_t cell, SwCell now, real time, real dt)
{
    const real flow2 = now.qx * now.qx + now.qy * now.qy;
    const real old_flow2 = history->max_flow2[cell];
    store_if(flow2 > old_flow2, &history->max_flow2[cell], flow2, old_flow2);
    store_if(now.h > history->max_depth[cell], &history->peak_time[cell], time, history->peak_time[cell]);
    const real hazard = real_sqrt(flow2) + REAL(0.5) * now.h, old_hazard = history->hazard[cell]; /* Defra's FD2320 */
    store_if(hazard > old_hazard, &history->hazard[cell], hazard, old_hazard);
    history->duration[cell] += (double)(now.h > sw_threshold(history) ? dt : 0);
}

KERNEL_FN void sw_record_peaks(const SwHistory *history, int64_t cell, real h, real speed2)
{
    const real old_depth = history->max_depth[cell], old_speed2 = history->max_speed2[cell];
    const real counted = h > sw_threshold(history) ? speed2 : 0;
    store_if(h > old_depth, &history->max_depth[cell], h, old_depth);
    store_if(counted > old_speed2, &history->max_speed2[cell], counted, old_speed2);
}

KERNEL_FN SwExtremes sw_record_motion(const SwFields *f, const SwPlan *plan, int64_t cell, SwCell now, SwMotion motion)
{
    sw_record_arrival(&f->history, cell, now.h, (real)plan->end);
    if (f->history.duration)
        sw_record_details(&f->history, cell, now, (real)plan->end, plan->scales.dt);
    sw_record_peaks(&f->history, cell, now.h, motion.speed2);
    const SwExtremes extremes = {motion.rate, cell, motion.speed2, now.h};
    return extremes;
}

KERNEL_FN SwExtremes sw_record(const SwFields *f, const SwPlan *plan, int64_t cell, SwCell now)
{
    return sw_record_motion(f, plan, cell, now, sw_motion(&plan->scales, now));
}

/* The new state of a cell inside, from what leaves through its faces. */
KERNEL_FN SwCell sw_update(const SwFields *f, const SwPlan *plan, int64_t cell, SwMark mark, SwCell old, SwOutflow x,
                           SwOutflow y)
{
    const SwScales *k = &plan->scales;
    SwCell now = sw_advance(k, old, x, y, sw_supply(f, plan, cell, mark), sw_carry(f, cell));
    if (f->soaked)
        now = sw_infiltrate(k, now, coefficient_at(f->conductivity, cell), coefficient_at(f->suction, cell),
                            &f->soaked[cell], sw_carry(f, cell));
    return f->terms == SW_FRICTION ? sw_resist(k, now, coefficient_at(f->manning, cell)) : now;
}

KERNEL_FN SwOutflow sw_outflow_at(const SwFields *f, const SwPlan *plan, int64_t cell, Side back, SwAxis axis)
{
    return sw_outflow(sw_flux_at(f, plan, cell, back, axis.back),
                      sw_flux_at(f, plan, cell, side_opposite(back), axis.ahead), axis.push);
}

KERNEL_FN SwExtremes sw_step(const SwFields *f, int64_t i, int64_t j)
{
    const SwPlan *plan = f->plan;
    const int64_t cell = layout_cell(&f->layout, i, j);
    const SwMark mark = f->marks[cell];
    if (plan->scales.dt == 0 || (mark & SW_OUTSIDE))
        return sw_extremes_none();
    const SwPrediction own = sw_predict_at(f, plan, cell);
    const SwOutflow x = sw_outflow_at(f, plan, cell, SIDE_WEST, own.x);
    const SwOutflow y = sw_outflow_at(f, plan, cell, SIDE_SOUTH, own.y);
    const SwCell now = sw_update(f, plan, cell, mark, sw_load(sw_state(f, plan->odd), cell), x, y);
    sw_store(sw_state(f, !plan->odd), cell, now);
    return sw_record(f, plan, cell, now);
}

KERNEL_FN void sw_fill(const FieldFillArgs *args, int64_t i, int64_t j) { field_fill(args, i, j); }

/* Turns the initial velocities, which arrive in place of q, into discharges. */
KERNEL_FN SwCell sw_begin(const SwFields *f, int64_t cell)
{
    const SwCell given = sw_load(f->even, cell);
    const real h = f->marks[cell] & SW_OUTSIDE ? 0 : given.h;
    const SwCell now = sw_rest_if_dry(h, h * given.qx, h * given.qy);
    sw_store(f->even, cell, now);
    return now;
}

KERNEL_FN SwExtremes sw_start(const SwFields *f, int64_t i, int64_t j)
{
    const int64_t cell = layout_cell(&f->layout, i, j);
    const SwCell now = sw_begin(f, cell);
    return f->marks[cell] & SW_OUTSIDE ? sw_extremes_none() : sw_record(f, f->plan, cell, now);
}

#endif
