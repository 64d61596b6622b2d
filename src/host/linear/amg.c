#include "linear/amg.h"

#include <lapacke.h>

enum { MOST_GRADES = 32, DENSE_SIZE = 500, SWEEPS = 2, NO_AGGREGATE = -1 };

typedef struct {
    Csr up, down; /* on the host: from the next level, and to it */
    Csr a, prolongation, restriction;
    double *weights, *rest; /* of the smoother; and the residual */
    double *coarse_b, *coarse_x;
} Grade;

struct Amg {
    Context *ctx;
    Device *device;
    int count; /* of levels, without the last */
    Grade grades[MOST_GRADES];
    int32_t dense_size;
    double *inverse;
};

static double row_norm(const Csr *a, int32_t row)
{
    double sum = 0;
    for (int32_t k = a->starts[row]; k < a->starts[row + 1]; k++)
        sum += fabs(a->values[k]);
    return sum;
}

/* ---- Aggregates ---- */

static bool is_strong(const Csr *a, const double *diagonal, int32_t row, int32_t k)
{
    const double strength = 0.08, value = a->values[k];
    return a->indices[k] != row && value != 0 &&
           value * value >= strength * strength * diagonal[row] * diagonal[a->indices[k]];
}

/* Whether a point has strong neighbours, and they all are free too. */
static bool can_gather(const Csr *a, const double *diagonal, const int32_t *aggregates, int32_t row)
{
    bool any = false;
    for (int32_t k = a->starts[row]; k < a->starts[row + 1]; k++) {
        if (is_strong(a, diagonal, row, k) && aggregates[a->indices[k]] != NO_AGGREGATE)
            return false;
        any |= is_strong(a, diagonal, row, k);
    }
    return any && aggregates[row] == NO_AGGREGATE;
}

/* A point without strong neighbours is left to the smoother. `members` has room for an entry in each row. */
static void gather_aggregates(const Csr *a, const double *diagonal, int32_t *aggregates, Csr *members)
{
    for (int32_t row = 0; row < a->rows; row++) {
        if (!can_gather(a, diagonal, aggregates, row))
            continue;
        for (int32_t k = a->starts[row]; k < a->starts[row + 1]; k++)
            if (is_strong(a, diagonal, row, k) || a->indices[k] == row)
                aggregates[a->indices[k]] = members->columns;
        members->columns++;
    }
    members->count = 0;
    for (int32_t row = 0; row < a->rows; row++) {
        int32_t own = aggregates[row];
        for (int32_t k = a->starts[row]; own == NO_AGGREGATE && k < a->starts[row + 1]; k++)
            own = is_strong(a, diagonal, row, k) ? aggregates[a->indices[k]] : own;
        members->indices[members->count] = own;
        members->values[members->count] = 1;
        members->starts[row + 1] = members->count += own != NO_AGGREGATE;
    }
}

/* The aggregates, after a step of Jacobi's. */
static Status find_prolongation(Context *ctx, const Csr *a, Csr *up)
{
    const size_t rows = (size_t)a->rows;
    double *diagonal = context_alloc(ctx, rows, sizeof *diagonal);
    int32_t *aggregates = context_alloc(ctx, rows, sizeof *aggregates);
    Csr members;
    NEED(diagonal && aggregates);
    TRY(csr_create(ctx, a->rows, 0, rows, &members));
    for (int32_t row = 0; row < a->rows; row++) {
        diagonal[row] = *csr_entry(a, row, row);
        aggregates[row] = NO_AGGREGATE;
    }
    gather_aggregates(a, diagonal, aggregates, &members);
    TRY(csr_multiply(ctx, a, &members, up));
    for (int32_t row = 0; row < a->rows; row++) {
        const double norm = row_norm(a, row);
        for (int32_t k = up->starts[row]; norm > 0 && k < up->starts[row + 1]; k++)
            up->values[k] *= -4 / (3 * norm);
        if (members.starts[row + 1] > members.starts[row])
            *csr_entry(up, row, members.indices[members.starts[row]]) += 1;
    }
    csr_free(ctx, &members);
    context_free(ctx, diagonal);
    context_free(ctx, aggregates);
    return RHEI_OK;
}

/* ---- The levels ---- */

/* Galerkin's product. It replaces *coarse, which may be the matrix itself. */
static Status coarsen(Context *ctx, const Grade *grade, const Csr *a, Csr *coarse)
{
    Csr half;
    TRY(csr_multiply(ctx, a, &grade->up, &half));
    csr_free(ctx, coarse);
    TRY(csr_multiply(ctx, &grade->down, &half, coarse));
    csr_free(ctx, &half);
    return RHEI_OK;
}

/* Adds the least diffusion that outweighs the skew part of each pair. */
static Status load_grade(const Amg *amg, const Grade *grade, const Csr *a)
{
    double *values = context_alloc(amg->ctx, (size_t)a->count + (size_t)a->rows, sizeof *values);
    NEED(values);
    double *weights = values + a->count;
    const Csr upwind = {a->rows, a->columns, a->count, a->starts, a->indices, values};
    for (int32_t row = 0; row < a->rows; row++) {
        for (int32_t k = a->starts[row]; k < a->starts[row + 1]; k++) {
            const double own = a->values[k], mirrored = *csr_entry(a, a->indices[k], row);
            const double diffusion = 0.5 * fmax(fabs(own - mirrored) - fabs(own + mirrored), 0);
            values[k] += own - diffusion;
            *csr_entry(&upwind, row, row) += diffusion;
        }
        const double norm = row_norm(&upwind, row);
        weights[row] = norm > 0 ? 1.6 / norm : 0;
    }
    device_upload(amg->device, grade->a.values, values, (size_t)a->count * sizeof *values);
    device_upload(amg->device, grade->weights, weights, (size_t)a->rows * sizeof *weights);
    context_free(amg->ctx, values);
    return RHEI_OK;
}

