/* Iterative solvers for A x = b on the device. An iteration copies nothing to the host. */
#ifndef RHEI_LINEAR_SOLVER_H
#define RHEI_LINEAR_SOLVER_H

#include "case/case.h"
#include "linear/matrix.h"

typedef enum {
    METHOD_MULTIGRID_CG,
    METHOD_MULTIGRID, /* cycles, each with the step length that is best for the error's energy */
    METHOD_CG,        /* scaled by the diagonal */
    METHOD_BICGSTAB,  /* preconditioned by a line sweep */
    METHOD_LINE,
    METHOD_SOR,
    METHOD_GAUSS_SEIDEL,
    METHOD_JACOBI,
    METHOD_COUNT
} Method;

extern const char *const method_names[METHOD_COUNT + 1];

enum { MOST_ITERATIONS = 10000000 };

/* The keys of [solver] that solver_settings reads. */
// clang-format off
#define LINEAR_SOLVER_KEYS                                                                                  \
    {"method", KEY_CHOICE, .fallback = "multigrid-cg", .choices = method_names, .help = "linear solver"},   \
    {"tolerance", KEY_NUMBER, .range = BETWEEN(1e-15, 1), .fallback = "1e-10",                              \
     .help = "2-norm of the residual over that of the right side, at which it stops"},                      \
    {"max_iterations", KEY_INTEGER, .range = BETWEEN(1, MOST_ITERATIONS),                                   \
     .help = "after these it gives up; by default 1000 with multigrid, and otherwise 100000"},              \
    {"relaxation", KEY_NUMBER, .range = {true, true, 0, 1.99999},                                           \
     .help = "factor of sor, by default the best for a square with fixed sides; or of line, by default 1"}
// clang-format on

typedef struct {
    Method method;
    double tolerance;
    double relaxation; /* 0 chooses one */
    int64_t limit;
} SolverSettings;

Status solver_settings(Context *ctx, const Section *section, SolverSettings *settings);

/* Fields on the device that a solver needs beside the matrix, x and b. */
double solver_field_count(const Section *section, bool stretched);

typedef struct Solver Solver;

/* The matrix must be assembled, and stay as it is. */
Status solver_create(Context *ctx, Device *device, const Matrix *matrix, SolverSettings settings, Solver **created);

/* Begins from what x holds. */
void solver_begin(Solver *solver, const double *b, double *x);

typedef struct {
    int64_t iterations;
    double residual;
    double share; /* of the way to the tolerance, in decades; 1 once it is met */
} SolverReport;

/* Runs as many iterations as suit the device. Fails, with the history, once it cannot converge. */
Status solver_iterate(Solver *solver, SolverReport *report);

/* Queues iterations without looking at them, as a benchmark does. Returns how many. */
int64_t solver_queue(Solver *solver);

typedef struct {
    double *iterations, *residuals; /* in new memory of the context */
    size_t count;
} SolverHistory;

Status solver_history(const Solver *solver, SolverHistory *history);

#endif
