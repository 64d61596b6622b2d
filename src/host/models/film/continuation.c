/* Finds the flows on a wall: by raising it from flat, and by following the branch from slow flow through its folds
 * (pseudo-arclength continuation). Both run on fewer points than the answer has. */
#include "models/film/newton.h"

#include <string.h>

enum { MOST_ARC_STEPS = 400, MOST_REFINEMENTS = 8, SLOW_STARTS = 4 };
static const double steepness_step = 0.05, least_step = 1.0 / 40, longest_arc = 0.08, shortest_arc = 1e-4;
static const double slower = 0.36,
                    faster = 1.3; /* the branch is followed between these shares of the Reynolds number */

typedef struct {
    double *state, *tangent;
} ArcPoint;

typedef struct {
    Context *ctx;
    const Incline *incline;
    double reynolds;
    Search search;
    Newton newton;
    Flows *flows;
    ArcPoint here, next;
    double *found[MOST_FLOWS + 1];       /* states; the last is that of the raised wall */
    double raised, slow_start, farthest; /* how far it got: a share of the amplitude, and two Reynolds numbers */
} Explorer;

static void copy_state(const Explorer *e, double *to, const double *from)
{
    memcpy(to, from, (size_t)e->newton.size * sizeof *to);
}
static double reynolds_of(const Explorer *e, const double *state) { return state[e->newton.size - 1]; }
static double steepness_of(const Incline *incline) { return 2 * M_PI * incline->amplitude / incline->wavelength; }

/* With a secant as the predictor. Leaves the share of the amplitude that it has reached in *share. */
static Status raise_wall(Explorer *e, double reynolds, double *state, double *share)
{
    Newton *newton = &e->newton;
    double *trial = e->next.state, *secant = e->next.tangent;
    TRY(small_wave_state(e->ctx, e->incline, reynolds, false, newton->resolution, state));
    memset(secant, 0, (size_t)newton->size * sizeof *secant);
    newton_hold_reynolds(newton);
    const double first = fmin(steepness_step / steepness_of(e->incline), 1);
    *share = 0;
    for (double step = first; *share < 1 && step >= least_step * first;) {
        newton->share = *share + step > 1 - 1e-9 ? 1 : *share + step;
        const double taken = newton->share - *share;
        for (int k = 0; k < newton->size; k++)
            trial[k] = state[k] + taken * secant[k];
        const bool converged = newton_solve(newton, trial);
        step = converged ? fmin(1.5 * step, first) : 0.5 * taken;
        if (!converged)
            continue;
        for (int k = 0; k < newton->size; k++)
            secant[k] = (trial[k] - state[k]) / taken;
        copy_state(e, state, trial);
        *share = newton->share;
    }
    return RHEI_OK;
}

/* ---- Along the branch ---- */

static bool step_along(Explorer *e, double length)
{
    newton_steer(&e->newton, e->here.tangent);
    for (int k = 0; k < e->newton.size; k++)
        e->next.state[k] = e->here.state[k] + length * e->here.tangent[k];
    return reynolds_of(e, e->next.state) > 0 && newton_solve(&e->newton, e->next.state) &&
           newton_tangent(&e->newton, e->next.state, e->next.tangent);
}

typedef double Gauge(const Explorer *e, ArcPoint point);
static double turning(const Explorer *e, ArcPoint point)
{
    return reynolds_of(e, point.tangent) / e->newton.reynolds_unit;
}
static double overshoot(const Explorer *e, ArcPoint point) { return reynolds_of(e, point.state) / e->reynolds - 1; }
static bool changes_sign(const Explorer *e, Gauge *gauge) { return (gauge(e, e->here) > 0) != (gauge(e, e->next) > 0); }

/* Shortens a step, by the rule of false position, to just beyond the zero of a gauge. */
static bool shorten_to_zero(Explorer *e, Gauge *gauge, double tolerance, double *length)
{
    double low = 0, high = *length, at_low = gauge(e, e->here), at_high = gauge(e, e->next);
    const double beyond = copysign(tolerance, at_high);
    for (int k = 0; k < MOST_REFINEMENTS && fabs(at_high) > 2 * tolerance; k++) {
        *length = low + (high - low) * (beyond - at_low) / (at_high - at_low);
        if (!step_along(e, *length))
            return false;
        const bool passes = changes_sign(e, gauge);
        *(passes ? &high : &low) = *length;
        *(passes ? &at_high : &at_low) = gauge(e, e->next);
    }
    return *length == high || step_along(e, *length = high);
}

