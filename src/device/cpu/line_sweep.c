/* line_solve, with a line in each lane of a vector, since each waits on a division at every point. */
#include "cpu/fused.h"
#include "cpu/lanes.h"
#include "kernels/linear/aggregate.h"

enum { BUNDLES = 2, ROWS = BUNDLES * LANES, AHEAD = 32 }; /* one bundle of rows works while the other divides */

/* The equations of four points; `given` includes the neighbouring lines. */
typedef struct {
    Lanes behind, diagonal, ahead, given;
} Equations;

/* After the forward pass, x = value + ratio * (the next x). */
typedef struct {
    Lanes ratio, value;
} Eliminated;

KERNEL_FN Eliminated eliminate(Eliminated before, Equations e)
{
    const Lanes per_pivot = 1 / (e.diagonal - e.behind * before.ratio);
    return (Eliminated){e.ahead * per_pivot, (e.given + e.behind * before.value) * per_pivot};
}

/* ---- Rows, in squares of four by four ---- */

KERNEL_FN void transpose(Lanes square[LANES])
{
    const Lanes a = evens(square[0], square[1]), b = odds(square[0], square[1]);
    const Lanes c = evens(square[2], square[3]), d = odds(square[2], square[3]);
    square[0] = SHUFFLE(a, c, 0, 1, 4, 5);
    square[1] = SHUFFLE(b, d, 0, 1, 4, 5);
    square[2] = SHUFFLE(a, c, 2, 3, 6, 7);
    square[3] = SHUFFLE(b, d, 2, 3, 6, 7);
}

/* The rows read more streams than a processor follows by itself. */
KERNEL_FN void fetch_ahead(const StencilArgs *s, int64_t cell)
{
    const Stencil *a = &s->a;
    const double *const arrays[] = {a->west, a->east, a->south, a->north, a->diagonal, s->b, s->x + a->layout.stride};
    FOR_UNROLLED (k, 7)
        __builtin_prefetch(arrays[k] + cell + AHEAD);
}

KERNEL_FN void read_square(const StencilArgs *s, const int64_t starts[LANES], int64_t column, Equations out[LANES])
{
    const Stencil *a = &s->a;
    Lanes west[LANES], diagonal[LANES], east[LANES], given[LANES];
    FOR_UNROLLED (r, LANES) {
        const int64_t cell = starts[r] + column;
        west[r] = load(a->west + cell);
        diagonal[r] = load(a->diagonal + cell);
        east[r] = load(a->east + cell);
        given[r] = load(s->b + cell) + (load(a->south + cell) * load(s->x + cell - a->layout.stride) +
                                        load(a->north + cell) * load(s->x + cell + a->layout.stride));
    }
    transpose(west);
    transpose(diagonal);
    transpose(east);
    transpose(given);
    FOR_UNROLLED (k, LANES)
        out[k] = (Equations){west[k], diagonal[k], east[k], given[k]};
}

/* Takes x of the column after the square, and returns that of its first. */
KERNEL_FN Lanes substitute_square(double *x, const int64_t starts[LANES], const Eliminated *in, Lanes next)
{
    Lanes square[LANES];
    FOR_UNROLLED (k, LANES)
        square[LANES - 1 - k] = next = in[LANES - 1 - k].value + in[LANES - 1 - k].ratio * next;
    transpose(square);
    FOR_UNROLLED (r, LANES)
        store(x + starts[r], square[r]);
    return next;
}

static int64_t whole_vectors(int64_t count) { return (count + LANES - 1) / LANES; }

