/* The model's table, its iterations and its results. */
#include "models/poisson/poisson.h"

#include "models/poisson/problem.h"

static const FieldSpec fields[DIFFUSION_QUANTITY_COUNT] = {
    [DIFFUSION_VALUE] = {"value", ANY_UNIT, "solution", FIELD_SUMMARY},
    [DIFFUSION_FLUX_X] = {"flux_x", ANY_UNIT, "flux along x", FIELD_SUMMARY},
    [DIFFUSION_FLUX_Y] = {"flux_y", ANY_UNIT, "flux along y", FIELD_SUMMARY},
};

static Extent all_cells(const Poisson *p) { return extent_of(&p->d.matrix.a.layout); }

static Status start(void *self, const Recorder *recorder, const Owner *probes)
{
    (void)probes;
    Poisson *p = self;
    p->d.recorder = *recorder;
    solver_begin(p->solver, p->d.rhs, p->solution);
    return device_status(p->setup.device);
}

static Status survey(const Poisson *p, DiffusionTotals *totals)
{
    launch_diffusion_survey(p->setup.device, all_cells(p), &p->d, p->totals);
    return device_download(p->setup.device, totals, p->totals, sizeof *totals);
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
    DiffusionTotals totals;
    TRY(survey(p, &totals));
    p->d.offset -= totals.integral / totals.area;
    return RHEI_OK;
}

static Status read_field(void *self, int field, double *packed)
{
    const Poisson *p = self;
    const size_t bytes = (size_t)grid_cell_count(p->setup.grid) * sizeof *packed;
    Diffusion args = p->d;
    args.quantity = (DiffusionQuantity)field;
    args.packed = device_staging(p->setup.device, packed, bytes);
    launch_diffusion_export(p->setup.device, all_cells(p), &args);
    return device_download(p->setup.device, packed, args.packed, bytes);
}

/* Reports the outflow of each open segment, and adds it to *total. */
static Status report_segments(const Poisson *p, Results *results, double *total)
{
    Context *ctx = p->setup.ctx;
    double *outflows = context_alloc(ctx, p->rim_count + p->segments.count, sizeof *outflows);
    NEED(outflows);
    double *sums = outflows + p->rim_count;
    TRY(device_download(p->setup.device, outflows, p->d.rim_outflow, p->rim_count * sizeof *outflows));
    for (size_t k = 0; k < p->rim_count; k++)
        sums[p->rim_segments[k]] += outflows[k];
    for (size_t k = 0; k < p->segments.count; k++) {
        const Segment *segment = &p->segments.items[k];
        *total += sums[k];
        if (segment->section && section_value(segment->section, "type")->choice != RIM_CLOSED)
            results_add_owned(results, (Owner){segment->name, NULL}, "", "discharge", ANY_UNIT, sums[k]);
    }
    context_free(ctx, outflows);
    return RHEI_OK;
}

static Status report(void *self, Results *results)
{
    const Poisson *p = self;
    DiffusionTotals totals = {0};
    if (!results->names_only)
        TRY(survey(p, &totals));
    launch_diffusion_probe(p->setup.device, (Extent){DIFFUSION_QUANTITY_COUNT, p->d.recorder.probe_count}, &p->d);
    double surplus = totals.absorbed + totals.held_out - totals.held_in - totals.source;
    TRY(report_segments(p, results, &surplus));
    results_add(results, "iterations", NULL, (double)p->last.iterations);
    results_add(results, "residual", NULL, p->last.residual);
    results_add(results, "balance_error", NULL, totals.gross > 0 ? 2 * surplus / totals.gross : 0);
    results_add(results, "source", ANY_UNIT, totals.source);
    results_add(results, "absorbed", ANY_UNIT, totals.absorbed);
    results_add(results, "fixed_in", ANY_UNIT, totals.held_in);
    results_add(results, "fixed_out", ANY_UNIT, totals.held_out);
    results_add(results, "min_value", ANY_UNIT, totals.lowest);
    results_add(results, "mean_value", ANY_UNIT, totals.integral / totals.area);
    results_add(results, "max_value", ANY_UNIT, totals.highest);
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
    launch_stencil_apply(p->setup.device, all_cells(p),
                         &(StencilArgs){.a = p->d.matrix.a, .x = p->d.rhs, .out = p->solution});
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
    "2*n\n[physics]\nsource = 1\n"                                                               \
    "[boundary]\ntype = fixed\nvalue = 0\n[solver]\ntolerance = 1e-15\nmethod = " method "\n"

/* The matrix is three fields. A sweep reads it, the right side and x, and writes x; zebra lines do so once
 * for each direction. A cycle with its coarse levels makes 4/3 of two such passes, and CG 12 field transfers. */
static const Benchmark benchmarks[] = {
    {{"stencil", "product of a five-point matrix and a vector", SQUARE("jacobi"), 5 * sizeof(double)}, repeat_stencil},
    {{"sor", "red-black sweep, with a test of the residual after every four", SQUARE("sor"), 6 * sizeof(double)},
     repeat_iteration},
    {{"tridiagonal", "zebra sweep of batched line solves, in both directions", SQUARE("line"), 12 * sizeof(double)},
     repeat_iteration},
    {{"assembly", "diffusion matrix and right side", SQUARE("sor"), 4 * sizeof(double)}, repeat_assembly},
    {{"multigrid", "iteration of conjugate gradients with a V-cycle", SQUARE("multigrid-cg"), 28 * sizeof(double)},
     repeat_iteration},
    {{NULL, NULL, NULL, 0}, NULL},
};

const Model poisson_model = {
    .name = "poisson",
    .summary = "steady diffusion: seepage, heat conduction and potential problems",
    .schema = poisson_schema,
    .starter = poisson_starter,
    .benchmarks = benchmarks,
    .fields = fields,
    .field_count = DIFFUSION_QUANTITY_COUNT,
    .probed_count = DIFFUSION_QUANTITY_COUNT,
    .picture = DIFFUSION_VALUE,
    .profile = DIFFUSION_VALUE,
    .ground = NO_FIELD,
    .footprint = poisson_footprint,
    .create = poisson_create,
    .start = start,
    .advance = advance,
    .read_field = read_field,
    .report = report,
    .read_history = read_history,
};
