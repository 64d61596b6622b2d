/* Builds a diffusion problem on the device from its case. */
#include "models/poisson/problem.h"

/* How far the given flows of a problem without an anchor may miss 0, as a share of their gross sum. A coarse
 * grid leaves some of a smooth source over. */
static const double round_off_imbalance = 1e-9, most_imbalance = 0.05;

Footprint poisson_footprint(const Case *input)
{
    const Section *grid = case_section(input, "grid");
    const bool stretched = section_value(grid, "x_spacing") || section_value(grid, "y_spacing") || grid_fitting(grid);
    return domain_footprint(input, 5 + solver_field_count(case_section(input, "solver"), stretched) +
                                       count_fields(input, "physics") +
                                       (value_is_zero(case_value(input, "physics", "absorption")) ? 0 : 2));
}

static Status balance_flows(Poisson *p)
{
    Domain *domain = &p->domain;
    Spread spread;
    Survey survey;
    launch_diffusion_spread(domain->device, domain_extent(domain), &p->d, p->spread);
    TRY(device_download(domain->device, &spread, p->spread, sizeof spread));
    TRY(view_survey(domain, VIEWER(diffusion, &p->d), DIFFUSION_VALUE, 0, &survey));
    double net = spread.in[0] - spread.out[0], gross = spread.in[0] + spread.out[0];
    for (size_t k = 0; k < p->ports.list.count; k++) {
        const double flow = p->ports.list.items[k].area * p->ports.given[k].value[0];
        net += flow;
        gross += fabs(flow);
    }
    const Place place = case_section(domain->input, "physics")->place;
    if (fabs(net) > most_imbalance * gross)
        return REJECT(domain->ctx, place,
                      "no value is fixed anywhere, so a steady state needs sources and fluxes that add up to 0, and "
                      "they add up to %.6g",
                      net);
    if (fabs(net) > round_off_imbalance * gross)
        warn(domain->ctx, place, "sources and fluxes add up to %.3g, not 0; that much is taken out evenly", net);
    note(domain->ctx, "no value is fixed anywhere, so the solution is given with a mean of 0");
    p->d.source_shift = -net / survey.volume;
    return RHEI_OK;
}

void poisson_assemble(const Poisson *p)
{
    Device *device = p->domain.device;
    const Stencil *a = &p->d.b.matrix.a;
    launch_diffusion_assemble(device, stored_extent(a), &p->d);
    if (a->folded)
        launch_diffusion_load(device, domain_extent(&p->domain), &p->d);
    launch_diffusion_attach(device, ports_extent(&p->ports), &p->d);
    launch_conductances_sum_diagonal(device, stored_extent(a), &p->d.b.matrix);
}

static bool varies(const Value *value, unsigned with) { return value && value->uses & with; }

static bool coefficients_vary(const Case *input, unsigned with)
{
    return varies(case_value(input, "physics", "conductivity"), with) ||
           varies(case_value(input, "physics", "conductivity_y"), with) ||
           varies(case_value(input, "physics", "absorption"), with);
}

/* Whether the matrix is the same in every row, but for the bottom and the top. */
static bool rows_are_alike(const Poisson *p)
{
    const Grid *grid = p->domain.grid;
    bool alike = !grid->active && !grid->on_nodes && !grid->y_faces && !p->ports.anchors && !p->matrix.stretched &&
                 (!grid->axisymmetric || grid->radius_is_x);
    alike &= !coefficients_vary(p->domain.input, OF_Y);
    for (size_t k = 0; k < p->domain.segments.count; k++) {
        const PortGroup *group = &p->ports.groups.items[k];
        alike &= !side_is_x(group->side) || (k < SIDE_COUNT && !varies(group->values[1], OF_Y));
    }
    return alike;
}

static Status create_matrix(Poisson *p, SolverSettings *settings)
{
    const Domain *domain = &p->domain;
    const Section *solver = case_section(domain->input, "solver");
    *settings = (SolverSettings){(Method)section_choice_or(solver, "method", METHOD_MULTIGRID_CG), 1e-10};
    const MatrixShape shape = {.corners = domain->mesh.weights,
                               .anchored = p->ports.anchors,
                               .leaky = !value_is_zero(case_value(domain->input, "physics", "absorption")),
                               .folds = solver_takes_folded(settings->method) && rows_are_alike(p),
                               .is_even = !coefficients_vary(domain->input, OF_X) && !domain->grid->x_faces &&
                                          !domain->grid->axisymmetric};
    p->matrix.parts = p->d.b.matrix = conductances_create(domain->device, domain->grid->layout, shape);
    return solver_settings(domain->ctx, solver, &p->matrix, settings);
}

/* Each part records its own mistakes. */
static Status read_problem(Poisson *p)
{
    static const DiffusionKeys keys = {"value", "flux", "ambient", "coefficient", ANY_UNIT};
    Domain *domain = &p->domain;
    const Section *physics = case_section(domain->input, "physics");
    Anchors anchors;
    TRY(anchors_open(domain, &anchors));
    (void)diffusion_read_conductivities(domain, section_value(physics, "conductivity"),
                                        section_value(physics, "conductivity_y"), &p->d);
    (void)domain_coefficient(domain, section_value(physics, "source"), &p->d.source);
    if (domain_coefficient(domain, section_value(physics, "absorption"), &p->d.leakance) == RHEI_OK)
        anchors_add_coefficient(&anchors, p->d.leakance);
    (void)diffusion_read_ports(&p->ports, &keys);
    TRY(ports_complete(&p->ports));
    anchors_add_ports(&anchors, &p->ports);
    p->matrix = (Matrix){.singular = !anchors.any, .stretched = mesh_shapes_vary(domain->grid)};
    TRY(anchors_check(&anchors));
    return domain_complete(domain);
}

Status poisson_create(const Setup *setup, void **self, Offer *offer)
{
    Poisson *p = *self = context_alloc(setup->ctx, 1, sizeof *p);
    NEED(p);
    Balance *b = &p->d.b;
    p->ports = (Ports){&p->domain, b};
    p->d.top.uniform = 1;
    TRY(domain_open(setup, offer, &p->domain));
    TRY(domain_measure(&p->domain, (Wrap){false, false}));
    TRY(read_problem(p));

    const Layout *layout = &setup->grid->layout;
    SolverSettings settings;
    TRY(create_matrix(p, &settings));
    b->rhs = vector_create(setup->device, layout);
    b->value = vector_create(setup->device, layout);
    b->weight = 1;
    p->spread = device_alloc(setup->device, 1, sizeof *p->spread);
    if (p->matrix.singular)
        TRY(balance_flows(p));
    offer->fields = 1U << DIFFUSION_VALUE | flux_fields(setup->grid, DIFFUSION_FLUX_X);
    launch_diffusion_impose(setup->device, ports_extent(&p->ports), &p->d);
    poisson_assemble(p);
    if (b->held)
        vector_clear(setup->device, layout, b->value);
    return solver_create(setup->ctx, setup->device, &p->matrix, settings, &p->solver);
}
