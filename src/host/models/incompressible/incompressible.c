/* The model's table. */
#include "models/incompressible/incompressible.h"

#include "models/incompressible/vessel.h"

const FieldSpec vessel_fields[VISCOUS_FIELDS] = {
    [VISCOUS_U] = {"u", "m/s", "velocity along x", FIELD_STATE, "velocity"},
    [VISCOUS_V] = {"v", "m/s", "velocity along y", FIELD_STATE},
    [VISCOUS_W] = {"w", "m/s", "swirl", FIELD_STATE},
    [VISCOUS_K] = {"k", "m2/s2", "turbulent kinetic energy", FIELD_STATE},
    [VISCOUS_EPSILON] = {"epsilon", "m2/s3", "dissipation", FIELD_STATE},
    [VISCOUS_TEMPERATURE] = {"temperature", ANY_UNIT, "temperature", FIELD_STATE},
    [VISCOUS_PRESSURE] = {"pressure", "Pa", "pressure", FIELD_STATE},
    [VISCOUS_SPEED] = {"speed", "m/s", "speed", FIELD_STATE},
    [VISCOUS_EDDY_VISCOSITY] = {"eddy_viscosity", "Pa.s", "eddy viscosity", FIELD_STATE},
    [VISCOUS_STREAM_FUNCTION] = {"stream_function", ANY_UNIT, "stream function", FIELD_STATE},
};

static Status start(void *self, const Recorder *recorder, const Owner *probes)
{
    (void)probes;
    Vessel *v = self;
    v->view.recorder = *recorder;
    v->heating = device_alloc(v->device, 1, sizeof *v->heating);
    TRY(points_create(v));
    points_record(v);
    return device_status(v->device);
}

static Status read_charts(void *self, Charts *charts)
{
    TRY(residuals_add_chart(self, charts));
    TRY(walls_add_charts(self, charts));
    return points_add_charts(self, charts);
}

static int64_t repeat_iteration(void *self) { return iteration_run(self) == RHEI_OK; }

/* Three assemblies of 12 fields each, and about four cycles, of which each reads 7 fields 4 times on 4/3 of the grid.
 */
static const Benchmark benchmarks[] = {
    {{"simplec", "iteration of a laminar flow: three assemblies and their multigrid solves",
      "[case]\nmodel = incompressible\n[parameters]\nn = 1000\n[grid]\nx = 0, 1\ny = 0, 1\ncells = n, n\n"
      "[fluid]\ndensity = 1\nviscosity = 0.001\n[boundary.top]\ntype = wall\nu = 1\n",
      185 * sizeof(double), .flops_per_cell = 1100},
     repeat_iteration},
    {{NULL, NULL, NULL, 0}, NULL},
};

const Model incompressible_model = {
    .name = "incompressible",
    .summary = "laminar and turbulent flow with heat, planar or axisymmetric",
    .schema = incompressible_schema,
    .starter = incompressible_starter,
    .benchmarks = benchmarks,
    .fields = vessel_fields,
    .field_count = VISCOUS_FIELDS,
    .picture = VISCOUS_SPEED,
    .profile = VISCOUS_SPEED,
    .ground = NO_FIELD,
    .lay_out = vessel_lay_out,
    .footprint = vessel_footprint,
    .create = vessel_create,
    .start = start,
    .advance = vessel_advance,
    .read_field = vessel_read_field,
    .keep = vessel_keep,
    .report = vessel_report,
    .read_charts = read_charts,
    .read_stream_edges = vessel_read_stream_edges,
};
