/* Straight triangles with quadratic functions on them. */
#ifndef RHEI_KERNELS_TRIANGLE_H
#define RHEI_KERNELS_TRIANGLE_H

#include "kernels/real.h"

enum { TRIANGLE_NODES = 6, TRIANGLE_POINTS = 7 };

/* The vertices, anticlockwise, and then the midpoints of the edges. Edge k runs from vertex k to the next. */
typedef struct {
    int32_t node[TRIANGLE_NODES];
    int32_t beyond[3]; /* the triangle across each edge, or ~ the index of its boundary */
} Triangle;

/* Barycentric coordinates. */
typedef struct {
    double of[3];
} Shares;

typedef struct {
    double area, slope[2][3]; /* of each share, along x and y */
} Facet;

KERNEL_FN int next_corner(int k) { return k == 2 ? 0 : k + 1; }
KERNEL_FN int last_corner(int k) { return k == 0 ? 2 : k - 1; }

/* `xy` has both coordinates of each node. */
KERNEL_FN Facet facet_of(const double *xy, const Triangle *t)
{
    Facet facet;
    FOR_UNROLLED (k, 3) {
        const double *from = xy + 2 * (int64_t)t->node[next_corner(k)], *to = xy + 2 * (int64_t)t->node[last_corner(k)];
        facet.slope[0][k] = from[1] - to[1];
        facet.slope[1][k] = to[0] - from[0];
    }
    facet.area = 0.5 * (facet.slope[0][0] * facet.slope[1][1] - facet.slope[0][1] * facet.slope[1][0]);
    const double scale = 0.5 / facet.area;
    FOR_UNROLLED (k, 3) {
        facet.slope[0][k] *= scale;
        facet.slope[1][k] *= scale;
    }
    return facet;
}

/* The function of each node at a point, and its slopes. */
typedef struct {
    double value[TRIANGLE_NODES], slope[2][TRIANGLE_NODES];
} Basis;

KERNEL_FN Basis basis_at(const Facet *facet, Shares s)
{
    Basis basis;
    FOR_UNROLLED (k, 3) {
        const int next = next_corner(k);
        basis.value[k] = s.of[k] * (2 * s.of[k] - 1);
        basis.value[3 + k] = 4 * s.of[k] * s.of[next];
        FOR_UNROLLED (axis, 2) {
            basis.slope[axis][k] = (4 * s.of[k] - 1) * facet->slope[axis][k];
            basis.slope[axis][3 + k] = 4 * (s.of[k] * facet->slope[axis][next] + s.of[next] * facet->slope[axis][k]);
        }
    }
    return basis;
}

KERNEL_FN double over_nodes(const double weights[TRIANGLE_NODES], const double *field, const Triangle *t)
{
    double sum = 0;
    FOR_UNROLLED (k, TRIANGLE_NODES)
        sum += weights[k] * field[t->node[k]];
    return sum;
}

/* A field of the vertices, which is linear. */
KERNEL_FN double over_vertices(const double weights[3], const double *field, const Triangle *t)
{
    return weights[0] * field[t->node[0]] + weights[1] * field[t->node[1]] + weights[2] * field[t->node[2]];
}

/* Radon's rule, exact to the fifth degree: the centroid, and two orbits. */
#define ROOT_15 3.872983346207417

KERNEL_FN Shares quadrature_point(int index)
{
    const double a = index == 0 ? 1.0 / 3 : (index <= 3 ? 6 - ROOT_15 : 6 + ROOT_15) * (1.0 / 21);
    Shares s;
    FOR_UNROLLED (k, 3)
        s.of[k] = index % 3 == k ? 1 - 2 * a : a;
    return s;
}

KERNEL_FN double quadrature_weight(int index)
{
    return index == 0 ? 9.0 / 40 : index <= 3 ? (155 - ROOT_15) / 1200 : (155 + ROOT_15) / 1200;
}

#endif
