/* The family of kernels of slow viscous flow: Taylor and Hood's elements, with the viscosity scaled to 1.
 *
 * The unknowns are u of all nodes, v of all nodes, and p of the vertices, which come first among the nodes. A thread
 * takes the rows of one node, and goes through the triangles around it in a fixed order, so no two threads write to one
 * place.
 */
#ifndef RHEI_KERNELS_CREEPING_H
#define RHEI_KERNELS_CREEPING_H

#include "kernels/linear/sparse.h"
#include "kernels/linear/vector.h"
#include "kernels/triangle.h"

typedef struct {
    const Triangle *triangles;
    const double *xy;
    const int32_t *first_use, *uses; /* of each node: TRIANGLE_NODES times a triangle, plus its place there */
    int32_t nodes, vertices;
    const bool *is_given; /* the velocity of each node */
    double inertia;       /* density over viscosity */
    double swelling;      /* the divergence that the boundary's values leave in a closed domain */

    const double *state;
    double *scales;            /* of the rows and the columns; 0 for a given velocity */
    double *forces, *residual; /* the latter is the former, scaled */
    Csr jacobian;   /* scaled. A node's rows have its neighbours for u, for v, and those that are vertices for p */
    Csr neighbours; /* of each node, itself too; its values are the momentum's matrix with the flow held */

    Csr pressure_mass, pressure_laplacian, pressure_convection; /* of the preconditioner; they share one pattern */
    const double *entering;                                     /* half the inflow of the edges at each vertex */
} Creeping;

/* A point of quadrature, as the node of a row sees it. */
typedef struct {
    Shares shares;
    Basis basis;
    double weight;
    double own, own_slope[2],
        own_share; /* the node's function, and its linear one if it is a vertex; times the weight */
} RowPoint;

/* By selects, which keep the arrays in registers. */
KERNEL_FN double pick(const double *values, int count, int index)
{
    double value = 0;
    FOR_UNROLLED (k, count)
        value = k == index ? values[k] : value;
    return value;
}

KERNEL_FN RowPoint row_point(const Facet *facet, int index, int place)
{
    RowPoint p;
    p.shares = quadrature_point(index);
    p.basis = basis_at(facet, p.shares);
    p.weight = quadrature_weight(index) * facet->area;
    p.own = p.weight * pick(p.basis.value, TRIANGLE_NODES, place);
    FOR_UNROLLED (axis, 2)
        p.own_slope[axis] = p.weight * pick(p.basis.slope[axis], TRIANGLE_NODES, place);
    p.own_share = p.weight * pick(p.shares.of, 3, place);
    return p;
}

typedef struct {
    double u[2], slope[2][2]; /* of each component, along each axis */
} Motion;

KERNEL_FN Motion motion_at(const double *state, int32_t nodes, const Triangle *t, const Basis *basis)
{
    Motion m;
    FOR_UNROLLED (a, 2) {
        const double *component = state + a * (int64_t)nodes;
        m.u[a] = over_nodes(basis->value, component, t);
        m.slope[a][0] = over_nodes(basis->slope[0], component, t);
        m.slope[a][1] = over_nodes(basis->slope[1], component, t);
    }
    return m;
}

/* The triangle around a node, and the node's place in it. */
typedef struct {
    Triangle t;
    Facet facet;
    int place;
} Usage;

KERNEL_FN Usage usage_at(const Creeping *c, int32_t index)
{
    Usage use;
    use.t = c->triangles[c->uses[index] / TRIANGLE_NODES];
    use.facet = facet_of(c->xy, &use.t);
    use.place = c->uses[index] % TRIANGLE_NODES;
    return use;
}

// NOLINTNEXTLINE(bugprone-macro-parentheses): `index` is the name of a new variable
#define FOR_USES(index, c, node) for (int32_t index = (c)->first_use[node]; index < (c)->first_use[(node) + 1]; index++)

KERNEL_FN int64_t unknown_of(const Creeping *c, int component, int64_t node)
{
    return component * (int64_t)c->nodes + node;
}

