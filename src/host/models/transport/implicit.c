/* The schemes that solve: backward Euler, Crank-Nicolson, ADI, and the steady state.
 *
 * What a matrix cannot hold, such as a limiter or the cross terms of dispersion, stays in the residual, and the solve
 * is repeated: defect correction.
 */
#include "models/transport/plume.h"

enum { LEAST_CORRECTIONS = 3, MOST_CORRECTIONS = 2000, DAMPED_STEPS = 2 };
static const double wide_relaxation = 0.8, least_relaxation = 0.2;

/* A limiter can make the corrections go round in a cycle. Smaller ones break it. */
static double relaxation_after(Corrections *c, double norm)
{
    enum { PATIENCE = 10 };
    c->greatest = fmax(c->greatest, norm);
    c->stalls = norm > 0.9 * c->least ? c->stalls + 1 : 0;
    c->least = c->stalls ? c->least : norm;
    if (c->stalls > 0 && c->stalls % PATIENCE == 0)
        c->share = fmax(0.7 * c->share, least_relaxation);
    return c->share;
}

static bool is_limited(const Plume *p) { return convection_is_wide(p->convection) && p->courant_rate > 0; }

static void begin_corrections(const Plume *p, Corrections *c)
{
    *c = (Corrections){c->greatest, HUGE_VAL, is_limited(p) ? wide_relaxation : 1, 0};
}

/* Steady central differences have no dominant diagonal for an iterative solver, so hybrid ones stand in. */
static Transport implicit_species(const Plume *p, const Species *s)
{
    Transport t = species_at(p, s, 0);
    t.implicit_x = t.implicit_y = 1;
    t.b.share = 1;
    if (plume_is_steady(p) && p->convection == CONVECTION_CENTRAL &&
        (solver_is_iterative(p->solver) || isinf(p->peclet)))
        t.implicit_convection = CONVECTION_HYBRID;
    return t;
}

static Status read_norm(const Plume *p, const Transport *t, double *vector, double *norm)
{
    const Layout *layout = &t->b.mesh.layout;
    launch_vector_dot(p->domain.device, (Extent){dot_points(layout), layout->ny},
                      &(VectorArgs){*layout, vector, vector}, p->norm);
    TRY(device_download(p->domain.device, norm, p->norm, sizeof *norm));
    *norm = sqrt(*norm);
    return RHEI_OK;
}

static void correct(const Plume *p, const Transport *t)
{
    launch_transport_correct(p->domain.device, domain_extent(&p->domain), t);
    species_settle(p, t);
}

static Status solve(const Plume *p, const Transport *t)
{
    bool solved = false;
    solver_refresh(p->solver);
    TRY(solver_solve(p->solver, t->b.rhs, t->b.change, &solved));
    if (!solved)
        return solver_fail(p->solver);
    correct(p, t);
    return RHEI_OK;
}

/* ---- Backward Euler and Crank-Nicolson ---- */

/* Near a steady state a step's own residual starts small, so it is held against the greatest of all steps. */
static Status converge(const Plume *p, Species *s, Transport *t, double time)
{
    Corrections *c = &s->corrections;
    double norm = 0;
    begin_corrections(p, c);
    for (int count = 0; count < MOST_CORRECTIONS && isfinite(norm); count++) {
        species_assemble(p, s, t);
        if (!is_limited(p) && !t->dispersion.cross)
            return solve(p, t);
        TRY(read_norm(p, t, t->b.rhs, &norm));
        t->b.share = relaxation_after(c, norm);
        if (norm <= p->tolerance * c->greatest && (count >= LEAST_CORRECTIONS || norm == 0))
            return RHEI_OK;
        TRY(solve(p, t));
    }
    return FAIL(p->domain.ctx, RHEI_DIVERGED,
                "the corrections of %s do not converge at t = %.9g s: the residual has fallen to %.2g, short of %g; "
                "take shorter steps",
                s->name, time, norm / c->greatest, p->tolerance);
}

/* Backward Euler over `share` of a step, with the flows that it finds booked for all of it. Crank-Nicolson is that
 * over a half, carried on in a straight line. */
