#include "models/volumes/march.h"

enum { UNDAMPED = 10, FEW_ITERATIONS = 5, MANY_ITERATIONS = 12, EXPLICIT_BATCH = 32, MOST_STEADY_ITERATIONS = 1000 };
static const double gamma_sdirk = 1 - M_SQRT1_2, growth = 1.3, explicit_safety = 0.9;
static const double first_share = 1e-7,
                    least_share = 1e-14; /* of the run: the first step by accuracy, and the shortest */
static const double eternity = 1e14;     /* s: a step this long is a steady state */

static Balance *balance(const March *m) { return m->viewer.b; }

static void over_points(const March *m, KernelId kernel, void *result)
{
    if (kernel != NO_KERNEL)
        device_launch(m->domain->device, kernel, domain_extent(m->domain), balance(m), result);
}

static void over_ports(const March *m, KernelId kernel)
{
    device_launch(m->domain->device, kernel, ports_extent(m->ports), balance(m), NULL);
}

static Status read_peaks(const March *m, Peaks *peaks)
{
    return device_download(m->domain->device, peaks, m->peaks, sizeof *peaks);
}

/* ---- The parts of a step. Between them, the prepared fields always belong to the present values ---- */

static Status set_time(const March *m, double level_time, double rate_time)
{
    TRY(domain_refresh(m->domain, rate_time));
    TRY(ports_refresh(m->ports, level_time, rate_time));
    if (balance(m)->held && m->ports->varies) {
        over_ports(m, m->kernels.impose);
        over_points(m, m->kernels.prepare, NULL);
    }
    return RHEI_OK;
}

static void assemble(const March *m)
{
    over_points(m, m->kernels.assemble, NULL);
    over_ports(m, m->kernels.attach);
    if (balance(m)->change)
        launch_conductances_sum_diagonal(m->domain->device, domain_extent(m->domain), &balance(m)->matrix);
}

static void correct(const March *m, double share)
{
    balance(m)->share = share;
    over_points(m, m->kernels.correct, m->peaks);
    over_points(m, m->kernels.prepare, NULL);
}

static void measure(const March *m, double weight)
{
    Balance *b = balance(m);
    b->weight = weight;
    over_ports(m, m->kernels.measure);
    if (m->kernels.spread == NO_KERNEL || weight == 0)
        return;
    over_points(m, m->kernels.spread, m->spread);
    launch_spread_book(m->domain->device, (Extent){SPREAD_TERMS, 1},
                       &(SpreadArgs){m->spread, m->spread + 1, b->kept, weight});
}

static void store(const March *m, double share)
{
    balance(m)->share = share;
    over_points(m, m->kernels.store, NULL);
}

static void commit(const March *m, double step)
{
    Balance *b = balance(m);
    b->per_step = 1 / step;
    store(m, 1);
    launch_field_copy(m->domain->device, domain_extent(m->domain),
                      &(FieldCopyArgs){b->mesh.layout, b->previous, b->value});
}

static void restore(March *m)
{
    m->retries++;
    over_points(m, KERNEL_balance_restore, NULL);
    over_points(m, m->kernels.prepare, NULL);
}

static void observe(const March *m, double time)
{
    view_probes(m->domain, m->viewer, m->domain->offer->probed, 0, time);
    ports_record(m->ports, time);
}

/* One solve and its correction. The first peak is infinite if the solver has failed. */
static Status iterate(March *m, int count, Peaks *peaks)
{
    bool solved = false;
    m->iterations++;
    assemble(m);
    solver_refresh(m->solver);
    TRY(solver_solve(m->solver, balance(m)->rhs, balance(m)->change, &solved));
    if (!solved && m->settings.linear)
        return solver_fail(m->solver);
    correct(m, count > (m->settings.is_newton ? 2 : UNDAMPED) && (!m->settings.is_newton || m->stalls) ? 0.5 : 1);
    TRY(read_peaks(m, peaks));
    m->stalls = count > 1 && peaks->first > 0.9 * m->last_change;
    m->last_change = peaks->first;
    peaks->first = !solved ? HUGE_VAL : m->settings.linear && isfinite(peaks->first) ? 0 : peaks->first;
    return RHEI_OK;
}

/* Balances the storage over a time. *count is 0 if that has failed. */
static Status converge(March *m, double time, int *count, Peaks *peaks)
{
    balance(m)->per_step = 1 / time;
    for (*count = 1; *count <= m->settings.most_iterations; ++*count) {
        TRY(iterate(m, *count, peaks));
        if (peaks->first <= 1)
            return RHEI_OK;
        if (isinf(peaks->first))
            break;
    }
    *count = 0;
    return RHEI_OK;
}

