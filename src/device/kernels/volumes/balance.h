/* What the finite-volume models share: a value at each point, and the balance of what flows there.
 *
 * Assembly leaves the net inflow of each point in `rhs`, and in the matrix how that falls as the values rise. The
 * solution is so the change of the values. Held and inactive points take no part in it.
 */
#ifndef RHEI_KERNELS_BALANCE_H
#define RHEI_KERNELS_BALANCE_H

#include "kernels/linear/multigrid.h"
#include "kernels/volumes/port.h"
#include "kernels/volumes/view.h"

enum { FREE_POINT, HELD_ON_EDGE, HELD_INSIDE };

/* The face that a row or a column shows to a side; inactive cells may lie between them. */
typedef struct {
    int64_t cell;
    double inflow;
} RimFlow;

typedef struct {
    Mesh mesh;
    real *value;
    const real *held; /* one of the three above; NULL if all are free */
    Conductances matrix;
    double *rhs, *change;

    const Port *ports;
    const PortGiven *given;
    PortState *states;
    RimFlow *rim; /* by rim_index, on a grid of cells */

    real *previous, *trend; /* the value at the start of the step, and how fast it changed in the last */
    real *stored;           /* per volume, beyond the initial, at the start of the step */
    double per_step;        /* 1 over the time in which storage changes; 0 leaves it out */
    double share;           /* of a change that is applied */
    double kept, weight;    /* a port's totals become kept * total + weight * flow */
    bool first;             /* the held values have not been set before */
    View view;
} Balance;

KERNEL_FN bool is_held(const Balance *b, int64_t cell) { return b->held && b->held[cell] != FREE_POINT; }
KERNEL_FN bool is_free(const Balance *b, int64_t cell) { return mesh_is_active(&b->mesh, cell) && !is_held(b, cell); }

/* ---- Assembly: the links of each point, its ports, and then conductances_sum_diagonal ---- */

typedef struct {
    double inflow, leak, anchor_x, anchor_y;
} Equation;

/* The flow out along a link. It rises by `own` with the point's value, and falls by `other` with that at its end. */
typedef struct {
    double out, own, other;
} LinkFlow;

KERNEL_FN void equation_link(const Balance *b, Equation *sums, int link, double own, double other, int64_t i, int64_t j)
{
    const Stencil *a = &b->matrix.a;
    const int64_t cell = mesh_cell(&b->mesh, i, j);
    const bool to_held = is_held(b, mesh_beside(&b->mesh, link, i, j));
    const double coupling = to_held || is_held(b, cell) ? 0 : other,
                 anchor = to_held ? (fabs(own) < fabs(other) ? own : other) : 0;
    if (!link_is_ahead(link) || !stencil_shares_faces(a) || link_is_outward(&a->layout, link, i, j))
        stencil_couplings(a, link)[stencil_place(a, i, j)] = coupling;
    sums->leak += own - (to_held ? anchor : other);
    sums->anchor_x += link < LINK_SOUTH ? anchor : link < SIDE_COUNT ? 0 : 0.5 * anchor;
    sums->anchor_y += link < LINK_SOUTH ? 0 : link < SIDE_COUNT ? anchor : 0.5 * anchor;
}

KERNEL_FN void equation_store(const Balance *b, Equation sums, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(&b->mesh, i, j), at = stencil_place(&b->matrix.a, i, j);
    const bool takes_part = is_free(b, cell);
    b->rhs[cell] = takes_part ? sums.inflow : 0;
    if (b->matrix.anchor_x) {
        b->matrix.anchor_x[at] = takes_part ? sums.anchor_x : 0;
        b->matrix.anchor_y[at] = takes_part ? sums.anchor_y : 0;
    }
    if (b->matrix.leak)
        b->matrix.leak[at] = takes_part ? sums.leak : 0;
}

KERNEL_FN int64_t port_cell(const Balance *b, const Port *port) { return mesh_cell(&b->mesh, port->i, port->j); }

/* A face on the edge ties its point to the 0 in the halo. */
KERNEL_FN void port_attach_slope(const Balance *b, const Port *port, double slope)
{
    const int side = (int)port->side;
    double *field = side == SIDE_COUNT                            ? b->matrix.leak
                    : mesh_ends(&b->mesh, side, port->i, port->j) ? stencil_couplings(&b->matrix.a, side)
                    : side < SIDE_SOUTH                           ? b->matrix.anchor_x
                                                                  : b->matrix.anchor_y;
    if (slope != 0 && (port->j <= 1 || port->j > b->matrix.a.folded + 1))
        field[stencil_place(&b->matrix.a, port->i, port->j)] += slope;
}

KERNEL_FN void port_attach(const Balance *b, const Port *port, Inflow inflow)
{
    b->rhs[port_cell(b, port)] += inflow.flow;
    port_attach_slope(b, port, inflow.slope);
}

/* ---- Booking ---- */

KERNEL_FN void port_book_parts(const Balance *b, int64_t k, double in, double out, double refused)
{
    PortState *state = &b->states[k];
    const Port *port = &b->ports[k];
    state->inflow = in - out;
    state->in = b->kept * state->in + b->weight * in;
    state->out = b->kept * state->out + b->weight * out;
    state->refused = b->kept * state->refused + b->weight * refused;
    const RimFlow flow = {port_cell(b, port), in - out};
    if (port->side != SIDE_COUNT && !b->mesh.on_nodes)
        b->rim[rim_index(&b->mesh.layout, (int)port->side, port->i, port->j)] = flow;
}

KERNEL_FN void port_book(const Balance *b, int64_t k, double inflow, double refused)
{
    port_book_parts(b, k, real_max(inflow, 0), real_max(-inflow, 0), refused);
}

/* Sets a held point, which stored `before` and now stores `after`. */
KERNEL_FN void port_hold(const Balance *b, int64_t k, double value, double before, double after)
{
    b->value[port_cell(b, &b->ports[k])] = value;
    b->states[k].stored = after;
    if (b->first)
        b->states[k].first_stored = before;
}

/* The flow out through a side that has a port, as last booked; otherwise `inner`. */
KERNEL_FN double outflow_or_rim(const Balance *b, double inner, int link, int64_t i, int64_t j)
{
    if (link >= SIDE_COUNT || mesh_weight(&b->mesh, link, i, j) != 0)
        return inner;
    const RimFlow *face = &b->rim[rim_index(&b->mesh.layout, link, i, j)];
    return face->cell == mesh_cell(&b->mesh, i, j) ? -face->inflow : 0;
}

/* ---- Steps ---- */

/* Greatest values over the points. One that is not a number counts as infinite. */
typedef struct {
    double first, second, third;
} Peaks;

KERNEL_FN double peak_of(double value) { return real_is_finite(value) ? fabs(value) : HUGE_VAL; }

KERNEL_FN Peaks peaks_of(double first, double second, double third)
{
    const Peaks peaks = {peak_of(first), peak_of(second), peak_of(third)};
    return peaks;
}

KERNEL_FN Peaks peaks_none(void) { return peaks_of(0, 0, 0); }

KERNEL_FN Peaks peaks_merge(Peaks a, Peaks b)
{
    const Peaks both = {real_max(a.first, b.first), real_max(a.second, b.second), real_max(a.third, b.third)};
    return both;
}

KERNEL_FN void balance_restore(const Balance *b, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(&b->mesh, i, j);
    b->value[cell] = is_held(b, cell) ? b->value[cell] : b->previous[cell];
}

#endif
