#include "linear/solver.h"

#include "linear/multigrid.h"

#include <stdio.h>

enum { SWEEPS_PER_TEST = 4 }; /* of SOR and Gauss-Seidel, whose residual costs as much as a sweep */

const char *const method_names[METHOD_COUNT + 1] = {
    "multigrid-cg", "multigrid",          "cg",     "bicgstab", "line", "sor", "gauss-seidel",
    "jacobi",       "multigrid-bicgstab", "direct", NULL};

struct Solver {
    Context *ctx;
    Device *device;
    Matrix matrix;
    const Layout *layout;
    SolverSettings settings;
    Multigrid *multigrid;
    Tridiagonal lines;
    DirectArgs direct;
    int64_t total, expected; /* iterations of all solves, and tests of the last */
    IterationArgs control;
    Iteration seen; /* as last read */
    const double *b;
    double *x;
    double *r, *z, *p, *v, *t, *shadow; /* as many as the method needs, in this order */
};

static bool uses_multigrid(Method method)
{
    return method == METHOD_MULTIGRID_CG || method == METHOD_MULTIGRID || method == METHOD_MULTIGRID_BICGSTAB;
}

static bool is_cg(Method method)
{
    return method == METHOD_MULTIGRID_CG || method == METHOD_MULTIGRID || method == METHOD_CG;
}

static bool is_bicgstab(Method method) { return method == METHOD_BICGSTAB || method == METHOD_MULTIGRID_BICGSTAB; }

/* These need no right side beyond their first residual, so they work in its place. */
static bool is_krylov(Method method) { return is_cg(method) || is_bicgstab(method); }

static bool uses_lines(Method method) { return method == METHOD_LINE || method == METHOD_BICGSTAB; }

static bool sweeps_points(Method method) { return method == METHOD_SOR || method == METHOD_GAUSS_SEIDEL; }

static int vector_count(Method method)
{
    static const int counts[METHOD_COUNT] = {
        [METHOD_MULTIGRID_CG] = 3, [METHOD_MULTIGRID] = 3, [METHOD_CG] = 3,
        [METHOD_BICGSTAB] = 6,     [METHOD_LINE] = 1,      [METHOD_SOR] = 1,
        [METHOD_GAUSS_SEIDEL] = 1, [METHOD_JACOBI] = 2,    [METHOD_MULTIGRID_BICGSTAB] = 6,
        [METHOD_DIRECT] = 2};
    return counts[method];
}

/* ---- Set-up ---- */

/* NULL, or why a method cannot solve a matrix. */
static const char *objection(Method method, const Matrix *matrix)
{
    const Stencil *a = &matrix->parts.a;
    if (matrix->tied && !is_cg(method))
        return "cannot join the two sides of a cascade; use multigrid-cg or cg";
    if (is_cg(method) && matrix->unsymmetric)
        return "needs a symmetric matrix, which this problem does not have; use bicgstab or multigrid-bicgstab";
    if (method == METHOD_DIRECT && ((a->layout.nx > 1 && a->layout.ny > 1) || matrix->singular))
        return "needs a single row or column, with a value fixed somewhere";
    if (method == METHOD_DIRECT && (a->layout.ny > 1 ? a->wrap.x : a->wrap.y))
        return "cannot join the two long sides of a line";
    if ((method == METHOD_LINE && stencil_is_wide(a)) || (sweeps_points(method) && stencil_wraps(a)))
        return "does not suit a grid that is fitted or periodic";
    return NULL;
}

Status solver_settings(Context *ctx, const Section *section, const Matrix *matrix, SolverSettings *settings)
{
    const Value *limit = section_value(section, "max_iterations"), *relaxation = section_value(section, "relaxation"),
                *named = section_value(section, "method"), *tolerance = section_value(section, "tolerance");
    const Method method = named ? (Method)named->choice : settings->method;
    *settings = (SolverSettings){method, tolerance ? tolerance->numbers[0] : settings->tolerance,
                                 relaxation ? relaxation->numbers[0] : 0,
                                 limit                    ? (int64_t)limit->numbers[0]
                                 : uses_multigrid(method) ? 1000
                                                          : 100000};
    if (named && objection(method, matrix))
        return REJECT(ctx, named->place, "method = %s %s", method_names[method], objection(method, matrix));
    if (relaxation && method != METHOD_SOR && method != METHOD_LINE)
        return REJECT(ctx, relaxation->place, "relaxation goes with method = sor or line, not %s",
                      method_names[method]);
    return RHEI_OK;
}

