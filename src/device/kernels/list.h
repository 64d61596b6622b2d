/* Every kernel, once. Each back end generates its launchers from these lists.
 *
 *   MAP(name, Args)                   void name(const Args *, int64_t i, int64_t j), for each point
 *   EACH(name, Args)                  the same, where a CPU's vectors would gain nothing
 *   REDUCE(name, Args, Value, prefix) Value name(const Args *, i, j), combined by prefix_merge from
 *                                     prefix_none(), in an order that no thread count changes
 *   TEAM(name, Args)                  void name(const Args *, Team), once for each row
 *
 * The kernels of a family are in kernels/FAMILY.h, and are compiled together.
 */
#ifndef RHEI_KERNELS_LIST_H
#define RHEI_KERNELS_LIST_H

#include <stdint.h>

// clang-format off
#define KERNEL_FAMILIES(FAMILY, ...) \
    FAMILY(common, __VA_ARGS__) FAMILY(flood, __VA_ARGS__) FAMILY(diffusion, __VA_ARGS__) \
    FAMILY(transport, __VA_ARGS__) FAMILY(soil, __VA_ARGS__) FAMILY(potential, __VA_ARGS__) \
    FAMILY(tank, __VA_ARGS__) FAMILY(pipe, __VA_ARGS__) FAMILY(channel, __VA_ARGS__) FAMILY(fitted, __VA_ARGS__) \
    FAMILY(viscous, __VA_ARGS__) FAMILY(film, __VA_ARGS__) FAMILY(creeping, __VA_ARGS__) \
    FAMILY(single, __VA_ARGS__)

#define KERNELS_common(MAP, EACH, REDUCE, TEAM)                   \
    MAP(field_fill, FieldFillArgs)                                \
    MAP(field_copy, FieldCopyArgs)                                \
    MAP(triad, TriadArgs)                                         \
    MAP(churn_double, ChurnArgs)                                  \
    MAP(churn_single, ChurnArgs)                                  \
    MAP(vector_add, VectorArgs)                                   \
    MAP(vector_blend, VectorArgs)                                 \
    REDUCE(vector_dot, VectorArgs, double, plain_sum)             \
    MAP(stencil_apply, StencilArgs)                               \
    MAP(stencil_residual, StencilArgs)                            \
    MAP(stencil_scale, StencilArgs)                               \
    MAP(stencil_relax, StencilArgs)                               \
    EACH(tridiagonal_solve, Tridiagonal)                          \
    MAP(rows_gather, LineArgs)                                    \
    MAP(columns_gather, LineArgs)                                 \
    MAP(rows_correct, LineArgs)                                   \
    MAP(columns_correct, LineArgs)                                \
    EACH(direct_load, DirectArgs)                                 \
    EACH(direct_store, DirectArgs)                                \
    EACH(conductances_sum_diagonal, Conductances)                 \
    REDUCE(conductances_weigh, Conductances, FaceSums, face_sums) \
    EACH(mg_coarsen, LevelArgs)                                   \
    MAP(mg_smooth, LevelArgs)                                     \
    EACH(mg_restrict, LevelArgs)                                  \
    MAP(mg_restrict_red, LevelArgs)                               \
    MAP(mg_prolong, LevelArgs)                                    \
    MAP(mg_prolong_red, LevelArgs)                                \
    MAP(aggregate_coarsen, AggregateArgs)                         \
    MAP(aggregate_restrict, AggregateArgs)                        \
    EACH(aggregate_prolong, AggregateArgs)                        \
    EACH(line_solve, LineArgs)                                    \
    TEAM(mg_tail, MultigridTail)                                  \
    TEAM(aggregate_tail, AggregateTail)                           \
    TEAM(iteration_update, IterationArgs)                         \
    MAP(band_clear, Band)                                         \
    TEAM(band_eliminate, Band)                                    \
    TEAM(band_substitute, Band)                                   \
    EACH(csr_apply, CsrArgs)                                      \
    EACH(dense_apply, DenseArgs)                                  \
    EACH(vector_weigh, WeighArgs)                                 \
    MAP(nine_apply, StencilArgs)                                  \
    EACH(wide_apply, StencilArgs)                                 \
    EACH(wide_residual, StencilArgs)                              \
    EACH(wide_relax, WideRelaxArgs)                               \
    EACH(wide_condense, CondenseArgs)                             \
    EACH(halo_wrap, HaloArgs)                                     \
    EACH(tie_rows, TieArgs)                                       \
    EACH(ports_tally, TallyArgs)                                  \
    EACH(spread_book, SpreadArgs)                                 \
    TEAM(ports_gauge, GaugeArgs)                                  \
    EACH(balance_restore, Balance)

