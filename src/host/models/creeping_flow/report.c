/* The balances, the mesh and the solver's effort. */
#include "models/creeping_flow/creep.h"

typedef struct {
    double inflow, backflow, length, pressure; /* the last is times the length */
} Opening;

static Opening sum_opening(const Creep *c, RimType type)
{
    Opening sum = {0};
    FOR_EACH (const MeshEdge, edge, c->mesh->rim) {
        if (edge_type(c, *edge) != type)
            continue;
        const double size = edge_length(c->mesh, *edge), inflow = edge_inflow(c, *edge);
        sum.inflow += inflow;
        sum.backflow += fmax(inflow, 0);
        sum.length += size;
        sum.pressure += size * pressure_at(c, edge->triangle, node_shares(3 + edge->side));
    }
    return sum;
}

static double least_angle(const Triangulation *mesh)
{
    double greatest = 0; /* cotangent */
    for (int32_t t = 0; t < (int32_t)mesh->triangles.count; t++) {
        for (int k = 0; k < 3; k++) {
            const Point at = mesh_corner(mesh, t, k), ahead = point_minus(mesh_corner(mesh, t, next_corner(k)), at),
                        behind = point_minus(mesh_corner(mesh, t, last_corner(k)), at);
            greatest = fmax(greatest, point_dot(ahead, behind) / point_cross(ahead, behind));
        }
    }
    return atan(1 / greatest) * 180 / M_PI;
}

Status creep_report(void *self, Results *results)
{
    const Creep *c = self;
    const Opening inlet = sum_opening(c, RIM_IS_INLET), outlet = sum_opening(c, RIM_IS_OUTLET);
    const double others = sum_opening(c, RIM_IS_GIVEN).inflow + sum_opening(c, RIM_IS_WALL).inflow;
    creep_report_walls(c, results);
    eddies_report(c, results);
    if (c->is_si && c->shape.has_fence)
        results_add(results, "reynolds", NULL, c->inertia * c->shape.unit * inlet.inflow / c->shape.height);
    if (!c->is_closed)
        results_add(results, "outflow", unit_if_si(c, "m2/s"), -outlet.inflow);
    if (!c->is_closed && inlet.length > 0)
        results_add(results, "pressure_drop", unit_if_si(c, "Pa"),
                    c->viscosity * (inlet.pressure / inlet.length - outlet.pressure / outlet.length));
    results_add(results, "mass_error", NULL, (inlet.inflow + outlet.inflow + others) / c->discharge);
    results_add(results, "triangles", NULL, (double)c->mesh->triangles.count);
    results_add(results, "unknowns", NULL, c->unknowns);
    results_add(results, "area", unit_if_si(c, "m2"), c->area);
    results_add(results, "least_angle", "deg", least_angle(c->mesh));
    results_add_effort(results, "newton_steps", (double)c->history.count);
    results_add_effort(results, "factorings", c->factorings);
    results_add_effort(results, "linear_iterations", (double)c->krylov.gmres.iterations);
    results_add_effort(results, "residual", c->residual / c->first_residual);
    return RHEI_OK;
}

void creep_warn(Creep *c)
{
    const Opening outlet = sum_opening(c, RIM_IS_OUTLET);
    if (outlet.inflow < 0 && outlet.backflow > 1e-6 * c->discharge)
        warn(c->ctx, case_section(c->input, "geometry")->place,
             "%.2g %% of the flow comes back in through the outlet, which cuts an eddy; make the domain longer",
             100 * outlet.backflow / c->discharge);
}
