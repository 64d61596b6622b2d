/* Builds the ground on the device from its case. */
#include "models/unsaturated/ground.h"

Footprint ground_footprint(const Case *input)
{
    const bool is_layered = case_count(input, "soil") > 1;
    Footprint footprint = domain_footprint(input, 20 + solver_field_count(case_section(input, "solver"), true) +
                                                      (is_layered ? 8 : count_fields(input, "soil")));
    footprint.setup_bytes += 3 * sizeof(double);
    return footprint;
}

/* Which of the three keys gives a state. */
static Status find_state(const Ground *g, const Section *section, bool required, const Value **value, SoilPort *kind)
{
    static const char *const keys[] = {"pressure_head", "water_content", "level", NULL};
    TRY(section_one_of(g->domain.ctx, section, keys, required, value));
    *kind = *value == section_value(section, "water_content") ? SOIL_CONTENT
            : *value == section_value(section, "level")       ? SOIL_LEVEL
                                                              : SOIL_PRESSURE;
    if (*value && *kind != SOIL_CONTENT && !g->soil.has_retention)
        return REJECT(g->domain.ctx, (*value)->place,
                      "a soil that is given by its diffusivity has no pressure head; give water_content");
    return RHEI_OK;
}

/* The head of a soil at its residual content is infinite. */
static Status check_content(const Ground *g, const Value *value, int64_t index, double content)
{
    const double least = g->residual[index], most = g->saturated[index];
    if (!(content < least || content > most || (content == least && !g->soil.by_content)))
        return RHEI_OK;
    char cell[RHEI_NAME_SIZE];
    grid_describe_cell(g->domain.grid, index % g->domain.grid->layout.nx, index / g->domain.grid->layout.nx, cell,
                       sizeof cell);
    return REJECT(g->domain.ctx, value->place,
                  "water_content is %.6g at %s, where the soil holds %s %.6g and at most %.6g", content, cell,
                  g->soil.by_content ? "at least" : "more than", least, most);
}

/* ---- Ports ---- */

static Status describe_segment(void *user, const Section *section, PortGroup *group)
{
    const Ground *g = user;
    const Value *type = section_value(section, "type");
    SoilPort kind = SOIL_FLUX;
    switch (type ? (EdgeType)type->choice : EDGE_CLOSED) {
    case EDGE_CLOSED: return RHEI_OK;
    case EDGE_FIXED: TRY(find_state(g, section, true, &group->values[0], &kind)); break;
    case EDGE_FLUX: group->values[0] = section_value(section, "flux"); break;
    case EDGE_RAIN:
        kind = SOIL_RAIN;
        group->values[0] = section_value(section, "rate");
        group->values[1] = section_value(section, "ponding_head");
        group->values[2] = section_value(section, "driest_head");
        break;
    case EDGE_DRAINAGE: kind = SOIL_DRAINAGE; break;
    case EDGE_SEEPAGE:
        kind = SOIL_SEEPAGE;
        group->values[0] = section_value(section, "level");
        group->defaults[0] = -DBL_MAX;
    }
    const bool has_gravity = g->soil.gravity != 0 && (g->domain.grid->upright || !g->domain.grid->is_line);
    if (kind == SOIL_DRAINAGE && (!has_gravity || group->side != (g->domain.grid->upright ? SIDE_WEST : SIDE_SOUTH)) &&
        !g->domain.grid->nodes)
        return REJECT(g->domain.ctx, type->place, "water drains freely only through the bottom, and under gravity");
    group->kind = (int)kind;
    group->fixes = kind <= SOIL_LEVEL;
    group->is_rate = kind == SOIL_FLUX || kind == SOIL_RAIN;
    group->needs_gap = kind == SOIL_RAIN || kind == SOIL_SEEPAGE;
    return RHEI_OK;
}

static Status check_fixed_values(Ground *g, const PortGroup *group)
{
    for (size_t k = group->first; group->fixes && k < group->first + group->count; k++) {
        const Port *port = &g->ports.list.items[k];
        const double given = g->ports.given[k].value[0];
        if (group->kind == SOIL_CONTENT)
            TRY(check_content(g, group->values[0], port->j * g->domain.grid->layout.nx + port->i, given));
        if (g->soil.by_content)
            g->soil.boundary_diffusivity =
                fmax(g->soil.boundary_diffusivity,
                     soil_look_up(&g->table, soil_value_of(&g->soil, 0, group->kind, given, port->y)).at.diffusivity);
    }
    return RHEI_OK;
}

static Status read_ports(Ground *g)
{
    Ports *ports = &g->ports;
    TRY(ports_add_rim(ports, describe_segment, g));
    FOR_EACH (PortGroup, group, ports->groups) {
        if (group->kind != PORT_IDLE)
            TRY(ports_add_channel(ports, group, "discharge", g->discharge_unit, -1, false));
        if (group->kind == SOIL_RAIN)
            TRY(ports_add_channel(ports, group, "runoff", g->discharge_unit, 1, true));
    }
    FOR_EACH_SECTION (section, g->domain.input, "source") {
        TRY(ports_begin(
            ports,
            (PortGroup){SOIL_SOURCE, {section_value(section, "discharge")}, .is_rate = true, .section = section}));
        (void)ports_add_point(ports);
    }
    TRY(ports_complete(ports));
    for (size_t k = 0; k < ports->groups.count; k++)
        TRY(check_fixed_values(g, &ports->groups.items[k]));
    return RHEI_OK;
}

/* ---- The initial state ---- */

