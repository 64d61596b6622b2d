/* line_solve, for several lines side by side: each waits on a division at every point. */
#include "cpu/fused.h"
#include "kernels/linear/aggregate.h"

enum { ROWS = 4, AHEAD = 32 };

/* The rows read more streams than a processor follows by itself. */
KERNEL_FN void fetch_ahead(const LineArgs *args, int64_t cell)
{
    const Stencil *a = &args->system.a;
    const double *const arrays[] = {
        a->west, a->east, a->south, a->north, a->diagonal, args->system.b, args->system.x + a->layout.stride};
    FOR_UNROLLED (k, 7)
        __builtin_prefetch(arrays[k] + cell + AHEAD);
}

/* Rows beyond the last repeat it. `ratios` and `values` have room for all. */
VECTORISED static void solve_rows(const LineArgs *shared, int64_t first, int64_t last, double *ratios, double *values)
{
    const LineArgs args = *shared;
    const int64_t length = args.lines.length;
    int64_t starts[ROWS];
    double ratio[ROWS] = {0}, value[ROWS] = {0};
    FOR_UNROLLED (r, ROWS)
        starts[r] = layout_cell(&args.system.a.layout, 0, 2 * (first + r < last ? first + r : last - 1) + args.parity);
    for (int64_t k = 0; k < length; k++) {
        if (k % 2 == 0)
            fetch_ahead(&args, starts[k / 2 % ROWS] + k);
        FOR_UNROLLED (r, ROWS) {
            line_advance(&args, false, starts[r] + k, &ratio[r], &value[r]);
            ratios[ROWS * k + r] = ratio[r];
            values[ROWS * k + r] = value[r];
        }
    }
    FOR_UNROLLED (r, ROWS)
        value[r] = 0;
    for (int64_t k = length - 1; k >= 0; k--)
        FOR_UNROLLED (r, ROWS)
            args.system.x[starts[r] + k] = value[r] = values[ROWS * k + r] + ratios[ROWS * k + r] * value[r];
}

KERNEL_FN void advance_column(const LineArgs *args, int64_t cell, double *ratios, double *values, int64_t count)
{
    double ratio = ratios[-count], value = values[-count];
    line_advance(args, true, cell, &ratio, &value);
    *ratios = ratio;
    *values = value;
}

/* The room has a row before the first and after the last. */
VECTORISED static void solve_columns(const LineArgs *shared, int64_t first, int64_t last, double *ratios,
                                     double *values)
{
    const LineArgs args = *shared;
    const Layout *layout = &args.system.a.layout;
    const int64_t length = args.lines.length, count = last - first;
    memset(ratios, 0, (size_t)count * sizeof *ratios);
    memset(values, 0, (size_t)count * sizeof *values);
    memset(values + (length + 1) * count, 0, (size_t)count * sizeof *values);
    for (int64_t j = 0; j < length; j++) {
        const int64_t start = layout_cell(layout, 2 * first + args.parity, j), row = (j + 1) * count;
#pragma omp simd
        for (int64_t c = 0; c < count; c++)
            advance_column(&args, start + 2 * c, ratios + row + c, values + row + c, count);
    }
    for (int64_t j = length - 1; j >= 0; j--) {
        double *x = args.system.x + layout_cell(layout, 2 * first + args.parity, j), *own = values + (j + 1) * count;
        const double *ratio = ratios + (j + 1) * count;
#pragma omp simd
        for (int64_t c = 0; c < count; c++)
            x[2 * c] = own[c] += ratio[c] * own[c + count];
    }
}

/* A thread takes all its columns at once, which reads memory in the longest runs. */
static void solve_part(const LineArgs *lines, int64_t first, int64_t last, double *room, int64_t half)
{
    if (lines->lines.interleaved)
        solve_columns(lines, first, last, room, room + half);
    for (int64_t row = first; !lines->lines.interleaved && row < last; row += ROWS)
        solve_rows(lines, row, last, room, room + half);
}

Failure line_sweep(Host *host, Extent extent, const void *args, void *result)
{
    (void)extent, (void)result;
    const LineArgs *lines = args;
    const Tridiagonal *t = &lines->lines;
    const int parts = t->count * t->length < LEAST_SHARED ? 1 : host->threads;
    const int64_t half = (t->length + 2) * (t->interleaved ? t->count / parts + 1 : ROWS);
    void *scratch = NULL;
    const Failure failure = host_scratch(host, (size_t)(2 * half * parts) * sizeof(double), &scratch);
    if (failure)
        return failure;
    if (parts == 1) {
        solve_part(lines, 0, t->count, scratch, half);
        return NULL;
    }
#pragma omp parallel for schedule(static) num_threads(parts)
    for (int part = 0; part < parts; part++)
        solve_part(lines, part * t->count / parts, (part + 1) * t->count / parts, (double *)scratch + 2 * half * part,
                   half);
    return NULL;
}