static double mean_thickness(const Explorer *e, const double *state)
{
    const Resolution r = e->newton.resolution;
    double sum = 0;
    for (int i = 0; i < r.stations; i++)
        sum += state[i * (r.levels + 1) + r.levels];
    return sum / r.stations;
}

/* Makes the next point the present one. */
static Status accept_step(Explorer *e)
{
    Flows *flows = e->flows;
    const double reynolds = reynolds_of(e, e->next.state);
    if (changes_sign(e, turning)) {
        double *fold = LIST_ADD(e->ctx, flows->folds);
        NEED(fold);
        *fold = reynolds;
    }
    if (changes_sign(e, overshoot) && flows->count + 1 < MOST_FLOWS)
        copy_state(e, e->found[flows->count++], e->next.state);
    BranchPoint *point = LIST_ADD(e->ctx, flows->branch);
    NEED(point);
    *point = (BranchPoint){reynolds, mean_thickness(e, e->next.state)};
    e->farthest = fmax(e->farthest, reynolds);
    const ArcPoint last = e->here;
    e->here = e->next;
    e->next = last;
    return RHEI_OK;
}

/* A step ends at a fold, so that it passes the wanted Reynolds number at most once; and there too. */
static Status follow_branch(Explorer *e)
{
    double step = newton_tangent(&e->newton, e->here.state, e->here.tangent) ? longest_arc : 0;
    for (int count = 0; count < MOST_ARC_STEPS && step >= shortest_arc; count++) {
        double length = step;
        const bool converged = step_along(e, length) &&
                               (!changes_sign(e, turning) || shorten_to_zero(e, turning, 5e-3, &length)) &&
                               (!changes_sign(e, overshoot) || shorten_to_zero(e, overshoot, 1e-5, &length));
        step = converged ? fmin(1.5 * step, longest_arc) : 0.5 * step;
        if (converged)
            TRY(accept_step(e));
        const double reached = reynolds_of(e, e->here.state);
        if (reached > faster * e->reynolds || reached < 0.5 * e->slow_start ||
            (e->search == SEARCH_ONE && e->flows->count > 0))
            break;
    }
    return RHEI_OK;
}

static Status explore_branch(Explorer *e)
{
    double share = 0;
    e->slow_start = e->reynolds;
    for (int k = 0; k < SLOW_STARTS && share < 1; k++)
        TRY(raise_wall(e, e->slow_start *= slower, e->here.state, &share));
    return share < 1 ? RHEI_OK : follow_branch(e);
}

/* Flows multiply where the surface resonates with the wall, at a somewhat higher flow rate than small waves do. */
static Status is_near_resonance(const Explorer *e, bool *is_near)
{
    enum { SAMPLES = 24 };
    *is_near = false;
    for (int k = 0; k <= SAMPLES && !*is_near; k++) {
        double complex response = 0;
        TRY(small_wave_response(e->ctx, film_numbers(e->incline, e->reynolds * (0.5 + 0.6 * k / SAMPLES)), &response));
        *is_near = cabs(response) > 1.1;
    }
    return RHEI_OK;
}

/* ---- The flows ---- */

static double distance(const Explorer *e, const double *a, const double *b)
{
    double largest = 0;
    for (int k = 0; k + 1 < e->newton.size; k++)
        largest = fmax(largest, fabs(a[k] - b[k]));
    return largest;
}

static Status fail_to_find(const Explorer *e)
{
    const double steepness = steepness_of(e->incline);
    return FAIL(
        e->ctx, RHEI_DIVERGED,
        "no steady flow was found: at Re = %g the wall could be raised to a steepness of %.3g, and not to %.3g; %s "
        "Re = %.4g. The surface may overhang; if not, more stations and levels in [solver] may help",
        e->reynolds, e->raised * steepness, steepness,
        e->farthest > 0 ? "a slower flow on it could be sped up to" : "nor was there one as slow as",
        e->farthest > 0 ? e->farthest : e->slow_start);
}

