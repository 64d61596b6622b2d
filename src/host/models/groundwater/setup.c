/* Builds an aquifer on the device from its case. */
#include "models/groundwater/aquifer.h"

Footprint aquifer_footprint(const Case *input)
{
    return domain_footprint(input, 16 + solver_field_count(case_section(input, "solver"), true) +
                                       count_fields(input, "aquifer") + count_fields(input, "initial") +
                                       (case_count(input, "wall") ? 2 : 0));
}

static const Value *property(const Aquifer *a, const char *key) { return case_value(a->domain.input, "aquifer", key); }

static Status leave_out_impermeable(Domain *domain, const Value *k, double *greatest)
{
    *greatest = k->uses ? 0 : k->numbers[0];
    Grid *grid = domain->grid;
    const int64_t cells = grid_cell_count(grid);
    if (!k->uses)
        return k->numbers[0] > 0 ? RHEI_OK : REJECT(domain->ctx, k->place, "%s is 0 everywhere", k->key->name);
    TRY(sample_field(&domain->sampling, k, domain->scratch));
    int64_t zeros = 0;
    for (int64_t c = 0; c < cells; c++) {
        zeros += domain->scratch[c] == 0;
        *greatest = fmax(*greatest, domain->scratch[c]);
    }
    if (*greatest == 0)
        return REJECT(domain->ctx, k->place, "%s is 0 everywhere", k->key->name);
    if (zeros > 0 && !grid->active)
        NEED(grid->active = context_alloc(domain->ctx, (size_t)cells, sizeof(bool)));
    for (int64_t c = 0; zeros > 0 && c < cells; c++)
        grid->active[c] = domain->scratch[c] > 0;
    return RHEI_OK;
}

/* Leaves top - base in `thickness`. */
static Status read_levels(Aquifer *a, double *thickness)
{
    Domain *domain = &a->domain;
    const Value *top = property(a, "top");
    TRY(sample_field(&domain->sampling, property(a, "base"), thickness));
    if (!top) {
        a->d.base = a->d.unconfined ? domain_upload(domain, thickness) : (Coefficient){NULL, 0};
        a->d.top.uniform = a->d.unconfined ? DBL_MAX : 1;
        return RHEI_OK;
    }
    a->d.base = domain_upload(domain, thickness);
    TRY(sample_field(&domain->sampling, top, domain->scratch));
    a->d.top = domain_upload(domain, domain->scratch);
    for (int64_t k = 0; k < grid_cell_count(domain->grid); k++) {
        thickness[k] = domain->scratch[k] - thickness[k];
        if (thickness[k] <= 0) {
            char cell[RHEI_NAME_SIZE];
            grid_describe_cell(domain->grid, k % domain->grid->layout.nx, k / domain->grid->layout.nx, cell,
                               sizeof cell);
            return REJECT(domain->ctx, top->place, "top is not above base at %s", cell);
        }
    }
    return RHEI_OK;
}

static Status times_thickness(Domain *domain, const Value *k, const double *thickness, Coefficient *product)
{
    TRY(sample_field(&domain->sampling, k, domain->scratch));
    for (int64_t c = 0; c < grid_cell_count(domain->grid); c++)
        domain->scratch[c] *= thickness[c];
    *product = domain_upload(domain, domain->scratch);
    return RHEI_OK;
}

static Status read_layer(Aquifer *a, const Value *k)
{
    Domain *domain = &a->domain;
    const bool by_conductivity = k == property(a, "conductivity");
    const Value *k_y = property(a, by_conductivity ? "conductivity_y" : "transmissivity_y"),
                *stray = property(a, by_conductivity ? "transmissivity_y" : "conductivity_y");
    if (stray)
        return REJECT(domain->ctx, stray->place, "%s does not go with %s", stray->key->name, k->key->name);
    double *thickness = context_alloc(domain->ctx, (size_t)grid_cell_count(domain->grid), sizeof *thickness);
    NEED(thickness);
    TRY(read_levels(a, thickness));
    TRY(diffusion_read_conductivities(domain, k, k_y, &a->d));
    if (by_conductivity && !a->d.unconfined && property(a, "top")) {
        TRY(times_thickness(domain, k, thickness, &a->d.k_x));
        TRY(times_thickness(domain, k_y ? k_y : k, thickness, &a->d.k_y));
    }
    context_free(domain->ctx, thickness);
    return RHEI_OK;
}

