/* The model's table, and its iteration. */
#include "models/potential_flow/potential_flow.h"

#include "models/potential_flow/passage.h"

const FieldSpec passage_fields[PASSAGE_FIELD_COUNT] = {
    [POTENTIAL_VALUE] = {"potential", "m2/s", "velocity potential", FIELD_SUMMARY},
    [POTENTIAL_U] = {"u", "m/s", "velocity along x", FIELD_SUMMARY, "velocity"},
    [POTENTIAL_V] = {"v", "m/s", "velocity along y", FIELD_SUMMARY},
    [POTENTIAL_SPEED] = {"speed", "m/s", "speed", FIELD_SUMMARY},
    [POTENTIAL_PRESSURE] = {"pressure", "Pa", "pressure", FIELD_SUMMARY},
    [POTENTIAL_COEFFICIENT] = {"pressure_coefficient", ANY_UNIT, "pressure coefficient", FIELD_SUMMARY},
    [POTENTIAL_HEAD] = {"pressure_head", "m", "pressure head", FIELD_SUMMARY},
    [POTENTIAL_DENSITY] = {"density", "kg/m3", "density", FIELD_SUMMARY},
    [POTENTIAL_MACH] = {"mach", ANY_UNIT, "Mach number", FIELD_SUMMARY},
    [PASSAGE_STREAM_FUNCTION] = {"stream_function", ANY_UNIT, "flow below, at the density at rest", FIELD_SUMMARY},
};

static Status start(void *self, const Recorder *recorder, const Owner *probes)
{
    (void)probes;
    ((Passage *)self)->domain.recorder = *recorder;
    return RHEI_OK;
}

/* For the right side that is assembled. */
static Status solve(const Passage *passage, const Potential *p)
{
    bool solved = false;
    TRY(solver_solve(passage->solver, p->b.rhs, p->b.change, &solved));
    if (!solved)
        return solver_fail(passage->solver);
    launch_potential_correct(passage->domain.device, domain_extent(&passage->domain), p);
    return RHEI_OK;
}

/* With the density fixed the potential is linear in v at the outlet, so a second solve meets Kutta's condition. */
static Status solve_potential(const Passage *passage)
{
    Device *device = passage->domain.device;
    const Potential *p = &passage->p;
    passage_assemble(passage);
    solver_refresh(passage->solver);
    TRY(solve(passage, p));
    if (!passage->cascade.section)
        return RHEI_OK;
    Potential unit = *p;
    unit.b.value = p->unit;
    launch_potential_assemble(device, domain_extent(&passage->domain), &unit);
    TRY(solve(passage, &unit));
    launch_potential_kutta(device, p);
    launch_vector_add(device, domain_extent(&passage->domain),
                      &(VectorArgs){p->b.mesh.layout, p->unit, p->b.value, &p->scalars->correction});
    return RHEI_OK;
}

static void observe(Passage *passage)
{
    const Domain *domain = &passage->domain;
    launch_potential_ports(domain->device, ports_extent(&passage->ports), &passage->p);
    if (passage->finds_reference)
        launch_potential_refer(domain->device, &passage->p);
    view_probes(domain, VIEWER(potential, &passage->p), domain->offer->probed, 0, 0);
    ports_record(&passage->ports, 0);
}

static Status follow_density(Passage *passage, rhei_progress *progress)
{
    const Domain *domain = &passage->domain;
    const Extent elements = {domain->grid->layout.nx - 1, domain->grid->layout.ny - 1};
    const double tolerance = case_number(domain->input, "solver", "density_tolerance");
    Peaks peaks[2];
    launch_potential_expand(domain->device, elements, &passage->p, passage->peaks);
    launch_potential_relax(domain->device, elements, &passage->p, passage->peaks + 1);
    TRY(device_download(domain->device, peaks, passage->peaks, sizeof peaks));
    TRY(history_add(domain->ctx, &passage->history, peaks[1].first, tolerance, progress));
    const bool gives_up = !isfinite(peaks[1].first) ||
                          (double)passage->history.count >= case_number(domain->input, "solver", "density_iterations");
    if (progress->share < 1 && !gives_up)
        return RHEI_OK;
    if (peaks[0].first == MOST_MACH)
        return FAIL(
            domain->ctx, RHEI_DIVERGED,
            "the passage is choked: after %zu iterations the Mach number stands at its limit of %d; give less flow",
            passage->history.count, MOST_MACH);
    return progress->share == 1 ? RHEI_OK
                                : history_fail(domain->ctx, &passage->history, "the density",
                                               "try a lower density_relaxation and a higher upstream_bias");
}

static Status iterate(Passage *passage, rhei_progress *progress)
{
    TRY(solve_potential(passage));
    observe(passage);
    TRY(passage->p.fluid.is_gas
            ? follow_density(passage, progress)
            : history_add(passage->domain.ctx, &passage->history, solver_residual(passage->solver), 1, progress));
    return progress->share == 1 ? passage_warn(passage) : RHEI_OK;
}

static Status advance(void *self, double target, rhei_progress *progress)
{
    (void)target;
    Passage *passage = self;
    if (passage->has_failed)
        return FAIL(passage->domain.ctx, RHEI_DIVERGED, "the run has failed to converge earlier");
    const Status status = iterate(passage, progress);
    passage->has_failed = status == RHEI_DIVERGED;
    return status;
}

static Status read_history(void *self, SolverHistory *history)
{
    const Passage *passage = self;
    return passage->p.fluid.is_gas ? history_read(passage->domain.ctx, &passage->history, history)
                                   : solver_history(passage->solver, history);
}

static void keep(void *self, Archive *archive)
{
    Passage *passage = self;
    const Potential *p = &passage->p;
    const Layout *layout = &p->b.mesh.layout;
    archive_field(archive, "value", layout, p->b.value);
    archive_field(archive, "unit flow", layout, p->unit);
    archive_field(archive, "density", layout, p->density);
    archive_field(archive, "fresh density", layout, p->fresh);
    archive_field(archive, "leaning", layout, p->leaning);
    archive_device(archive, "scalars", p->scalars, sizeof *p->scalars);
    ports_keep(&passage->ports, archive);
    solver_keep(passage->solver, archive, false);
    ARCHIVE_LIST(archive, "residual history", passage->history);
}

const Model potential_flow_model = {
    .name = "potential-flow",
    .summary = "inviscid flow of liquids and gases through ducts and rows of blades",
    .schema = passage_schema,
    .starter = passage_starter,
    .fields = passage_fields,
    .field_count = PASSAGE_FIELD_COUNT,
    .picture = POTENTIAL_SPEED,
    .profile = POTENTIAL_COEFFICIENT,
    .ground = NO_FIELD,
    .on_nodes = true,
    .footprint = passage_footprint,
    .create = passage_create,
    .start = start,
    .advance = advance,
    .read_field = passage_read_field,
    .keep = keep,
    .report = passage_report,
    .read_history = read_history,
};
