/* The cell between four nodes as a bilinear element. Corner k is node (i + (k & 1), j + (k >> 1)). */
#ifndef RHEI_KERNELS_ELEMENT_H
#define RHEI_KERNELS_ELEMENT_H

#include "kernels/volumes/mesh.h"

enum { ELEMENT_CORNERS = 4 };

KERNEL_FN bool element_exists(const Mesh *m, int64_t i, int64_t j)
{
    return i >= 0 && j >= 0 && i + 1 < m->layout.nx && j + 1 < m->layout.ny;
}

KERNEL_FN int64_t element_node(const Mesh *m, int corner, int64_t i, int64_t j)
{
    return mesh_cell(m, i + (corner & 1), j + (corner >> 1));
}

/* At a point of the unit square: the gradient of each corner's shape function, and the volume per unit of that square.
 */
typedef struct {
    double x[ELEMENT_CORNERS], y[ELEMENT_CORNERS], volume;
} Shapes;

KERNEL_FN Shapes element_shapes(const Mesh *m, double s, double t, int64_t i, int64_t j)
{
    double by_s[ELEMENT_CORNERS], by_t[ELEMENT_CORNERS], x_s = 0, x_t = 0, y_s = 0, y_t = 0, radius = 0;
    FOR_UNROLLED (k, ELEMENT_CORNERS) {
        const double x = mesh_x(m, i + (k & 1), j + (k >> 1)), y = mesh_y(m, i + (k & 1), j + (k >> 1));
        const double along = k & 1 ? s : 1 - s, across = k >> 1 ? t : 1 - t;
        by_s[k] = k & 1 ? across : -across;
        by_t[k] = k >> 1 ? along : -along;
        x_s += by_s[k] * (x - mesh_x(m, i, j));
        x_t += by_t[k] * (x - mesh_x(m, i, j));
        y_s += by_s[k] * (y - mesh_y(m, i, j));
        y_t += by_t[k] * (y - mesh_y(m, i, j));
        radius += along * across * (m->radius_is_x ? x : y);
    }
    const double jacobian = x_s * y_t - x_t * y_s;
    Shapes shapes;
    shapes.volume = fabs(jacobian) * (m->axisymmetric ? 2 * M_PI * radius : 1);
    FOR_UNROLLED (k, ELEMENT_CORNERS) {
        shapes.x[k] = (y_t * by_s[k] - y_s * by_t[k]) / jacobian;
        shapes.y[k] = (x_s * by_t[k] - x_t * by_s[k]) / jacobian;
    }
    return shapes;
}

typedef struct {
    double x, y;
} Vector;

KERNEL_FN Vector element_gradient(const Mesh *m, const Shapes *shapes, const real *field, int64_t i, int64_t j)
{
    Vector gradient = {0, 0};
    FOR_UNROLLED (k, ELEMENT_CORNERS) {
        const double rise = field[element_node(m, k, i, j)] - field[mesh_cell(m, i, j)];
        gradient.x += shapes->x[k] * rise;
        gradient.y += shapes->y[k] * rise;
    }
    return gradient;
}

#endif