/* By the diagonals of the Laplacian and the mass matrix, since the areas of the cells span many decades. */
KERNEL_FN void creeping_scale(const Creeping *c, int64_t node, int64_t unused)
{
    (void)unused;
    double stiffness = 0, mass = 0;
    FOR_USES(index, c, node)
    {
        const Usage use = usage_at(c, index);
        mass += use.facet.area / 6;
        FOR_ROLLED (q, TRIANGLE_POINTS) {
            const RowPoint p = row_point(&use.facet, q, use.place);
            stiffness += (p.own_slope[0] * p.own_slope[0] + p.own_slope[1] * p.own_slope[1]) / p.weight;
        }
    }
    c->scales[node] = c->scales[unknown_of(c, 1, node)] = c->is_given[node] ? 0 : 1 / sqrt(stiffness);
    if (node < c->vertices)
        c->scales[unknown_of(c, 2, node)] = 1 / sqrt(mass);
}

/* Returns the square of what it has found. */
KERNEL_FN double creeping_residual(const Creeping *c, int64_t node, int64_t unused)
{
    (void)unused;
    double sums[3] = {0, 0, 0}, square = 0;
    FOR_USES(index, c, node)
    {
        const Usage use = usage_at(c, index);
        FOR_ROLLED (q, TRIANGLE_POINTS) {
            const RowPoint p = row_point(&use.facet, q, use.place);
            const Motion m = motion_at(c->state, c->nodes, &use.t, &p.basis);
            const double pressure = over_vertices(p.shares.of, c->state + unknown_of(c, 2, 0), &use.t);
            FOR_UNROLLED (a, 2)
                sums[a] += p.own_slope[0] * m.slope[a][0] + p.own_slope[1] * m.slope[a][1] - p.own_slope[a] * pressure +
                           c->inertia * p.own * (m.u[0] * m.slope[a][0] + m.u[1] * m.slope[a][1]);
            sums[2] += p.own_share * (c->swelling - m.slope[0][0] - m.slope[1][1]);
        }
    }
    FOR_UNROLLED (a, 3) {
        if (a == 2 && node >= c->vertices)
            break;
        const int64_t row = unknown_of(c, a, node);
        c->forces[row] = sums[a];
        c->residual[row] = c->scales[row] * sums[a];
        square += c->residual[row] * c->residual[row];
    }
    return square;
}

/* ---- The Jacobian ---- */

/* What one triangle adds to a row of momentum. */
typedef struct {
    double held[TRIANGLE_NODES], turned[2][TRIANGLE_NODES]; /* with the flow held, and through each of its components */
    double pressure[3];
} MomentumPart;

KERNEL_FN MomentumPart momentum_part(const Creeping *c, const Usage *use, int a)
{
    MomentumPart part = {{0}, {{0}}, {0}};
    FOR_ROLLED (q, TRIANGLE_POINTS) {
        const RowPoint p = row_point(&use->facet, q, use->place);
        const Motion m = motion_at(c->state, c->nodes, &use->t, &p.basis);
        const double carried = c->inertia * p.own;
        FOR_UNROLLED (k, TRIANGLE_NODES) {
            FOR_UNROLLED (b, 2) {
                part.held[k] += (p.own_slope[b] + carried * m.u[b]) * p.basis.slope[b][k];
                part.turned[b][k] += carried * (a ? m.slope[1][b] : m.slope[0][b]) * p.basis.value[k];
            }
        }
        FOR_UNROLLED (k, 3)
            part.pressure[k] -= (a ? p.own_slope[1] : p.own_slope[0]) * p.shares.of[k];
    }
    return part;
}

KERNEL_FN double *csr_cleared_row(const Csr *a, int64_t row)
{
    for (int32_t k = a->starts[row]; k < a->starts[row + 1]; k++)
        a->values[k] = 0;
    return a->values + a->starts[row];
}

KERNEL_FN int32_t neighbour_count(const Creeping *c, int64_t node)
{
    return c->neighbours.starts[node + 1] - c->neighbours.starts[node];
}