/* The coarse levels have five fields each, and together a third of the cells, or as many again where
 * only one axis is merged. */
double solver_field_count(const Section *section, bool stretched)
{
    const Method method = (Method)section_choice_or(section, "method", METHOD_MULTIGRID_CG);
    const bool lines = uses_lines(method) || (stretched && uses_multigrid(method));
    return vector_count(method) - is_krylov(method) + (uses_multigrid(method) ? 5 : 0) + (lines ? 2 : 0);
}

Status solver_create(Context *ctx, Device *device, const Matrix *matrix, SolverSettings settings, Solver **created)
{
    Solver *solver = *created = context_alloc(ctx, 1, sizeof *solver);
    NEED(solver);
    *solver = (Solver){.ctx = ctx,
                       .device = device,
                       .matrix = *matrix,
                       .layout = &solver->matrix.parts.a.layout,
                       .settings = settings};
    double **const vectors[] = {&solver->r, &solver->z, &solver->p, &solver->v, &solver->t, &solver->shadow};
    for (size_t k = is_krylov(settings.method); k < COUNT_OF(vectors) && (int)k < vector_count(settings.method); k++)
        *vectors[k] = vector_create(device, solver->layout);
    if (uses_lines(settings.method))
        solver->lines = lines_create(device, solver->layout);
    if (settings.method == METHOD_DIRECT)
        solver->direct = direct_create(device, &matrix->parts.a);
    const int64_t per_test = sweeps_points(settings.method) ? SWEEPS_PER_TEST : 1;
    solver->control = (IterationArgs){device_alloc(device, 1, sizeof(Iteration)),
                                      device_alloc(device, (size_t)(settings.limit / per_test + 2), sizeof(double)),
                                      settings.tolerance,
                                      settings.limit,
                                      per_test,
                                      AFTER_RESIDUAL};
    TRY(device_status(device));
    return uses_multigrid(settings.method) ? multigrid_create(ctx, device, matrix, &solver->multigrid) : RHEI_OK;
}

bool solver_is_fit_for_flows(Method method) { return is_bicgstab(method) || method == METHOD_DIRECT; }

bool solver_takes_folded(Method method) { return !uses_lines(method) && method != METHOD_DIRECT; }

void solver_refresh(const Solver *solver)
{
    if (solver->multigrid)
        multigrid_refresh(solver->multigrid);
}

/* ---- Steps that the methods share ---- */

/* A tied unknown has a copy in both rows, and each copy has half of its residual. Dot products then need no
 * change. */
static void tie(const Solver *s, double *vector)
{
    if (s->matrix.tied)
        launch_tie_rows(s->device, (Extent){s->layout->nx, 1}, &(TieArgs){*s->layout, s->matrix.tied, vector});
}

static Stage product_stage(const Solver *s, const StencilArgs *system)
{
    const Stencil *a = &system->a;
    return (stencil_wraps(a) ? stage_wide_apply
            : a->corners     ? stage_nine_apply
                             : stage_stencil_apply)(s->layout->nx, system);
}

static Stage residual_stage(const Solver *s, const StencilArgs *system)
{
    return (stencil_is_wide(&system->a) ? stage_wide_residual : stage_stencil_residual)(s->layout->nx, system);
}

static void update(const Solver *s, IterationPhase phase)
{
    IterationArgs args = s->control;
    args.phase = phase;
    launch_iteration_update(s->device, &args);
}

static VectorArgs pair(const Solver *s, double *y, const double *factor, const double *x)
{
    return (VectorArgs){*s->layout, x, y, factor};
}

/* Runs the stages, and with them *product = x . y */
static void chain_and_dot(const Solver *s, const Stage *stages, size_t count, const double *x, double *y,
                          double *product)
{
    Stage all[2 * SWEEPS_PER_TEST + 2];
    const VectorArgs factors = pair(s, y, NULL, x);
    for (size_t k = 0; k < count; k++)
        all[k] = stages[k];
    all[count] = stage_vector_dot(dot_points(s->layout), &factors, product);
    const size_t together = stencil_wraps(&s->matrix.parts.a) ? 1 : count + 1; /* a chain cannot look across the grid */
    for (size_t k = 0; k <= count; k += together)
        device_launch_chain(s->device, all + k, together, s->layout->ny);
}

