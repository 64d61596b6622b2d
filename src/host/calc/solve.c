/* Linear systems from a CSV file. */
#include "calc/banded.h"
#include "calc/calc.h"
#include "case/csv.h"

#include <lapacke.h>
#include <stdio.h>
#include <string.h>

typedef enum { ELIMINATION, GAUSS_SEIDEL, THOMAS, CYCLIC_REDUCTION } SolveMethod;

typedef struct {
    const char *path;
    size_t n, width; /* rows and columns of the file */
    size_t sides;    /* right sides, which are its last columns */
    double *cells;   /* row by row */
    double *x;       /* n rows of `sides` */
} System;

static Status read_system(Calc *calc, SolveMethod method, System *s)
{
    const Value *matrix = section_value(calc->keys, "matrix");
    Csv *csv = NULL;
    TRY(csv_open(calc->ctx, matrix->text, matrix->place, &csv));
    *s = (System){.path = matrix->text, .n = csv->rows.count, .width = csv->column_count - csv->first_column};
    const bool banded = method == THOMAS || method == CYCLIC_REDUCTION;
    if (banded && s->width != 4)
        return REJECT(calc->ctx, matrix->place,
                      "a tridiagonal system has the four columns a, b, c and d, and \"%s\" has %zu", s->path, s->width);
    if (!banded && (s->width <= s->n || (method == GAUSS_SEIDEL && s->width > s->n + 1)))
        return REJECT(calc->ctx, matrix->place,
                      "\"%s\" has %zu rows, so it needs %zu columns with the right side, not %zu", s->path, s->n,
                      s->n + 1, s->width);
    s->sides = banded ? 1 : s->width - s->n;
    size_t columns[MOST_COLUMNS];
    for (size_t k = 0; k < s->width; k++)
        columns[k] = csv->first_column + k;
    s->cells = context_alloc(calc->ctx, s->n, s->width * sizeof(double));
    s->x = context_alloc(calc->ctx, s->n, s->sides * sizeof(double));
    NEED(s->cells && s->x);
    return csv_read(calc->ctx, csv, columns, s->width, s->cells);
}

/* b - A x, in one row for one right side. */
static double row_residual(const System *s, size_t row, size_t side)
{
    const double *a = s->cells + row * s->width;
    double residual = a[s->n + side];
    for (size_t k = 0; k < s->n; k++)
        residual -= a[k] * s->x[k * s->sides + side];
    return residual;
}

static Status eliminate(Calc *calc, const System *s)
{
    const lapack_int n = (lapack_int)s->n, sides = (lapack_int)s->sides;
    double *factors = context_alloc(calc->ctx, s->n * s->n, sizeof *factors), largest = 0;
    lapack_int *pivots = context_alloc(calc->ctx, s->n, sizeof *pivots);
    NEED(factors && pivots);
    for (size_t row = 0; row < s->n; row++) {
        memcpy(factors + row * s->n, s->cells + row * s->width, s->n * sizeof *factors);
        memcpy(s->x + row * s->sides, s->cells + row * s->width + s->n, s->sides * sizeof *s->x);
    }
    for (size_t k = 0; k < s->n * s->n; k++)
        largest = fmax(largest, fabs(factors[k]));
    if (LAPACKE_dgesv(LAPACK_ROW_MAJOR, n, sides, factors, n, pivots, s->x, sides) < 0)
        return FAIL(calc->ctx, RHEI_RESOURCE, "out of memory");
    for (size_t k = 0; k < s->n; k++)
        if (fabs(factors[k * s->n + k]) <= 2e-16 * (double)s->n * largest)
            return FAIL(calc->ctx, RHEI_DIVERGED, "the matrix of \"%s\" is singular: column %zu has no pivot", s->path,
                        k + 1);
    return RHEI_OK;
}

