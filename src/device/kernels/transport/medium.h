/* What follows from the flow: the conductances of the faces, and the limits of a step. */
#ifndef RHEI_KERNELS_MEDIUM_H
#define RHEI_KERNELS_MEDIUM_H

#include "kernels/transport/species.h"

/* Along the layout's axes, on a grid of rectangles. */
KERNEL_FN double cell_velocity(const Transport *t, int back, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(&t->b.mesh, i, j);
    return rectangle_flux(&t->b.mesh, back, -side_discharge(t, back, cell), side_discharge(t, back + 1, cell), i, j) /
           coefficient_at(t->flow.capacity, cell);
}

/* m E */
typedef struct {
    double xx, yy, xy;
} Tensor;

KERNEL_FN Tensor dispersion_at(const Transport *t, int64_t i, int64_t j)
{
    const Dispersion *d = &t->dispersion;
    const int64_t cell = mesh_cell(&t->b.mesh, i, j);
    const double m = mesh_is_active(&t->b.mesh, cell) ? coefficient_at(t->flow.capacity, cell) : 0,
                 plain = m * coefficient_at(d->along, cell);
    Tensor tensor = {plain, d->by_axes ? m * coefficient_at(d->along_y, cell) : plain, 0};
    if (d->by_axes || t->b.mesh.weights || m == 0)
        return tensor;
    const double u = cell_velocity(t, LINK_WEST, i, j), v = cell_velocity(t, LINK_SOUTH, i, j), squared = u * u + v * v;
    const double across =
        m * (coefficient_at(d->across, cell) + coefficient_at(d->across_per_speed, cell) * sqrt(squared));
    const double more =
        squared > 0 ? (plain + m * coefficient_at(d->along_per_speed, cell) * sqrt(squared) - across) / squared : 0;
    tensor.xx = across + more * u * u;
    tensor.yy = across + more * v * v;
    tensor.xy = more * u * v;
    return tensor;
}

KERNEL_FN void conduct_link(const Transport *t, Tensor own, int link, int64_t i, int64_t j)
{
    const Mesh *m = &t->b.mesh;
    const bool along_y = link == LINK_SOUTH || link == LINK_NORTH;
    const double weight = mesh_weight(m, link, i, j), normal = along_y ? own.yy : own.xx;
    double conductance = 0, cross = 0;
    if (weight != 0) {
        const Tensor other =
            dispersion_at(t, wrapped(i + link_di(link), m->layout.nx), wrapped(j + link_dj(link), m->layout.ny));
        conductance = weight * series_conductivity(normal, along_y ? other.yy : other.xx, mesh_share(m, link, i, j));
        cross = t->dispersion.cross ? 0.5 * (own.xy + other.xy) * mesh_area(m, link, i, j) : 0;
    } else if (link < SIDE_COUNT && !m->on_nodes && mesh_ends(m, link, i, j)) {
        const int64_t k = t->rim_ports[rim_index(&m->layout, link, i, j)];
        conductance = k != NO_PORT && t->b.ports[k].kind == TRANSPORT_FIXED ? normal / t->b.ports[k].half : 0;
    }
    const int64_t face = (link >> 1) * m->layout.size + link_face(t, link, mesh_cell(m, i, j));
    t->dispersion.faces[face] = conductance;
    if (t->dispersion.cross)
        t->dispersion.cross[face] = cross;
}

KERNEL_FN void transport_conduct(const Transport *t, int64_t i, int64_t j)
{
    const Mesh *m = &t->b.mesh;
    const Tensor own = dispersion_at(t, i, j);
    FOR_ROLLED (link, LINK_COUNT)
        if (mesh_has_link(m, link) &&
            (!link_is_ahead(link) || (link < SIDE_COUNT && link_is_outward(&m->layout, link, i, j))))
            conduct_link(t, own, link, i, j);
}

/* Of one axis, per unit of time: the Courant number, twice the diffusion number, and what of that is on the rim. */
typedef struct {
    double carried, spread, on_rim, peclet;
} AxisRates;

KERNEL_FN AxisRates axis_rates(const Transport *t, int back, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(&t->b.mesh, i, j);
    const double per_volume = t->flow.per_volume[cell];
    AxisRates rates = {0, 0, 0, 0};
    FOR_UNROLLED (ahead, 2) {
        const double q = t->speed * fabs(side_discharge(t, back + ahead, cell)),
                     g = t->spreads * link_conductance(t, back + ahead, cell);
        const bool ends = mesh_ends(&t->b.mesh, back + ahead, i, j);
        rates.carried += 0.5 * q * per_volume;
        rates.spread += fabs(g) * per_volume;
        rates.on_rim += ends ? g * per_volume : 0;
        rates.peclet = real_max(rates.peclet, q > 0 && !ends ? q / fabs(g) : 0);
    }
    return rates;
}