/* Runs the stages, which leave room for one more, then finds the residual anew and tests it. */
static void chain_and_test(const Solver *s, Stage *stages, size_t count)
{
    const StencilArgs system = {.a = s->matrix.parts.a, .x = s->x, .b = s->b, .out = s->r};
    stages[count] = residual_stage(s, &system);
    chain_and_dot(s, stages, count + 1, s->r, s->r, &s->control.it->residual2);
    update(s, AFTER_RESIDUAL);
}

/* out = an approximation of A^-1 in */
static void precondition(const Solver *s, const double *in, double *out)
{
    const StencilArgs system = {.a = s->matrix.parts.a, .x = out, .b = in, .relaxation = &s->control.it->relaxation};
    if (s->multigrid) {
        multigrid_cycle(s->multigrid, in, out, NULL);
    } else if (s->settings.cycle) {
        vector_clear(s->device, s->layout, out);
        aggregates_cycle(s->settings.cycle, in, out);
    } else if (uses_lines(s->settings.method)) {
        vector_clear(s->device, s->layout, out);
        lines_relax(s->device, s->lines, &system, s->matrix.singular, false);
    } else if (s->settings.method == METHOD_DIRECT) {
        direct_solve(s->device, s->direct, s->layout->ny > 1, in, out);
    } else {
        launch_stencil_scale(s->device, extent_of(s->layout), &system);
    }
    tie(s, out);
}

/* Moves x by *length along `direction`, whose image under A is `image`, and gives the new r . r */
static void move(const Solver *s, const double *direction, const double *image, const double *length,
                 const double *minus_length)
{
    const VectorArgs to_x = pair(s, s->x, length, direction), to_r = pair(s, s->r, minus_length, image);
    const Stage stages[] = {stage_vector_add(s->layout->nx, &to_x), stage_vector_add(s->layout->nx, &to_r)};
    chain_and_dot(s, stages, COUNT_OF(stages), s->r, s->r, &s->control.it->residual2);
}

/* image = A z, and *product = other . image */
static void apply(const Solver *s, double *image, const double *other, double *product)
{
    const StencilArgs system = {.a = s->matrix.parts.a, .x = s->z, .out = image};
    const Stage stage = product_stage(s, &system);
    chain_and_dot(s, &stage, 1, other, image, product);
}

/* ---- One iteration of each ---- */

/* Without AFTER_RHO beta stays 0, which is steepest descent. Once p has taken z in, z holds A p. */
static void iterate_cg(const Solver *s)
{
    Iteration *it = s->control.it;
    const VectorArgs factors = pair(s, s->z, NULL, s->r);
    const Stage dot = stage_vector_dot(dot_points(s->layout), &factors, &it->rho);
    if (s->multigrid) {
        multigrid_cycle(s->multigrid, s->r, s->z, &dot);
        tie(s, s->z);
    } else {
        precondition(s, s->r, s->z);
        device_launch_chain(s->device, &dot, 1, s->layout->ny);
    }
    if (s->settings.method != METHOD_MULTIGRID)
        update(s, AFTER_RHO);
    const VectorArgs turn = pair(s, s->p, &it->beta, s->z);
    const StencilArgs image = {.a = s->matrix.parts.a, .x = s->p, .out = s->z};
    const Stage stages[] = {stage_vector_blend(s->layout->nx, &turn), product_stage(s, &image)};
    chain_and_dot(s, stages, COUNT_OF(stages), s->p, s->z, &it->curvature);
    tie(s, s->z);
    update(s, AFTER_CURVATURE);
    move(s, s->p, s->z, &it->alpha, &it->minus_alpha);
    update(s, AFTER_RESIDUAL);
}

/* Van der Vorst (1992), preconditioned on the right. */
static void iterate_bicgstab(const Solver *s)
{
    Iteration *it = s->control.it;
    chain_and_dot(s, NULL, 0, s->shadow, s->r, &it->rho);
    update(s, AFTER_SHADOW_RHO);
    const VectorArgs damp = pair(s, s->p, &it->minus_omega, s->v), turn = pair(s, s->p, &it->beta, s->r);
    const Stage stages[] = {stage_vector_add(s->layout->nx, &damp), stage_vector_blend(s->layout->nx, &turn)};
    device_launch_chain(s->device, stages, COUNT_OF(stages), s->layout->ny);
    precondition(s, s->p, s->z);
    apply(s, s->v, s->shadow, &it->curvature);
    update(s, AFTER_CURVATURE);
    move(s, s->z, s->v, &it->alpha, &it->minus_alpha);

    precondition(s, s->r, s->z);
    apply(s, s->t, s->r, &it->overlap);
    chain_and_dot(s, NULL, 0, s->t, s->t, &it->image2);
    update(s, AFTER_OVERLAP);
    move(s, s->z, s->t, &it->omega, &it->minus_omega);
    update(s, AFTER_RESIDUAL);
}

