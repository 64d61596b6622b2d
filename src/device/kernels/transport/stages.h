/* The flows between points, and the updates that the schemes are made of. */
#ifndef RHEI_KERNELS_STAGES_H
#define RHEI_KERNELS_STAGES_H

#include "kernels/transport/species.h"

/* Of the values on either side of a face. For Burgers's equation this is Engquist and Osher's flux. */
KERNEL_FN double carried_upwind(bool burgers, double q, double left, double right)
{
    if (!burgers)
        return q * (q > 0 ? left : right);
    const double from_left = q * left > 0 ? left : 0, from_right = q * right < 0 ? right : 0;
    return 0.5 * q * (from_left * from_left + from_right * from_right);
}

/* The value of a cell at its face towards `ahead` cells on. Without a cell behind it, it is flat. */
KERNEL_FN double value_at_face(const Transport *t, Convection scheme, int64_t cell, int64_t ahead)
{
    const real *c = t->b.value;
    const double behind = c[cell] - c[cell - ahead];
    return c[cell] +
           convection_excess(scheme, t->flow.per_volume[cell - ahead] != 0 ? behind : 0, c[cell + ahead] - c[cell]);
}

/* By central differences, as far as there are points. */
KERNEL_FN void transport_gradients(const Transport *t, int64_t i, int64_t j)
{
    const Mesh *m = &t->b.mesh;
    const int64_t cell = mesh_cell(m, i, j);
    FOR_UNROLLED (axis, 2) {
        const int back = 2 * axis;
        const int64_t behind = !mesh_ends(m, back, i, j) && mesh_is_active(m, mesh_beside(m, back, i, j)),
                      ahead = !mesh_ends(m, back + 1, i, j) && mesh_is_active(m, mesh_beside(m, back + 1, i, j));
        const double *centres = axis ? m->y.centre + j : m->x.centre + i;
        const double rise = t->b.value[ahead ? mesh_beside(m, back + 1, i, j) : cell] -
                            t->b.value[behind ? mesh_beside(m, back, i, j) : cell];
        t->dispersion.gradients[axis * m->layout.size + cell] =
            behind || ahead ? rise / (centres[ahead] - centres[-behind]) : 0;
    }
}

/* What the gradient along a side drives out through it. */
KERNEL_FN double cross_outflow(const Transport *t, int side, int64_t i, int64_t j)
{
    const Mesh *m = &t->b.mesh;
    const int64_t cell = mesh_cell(m, i, j);
    const real *along = t->dispersion.gradients + (side < LINK_SOUTH ? m->layout.size : 0);
    return (link_is_ahead(side) ? -0.5 : 0.5) *
           t->dispersion.cross[(side >> 1) * m->layout.size + link_face(t, side, cell)] *
           (along[cell] + along[mesh_beside(m, side, i, j)]);
}

typedef struct {
    double q, g, share;
} Face;

/* The face behind point (i, j), which has a point on both sides. */
KERNEL_FN Face face_behind(const Transport *t, int back, int64_t i, int64_t j)
{
    const Mesh *m = &t->b.mesh;
    const int64_t cell = mesh_cell(m, i, j);
    const double lax = back == LINK_WEST ? t->lax_x : t->lax_y;
    const double averaging =
        lax > 0 ? lax * mesh_weight(m, back, wrapped(i, m->layout.nx), wrapped(j, m->layout.ny)) : 0;
    const Face face = {t->carries * face_discharge(t, back, cell),
                       t->spreads * link_conductance(t, back, cell) + averaging, 1 - mesh_share(m, back, i, j)};
    return face;
}

/* Along the axis. */
KERNEL_FN double face_flow(const Transport *t, Face face, int back, int64_t i, int64_t j)
{
    const Layout *layout = &t->b.mesh.layout;
    const int64_t cell = layout_cell(layout, i, j), apart = back == LINK_WEST ? 1 : layout->stride;
    const double left = t->b.value[cell - apart], right = t->b.value[cell],
                 share = convection_share(t->convection, face.share);
    double flow = 0;
    if (convection_is_wide(t->convection) || (t->burgers && !convection_is_centred(t->convection))) {
        flow = carried_upwind(t->burgers, face.q, value_at_face(t, t->convection, cell - apart, apart),
                              value_at_face(t, t->convection, cell, -apart)) -
               face.g * (right - left);
    } else if (t->burgers) {
        flow = 0.5 * face.q * ((1 - share) * left * left + share * right * right) - face.g * (right - left);
    } else {
        flow = face.q * left - convection_weights(t->convection, face.q, face.g, face.share).right * (right - left);
    }
    return flow;
}