KERNEL_FN double centred_rate(AxisRates rates)
{
    return rates.peclet > 0 ? rates.carried * rates.carried / (rates.spread - 0.5 * rates.on_rim) : 0;
}

/* A face to a fixed value counts in full where a bound is to hold, and by half for stability (Gershgorin). */
KERNEL_FN double limit_rate(const Transport *t, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(&t->b.mesh, i, j);
    const AxisRates x = axis_rates(t, LINK_WEST, i, j), y = axis_rates(t, LINK_SOUTH, i, j);
    double spread = x.spread + y.spread;
    FOR_UNROLLED (corner, LINK_COUNT - SIDE_COUNT)
        spread += t->b.mesh.weights
                      ? t->spreads * link_conductance(t, SIDE_COUNT + corner, cell) * t->flow.per_volume[cell]
                      : 0;
    const double carried = x.carried + y.carried, damped = spread - 0.5 * (x.on_rim + y.on_rim);
    const double lost = coefficient_at(t->decay, cell) + optional_at(t->flow.drain, cell) * t->flow.per_volume[cell];
    switch (t->limit) {
    case LIMIT_BOUNDED: return 2 * carried + spread + lost;
    case LIMIT_MONOTONE: return carried + damped + lost;
    case LIMIT_CENTRED: return real_max(damped + lost, centred_rate(x) + centred_rate(y));
    case LIMIT_LAX:
        return sqrt((t->b.mesh.layout.nx > 1 && t->b.mesh.layout.ny > 1 ? 2 : 1) *
                    (x.carried * x.carried + y.carried * y.carried));
    case LIMIT_COURANT: return carried;
    case LIMIT_RUNGE_KUTTA: return carried / 2.8 + (2 * damped + lost) / 2.78;
    case LIMIT_DIFFUSION: return 0.5 * damped;
    default: return real_max(x.peclet, y.peclet);
    }
}

KERNEL_FN Peaks transport_limit(const Transport *t, int64_t i, int64_t j)
{
    return is_free(&t->b, mesh_cell(&t->b.mesh, i, j)) ? peaks_of(limit_rate(t, i, j), 0, 0) : peaks_none();
}

/* ---- Output ---- */

typedef enum {
    TRANSPORT_VALUE,
    TRANSPORT_HIGHEST,
    TRANSPORT_ARRIVAL,
    TRANSPORT_U,
    TRANSPORT_V,
    /* Per volume, for the balance: */
    TRANSPORT_MASS,
    TRANSPORT_DECAYED,
    TRANSPORT_DRAINED,
    TRANSPORT_ADDED
} TransportQuantity;

KERNEL_FN double transport_quantity(const Transport *t, int quantity, int64_t i, int64_t j)
{
    const Mesh *m = &t->b.mesh;
    const int64_t cell = mesh_cell(m, i, j);
    switch (quantity) {
    case TRANSPORT_VALUE: return t->b.value[cell];
    case TRANSPORT_HIGHEST: return t->highest[cell];
    case TRANSPORT_ARRIVAL: return t->arrival[cell] < 0 ? (double)NAN : t->arrival[cell];
    case TRANSPORT_MASS: return coefficient_at(t->flow.capacity, cell) * t->b.value[cell];
    case TRANSPORT_DECAYED:
        return coefficient_at(t->decay, cell) * coefficient_at(t->flow.capacity, cell) * optional_at(t->exposure, cell);
    case TRANSPORT_DRAINED:
        return optional_at(t->flow.drain, cell) * optional_at(t->exposure, cell) / mesh_volume(m, i, j);
    case TRANSPORT_ADDED: return optional_at(t->added, cell) / mesh_volume(m, i, j);
    default: return cell_velocity(t, (quantity == TRANSPORT_V) != m->upright ? LINK_SOUTH : LINK_WEST, i, j);
    }
}

VIEW_KERNELS(transport, Transport)

/* An arrival before 0 has not happened. */
KERNEL_FN void transport_watch(const Transport *t, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(&t->b.mesh, i, j);
    const double value = t->b.value[cell];
    t->highest[cell] = t->time > 0 ? real_max(t->highest[cell], value) : value;
    if (t->arrival)
        t->arrival[cell] = t->time > 0 && t->arrival[cell] >= 0 ? t->arrival[cell]
                           : value > t->threshold               ? t->time
                                                                : -1;
}

#endif
