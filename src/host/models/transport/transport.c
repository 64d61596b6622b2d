/* The model's table, and its loop over a batch of steps. */
#include "models/transport/transport.h"

#include "models/transport/plume.h"

enum { MOST_BATCH = 512 };
static const double batch_updates = 2e7; /* of cells, between two looks of the host */

static const FieldSpec fields[FIRST_FIELDS] = {
    [TRANSPORT_VALUE] = {"concentration", ANY_UNIT, "concentration", FIELD_STATE},
    [TRANSPORT_HIGHEST] = {"max_concentration", ANY_UNIT, "greatest concentration", FIELD_SUMMARY},
    [TRANSPORT_ARRIVAL] = {"arrival_time", "s", "first time above the threshold", FIELD_SUMMARY},
    [TRANSPORT_U] = {"u", "m/s", "velocity along x", FIELD_SUMMARY, "velocity"},
    [TRANSPORT_V] = {"v", "m/s", "velocity along y", FIELD_SUMMARY},
};

static Status start(void *self, const Recorder *recorder, const Owner *probes)
{
    Plume *p = self;
    p->domain.recorder = *recorder;
    p->probes = probes;
    FOR_EACH_SPECIES (s, p) {
        Transport t = species_at(p, s, 0);
        Survey mass;
        TRY(view_survey(&p->domain, VIEWER(transport, &t), TRANSPORT_MASS, 0, &mass));
        s->first_mass = sum_value(mass.integral);
        t.b.first = true;
        launch_transport_impose(p->domain.device, ports_extent(&s->ports), &t);
        species_settle(p, &t);
    }
    plume_observe(p, 0);
    return device_status(p->domain.device);
}

static Status take_step(Plume *p, double start_time, double end)
{
    switch (p->scheme) {
    case SCHEME_LEAPFROG:
    case SCHEME_DUFORT_FRANKEL: return step_by_leap(p, start_time, end);
    case SCHEME_CRANK_NICOLSON:
    case SCHEME_BACKWARD_EULER: return step_implicitly(p, start_time, end);
    case SCHEME_ADI:
    case SCHEME_SPLIT: return step_by_adi(p, start_time, end);
    default: return step_explicitly(p, p->scheme, start_time, end);
    }
}

/* Burgers's waves may outrun the step that the case's own values allow. */
static Status check_health(Plume *p, double time)
{
    FOR_EACH_SPECIES (s, p) {
        Transport t = species_at(p, s, 0);
        Survey values;
        TRY(view_survey(&p->domain, VIEWER(transport, &t), TRANSPORT_VALUE, 0, &values));
        const double speed = fmax(-values.lowest.value, -values.minus_highest.value);
        if (!(values.magnitude < 1e150) || (t.burgers && speed * p->courant_rate * p->last_step > 2 * t.speed))
            return FAIL(p->domain.ctx, RHEI_DIVERGED, "%s has grown without bound by t = %.9g s; take shorter steps",
                        s->name, time);
    }
    return RHEI_OK;
}

static Status take_batch(Plume *p, double target, rhei_progress *progress)
{
    const double batch =
        fmin(fmax(batch_updates / (double)grid_cell_count(p->domain.grid), p->solver ? 1 : 32), MOST_BATCH);
    for (int k = 0; k < (int)batch && progress->time < target; k++) {
        const double end = clock_next(&p->domain.clock, progress->time, target, p->step);
        TRY(take_step(p, progress->time, end));
        TRY(plume_set_time(p, clock_within(progress->time, end, 1), 0));
        plume_observe(p, end);
        p->last_step = end - progress->time;
        p->longest_step = fmax(p->longest_step, p->last_step);
        progress->time = end;
        progress->steps++;
    }
    return check_health(p, progress->time);
}

static Status advance(void *self, double target, rhei_progress *progress)
{
    Plume *p = self;
    if (p->has_failed)
        return FAIL(p->domain.ctx, RHEI_DIVERGED, "the run has diverged earlier");
    const Status status = plume_is_steady(p) ? approach_steady_state(p, progress) : take_batch(p, target, progress);
    p->has_failed = status == RHEI_DIVERGED;
    return status;
}

