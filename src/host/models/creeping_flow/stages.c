/* Stokes flow first, and then Newton's method at Reynolds numbers that double. */
#include "models/creeping_flow/creep.h"

enum { MOST_NEWTON_STEPS = 15, MOST_CHORD_STEPS = 60, MOST_GMRES_ITERATIONS = 1000, MOST_HALVINGS = 6 };
static const double first_reynolds = 25; /* of the discharge, which Newton's method reaches from Stokes flow */
static const double rough_tolerance = 1e-4, round_off = 1e-9, good_gain = 0.15;

static Status find_residual(Creep *c)
{
    launch_creeping_residual(c->device, (Extent){c->nodes, 1}, &c->kernel, c->square);
    TRY(device_download(c->device, &c->residual, c->square, sizeof c->residual));
    c->residual = sqrt(c->residual);
    return RHEI_OK;
}

static void copy_state(const Creep *c, double *to, const double *from)
{
    weigh_launch(c->device, c->unknowns, (WeighArgs){NULL, from, NULL, to, 1});
}

/* ---- The direct solver ---- */

/* The unknowns of a node go together, with the pressure last: its diagonal is 0 until velocities have been eliminated.
 */
static Status create_factors(Creep *c)
{
    if (c->unknowns > MOST_DIRECT_UNKNOWNS)
        return FAIL(
            c->ctx, RHEI_RESOURCE,
            "the direct solver takes at most %d unknowns, not %d; take method = krylov in [solver], or a coarser mesh",
            MOST_DIRECT_UNKNOWNS, c->unknowns);
    int32_t *turns = context_alloc(c->ctx, (size_t)c->unknowns + (size_t)c->nodes, sizeof *turns);
    NEED(turns);
    int32_t *order = turns + c->unknowns;
    sparse_order(&c->neighbours, turns);
    for (int32_t node = 0; node < c->nodes; node++)
        order[turns[node]] = node;
    for (int32_t k = 0, next = 0; k < c->nodes; k++)
        for (int32_t row = order[k]; row < c->unknowns; row += c->nodes)
            turns[row] = next++;
    TRY(sparse_lu_create(c->ctx, c->unknowns, turns, &c->factors));
    context_free(c->ctx, turns);
    return RHEI_OK;
}

static Status factor(Creep *c)
{
    if (!c->factors)
        TRY(create_factors(c));
    system_assemble(c);
    TRY(csr_fetch_values(c->device, &c->jacobian, &c->kernel.jacobian));
    if (c->is_closed)
        *csr_entry(&c->jacobian, 2 * c->nodes + c->anchor, 2 * c->nodes + c->anchor) = 1;
    c->factorings++;
    c->factored_inertia = c->kernel.inertia;
    copy_state(c, c->factored_state, c->device_state);
    TRY(sparse_lu_factor(c->factors, &c->jacobian, &c->has_factors));
    if (c->has_factors || c->kernel.inertia > 0)
        return RHEI_OK;
    return FAIL(c->ctx, RHEI_DIVERGED,
                "the equations are singular: the mesh has too few free nodes for its pressures; refine it");
}

static Status solve_directly(Creep *c)
{
    const size_t bytes = (size_t)c->unknowns * sizeof(double);
    if (!c->has_factors)
        TRY(factor(c));
    TRY(device_download(c->device, c->forces, c->kernel.residual, bytes));
    if (c->has_factors)
        sparse_lu_solve(c->factors, c->forces);
    device_upload(c->device, c->change, c->forces, bytes);
    return RHEI_OK;
}

/* ---- Newton's method ---- */

static Status find_change(Creep *c, double goal)
{
    if (!c->is_iterative)
        return solve_directly(c);
    const bool is_linear = c->kernel.inertia == 0;
    const double wanted = fmax(0.5 * goal, is_linear ? 0 : rough_tolerance * c->residual);
    double left = 0;
    if (!is_linear)
        TRY(krylov_refresh(c));
    TRY(gmres_solve(&c->krylov.gmres, c->kernel.residual, c->change, wanted, MOST_GMRES_ITERATIONS, &left));
    if (left <= fmax(wanted, 1e-3 * fmin(c->residual, round_off * c->first_residual)))
        return RHEI_OK;
    warn(c->ctx, case_section(c->input, "solver")->place,
         "GMRES has stalled at %.2g of its first residual, so the direct solver takes over", left / c->residual);
    c->is_iterative = false;
    return solve_directly(c);
}

static Status move_state(Creep *c, double way)
{
    weigh_launch(c->device, c->unknowns,
                 (WeighArgs){c->kernel.scales, c->change, c->device_state, c->device_state, way});
    return find_residual(c);
}

static Status note_step(Creep *c)
{
    double *record = LIST_ADD(c->ctx, c->history);
    NEED(record);
    *record = c->residual / c->first_residual;
    return RHEI_OK;
}

/* The factors of an earlier state serve for as long as they gain well. */
static Status converge(Creep *c, double goal, bool *converged)
{
    TRY(find_residual(c));
    const double start = c->residual;
    *converged = start <= goal;
    for (int steps = 0, fresh_steps = 0; !*converged && steps < MOST_CHORD_STEPS && fresh_steps < MOST_NEWTON_STEPS;
         steps++) {
        const bool is_fresh = !c->has_factors;
        const double before = c->residual;
        TRY(find_change(c, goal));
        TRY(move_state(c, -1));
        TRY(note_step(c));
        if (!is_fresh && !(c->residual < before))
            TRY(move_state(c, 1));
        fresh_steps += is_fresh;
        c->has_factors &= c->residual < good_gain * before;
        *converged = c->residual <= goal ||
                     (is_fresh && c->residual > 0.5 * before && c->residual < round_off * c->first_residual);
        if (!(c->residual < 1e3 * start))
            break;
    }
    return RHEI_OK;
}