#define FLOOD_KERNELS(MAP, EACH, REDUCE, TEAM, sw)                \
    REDUCE(sw##_start, SwFields, SwExtremes, sw_extremes)         \
    REDUCE(sw##_step, SwFields, SwExtremes, sw_extremes)          \
    TEAM(sw##_culverts, SwCulvertArgs) \
    EACH(sw##_weirs, SwFields) \
    EACH(sw##_meter, SwControlArgs)                               \
    TEAM(sw##_control, SwControlArgs)                             \
    REDUCE(sw##_inventory, SwFields, SwTotals, sw_totals)         \
    REDUCE(sw##_change, SwFields, double, greatest)               \
    MAP(sw##_export, SwExportArgs)                                \
    EACH(sw##_ship, SwCargoArgs)                                  \
    EACH(sw##_post, SwBulletinArgs)                               \
    EACH(sw##_fill, FieldFillArgs)

#define KERNELS_flood(MAP, EACH, REDUCE, TEAM) FLOOD_KERNELS(MAP, EACH, REDUCE, TEAM, sw)
#define KERNELS_single(MAP, EACH, REDUCE, TEAM) FLOOD_KERNELS(MAP, EACH, REDUCE, TEAM, single_sw)

#define KERNELS_fitted(MAP, EACH, REDUCE, TEAM)                   \
    REDUCE(hancock_start, SwFitted, SwExtremes, sw_extremes)      \
    MAP(hancock_predict, SwFitted)                                \
    EACH(hancock_predict_rim, SwFitted)                           \
    EACH(hancock_predict_fully, SwFitted)                         \
    MAP(hancock_faces, SwFitted)                                  \
    EACH(hancock_faces_rim, SwFitted)                             \
    REDUCE(hancock_update, SwFitted, SwExtremes, sw_extremes)     \
    REDUCE(nodes_start, SwFitted, SwExtremes, sw_extremes)        \
    MAP(nodes_smooth, SwFitted)                                   \
    MAP(maccormack_predict, SwFitted)                             \
    MAP(maccormack_correct, SwFitted)                             \
    EACH(maccormack_rim, SwFitted)                                \
    EACH(beam_warming_begin, SwFitted)                            \
    EACH(beam_warming_solve, SwFitted)                            \
    EACH(beam_warming_end, SwFitted)                              \
    EACH(ni_balance, SwFitted)                                    \
    EACH(ni_update, SwFitted)                                     \
    REDUCE(nodes_survey, SwFitted, SwExtremes, sw_extremes)       \
    EACH(fitted_meter, SwFitted)

/* Those that VIEW_KERNELS makes. */
#define VIEWS(EACH, REDUCE, name, Args) \
    EACH(name##_export, Args) EACH(name##_probe, Args) REDUCE(name##_survey, Args, Survey, survey)

#define KERNELS_diffusion(MAP, EACH, REDUCE, TEAM)                \
    EACH(diffusion_load, Diffusion)                               \
    EACH(diffusion_assemble, Diffusion)                           \
    EACH(diffusion_attach, Diffusion)                             \
    EACH(diffusion_impose, Diffusion)                             \
    EACH(diffusion_measure, Diffusion)                            \
    REDUCE(diffusion_spread, Diffusion, Spread, spread)           \
    REDUCE(diffusion_correct, Diffusion, Peaks, peaks)            \
    EACH(diffusion_store, Diffusion)                              \
    REDUCE(diffusion_stiffness, Diffusion, Peaks, peaks)          \
    VIEWS(EACH, REDUCE, diffusion, Diffusion)

#define KERNELS_transport(MAP, EACH, REDUCE, TEAM)                \
    EACH(transport_conduct, Transport)                            \
    REDUCE(transport_limit, Transport, Peaks, peaks)              \
    EACH(transport_impose, Transport)                             \
    EACH(transport_ghosts, Transport)                             \
    EACH(transport_assemble, Transport)                           \
    EACH(transport_ports, Transport)                              \
    MAP(transport_expose, Transport)                              \
    EACH(transport_produce, Transport)                            \
    EACH(transport_gradients, Transport)                          \
    MAP(transport_bounded, Transport)                             \
    EACH(transport_further, Transport)                            \
    MAP(transport_combine, Transport)                             \
    EACH(transport_leap, Transport)                               \
    EACH(transport_correct, Transport)                            \
    MAP(transport_watch, Transport)                               \
    VIEWS(EACH, REDUCE, transport, Transport)

#define KERNELS_soil(MAP, EACH, REDUCE, TEAM)                     \
    EACH(soil_begin, Soil)                                        \
    EACH(soil_prepare, Soil)                                      \
    EACH(soil_assemble, Soil)                                     \
    EACH(soil_attach, Soil)                                       \
    EACH(soil_impose, Soil)                                       \
    EACH(soil_measure, Soil)                                      \
    REDUCE(soil_correct, Soil, Peaks, peaks)                      \
    EACH(soil_store, Soil)                                        \
    REDUCE(soil_stiffness, Soil, Peaks, peaks)                    \
    VIEWS(EACH, REDUCE, soil, Soil)

#define KERNELS_potential(MAP, EACH, REDUCE, TEAM)                \
    EACH(potential_couple, Potential)                             \
    EACH(potential_assemble, Potential)                           \
    EACH(potential_impose, Potential)                             \
    EACH(potential_ports, Potential)                              \
    EACH(potential_correct, Potential)                            \
    TEAM(potential_kutta, Potential)                              \
    REDUCE(potential_expand, Potential, Peaks, peaks)             \
    REDUCE(potential_relax, Potential, Peaks, peaks)              \
    TEAM(potential_refer, Potential)                              \
    VIEWS(EACH, REDUCE, potential, Potential)

#define KERNELS_tank(MAP, EACH, REDUCE, TEAM)                     \
    EACH(tank_advance, Batch)

#define KERNELS_pipe(MAP, EACH, REDUCE, TEAM)                     \
    TEAM(pipe_advance, Batch)

#define KERNELS_channel(MAP, EACH, REDUCE, TEAM)                  \
    TEAM(river_advance, Batch)

#define KERNELS_viscous(MAP, EACH, REDUCE, TEAM)                  \
    REDUCE(viscous_assemble_u, Viscous, RowSums, row_sums)        \
    REDUCE(viscous_assemble_v, Viscous, RowSums, row_sums)        \
    REDUCE(viscous_assemble_swirl, Viscous, RowSums, row_sums)    \
    REDUCE(viscous_assemble_k, Viscous, RowSums, row_sums)        \
    REDUCE(viscous_assemble_epsilon, Viscous, RowSums, row_sums)  \
    REDUCE(viscous_assemble_heat, Viscous, RowSums, row_sums)     \
    REDUCE(viscous_assemble_pressure, Viscous, RowSums, row_sums) \
    MAP(viscous_accelerate, Viscous)                              \
    EACH(viscous_update, Viscous)                                 \
    EACH(viscous_produce, Viscous)                                \
    EACH(viscous_stratify, Viscous)                               \
    EACH(viscous_remember, Viscous)                               \
    EACH(viscous_correct, Viscous)                                \
    EACH(viscous_loosen, Viscous)                                 \
    EACH(viscous_impose, Viscous)                                 \
    TEAM(viscous_drain, Viscous)                                  \
    REDUCE(viscous_heating, Viscous, double, plain_sum)           \
    EACH(viscous_export, ViscousView)                             \
    EACH(viscous_sample, ViscousView)                             \
    EACH(viscous_probe, ViscousView)                              \
    EACH(viscous_read_across, ViscousView)                        \
    EACH(viscous_read_face, ViscousView)

#define KERNELS_film(MAP, EACH, REDUCE, TEAM)                     \
    EACH(film_assemble, FilmSheet)                                    \
    EACH(film_measure, FilmSheet)                                     \
    EACH(leonard_assemble, FilmSheet)                                 \
    EACH(leonard_measure, FilmSheet)

#define KERNELS_creeping(MAP, EACH, REDUCE, TEAM)                 \
    EACH(creeping_scale, Creeping)                                \
    REDUCE(creeping_residual, Creeping, double, plain_sum)        \
    EACH(creeping_momentum, Creeping)                             \
    EACH(creeping_continuity, Creeping)                           \
    EACH(creeping_pressure, Creeping)

#define FAMILY_LIST(family, ...) KERNELS_##family(__VA_ARGS__)
#define KERNELS_OF(family, ...) FAMILY_LIST(family, __VA_ARGS__) /* where `family` is itself a macro */
#define KERNEL_LIST(MAP, EACH, REDUCE, TEAM) KERNEL_FAMILIES(FAMILY_LIST, MAP, EACH, REDUCE, TEAM)

/* PREFIX_family */
#define FAMILY_SYMBOL(family, prefix) prefix##_##family
#define SYMBOL_OF(family, prefix) FAMILY_SYMBOL(family, prefix)
// clang-format on

#define KERNEL_ID(name, ...) KERNEL_##name,
typedef enum { KERNEL_LIST(KERNEL_ID, KERNEL_ID, KERNEL_ID, KERNEL_ID) KERNEL_COUNT } KernelId;

/* The points 0 <= i < nx, 0 <= j < ny. */
typedef struct {
    int64_t nx, ny;
} Extent;

/* One of a chain of maps and reductions over the same rows. The chain gives what launching them in turn
 * would, but a CPU takes them through the rows together, while those are in its cache. For that, row j of
 * a stage may depend only on rows j - 2 to j + 1 of the stages before it, within a few cells along them, and
 * may overwrite only what they no longer need by the same measure. */
typedef struct {
    KernelId kernel;
    int64_t nx;
    const void *args;
    void *result;
} Stage;

#endif