/* Keeps the message, so that a later call can say it again. */
static Status give_up(March *m, const char *message)
{
    NEED(m->failure = message);
    return FAIL(m->domain->ctx, RHEI_DIVERGED, "%s", message);
}

/* ---- Implicit steps ---- */

static double factor_by_iterations(const March *m, int count)
{
    const int most = m->settings.most_iterations;
    return count <= most / 3 ? growth : count >= 2 * most / 3 ? 0.7 : 1;
}

/* The error of a step is half its length times how far it departs from the trend, and goes with its square. */
static double factor_by_accuracy(const March *m, double step, Peaks peaks)
{
    const double error = 0.5 * step * peaks.second;
    return error > 0 ? fmin(fmax(0.9 * sqrt(m->settings.accuracy * peaks.third / error), 0.1), growth) : growth;
}

/* The second stage starts from the storage that the first one's rate would give after the rest of the step. */
static Status second_stage(March *m, double start, double end)
{
    const double last = clock_within(start, end, 1);
    int count = 0;
    Peaks peaks = {0};
    measure(m, (1 - gamma_sdirk) * (end - start));
    store(m, (1 - gamma_sdirk) / gamma_sdirk);
    TRY(set_time(m, last, last));
    TRY(converge(m, gamma_sdirk * (end - start), &count, &peaks));
    return count ? RHEI_OK
                 : give_up(m, context_format(m->domain->ctx, "the values are no longer finite at t = %.9g s", end));
}

/* Sets the next length, and says whether this step stands. */
static Status try_step(March *m, double start, double end, bool *stands)
{
    const Clock *clock = &m->domain->clock;
    const bool two_stages = m->settings.scheme == MARCH_SDIRK2;
    const double step = end - start, share = two_stages ? gamma_sdirk : 1, level_time = clock_within(start, end, share);
    int count = 0;
    Peaks peaks = {0};
    TRY(set_time(m, level_time, two_stages ? level_time : clock_within(start, end, 0.5)));
    TRY(converge(m, share * step, &count, &peaks));
    const bool by_accuracy = !clock_is_fixed(clock);
    const double factor = !count        ? 1.0 / 3
                          : by_accuracy ? fmin(factor_by_accuracy(m, step, peaks), factor_by_iterations(m, count))
                                        : 2;
    const double first_step = by_accuracy && count ? first_share * clock->end : 0;
    *stands = count && (factor > 0.5 || step <= 1.5 * first_step);
    /* A step that a stop has cut short says little against the length that was wanted. */
    m->wanted = fmax(factor * step, factor >= 1 ? fmin(factor * m->wanted, fmax(m->wanted, 2 * step)) : first_step);
    if (!*stands)
        return RHEI_OK;
    if (two_stages)
        TRY(second_stage(m, start, end));
    measure(m, share * step);
    commit(m, step);
    return RHEI_OK;
}

/* A fixed step that fails is taken in parts. */
static Status step_implicitly(March *m, double target, rhei_progress *progress)
{
    Clock *clock = &m->domain->clock;
    const double start = progress->time;
    for (bool stands = false;; restore(m)) {
        double end = clock_next(clock, start, target, m->wanted);
        end = end - start > 1.5 * m->wanted ? start + m->wanted : end;
        if (m->wanted < least_share * clock->end)
            return give_up(
                m, context_format(m->domain->ctx,
                                  "the iteration does not converge at t = %.9g s, even in a step of %.3g s; check the "
                                  "boundaries for a flow that cannot be met, or try finer cells",
                                  start, m->wanted));
        TRY(try_step(m, start, end, &stands));
        if (stands) {
            progress->time = end;
            progress->steps++;
            observe(m, end);
            return RHEI_OK;
        }
    }
}

/* ---- Explicit steps ---- */

static Status find_stable_step(const March *m, double *step)
{
    Peaks peaks = {0};
    balance(m)->per_step = 0;
    assemble(m);
    over_points(m, m->kernels.stiffness, m->peaks);
    TRY(read_peaks(m, &peaks));
    *step = isinf(peaks.first + peaks.second + peaks.third) ? 0 : 1 / (peaks.first * peaks.second + peaks.third);
    return RHEI_OK;
}