static void sweep_four_colours(const Solver *s, StencilArgs system)
{
    for (int turn = 0; turn < 4 * SWEEPS_PER_TEST; turn++) {
        system.colour = turn & 1 ? BLACK : RED;
        const WideRelaxArgs args = {system, turn >> 1 & 1};
        launch_wide_relax(s->device, (Extent){colour_points(s->layout), (s->layout->ny + 1 - args.first_row) / 2},
                          &args);
    }
}

static void iterate_stationary(const Solver *s)
{
    const double *relaxation = &s->control.it->relaxation;
    const StencilArgs red = {s->matrix.parts.a, s->x, s->b, NULL, RED, relaxation},
                      black = {s->matrix.parts.a, s->x, s->b, NULL, BLACK, relaxation};
    const VectorArgs correction = pair(s, s->x, relaxation, s->z);
    Stage stages[2 * SWEEPS_PER_TEST + 1];
    size_t count = 0;
    if (s->settings.method == METHOD_LINE) {
        lines_relax(s->device, s->lines, &red, s->matrix.singular, false);
    } else if (!sweeps_points(s->settings.method)) {
        precondition(s, s->r, s->z);
        stages[count++] = stage_vector_add(s->layout->nx, &correction);
    } else if (red.a.corners) {
        sweep_four_colours(s, red);
    } else {
        for (; count + 1 < COUNT_OF(stages); count++)
            stages[count] = stage_stencil_relax(colour_points(s->layout), count % 2 ? &black : &red);
    }
    chain_and_test(s, stages, count);
}

static void iterate(const Job *job)
{
    const Solver *solver = job->self;
    const Method method = solver->settings.method;
    if (is_cg(method))
        iterate_cg(solver);
    else if (is_bicgstab(method))
        iterate_bicgstab(solver);
    else
        iterate_stationary(solver);
}

int64_t solver_queue(Solver *solver)
{
    device_repeat(solver->device, iterate, (Job){solver, solver->b, solver->x});
    return solver->control.per_test;
}

/* ---- Driving them ---- */

/* Young's optimum for Laplace's equation on a square of the longer side. */
static double choose_relaxation(const Solver *solver)
{
    const double cells = fmax((double)solver->layout->nx, (double)solver->layout->ny);
    if (solver->settings.relaxation > 0)
        return solver->settings.relaxation;
    return solver->settings.method == METHOD_SOR && cells > 2 ? 2 / (1 + sin(M_PI / cells)) : 1;
}

void solver_begin(Solver *solver, double *b, double *x)
{
    Iteration *it = solver->control.it;
    solver->b = b;
    solver->x = x;
    solver->seen = (Iteration){.relaxation = choose_relaxation(solver)};
    device_upload(solver->device, it, &solver->seen, sizeof *it);
    if (is_krylov(solver->settings.method))
        solver->r = b;
    else
        launch_field_copy(solver->device, extent_of(solver->layout), &(FieldCopyArgs){*solver->layout, solver->r, b});
    chain_and_dot(solver, NULL, 0, b, b, &it->residual2);
    update(solver, AFTER_RESIDUAL);
    if (solver->shadow)
        launch_field_copy(solver->device, extent_of(solver->layout),
                          &(FieldCopyArgs){*solver->layout, solver->shadow, solver->r});
}

Status solver_history(const Solver *solver, SolverHistory *history)
{
    history->count = (size_t)solver->seen.tests;
    NEED(history->iterations = context_alloc(solver->ctx, 2 * history->count, sizeof(double)));
    history->residuals = history->iterations + history->count;
    for (size_t k = 0; k < history->count; k++)
        history->iterations[k] = (double)k * (double)solver->control.per_test;
    return device_download(solver->device, history->residuals, solver->control.history,
                           history->count * sizeof(double));
}