/* Rows beyond the last repeat it. The last square may reach into the halo, where x stays 0. */
VECTORISED static void solve_rows(const LineArgs *lines, int64_t first, int64_t last, Eliminated *room)
{
    const StencilArgs s = lines->system;
    const int64_t length = lines->lines.length, padded = LANES * whole_vectors(length);
    int64_t starts[ROWS];
    Eliminated *const bundles[BUNDLES] = {room, room + padded};
    Eliminated before[BUNDLES] = {{{0}}};
    Lanes next[BUNDLES] = {{0}};
    FOR_UNROLLED (r, ROWS)
        starts[r] = layout_cell(&s.a.layout, 0, 2 * (first + r < last ? first + r : last - 1) + lines->parity);
    for (int64_t i = 0; i < padded; i += LANES) {
        FOR_UNROLLED (r, LANES)
            fetch_ahead(&s, starts[i % SPAN + r] + i);
        Equations squares[BUNDLES][LANES];
        FOR_UNROLLED (b, BUNDLES)
            read_square(&s, &starts[(int64_t)LANES * b], i, squares[b]);
        FOR_UNROLLED (k, LANES)
            FOR_UNROLLED (b, BUNDLES)
                bundles[b][i + k] = before[b] = eliminate(before[b], squares[b][k]);
    }
    for (int64_t i = length; i < padded; i++)
        bundles[0][i] = bundles[1][i] = (Eliminated){{0}};
    for (int64_t i = padded - LANES; i >= 0; i -= LANES)
        FOR_UNROLLED (b, BUNDLES)
            next[b] = substitute_square(s.x + i, &starts[(int64_t)LANES * b], bundles[b] + i, next[b]);
}

/* ---- Columns, of which every second one is in turn ---- */

KERNEL_FN Equations column_equations(const StencilArgs *s, int64_t cell)
{
    const Stencil *a = &s->a;
    const Lanes beside = pick(a->west + cell) * pick(s->x + cell - 1) + pick(a->east + cell) * pick(s->x + cell + 1);
    return (Equations){pick(a->south + cell), pick(a->diagonal + cell), pick(a->north + cell),
                       pick(s->b + cell) + beside};
}

/* The reverse of `pick`, for the first `count` columns. */
KERNEL_FN void put_back(double *x, Lanes values, int64_t count)
{
    x[0] = values[0];
    if (count > 1)
        x[2] = values[2];
    if (count > 2)
        x[4] = values[1];
    if (count > 3)
        x[6] = values[3];
}

/* The room has a row before the first and after the last. Lanes beyond the last column are dropped. */
VECTORISED static void solve_columns(const LineArgs *lines, int64_t first, int64_t last, Eliminated *room)
{
    const StencilArgs s = lines->system;
    const int64_t length = lines->lines.length, width = whole_vectors(last - first), column = 2 * first + lines->parity;
    memset(room, 0, (size_t)width * sizeof *room);
    memset(room + (length + 1) * width, 0, (size_t)width * sizeof *room);
    for (int64_t j = 0; j < length; j++) {
        const int64_t start = layout_cell(&s.a.layout, column, j);
        Eliminated *row = room + (j + 1) * width;
        for (int64_t c = 0; c < width; c++)
            row[c] = eliminate(row[c - width], column_equations(&s, start + SPAN * c));
    }
    for (int64_t j = length - 1; j >= 0; j--) {
        double *x = s.x + layout_cell(&s.a.layout, column, j);
        Eliminated *row = room + (j + 1) * width;
        for (int64_t c = 0; c < width; c++) {
            row[c].value += row[c].ratio * row[c + width].value;
            put_back(x + SPAN * c, row[c].value, last - first - LANES * c);
        }
    }
}

/* A thread takes all its columns at once, which reads memory in the longest runs. */
static void solve_part(const LineArgs *lines, int64_t first, int64_t last, Eliminated *room)
{
    if (lines->lines.interleaved)
        solve_columns(lines, first, last, room);
    for (int64_t row = first; !lines->lines.interleaved && row < last; row += ROWS)
        solve_rows(lines, row, last, room);
}

Failure line_sweep(Host *host, Extent extent, const void *args, void *result)
{
    (void)extent, (void)result;
    const LineArgs *lines = args;
    const Tridiagonal *t = &lines->lines;
    const int parts = t->count * t->length < LEAST_SHARED ? 1 : host->threads;
    const int64_t each = (t->length + LANES) * (t->interleaved ? whole_vectors(t->count / parts + 1) : BUNDLES);
    void *scratch = NULL;
    const Failure failure = host_scratch(host, (size_t)(each * parts) * sizeof(Eliminated), &scratch);
    if (failure)
        return failure;
    if (parts == 1) {
        solve_part(lines, 0, t->count, scratch);
        return NULL;
    }
#pragma omp parallel for schedule(static) num_threads(parts)
    for (int part = 0; part < parts; part++)
        solve_part(lines, part * t->count / parts, (part + 1) * t->count / parts, (Eliminated *)scratch + each * part);
    return NULL;
}