static Status take_explicit_step(const March *m, double start, double end)
{
    const double middle = clock_within(start, end, 0.5);
    TRY(set_time(m, clock_within(start, end, 0), middle));
    assemble(m);
    measure(m, end - start);
    correct(m, end - start);
    TRY(set_time(m, clock_within(start, end, 1), middle));
    measure(m, 0);
    observe(m, end);
    return RHEI_OK;
}

/* The host looks at the limit between batches. Where it chooses the steps of a nonlinear problem, each is a batch. */
static Status step_explicitly(March *m, double target, rhei_progress *progress)
{
    Clock *clock = &m->domain->clock;
    const int batch = m->settings.linear || clock_is_fixed(clock) ? EXPLICIT_BATCH : 1;
    double longest = 0;
    for (int k = 0; k < batch && progress->time < target; k++, progress->steps++) {
        const double end = clock_next(clock, progress->time, target, explicit_safety * m->wanted);
        TRY(take_explicit_step(m, progress->time, end));
        longest = fmax(longest, end - progress->time);
        progress->time = end;
    }
    TRY(find_stable_step(m, &m->wanted));
    if (longest <= (clock_is_fixed(clock) ? 1 + 1e-9 : 1.5) * m->wanted)
        return RHEI_OK;
    return give_up(m, context_format(m->domain->ctx,
                                     "by t = %.9g s the explicit scheme allows a step of %.6g s at most, not %.6g s",
                                     progress->time, m->wanted, longest));
}

/* ---- Steady states ---- */

/* Its residual is how fast the storage still changes, over the greatest that it has. */
static Status relax_in_time(March *m, rhei_progress *progress)
{
    int count = 0;
    Peaks peaks = {0};
    const double step = m->wanted;
    TRY(converge(m, step, &count, &peaks));
    m->wanted = fmin(step * (!count                    ? 0.25
                             : count <= FEW_ITERATIONS ? 4
                             : count < MANY_ITERATIONS ? 2
                                                       : 1.2),
                     eternity);
    if (count)
        commit(m, step);
    else
        restore(m);
    m->fastest = fmax(m->fastest, count ? peaks.second : 0);
    TRY(history_add(m->domain->ctx, &m->history,
                    count && m->fastest > 0 ? peaks.second / m->fastest : progress->residual, -1, progress));
    progress->share = count ? fmax(log(step) / log(eternity), 0) : 0;
    return RHEI_OK;
}

static Status iterate_steady(March *m, rhei_progress *progress)
{
    Peaks peaks = {0};
    balance(m)->per_step = 0;
    TRY(iterate(m, (int)m->history.count + 1, &peaks));
    return history_add(m->domain->ctx, &m->history, m->settings.tolerance * peaks.first, m->settings.tolerance,
                       progress);
}

static Status approach_steady_state(March *m, rhei_progress *progress)
{
    const size_t direct = (size_t)m->settings.direct_iterations;
    if (direct > 0 && m->history.count == direct)
        restore(m);
    TRY((m->history.count < direct ? iterate_steady : relax_in_time)(m, progress));
    measure(m, 1);
    observe(m, 0);
    if (progress->share == 1 || ((isfinite(progress->residual) || !m->settings.linear) &&
                                 m->history.count < MOST_STEADY_ITERATIONS && m->wanted > least_share))
        return RHEI_OK;
    m->failure = "the steady state has not converged";
    return history_fail(m->domain->ctx, &m->history, "the steady state",
                        "there may be none: a run with [time] shows where the water goes");
}

/* ---- All together ---- */

static Status create_solver(March *m, MatrixShape shape)
{
    const Domain *domain = m->domain;
    Balance *b = balance(m);
    const Matrix matrix = {b->matrix, shape.unsymmetric, .stretched = mesh_shapes_vary(domain->grid)};
    const bool is_line = b->mesh.layout.nx == 1 || b->mesh.layout.ny == 1;
    SolverSettings settings = {is_line             ? METHOD_DIRECT
                               : shape.unsymmetric ? METHOD_MULTIGRID_BICGSTAB
                                                   : METHOD_MULTIGRID_CG,
                               m->settings.linear_tolerance};
    TRY(solver_settings(domain->ctx, case_section(domain->input, "solver"), &matrix, &settings));
    if (!m->settings.linear && !case_value(domain->input, "solver", "max_iterations"))
        settings.limit /= 10; /* a shorter step is the better cure */
    b->change = vector_create(domain->device, &b->mesh.layout);
    assemble(m);
    return solver_create(domain->ctx, domain->device, &matrix, settings, &m->solver);
}