/* The row of component a. That of a given velocity is the identity's. */
KERNEL_FN void creeping_momentum(const Creeping *c, int64_t node, int64_t a)
{
    const int32_t count = neighbour_count(c, node);
    double *row = csr_cleared_row(&c->jacobian, unknown_of(c, (int)a, node));
    double *held = a == 0 ? csr_cleared_row(&c->neighbours, node) : NULL;
    if (c->is_given[node]) {
        row[a * count + csr_place(&c->neighbours, (int32_t)node, (int32_t)node)] = 1;
        return;
    }
    const double scale = c->scales[node];
    FOR_USES(index, c, node)
    {
        const Usage use = usage_at(c, index);
        const MomentumPart part = momentum_part(c, &use, (int)a);
        FOR_UNROLLED (k, TRIANGLE_NODES) {
            const int32_t other = use.t.node[k], place = csr_place(&c->neighbours, (int32_t)node, other);
            FOR_UNROLLED (b, 2)
                row[b * count + place] += scale * c->scales[other] * (part.turned[b][k] + (a == b ? part.held[k] : 0));
            if (k < 3)
                row[2 * count + place] += scale * c->scales[unknown_of(c, 2, other)] * part.pressure[k % 3];
            if (held && !c->is_given[other])
                held[place] += part.held[k];
        }
    }
}

/* These rows do not depend on the flow. Each ends with its diagonal, which is 0. */
KERNEL_FN void creeping_continuity(const Creeping *c, int64_t vertex, int64_t unused)
{
    (void)unused;
    const int32_t count = neighbour_count(c, vertex);
    double *row = csr_cleared_row(&c->jacobian, unknown_of(c, 2, vertex));
    FOR_USES(index, c, vertex)
    {
        const Usage use = usage_at(c, index);
        double part[2][TRIANGLE_NODES] = {{0}};
        FOR_ROLLED (q, TRIANGLE_POINTS) {
            const RowPoint p = row_point(&use.facet, q, use.place);
            FOR_UNROLLED (k, TRIANGLE_NODES)
                FOR_UNROLLED (b, 2)
                    part[b][k] -= p.own_share * p.basis.slope[b][k];
        }
        FOR_UNROLLED (k, TRIANGLE_NODES) {
            const int32_t other = use.t.node[k], place = csr_place(&c->neighbours, (int32_t)vertex, other);
            FOR_UNROLLED (b, 2)
                row[b * count + place] += c->scales[unknown_of(c, 2, vertex)] * c->scales[other] * part[b][k];
        }
    }
}

/* The matrices of the pressure in the preconditioner of Kay, Loghin and Wathen (2002). */
KERNEL_FN void creeping_pressure(const Creeping *c, int64_t vertex, int64_t unused)
{
    (void)unused;
    double *mass = csr_cleared_row(&c->pressure_mass, vertex),
           *laplacian = csr_cleared_row(&c->pressure_laplacian, vertex),
           *convection = csr_cleared_row(&c->pressure_convection, vertex);
    convection[csr_place(&c->neighbours, (int32_t)vertex, (int32_t)vertex)] = c->entering[vertex];
    FOR_USES(index, c, vertex)
    {
        const Usage use = usage_at(c, index);
        const double(*slope)[3] = use.facet.slope;
        double flow[2] = {0, 0};
        FOR_ROLLED (q, TRIANGLE_POINTS) {
            const RowPoint p = row_point(&use.facet, q, use.place);
            FOR_UNROLLED (a, 2)
                flow[a] += p.own_share * over_nodes(p.basis.value, c->state + unknown_of(c, a, 0), &use.t);
        }
        FOR_UNROLLED (k, 3) {
            const int32_t place = csr_place(&c->neighbours, (int32_t)vertex, use.t.node[k]);
            mass[place] += use.facet.area / (k == use.place ? 6 : 12);
            laplacian[place] += use.facet.area * (pick(slope[0], 3, use.place) * slope[0][k] +
                                                  pick(slope[1], 3, use.place) * slope[1][k]);
            convection[place] += flow[0] * slope[0][k] + flow[1] * slope[1][k];
        }
    }
}

#endif