/* A singular one is left out, and the smoother does what it can. */
static Status load_inverse(const Amg *amg, const Csr *a)
{
    const size_t size = (size_t)a->rows;
    double *dense = context_alloc(amg->ctx, size * size, sizeof *dense);
    NEED(dense);
    for (int32_t row = 0; row < a->rows; row++) {
        for (int32_t k = a->starts[row]; k < a->starts[row + 1]; k++)
            dense[(size_t)a->indices[k] * size + (size_t)row] = a->values[k];
        dense[(size_t)row * (size + 1)] += row_norm(a, row) == 0 ? 1e100 : 0;
    }
    lapack_int pivots[DENSE_SIZE];
    if (size > 0 && LAPACKE_dgetrf(LAPACK_COL_MAJOR, a->rows, a->rows, dense, a->rows, pivots) == 0 &&
        LAPACKE_dgetri(LAPACK_COL_MAJOR, a->rows, dense, a->rows, pivots) == 0)
        device_upload(amg->device, amg->inverse, dense, size * size * sizeof *dense);
    context_free(amg->ctx, dense);
    return device_status(amg->device);
}

Status amg_refresh(Amg *amg, const Csr *a)
{
    Csr coarse = {0};
    for (const Grade *grade = amg->grades; grade < amg->grades + amg->count; grade++, a = &coarse) {
        TRY(load_grade(amg, grade, a));
        TRY(coarsen(amg->ctx, grade, a, &coarse));
    }
    TRY(load_inverse(amg, a));
    csr_free(amg->ctx, &coarse);
    return RHEI_OK;
}

static Status add_grade(Amg *amg, const Csr *a, Csr *given)
{
    Grade *grade = &amg->grades[amg->count++];
    Device *device = amg->device;
    if (given)
        grade->up = *given;
    else
        TRY(find_prolongation(amg->ctx, a, &grade->up));
    TRY(csr_transpose(amg->ctx, &grade->up, &grade->down));
    grade->a = csr_upload(device, a);
    grade->prolongation = csr_upload(device, &grade->up);
    grade->restriction = csr_upload(device, &grade->down);
    grade->weights = device_alloc(device, (size_t)a->rows, sizeof(double));
    grade->rest = device_alloc(device, (size_t)a->rows, sizeof(double));
    grade->coarse_b = device_alloc(device, (size_t)grade->up.columns, sizeof(double));
    grade->coarse_x = device_alloc(device, (size_t)grade->up.columns, sizeof(double));
    return device_status(device);
}

/* An aggregate has two points at least, so the levels are enough. */
Status amg_create(Context *ctx, Device *device, const Csr *a, Csr *first, Amg **created)
{
    Amg *amg = *created = context_alloc(ctx, 1, sizeof *amg);
    NEED(amg);
    *amg = (Amg){ctx, device};
    Csr coarse = {0};
    const Csr *level = a;
    for (; level->rows > DENSE_SIZE; level = &coarse) {
        TRY(add_grade(amg, level, amg->count == 0 ? first : NULL));
        TRY(coarsen(ctx, &amg->grades[amg->count - 1], level, &coarse));
    }
    amg->dense_size = level->rows;
    amg->inverse = device_alloc(device, (size_t)level->rows * (size_t)level->rows, sizeof(double));
    csr_free(ctx, &coarse);
    return amg_refresh(amg, a);
}

/* ---- The cycle ---- */

static void smooth(const Amg *amg, const Grade *grade, const double *b, double *x, bool from_zero)
{
    for (int sweep = 0; sweep < SWEEPS; sweep++, from_zero = false) {
        if (!from_zero)
            csr_launch(amg->device, &grade->a, -1, x, b, grade->rest);
        weigh_launch(amg->device, grade->a.rows,
                     (WeighArgs){grade->weights, from_zero ? b : grade->rest, from_zero ? NULL : x, x, 1});
    }
}

/* The last level is exact, so one visit does. */
// NOLINTNEXTLINE(misc-no-recursion): as deep as the levels
static void cycle(const Amg *amg, int level, const double *b, double *x, bool from_zero)
{
    if (level == amg->count) {
        if (from_zero)
            dense_launch(amg->device, (DenseArgs){amg->inverse, b, x, amg->dense_size, amg->dense_size, 1});
        return;
    }
    const Grade *grade = &amg->grades[level];
    smooth(amg, grade, b, x, from_zero);
    csr_launch(amg->device, &grade->a, -1, x, b, grade->rest);
    csr_launch(amg->device, &grade->restriction, 1, grade->rest, NULL, grade->coarse_b);
    cycle(amg, level + 1, grade->coarse_b, grade->coarse_x, true);
    cycle(amg, level + 1, grade->coarse_b, grade->coarse_x, false);
    csr_launch(amg->device, &grade->prolongation, 1, grade->coarse_x, x, x);
    smooth(amg, grade, b, x, false);
}

static void whole_cycle(const Job *job) { cycle(job->self, 0, job->in, job->out, true); }

void amg_cycle(const Amg *amg, const double *b, double *x)
{
    device_repeat(amg->device, whole_cycle, (Job){amg, b, x});
}
