/* The fields, results and warnings of a passage. */
#include "models/potential_flow/passage.h"

static const double atmosphere = 101325;   /* Pa */
static const double weak_shock_mach = 1.3; /* beyond it, a shock's losses matter */

/* By the trapezoid rule, along the first row and then up each column. */
static void sum_stream_function(const Grid *grid, const double *u, const double *v, const double *density,
                                double *packed)
{
    const int64_t nx = grid->layout.nx;
    packed[0] = 0;
    for (int64_t k = 1; k < grid_cell_count(grid); k++) {
        const int64_t ends[2] = {k < nx ? k - 1 : k - nx, k};
        Point at[2], flux = {0, 0};
        for (int e = 0; e < 2; e++) {
            const int64_t i = ends[e] % nx, j = ends[e] / nx;
            at[e] = grid_to_map(grid, (Point){(double)i + 0.5, (double)j + 0.5});
            const double weight = 0.5 * grid_girth(grid, at[e]) * density[ends[e]];
            flux = (Point){flux.x + weight * u[ends[e]], flux.y + weight * v[ends[e]]};
        }
        packed[k] = packed[ends[0]] + flux.x * (at[1].y - at[0].y) - flux.y * (at[1].x - at[0].x);
    }
}

Status passage_read_field(void *self, int field, double *packed)
{
    Passage *passage = self;
    const Domain *domain = &passage->domain;
    const Viewer viewer = VIEWER(potential, &passage->p);
    if (field != PASSAGE_STREAM_FUNCTION)
        return view_field(domain, viewer, field, packed);
    const size_t cells = (size_t)grid_cell_count(domain->grid);
    double *u = context_alloc(domain->ctx, cells, 3 * sizeof *u);
    NEED(u);
    double *v = u + cells, *density = v + cells;
    TRY(view_field(domain, viewer, POTENTIAL_U, u));
    TRY(view_field(domain, viewer, POTENTIAL_V, v));
    TRY(view_field(domain, viewer, POTENTIAL_DENSITY, density));
    for (size_t k = 0; k < cells; k++)
        density[k] /= passage->p.fluid.density;
    sum_stream_function(domain->grid, u, v, density, packed);
    context_free(domain->ctx, u);
    return RHEI_OK;
}

/* The greatest speed has the least pressure and the greatest Mach number. */
static Status find_fastest(Passage *passage, double *speed, Point *place)
{
    Survey speeds;
    TRY(view_survey(&passage->domain, VIEWER(potential, &passage->p), POTENTIAL_SPEED, 0, &speeds));
    *speed = -speeds.minus_highest.value;
    *place = view_place(&passage->domain, speeds.minus_highest);
    return RHEI_OK;
}

Status passage_warn(Passage *passage)
{
    const Fluid *fluid = &passage->p.fluid;
    const Case *input = passage->domain.input;
    const Place section = case_section(input, "fluid")->place;
    double speed = 0;
    Point at;
    TRY(find_fastest(passage, &speed, &at));
    if (fluid->is_gas && fluid_mach(fluid, speed) > weak_shock_mach)
        warn(passage->domain.ctx, section,
             "the Mach number reaches %.3g at x = %.6g, y = %.6g; above %g, a shock has losses that this model leaves "
             "out",
             fluid_mach(fluid, speed), at.x, at.y, weak_shock_mach);
    if (!fluid->is_gas && atmosphere + fluid_pressure(fluid, speed) < case_number(input, "fluid", "vapour_pressure"))
        warn(passage->domain.ctx, section,
             "the liquid would cavitate: the absolute pressure falls to %.6g Pa at x = %.6g, y = %.6g",
             atmosphere + fluid_pressure(fluid, speed), at.x, at.y);
    return RHEI_OK;
}

Status passage_report(void *self, Results *results)
{
    Passage *passage = self;
    const Fluid *fluid = &passage->p.fluid;
    double speed = 0;
    Point at = {0, 0};
    TRY(ports_read(&passage->ports));
    if (!results->names_only)
        TRY(find_fastest(passage, &speed, &at));
    results_add(results, "iterations", NULL, (double)passage->history.count);
    results_add(results, "linear_iterations", NULL, (double)solver_total_iterations(passage->solver));
    results_add(results, "residual", NULL,
                passage->history.count ? passage->history.items[passage->history.count - 1] : 0);
    results_add(results, "mass_error", NULL, relative_imbalance(0, ports_totals(&passage->ports, NULL), 0));
    results_add(results, "max_speed", "m/s", speed);
    results_add(results, "min_pressure", "Pa", fluid_pressure(fluid, speed));
    results_add(results, "min_pressure_x", "m", at.x);
    results_add(results, "min_pressure_y", "m", at.y);
    if (fluid->is_gas)
        results_add(results, "max_mach", NULL, fluid_mach(fluid, speed));
    else
        results_add(results, "min_pressure_head", "m",
                    fluid_pressure(fluid, speed) / (fluid->density * fluid->gravity));
    return passage->cascade.section ? cascade_report(passage, results) : RHEI_OK;
}
