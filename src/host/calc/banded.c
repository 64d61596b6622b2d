#include "calc/banded.h"

#include "kernels/linear/tridiagonal.h"

static Status reject_pivot(Context *ctx, size_t row)
{
    return FAIL(
        ctx, RHEI_DIVERGED,
        "the pivot of row %zu is 0; this method does not pivot, so write the matrix in full and use method=elimination",
        row + 1);
}

static Status by_thomas(Context *ctx, const BandRow *rows, size_t n, double *x)
{
    double *room = context_alloc(ctx, n, 3 * sizeof *room);
    NEED(room);
    const Tridiagonal t = {room, room + n, room + 2 * n, x, (int64_t)n, 1, false};
    for (size_t i = 0; i < n; i++) {
        t.lower[i] = rows[i].a;
        t.diagonal[i] = rows[i].b;
        t.upper[i] = rows[i].c;
        x[i] = rows[i].d;
    }
    tridiagonal_solve(&t, 0, 0);
    for (size_t i = 0; i < n; i++)
        if (!isfinite(t.upper[i]))
            return reject_pivot(ctx, i);
    return RHEI_OK;
}

/* Each level eliminates a row's two neighbours, and so couples it to rows twice as far away. */
static Status by_cyclic_reduction(Context *ctx, BandRow *rows, size_t n, double *x)
{
    const BandRow beyond = {0, 1, 0, 0};
    BandRow *next = context_alloc(ctx, n, sizeof *next);
    NEED(next);
    for (size_t distance = 1; distance < n; distance *= 2) {
        for (size_t i = 0; i < n; i++) {
            if (rows[i].b == 0)
                return reject_pivot(ctx, i);
            const BandRow own = rows[i], above = i >= distance ? rows[i - distance] : beyond,
                          below = i + distance < n ? rows[i + distance] : beyond;
            const double up = -own.a / above.b, down = -own.c / below.b;
            next[i] = (BandRow){up * above.a, own.b + up * above.c + down * below.a, down * below.c,
                                own.d + up * above.d + down * below.d};
        }
        memcpy(rows, next, n * sizeof *rows);
    }
    for (size_t i = 0; i < n; i++) {
        x[i] = rows[i].d / rows[i].b;
        if (!isfinite(x[i]))
            return reject_pivot(ctx, i);
    }
    return RHEI_OK;
}

/* Solves the first n rows without what reaches beyond them. With `for_last`, the right side is what a
 * unit of the unknown after them would bring. */
static Status solve_open(Context *ctx, const BandRow *given, size_t n, BandMethod method, bool for_last, double *x)
{
    BandRow *rows = context_alloc(ctx, n, sizeof *rows);
    NEED(rows);
    memcpy(rows, given, n * sizeof *rows);
    for (size_t i = 0; for_last && i < n; i++)
        rows[i].d = (i == 0 ? -rows[i].a : 0) + (i + 1 == n ? -rows[i].c : 0);
    rows[0].a = rows[n - 1].c = 0;
    return method == BY_THOMAS ? by_thomas(ctx, rows, n, x) : by_cyclic_reduction(ctx, rows, n, x);
}

Status band_solve(Context *ctx, const BandRow *rows, size_t n, BandMethod method, double *x)
{
    const size_t last = n - 1;
    const BandRow end = rows[last];
    if (rows[0].a == 0 && end.c == 0)
        return solve_open(ctx, rows, n, method, false, x);
    if (n < 3)
        return FAIL(ctx, RHEI_BAD_INPUT,
                    "a periodic system needs three rows; in any other, the first a and the last c are 0");
    double *unit = context_alloc(ctx, last, sizeof *unit);
    NEED(unit);
    TRY(solve_open(ctx, rows, last, method, false, x));
    TRY(solve_open(ctx, rows, last, method, true, unit));
    const double pivot = end.b + end.c * unit[0] + end.a * unit[last - 1];
    if (!(fabs(pivot) > (double)n * DBL_EPSILON * fabs(end.b)))
        return FAIL(ctx, RHEI_DIVERGED, "the matrix is singular");
    x[last] = (end.d - end.c * x[0] - end.a * x[last - 1]) / pivot;
    for (size_t i = 0; i < last; i++)
        x[i] += x[last] * unit[i];
    return RHEI_OK;
}