KERNEL_FN LinkFlow link_flow(const Transport *t, int link, int64_t i, int64_t j)
{
    const Mesh *m = &t->b.mesh;
    const int64_t cell = mesh_cell(m, i, j);
    LinkFlow flow = {0, 0, 0};
    if (link >= SIDE_COUNT) {
        flow.own = flow.other = t->spreads * link_conductance(t, link, cell);
        flow.out = flow.own * (t->b.value[cell] - t->b.value[layout_linked(&m->layout, cell, link)]);
    } else if (!mesh_ends(m, link, i, j)) {
        const bool ahead = link_is_ahead(link);
        const int64_t column = ahead ? i + link_di(link) : i, row = ahead ? j + link_dj(link) : j;
        const Face face = face_behind(t, link & ~1, column, row);
        const FaceWeights weights = convection_weights(t->implicit_convection, face.q, face.g, face.share);
        flow.out = (ahead ? 1 : -1) * face_flow(t, face, link & ~1, column, row) +
                   (t->dispersion.cross ? cross_outflow(t, link, i, j) : 0);
        flow.own = ahead ? weights.left : weights.right;
        flow.other = ahead ? weights.right : weights.left;
    }
    return flow;
}

/* ---- Within a cell ---- */

KERNEL_FN double cell_holding(const Transport *t, int64_t i, int64_t j)
{
    return coefficient_at(t->flow.capacity, mesh_cell(&t->b.mesh, i, j)) * mesh_volume(&t->b.mesh, i, j);
}

KERNEL_FN double cell_source(const Transport *t, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(&t->b.mesh, i, j);
    const double inherited =
        t->parent ? t->yield * coefficient_at(t->parent_decay, cell) * cell_holding(t, i, j) * t->parent[cell] : 0;
    return t->reacts * (coefficient_at(t->source, cell) * mesh_volume(&t->b.mesh, i, j) + inherited);
}

/* Per unit of C. */
KERNEL_FN double cell_loss(const Transport *t, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(&t->b.mesh, i, j);
    return t->reacts * (coefficient_at(t->decay, cell) * cell_holding(t, i, j) + optional_at(t->flow.drain, cell));
}

KERNEL_FN double cell_gain(const Transport *t, int64_t i, int64_t j)
{
    return cell_source(t, i, j) - cell_loss(t, i, j) * t->b.value[mesh_cell(&t->b.mesh, i, j)];
}

KERNEL_FN double by_axis(int link, double along_x, double along_y)
{
    return link < LINK_SOUTH ? along_x : link < SIDE_COUNT ? along_y : 0.5 * (along_x + along_y);
}

/* These two book decay and sources, by the integrals that their totals follow from. */
KERNEL_FN void transport_expose(const Transport *t, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(&t->b.mesh, i, j);
    t->exposure[cell] =
        t->b.kept * t->exposure[cell] + t->b.weight * by_axis(SIDE_COUNT, t->booked_x, t->booked_y) * t->b.value[cell];
}

KERNEL_FN void transport_produce(const Transport *t, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(&t->b.mesh, i, j);
    t->added[cell] =
        t->b.kept * t->added[cell] + t->b.weight * by_axis(SIDE_COUNT, t->booked_x, t->booked_y) * cell_source(t, i, j);
}

/* ---- Assembly of the convection-diffusion equation ---- */

KERNEL_FN bool is_implicit(const Transport *t) { return t->implicit_x + t->implicit_y > 0; }

KERNEL_FN void transport_assemble(const Transport *t, int64_t i, int64_t j)
{
    const Balance *b = &t->b;
    const int64_t cell = mesh_cell(&b->mesh, i, j);
    const double storage = b->per_step * cell_holding(t, i, j);
    Equation sums = {cell_gain(t, i, j) - (b->previous ? storage * (b->value[cell] - b->previous[cell]) : 0),
                     storage + by_axis(SIDE_COUNT, t->implicit_x, t->implicit_y) * cell_loss(t, i, j), 0, 0};
    FOR_UNROLLED (link, LINK_COUNT) {
        if (!mesh_has_link(&b->mesh, link))
            continue;
        const LinkFlow flow = link_flow(t, link, i, j);
        const double share = by_axis(link, t->implicit_x, t->implicit_y);
        sums.inflow -= flow.out;
        if (is_implicit(t))
            equation_link(b, &sums, link, share * flow.own, share * flow.other, i, j);
    }
    if (is_implicit(t))
        equation_store(b, sums, i, j);
    else
        b->rhs[cell] = is_free(b, cell) ? sums.inflow : 0;
}