static Status explore(Explorer *e)
{
    Flows *flows = e->flows;
    double *raised = e->found[MOST_FLOWS];
    TRY(raise_wall(e, e->reynolds, raised, &e->raised));
    bool follows = e->search == SEARCH_ALL || e->raised < 1;
    if (e->search == SEARCH_AUTO && !follows)
        TRY(is_near_resonance(e, &follows));
    if (follows)
        TRY(explore_branch(e));
    if (e->raised < 1)
        return flows->count > 0 ? RHEI_OK : fail_to_find(e);
    while (flows->usual < flows->count && distance(e, raised, e->found[flows->usual]) > 5e-3)
        flows->usual++;
    flows->count += flows->usual == flows->count;
    copy_state(e, e->found[flows->usual], raised);
    return RHEI_OK;
}

static void resample(Resolution from, const double *coarse, Resolution to, double *fine)
{
    for (int i = 0; i < to.stations; i++) {
        double weights[MOST_STATIONS], column[MOST_LEVELS + 1] = {0};
        fourier_weights(from.stations, 2 * M_PI * i / to.stations, weights);
        for (int k = 0; k < from.stations; k++)
            for (int j = 0; j <= from.levels; j++)
                column[j] += weights[k] * coarse[k * (from.levels + 1) + j];
        for (int j = 0; j < to.levels; j++) {
            chebyshev_weights(from.levels, chebyshev_point(to.levels, j), weights);
            *fine++ = weighted_sum(from.levels, weights, column);
        }
        *fine++ = column[from.levels];
    }
}

/* A flow that does not exist on the finer points is dropped; *lost says whether that was the usual one. */
static Status refine(const Explorer *e, Newton *fine, bool *lost)
{
    Flows *flows = e->flows;
    double *state = context_alloc(e->ctx, (size_t)fine->size, sizeof *state);
    NEED(state);
    const int count = flows->count, usual = flows->usual;
    flows->count = 0;
    for (int k = 0; k < count; k++) {
        resample(e->newton.resolution, e->found[k], fine->resolution, state);
        state[fine->size - 1] = e->reynolds;
        newton_hold_reynolds(fine);
        const bool converged = newton_solve(fine, state);
        if (k == usual) {
            flows->usual = flows->count;
            *lost = !converged;
        }
        if (converged)
            TRY(equations_describe(fine->equations, state, &flows->streams[flows->count++]));
    }
    return RHEI_OK;
}

static Status explorer_create(Explorer *e, Resolution resolution)
{
    TRY(newton_create(e->ctx, e->incline, resolution, e->reynolds, &e->newton));
    double **const points[] = {&e->here.state, &e->here.tangent, &e->next.state, &e->next.tangent};
    for (size_t k = 0; k < COUNT_OF(points) + COUNT_OF(e->found); k++)
        NEED(*(k < COUNT_OF(points) ? points[k] : &e->found[k - COUNT_OF(points)]) =
                 context_alloc(e->ctx, state_size(resolution), sizeof(double)));
    *e->flows = (Flows){0};
    return RHEI_OK;
}

Status flows_find(Context *ctx, const Incline *incline, double reynolds, Resolution resolution, Search search,
                  Flows *flows)
{
    const Resolution tries[] = {{2 * resolution.stations / 3 | 1, (4 * resolution.levels + 1) / 5}, resolution};
    Newton fine;
    TRY(newton_create(ctx, incline, resolution, reynolds, &fine));
    bool lost = true;
    for (size_t k = 0; k < COUNT_OF(tries) && lost; k++) {
        Explorer e = {ctx, incline, reynolds, search, .flows = flows};
        TRY(explorer_create(&e, tries[k]));
        TRY(explore(&e));
        TRY(refine(&e, &fine, &lost));
        context_free(ctx, e.newton.matrix);
    }
    context_free(ctx, fine.matrix);
    return lost ? FAIL(ctx, RHEI_DIVERGED,
                       "the flow at Re = %g lies too close to a fold to converge; change the flow rate slightly",
                       reynolds)
                : RHEI_OK;
}