void solver_history_describe(const SolverHistory *history, char *text, size_t size)
{
    enum { SHOWN = 8 };
    const size_t shown = history->count < SHOWN ? history->count : SHOWN;
    text[0] = '\0';
    for (size_t k = 0; k < shown; k++) {
        const size_t at = k ? k * (history->count - 1) / (shown - 1) : 0;
        snprintf(text + strlen(text), size - strlen(text), "%s%.2g at %.0f", k ? ", " : "", history->residuals[at],
                 history->iterations[at]);
    }
}

Status solver_fail(const Solver *solver)
{
    SolverHistory history;
    TRY(solver_history(solver, &history));
    char list[2 * RHEI_NAME_SIZE];
    solver_history_describe(&history, list, sizeof list);
    return FAIL(solver->ctx, RHEI_DIVERGED,
                "%s %s after %lld iterations, short of the tolerance %g; the residual was %s",
                method_names[solver->settings.method],
                solver->seen.state == SOLVE_EXHAUSTED ? "did not converge and gave up" : "broke down",
                (long long)solver->seen.count, solver->settings.tolerance, list);
}

/* A GPU first gets as many iterations as the last solve took, so that the host mostly waits only once. */
static int64_t batch_size(const Solver *solver)
{
    if (device_info(solver->device)->is_host)
        return 1;
    if (solver->seen.tests == 0 && solver->expected > 0)
        return solver->expected;
    return solver->settings.cycle ? 1 : solver->multigrid || solver->lines.x ? 4 : 32;
}

static Status run_batch(Solver *solver)
{
    const int64_t batch = batch_size(solver);
    for (int64_t k = 0; k < batch && solver->seen.state == SOLVE_GOING; k++)
        solver_queue(solver);
    return device_download(solver->device, &solver->seen, solver->control.it, sizeof solver->seen);
}

Status solver_solve(Solver *solver, double *b, double *x, bool *converged)
{
    *converged = true;
    if (solver->settings.method == METHOD_DIRECT) {
        solver->total++;
        precondition(solver, b, x);
        return device_status(solver->device);
    }
    double *const carried[] = {x, solver->p, solver->v}; /* a breakdown leaves NaN, which no factor of 0 removes */
    for (size_t k = 0; k < (solver->seen.state == SOLVE_BROKE_DOWN ? COUNT_OF(carried) : 1) && carried[k]; k++)
        vector_clear(solver->device, solver->layout, carried[k]);
    tie(solver, b);
    solver_begin(solver, b, x);
    while (solver->seen.state == SOLVE_GOING)
        TRY(run_batch(solver));
    solver->total += solver->seen.count;
    *converged = solver->seen.state == SOLVE_CONVERGED;
    solver->expected = *converged ? solver->seen.tests - 1 : 0;
    return RHEI_OK;
}

double solver_residual(const Solver *solver) { return solver->seen.residual; }

bool solver_is_iterative(const Solver *solver) { return solver->settings.method != METHOD_DIRECT; }

int64_t solver_total_iterations(const Solver *solver) { return solver->total; }

Status solver_iterate(Solver *solver, SolverReport *report)
{
    TRY(run_batch(solver));
    const SolveState state = solver->seen.state;
    *report = (SolverReport){solver->seen.count, solver->seen.residual,
                             state == SOLVE_CONVERGED
                                 ? 1
                                 : fmin(fmax(log(solver->seen.residual) / log(solver->settings.tolerance), 0), 0.999)};
    return state == SOLVE_GOING || state == SOLVE_CONVERGED ? RHEI_OK : solver_fail(solver);
}

void solver_keep(Solver *solver, Archive *archive, bool within)
{
    if (!solver)
        return;
    ARCHIVE(archive, "solver total", solver->total);
    ARCHIVE(archive, "solver state", solver->seen);
    if (!within)
        return;
    archive_device(archive, "solver state", solver->control.it, sizeof(Iteration));
    if (solver->seen.tests < 0 || solver->seen.tests > solver->settings.limit / solver->control.per_test + 2)
        archive_refuse(archive, "it is damaged");
    archive_device(archive, "solver history", solver->control.history, (size_t)solver->seen.tests * sizeof(double));
    double *const vectors[] = {solver->x, solver->r, solver->p, solver->v, solver->shadow};
    for (size_t k = 0; k < COUNT_OF(vectors); k++)
        archive_field(archive, "solver vector", solver->layout, vectors[k]);
}