/* ---- Updates ---- */

KERNEL_FN void transport_combine(const Transport *t, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(&t->b.mesh, i, j);
    const double base = t->fields[0][cell];
    double change = t->step * t->flow.per_volume[cell] * t->b.rhs[cell];
    FOR_UNROLLED (k, STAGE_FIELDS - 1)
        change += t->mix[k + 1] * (t->fields[k + 1][cell] - base);
    t->out[cell] = base + change;
}

KERNEL_FN double bounded_flow(const Transport *t, int back, int64_t cell)
{
    const int64_t apart = back == LINK_WEST ? 1 : t->b.mesh.layout.stride;
    const real *c = t->b.value + cell, *present = t->flow.per_volume + cell;
    const double q = face_discharge(t, back, cell), left = c[-apart], right = c[0];
    const double before = left - c[-2 * apart], after = c[apart] - right;
    const double from_left = present[-2 * apart] != 0 ? before : 0, from_right = present[apart] != 0 ? after : 0;
    const double excess = convection_excess(CONVECTION_KOREN, q > 0 ? from_left : from_right, right - left);
    return q * (q > 0 ? left + excess : right - excess) - t->spreads * link_conductance(t, back, cell) * (right - left);
}

/* A stage of the default scheme in one pass: a linear flux on five points, and a uniform decay. fields[1] is the
 * value. transport_further follows if there are further terms, and then the ports. */
KERNEL_FN void transport_bounded(const Transport *t, int64_t i, int64_t j)
{
    const Mesh *m = &t->b.mesh;
    const int64_t cell = mesh_cell(m, i, j);
    const double west = bounded_flow(t, LINK_WEST, cell), east = bounded_flow(t, LINK_WEST, cell + 1),
                 south = bounded_flow(t, LINK_SOUTH, cell),
                 north = bounded_flow(t, LINK_SOUTH, cell + m->layout.stride);
    const int64_t first_i = m->wrap.x ? -1 : 0, last_i = m->layout.nx - !m->wrap.x, first_j = m->wrap.y ? -1 : 0,
                  last_j = m->layout.ny - !m->wrap.y;
    const double inflow =
        ((i != first_i ? west : 0) - (i != last_i ? east : 0)) + ((j != first_j) * south - (j != last_j) * north);
    const double base = t->fields[0][cell], value = t->b.value[cell];
    t->out[cell] =
        base + (t->mix[1] * (value - base) + t->step * (t->flow.per_volume[cell] * inflow - t->decay.uniform * value));
}

KERNEL_FN void transport_further(const Transport *t, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(&t->b.mesh, i, j);
    double inflow = cell_gain(t, i, j);
    if (t->dispersion.cross)
        FOR_UNROLLED (side, SIDE_COUNT)
            inflow -= cross_outflow(t, side, i, j);
    t->out[cell] += t->step * (t->flow.per_volume[cell] * inflow + t->decay.uniform * t->b.value[cell]);
}

/* Leapfrog, with the point's own terms at the mean of the old and the new value (DuFort and Frankel 1953). `out`
 * holds the old. The matrix has 1/step as its storage. */
KERNEL_FN void transport_leap(const Transport *t, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(&t->b.mesh, i, j);
    const double value = t->b.value[cell], scale = t->step * t->flow.per_volume[cell];
    const double own = real_max(scale * conductances_sum(&t->b.matrix, cell) - 1, 0);
    t->out[cell] = is_free(&t->b, cell)
                       ? value + ((t->out[cell] - value) * (1 - own) + 2 * scale * t->b.rhs[cell]) / (1 + own)
                       : value;
}

KERNEL_FN void transport_correct(const Transport *t, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(&t->b.mesh, i, j);
    t->b.value[cell] += is_free(&t->b, cell) ? t->b.share * t->b.change[cell] : 0;
}

#endif