static Status read_storage(Aquifer *a, Anchors *anchors)
{
    Domain *domain = &a->domain;
    const Section *section = case_section(domain->input, "aquifer");
    const char *key = a->d.unconfined ? "specific_yield" : "storativity";
    const bool is_capped = a->d.unconfined && property(a, "top");
    if (a->d.unconfined && !is_capped && property(a, "storativity"))
        return REJECT(domain->ctx, property(a, "storativity")->place,
                      "an unconfined aquifer stores by specific_yield; storativity counts only above a top");
    if (domain_is_steady(domain)) {
        a->d.storage.uniform = a->d.elastic.uniform = 0.1; /* any will do on the way to a steady state */
        return RHEI_OK;
    }
    if (!property(a, key) || (is_capped && !property(a, "storativity")))
        return REJECT(domain->ctx, section->place, "a run with [time] needs %s in [aquifer]",
                      property(a, key) ? "storativity" : key);
    TRY(domain_coefficient(domain, is_capped ? property(a, "storativity") : NULL, &a->d.elastic));
    TRY(domain_coefficient(domain, property(a, key), &a->d.storage));
    anchors_add_coefficient(anchors, a->d.storage);
    return RHEI_OK;
}

static Status read_exchange(Aquifer *a, Anchors *anchors)
{
    Domain *domain = &a->domain;
    const Value *leakance = property(a, "leakance"), *beyond = property(a, "leakage_head");
    beyond = beyond ? beyond : case_value(domain->input, "initial", "head");
    TRY(domain_coefficient(domain, property(a, "recharge"), &a->d.source));
    if (value_is_zero(leakance))
        return RHEI_OK;
    if (!beyond)
        return REJECT(domain->ctx, leakance->place, "leakance needs leakage_head, or an initial head");
    TRY(domain_coefficient(domain, beyond, &a->d.ambient));
    TRY(domain_coefficient(domain, leakance, &a->d.leakance));
    anchors_add_coefficient(anchors, a->d.leakance);
    return RHEI_OK;
}

/* The highest head that is given, so that rivers and drains begin in touch with the aquifer. */
static double guess_head(const Aquifer *a)
{
    double highest = -HUGE_VAL;
    for (size_t k = 0; k < a->ports.list.count; k++) {
        const int kind = a->ports.list.items[k].kind;
        const double *given = a->ports.given[k].value;
        if (kind == DIFFUSION_FIXED || kind == DIFFUSION_TRANSFER || kind == DIFFUSION_RIVER)
            highest = fmax(highest, kind == DIFFUSION_RIVER ? fmax(given[0], given[2]) : given[0]);
    }
    return isinf(highest) ? a->d.ambient.uniform : highest;
}

/* An unconfined aquifer starts with no head below its base, and a guess for it is wet where it is recharged. */
static Status read_initial(Aquifer *a)
{
    Domain *domain = &a->domain;
    const Value *given = case_value(domain->input, "initial", "head");
    if (!given && !domain_is_steady(domain))
        return REJECT(domain->ctx, case_section(domain->input, "time")->place,
                      "a run with [time] needs head in [initial]");
    const int64_t cells = grid_cell_count(domain->grid);
    double *head = context_alloc(domain->ctx, (size_t)cells, sizeof *head);
    NEED(head);
    TRY(sample_field(&domain->sampling, given ? given : property(a, "recharge"), head));
    TRY(sample_field(&domain->sampling, property(a, "base"), domain->scratch));
    const double guess = guess_head(a);
    for (int64_t k = 0; k < cells; k++) {
        const double base = a->d.unconfined ? domain->scratch[k] : -HUGE_VAL;
        head[k] = given ? fmax(head[k], base) : head[k] > 0 ? fmax(guess, base + 1) : guess;
    }
    a->d.initial = domain_upload(domain, head);
    a->d.b.value = field_create(domain->device, &domain->grid->layout, head);
    context_free(domain->ctx, head);
    return RHEI_OK;
}

