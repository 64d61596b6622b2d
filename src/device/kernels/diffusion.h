/* Diffusion with storage and exchange, which is both Poisson's equation and the flow in an aquifer:
 *
 *     S dh/dt = div(k b grad h) + source + leakance (ambient - h)
 *
 * b is 1, or in an unconfined aquifer the saturated thickness (Dupuit). That is taken from the present iterate,
 * which makes repeated solves Picard's iteration.
 */
#ifndef RHEI_KERNELS_DIFFUSION_H
#define RHEI_KERNELS_DIFFUSION_H

#include "kernels/volumes/balance.h"

/* With the values that each is given. */
typedef enum {
    DIFFUSION_FIXED = 1, /* h */
    DIFFUSION_FLUX,      /* inflow per area */
    DIFFUSION_TRANSFER,  /* h outside, conductance per area */
    DIFFUSION_RIVER,     /* its level, conductance per area, the level of its bed */
    DIFFUSION_WELL,      /* withdrawal, radius, thickness below which it is cut back */
    DIFFUSION_SECTION    /* only measures; detail[0] is 1 if the side faces the right of the line, or -1 */
} DiffusionPort;

typedef enum {
    DIFFUSION_VALUE,
    DIFFUSION_FLUX_X,
    DIFFUSION_FLUX_Y,
    DIFFUSION_DRAWDOWN,
    DIFFUSION_THICKNESS,
    DIFFUSION_WEST, /* what flows along the axis through each side, in the order of Side */
    DIFFUSION_GAIN = DIFFUSION_WEST + SIDE_COUNT
} DiffusionQuantity;

typedef struct {
    Balance b;
    Coefficient k_x, k_y, source, leakance, ambient;
    const real *wall_x, *wall_y; /* resistance of the face behind each point; NULL without walls */
    bool unconfined;
    Coefficient base, top;        /* they bound the thickness; a confined aquifer has that in k already */
    Coefficient storage, elastic; /* the latter above the top of an unconfined aquifer */
    Coefficient initial;
    double source_shift; /* makes the flows of a problem without an anchor add up to 0 */
    double offset;       /* of the value as it is shown, where that is fixed only up to a constant */
    double tolerance;    /* of Picard's iteration */
} Diffusion;

#define LEAST_THICKNESS 1e-6  /* m: a dry cell can still be wetted */
#define DRYING_THICKNESS 0.01 /* m: below it, evaporation and given outflows are cut back */

KERNEL_FN double aquifer_thickness(const Diffusion *d, int64_t cell, double head)
{
    const double top = coefficient_at(d->top, cell);
    return real_max((d->unconfined ? real_min(head, top) : top) - coefficient_at(d->base, cell), LEAST_THICKNESS);
}

/* The mean of both sides, but at most twice that of the higher, so that a dry cell gives no water. */
KERNEL_FN double face_thickness(const Diffusion *d, int64_t cell, int64_t other, double other_head)
{
    if (!d->unconfined)
        return 1;
    const double head = d->b.value[cell], own = aquifer_thickness(d, cell, head),
                 beyond = aquifer_thickness(d, other, other_head);
    return real_min(0.5 * (own + beyond), 2 * (head > other_head   ? own
                                               : head < other_head ? beyond
                                                                   : real_max(own, beyond)));
}

KERNEL_FN Coefficient diffusion_k(const Diffusion *d, int link)
{
    const bool along_y = link == LINK_SOUTH || link == LINK_NORTH;
    const Coefficient k = {along_y ? d->k_y.cells : d->k_x.cells, along_y ? d->k_y.uniform : d->k_x.uniform};
    return k;
}

KERNEL_FN double diffusion_conductance(const Diffusion *d, int link, int64_t i, int64_t j)
{
    const Mesh *m = &d->b.mesh;
    const int64_t cell = mesh_cell(m, i, j), other = layout_linked(&m->layout, cell, link);
    double conductance = mesh_conductance(m, diffusion_k(d, link), link, i, j);
    if (d->wall_x && link < SIDE_COUNT) {
        const double wall = (link < LINK_SOUTH ? d->wall_x : d->wall_y)[link_is_ahead(link) ? other : cell];
        conductance = conductance > 0 ? conductance / (1 + conductance * wall) : 0;
    }
    return conductance * face_thickness(d, cell, other, d->b.value[other]);
}

