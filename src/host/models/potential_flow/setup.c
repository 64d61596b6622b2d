/* Builds a passage on the device from its case. */
#include "models/potential_flow/passage.h"

/* Each solve of a gas need only keep ahead of the change of its density. */
static const double liquid_tolerance = 1e-12, gas_tolerance = 1e-4;

Footprint passage_footprint(const Case *input)
{
    return domain_footprint(input, 30 + solver_field_count(case_section(input, "solver"), true));
}

void passage_assemble(const Passage *passage)
{
    const Domain *domain = &passage->domain;
    launch_potential_assemble(domain->device, domain_extent(domain), &passage->p);
    launch_potential_ports(domain->device, ports_extent(&passage->ports), &passage->p);
    launch_conductances_sum_diagonal(domain->device, domain_extent(domain), &passage->p.b.matrix);
}

static void allocate(Passage *passage)
{
    Device *device = passage->domain.device;
    const Case *input = passage->domain.input;
    const Layout *layout = &passage->domain.grid->layout;
    const Value *reference = case_value(input, "output", "reference_speed");
    Potential *p = &passage->p;
    p->b.matrix = conductances_create(device, *layout, (MatrixShape){.corners = true, .anchored = true});
    p->b.value = vector_create(device, layout);
    p->b.rhs = vector_create(device, layout);
    p->b.change = vector_create(device, layout);
    p->b.weight = 1;
    p->couplings = device_alloc(device, (size_t)layout->size, ELEMENT_PAIRS * sizeof(real));
    p->scalars = device_clone(
        device, &(PotentialScalars){.reference_speed = reference ? reference->numbers[0] : passage->cascade.speed}, 1,
        sizeof *p->scalars);
    passage->finds_reference = !reference && !passage->cascade.section;
    passage->peaks = device_alloc(device, 2, sizeof *passage->peaks);
    if (!p->fluid.is_gas)
        return;
    p->density = field_alloc(device, layout);
    p->fresh = field_alloc(device, layout);
    p->leaning = field_alloc(device, layout);
    p->relaxation = case_number(input, "solver", "density_relaxation");
    p->leaning_factor = case_number(input, "solver", "upstream_bias");
    field_upload(device, layout, p->density, NULL, 1);
}

static Status create_solver(Passage *passage, const real *tied)
{
    const Domain *domain = &passage->domain;
    const Layout *layout = &domain->grid->layout;
    const Potential *p = &passage->p;
    const Matrix matrix = {p->b.matrix, .stretched = mesh_shapes_vary(domain->grid), .tied = tied};
    SolverSettings settings = {p->by_centres ? METHOD_CG : METHOD_MULTIGRID_CG,
                               p->fluid.is_gas ? gas_tolerance : liquid_tolerance};
    TRY(solver_settings(domain->ctx, case_section(domain->input, "solver"), &matrix, &settings));
    launch_potential_couple(domain->device, (Extent){layout->nx - 1, layout->ny - 1}, p);
    launch_potential_impose(domain->device, ports_extent(&passage->ports), p);
    passage_assemble(passage);
    return solver_create(domain->ctx, domain->device, &matrix, settings, &passage->solver);
}

static void offer_fields(const Passage *passage, Offer *offer)
{
    const unsigned of_gas = 1U << POTENTIAL_DENSITY | 1U << POTENTIAL_MACH;
    offer->probed = ((1U << POTENTIAL_HEAD) - 1) | (passage->p.fluid.is_gas ? of_gas : 1U << POTENTIAL_HEAD);
    offer->fields = offer->probed | 1U << PASSAGE_STREAM_FUNCTION;
    offer->pictures |= 1U << (passage->p.fluid.is_gas ? POTENTIAL_MACH : POTENTIAL_HEAD);
    offer->streamlines = PASSAGE_STREAM_FUNCTION;
    offer->walls = true;
}

Status passage_create(const Setup *setup, void **self, Offer *offer)
{
    Passage *passage = *self = context_alloc(setup->ctx, 1, sizeof *passage);
    NEED(passage);
    Domain *domain = &passage->domain;
    passage->ports = (Ports){domain, &passage->p.b};
    passage->p.by_centres = case_value(setup->input, "solver", "scheme")->choice == 1;
    if (setup->grid->is_line)
        return REJECT(setup->ctx, case_section(setup->input, "grid")->place,
                      "potential flow needs a grid along both x and y");
    TRY(domain_open(setup, offer, domain));
    TRY(domain_measure(domain, (Wrap){false, false}));
    TRY(fluid_read(setup->input, setup->ctx, &passage->p.fluid));
    TRY(cascade_read(passage));
    TRY(passage_read_openings(passage));
    allocate(passage);
    const real *tied = NULL;
    if (passage->cascade.section)
        TRY(cascade_create(passage, &tied));
    TRY(domain_complete(domain));
    offer_fields(passage, offer);
    note(setup->ctx, "potential flow has no boundary layers, separation or losses");
    return create_solver(passage, tied);
}