static Status choose_scheme(Aquifer *a)
{
    const Case *input = a->domain.input;
    const Value *scheme = case_value(input, "solver", "scheme"), *accuracy = case_value(input, "solver", "accuracy");
    const bool linear = !a->d.unconfined && !case_count(input, "river") && !case_count(input, "drain");
    const MarchScheme chosen = scheme ? (MarchScheme)scheme->choice : linear ? MARCH_SDIRK2 : MARCH_BACKWARD_EULER;
    if (scheme && domain_is_steady(&a->domain))
        return REJECT(a->domain.ctx, scheme->place, "a case without [time] is steady, and takes no scheme");
    if (scheme && chosen == MARCH_SDIRK2 && !linear)
        return REJECT(a->domain.ctx, scheme->place, "sdirk2 is for a confined aquifer without rivers or drains");
    const bool spreads = !value_is_zero(property(a, "recharge")) || !value_is_zero(property(a, "leakance"));
    const Value *method = case_value(input, "solver", "method");
    a->d.by_newton =
        a->d.unconfined && chosen != MARCH_EXPLICIT && (!method || solver_is_fit_for_flows((Method)method->choice));
    a->d.tolerance = case_number(input, "solver", "head_tolerance");
    a->march = (March){&a->domain,
                       &a->ports,
                       VIEWER(diffusion, &a->d),
                       {NO_KERNEL, KERNEL_diffusion_assemble, KERNEL_diffusion_impose, KERNEL_diffusion_attach,
                        KERNEL_diffusion_measure, spreads ? KERNEL_diffusion_spread : NO_KERNEL,
                        KERNEL_diffusion_correct, KERNEL_diffusion_store, KERNEL_diffusion_stiffness},
                       {.scheme = chosen,
                        .linear = linear,
                        .symmetric = !a->d.by_newton,
                        .is_newton = a->d.by_newton || !a->d.unconfined,
                        .most_iterations = a->d.by_newton ? 30 : 200,
                        .direct_iterations = a->d.by_newton ? 40 : 200,
                        .accuracy = accuracy                 ? accuracy->numbers[0]
                                    : chosen == MARCH_SDIRK2 ? 1e-3
                                                             : 2e-5,
                        .longest = 0.01,
                        .linear_tolerance = linear ? 1e-10 : 1e-4,
                        .tolerance = a->d.tolerance}};
    return RHEI_OK;
}

static bool has_sources(const Aquifer *a)
{
    for (size_t k = 0; k < a->ports.list.count; k++)
        if (a->ports.list.items[k].side == SIDE_COUNT)
            return true;
    return a->march.kernels.spread != NO_KERNEL;
}

static void offer_fields(const Aquifer *a, Offer *offer)
{
    const Grid *grid = a->domain.grid;
    const unsigned drawdown = case_value(a->domain.input, "initial", "head") ? 1U << DIFFUSION_DRAWDOWN : 0;
    offer->probed = 1U << DIFFUSION_VALUE | flux_fields(grid, DIFFUSION_FLUX_X) | drawdown;
    offer->fields = offer->probed | 1U << DIFFUSION_THICKNESS;
    offer->pictures |= domain_is_steady(&a->domain) ? 0 : drawdown;
    if (!grid->nodes && !grid->upright)
        offer->fields |= (grid->is_line ? 3U : 15U) << DIFFUSION_WEST;
    if (!grid->on_nodes && !grid->is_line && domain_is_steady(&a->domain) && !has_sources(a)) {
        offer->fields |= 1U << AQUIFER_STREAM_FUNCTION;
        offer->streamlines = AQUIFER_STREAM_FUNCTION;
    }
    offer->maps = grid->crs && !grid_is_stretched(grid) ? 1U << DIFFUSION_VALUE | drawdown : 0;
}

/* Each part records its own mistakes. */
static Status read_aquifer(Aquifer *a, const Value *k)
{
    Domain *domain = &a->domain;
    Anchors anchors;
    TRY(anchors_open(domain, &anchors));
    (void)read_layer(a, k);
    (void)read_storage(a, &anchors);
    (void)read_exchange(a, &anchors);
    (void)choose_scheme(a);
    (void)diffusion_read_ports(&a->ports, &(DiffusionKeys){"head", "flux", "head", "conductance", a->discharge_unit});
    (void)aquifer_read_works(a, &anchors);
    TRY(ports_complete(&a->ports));
    TRY(read_initial(a));
    anchors_add_ports(&anchors, &a->ports);
    if (!anchors.any)
        return REJECT(domain->ctx, case_section(domain->input, "aquifer")->place,
                      "nothing fixes the head: the aquifer needs a fixed or leaky boundary, a river, a drain, leakage, "
                      "or storage and [time]");
    return anchors_check(&anchors);
}

Status aquifer_create(const Setup *setup, void **self, Offer *offer)
{
    Aquifer *a = *self = context_alloc(setup->ctx, 1, sizeof *a);
    NEED(a);
    const bool per_width = setup->grid->is_line && !setup->grid->axisymmetric;
    a->volume_unit = per_width ? "m2" : "m3";
    a->discharge_unit = per_width ? "m2/s" : "m3/s";
    a->ports = (Ports){&a->domain, &a->d.b};
    TRY(domain_open(setup, offer, &a->domain));
    a->d.unconfined = property(a, "type")->choice == 1;
    const Value *k = NULL;
    const char *const *keys = (const char *const[]){"transmissivity", "conductivity", NULL} + a->d.unconfined;
    TRY(section_one_of(setup->ctx, case_section(setup->input, "aquifer"), keys, true, &k));
    TRY(leave_out_impermeable(&a->domain, k, &a->greatest_k));
    TRY(domain_measure(&a->domain, (Wrap){false, false}));
    TRY(read_aquifer(a, k));
    TRY(domain_complete(&a->domain));
    offer_fields(a, offer);
    return march_create(&a->march);
}
