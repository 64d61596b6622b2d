/* A row of blades. Before and behind them the upper nodes are the lower ones a pitch on, and their potential is
 * higher by the pitch times v. */
#include "models/potential_flow/passage.h"

static const double degree = M_PI / 180;

static Point node_at(const Grid *grid, int64_t i, bool upper)
{
    return grid_to_map(grid, (Point){(double)i + 0.5, upper ? (double)grid->layout.ny - 0.5 : 0.5});
}

static Status find_station(const Domain *domain, const Value *edge, int64_t *station)
{
    const Grid *grid = domain->grid;
    const double x = edge->numbers[0];
    *station = 0;
    for (int64_t i = 1; i < grid->layout.nx; i++)
        *station = fabs(node_at(grid, i, false).x - x) < fabs(node_at(grid, *station, false).x - x) ? i : *station;
    if (*station == 0 || *station + 1 == grid->layout.nx)
        return REJECT(domain->ctx, edge->place,
                      "%s must lie within the grid, with stations before and behind the blades", edge->key->name);
    const double nearest = node_at(grid, *station, false).x,
                 gap = fabs(node_at(grid, *station + 1, false).x - node_at(grid, *station - 1, false).x);
    return fabs(nearest - x) <= 0.05 * gap
               ? RHEI_OK
               : REJECT(domain->ctx, edge->place, "%s must lie on a station of the grid; the nearest is at x = %.10g",
                        edge->key->name, nearest);
}

static bool is_tied(const Cascade *cascade, int64_t i)
{
    return i <= cascade->leading_edge || i >= cascade->trailing_edge;
}

static Status check_pitch(const Passage *passage)
{
    const Cascade *cascade = &passage->cascade;
    const Grid *grid = passage->domain.grid;
    for (int64_t i = 0; i < grid->layout.nx; i++) {
        const Point low = node_at(grid, i, false), high = node_at(grid, i, true);
        if (is_tied(cascade, i) && !(hypot(high.x - low.x, high.y - low.y - cascade->pitch) <= 1e-6 * cascade->pitch))
            return REJECT(passage->domain.ctx, cascade->section->place,
                          "outside the blades the upper edge must be the lower one moved up by the pitch, %.10g, but "
                          "at x = %.10g it is moved by (%.6g, %.10g)%s",
                          cascade->pitch, low.x, high.x - low.x, high.y - low.y,
                          case_value(passage->domain.input, "grid", "walls")->choice
                              ? "; name both ends of the blades as corners in [grid]"
                              : "");
    }
    return RHEI_OK;
}

static Status check_cascade(const Passage *passage, const Section *section)
{
    const Domain *domain = &passage->domain;
    const Section *boundary = case_next(domain->input, "boundary", NULL);
    if (boundary)
        return REJECT(domain->ctx, boundary->place, "[cascade] sets all boundaries, so leave out %s", boundary->label);
    if (domain->grid->axisymmetric || passage->p.by_centres || domain->grid->layout.ny < 3)
        return REJECT(domain->ctx, section->place,
                      "a cascade needs a planar grid of at least 3 nodes across, and scheme = bilinear");
    if (!section_value(section, "leading_edge") || !section_value(section, "trailing_edge"))
        return REJECT(domain->ctx, section->place, "[cascade] needs leading_edge and trailing_edge");
    return RHEI_OK;
}

Status cascade_read(Passage *passage)
{
    const Domain *domain = &passage->domain;
    const Section *section = case_section(domain->input, "cascade");
    Cascade *c = &passage->cascade;
    if (!section->source)
        return RHEI_OK;
    c->section = section;
    const Value *speed = NULL, *pitch = section_value(section, "pitch");
    TRY(check_cascade(passage, section));
    TRY(section_one_of(domain->ctx, section, (const char *const[]){"inlet_speed", "inlet_mach", NULL}, true, &speed));
    TRY(fluid_read_speed(domain->ctx, &passage->p.fluid, speed, &c->speed));
    TRY(find_station(domain, section_value(section, "leading_edge"), &c->leading_edge));
    TRY(find_station(domain, section_value(section, "trailing_edge"), &c->trailing_edge));
    if (c->trailing_edge < c->leading_edge + 2)
        return REJECT(domain->ctx, section->place,
                      "the blades need at least one station between leading_edge and trailing_edge");
    const double angle = degree * section_value(section, "inlet_angle")->numbers[0];
    c->u = c->speed * cos(angle);
    c->v = c->speed * sin(angle);
    c->pitch = pitch ? pitch->numbers[0] : node_at(domain->grid, 0, true).y - node_at(domain->grid, 0, false).y;
    passage->p.trailing_edge = c->trailing_edge;
    return check_pitch(passage);
}

Status cascade_create(Passage *passage, const real **tied)
{
    const Domain *domain = &passage->domain;
    const Cascade *c = &passage->cascade;
    const Layout *layout = &domain->grid->layout;
    double *last_row = domain->scratch + (layout->ny - 1) * layout->nx;
    memset(domain->scratch, 0, (size_t)grid_cell_count(domain->grid) * sizeof *domain->scratch);
    for (int64_t i = 0; i < layout->nx; i++)
        last_row[i] = i <= c->leading_edge ? c->pitch * c->v : 0;
    field_upload(domain->device, layout, passage->p.b.value, domain->scratch, 0);
    for (int64_t i = 0; i < layout->nx; i++)
        last_row[i] = i >= c->trailing_edge ? c->pitch : 0;
    passage->p.unit = field_create(domain->device, layout, domain->scratch);
    for (int64_t i = 0; i < layout->nx; i++)
        last_row[i] = is_tied(c, i);
    *tied = device_clone(domain->device, last_row, (size_t)layout->nx, sizeof *last_row);
    return device_status(domain->device);
}

/* The force on a blade follows from the momentum that passes far before and behind it. */
Status cascade_report(const Passage *passage, Results *results)
{
    const Cascade *c = &passage->cascade;
    const Fluid *fluid = &passage->p.fluid;
    PotentialScalars scalars;
    TRY(device_download(passage->domain.device, &scalars, passage->p.scalars, sizeof scalars));
    const double v = scalars.outlet_v, u = fluid_speed_of_flux(fluid, passage->flow / c->pitch, v),
                 mass_flow = fluid->density * passage->flow;
    results_add(results, "outlet_angle", "deg", atan2(v, u) / degree);
    results_add(results, "outlet_speed", "m/s", hypot(u, v));
    if (fluid->is_gas)
        results_add(results, "outlet_mach", NULL, fluid_mach(fluid, hypot(u, v)));
    results_add(results, "circulation", "m2/s", c->pitch * (c->v - v));
    results_add(results, "force_x", "N/m",
                c->pitch * (fluid_pressure(fluid, c->speed) - fluid_pressure(fluid, hypot(u, v))) +
                    mass_flow * (c->u - u));
    results_add(results, "force_y", "N/m", mass_flow * (c->v - v));
    return RHEI_OK;
}
