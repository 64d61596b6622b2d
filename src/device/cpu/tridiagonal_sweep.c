/* Thomas's algorithm waits on a division at every element. Many systems side by side fill that time. */
#include "cpu/fused.h"
#include "kernels/linear/tridiagonal.h"

/* Systems at a time: whole cache lines of interleaved ones, and as many plain ones as there are streams
 * that a processor can follow. */
enum { INTERLEAVED_GROUP = 128, PLAIN_GROUP = 4 };

KERNEL_FN void solve_group(Tridiagonal t, int64_t first, int64_t count, int64_t apart)
{
    const int64_t step = tridiagonal_step(&t);
    for (int64_t k = 0; k < t.length; k++) {
        const int64_t start = tridiagonal_index(&t, first, k), back = k ? step : 0;
#pragma omp simd
        for (int64_t s = 0; s < count; s++)
            tridiagonal_eliminate(&t, start + s * apart, back);
    }
    for (int64_t k = t.length - 2; k >= 0; k--) {
        const int64_t start = tridiagonal_index(&t, first, k);
#pragma omp simd
        for (int64_t s = 0; s < count; s++)
            tridiagonal_substitute(&t, start + s * apart, step);
    }
}

VECTORISED static void solve_systems(const Tridiagonal *t, int64_t first, int64_t count)
{
    if (t->interleaved)
        solve_group(*t, first, count, 1);
    else
        solve_group(*t, first, count, t->length);
}

Failure tridiagonal_sweep(Host *host, Extent extent, const void *args, void *result)
{
    (void)extent, (void)result;
    const Tridiagonal *t = args;
    const int64_t group = t->interleaved ? INTERLEAVED_GROUP : PLAIN_GROUP;
    if (host->threads > 1 && t->count > group && t->count * t->length >= LEAST_SHARED) {
#pragma omp parallel for schedule(static) num_threads(host->threads)
        for (int64_t first = 0; first < t->count; first += group)
            solve_systems(t, first, t->count - first < group ? t->count - first : group);
    } else {
        for (int64_t first = 0; first < t->count; first += group)
            solve_systems(t, first, t->count - first < group ? t->count - first : group);
    }
    return NULL;
}
