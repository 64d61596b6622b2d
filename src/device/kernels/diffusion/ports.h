/* Boundaries, wells, rivers and sections of a diffusion problem. */
#ifndef RHEI_KERNELS_DIFFUSION_PORTS_H
#define RHEI_KERNELS_DIFFUSION_PORTS_H

#include "kernels/diffusion/flow.h"

/* Through half a cell and a further resistance, from a head outside. */
KERNEL_FN Inflow diffusion_through(const Diffusion *d, const Port *port, double outside, double resistance)
{
    const int64_t cell = port_cell(&d->b, port);
    const double k = coefficient_at(diffusion_k(d, (int)port->side), cell),
                 thickness = face_thickness(d, cell, outside);
    const LinkFlow flow = through_thickness(d, 1 / (port->half / k + resistance * thickness), cell, cell, outside);
    return inflow_of(-flow.out, resistance > 0 ? thickness / (port->half / k + resistance * thickness) : flow.own);
}

KERNEL_FN Inflow diffusion_inflow(const Diffusion *d, int64_t k)
{
    const Port *port = &d->b.ports[k];
    const double *given = d->b.given[k].value;
    const int64_t cell = port_cell(&d->b, port);
    const double head = d->b.value[cell], conductance = port->area * given[1];
    switch (port->kind) {
    case DIFFUSION_FIXED: return diffusion_through(d, port, given[0], 0);
    case DIFFUSION_FLUX: return fading(d, cell, port->area * given[0], DRYING_THICKNESS);
    case DIFFUSION_TRANSFER: return diffusion_through(d, port, given[0], conductance > 0 ? 1 / conductance : HUGE_VAL);
    case DIFFUSION_RIVER:
        return inflow_of(conductance * (real_max(given[0], given[2]) - real_max(head, given[2])),
                         head >= given[2] ? conductance : 0);
    case DIFFUSION_WELL: return fading(d, cell, -port->area * given[0], given[2]);
    default: return inflow_of(0, 0);
    }
}

KERNEL_FN void diffusion_attach(const Diffusion *d, int64_t first, int64_t unused)
{
    (void)unused;
    const Port *ports = d->b.ports;
    if (!ports[first].leads || is_held(&d->b, port_cell(&d->b, &ports[first])))
        return;
    FOR_EACH_PORT (k, ports, first)
        port_attach(&d->b, &ports[k], diffusion_inflow(d, k));
}

KERNEL_FN void diffusion_impose(const Diffusion *d, int64_t k, int64_t unused)
{
    (void)unused;
    const Port *port = &d->b.ports[k];
    if (!port->holds)
        return;
    const int64_t cell = port_cell(&d->b, port);
    const double volume = mesh_volume(&d->b.mesh, port->i, port->j), head = d->b.given[k].value[0];
    port_hold(&d->b, k, head, 0, volume * diffusion_gain(d, cell, head));
}

/* The logarithm of the radius at which the heads of a well's cells stand, over the well's own. For one cell it is
 * Peaceman's (1983). The details are the chances that two shares of the well lie in different columns, and rows;
 * what they add is the lattice's Green function. They are negative where none of this holds. */
KERNEL_FN double well_log_ratio(const Diffusion *d, const Port *port, double radius)
{
    const int64_t cell = port_cell(&d->b, port);
    const double skew = sqrt(coefficient_at(d->k_y, cell) / coefficient_at(d->k_x, cell));
    const double dx = d->b.mesh.x.size[port->i], dy = d->b.mesh.y.size[port->j], aspect = skew * dx / dy;
    const double one_cell = 0.28 * sqrt(skew * dx * dx + dy * dy / skew) / (sqrt(skew) + 1 / sqrt(skew));
    const double across = port->detail[0], up = port->detail[1];
    return log(one_cell / radius) + 2 * (across * (1 - up) * aspect * atan(1 / aspect) +
                                         up * (1 - across) * atan(aspect) / aspect + across * up);
}

