/* Every kernel, once. Each back end generates its launchers from this list.
 *
 *   MAP(name, Args)                   void name(const Args *, int64_t i, int64_t j), for each point
 *   REDUCE(name, Args, Value, prefix) Value name(const Args *, i, j), combined by prefix_merge from
 *                                     prefix_none(), in an order that no thread count changes
 *   TEAM(name, Args)                  void name(const Args *, Team), once
 */
#ifndef RHEI_KERNELS_LIST_H
#define RHEI_KERNELS_LIST_H

#include "kernels/field.h"
#include "kernels/shallow_water/control.h"
#include "kernels/shallow_water/step.h"
#include "kernels/shallow_water/survey.h"

// clang-format off
#define KERNEL_LIST(MAP, REDUCE, TEAM)                    \
    MAP(field_fill, FieldFillArgs)                        \
    MAP(triad, TriadArgs)                                 \
    REDUCE(sw_start, SwFields, SwExtremes, sw_extremes)   \
    REDUCE(sw_step, SwFields, SwExtremes, sw_extremes)    \
    MAP(sw_meter, SwControlArgs)                          \
    TEAM(sw_control, SwControlArgs)                       \
    REDUCE(sw_inventory, SwFields, SwTotals, sw_totals)   \
    MAP(sw_export, SwExportArgs)
// clang-format on

#define KERNEL_ID(name, ...) KERNEL_##name,
typedef enum { KERNEL_LIST(KERNEL_ID, KERNEL_ID, KERNEL_ID) KERNEL_COUNT } KernelId;

/* The points 0 <= i < nx, 0 <= j < ny. */
typedef struct {
    int64_t nx, ny;
} Extent;

#endif
