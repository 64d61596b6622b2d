/* The launches that the schemes share. Between them the held points, the halo and the gradients belong to the latest
 * values. */
#include "models/transport/plume.h"

Transport species_at(const Plume *p, const Species *s, int buffer)
{
    Transport t = s->t;
    t.flow = p->flow;
    t.b.value = s->buffers[buffer];
    t.parent = s->parent ? s->parent->buffers[buffer] : NULL;
    t.carries = t.spreads = t.reacts = t.booked_x = t.booked_y = 1;
    t.convection = p->convection;
    t.implicit_convection = p->convection;
    for (int k = 0; k < STAGE_FIELDS; k++)
        t.fields[k] = s->buffers[s->buffers[k] ? k : 0];
    return t;
}

/* Schemes on three points look into the halo only across a periodic side. */
void species_settle(const Plume *p, const Transport *t)
{
    const Mesh *mesh = &t->b.mesh;
    const Layout *layout = &mesh->layout;
    const Extent extent = layout->ny == 1 && !mesh->wrap.y
                              ? (Extent){1, SIDE_SOUTH}
                              : (Extent){layout->nx > layout->ny ? layout->nx : layout->ny, SIDE_COUNT};
    if (convection_is_wide(p->convection) || mesh->wrap.x || mesh->wrap.y)
        launch_transport_ghosts(p->domain.device, extent, t);
    if (t->dispersion.cross)
        launch_transport_gradients(p->domain.device, extent_of(layout), t);
}

Status plume_set_time(Plume *p, double time, int buffer)
{
    TRY(domain_refresh(&p->domain, time));
    TRY(flow_set_time(p, time));
    FOR_EACH_SPECIES (s, p) {
        if (!s->ports.varies)
            continue;
        TRY(ports_refresh(&s->ports, time, time));
        const Transport t = species_at(p, s, buffer);
        if (t.b.held)
            launch_transport_impose(p->domain.device, ports_extent(&s->ports), &t);
        species_settle(p, &t);
    }
    return RHEI_OK;
}

static void expose(const Plume *p, const Transport *t)
{
    if (t->b.weight == 0 || t->reacts == 0)
        return;
    if (t->exposure)
        launch_transport_expose(p->domain.device, domain_extent(&p->domain), t);
    if (t->added)
        launch_transport_produce(p->domain.device, domain_extent(&p->domain), t);
}

/* It also books, with the weight of the Balance. */
void species_assemble(const Plume *p, const Species *s, Transport *t)
{
    launch_transport_assemble(p->domain.device, domain_extent(&p->domain), t);
    t->adds = true;
    species_book(p, s, t);
    t->adds = false;
    if (t->b.change && is_implicit(t))
        launch_conductances_sum_diagonal(p->domain.device, domain_extent(&p->domain), &t->b.matrix);
}

void species_book(const Plume *p, const Species *s, const Transport *t)
{
    launch_transport_ports(p->domain.device, ports_extent(&s->ports), t);
    expose(p, t);
}

void plume_observe(Plume *p, double time)
{
    FOR_EACH_SPECIES (s, p) {
        Transport t = species_at(p, s, 0);
        t.time = time;
        t.b.weight = plume_is_steady(p);
        if (s->ports.gauges.count > 0 || plume_is_steady(p))
            species_book(p, s, &t);
        if (t.highest)
            launch_transport_watch(p->domain.device, domain_extent(&p->domain), &t);
        view_probes(&p->domain, VIEWER(transport, &t), 1U << TRANSPORT_VALUE, (int)(s - p->species), time);
        ports_record(&s->ports, time);
    }
}
