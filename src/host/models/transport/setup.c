/* Builds the species on the device from their case. */
#include "models/transport/plume.h"

Footprint plume_footprint(const Case *input)
{
    const Value *scheme = case_value(input, "solver", "scheme");
    const bool is_bounded =
        scheme->choice == SCHEME_BOUNDED && (case_value(input, "time", "end") || case_value(input, "time", "steps"));
    const double each = 9 + count_fields(input, "physics"), species = 1 + (double)case_count(input, "species");
    Footprint footprint = domain_footprint(input, (is_bounded ? 5 : 30) + each * species);
    footprint.setup_bytes += 4 * sizeof(double);
    return footprint;
}

static BoundaryType type_of(const Section *section)
{
    return (BoundaryType)section_choice_or(section, "type", BOUNDARY_CLOSED);
}

static Status find_wrap(const Domain *domain, Wrap *wrap)
{
    const Segment *segments = domain->segments.items;
    for (size_t k = 0; k < domain->segments.count; k++) {
        const Side side = segments[k].side;
        const bool is_periodic = type_of(segments[k].section) == BOUNDARY_PERIODIC;
        if (k >= SIDE_COUNT && (is_periodic || type_of(segments[side].section) == BOUNDARY_PERIODIC))
            return REJECT(domain->ctx, segments[k].section->place,
                          "a periodic side is so as a whole, and has no parts");
        if (!is_periodic)
            continue;
        if (type_of(segments[side_opposite(side)].section) != BOUNDARY_PERIODIC)
            return REJECT(domain->ctx, segments[k].section->place, "\"%s\" is periodic, so \"%s\" must be too",
                          segments[k].name, segments[side_opposite(side)].name);
        if (domain->grid->on_nodes || (domain->grid->axisymmetric && domain->grid->radius_is_x == side_is_x(side)))
            return REJECT(domain->ctx, segments[k].section->place,
                          "a periodic side needs a grid of cells, not of nodes, and cannot end a radius");
        *(side_is_x(side) ? &wrap->x : &wrap->y) = true;
    }
    return RHEI_OK;
}

/* ---- Ports ---- */

static Status describe_segment(void *user, const Section *section, PortGroup *group)
{
    static const int kinds[] = {TRANSPORT_OPEN, TRANSPORT_OPEN, TRANSPORT_FIXED, TRANSPORT_INFLOW, PORT_IDLE};
    group->kind = kinds[type_of(section)];
    group->fixes = group->kind == TRANSPORT_FIXED;
    group->values[0] = section_value(section, ((const Species *)user)->name);
    return RHEI_OK;
}

static Status add_inner_ports(Plume *p, Species *s, const char *kind, TransportPort port)
{
    const char *key = port == TRANSPORT_LOAD && s == p->species ? "load" : s->name;
    FOR_EACH_SECTION (section, p->domain.input, kind) {
        TRY(ports_begin(&s->ports, (PortGroup){(int)port,
                                               {section_value(section, key)},
                                               .fixes = port == TRANSPORT_FIXED,
                                               .section = section}));
        TRY((port == TRANSPORT_FIXED ? ports_add_region : ports_add_point)(&s->ports));
    }
    return RHEI_OK;
}

static Status index_rim(const Plume *p, Species *s)
{
    const Layout *layout = &p->domain.grid->layout;
    const size_t count = 2 * (size_t)(layout->nx + layout->ny);
    int64_t *index = context_alloc(p->domain.ctx, count, sizeof *index);
    NEED(index);
    for (size_t k = 0; k < count; k++)
        index[k] = NO_PORT;
    for (size_t k = 0; k < s->ports.list.count; k++) {
        const Port *port = &s->ports.list.items[k];
        if (port->side != SIDE_COUNT && (port->kind == TRANSPORT_FIXED || port->kind == TRANSPORT_INFLOW))
            index[rim_index(layout, (int)port->side, port->i, port->j)] = (int64_t)k;
    }
    s->t.rim_ports = device_clone(p->domain.device, index, count, sizeof *index);
    context_free(p->domain.ctx, index);
    return RHEI_OK;
}

