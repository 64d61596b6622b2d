/* The direct step: how far a prismatic channel takes to change its depth by even steps. That makes the grid. */
#include "models/channel/canal.h"

static Status read_bed(const Canal *canal, DirectStep *method)
{
    enum { SAMPLES = 17 };
    const Value *x = case_value(canal->input, "grid", "x");
    const double from = x ? x->numbers[0] : 0, to = x ? x->numbers[1] : 1000;
    double positions[SAMPLES], bed[SAMPLES];
    for (int k = 0; k < SAMPLES; k++)
        positions[k] = from + (to - from) * k / (SAMPLES - 1);
    TRY(canal_read_bed(canal, positions, SAMPLES, bed));
    const int at = x && method->control == RIVER_DOWNSTREAM ? SAMPLES - 1 : 0;
    method->x = positions[at];
    method->bed = bed[at];
    method->slope = canal_even_slope(positions, bed, SAMPLES);
    if (isnan(method->slope))
        return REJECT(canal->ctx, case_section(canal->input, "grid")->place,
                      "scheme = direct-step needs a bed of one slope; standard-step takes any");
    return RHEI_OK;
}

static bool is_uniform(const Canal *canal)
{
    const Section *section = case_section(canal->input, "section");
    for (const KeySpec *key = section->spec->keys; key->name; key++)
        if (section_value(section, key->name) && section_value(section, key->name)->uses)
            return false;
    return !case_value(canal->input, "physics", "manning")->uses && !case_count(canal->input, "lateral") &&
           !(canal->survey && canal->survey->stations.count > 1);
}

Status direct_step_read(const Canal *canal, DirectStep *method)
{
    Context *ctx = canal->ctx;
    const Value *to_depth = case_value(canal->input, "solver", "to_depth");
    const Place place = case_value(canal->input, "solver", "scheme")->place;
    if (!to_depth)
        return REJECT(ctx, place, "scheme = direct-step needs to_depth, at which it ends");
    if (!is_uniform(canal))
        return REJECT(ctx, place,
                      "scheme = direct-step needs one section, roughness and discharge all along; "
                      "standard-step takes any");
    const RiverEndKind outlet = canal_end_kind(canal, RIVER_DOWNSTREAM);
    const double inlet_depth = canal_end_value(canal, RIVER_UPSTREAM, "depth", 0);
    *method = (DirectStep){inlet_depth > 0 ? RIVER_UPSTREAM : RIVER_DOWNSTREAM,
                           .flow = canal_end_value(canal, RIVER_UPSTREAM, "discharge", 0),
                           .steps = (int64_t)case_number(canal->input, "solver", "steps")};
    if (canal_end_kind(canal, RIVER_UPSTREAM) != RIVER_INFLOW || !(method->flow > 0) || outlet == RIVER_INFLOW ||
        outlet == RIVER_NORMAL ||
        (inlet_depth > 0 ? outlet != RIVER_OPEN && outlet != RIVER_WALL : outlet == RIVER_WALL))
        return REJECT(ctx, place,
                      "scheme = direct-step needs an inflow upstream and one control: the depth of that "
                      "inflow, or a downstream end of type depth, level, rating or open");
    TRY(read_bed(canal, method));
    const Crossing crossing = {&canal->host.cells, 0, canal->host.gravity, method->flow};
    const double given = canal_control_depth(canal, (int)method->control, method->flow, method->bed);
    method->depth = outlet == RIVER_OPEN && inlet_depth == 0 ? critical_depth(&crossing) : given;
    method->depth_step = (to_depth->numbers[0] - method->depth) / (double)method->steps;
    return canal_check_control(canal, (int)method->control, &crossing, method->depth);
}

/* A profile only nears the normal depth, and ends upright at the critical one. */
static Status check_way(const Canal *canal, const DirectStep *method, const Crossing *crossing)
{
    const Value *to_depth = case_value(canal->input, "solver", "to_depth");
    const double from = method->depth, to = to_depth->numbers[0];
    const double normal = normal_depth(crossing, method->slope), critical = critical_depth(crossing);
    const bool passes_normal = (normal - from) * (normal - to) <= 0;
    if (passes_normal || (critical - from) * (critical - to) < 0)
        return REJECT(canal->ctx, to_depth->place,
                      "from %.6g m the profile cannot reach %.6g m: the %s depth, %.6g m, "
                      "lies on the way",
                      from, to, passes_normal ? "normal" : "critical", passes_normal ? normal : critical);
    return RHEI_OK;
}

/* The friction slope is that of the mean depth and the mean velocity. */
static double step_length(const Crossing *c, double slope, double from, double to)
{
    const double u =
        0.5 * c->flow * (1 / wetted_at(c->sections, 0, from).area + 1 / wetted_at(c->sections, 0, to).area);
    return (crossing_value(c, GOAL_ENERGY, to) - crossing_value(c, GOAL_ENERGY, from)) /
           (slope - friction_at(c->sections, 0, 0.5 * (from + to)).drag * u * u);
}

Status direct_step_lay_out(Canal *canal, Grid *grid)
{
    const double anywhere = 0;
    canal->host.count = canal->face_count = 1;
    canal->host.positions = canal->face_positions = &anywhere;
    const Status status = canal_read_sections(canal);
    canal->host.positions = canal->face_positions = NULL;
    TRY(status);
    DirectStep method;
    TRY(direct_step_read(canal, &method));
    const Crossing crossing = {&canal->host.cells, 0, canal->host.gravity, method.flow};
    TRY(check_way(canal, &method, &crossing));
    double *positions = context_alloc(canal->ctx, (size_t)method.steps + 1, sizeof *positions), x = method.x;
    NEED(positions);
    const bool upstream = method.control == RIVER_DOWNSTREAM;
    positions[upstream ? method.steps : 0] = x;
    for (int64_t k = 1; k <= method.steps; k++) {
        const double depth = method.depth + (double)k * method.depth_step;
        const double length = step_length(&crossing, method.slope, depth - method.depth_step, depth);
        if (!(isfinite(length) && (upstream ? length < 0 : length > 0)))
            return REJECT(canal->ctx, case_value(canal->input, "solver", "to_depth")->place,
                          "%s of the control, the depth does not %s from %.6g m", upstream ? "upstream" : "downstream",
                          method.depth_step > 0 ? "rise" : "fall", depth - method.depth_step);
        positions[upstream ? method.steps - k : k] = x += length;
    }
    grid_of_line(positions, method.steps + 1, grid);
    return RHEI_OK;
}
