/* The explicit schemes, each a table of stages that ends with a step of 0. */
#include "models/transport/plume.h"

typedef struct {
    int in, out;       /* buffers; the state is 0 */
    double when, step; /* shares of the step: the time of the stage, and the factor of its rate */
    double booked;     /* the share of its flows in the whole step */
    double mix[STAGE_FIELDS];
    enum { AS_CHOSEN, AVERAGED, AHEAD, BEHIND } faces;
} ExplicitStage;

/* Shu and Osher's of third order, which keeps every bound that Euler's step keeps. */
static const ExplicitStage strong_stability[] = {
    {0, 1, 0, 1, 1.0 / 6}, {1, 2, 1, 0.25, 1.0 / 6, {[1] = 0.25}}, {2, 0, 0.5, 2.0 / 3, 2.0 / 3, {[2] = 2.0 / 3}}, {0}};
static const ExplicitStage euler[] = {{0, 0, 0, 1, 1}, {0}};
static const ExplicitStage lax[] = {{0, 0, 0, 1, 1, .faces = AVERAGED}, {0}};
static const ExplicitStage lax_wendroff[] = {{0, 1, 0, 0.5, 0, .faces = AVERAGED}, {1, 0, 0.5, 1, 1}, {0}};
static const ExplicitStage maccormack[] = {
    {0, 1, 0, 1, 0.5, .faces = AHEAD}, {1, 0, 1, 0.5, 0.5, {[1] = 0.5}, BEHIND}, {0}};

/* The classical one. Its last stage recovers the earlier rates from the states that they led to. */
static const ExplicitStage runge_kutta[] = {{0, 1, 0, 0.5, 1.0 / 6},
                                            {1, 2, 0.5, 0.5, 1.0 / 3},
                                            {2, 3, 0.5, 1, 1.0 / 3},
                                            {3, 0, 1, 1.0 / 6, 1.0 / 6, {0, 1.0 / 3, 2.0 / 3, 1.0 / 3}},
                                            {0}};

static const ExplicitStage *stages_of(Scheme scheme)
{
    static const ExplicitStage *const tables[SCHEME_COUNT] = {
        [SCHEME_BOUNDED] = strong_stability,  [SCHEME_SPLIT] = strong_stability, [SCHEME_LAX] = lax,
        [SCHEME_LAX_WENDROFF] = lax_wendroff, [SCHEME_MACCORMACK] = maccormack,  [SCHEME_RUNGE_KUTTA] = runge_kutta};
    return tables[scheme] ? tables[scheme] : euler;
}

/* Lax's mean of the neighbours, as the diffusion that does the same in this time. */
static void set_averaging(const Plume *p, Transport *t)
{
    const Grid *grid = p->domain.grid;
    const double axes = grid->layout.nx > 1 && grid->layout.ny > 1 ? 2 : 1,
                 factor = p->flow.capacity.uniform / (2 * axes * t->step);
    t->lax_x = factor * grid->dx * grid->dx;
    t->lax_y = factor * grid->dy * grid->dy;
}

static bool fuses(const Plume *p, const Transport *t)
{
    return p->scheme != SCHEME_RUNGE_KUTTA && t->convection == CONVECTION_KOREN && !t->burgers && !t->b.mesh.weights;
}

static void take_fused(const Plume *p, const Species *s, const ExplicitStage *stage, Transport *t)
{
    const Extent extent = domain_extent(&p->domain);
    t->out = s->buffers[stage->out];
    t->mix[1] = stage->mix[stage->in];
    t->adds = true;
    launch_transport_bounded(p->domain.device, extent, t);
    if (t->decay.cells || t->added || t->flow.drain || t->dispersion.cross)
        launch_transport_further(p->domain.device, extent, t);
    species_book(p, s, t);
}

static void take_stage(const Plume *p, const Species *s, const ExplicitStage *stage, double step)
{
    Transport t = species_at(p, s, stage->in);
    t.step = stage->step * step;
    t.b.weight = stage->booked * step;
    t.spreads = p->scheme != SCHEME_SPLIT;
    t.convection = stage->faces == AHEAD ? CONVECTION_AHEAD : stage->faces == BEHIND ? CONVECTION_BEHIND : t.convection;
    memcpy(t.mix, stage->mix, sizeof t.mix);
    if (stage->faces == AVERAGED)
        set_averaging(p, &t);
    if (fuses(p, &t)) {
        take_fused(p, s, stage, &t);
    } else {
        species_assemble(p, s, &t);
        t.out = s->buffers[stage->out];
        launch_transport_combine(p->domain.device, domain_extent(&p->domain), &t);
    }
    t.b.value = t.out;
    species_settle(p, &t);
}

/* Children go first, while their parents still hold the values of the stage. */
Status step_explicitly(Plume *p, Scheme scheme, double start, double end)
{
    for (const ExplicitStage *stage = stages_of(scheme); stage->step != 0; stage++) {
        TRY(plume_set_time(p, clock_within(start, end, stage->when), stage->in));
        for (size_t k = p->count; k-- > 0;)
            take_stage(p, &p->species[k], stage, end - start);
    }
    return RHEI_OK;
}

/* ---- Leapfrog and DuFort-Frankel, which keep the state before in buffer 2 ---- */

enum { OLDER = 2 };

static void leap(const Plume *p, Species *s, double step)
{
    Transport t = species_at(p, s, 0);
    t.b.weight = t.step = step;
    t.b.per_step = 1 / step;
    t.implicit_x = t.implicit_y = 1;
    species_assemble(p, s, &t);
    t.out = s->buffers[OLDER];
    launch_transport_leap(p->domain.device, domain_extent(&p->domain), &t);
    s->buffers[OLDER] = s->buffers[0];
    t.b.value = s->buffers[0] = t.out;
    species_settle(p, &t);
}

/* The first step, and one of another length than the last, starts anew by a scheme of two levels. */
Status step_by_leap(Plume *p, double start, double end)
{
    const double step = end - start;
    if (fabs(step - p->last_step) > 1e-6 * step) {
        FOR_EACH_SPECIES (s, p)
            launch_field_copy(p->domain.device, domain_extent(&p->domain),
                              &(FieldCopyArgs){p->domain.grid->layout, s->buffers[OLDER], s->buffers[0]});
        return step_explicitly(p, p->courant_rate > 0 ? SCHEME_MACCORMACK : SCHEME_EULER, start, end);
    }
    TRY(plume_set_time(p, clock_within(start, end, 0), 0));
    for (size_t k = p->count; k-- > 0;)
        leap(p, &p->species[k], step);
    return RHEI_OK;
}