KERNEL_FN double well_level(const Diffusion *d, const Port *port, double radius, double withdrawal)
{
    const int64_t cell = port_cell(&d->b, port);
    const double head = d->b.value[cell];
    if (port->detail[0] < 0)
        return head;
    const double k = sqrt(coefficient_at(d->k_x, cell) * coefficient_at(d->k_y, cell));
    const double fall = withdrawal * well_log_ratio(d, port, radius) / (2 * M_PI * k); /* of Girinsky's potential */
    if (!d->unconfined)
        return head - fall;
    const double base = coefficient_at(d->base, cell), wet = aquifer_thickness(d, cell, head),
                 full = coefficient_at(d->top, cell) - base;
    const double potential = wet * (head - base - 0.5 * wet) - fall, level = sqrt(2 * real_max(potential, 0));
    return base + (level > full ? potential / full + 0.5 * full : level);
}

/* A section's level is the head at its face. */
KERNEL_FN void diffusion_measure_section(const Diffusion *d, int64_t k)
{
    const Balance *b = &d->b;
    const Port *port = &b->ports[k];
    const int side = (int)port->side;
    const int64_t cell = port_cell(b, port), other = layout_linked(&b->mesh.layout, cell, side);
    const double outflow = outflow_or_rim(b, diffusion_outflow(d, side, port->i, port->j), side, port->i, port->j);
    const double share =
        mesh_weight(&b->mesh, side, port->i, port->j) > 0 ? mesh_share(&b->mesh, side, port->i, port->j) : 0;
    b->states[k].inflow = port->detail[0] * outflow;
    b->states[k].level = b->value[cell] + share * (b->value[other] - b->value[cell]);
}

/* A held area has no sources, and no flow within it counts. */
KERNEL_FN void diffusion_measure_held(const Diffusion *d, int64_t k, double from_ports)
{
    const Balance *b = &d->b;
    const Port *port = &b->ports[k];
    const int64_t cell = port_cell(b, port);
    const bool inside = b->held[cell] == HELD_INSIDE;
    double in = 0, out = 0;
    FOR_ROLLED (link, LINK_COUNT) {
        if (!mesh_has_link(&b->mesh, link) ||
            (inside && b->held[layout_linked(&b->mesh.layout, cell, link)] == HELD_INSIDE))
            continue;
        const double flow = diffusion_outflow(d, link, port->i, port->j);
        in += real_max(flow, 0);
        out += real_max(-flow, 0);
    }
    const double spread =
        mesh_volume(&b->mesh, port->i, port->j) * (diffusion_source(d, cell).flow + diffusion_leakage(d, cell));
    if (inside)
        port_book_parts(b, k, in, out, 0);
    else
        port_book(b, k, in - out - from_ports - spread, 0);
}

/* The level of a fixed face is the gradient out through it, and that of a well its share of the water level. */
KERNEL_FN void diffusion_measure_level(const Diffusion *d, int64_t k)
{
    const Port *port = &d->b.ports[k];
    const double *given = d->b.given[k].value, outflow = -d->b.states[k].inflow;
    const int64_t cell = port_cell(&d->b, port);
    if (port->kind == DIFFUSION_WELL)
        d->b.states[k].level = port->area * well_level(d, port, given[1], outflow / port->area);
    else if (port->kind == DIFFUSION_FIXED && port->side != SIDE_COUNT)
        d->b.states[k].level = outflow / (port->area * coefficient_at(diffusion_k(d, (int)port->side), cell) *
                                          face_thickness(d, cell, given[0]));
    else if (port->kind == DIFFUSION_SECTION)
        diffusion_measure_section(d, k);
}

KERNEL_FN void diffusion_measure(const Diffusion *d, int64_t first, int64_t unused)
{
    (void)unused;
    const Balance *b = &d->b;
    const Port *ports = b->ports;
    if (!ports[first].leads)
        return;
    const bool in_area = b->held && b->held[port_cell(b, &ports[first])] == HELD_INSIDE;
    int64_t holder = NO_PORT;
    double from_ports = 0;
    FOR_EACH_PORT (k, ports, first) {
        holder = ports[k].holds ? k : holder;
        if (ports[k].holds || ports[k].kind == DIFFUSION_SECTION)
            continue;
        const double inflow = in_area ? 0 : diffusion_inflow(d, k).flow;
        port_book(b, k, inflow, ports[k].kind == DIFFUSION_WELL ? ports[k].area * b->given[k].value[0] + inflow : 0);
        from_ports += inflow;
    }
    if (holder != NO_PORT)
        diffusion_measure_held(d, holder, from_ports);
    FOR_EACH_PORT (k, ports, first)
        diffusion_measure_level(d, k);
}

#endif
