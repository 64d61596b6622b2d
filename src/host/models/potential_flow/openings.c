/* Where the fluid enters and leaves, and where the walls are. */
#include "models/potential_flow/passage.h"

static OpeningType type_of(const Passage *passage, const PortGroup *group)
{
    if (passage->cascade.section)
        return group->side == SIDE_WEST ? OPENING_INFLOW : group->side == SIDE_EAST ? OPENING_OUTFLOW : OPENING_WALL;
    return (OpeningType)section_choice_or(group->section, "type", OPENING_WALL);
}

static Status describe_segment(void *user, const Section *section, PortGroup *group)
{
    const OpeningType type = type_of(user, group);
    group->kind = type == OPENING_WALL ? PORT_IDLE : type == OPENING_FIXED ? POTENTIAL_FIXED : POTENTIAL_FLUX;
    group->fixes = type == OPENING_FIXED;
    group->values[0] = section_value(section, "potential");
    return RHEI_OK;
}

static double area_of(const Passage *passage, const PortGroup *group)
{
    double area = 0;
    for (size_t k = group->first; k < group->first + group->count; k++)
        area += passage->ports.list.items[k].area;
    return area;
}

/* Over the density at rest; NaN for an outflow that takes what is left. */
static Status read_flow(const Passage *passage, const PortGroup *group, double *flow)
{
    Context *ctx = passage->domain.ctx;
    const Fluid *fluid = &passage->p.fluid;
    const Cascade *cascade = &passage->cascade;
    const Value *given = NULL;
    *flow = cascade->section ? fluid_density(fluid, cascade->speed) * cascade->u * cascade->pitch : (double)NAN;
    if (cascade->section)
        return RHEI_OK;
    TRY(section_one_of(ctx, group->section, (const char *const[]){"discharge", "mass_flow", "speed", "mach", NULL},
                       type_of(passage, group) == OPENING_INFLOW, &given));
    if (!given)
        return RHEI_OK;
    *flow = given->numbers[0];
    if (given == section_value(group->section, "discharge"))
        return fluid->is_gas ? REJECT(ctx, given->place, "the volume of a gas changes; give mass_flow, speed or mach")
                             : RHEI_OK;
    if (given == section_value(group->section, "mass_flow")) {
        *flow /= fluid->density;
        return RHEI_OK;
    }
    double speed = 0;
    TRY(fluid_read_speed(ctx, fluid, given, &speed));
    *flow = fluid_density(fluid, speed) * speed * area_of(passage, group);
    return RHEI_OK;
}

typedef struct {
    double in, out, free_area; /* the last of the outflows that take what is left */
    bool is_fixed;
} Flows;

static Status read_flows(Passage *passage, Flows *flows)
{
    FOR_EACH (PortGroup, group, passage->ports.groups) {
        flows->is_fixed |= group->fixes && group->count > 0;
        if (group->kind != POTENTIAL_FLUX || group->count == 0)
            continue;
        double flow = 0;
        TRY(read_flow(passage, group, &flow));
        const bool enters = type_of(passage, group) == OPENING_INFLOW;
        *(isnan(flow) ? &flows->free_area
          : enters    ? &flows->in
                      : &flows->out) += isnan(flow) ? area_of(passage, group) : flow;
        group->defaults[0] = (enters ? flow : -flow) / area_of(passage, group);
    }
    return RHEI_OK;
}

static Status balance_flows(Passage *passage, Flows flows)
{
    Context *ctx = passage->domain.ctx;
    const Section *first = case_next(passage->domain.input, "boundary", NULL);
    const Place place = (first ? first : case_section(passage->domain.input, "case"))->place;
    const double left = flows.in - flows.out, scale = passage->p.fluid.is_gas ? passage->p.fluid.density : 1;
    if (!flows.is_fixed && flows.in == 0)
        return REJECT(ctx, place,
                      "nothing flows: the case needs an inflow and an outflow, a fixed potential, or a [cascade]");
    if (flows.free_area > 0 && (flows.is_fixed || left < 0))
        return REJECT(
            ctx, place,
            "an outflow can take what is left only if more is given to enter than to leave, and no potential is fixed");
    if (!flows.is_fixed && flows.free_area == 0 && fabs(left) > 1e-9 * flows.in)
        return REJECT(ctx, place,
                      "%.10g enters and %.10g leaves; they must be equal, or leave the flow of an outflow open",
                      scale * flows.in, scale * flows.out);
    FOR_EACH (PortGroup, group, passage->ports.groups)
        group->defaults[0] = isnan(group->defaults[0]) ? -left / flows.free_area : group->defaults[0];
    passage->flow = fmax(flows.in, flows.out);
    return RHEI_OK;
}