KERNEL_FN double diffusion_outflow(const Diffusion *d, int link, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(&d->b.mesh, i, j);
    return diffusion_conductance(d, link, i, j) *
           (d->b.value[cell] - d->b.value[layout_linked(&d->b.mesh.layout, cell, link)]);
}

/* An inflow that, if it is negative, fades with the last `least` of the thickness. */
KERNEL_FN Inflow fading(const Diffusion *d, int64_t cell, double flow, double least)
{
    if (!d->unconfined)
        return inflow_of(flow, 0);
    const double left = d->b.value[cell] - coefficient_at(d->base, cell);
    return flow < 0 && left < least ? inflow_of(flow * left / least, -flow / least) : inflow_of(flow, 0);
}

/* The next three are per volume. */
KERNEL_FN Inflow diffusion_source(const Diffusion *d, int64_t cell)
{
    return fading(d, cell, coefficient_at(d->source, cell) + d->source_shift, DRYING_THICKNESS);
}

KERNEL_FN double diffusion_leakage(const Diffusion *d, int64_t cell)
{
    return coefficient_at(d->leakance, cell) * (coefficient_at(d->ambient, cell) - d->b.value[cell]);
}

KERNEL_FN double diffusion_gain(const Diffusion *d, int64_t cell, double head)
{
    const double first = coefficient_at(d->initial, cell), top = d->unconfined ? coefficient_at(d->top, cell) : DBL_MAX;
    return coefficient_at(d->storage, cell) * (real_min(head, top) - real_min(first, top)) +
           coefficient_at(d->elastic, cell) * (real_max(head, top) - real_max(first, top));
}

KERNEL_FN double diffusion_capacity(const Diffusion *d, int64_t cell)
{
    return d->unconfined && d->b.value[cell] > coefficient_at(d->top, cell) ? coefficient_at(d->elastic, cell)
                                                                            : coefficient_at(d->storage, cell);
}

/* The right side where the value is 0 throughout, for a matrix whose assembly leaves rows out. */
KERNEL_FN void diffusion_load(const Diffusion *d, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(&d->b.mesh, i, j);
    d->b.rhs[cell] = d->b.mesh.x.size[i] * d->b.mesh.y.size[j] * (coefficient_at(d->source, cell) + d->source_shift);
}

/* Runs over the rows that the matrix stores. */
KERNEL_FN void diffusion_assemble(const Diffusion *d, int64_t i, int64_t stored)
{
    const Balance *b = &d->b;
    const int64_t j = stencil_unfold(&b->matrix.a, stored), cell = mesh_cell(&b->mesh, i, j);
    const double volume = mesh_volume(&b->mesh, i, j);
    const Inflow source = diffusion_source(d, cell);
    Equation sums = {volume * (source.flow + diffusion_leakage(d, cell)),
                     volume * (source.slope + coefficient_at(d->leakance, cell)), 0, 0};
    if (b->per_step > 0) {
        sums.inflow -= volume * b->per_step * (diffusion_gain(d, cell, b->value[cell]) - b->stored[cell]);
        sums.leak += volume * b->per_step * diffusion_capacity(d, cell);
    }
    FOR_UNROLLED (link, LINK_COUNT) {
        if (!mesh_has_link(&b->mesh, link))
            continue;
        const double conductance = diffusion_conductance(d, link, i, j);
        sums.inflow -= conductance * (b->value[cell] - b->value[layout_linked(&b->mesh.layout, cell, link)]);
        equation_link(b, &sums, link, conductance, conductance, i, j);
    }
    equation_store(b, sums, i, j);
}

/* ---- Ports ---- */

/* Through half a cell and a further resistance, from a head outside. */
KERNEL_FN Inflow diffusion_through(const Diffusion *d, const Port *port, double outside, double resistance)
{
    const int64_t cell = port_cell(&d->b, port);
    const double k = coefficient_at(diffusion_k(d, (int)port->side), cell) * face_thickness(d, cell, cell, outside);
    const double conductance = 1 / (port->half / k + resistance);
    return inflow_of(conductance * (outside - d->b.value[cell]), conductance);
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
                                          face_thickness(d, cell, cell, given[0]));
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

