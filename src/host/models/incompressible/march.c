/* Iterates to a steady state or through time steps, and knows when to give up. */
#include "models/incompressible/vessel.h"

#include <stdio.h>

enum { WINDOW = 200, STREAK = 20, MOST_IDLE_WINDOWS = 10, LEAST_STEPS = 100, MOST_LOGGED_STEPS = 1000000 };
static const double runaway_residual = 1e8, runaway_speed = 1e12; /* it stops while its fields are still numbers */

static const char *const equation_names[EQ_COUNT] = {"u", "v", "w", "k", "epsilon", "temperature", "mass"};

/* The first that is not a number, in the order of the iteration; otherwise the greatest. */
double greatest_residual(const Vessel *v, FlowEquation *equation)
{
    static const FlowEquation order[] = {EQ_U, EQ_V, EQ_PRESSURE, EQ_SWIRL, EQ_EPSILON, EQ_K, EQ_HEAT};
    const double *residuals = v->last.residuals;
    *equation = EQ_U;
    for (size_t k = 0; k < COUNT_OF(order) && isfinite(residuals[*equation]); k++)
        *equation = residuals[order[k]] <= residuals[*equation] ? *equation : order[k];
    return residuals[*equation];
}

/* ---- Giving up ---- */

static const char *relaxation_key(FlowEquation equation)
{
    return is_turbulent(equation) ? "turbulence_relaxation" : equation == EQ_HEAT ? "heat_relaxation" : "relaxation";
}

/* Lower, unless it is so low that it holds the iteration back. */
static double better_relaxation(double alpha)
{
    return alpha < 0.1 ? 0.7 : fmax(fmin(3 * alpha - 2, 0.8), 0.7 * alpha);
}

static Status give_up(Vessel *v, const char *how, const char *cure)
{
    FlowEquation equation = EQ_U;
    const double residual = greatest_residual(v, &equation);
    const double alpha = v->flow.relaxation[equation == EQ_PRESSURE ? EQ_U : equation];
    const bool is_simple = v->flow.consistency == 0 && (equation <= EQ_V || equation == EQ_PRESSURE);
    char when[RHEI_NAME_SIZE];
    if (vessel_is_steady(v))
        snprintf(when, sizeof when, "after %lld iterations", (long long)v->iterations);
    else
        snprintf(when, sizeof when, "in the step from t = %.9g s", v->time);
    NEED(v->failure =
             context_format(v->ctx,
                            "the equation of %s %s %s, with a residual of %.2g and a tolerance of %g; try %s = %.2g%s "
                            "or scheme = upwind in [solver], %s",
                            equation_names[equation], how, when, residual, v->tolerance, relaxation_key(equation),
                            better_relaxation(alpha), is_simple ? ", a lower pressure_relaxation" : "",
                            vessel_is_steady(v) ? cure : "or a shorter step in [time]"));
    return FAIL(v->ctx, RHEI_DIVERGED, "%s", v->failure);
}

/* Leaves the greatest residual, or fails if the iteration has run away. */
static Status iterate(Vessel *v, double *residual)
{
    TRY(iteration_run(v));
    FlowEquation equation = EQ_U;
    *residual = greatest_residual(v, &equation);
    const double *all = v->last.residuals;
    const bool has_scale = v->scales.speed > 0;
    if (!isfinite(*residual) || v->peak > runaway_speed ||
        (has_scale && fmax(all[EQ_U], all[EQ_V]) > runaway_residual && v->iterations > 2))
        return give_up(v, "diverged", "and check the boundaries and the units");
    return RHEI_OK;
}

static Status remember_residuals(Vessel *v, double step)
{
    if (v->history.count >= MOST_LOGGED_STEPS)
        return RHEI_OK;
    Residuals *added = LIST_ADD(v->ctx, v->history);
    NEED(added);
    *added = v->last;
    added->step = step;
    return RHEI_OK;
}

/* ---- Steady flow ---- */

static void calm_down(Vessel *v)
{
    double *alpha = v->flow.relaxation;
    const double before = alpha[EQ_U];
    v->pace.state = PACE_FIXED;
    for (FlowEquation e = 0; e <= EQ_EPSILON; e++)
        alpha[e] = fmin(alpha[e], fmax(0.6, 2 * alpha[e] - 1));
    if (alpha[EQ_U] < before)
        note(v->ctx, "the residuals swing, so the relaxation falls to %.3g after %lld iterations", alpha[EQ_U],
             (long long)v->iterations);
}

/* An iteration that swings without gaining is relaxed more. Returns whether it has long stopped gaining at all. */
static bool has_stalled(Vessel *v, double residual, double before)
{
    StallGuard *guard = &v->guard;
    guard->least = v->iterations % WINDOW == 1 ? residual : fmin(guard->least, residual);
    guard->rises += residual > before;
    if (v->iterations % WINDOW != 0)
        return false;
    const int64_t window = v->iterations / WINDOW;
    if (window > 1 && guard->least > 0.7 * guard->least_before && guard->rises > WINDOW / 4)
        calm_down(v);
    const bool gains = window <= 2 || guard->least < 0.97 * guard->best;
    *guard = (StallGuard){0, guard->least, gains ? guard->least : guard->best, 0, gains ? 0 : guard->idle_windows + 1};
    return guard->idle_windows >= MOST_IDLE_WINDOWS;
}