/* A potential that nothing fixes is 0 in the middle of the left side. The chequerboard mode needs a second node. */
static Status pin(Passage *passage)
{
    const int64_t middle = passage->domain.grid->layout.ny / 2;
    TRY(ports_begin(&passage->ports, (PortGroup){POTENTIAL_FIXED, .fixes = true, .name = "pin"}));
    for (int64_t j = middle - passage->p.by_centres; j <= middle; j++)
        TRY(ports_add(&passage->ports, (Port){0, j, .side = SIDE_COUNT}, (Point){0.5, (double)j + 0.5}));
    return RHEI_OK;
}

static double station_area(const Grid *grid, int64_t i)
{
    double area = 0;
    for (int64_t j = 1; j < grid->layout.ny; j++) {
        const Point a = grid_to_map(grid, (Point){(double)i + 0.5, (double)j - 0.5}),
                    b = grid_to_map(grid, (Point){(double)i + 0.5, (double)j + 0.5});
        area += hypot(b.x - a.x, b.y - a.y) * 0.5 * (grid_girth(grid, a) + grid_girth(grid, b));
    }
    return area;
}

/* Where the walls are closed from end to end, all the flow passes every station. */
static Status check_throat(const Passage *passage)
{
    const Grid *grid = passage->domain.grid;
    const Fluid *fluid = &passage->p.fluid;
    for (size_t k = 0; k < passage->ports.list.count; k++)
        if (passage->ports.list.items[k].side == SIDE_SOUTH || passage->ports.list.items[k].side == SIDE_NORTH)
            return RHEI_OK;
    double through = 0;
    FOR_EACH (const PortGroup, group, passage->ports.groups)
        through += group->kind == POTENTIAL_FLUX && group->side == SIDE_WEST
                       ? group->defaults[0] * area_of(passage, group)
                       : 0;
    int64_t throat = 0;
    for (int64_t i = 1; i < grid->layout.nx; i++)
        throat = station_area(grid, i) < station_area(grid, throat) ? i : throat;
    const double most = station_area(grid, throat) * fluid_most_flux(fluid);
    if (fabs(through) <= most)
        return RHEI_OK;
    return REJECT(
        passage->domain.ctx, case_section(passage->domain.input, "fluid")->place,
        "the passage would choke: a mass flow of %.6g is given, and the station at x = %.6g passes %.6g at most",
        fluid->density * fabs(through), grid_to_map(grid, (Point){(double)throat + 0.5, 0.5}).x, fluid->density * most);
}

static Status mark_walls(Passage *passage)
{
    const Layout *layout = &passage->domain.grid->layout;
    const Cascade *cascade = &passage->cascade;
    const size_t count = 2 * (size_t)(layout->nx + layout->ny);
    real *is_wall = context_alloc(passage->domain.ctx, count, sizeof *is_wall);
    NEED(is_wall);
    for (size_t k = 0; k < count; k++)
        is_wall[k] = 1;
    FOR_EACH (const Port, port, passage->ports.list)
        if (port->side != SIDE_COUNT)
            is_wall[rim_index(layout, (int)port->side, port->i, port->j)] = 0;
    for (int64_t i = 0; cascade->section && i < layout->nx; i++)
        is_wall[rim_index(layout, SIDE_SOUTH, i, 0)] = is_wall[rim_index(layout, SIDE_NORTH, i, 0)] =
            i > cascade->leading_edge && i < cascade->trailing_edge;
    passage->p.is_wall = device_clone(passage->domain.device, is_wall, count, sizeof *is_wall);
    return RHEI_OK;
}

Status passage_read_openings(Passage *passage)
{
    Ports *ports = &passage->ports;
    const Fluid *fluid = &passage->p.fluid;
    const bool is_planar = !passage->domain.grid->axisymmetric;
    const char *unit = fluid->is_gas ? (is_planar ? "kg/(m s)" : "kg/s") : is_planar ? "m2/s" : "m3/s";
    Flows flows = {0};
    TRY(ports_add_rim(ports, describe_segment, passage));
    TRY(read_flows(passage, &flows));
    TRY(balance_flows(passage, flows));
    FOR_EACH (PortGroup, group, ports->groups)
        if (group->kind != PORT_IDLE)
            TRY(ports_add_channel(ports, group, fluid->is_gas ? "mass_flow" : "discharge", unit,
                                  fluid->is_gas ? -fluid->density : -1, false));
    TRY(check_throat(passage));
    TRY(mark_walls(passage));
    if (!flows.is_fixed)
        TRY(pin(passage));
    return ports_complete(ports);
}
