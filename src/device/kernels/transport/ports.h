/* Transport through the edge of the grid, and at loads, wells and held points. */
#ifndef RHEI_KERNELS_TRANSPORT_PORTS_H
#define RHEI_KERNELS_TRANSPORT_PORTS_H

#include "kernels/transport/stages.h"

KERNEL_FN void transport_impose(const Transport *t, int64_t k, int64_t unused)
{
    (void)unused;
    const Port *port = &t->b.ports[k];
    if (!port->holds)
        return;
    const double holding = cell_holding(t, port->i, port->j), value = t->b.given[k].value[0];
    port_hold(&t->b, k, value, holding * t->b.value[port_cell(&t->b, port)], holding * value);
}

/* Runs along the sides, and over the four of them. The halo gets what a limiter should see behind the last point:
 * the other end, a given value, the line through a held node, or else that point again. */
KERNEL_FN void transport_ghosts(const Transport *t, int64_t along, int64_t which)
{
    const Mesh *m = &t->b.mesh;
    const int side = (int)which;
    const bool across_x = side < SIDE_SOUTH;
    const int64_t count = across_x ? m->layout.nx : m->layout.ny, last = link_is_ahead(side) ? count - 1 : 0;
    const int64_t i = across_x ? last : along, j = across_x ? along : last, cell = mesh_cell(m, i, j),
                  outward = layout_linked(&m->layout, 0, side);
    if (along >= (across_x ? m->layout.ny : m->layout.nx))
        return;
    real *c = t->b.value + cell;
    if (!mesh_ends(m, side, i, j)) {
        c[outward] = c[(1 - count) * outward];
        c[2 * outward] = c[(count > 1 ? 2 - count : 0) * outward];
        return;
    }
    const int64_t k = t->rim_ports[rim_index(&m->layout, side, i, j)];
    if (m->on_nodes)
        c[outward] = is_held(&t->b, cell) && count > 1 ? 2 * c[0] - c[-outward] : c[0];
    else
        c[outward] = k == NO_PORT ? c[0] : t->b.given[k].value[0];
}

/* What enters with a discharge: the given value, while what leaves has the point's. */
KERNEL_FN Inflow carried_in(const Transport *t, double q, double given, double value)
{
    return inflow_of(carried_upwind(t->burgers, q, given, value), real_max(-q, 0));
}

/* A well has whatever the faces of its cell leave over. */
KERNEL_FN Inflow transport_inflow(const Transport *t, int64_t k)
{
    const Port *port = &t->b.ports[k];
    const int64_t cell = port_cell(&t->b, port);
    const double value = t->b.value[cell], given = t->b.given[k].value[0];
    if (port->kind == TRANSPORT_LOAD)
        return inflow_of(t->reacts * port->area * given, 0);
    if (port->kind == TRANSPORT_WELL)
        return carried_in(t,
                          t->carries * ((side_discharge(t, SIDE_EAST, cell) - side_discharge(t, SIDE_WEST, cell)) +
                                        (side_discharge(t, SIDE_NORTH, cell) - side_discharge(t, SIDE_SOUTH, cell))),
                          given, value);
    if (port->kind == PORT_IDLE)
        return inflow_of(0, 0);
    const int side = (int)port->side;
    const double q = t->carries * (link_is_ahead(side) ? -1 : 1) * port->detail[1] * side_discharge(t, side, cell);
    if (port->kind == TRANSPORT_OPEN)
        return inflow_of(carried_upwind(t->burgers, q, value, value), -q);
    const Inflow carried = carried_in(t, q, given, value);
    const double g = t->spreads * link_conductance(t, side, cell);
    return inflow_of(carried.flow + g * (given - value), carried.slope + g);
}

KERNEL_FN double held_inflow(const Transport *t, const Port *port)
{
    double inflow = -by_axis(SIDE_COUNT, t->booked_x, t->booked_y) * cell_gain(t, port->i, port->j);
    FOR_ROLLED (link, LINK_COUNT)
        if (mesh_has_link(&t->b.mesh, link))
            inflow += by_axis(link, t->booked_x, t->booked_y) * link_flow(t, link, port->i, port->j).out;
    return inflow;
}

KERNEL_FN void transport_add(const Transport *t, const Port *port, Inflow inflow)
{
    const int64_t cell = port_cell(&t->b, port);
    if (t->out)
        t->out[cell] += t->step * t->flow.per_volume[cell] * inflow.flow;
    else
        port_attach(&t->b, port,
                    inflow_of(inflow.flow, by_axis((int)port->side, t->implicit_x, t->implicit_y) * inflow.slope));
}

/* Books the flows of a point's ports and, if asked, adds them. */
KERNEL_FN void transport_ports(const Transport *t, int64_t first, int64_t unused)
{
    (void)unused;
    const Balance *b = &t->b;
    const Port *ports = b->ports;
    if (!ports[first].leads)
        return;
    const int64_t cell = port_cell(b, &ports[first]);
    int64_t holder = NO_PORT;
    double booked = 0;
    FOR_EACH_PORT (k, ports, first) {
        holder = ports[k].holds ? k : holder;
        if (ports[k].holds)
            continue;
        const Inflow inflow = transport_inflow(t, k);
        const double share = by_axis((int)ports[k].side, t->booked_x, t->booked_y);
        port_book(b, k, share * inflow.flow, 0);
        booked += share * inflow.flow;
        if (t->adds && !is_held(b, cell))
            transport_add(t, &ports[k], inflow);
    }
    if (holder == NO_PORT)
        return;
    port_book(b, holder, held_inflow(t, &ports[holder]) - booked, 0);
    if (t->adds && t->out)
        t->out[cell] = b->value[cell];
}

#endif
