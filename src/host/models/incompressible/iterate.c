/* One iteration over all equations, and the scales of its residuals. It reads only sums back from the device. */
#include "models/incompressible/vessel.h"

enum { LINE_SWEEPS = 3, PRESSURE_SWEEPS = 5, MOST_PRESSURE_ITERATIONS = 20 };
static const double pressure_reduction = 0.3; /* the outer iteration does the rest */
enum { PROJECTIONS = 12 }; /* of that reduction each, which leave under 1e-6 of the first imbalance of mass */

Status iteration_create(Vessel *v)
{
    v->sums = device_alloc(v->device, EQ_COUNT, sizeof *v->sums);
    TRY(device_status(v->device));
    TRY(aggregates_create(v->ctx, v->device, &v->flow.system, &v->cycle));
    const Matrix matrix = {v->flow.system};
    const SolverSettings settings = {METHOD_CG, pressure_reduction, .limit = MOST_PRESSURE_ITERATIONS,
                                     .cycle = v->cycle};
    return solver_create(v->ctx, v->device, &matrix, settings, &v->pressure_solver);
}

typedef void Assembly(Device *device, Extent extent, const Viscous *args, RowSums *result);

static void solve_transport(const Vessel *v, const Viscous *f, FlowEquation equation)
{
    static Assembly *const assemble[] = {launch_viscous_assemble_u,       launch_viscous_assemble_v,
                                         launch_viscous_assemble_swirl,   launch_viscous_assemble_k,
                                         launch_viscous_assemble_epsilon, launch_viscous_assemble_heat};
    assemble[equation](v->device, extent_of(&f->layout), f, &v->sums[equation]);
    if (v->sweeps_lines) {
        aggregates_sweep(v->cycle, f->residual, f->change, LINE_SWEEPS);
        return;
    }
    aggregates_refresh(v->cycle, 1);
    aggregates_cycle(v->cycle, f->residual, f->change);
}

/* Both components are assembled from the old velocities. */
static void solve_momentum(const Vessel *v)
{
    Viscous first = v->flow;
    first.change = first.first_change;
    solve_transport(v, &first, EQ_U);
    solve_transport(v, &v->flow, EQ_V);
    launch_viscous_accelerate(v->device, extent_of(&first.layout), &v->flow);
}

/* A solve that falls short is no failure: the mass residual shows it in the next iteration. */
static Status correct_pressure(const Vessel *v, const Viscous *f, bool sweeps_lines)
{
    if (v->has_kind[BORDER_OUTFLOW])
        launch_viscous_drain(v->device, f);
    launch_viscous_assemble_pressure(v->device, extent_of(&f->layout), f, &v->sums[EQ_PRESSURE]);
    if (sweeps_lines) {
        aggregates_sweep(v->cycle, f->residual, f->change, PRESSURE_SWEEPS);
    } else {
        bool converged = false;
        aggregates_refresh(v->cycle, 0.5);
        TRY(solver_solve(v->pressure_solver, f->residual, f->change, &converged));
    }
    launch_viscous_correct(v->device, extent_of(&f->layout), f);
    return RHEI_OK;
}

static void solve_scalar(const Vessel *v, FlowEquation equation)
{
    if (!v->solves[equation])
        return;
    Viscous f = v->flow;
    f.equation = equation;
    solve_transport(v, &f, equation);
    launch_viscous_update(v->device, extent_of(&v->cells), &f);
}

Status iteration_project(Vessel *v)
{
    Viscous loose = v->flow;
    loose.consistency = 0;
    loose.relaxation[EQ_PRESSURE] = 0;
    launch_viscous_loosen(v->device, extent_of(&loose.layout), &loose);
    const Section *initial = case_section(v->input, "initial");
    const bool moves = v->has_kind[BORDER_INLET] || section_value(initial, "u") || section_value(initial, "v");
    for (int pass = 0; moves && pass < PROJECTIONS; pass++)
        TRY(correct_pressure(v, &loose, false));

    return device_status(v->device);
}

/* ---- Residuals ---- */

/* Of the boundaries or buoyancy if they drive the flow, and otherwise the fluid's own. */
static double speed_scale(const Vessel *v)
{
    const Scales *scales = &v->scales;
    const double *buoyancy = v->flow.fluid.buoyancy;
    const double lift = fabs(buoyancy[0]) * vessel_length(v, 0) + fabs(buoyancy[1]) * vessel_length(v, 1);
    const double driving = fmax(scales->speed, sqrt(lift * fmax(scales->hottest - scales->coldest, 0)));
    return section_number_or(case_section(v->input, "reference"), "velocity",
                             driving > 0 ? driving : fmax(v->peak, scales->reached));
}

/* Diffusion is added to the flow that carries a value, so that a creeping or a resting fluid has a scale too. */
static void find_scales(const Vessel *v, const RowSums *sums, double scale[EQ_COUNT])
{
    const Scales *scales = &v->scales;
    const Newtonian *fluid = &v->flow.fluid;
    const Box box = v->grid->user_extent;
    const double speed = speed_scale(v), girth = vessel_radius(v, 0.5 * (box.low.y + box.high.y));
    const double width = fmin(vessel_length(v, 0), vessel_length(v, 1));
    const double flow = scales->inflow > 0 ? scales->inflow : fluid->density * speed * girth * width;
    scale[EQ_PRESSURE] = flow;
    scale[EQ_U] = scale[EQ_V] = (flow + fluid->viscosity * girth) * speed;
    scale[EQ_SWIRL] = scale[EQ_U] * box.high.y;
    scale[EQ_K] = sums[EQ_K].destruction;
    scale[EQ_EPSILON] = sums[EQ_EPSILON].destruction;
    const double span = fmax(scales->hottest - scales->coldest, 1e-6 * fabs(v->ambient[EQ_HEAT]));
    scale[EQ_HEAT] = fmax((flow + fluid->viscosity / fluid->prandtl * girth) * span,
                          (scales->heat_input + scales->source) / fluid->heat_capacity);
}

static Status read_residuals(Vessel *v)
{
    RowSums sums[EQ_COUNT];
    TRY(device_download(v->device, sums, v->sums, sizeof sums));
    v->peak = fmax(fmax(sums[EQ_U].peak, sums[EQ_V].peak), sums[EQ_SWIRL].peak);
    double scale[EQ_COUNT];
    find_scales(v, sums, scale);
    for (FlowEquation e = 0; e < EQ_COUNT; e++) /* a fluid that has yet to move has no scale */
        v->last.residuals[e] =
            scale[e] == 0 && isfinite(sums[e].residual) ? sums[e].residual > 0 : sums[e].residual / scale[e];
    return RHEI_OK;
}

Status iteration_run(Vessel *v)
{
    const Viscous *f = &v->flow;
    if (f->stability)
        launch_viscous_stratify(v->device, extent_of(&v->cells), f);
    solve_momentum(v);
    TRY(correct_pressure(v, f, v->sweeps_lines));
    solve_scalar(v, EQ_SWIRL);
    if (f->production)
        launch_viscous_produce(v->device, extent_of(&v->cells), f);
    solve_scalar(v, EQ_EPSILON);
    solve_scalar(v, EQ_K);
    solve_scalar(v, EQ_HEAT);
    v->iterations++;
    return read_residuals(v);
}
