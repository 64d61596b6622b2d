/* Red-black rows in vectors of four. A compiler would sort every second cell into order, across the halves of its
 * vectors, and store them one by one. Any order will do, if all operands share it. */
#include "cpu/fused.h"
#include "cpu/lanes.h"
#include "kernels/linear/multigrid.h"
#include "kernels/linear/vector.h"

typedef struct {
    const double *west, *east, *south, *north, *diagonal, *b;
    double *x;
    int64_t stride;
    double along, across, own, per_own; /* the coefficients of an even stretch */
} Line;

KERNEL_FN Line line_of(const Stencil *a, double *x, const double *b, int64_t j)
{
    const int64_t at = stencil_place(a, 0, j), cell = layout_cell(&a->layout, 0, j);
    return (Line){a->west + at,     a->east + at,        a->south + at,
                  a->north + at,    a->diagonal + at,    b + cell,
                  x + cell,         a->layout.stride,    a->west[at + 1],
                  a->south[at + 1], a->diagonal[at + 1], 1 / a->diagonal[at + 1]};
}

KERNEL_FN bool row_is_even(const Stencil *a, int64_t j) { return a->is_even && j > 0 && j < a->layout.ny - 2; }

/* In an even stretch the coefficients are constants, and the sum is taken in a cheaper order. */
KERNEL_FN Lanes neighbours(const Line *line, bool even, int64_t i, Lanes west, Lanes east)
{
    const Lanes south = pick(line->x + i - line->stride), north = pick(line->x + i + line->stride);
    if (even)
        return line->along * (west + east) + line->across * (south + north);
    return (pick(line->west + i) * west + pick(line->east + i) * east) +
           (pick(line->south + i) * south + pick(line->north + i) * north);
}

/* From column i in whole vectors that end before column `end`; returns the next. The cells of the other colour are
 * stored as they were. Each western neighbour is loaded ahead of the store that it overlaps, which would stall it. */
KERNEL_FN int64_t sweep_stretch(const Line *line, bool even, const double *relaxation, int64_t i, int64_t end)
{
    const double factor = relaxation ? *relaxation : 1;
    for (Lanes west = pick(line->x + i - 1); i + SPAN - 1 <= end; i += SPAN) {
        const Lanes low = load(line->x + i), high = load(line->x + i + LANES), own = evens(low, high),
                    east = odds(low, high);
        const Lanes sum = pick(line->b + i) + neighbours(line, even, i, west, east);
        const Lanes balance = even ? sum * line->per_own : sum / pick(line->diagonal + i);
        const Lanes result = relaxation ? own + factor * (balance - own) : balance;
        west = pick(line->x + i + SPAN - 1);
        store(line->x + i, evens(result, east));
        store(line->x + i + LANES, odds(result, east));
    }
    return i;
}

KERNEL_FN int64_t lesser(int64_t a, int64_t b) { return a < b ? a : b; }

/* Returns the first point that is left over. */
KERNEL_FN int64_t sweep(const Stencil *a, double *x, const double *b, Colouring colour, const double *relaxation,
                        Piece piece)
{
    const Line line = line_of(a, x, b, piece.j);
    const int64_t end = lesser(2 * piece.last, a->layout.nx);
    int64_t i = coloured_column(colour, piece.first, piece.j);
    if (row_is_even(a, piece.j)) {
        i = sweep_stretch(&line, false, relaxation, i, lesser(end, SPAN));
        i = sweep_stretch(&line, true, relaxation, i, lesser(end, a->layout.nx - 2));
    }
    return sweep_stretch(&line, false, relaxation, i, end) / 2;
}

VECTORISED void relax_row(const void *args, Piece piece, void *partials, int64_t index)
{
    (void)partials, (void)index;
    const StencilArgs *s = args;
    for (int64_t i = sweep(&s->a, s->x, s->b, s->colour, s->relaxation, piece); i < piece.last; i++)
        stencil_relax(s, i, piece.j);
}

VECTORISED void smooth_row(const void *args, Piece piece, void *partials, int64_t index)
{
    (void)partials, (void)index;
    const LevelArgs *level = args;
    for (int64_t i = sweep(&level->fine.a, level->x, level->b, level->colour, NULL, piece); i < piece.last; i++)
        mg_smooth(level, i, piece.j);
}

KERNEL_FN Lanes residuals(const Line *line, bool even, int64_t i)
{
    const Lanes low = load(line->x + i), high = load(line->x + i + LANES), own = evens(low, high);
    return pick(line->b + i) - ((even ? line->own * own : pick(line->diagonal + i) * own) -
                                neighbours(line, even, i, pick(line->x + i - 1), odds(low, high)));
}

KERNEL_FN int64_t restrict_stretch(const Line *lower, const Line *upper, bool even, double *target, int64_t i,
                                   int64_t end)
{
    for (; i + LANES <= end; i += LANES) {
        const Lanes sum = residuals(lower, even, 2 * i) + residuals(upper, even, 2 * i + 1);
        store(target + i, SHUFFLE(sum, sum, 0, 2, 1, 3));
    }
    return i;
}

VECTORISED void restrict_row(const void *args, Piece piece, void *partials, int64_t index)
{
    (void)partials, (void)index;
    const LevelArgs *level = args;
    const Stencil *a = &level->fine.a;
    int64_t i = piece.first;
    if (piece.j & 1) {
        const Line lower = line_of(a, level->x, level->b, piece.j - 1), upper = line_of(a, level->x, level->b, piece.j);
        double *target = level->coarse_b + layout_cell(&level->coarse.a.layout, 0, piece.j >> 1);
        const int64_t end = lesser(piece.last, a->layout.nx / 2);
        if (row_is_even(a, piece.j - 1) && row_is_even(a, piece.j)) {
            i = restrict_stretch(&lower, &upper, false, target, i, lesser(end, LANES));
            i = restrict_stretch(&lower, &upper, true, target, i, lesser(end, a->layout.nx / 2 - 1));
        }
        i = restrict_stretch(&lower, &upper, false, target, i, end);
    }
    for (; mg_ends_cell(level, piece.j) && i < piece.last; i++)
        mg_restrict_red(level, i, piece.j);
}

VECTORISED void dot_row(const void *args, Piece piece, void *partials, int64_t index)
{
    _Static_assert((int)DOT_CELLS == (int)LANES, "a point is a vector");
    const VectorArgs *v = args;
    const double *x = v->x + layout_cell(&v->layout, 0, piece.j), *y = v->y + layout_cell(&v->layout, 0, piece.j);
    Lanes even = {0}, odd = {0};
    int64_t i = LANES * piece.first;
    for (; i + LANES < LANES * piece.last; i += SPAN) {
        even += load(x + i) * load(y + i);
        odd += load(x + i + LANES) * load(y + i + LANES);
    }
    if (i < LANES * piece.last)
        even += load(x + i) * load(y + i);
    even += odd;
    ((double *)partials)[index] = (even[0] + even[2]) + (even[1] + even[3]);
}
