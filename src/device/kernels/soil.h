/* The family of kernels of the unsaturated model: the flow within the soil, and here its ports. */
#ifndef RHEI_KERNELS_SOIL_H
#define RHEI_KERNELS_SOIL_H

#include "kernels/soil/flow.h"

/* From a state on the face. */
KERNEL_FN Inflow soil_through(const Soil *s, const Port *port, int kind, double given)
{
    const int64_t cell = port_cell(&s->b, port);
    const SoilPoint outside = soil_evaluate(s, cell, soil_value_of(s, cell, kind, given, port->y));
    const LinkFlow flow = soil_between(s, coefficient_at(s->conductivity, cell) / port->half, soil_point(s, cell),
                                       outside, mesh_y(&s->b.mesh, port->i, port->j) - port->y);
    return inflow_of(-flow.out, flow.own);
}

KERNEL_FN Inflow lesser_inflow(Inflow a, Inflow b)
{
    return inflow_of(real_min(a.flow, b.flow), a.flow < b.flow ? a.slope : b.slope);
}

/* The surface takes what is offered, as long as its pressure head stays within its limits. */
KERNEL_FN Inflow soil_rain(const Soil *s, const Port *port, const double given[PORT_VALUES])
{
    Inflow inflow = inflow_of(given[0] * port->detail[0], 0);
    FOR_ROLLED (turn, 2) {
        const bool is_driest = turn == 0;
        if (is_driest && inflow.flow >= 0)
            continue;
        const Inflow limit = lesser_inflow(soil_through(s, port, SOIL_PRESSURE, is_driest ? given[2] : given[1]),
                                           inflow_of(is_driest ? 0 : DBL_MAX, 0));
        inflow = (limit.flow > inflow.flow) == is_driest ? limit : inflow;
    }
    return inflow;
}

KERNEL_FN Inflow soil_drainage(const Soil *s, const Port *port)
{
    const int64_t cell = port_cell(&s->b, port);
    const double full = port->detail[0] * coefficient_at(s->conductivity, cell);
    return inflow_of(-full * s->mobility[cell], full * s->slope[cell]);
}

KERNEL_FN Inflow soil_inflow(const Soil *s, int64_t k)
{
    const Port *port = &s->b.ports[k];
    const double *given = s->b.given[k].value;
    switch (port->kind) {
    case PORT_IDLE: return inflow_of(0, 0);
    case SOIL_FLUX:
    case SOIL_SOURCE: return inflow_of(port->area * given[0], 0);
    case SOIL_RAIN: return soil_rain(s, port, given);
    case SOIL_DRAINAGE: return soil_drainage(s, port);
    default: break;
    }
    /* A seepage face is fixed under water; above it, it only lets water out, into the air. */
    const bool seeps = port->kind == SOIL_SEEPAGE;
    const double depth = given[0] - port->y;
    const Inflow inflow =
        soil_through(s, port, seeps ? SOIL_PRESSURE : port->kind, seeps ? real_max(depth, 0) : given[0]);
    return seeps && depth < 0 ? lesser_inflow(inflow, inflow_of(0, 0)) : inflow;
}

KERNEL_FN void soil_attach(const Soil *s, int64_t first, int64_t unused)
{
    (void)unused;
    const Port *ports = s->b.ports;
    if (!ports[first].leads || is_held(&s->b, port_cell(&s->b, &ports[first])))
        return;
    FOR_EACH_PORT (k, ports, first)
        port_attach(&s->b, &ports[k], soil_inflow(s, k));
}

KERNEL_FN void soil_impose(const Soil *s, int64_t k, int64_t unused)
{
    (void)unused;
    const Port *port = &s->b.ports[k];
    if (!port->holds)
        return;
    const int64_t cell = port_cell(&s->b, port);
    const double value = soil_value_of(s, cell, port->kind, s->b.given[k].value[0], port->y);
    port_hold(&s->b, k, value, 0,
              mesh_volume(&s->b.mesh, port->i, port->j) *
                  (soil_evaluate(s, cell, value).content - s->first_content[cell]));
}

KERNEL_FN double soil_outflow(const Soil *s, int64_t i, int64_t j)
{
    if (s->by_centres)
        return outflow_by_centres(s, i, j);
    double outflow = 0;
    FOR_ROLLED (link, LINK_COUNT)
        outflow += mesh_has_link(&s->b.mesh, link) ? soil_link(s, link, i, j).out : 0;
    return outflow;
}

/* What rain refuses is its runoff, which is also its level. At a held point, a skin lets nothing pass. */
KERNEL_FN void soil_measure(const Soil *s, int64_t first, int64_t unused)
{
    (void)unused;
    const Balance *b = &s->b;
    const Port *ports = b->ports;
    if (!ports[first].leads)
        return;
    const bool held = is_held(b, port_cell(b, &ports[first]));
    int64_t holder = NO_PORT;
    double from_ports = 0;
    FOR_EACH_PORT (k, ports, first) {
        holder = ports[k].holds ? k : holder;
        if (ports[k].holds)
            continue;
        const bool rains = ports[k].kind == SOIL_RAIN;
        const double offered = rains ? b->given[k].value[0] * ports[k].detail[0] : 0;
        const double inflow = held && (rains || ports[k].kind == SOIL_SEEPAGE) ? offered : soil_inflow(s, k).flow;
        b->states[k].level = rains ? real_max(offered - inflow, 0) : 0;
        port_book(b, k, inflow, b->states[k].level);
        from_ports += inflow;
    }
    if (holder != NO_PORT)
        port_book(b, holder, soil_outflow(s, ports[holder].i, ports[holder].j) - from_ports, 0);
}

#endif