static Status read_ports(Plume *p, Species *s)
{
    Ports *ports = &s->ports;
    *ports = (Ports){&p->domain, &s->t.b};
    TRY(ports_add_rim(ports, describe_segment, s));
    TRY(add_inner_ports(p, s, "well", TRANSPORT_WELL));
    TRY(add_inner_ports(p, s, "source", TRANSPORT_LOAD));
    TRY(add_inner_ports(p, s, "fixed", TRANSPORT_FIXED));
    const char *channel = s == p->species ? "load" : context_format(p->domain.ctx, "%s_load", s->name);
    FOR_EACH (PortGroup, group, ports->groups)
        if (group->section && group->kind != PORT_IDLE && group->kind != TRANSPORT_LOAD)
            TRY(ports_add_channel(ports, group, channel, ANY_UNIT, -1, false));
    TRY(ports_complete(ports));
    return index_rim(p, s);
}

/* ---- Coefficients ---- */

static Status check_dispersion(const Domain *domain, const Section *physics)
{
    static const char *const by_flow[] = {"transverse_diffusivity", "dispersivity", "transverse_dispersivity"};
    const Value *along_y = section_value(physics, "diffusivity_y"), *directed = NULL;
    for (size_t k = 0; k < COUNT_OF(by_flow); k++)
        directed = section_value(physics, by_flow[k]) ? section_value(physics, by_flow[k]) : directed;
    if (along_y && directed)
        return REJECT(domain->ctx, directed->place, "%s follows the flow, and does not go with diffusivity_y",
                      directed->key->name);
    if (along_y && domain->grid->is_line)
        return REJECT(domain->ctx, along_y->place, "a line takes diffusivity alone");
    if ((along_y || directed) && domain->grid->nodes)
        return REJECT(domain->ctx, (along_y ? along_y : directed)->place, "a fitted grid takes diffusivity alone");
    return RHEI_OK;
}

static Status read_dispersion(Plume *p, Species *s)
{
    Domain *domain = &p->domain;
    Dispersion *d = &s->t.dispersion;
    const Section *physics = p->species->section;
    const Value *own = section_value(s->section, "diffusivity"),
                *across = section_value(physics, "transverse_diffusivity"),
                *across_per_speed = section_value(physics, "transverse_dispersivity");
    TRY(domain_coefficient(domain, own ? own : section_value(physics, "diffusivity"), &d->along));
    TRY(domain_coefficient(domain, section_value(physics, "dispersivity"), &d->along_per_speed));
    d->across = d->along;
    d->across_per_speed = d->along_per_speed;
    d->by_axes = section_value(physics, "diffusivity_y");
    TRY(domain_coefficient(domain, section_value(physics, "diffusivity_y"), &d->along_y));
    TRY(domain_coefficient(domain, across, &d->across));
    TRY(domain_coefficient(domain, across_per_speed, &d->across_per_speed));
    const size_t size = (size_t)domain->grid->layout.size;
    d->faces = device_alloc(domain->device, size, (domain->grid->nodes ? 4 : 2) * sizeof(real));
    d->cross = (across || across_per_speed) && !domain->grid->is_line
                   ? device_alloc(domain->device, size, 2 * sizeof(real))
                   : NULL;
    d->gradients = d->cross ? device_alloc(domain->device, size, 2 * sizeof(real)) : NULL;
    return RHEI_OK;
}