static Status check_explicit_step(March *m)
{
    const Clock *clock = &m->domain->clock;
    TRY(find_stable_step(m, &m->wanted));
    return clock_check_stable(clock, "explicit", m->wanted);
}

Status march_create(March *march)
{
    Domain *domain = march->domain;
    Device *device = domain->device;
    Clock *clock = &domain->clock;
    Balance *b = balance(march);
    const Layout *layout = &b->mesh.layout;
    const MatrixShape shape = {!march->settings.symmetric, b->mesh.weights, march->ports->anchors, true};
    b->matrix = conductances_create(device, *layout, shape);
    b->rhs = vector_create(device, layout);
    march->peaks = device_alloc(device, 1, sizeof(Peaks));
    march->spread = device_alloc(device, 2, sizeof(Spread));
    march->wanted = 1;
    b->first = true;
    over_ports(march, march->kernels.impose);
    b->first = false;
    over_points(march, march->kernels.prepare, NULL);
    if (isinf(clock->longest) && !domain_is_steady(domain))
        clock->longest = march->settings.longest * clock->end;
    if (march->settings.scheme == MARCH_EXPLICIT)
        return check_explicit_step(march);
    if (!domain_is_steady(domain) || !march->settings.linear) {
        b->previous = field_alloc(device, layout);
        b->stored = field_alloc(device, layout);
        launch_field_copy(device, extent_of(layout), &(FieldCopyArgs){*layout, b->previous, b->value});
        const bool by_accuracy = !clock_is_fixed(clock) && !domain_is_steady(domain);
        b->trend = by_accuracy ? field_alloc(device, layout) : NULL;
        march->wanted = domain_is_steady(domain) ? 1 : clock_is_fixed(clock) ? HUGE_VAL : first_share * clock->end;
        b->per_step = domain_is_steady(domain) && march->settings.direct_iterations
                          ? 0
                          : 1 / fmin(march->wanted, fmax(clock->end, 1));
    }
    return create_solver(march, shape);
}

Status march_start(March *march, const Recorder *recorder)
{
    march->domain->recorder = *recorder;
    measure(march, 0);
    observe(march, 0);
    return device_status(march->domain->device);
}

Status march_advance(March *march, double target, rhei_progress *progress)
{
    if (march->failure)
        return give_up(march, march->failure);
    if (domain_is_steady(march->domain))
        return approach_steady_state(march, progress);
    return (march->settings.scheme == MARCH_EXPLICIT ? step_explicitly : step_implicitly)(march, target, progress);
}

Status march_report(March *march, Results *results, Spread *spread)
{
    if (march->solver) {
        results_add(results, "iterations", NULL, (double)march->iterations);
        results_add(results, "linear_iterations", NULL, (double)solver_total_iterations(march->solver));
        results_add(results, "repeated_steps", NULL, (double)march->retries);
    }
    TRY(ports_read(march->ports));
    return device_download(march->domain->device, spread, march->spread + 1, sizeof *spread);
}

/* A linear problem has one outer iteration, so its history is that of the solver. */
Status march_history(const March *march, SolverHistory *history)
{
    if (march->settings.linear && solver_is_iterative(march->solver))
        return solver_history(march->solver, history);
    return history_read(march->domain->ctx, &march->history, history);
}

void march_keep(March *march, Archive *archive)
{
    Balance *b = balance(march);
    domain_keep(march->domain, archive);
    ports_keep(march->ports, archive);
    solver_keep(march->solver, archive, false);
    archive_field(archive, "value", &b->mesh.layout, b->value);
    archive_field(archive, "previous", &b->mesh.layout, b->previous);
    archive_field(archive, "trend", &b->mesh.layout, b->trend);
    archive_field(archive, "stored", &b->mesh.layout, b->stored);
    archive_device(archive, "spread", march->spread, 2 * sizeof(Spread));
    ARCHIVE(archive, "per step", b->per_step);
    ARCHIVE(archive, "wanted step", march->wanted);
    ARCHIVE(archive, "last change", march->last_change);
    ARCHIVE(archive, "fastest", march->fastest);
    ARCHIVE(archive, "stalls", march->stalls);
    ARCHIVE(archive, "iterations", march->iterations);
    ARCHIVE(archive, "retries", march->retries);
    ARCHIVE_LIST(archive, "residual history", march->history);
    if (archive->is_loading)
        over_points(march, march->kernels.prepare, NULL);
}