static Status read_field(void *self, int field, double *packed)
{
    const Plume *p = self;
    const size_t index = field < FIRST_FIELDS ? 0 : 1 + (size_t)(field - FIRST_FIELDS) / SPECIES_FIELDS;
    Transport t = species_at(p, &p->species[index], 0);
    return view_field(&p->domain, VIEWER(transport, &t), field - species_field(index), packed);
}

static Status read_history(void *self, SolverHistory *history)
{
    const Plume *p = self;
    return history_read(p->domain.ctx, &p->history, history);
}

static int64_t repeat_assembly(void *self)
{
    Plume *p = self;
    Transport t = species_at(p, p->species, 0);
    t.implicit_x = t.implicit_y = 1;
    species_assemble(p, p->species, &t);
    return 1;
}

#define VORTEX                                                                                                 \
    "[case]\nmodel = transport\n[parameters]\nn = 1000\n[grid]\nx = 0, 1\ny = 0, 1\ncells = n, n\n[physics]\n" \
    "stream_function = sin(pi*x)*sin(pi*y)\ndiffusivity = 0.1/n\n[initial]\nconcentration = x\n"

/* A step is three stages of eight fields, and the maxima. Assembly reads six fields and writes seven. */
static const Benchmark benchmarks[] = {
    {{"transport", "step of the bounded scheme", VORTEX "[time]\nend = 5/n\nsteps = 50\n", 26 * sizeof(double),
      .flops_per_cell = 200},
     NULL},
    {{"convection", "convection-diffusion matrix and residual, with a limiter",
      VORTEX "[boundary]\ntype = fixed\nconcentration = 0\n", 13 * sizeof(double), .flops_per_cell = 160},
     repeat_assembly},
    {{NULL, NULL, NULL, 0}, NULL},
};

static void keep_species(const Plume *p, Species *s, Archive *archive)
{
    const Layout *layout = &p->domain.grid->layout;
    for (int k = 0; k < STAGE_FIELDS; k++)
        archive_field(archive, "buffer", layout, s->buffers[k]);
    archive_field(archive, "exposure", layout, s->t.exposure);
    archive_field(archive, "added", layout, s->t.added);
    archive_field(archive, "highest", layout, s->t.highest);
    archive_field(archive, "arrival", layout, s->t.arrival);
    ports_keep(&s->ports, archive);
    ARCHIVE(archive, "corrections", s->corrections);
    const Transport t = species_at(p, s, 0);
    if (archive->is_loading && t.dispersion.cross)
        launch_transport_gradients(p->domain.device, extent_of(layout), &t);
}

static void keep(void *self, Archive *archive)
{
    Plume *p = self;
    domain_keep(&p->domain, archive);
    double time = p->discharges.time;
    ARCHIVE(archive, "time of the flow", time);
    if (archive->status == RHEI_OK)
        archive->status = flow_set_time(p, time);
    FOR_EACH_SPECIES (s, p)
        keep_species(p, s, archive);
    solver_keep(p->solver, archive, false);
    ARCHIVE(archive, "longest step", p->longest_step);
    ARCHIVE(archive, "last step", p->last_step);
    ARCHIVE(archive, "damped steps", p->damped_steps);
    ARCHIVE_LIST(archive, "residual history", p->history);
}

const Model transport_model = {
    .name = "transport",
    .summary = "advection, dispersion and decay: solutes, heat and the textbook's model equations",
    .schema = plume_schema,
    .starter = plume_starter,
    .benchmarks = benchmarks,
    .fields = fields,
    .field_count = FIRST_FIELDS,
    .picture = TRANSPORT_VALUE,
    .ground = NO_FIELD,
    .adapt = plume_adapt,
    .footprint = plume_footprint,
    .create = plume_create,
    .start = start,
    .advance = advance,
    .read_field = read_field,
    .keep = keep,
    .report = plume_report,
    .read_history = read_history,
};