static Status relax(Calc *calc, const System *s)
{
    const double relaxation = calc_number(calc, "relaxation", 0), limit = calc_number(calc, "max_iterations", 0);
    for (size_t row = 0; row < s->n; row++)
        if (s->cells[row * s->width + row] == 0)
            return FAIL(calc->ctx, RHEI_BAD_INPUT,
                        "row %zu of \"%s\" has 0 on the diagonal; reorder the rows, or use method=elimination", row + 1,
                        s->path);
    TRY(calc_add_columns(calc, (const char *[]){"sweep", "largest change", NULL}));
    double largest = 0;
    for (int sweep = 1; sweep <= limit; sweep++) {
        largest = 0;
        for (size_t row = 0; row < s->n; row++) {
            const double change = relaxation * row_residual(s, row, 0) / s->cells[row * s->width + row];
            s->x[row] += change;
            largest = isfinite(change) ? fmax(largest, fabs(change)) : HUGE_VAL;
        }
        TRY(calc_add_cells(calc, (const double[]){sweep, largest}, 2));
        if (isinf(largest))
            return FAIL(calc->ctx, RHEI_DIVERGED, "Gauss-Seidel diverged in sweep %d; use method=elimination", sweep);
        if (largest < calc_number(calc, "tolerance", 0)) {
            results_add(&calc->results, "iterations", NULL, sweep);
            return RHEI_OK;
        }
    }
    return FAIL(calc->ctx, RHEI_DIVERGED, "Gauss-Seidel did not converge: sweep %.0f still changed x by %.3g", limit,
                largest);
}

static double largest_residual(const System *s, bool banded)
{
    double largest = 0;
    for (size_t row = 0; row < s->n; row++) {
        const double *a = s->cells + row * s->width;
        for (size_t side = 0; side < s->sides; side++)
            largest = fmax(largest, fabs(banded ? a[3] - a[0] * s->x[(row + s->n - 1) % s->n] - a[1] * s->x[row] -
                                                      a[2] * s->x[(row + 1) % s->n]
                                                : row_residual(s, row, side)));
    }
    return largest;
}

static Status solve(Calc *calc)
{
    const SolveMethod method = (SolveMethod)section_value(calc->keys, "method")->choice;
    const bool banded = method == THOMAS || method == CYCLIC_REDUCTION;
    System s;
    TRY(read_system(calc, method, &s));
    if (banded)
        TRY(band_solve(calc->ctx, (const BandRow *)s.cells, s.n, method == THOMAS ? BY_THOMAS : BY_CYCLIC_REDUCTION,
                       s.x));
    else
        TRY(method == ELIMINATION ? eliminate(calc, &s) : relax(calc, &s));
    results_add(&calc->results, "residual", NULL, largest_residual(&s, banded));
    for (size_t side = 0; side < s.sides; side++) {
        for (size_t row = 0; row < s.n; row++) {
            char name[RHEI_NAME_SIZE];
            snprintf(name, sizeof name, s.sides > 1 ? "x%zu.%zu" : "x%zu", row + 1, side + 1);
            results_add(&calc->results, name, NULL, s.x[row * s.sides + side]);
        }
    }
    return RHEI_OK;
}

static const KeySpec keys[] = {
    {"matrix", KEY_TEXT, .required = true,
     .help = "CSV file with the rows of A and then one or more right sides; for the last two methods, with a, b, c, d"},
    {"method", KEY_CHOICE, .fallback = "elimination",
     .choices = (const char *const[]){"elimination", "gauss-seidel", "thomas", "cyclic-reduction", NULL},
     .help = "the last two solve a x[i-1] + b x[i] + c x[i+1] = d, which is periodic unless the first a and the last c "
             "are 0"},
    {"relaxation", KEY_NUMBER, .range = {true, true, 0, 1.99999}, .fallback = "1", .help = "factor of gauss-seidel"},
    {"tolerance", KEY_NUMBER, .range = POSITIVE, .fallback = "1e-6",
     .help = "largest change in a sweep at which it stops"},
    {"max_iterations", KEY_INTEGER, .range = BETWEEN(1, MOST_CALC_STEPS), .fallback = "10000",
     .help = "after these it gives up"},
    {0},
};

const CalcTask solve_task = {"solve", {"calc", UNNAMED, "A linear system A x = b.", keys}, solve};