/* The source, and the leakage. */
KERNEL_FN Spread diffusion_spread(const Diffusion *d, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(&d->b.mesh, i, j);
    const double volume = d->b.held && d->b.held[cell] == HELD_INSIDE ? 0 : mesh_volume(&d->b.mesh, i, j);
    return spread_of(volume * diffusion_source(d, cell).flow, volume * diffusion_leakage(d, cell));
}

/* ---- Steps; see models/volumes/march.h ---- */

/* The head at which a cell holds `more` than now. */
KERNEL_FN double head_after(const Diffusion *d, int64_t cell, double more)
{
    const double head = d->b.value[cell], moved = head + more / diffusion_capacity(d, cell),
                 top = coefficient_at(d->top, cell);
    if (!d->unconfined || (head > top) == (moved > top))
        return moved;
    const double left = more - diffusion_capacity(d, cell) * (top - head);
    return top + left / (head > top ? coefficient_at(d->storage, cell) : coefficient_at(d->elastic, cell));
}

KERNEL_FN Peaks diffusion_correct(const Diffusion *d, int64_t i, int64_t j)
{
    const Balance *b = &d->b;
    const int64_t cell = mesh_cell(&b->mesh, i, j);
    if (!is_free(b, cell))
        return peaks_none();
    const double before = b->value[cell];
    b->value[cell] = b->change ? before + b->share * b->change[cell]
                               : head_after(d, cell, b->share * b->rhs[cell] / mesh_volume(&b->mesh, i, j));
    const double bend = b->trend ? (b->value[cell] - b->previous[cell]) * b->per_step - b->trend[cell] : 0;
    const double span = fabs(b->value[cell] - coefficient_at(d->initial, cell)) + 1e-6 * fabs(b->value[cell]);
    return peaks_of(b->change ? b->change[cell] / d->tolerance : 0, bend, span);
}

KERNEL_FN void diffusion_store(const Diffusion *d, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(&d->b.mesh, i, j);
    if (d->b.trend && d->b.share == 1)
        d->b.trend[cell] = d->b.per_step * (d->b.value[cell] - d->b.previous[cell]);
    d->b.stored[cell] += d->b.share * (diffusion_gain(d, cell, d->b.value[cell]) - d->b.stored[cell]);
}

KERNEL_FN Peaks diffusion_stiffness(const Diffusion *d, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(&d->b.mesh, i, j);
    if (!is_free(&d->b, cell))
        return peaks_none();
    const bool capped = d->unconfined && coefficient_at(d->top, cell) < DBL_MAX;
    const double capacity =
        real_min(coefficient_at(d->storage, cell), capped ? coefficient_at(d->elastic, cell) : DBL_MAX);
    return peaks_of(conductances_sum(&d->b.matrix, cell) / (mesh_volume(&d->b.mesh, i, j) * capacity), 1,
                    0 * d->b.value[cell]);
}

/* ---- Output ---- */

KERNEL_FN double diffusion_quantity(const Diffusion *d, int quantity, int64_t i, int64_t j)
{
    const Balance *b = &d->b;
    const int64_t cell = mesh_cell(&b->mesh, i, j);
    const double head = b->value[cell];
    switch (quantity) {
    case DIFFUSION_VALUE: return head + d->offset;
    case DIFFUSION_DRAWDOWN: return coefficient_at(d->initial, cell) - head;
    case DIFFUSION_THICKNESS: return aquifer_thickness(d, cell, head);
    case DIFFUSION_GAIN: return diffusion_gain(d, cell, head);
    default: break;
    }
    double outflow[LINK_COUNT], through = 0;
    FOR_UNROLLED (link, LINK_COUNT) {
        outflow[link] =
            mesh_has_link(&b->mesh, link) ? outflow_or_rim(b, diffusion_outflow(d, link, i, j), link, i, j) : 0;
        through = quantity == DIFFUSION_WEST + link ? (link_is_ahead(link) ? outflow[link] : -outflow[link]) : through;
    }
    return quantity >= DIFFUSION_WEST
               ? through
               : mesh_flux(&b->mesh, outflow, quantity == DIFFUSION_FLUX_Y, i, j) / aquifer_thickness(d, cell, head);
}

VIEW_KERNELS(diffusion, Diffusion)

#endif
