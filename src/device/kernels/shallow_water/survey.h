/* What is read off the state for output: totals, fields and probes. */
#ifndef RHEI_KERNELS_SW_SURVEY_H
#define RHEI_KERNELS_SW_SURVEY_H

#include "kernels/recorder.h"
#include "kernels/shallow_water/fields.h"

/* Sums of depths in m, and counts, over the cells; quadrilaterals count by their areas. */
typedef struct {
    Sum stored, soaked, in_pits;
    double flooded, ever_flooded, max_depth;
} SwTotals;

KERNEL_FN SwTotals sw_totals_none(void)
{
    const SwTotals none = {{0, 0}, {0, 0}, {0, 0}, 0, 0, 0};
    return none;
}

KERNEL_FN SwTotals sw_totals_merge(SwTotals a, SwTotals b)
{
    const SwTotals both = {sum_merge(a.stored, b.stored),   sum_merge(a.soaked, b.soaked),
                           sum_merge(a.in_pits, b.in_pits), a.flooded + b.flooded,
                           a.ever_flooded + b.ever_flooded, fmax(a.max_depth, b.max_depth)};
    return both;
}

KERNEL_FN SwTotals sw_inventory(const SwFields *f, int64_t i, int64_t j)
{
    const int64_t cell = layout_cell(&f->layout, i, j);
    const real h = sw_state(f, f->plan->odd).h[cell], highest = f->history.max_depth[cell];
    const double weight = f->quads.area ? f->quads.area[cell] : 1;
    const SwTotals totals = {{weight * h, 0},
                             {f->soaked ? weight * f->soaked[cell] : 0, 0},
                             {f->marks[cell] & SW_PIT ? weight * h : 0, 0},
                             h > sw_threshold(&f->history) ? weight : 0,
                             highest > sw_threshold(&f->history) ? weight : 0,
                             highest};
    return totals;
}

KERNEL_FN double greatest_none(void) { return 0; }
KERNEL_FN double greatest_merge(double a, double b) { return a > b ? a : b; }

/* Of any part of the state, in the last step. */
KERNEL_FN double sw_change(const SwFields *f, int64_t i, int64_t j)
{
    const int64_t cell = layout_cell(&f->layout, i, j);
    if (f->plan->scales.dt == 0)
        return 0;
    const SwCell a = sw_load(f->even, cell), b = sw_load(f->odd, cell);
    return real_max(real_abs(a.h - b.h), real_max(real_abs(a.qx - b.qx), real_abs(a.qy - b.qy)));
}

/* The first SW_PROBED of them are what a probe records. */
typedef enum {
    SW_DEPTH,
    SW_SURFACE,
    SW_U,
    SW_V,
    SW_SPEED,
    SW_BED,
    SW_MAX_DEPTH,
    SW_MAX_SPEED,
    SW_ARRIVAL_TIME,
    SW_MAX_LEVEL,
    SW_MAX_FLOW,
    SW_PEAK_TIME,
    SW_DURATION,
    SW_SOAKED,
    SW_HAZARD,
    SW_QUANTITY_COUNT
} SwQuantity;
enum { SW_PROBED = SW_BED };

KERNEL_FN double sw_quantity(const SwFields *f, int64_t cell, SwQuantity quantity)
{
    const SwHistory *history = &f->history;
    const SwPoint now = sw_point(sw_load(sw_state(f, f->plan->odd), cell), f->bed[cell]);
    const real highest = history->max_depth[cell];
    const double bed = f->datum + now.z;
    const bool reached = highest > sw_threshold(history);
    switch (quantity) {
    case SW_DEPTH: return now.h;
    case SW_SURFACE: return bed + now.h;
    case SW_U: return now.u;
    case SW_V: return now.v;
    case SW_SPEED: return real_sqrt(now.u * now.u + now.v * now.v);
    case SW_BED: return bed;
    case SW_MAX_DEPTH: return highest;
    case SW_MAX_SPEED: return real_sqrt(history->max_speed2[cell]);
    case SW_ARRIVAL_TIME: return reached ? history->arrival[cell] : (double)NAN;
    case SW_MAX_LEVEL: return reached ? bed + highest : (double)NAN;
    case SW_MAX_FLOW: return real_sqrt(history->max_flow2[cell]);
    case SW_PEAK_TIME: return reached ? history->peak_time[cell] : (double)NAN;
    case SW_DURATION: return history->duration[cell];
    case SW_HAZARD: return history->hazard[cell];
    default: return f->soaked ? f->soaked[cell] : 0;
    }
}

typedef struct {
    SwFields fields;
    SwQuantity quantity;
    double *packed;
} SwExportArgs;

KERNEL_FN void sw_export(const SwExportArgs *args, int64_t i, int64_t j)
{
    const SwFields *f = &args->fields;
    const int64_t cell = layout_cell(&f->layout, i, j);
    args->packed[j * f->layout.nx + i] =
        f->marks[cell] & SW_OUTSIDE ? (double)NAN : sw_quantity(f, cell, args->quantity);
}

/* Records a probe, and returns its depth. Velocities are weighted by depth. At a shore the level is
 * that of the wet cells, or the bed if that is higher: a dry bank must not lift the water. */
KERNEL_FN double sw_probe(const SwFields *f, const Recorder *recorder, int64_t index, double time)
{
    const Probe *probe = &recorder->probes[index];
    double h = 0, qx = 0, qy = 0, bed = 0, wet_level = 0, wet_weight = 0;
    for (int k = 0; k < PROBE_CELLS; k++) {
        const double weight = probe->weight[k], z = f->datum + f->bed[probe->cell[k]];
        const SwCell cell = sw_load(sw_state(f, f->plan->odd), probe->cell[k]);
        h += weight * cell.h;
        qx += weight * cell.qx;
        qy += weight * cell.qy;
        bed += weight * z;
        if (!sw_is_dry(cell.h)) {
            wet_level += weight * (z + cell.h);
            wet_weight += weight;
        }
    }
    const double u = h > 0 ? qx / h : 0, v = h > 0 ? qy / h : 0;
    const double level = wet_weight > 0 ? fmin(fmax(wet_level / wet_weight, bed), bed + h) : bed + h;
    const int64_t first = index * SW_PROBED;
    recorder_note(recorder, first + SW_DEPTH, time, h);
    recorder_note(recorder, first + SW_SURFACE, time, level);
    recorder_note(recorder, first + SW_U, time, u);
    recorder_note(recorder, first + SW_V, time, v);
    recorder_note(recorder, first + SW_SPEED, time, sqrt(u * u + v * v));
    return h;
}

#endif
