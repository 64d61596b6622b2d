/* The model's table, its iterations and its results. */
#include "models/poisson/poisson.h"

#include "models/poisson/problem.h"

enum { FIELD_COUNT = DIFFUSION_FLUX_Y + 1 };

static const FieldSpec fields[FIELD_COUNT] = {
    [DIFFUSION_VALUE] = {"value", ANY_UNIT, "solution", FIELD_SUMMARY},
    [DIFFUSION_FLUX_X] = {"flux_x", ANY_UNIT, "flux along x", FIELD_SUMMARY, "flux"},
    [DIFFUSION_FLUX_Y] = {"flux_y", ANY_UNIT, "flux along y", FIELD_SUMMARY},
};

static Status start(void *self, const Recorder *recorder, const Owner *probes)
{
    (void)probes;
    Poisson *p = self;
    p->domain.recorder = *recorder;
    solver_begin(p->solver, p->d.b.rhs, p->d.b.value);
    return device_status(p->domain.device);
}

static Status advance(void *self, double target, rhei_progress *progress)
{
    (void)target;
    Poisson *p = self;
    const Status status = solver_iterate(p->solver, &p->last);
    progress->steps = p->last.iterations;
    progress->residual = p->last.residual;
    progress->share = p->last.share;
    if (status != RHEI_OK || p->last.share < 1 || !p->matrix.singular)
        return status;
    Survey survey;
    TRY(view_survey(&p->domain, VIEWER(diffusion, &p->d), DIFFUSION_VALUE, 0, &survey));
    p->d.offset -= sum_value(survey.integral) / survey.volume;
    return RHEI_OK;
}

/* Gives the held points their values, which the solver keeps at 0, and finds the flows of the ports. */
static void settle(const Poisson *p)
{
    launch_diffusion_impose(p->domain.device, ports_extent(&p->ports), &p->d);
    launch_diffusion_measure(p->domain.device, ports_extent(&p->ports), &p->d);
}

static Status read_field(void *self, int field, double *packed)
{
    Poisson *p = self;
    settle(p);
    return view_field(&p->domain, VIEWER(diffusion, &p->d), field, packed);
}

static Status survey(Poisson *p, Survey *values, Spread *spread)
{
    const Domain *domain = &p->domain;
    settle(p);
    view_probes(domain, VIEWER(diffusion, &p->d), domain->offer->probed, 0, 0);
    ports_record(&p->ports, 0);
    launch_diffusion_spread(domain->device, domain_extent(domain), &p->d, p->spread);
    TRY(device_download(domain->device, spread, p->spread, sizeof *spread));
    TRY(ports_read(&p->ports));
    return view_survey(domain, VIEWER(diffusion, &p->d), DIFFUSION_VALUE, 0, values);
}

static Status report(void *self, Results *results)
{
    Poisson *p = self;
    Survey values = {0};
    Spread spread = {0};
    if (!results->names_only)
        TRY(survey(p, &values, &spread));
    const Totals ports = ports_totals(&p->ports, NULL), held = ports_totals(&p->ports, "fixed");
    const Totals all = {ports.in + spread.in[0] + spread.in[1], ports.out + spread.out[0] + spread.out[1]};
    results_add(results, "iterations", NULL, (double)p->last.iterations);
    results_add(results, "residual", NULL, p->last.residual);
    results_add(results, "balance_error", NULL, relative_imbalance(0, all, 0));
    results_add(results, "source", ANY_UNIT, spread.in[0] - spread.out[0]);
    results_add(results, "absorbed", ANY_UNIT, spread.out[1] - spread.in[1]);
    results_add(results, "fixed_in", ANY_UNIT, held.in);
    results_add(results, "fixed_out", ANY_UNIT, held.out);
    view_report_range(results, &fields[DIFFUSION_VALUE], &values);
    return RHEI_OK;
}

static Status read_history(void *self, SolverHistory *history)
{
    return solver_history(((const Poisson *)self)->solver, history);
}

/* ---- Benchmarks of the linear layer ---- */

static int64_t repeat_stencil(void *self)
{
    const Poisson *p = self;
    launch_stencil_apply(p->domain.device, domain_extent(&p->domain),
                         &(StencilArgs){.a = p->d.b.matrix.a, .x = p->d.b.rhs, .out = p->d.b.value});
    return 1;
}

static int64_t repeat_assembly(void *self)
{
    poisson_assemble(self);
    return 1;
}

static int64_t repeat_iteration(void *self) { return solver_queue(((Poisson *)self)->solver); }

#define SQUARE(method)                                                                           \
    "[case]\nmodel = poisson\n[parameters]\nn = 1000\n[grid]\nx = 0, 1\ny = 0, 1\ncells = 2*n, " \
    "2*n\n[physics]\nconductivity = 1 + y\nsource = 1\n"                                         \
    "[boundary]\ntype = fixed\nvalue = 0\n[solver]\ntolerance = 1e-15\nmethod = " method "\n"

/* The conductivity varies, so that the matrix is three whole fields. A sweep reads it, the right side and x, and writes
 * x; zebra lines do so once for each direction. A cycle with its coarse levels makes 4/3 of two such passes, and CG 12
 * field transfers. */
static const Benchmark benchmarks[] = {
    {{"stencil", "product of a five-point matrix and a vector", SQUARE("jacobi"), 5 * sizeof(double),
      .flops_per_cell = 9},
     repeat_stencil},
    {{"sor", "red-black sweep, with a test of the residual after every four", SQUARE("sor"), 6 * sizeof(double),
      .flops_per_cell = 16},
     repeat_iteration},
    {{"tridiagonal", "zebra sweep of batched line solves, in both directions", SQUARE("line"), 12 * sizeof(double),
      .flops_per_cell = 60},
     repeat_iteration},
    {{"assembly", "diffusion matrix and right side", SQUARE("sor"), 4 * sizeof(double), .flops_per_cell = 80},
     repeat_assembly},
    {{"multigrid", "iteration of conjugate gradients with a V-cycle", SQUARE("multigrid-cg"), 28 * sizeof(double),
      .flops_per_cell = 92},
     repeat_iteration},
    {{NULL, NULL, NULL, 0}, NULL},
};

static void keep(void *self, Archive *archive)
{
    Poisson *p = self;
    ARCHIVE(archive, "last report", p->last);
    solver_keep(p->solver, archive, true);
}

const Model poisson_model = {
    .name = "poisson",
    .summary = "steady diffusion: seepage, heat conduction and potential problems",
    .schema = poisson_schema,
    .starter = poisson_starter,
    .benchmarks = benchmarks,
    .fields = fields,
    .field_count = FIELD_COUNT,
    .probed_count = FIELD_COUNT,
    .picture = DIFFUSION_VALUE,
    .profile = DIFFUSION_VALUE,
    .ground = NO_FIELD,
    .footprint = poisson_footprint,
    .create = poisson_create,
    .start = start,
    .advance = advance,
    .read_field = read_field,
    .keep = keep,
    .report = report,
    .read_history = read_history,
};
