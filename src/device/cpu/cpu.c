/* The cpu back end: OpenMP loops for every kernel, and fused sweeps in place of the hottest. */
#include "cpu/family.h"
#include "cpu/fused.h"

#include "kernels/linear/sparse.h"

#include <cblas.h>
#include <omp.h>
#include <stdio.h>
#include <unistd.h>

/* Threads share out rows, or pieces of a single row. A reduction leaves one value for each and merges them
 * in order, so its result depends on the extent alone. */
enum { PIECE = 256 };

static PieceLoop *fastest_loop(KernelId id)
{
    static PieceLoop *const by_hand[KERNEL_COUNT] = {[KERNEL_stencil_relax] = relax_row,
                                                     [KERNEL_mg_smooth] = smooth_row,
                                                     [KERNEL_mg_restrict_red] = restrict_row,
                                                     [KERNEL_vector_dot] = dot_row};
    return by_hand[id] ? by_hand[id] : viscous_row(id) ? viscous_row(id) : host_kernel(id)->fastest;
}

/* Kernels of which one row is a whole run or a whole line solve, and worth a thread. */
static bool has_long_rows(KernelId id)
{
    return id == KERNEL_tank_advance || id == KERNEL_pipe_advance || id == KERNEL_river_advance ||
           id == KERNEL_beam_warming_solve;
}

static Piece piece_at(Extent extent, int64_t index)
{
    if (extent.ny > 1)
        return (Piece){0, extent.nx, index};
    return (Piece){index * PIECE, (index + 1) * PIECE < extent.nx ? (index + 1) * PIECE : extent.nx, 0};
}

static Failure launch_generated(Host *host, KernelId id, Extent extent, const void *args, void *result)
{
    const HostKernel *kernel = host_kernel(id);

    const int64_t count = extent.ny > 1 ? extent.ny : (extent.nx + PIECE - 1) / PIECE;
    PieceLoop *const loop = fastest_loop(id);
    void *partials = NULL;
    const Failure failure = host_scratch(host, (size_t)count * kernel->value_size, &partials);
    if (failure)
        return failure;
    /* Even a team of one thread costs more than a small launch. */
    if (host->threads > 1 && count > 1 && has_long_rows(id)) {
#pragma omp parallel for schedule(dynamic) num_threads(host->threads)
        for (int64_t row = 0; row < count; row++)
            loop(args, piece_at(extent, row), NULL, row);
    } else if (host->threads > 1 && extent.nx * extent.ny >= LEAST_SHARED) {
#pragma omp parallel for schedule(static) num_threads(host->threads)
        for (int64_t index = 0; index < count; index++)
            loop(args, piece_at(extent, index), partials, index);
    } else {
        for (int64_t index = 0; index < count; index++)
            loop(args, piece_at(extent, index), partials, index);
    }
    if (kernel->merge)
        kernel->merge(partials, count, result);
    return NULL;
}

static Failure dense_by_blas(Host *host, Extent extent, const void *args, void *result)
{
    (void)host, (void)extent, (void)result;
    const DenseArgs *d = args;
    cblas_dgemv(CblasColMajor, d->transposed ? CblasTrans : CblasNoTrans, d->rows, d->columns, d->factor, d->a, d->rows,
                d->x, 1, d->adds, d->y, 1);
    return NULL;
}

static Failure launch(void *self, KernelId id, Extent extent, const void *args, void *result)
{
    static HostLauncher *const fused[KERNEL_COUNT] = {[KERNEL_sw_step] = sw_sweep,
                                                      [KERNEL_single_sw_step] = single_sw_sweep,
                                                      [KERNEL_tridiagonal_solve] = tridiagonal_sweep,
                                                      [KERNEL_line_solve] = line_sweep,
                                                      [KERNEL_dense_apply] = dense_by_blas};
    return fused[id] ? fused[id](self, extent, args, result) : launch_generated(self, id, extent, args, result);
}

/* ---- Chains ---- */

/* A stage may depend on what lies REACH rows and SKEW cells away. A strip is as wide as keeps the rows between
 * the first stage and the last in the second cache. */
enum { REACH = 2, SKEW = 8, STRIP = 1024, MOST_STAGES = 16 };

