#include "models/film/newton.h"

#include <string.h>

enum { MOST_FACTORINGS = 4 };

Status newton_create(Context *ctx, const Incline *incline, Resolution resolution, double reynolds, Newton *newton)
{
    const size_t size = state_size(resolution);
    double *room = context_alloc(ctx, size + 4, size * sizeof *room), *vectors = room ? room + size * size : NULL;
    lapack_int *pivots = context_alloc(ctx, size, sizeof *pivots);
    NEED(room && pivots);
    *newton = (Newton){NULL,           resolution,         (int)size,          1,     reynolds / 2.4, vectors, room,
                       vectors + size, vectors + 2 * size, vectors + 3 * size, pivots};
    newton_hold_reynolds(newton);
    return equations_create(ctx, incline, resolution, &newton->equations);
}

void newton_hold_reynolds(Newton *newton)
{
    memset(newton->normal, 0, (size_t)newton->size * sizeof *newton->normal);
    newton->normal[newton->size - 1] = 1;
    newton->is_factored = false;
}

static void differentiate_by_reynolds(Newton *n, const double *state, double *column)
{
    const int last = n->size - 1;
    const double step = 1e-4 * state[last];
    memcpy(n->spare, state, (size_t)n->size * sizeof *state);
    n->spare[last] = state[last] + step;
    equations_residual(n->equations, n->share, n->spare, column);
    n->spare[last] = state[last] - step;
    equations_residual(n->equations, n->share, n->spare, n->update);
    for (int k = 0; k < last; k++)
        column[k] = (column[k] - n->update[k]) / (2 * step);
}

/* The rows differ by many decades, so each is scaled by its largest entry. */
static bool factor(Newton *n, const double *state)
{
    const size_t size = (size_t)n->size, last = size - 1;
    equations_jacobian(n->equations, n->share, state, n->matrix);
    differentiate_by_reynolds(n, state, n->matrix + last * size);
    memset(n->scales, 0, size * sizeof *n->scales);
    for (size_t c = 0; c < size; c++) {
        double *column = n->matrix + c * size;
        column[last] = n->normal[c];
        for (size_t r = 0; r < size; r++)
            n->scales[r] = fabs(column[r]) > n->scales[r] ? fabs(column[r]) : n->scales[r];
    }
    for (size_t r = 0; r < size; r++)
        n->scales[r] = 1 / n->scales[r];
    for (size_t c = 0; c < size; c++)
        for (size_t r = 0; r < size; r++)
            n->matrix[c * size + r] *= n->scales[r];
    return n->is_factored = LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, n->size, n->size, n->matrix, n->size, n->pivots) == 0;
}

static void substitute(const Newton *n, double *vector)
{
    for (int k = 0; k < n->size; k++)
        vector[k] *= n->scales[k];
    LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', n->size, 1, n->matrix, n->size, n->pivots, vector, n->size);
}

/* Returns the largest change, or infinity if the state is no film any more. */
static double improve(Newton *n, double *state)
{
    const int last = n->size - 1, levels = n->resolution.levels;
    equations_residual(n->equations, n->share, state, n->update);
    n->update[last] = 0;
    substitute(n, n->update);
    double largest = 0;
    for (int k = 0; k <= last; k++) {
        state[k] -= n->update[k];
        if (!isfinite(state[k]) || ((k == last || k % (levels + 1) == levels) && state[k] <= 0))
            return HUGE_VAL;
        largest = fmax(largest, fabs(n->update[k]) / (k == last ? n->reynolds_unit : 1));
    }
    return largest;
}

/* Factors are kept for as long as they gain fast. */
bool newton_solve(Newton *newton, double *state)
{
    const double tolerance = 1e-8, round_off = 1e-6; /* the latter is what many levels may leave */
    double before = 0.125;
    for (int factorings = 0;;) {
        if (!newton->is_factored && (factorings++ == MOST_FACTORINGS || !factor(newton, state)))
            return before < round_off;
        const double change = improve(newton, state);
        if (change < tolerance)
            return true;
        newton->is_factored = change <= 0.4 * before;
        if (change > 1)
            return false;
        before = change;
    }
}

static double weight_of(const Newton *n, int k)
{
    return k + 1 < n->size ? 1.0 / (n->size - 1) : 1 / (n->reynolds_unit * n->reynolds_unit);
}

void newton_steer(Newton *newton, const double *along)
{
    for (int k = 0; k < newton->size; k++)
        newton->normal[k] = weight_of(newton, k) * along[k];
}

bool newton_tangent(Newton *newton, const double *state, double *tangent)
{
    const int size = newton->size;
    if (!factor(newton, state))
        return false;
    memset(tangent, 0, (size_t)size * sizeof *tangent);
    tangent[size - 1] = 1;
    substitute(newton, tangent);
    double square = 0;
    for (int k = 0; k < size; k++)
        square += weight_of(newton, k) * tangent[k] * tangent[k];
    for (int k = 0; k < size; k++)
        tangent[k] /= sqrt(square);
    return isfinite(square);
}
