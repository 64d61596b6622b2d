/* The cpu back end: OpenMP loops for every kernel, and fused sweeps in place of the hottest. */
#include "cpu/host.h"
#include "cpu/sw_sweep.h"

#include <omp.h>
#include <stdio.h>

/* Threads share out pieces of rows. The pieces, and so the order of a reduction, depend on the extent
 * alone. Small launches stay on one thread. */
enum { PIECE = 1024, LEAST_SHARED = 2048 };

typedef struct {
    int64_t first, last, j;
} Piece;

static int64_t pieces_per_row(Extent extent) { return (extent.nx + PIECE - 1) / PIECE; }

static Piece piece_at(Extent extent, int64_t index)
{
    const int64_t first = index % pieces_per_row(extent) * PIECE;
    return (Piece){first, first + PIECE < extent.nx ? first + PIECE : extent.nx, index / pieces_per_row(extent)};
}

typedef void PieceWork(const void *args, Piece piece, void *partials, int64_t index);

static void for_each_piece(const Host *host, Extent extent, PieceWork *work, const void *args, void *partials)
{
    const int64_t count = pieces_per_row(extent) * extent.ny;
#pragma omp parallel for schedule(static) num_threads(host->threads) if (extent.nx * extent.ny >= LEAST_SHARED)
    for (int64_t index = 0; index < count; index++)
        work(args, piece_at(extent, index), partials, index);
}

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and names
#define THREADED_MAP(name, Args)                                                           \
    static void piece_##name(const void *args, Piece piece, void *partials, int64_t index) \
    {                                                                                      \
        (void)partials, (void)index;                                                       \
        const Args own = *(const Args *)args; /* a copy, which no store can alias */       \
        for (int64_t i = piece.first; i < piece.last; i++)                                 \
            name(&own, i, piece.j);                                                        \
    }                                                                                      \
    static Failure run_##name(Host *host, Extent extent, const void *args, void *result)   \
    {                                                                                      \
        for_each_piece(host, extent, piece_##name, args, result);                          \
        return NULL;                                                                       \
    }

#define THREADED_REDUCE(name, Args, Value, prefix)                                            \
    static void piece_##name(const void *args, Piece piece, void *partials, int64_t index)    \
    {                                                                                         \
        const Args own = *(const Args *)args;                                                 \
        Value total = prefix##_none();                                                        \
        for (int64_t i = piece.first; i < piece.last; i++)                                    \
            total = prefix##_merge(total, name(&own, i, piece.j));                            \
        ((Value *)partials)[index] = total;                                                   \
    }                                                                                         \
    static Failure run_##name(Host *host, Extent extent, const void *args, void *result)      \
    {                                                                                         \
        const int64_t count = pieces_per_row(extent) * extent.ny;                             \
        void *partials = NULL;                                                                \
        const Failure failure = host_scratch(host, (size_t)count * sizeof(Value), &partials); \
        if (failure)                                                                          \
            return failure;                                                                   \
        for_each_piece(host, extent, piece_##name, args, partials);                           \
        Value total = prefix##_none();                                                        \
        for (int64_t index = 0; index < count; index++)                                       \
            total = prefix##_merge(total, ((const Value *)partials)[index]);                  \
        *(Value *)result = total;                                                             \
        return NULL;                                                                          \
    }
// NOLINTEND(bugprone-macro-parentheses)

KERNEL_LIST(THREADED_MAP, THREADED_REDUCE, HOST_TEAM_LAUNCHER)

static Failure launch(void *self, KernelId kernel, Extent extent, const void *args, void *result)
{
    static HostLauncher *const generated[] = {
        KERNEL_LIST(HOST_LAUNCHER_ENTRY, HOST_LAUNCHER_ENTRY, HOST_LAUNCHER_ENTRY)};
    static HostLauncher *const fused[KERNEL_COUNT] = {[KERNEL_sw_step] = sw_sweep};
    return (fused[kernel] ? fused[kernel] : generated[kernel])(self, extent, args, result);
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
    static const Backend backend = {RHEI_VERSION, open_cpu, host_close, host_allocate, host_copy, host_copy, launch};
    return &backend;
}
