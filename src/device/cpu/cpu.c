/* The cpu back end: OpenMP loops for every kernel, and fused sweeps in place of the hottest. */
#include "cpu/family.h"
#include "cpu/fused.h"

#include <omp.h>
#include <stdio.h>

/* Threads share out rows, or pieces of a single row. A reduction leaves one value for each and merges them
 * in order, so its result depends on the extent alone. Small launches stay on one thread. */
enum { PIECE = 256, LEAST_SHARED = 2048, LEAST_SHARED_CHAIN = 16384 };

static Piece piece_at(Extent extent, int64_t index)
{
    if (extent.ny > 1)
        return (Piece){0, extent.nx, index};
    return (Piece){index * PIECE, (index + 1) * PIECE < extent.nx ? (index + 1) * PIECE : extent.nx, 0};
}

static Failure launch_generated(Host *host, KernelId id, Extent extent, const void *args, void *result)
{
    const HostKernel *kernel = host_kernel(id);
    if (kernel->team) {
        kernel->team(args);
        return NULL;
    }
    const int64_t count = extent.ny > 1 ? extent.ny : (extent.nx + PIECE - 1) / PIECE;
    void *partials = NULL;
    const Failure failure = host_scratch(host, (size_t)count * kernel->value_size, &partials);
    if (failure)
        return failure;
    /* Even a team of one thread costs more than a small launch. */
    if (host->threads > 1 && extent.nx * extent.ny >= LEAST_SHARED) {
#pragma omp parallel for schedule(static) num_threads(host->threads)
        for (int64_t index = 0; index < count; index++)
            kernel->fastest(args, piece_at(extent, index), partials, index);
    } else {
        for (int64_t index = 0; index < count; index++)
            kernel->fastest(args, piece_at(extent, index), partials, index);
    }
    if (kernel->merge)
        kernel->merge(partials, count, result);
    return NULL;
}

static Failure launch(void *self, KernelId id, Extent extent, const void *args, void *result)
{
    static HostLauncher *const fused[KERNEL_COUNT] = {
        [KERNEL_sw_step] = sw_sweep, [KERNEL_tridiagonal_solve] = tridiagonal_sweep};
    return fused[id] ? fused[id](self, extent, args, result) : launch_generated(self, id, extent, args, result);
}

/* ---- Chains ---- */

enum { REACH = 2 }; /* rows on which a stage may depend */

/* Stage s takes the rows from first + s * first_slope to before last + s * last_slope. */
typedef struct {
    int64_t first, last;
    int first_slope, last_slope;
} Wedge;

/* Each stage follows one row behind the one before it. */
static void run_wedge(const Stage *stages, int count, Wedge wedge, void *partials)
{
    for (int64_t front = wedge.first - (int64_t)REACH * count; front < wedge.last + (int64_t)(REACH + 1) * count;
         front++) {
        for (int64_t s = 0; s < count; s++) {
            const int64_t j = front - s;
            if (j >= wedge.first + s * wedge.first_slope && j < wedge.last + s * wedge.last_slope)
                host_kernel(stages[s].kernel)->fastest(stages[s].args, (Piece){0, stages[s].nx, j}, partials, j);
        }
    }
}

/* Each thread takes a band of rows, as far as it can without its neighbours; then the seams are filled in. */
static Failure launch_chain(void *self, const Stage *stages, int count, int64_t ny)
{
    Host *host = self;
    const HostKernel *last = host_kernel(stages[count - 1].kernel);
    void *partials = NULL;
    const Failure failure = host_scratch(host, (size_t)ny * last->value_size, &partials);
    if (failure)
        return failure;
    const int64_t room = stages->nx * ny < LEAST_SHARED_CHAIN ? 1 : ny / ((int64_t)2 * REACH * (count + 1));
    const int64_t bands = room < 1 ? 1 : room < host->threads ? room : host->threads;
#pragma omp parallel num_threads(host->threads) if (bands > 1)
    {
#pragma omp for schedule(static)
        for (int64_t band = 0; band < bands; band++)
            run_wedge(
                stages, count,
                (Wedge){band * ny / bands, (band + 1) * ny / bands, band ? REACH : 0, band + 1 < bands ? -REACH : 0},
                partials);
#pragma omp for schedule(static) nowait
        for (int64_t band = 1; band < bands; band++)
            run_wedge(stages, count, (Wedge){band * ny / bands, band * ny / bands, -REACH, REACH}, partials);
    }
    if (last->merge)
        last->merge(partials, ny, stages[count - 1].result);
    return NULL;
}

static const char *vector_unit(void)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f"))
        return "AVX-512";
    return __builtin_cpu_supports("avx2") ? "AVX2" : "SSE2";
#else
    return "baseline vectors";
#endif
}

static Failure open_cpu(void **self, int threads, DeviceInfo *info)
{
    const int count = threads ? threads : omp_get_max_threads();
    const Failure failure = host_open(self, count, info);
    snprintf(info->description, sizeof info->description, "%d thread%s, %s", count, count == 1 ? "" : "s",
             vector_unit());
    return failure;
}

const Backend *cpu_backend(void)
{
    static const Backend backend = {RHEI_VERSION, open_cpu,  host_close, host_allocate,
                                    host_copy,    host_copy, launch,     launch_chain};
    return &backend;
}