/* ---- The stages ---- */

/* In a closed domain the mean pressure is 0. */
static Status fetch_state(Creep *c)
{
    const size_t bytes = (size_t)c->unknowns * sizeof(double);
    TRY(device_download(c->device, c->state, c->device_state, bytes));
    double mean = 0;
    for (int32_t t = 0; c->is_closed && t < (int32_t)c->mesh->triangles.count; t++)
        mean += facet_of(mesh_xy(c->mesh), &c->mesh->triangles.items[t]).area * pressure_at(c, t, quadrature_point(0)) /
                c->area;
    for (int32_t row = 2 * c->nodes; row < c->unknowns; row++)
        c->state[row] -= mean;
    if (c->is_closed) {
        device_upload(c->device, c->device_state, c->state, bytes);
        TRY(find_residual(c));
    }
    TRY(device_download(c->device, c->forces, c->kernel.forces, bytes));
    context_free(c->ctx, c->stream);
    c->stream = NULL;
    TRY(eddies_find(c));
    return probes_record(c);
}

/* Goes back to the last stage, and aims half as far beyond it; or gives up there. */
static Status retreat(Creep *c)
{
    const double missed = c->aim, left = c->residual / c->first_residual;
    copy_state(c, c->device_state, c->kept_state);
    c->has_factors = false;
    c->aim = 0.5 * (c->reached + missed);
    if (missed > 0 && c->halvings++ < MOST_HALVINGS)
        return RHEI_OK;
    c->kernel.inertia = c->reached;
    TRY(find_residual(c));
    TRY(fetch_state(c));
    NEED(c->failure = missed == 0
                          ? context_format(c->ctx,
                                           "the equations of Stokes flow were left with a residual of %.2g; look for "
                                           "needles in the mesh, or raise tolerance in [solver]",
                                           left)
                          : context_format(c->ctx,
                                           "Newton's method has reached %.3g %% of the Reynolds number, and finds no "
                                           "steady flow at %.3g %%; refine the mesh, or lower the Reynolds number",
                                           100 * c->reached / c->inertia, 100 * missed / c->inertia));
    return FAIL(c->ctx, RHEI_DIVERGED, "%s", c->failure);
}

static double next_aim(const Creep *c)
{
    double aim = c->inertia;
    while (aim * c->discharge > first_reynolds * (1 + 1e-9))
        aim /= 2;
    return c->reached == 0 ? aim : fmin(c->reached * (1 + ldexp(1, -c->halvings)), c->inertia);
}

Status creep_advance(void *self, double target, rhei_progress *progress)
{
    (void)target;
    Creep *c = self;
    if (c->failure)
        return FAIL(c->ctx, RHEI_DIVERGED, "%s", c->failure);
    const bool is_last = c->aim == c->inertia;
    bool converged = false;
    c->kernel.inertia = c->aim;
    copy_state(c, c->kept_state, c->device_state);
    TRY(converge(c, (is_last ? case_number(c->input, "solver", "tolerance") : rough_tolerance) * c->first_residual,
                 &converged));
    progress->residual = c->residual / c->first_residual;
    if (!converged)
        return retreat(c);
    c->reached = c->aim;
    c->aim = next_aim(c);
    progress->steps++;
    progress->share = is_last ? 1 : 0.9 * c->reached / c->inertia;
    if (!is_last)
        return RHEI_OK;
    TRY(fetch_state(c));
    creep_warn(c);
    return RHEI_OK;
}

Status stages_create(Creep *c)
{
    const Value *method = case_value(c->input, "solver", "method");
    c->is_iterative =
        method ? method->choice == 1 : !device_info(c->device)->is_host || c->unknowns > MOST_DIRECT_UNKNOWNS;
    NEED(c->factored_state = device_alloc(c->device, (size_t)c->unknowns, sizeof(double)));
    if (c->is_iterative)
        TRY(krylov_create(c));
    TRY(find_residual(c));
    c->first_residual = c->residual;
    return RHEI_OK;
}

Status creep_read_history(void *self, SolverHistory *history)
{
    const Creep *c = self;
    *history = (SolverHistory){context_alloc(c->ctx, c->history.count, sizeof(double)),
                               context_alloc(c->ctx, c->history.count, sizeof(double)), c->history.count};
    NEED(history->iterations && history->residuals);
    for (size_t k = 0; k < history->count; k++) {
        history->iterations[k] = (double)k + 1;
        history->residuals[k] = c->history.items[k];
    }
    return RHEI_OK;
}

/* Factors are found again, from the state that gave them. */
void creep_keep(void *self, Archive *archive)
{
    Creep *c = self;
    const size_t bytes = (size_t)c->unknowns * sizeof(double);
    ARCHIVE(archive, "has factors", c->has_factors);
    ARCHIVE(archive, "factored inertia", c->factored_inertia);
    archive_device(archive, "factored state", c->factored_state, bytes);
    c->has_factors &= !c->is_iterative;
    if (archive->is_loading && archive->status == RHEI_OK && c->has_factors) {
        c->kernel.inertia = c->factored_inertia;
        copy_state(c, c->device_state, c->factored_state);
        archive->status = factor(c);
    }
    archive_device(archive, "state", c->device_state, bytes);
    ARCHIVE(archive, "reached", c->reached);
    ARCHIVE(archive, "aim", c->aim);
    ARCHIVE(archive, "halvings", c->halvings);
    ARCHIVE(archive, "factorings", c->factorings);
    ARCHIVE(archive, "linear iterations", c->krylov.gmres.iterations);
    ARCHIVE_LIST(archive, "residual history", c->history);
}
