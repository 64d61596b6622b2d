/* Iterative solvers for A x = b on the device. An iteration copies nothing to the host. */
#ifndef RHEI_LINEAR_SOLVER_H
#define RHEI_LINEAR_SOLVER_H

#include "case/case.h"
#include "grid/archive.h"
#include "linear/aggregates.h"

typedef enum {
    METHOD_MULTIGRID_CG,
    METHOD_MULTIGRID, /* cycles, each with the step length that is best for the error's energy */
    METHOD_CG,        /* scaled by the diagonal */
    METHOD_BICGSTAB,  /* preconditioned by a line sweep */
    METHOD_LINE,
    METHOD_SOR,
    METHOD_GAUSS_SEIDEL,
    METHOD_JACOBI,
    METHOD_MULTIGRID_BICGSTAB,
    METHOD_DIRECT, /* of a single row or column */
    METHOD_COUNT
} Method;

extern const char *const method_names[METHOD_COUNT + 1];

enum { MOST_ITERATIONS = 10000000 };

/* The keys of [solver] that solver_settings reads. */
// clang-format off
#define METHOD_KEY {"method", KEY_CHOICE, .choices = method_names, .help = "linear solver; by default the fastest that suits the problem"}
#define LINEAR_SOLVER_KEYS                                                                                  \
    METHOD_KEY,   \
    {"tolerance", KEY_NUMBER, .range = BETWEEN(1e-15, 1),                              \
     .help = "2-norm of the residual over that of the right side, at which it stops; by default 1e-10, or more within a nonlinear iteration"},                      \
    {"max_iterations", KEY_INTEGER, .range = BETWEEN(1, MOST_ITERATIONS),                                   \
     .help = "after these it gives up; by default 1000 with multigrid, and otherwise 100000, or a tenth within a nonlinear iteration"},              \
    {"relaxation", KEY_NUMBER, .range = {true, true, 0, 1.99999},                                           \
     .help = "factor of sor, by default the best for a square with fixed sides; or of line, by default 1"}
// clang-format on

typedef struct {
    Method method;
    double tolerance;
    double relaxation; /* 0 chooses one */
    int64_t limit;
    const Aggregates *cycle; /* if not NULL, it preconditions METHOD_CG */
} SolverSettings;

/* Keys that the section lacks keep the method and the tolerance of *settings. Refuses a method that does not
 * suit the matrix. */
Status solver_settings(Context *ctx, const Section *section, const Matrix *matrix, SolverSettings *settings);

/* Fields on the device that a solver needs beside the matrix, x and b. */
double solver_field_count(const Section *section, bool stretched);

/* Whether it is meant for a matrix that is not symmetric. */
bool solver_is_fit_for_flows(Method method);

/* Whether it can do with a folded matrix, if that is not stretched. */
bool solver_takes_folded(Method method);

typedef struct Solver Solver;

/* The matrix must be assembled. */
Status solver_create(Context *ctx, Device *device, const Matrix *matrix, SolverSettings settings, Solver **created);

/* Follows a new assembly of the matrix. */
void solver_refresh(const Solver *solver);

/* Solves from x = 0 to the end, and says whether it has converged. It spoils b. */
Status solver_solve(Solver *solver, double *b, double *x, bool *converged);

/* Records why it has not, with the history. */
Status solver_fail(const Solver *solver);

double solver_residual(const Solver *solver); /* as last read */
bool solver_is_iterative(const Solver *solver);
int64_t solver_total_iterations(const Solver *solver); /* of all calls of solver_solve */

/* x must be 0. It spoils b. */
void solver_begin(Solver *solver, double *b, double *x);

typedef struct {
    int64_t iterations;
    double residual;
    double share; /* of the way to the tolerance, in decades; 1 once it is met */
} SolverReport;

/* Runs as many iterations as suit the device. Fails, with the history, once it cannot converge. */
Status solver_iterate(Solver *solver, SolverReport *report);

/* Queues iterations without looking at them, as a benchmark does. Returns how many. */
int64_t solver_queue(Solver *solver);

/* Its counts; and `within` a solve, its vectors. NULL has none. */
void solver_keep(Solver *solver, Archive *archive, bool within);

typedef struct {
    double *iterations, *residuals; /* in new memory of the context */
    size_t count;
} SolverHistory;

Status solver_history(const Solver *solver, SolverHistory *history);

/* "1 at 0, 0.3 at 12, ...", for a few of them. */
void solver_history_describe(const SolverHistory *history, char *text, size_t size);

#endif
