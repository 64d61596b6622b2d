/* Every kernel, once. Each back end generates its launchers from this list.
 *
 *   MAP(name, Args)                   void name(const Args *, int64_t i, int64_t j), for each point
 *   REDUCE(name, Args, Value, prefix) Value name(const Args *, i, j), combined by prefix_merge from
 *                                     prefix_none(), in an order that no thread count changes
 *   TEAM(name, Args)                  void name(const Args *, Team), once
 */
#ifndef RHEI_KERNELS_LIST_H
#define RHEI_KERNELS_LIST_H

#include "kernels/diffusion.h"
#include "kernels/field.h"
#include "kernels/linear/direct.h"
#include "kernels/linear/iteration.h"
#include "kernels/linear/vector.h"
#include "kernels/linear/wide.h"
#include "kernels/shallow_water/control.h"
#include "kernels/shallow_water/step.h"
#include "kernels/shallow_water/survey.h"

// clang-format off
#define VIEWS(MAP, REDUCE, name, Args) \
    MAP(name##_export, Args) MAP(name##_probe, Args) REDUCE(name##_survey, Args, Survey, survey)

#define KERNEL_LIST(MAP, REDUCE, TEAM)                                      \
    MAP(field_fill, FieldFillArgs)                                          \
    MAP(field_copy, FieldCopyArgs)                                          \
    MAP(triad, TriadArgs)                                                   \
    MAP(vector_add, VectorArgs)                                             \
    MAP(vector_blend, VectorArgs)                                           \
    REDUCE(vector_dot, VectorArgs, double, plain_sum)                       \
    MAP(stencil_apply, StencilArgs)                                         \
    MAP(stencil_residual, StencilArgs)                                      \
    MAP(stencil_scale, StencilArgs)                                         \
    MAP(stencil_relax, StencilArgs)                                         \
    MAP(tridiagonal_solve, Tridiagonal)                                     \
    MAP(line_gather, LineArgs)                                              \
    MAP(line_correct, LineArgs)                                             \
    MAP(conductances_sum_diagonal, Conductances)                            \
    REDUCE(conductances_weigh, Conductances, FaceSums, face_sums)           \
    MAP(mg_coarsen, LevelArgs)                                              \
    MAP(mg_start_red, LevelArgs)                                            \
    MAP(mg_smooth, LevelArgs)                                               \
    MAP(mg_restrict, LevelArgs)                                             \
    MAP(mg_restrict_red, LevelArgs)                                         \
    MAP(mg_prolong, LevelArgs)                                              \
    MAP(mg_prolong_red, LevelArgs)                                          \
    TEAM(iteration_update, IterationArgs)                                   \
    MAP(wide_apply, StencilArgs)                                            \
    MAP(wide_residual, StencilArgs)                                         \
    MAP(wide_relax, WideRelaxArgs)                                          \
    MAP(wide_condense, CondenseArgs)                                        \
    MAP(tie_rows, TieArgs)                                                  \
    MAP(direct_load, DirectArgs)                                            \
    MAP(direct_store, DirectArgs)                                           \
    MAP(spread_book, SpreadArgs)                                            \
    TEAM(ports_gauge, GaugeArgs)                                            \
    MAP(balance_commit, Balance)                                            \
    MAP(balance_restore, Balance)                                           \
    MAP(diffusion_assemble, Diffusion)                                      \
    MAP(diffusion_attach, Diffusion)                                        \
    MAP(diffusion_impose, Diffusion)                                        \
    MAP(diffusion_measure, Diffusion)                                       \
    REDUCE(diffusion_spread, Diffusion, Spread, spread)                     \
    REDUCE(diffusion_correct, Diffusion, Peaks, peaks)                      \
    MAP(diffusion_store, Diffusion)                                         \
    REDUCE(diffusion_stiffness, Diffusion, Peaks, peaks)                    \
    VIEWS(MAP, REDUCE, diffusion, Diffusion)                                \
    REDUCE(sw_start, SwFields, SwExtremes, sw_extremes)                     \
    REDUCE(sw_step, SwFields, SwExtremes, sw_extremes)                      \
    MAP(sw_meter, SwControlArgs)                                            \
    TEAM(sw_control, SwControlArgs)                                         \
    REDUCE(sw_inventory, SwFields, SwTotals, sw_totals)                     \
    MAP(sw_export, SwExportArgs)
// clang-format on

#define KERNEL_ID(name, ...) KERNEL_##name,
typedef enum { KERNEL_LIST(KERNEL_ID, KERNEL_ID, KERNEL_ID) KERNEL_COUNT } KernelId;

/* The points 0 <= i < nx, 0 <= j < ny. */
typedef struct {
    int64_t nx, ny;
} Extent;

/* One of a chain of maps and reductions over the same rows. The chain gives what launching them in turn
 * would, but a CPU takes them through the rows together, while those are in its cache. For that, row j of
 * a stage may depend only on rows j - 2 to j + 1 of the stages before it, and may overwrite only what
 * they no longer need by the same measure. */
typedef struct {
    KernelId kernel;
    int64_t nx;
    const void *args;
    void *result;
} Stage;

#endif