typedef struct {
    const Stage *stages;
    int count;
    int64_t ny, cells, strips; /* the cells of a row */
    PieceLoop *loops[MOST_STAGES];
    void *partials;
} Chain;

/* Stage s takes the rows from first + s * first_slope to before last + s * last_slope. */
typedef struct {
    int64_t first, last;
    int first_slope, last_slope;
} Wedge;

/* The first point of a stage in a strip. A point stands for 1, 2 or 4 cells. */
static int64_t strip_start(const Chain *chain, int s, int64_t strip)
{
    const int64_t points = chain->stages[s].nx, each = 3 * points < chain->cells       ? 4
                                                       : 3 * points < 2 * chain->cells ? 2
                                                                                       : 1;
    return strip == 0               ? 0
           : strip == chain->strips ? points
                                    : (strip * chain->cells / chain->strips / SKEW - s) * SKEW / each;
}

/* Each stage follows one row and a few cells behind the one before it. */
static void run_wedge(const Chain *chain, Wedge wedge)
{
    const int64_t count = chain->count;
    for (int64_t strip = 0; strip < chain->strips; strip++) {
        Piece pieces[MOST_STAGES];
        for (int s = 0; s < count; s++)
            pieces[s] = (Piece){strip_start(chain, s, strip), strip_start(chain, s, strip + 1)};
        for (int64_t front = wedge.first + (wedge.first_slope < 0 ? -REACH * count : 0);
             front < wedge.last + (wedge.last_slope > 0 ? REACH + 1 : 1) * count; front++) {
            for (int s = 0; s < count; s++) {
                const int64_t j = pieces[s].j = front - s;
                if (j >= wedge.first + (int64_t)s * wedge.first_slope && j < wedge.last + (int64_t)s * wedge.last_slope)
                    chain->loops[s](chain->stages[s].args, pieces[s], chain->partials, j * chain->strips + strip);
            }
        }
    }
}

/* Each thread takes a band of rows, as far as it can without its neighbours; then the seams are filled in. */
static void run_bands(const Chain *chain, int64_t bands, int threads)
{
    const int64_t ny = chain->ny;
#pragma omp parallel num_threads(threads)
    {
#pragma omp for schedule(static)
        for (int64_t band = 0; band < bands; band++)
            run_wedge(chain, (Wedge){band * ny / bands, (band + 1) * ny / bands, band ? REACH : 0,
                                     band + 1 < bands ? -REACH : 0});
#pragma omp for schedule(static) nowait
        for (int64_t band = 1; band < bands; band++)
            run_wedge(chain, (Wedge){band * ny / bands, band * ny / bands, -REACH, REACH});
    }
}

static Failure launch_chain(void *self, const Stage *stages, int count, int64_t ny)
{
    Host *host = self;
    if (count > MOST_STAGES)
        return "a chain of kernels is too long";
    Chain chain = {stages, count, ny, 0, 1};
    for (int s = 0; s < count; s++) {
        chain.loops[s] = fastest_loop(stages[s].kernel);
        chain.cells = stages[s].nx > chain.cells ? stages[s].nx : chain.cells;
    }
    chain.strips = count > 3 && chain.cells > STRIP ? (chain.cells + STRIP - 1) / STRIP : 1;
    const HostKernel *last = host_kernel(stages[count - 1].kernel);
    const Failure failure = host_scratch(host, (size_t)(ny * chain.strips) * last->value_size, &chain.partials);
    if (failure)
        return failure;
    const int64_t room = chain.cells * ny < LEAST_SHARED ? 1 : ny / ((int64_t)2 * REACH * (count + 1));
    if (room > 1 && host->threads > 1)
        run_bands(&chain, room < host->threads ? room : host->threads, host->threads);
    else
        run_wedge(&chain, (Wedge){0, ny});
    if (last->merge)
        last->merge(chain.partials, ny * chain.strips, stages[count - 1].result);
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

static Failure open_cpu(void **self, DeviceRequest request, DeviceInfo *info)
{
    const int usual = omp_get_max_threads(), share = (int)sysconf(_SC_NPROCESSORS_ONLN) / request.sharer_count;
    const int count = request.threads                              ? request.threads
                      : request.sharer_count == 1 || usual < share ? usual
                      : share > 1                                  ? share
                                                                   : 1;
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