/* The state of the first fixed face, or else a moist soil. */
static Status guess_state(Ground *g)
{
    const Domain *domain = &g->domain;
    bool is_anchored = false;
    double guess = g->soil.has_retention ? -1 : 0.5 * (g->soil.residual.uniform + g->soil.saturated.uniform);
    g->soil.initial = g->soil.has_retention ? SOIL_PRESSURE : SOIL_CONTENT;
    for (size_t k = g->ports.list.count; k-- > 0;) {
        const int kind = g->ports.list.items[k].kind;
        is_anchored |= kind != PORT_IDLE && kind != SOIL_FLUX && kind != SOIL_SOURCE;
        if (kind == SOIL_PRESSURE || kind == SOIL_LEVEL || (kind == SOIL_CONTENT && g->soil.by_content)) {
            g->soil.initial = (SoilPort)kind;
            guess = g->ports.given[k].value[0];
        }
    }
    for (int64_t k = 0; k < grid_cell_count(domain->grid); k++)
        domain->scratch[k] = guess;
    return is_anchored ? RHEI_OK
                       : REJECT(domain->ctx, case_section(domain->input, "case")->place,
                                "a case without [time] is steady, and that needs a boundary other than closed or flux");
}

static Status read_initial(Ground *g)
{
    Domain *domain = &g->domain;
    Soil *s = &g->soil;
    const Value *given = NULL;
    if (domain_is_steady(domain))
        TRY(guess_state(g));
    SoilPort kind = SOIL_PRESSURE;
    TRY(find_state(g, case_section(domain->input, "initial"), !domain_is_steady(domain), &given, &kind));
    if (given) {
        s->initial = kind;
        TRY(sample_field(&domain->sampling, given, domain->scratch));
    }
    for (int64_t k = 0; given && kind == SOIL_CONTENT && k < grid_cell_count(domain->grid); k++)
        TRY(check_content(g, given, k, domain->scratch[k]));
    const Layout *layout = &domain->grid->layout;
    s->b.value = field_create(domain->device, layout, domain->scratch);
    real **const fields[] = {&s->content, &s->potential, &s->mobility, &s->capacity, &s->first_content, &s->slope};
    for (size_t k = 0; k < COUNT_OF(fields); k++)
        *fields[k] = field_alloc(domain->device, layout);
    launch_soil_begin(domain->device, extent_of(layout), s);
    return RHEI_OK;
}

/* ---- All together ---- */

static Status choose_scheme(Ground *g)
{
    const Domain *domain = &g->domain;
    const Value *scheme = case_value(domain->input, "solver", "scheme");
    Soil *s = &g->soil;
    s->by_centres = scheme->choice == STEP_BY_CENTRES;
    if (scheme->choice != STEP_IMPLICIT && domain_is_steady(domain))
        return REJECT(domain->ctx, scheme->place, "a case without [time] is steady, and takes no scheme");
    if (s->by_centres && (!domain->grid->on_nodes || domain->grid->is_line || domain->grid->active))
        return REJECT(domain->ctx, scheme->place,
                      "scheme = centre-gradient needs a grid of nodes along x and y, all of them active");
    const bool falls =
        s->gravity != 0 &&
        (s->has_retention || !value_is_zero(section_value(case_next(domain->input, "soil", NULL), "conductivity")));
    s->strictness = domain_is_steady(domain) ? 0.1 : 1;
    g->march = (March){&g->domain,
                       &g->ports,
                       VIEWER(soil, s),
                       {KERNEL_soil_prepare, KERNEL_soil_assemble, KERNEL_soil_impose, KERNEL_soil_attach,
                        KERNEL_soil_measure, NO_KERNEL, KERNEL_soil_correct, KERNEL_soil_store, KERNEL_soil_stiffness},
                       {.scheme = scheme->choice == STEP_IMPLICIT ? MARCH_BACKWARD_EULER : MARCH_EXPLICIT,
                        .symmetric = s->by_content && !falls,
                        .is_newton = true,
                        .most_iterations = 25,
                        .accuracy = case_number(domain->input, "solver", "accuracy"),
                        .longest = 0.005,
                        .direct_iterations = 0,
                        .linear_tolerance = 1e-5}};
    return RHEI_OK;
}

static void choose_units(Ground *g, const Grid *grid)
{
    static const char *const volumes[] = {"m", "m2", "m3"}, *const discharges[] = {"m/s", "m2/s", "m3/s"};
    const int extent = !grid->is_line + grid->axisymmetric;
    g->volume_unit = volumes[extent];
    g->discharge_unit = discharges[extent];
}

Status ground_create(const Setup *setup, void **self, Offer *offer)
{
    Ground *g = *self = context_alloc(setup->ctx, 1, sizeof *g);
    NEED(g);
    g->ports = (Ports){&g->domain, &g->soil.b};
    g->soil.gravity =
        case_value(setup->input, "physics", "gravity")->choice && (setup->grid->upright || !setup->grid->is_line);
    choose_units(g, setup->grid);
    TRY(domain_open(setup, offer, &g->domain));
    TRY(domain_measure(&g->domain, (Wrap){false, false}));
    domain_warn_of_shear(&g->domain);
    TRY(ground_read_soils(g));
    (void)choose_scheme(g);
    TRY(read_ports(g));
    TRY(read_initial(g));
    context_free(setup->ctx, g->residual);
    TRY(domain_complete(&g->domain));
    offer->probed = offer->pictures = 1U << SOIL_WATER_CONTENT | (g->soil.has_retention ? 1U << SOIL_PRESSURE_HEAD : 0);
    offer->fields = offer->probed | flux_fields(setup->grid, SOIL_FLUX_X);
    return march_create(&g->march);
}