static void set_pace(Vessel *v, PaceState state, double alpha)
{
    v->pace = (Pace){state, 0, HUGE_VAL};
    for (FlowEquation e = 0; e <= EQ_EPSILON; e++)
        v->flow.relaxation[e] = alpha;
}

/* The bold relaxation saves a quarter of the iterations or more, but may cycle, most of all at the start. */
static void adapt_pace(Vessel *v, double residual, double before)
{
    Pace *pace = &v->pace;
    if (pace->state == PACE_WAITING) {
        pace->streak = residual < before ? pace->streak + 1 : 0;
        if (pace->streak == STREAK)
            set_pace(v, PACE_BOLD, bold_relaxation);
    } else if (pace->state == PACE_BOLD) {
        pace->streak = residual < pace->least ? 0 : pace->streak + 1;
        pace->least = fmin(pace->least, residual);
        if (pace->streak == STREAK)
            set_pace(v, PACE_FIXED, turbulent_relaxation);
    }
}

static Status settle(Vessel *v, rhei_progress *progress)
{
    const double before = progress->residual;
    const Status status = iterate(v, &progress->residual);
    progress->steps = v->iterations;
    TRY(remember_residuals(v, (double)v->iterations));
    TRY(status);
    const double residual = progress->residual;
    progress->share = residual <= v->tolerance ? 1 : fmin(fmax(log(residual) / log(v->tolerance), 0), 0.999);
    if (progress->share == 1)
        return walls_warn(v);
    adapt_pace(v, residual, before);
    if (has_stalled(v, residual, before))
        return give_up(v, "stalled",
                       "or a higher tolerance; a flow that sheds eddies has no steady state, and needs [time]");
    return v->iterations < v->limit
               ? RHEI_OK
               : give_up(v, "had not converged", "or a higher max_iterations if residuals.png still falls");
}

/* ---- Time steps ---- */

/* The flow crosses about one mean cell. */
static double wanted_step(const Vessel *v)
{
    const double speed = fmax(v->scales.speed, v->peak);
    return fmin(v->clock.end / LEAST_STEPS, speed > 0 ? sqrt(v->grid->dx * v->grid->dy) / speed : HUGE_VAL);
}

/* BDF2 for steps of any length. It starts afresh with Euler's step where the last one says little of this one. */
static void begin_step(Vessel *v, double step)
{
    Viscous *f = &v->flow;
    const bool continues = step < 10 * v->last_step && !clock_jumps_at(&v->clock, v->time);
    const double growth = continues ? step / v->last_step : 0;
    f->last_weight = (1 + growth) / step;
    f->older_weight = growth * growth / ((1 + growth) * step);
    f->time_rate = f->last_weight - f->older_weight;
    for (f->equation = 0; f->equation < EQ_PRESSURE; f->equation++)
        if (v->solves[f->equation])
            launch_viscous_remember(v->device, extent_of(&f->layout), f);
    v->last_step = step;
}

static Status take_step(Vessel *v, double target, rhei_progress *progress)
{
    const double end = clock_next(&v->clock, v->time, target, wanted_step(v));
    begin_step(v, end - v->time);
    if (v->borders_vary)
        TRY(borders_impose(v, clock_within(v->time, end, 1)));
    progress->residual = HUGE_VAL;
    for (int64_t count = 0; progress->residual > v->tolerance; count++) {
        if (count == v->limit)
            return give_up(v, "had not converged", NULL);
        TRY(iterate(v, &progress->residual));
    }
    v->scales.reached = fmax(v->scales.reached, v->peak);
    progress->time = v->time = end;
    progress->steps++;
    points_record(v);
    TRY(remember_residuals(v, end));
    return end < v->clock.end ? RHEI_OK : walls_warn(v);
}

Status vessel_advance(void *self, double target, rhei_progress *progress)
{
    Vessel *v = self;
    if (v->failure)
        return FAIL(v->ctx, RHEI_DIVERGED, "%s", v->failure);
    return vessel_is_steady(v) ? settle(v, progress) : take_step(v, target, progress);
}

Status residuals_add_chart(Vessel *v, Charts *charts)
{
    const Trace argument = vessel_is_steady(v) ? (Trace){"iteration", ""} : (Trace){"time", "s"};
    Chart outline = {"residuals", NULL, argument, .rows = v->history.count, .decades = "log10 of the scaled residual"},
          *chart = NULL;
    for (FlowEquation e = 0; e < EQ_COUNT; e++)
        outline.columns[e] = (Trace){v->solves[e] ? equation_names[e] : NULL, "", TRACE_JOINED};
    TRY(charts_add(v->ctx, charts, outline, &chart));
    for (size_t row = 0; row < chart->rows; row++)
        chart_put(chart, row, v->history.items[row].step, v->history.items[row].residuals);
    return RHEI_OK;
}