/* Burgers's waves are no faster than the values that the case gives. */
static double greatest_value(const Plume *p, const Species *s)
{
    enum { SAMPLES = 1000 };
    const Domain *domain = &p->domain;
    double greatest = 0;
    for (int64_t k = 0; k < grid_cell_count(domain->grid); k++)
        greatest = fmax(greatest, fabs(domain->scratch[k]));
    FOR_EACH (const PortGroup, group, s->ports.groups) {
        const Value *value = group->kind == TRANSPORT_LOAD ? NULL : group->values[0];
        for (size_t k = group->first; value && k < group->first + group->count; k++) {
            const Point point = grid_to_map(domain->grid, s->ports.places.items[k]);
            greatest = fmax(greatest, fabs(s->ports.given[k].value[0]));
            for (int n = 1; value->uses & OF_T && n <= SAMPLES; n++)
                greatest = fmax(
                    greatest, fabs(value_at(value, (const double[VAR_COUNT]){
                                                       point.x, point.y, [VAR_T] = domain->clock.end * n / SAMPLES})));
        }
    }
    return greatest;
}

static Status read_species(Plume *p, Species *s)
{
    Domain *domain = &p->domain;
    Transport *t = &s->t;
    const Layout *layout = &domain->grid->layout;
    const Value *decay = section_value(s->section, "decay"), *source = section_value(s->section, "source"),
                *threshold = case_value(domain->input, "output", "threshold");
    (void)read_dispersion(p, s);
    (void)domain_coefficient(domain, decay, &t->decay);
    (void)domain_coefficient(domain, source, &t->source);
    TRY(read_ports(p, s));
    TRY(sample_field(&domain->sampling, case_value(domain->input, "initial", s->name), domain->scratch));
    t->b.value = s->buffers[0] = field_create(domain->device, layout, domain->scratch);
    t->burgers = case_value(domain->input, "physics", "flux")->choice == 1;
    t->speed = t->burgers ? greatest_value(p, s) : 1;
    if (s->parent) {
        t->parent_decay = s->parent->t.decay;
        t->yield = section_value(s->section, "yield")->numbers[0];
    }
    t->exposure = !value_is_zero(decay) || p->discharges.is_stored ? field_alloc(domain->device, layout) : NULL;
    t->added = !value_is_zero(source) || s->parent ? field_alloc(domain->device, layout) : NULL;
    t->highest = plume_is_steady(p) ? NULL : field_alloc(domain->device, layout);
    t->arrival = plume_is_steady(p) || !threshold ? NULL : field_alloc(domain->device, layout);
    t->threshold = threshold ? threshold->numbers[0] : 0;
    return RHEI_OK;
}

static void offer_fields(const Plume *p, Offer *offer)
{
    const Transport *t = &p->species->t;
    const unsigned each =
        1U << TRANSPORT_VALUE | (t->highest ? 1U << TRANSPORT_HIGHEST : 0) | (t->arrival ? 1U << TRANSPORT_ARRIVAL : 0);
    for (size_t k = 0; k < p->count; k++) {
        offer->fields |= each << species_field(k);
        offer->probed |= 1U << species_field(k);
    }
    offer->pictures = offer->probed;
    offer->maps = p->domain.grid->crs && !grid_is_stretched(p->domain.grid) ? offer->fields : 0;
    offer->fields |= p->domain.grid->nodes ? 0 : flux_fields(p->domain.grid, TRANSPORT_U);
}

Status plume_create(const Setup *setup, void **self, Offer *offer)
{
    Plume *p = *self = context_alloc(setup->ctx, 1, sizeof *p);
    NEED(p);
    Domain *domain = &p->domain;
    Wrap wrap = {false, false};
    TRY(domain_open(setup, offer, domain));
    (void)plume_list_species(p);
    (void)find_wrap(domain, &wrap);
    (void)check_dispersion(domain, p->species->section);
    (void)flow_read(p);
    (void)scheme_choose(p);
    TRY(setup->ctx->error.status);
    TRY(domain_measure(domain, wrap));
    domain_warn_of_shear(domain);
    FOR_EACH_SPECIES (s, p)
        TRY(read_species(p, s));
    TRY(flow_complete(p));
    TRY(domain_complete(domain));
    offer_fields(p, offer);
    return scheme_prepare(p);
}