static Status take_step(Plume *p, double start, double end, double share)
{
    TRY(plume_set_time(p, clock_within(start, end, share), 0));
    FOR_EACH_SPECIES (s, p) {
        Transport t = implicit_species(p, s);
        t.b.previous = s->buffers[1];
        t.b.per_step = 1 / (share * (end - start));
        launch_field_copy(p->domain.device, domain_extent(&p->domain),
                          &(FieldCopyArgs){t.b.mesh.layout, t.b.previous, t.b.value});
        TRY(converge(p, s, &t, end));
        t.b.weight = end - start;
        species_book(p, s, &t);
    }
    for (const Species *s = p->species; share < 1 && s < p->species + p->count; s++) {
        Transport t = species_at(p, s, 0);
        t.out = t.b.value;
        t.mix[1] = 1 - 1 / share;
        launch_transport_combine(p->domain.device, domain_extent(&p->domain), &t);
        species_settle(p, &t);
    }
    return RHEI_OK;
}

/* After a jump, long steps of Crank-Nicolson would ring, so the first two are halved and damped (Rannacher 1984). */
Status step_implicitly(Plume *p, double start, double end)
{
    if (p->scheme == SCHEME_BACKWARD_EULER)
        return take_step(p, start, end, 1);
    if (start == 0 || clock_jumps_at(&p->domain.clock, start))
        p->damped_steps = DAMPED_STEPS;
    const bool is_damped = p->damped_steps > 0 && p->diffusion_rate * (end - start) > 1;
    p->damped_steps -= p->damped_steps > 0;
    if (!is_damped)
        return take_step(p, start, end, 0.5);
    TRY(take_step(p, start, 0.5 * (start + end), 1));
    return take_step(p, 0.5 * (start + end), end, 1);
}

/* ---- ADI (Peaceman and Rachford 1955). Its x flows count between the halves, and its y flows at both ends ---- */

static Transport alternating_species(const Plume *p, const Species *s, double step, bool along_y)
{
    Transport t = species_at(p, s, 0);
    t.carries = t.reacts = p->scheme == SCHEME_ADI;
    t.convection = t.implicit_convection = p->scheme == SCHEME_ADI ? p->convection : CONVECTION_CENTRAL;
    t.implicit_x = t.booked_y = !along_y;
    t.implicit_y = t.booked_x = along_y;
    t.b.per_step = 2 / step;
    t.b.weight = along_y ? step : 0.5 * step;
    t.b.share = 1;
    return t;
}

static void half_step(const Plume *p, const Species *s, double step, bool along_y)
{
    Transport t = alternating_species(p, s, step, along_y);
    species_assemble(p, s, &t);
    direct_solve(p->domain.device, p->lines, along_y, t.b.rhs, t.b.change);
    correct(p, &t);
    if (along_y) {
        t = alternating_species(p, s, step, false);
        species_book(p, s, &t);
    }
}

/* Parents go first and then last, so that a child sees them in the middle of the step both times. */
static Status alternate(Plume *p, double start, double end)
{
    TRY(plume_set_time(p, clock_within(start, end, 0.5), 0));
    for (size_t k = 0; k < p->count; k++)
        half_step(p, &p->species[k], end - start, false);
    for (size_t k = p->count; k-- > 0;)
        half_step(p, &p->species[k], end - start, true);
    return RHEI_OK;
}

Status step_by_adi(Plume *p, double start, double end)
{
    if (p->scheme == SCHEME_ADI)
        return alternate(p, start, end);
    TRY(alternate(p, start, 0.5 * (start + end)));
    TRY(step_explicitly(p, SCHEME_SPLIT, start, end));
    return alternate(p, 0.5 * (start + end), end);
}

/* ---- The steady state ---- */

Status approach_steady_state(Plume *p, rhei_progress *progress)
{
    double worst = 0;
    FOR_EACH_SPECIES (s, p) {
        Transport t = implicit_species(p, s);
        double norm = 0;
        if (p->history.count == 0)
            begin_corrections(p, &s->corrections);
        species_assemble(p, s, &t);
        TRY(read_norm(p, &t, t.b.rhs, &norm));
        t.b.share = relaxation_after(&s->corrections, norm);
        const double residual = norm == 0 ? 0 : isfinite(norm) ? norm / s->corrections.greatest : HUGE_VAL;
        worst = fmax(worst, residual);
        if (residual > p->tolerance && isfinite(residual))
            TRY(solve(p, &t));
    }
    TRY(history_add(p->domain.ctx, &p->history, worst, p->tolerance, progress));
    plume_observe(p, 0);
    if (progress->share == 1 || (isfinite(worst) && p->history.count < MOST_CORRECTIONS))
        return RHEI_OK;
    return history_fail(p->domain.ctx, &p->history, "the steady state",
                        "try convection = upwind, some diffusion, or a run with [time]");
}
