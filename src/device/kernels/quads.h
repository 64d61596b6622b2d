/* The measures of a grid of quadrilaterals, in the layout of a field. */
#ifndef RHEI_KERNELS_QUADS_H
#define RHEI_KERNELS_QUADS_H

#include "kernels/field.h"

/* Of the face behind each cell along one axis; that ahead of the last lies in the halo. */
typedef struct {
    const real *x, *y; /* its unit normal, which points ahead */
    const real *length;
} QuadFaces;

typedef struct {
    QuadFaces along_i, along_j;
    const real *area; /* NULL on a raster */
} Quads;

typedef struct {
    real x, y, length;
} QuadFace;

/* Where the values of a side of a cell are kept. */
KERNEL_FN int64_t face_index(const Layout *layout, int64_t cell, Side side)
{
    return side_is_ahead(side) ? layout_neighbour(layout, cell, side) : cell;
}

KERNEL_FN QuadFace quad_face(const Quads *quads, const Layout *layout, int64_t cell, Side side)
{
    const QuadFaces *faces = side_is_x(side) ? &quads->along_i : &quads->along_j;
    const int64_t at = face_index(layout, cell, side);
    const QuadFace face = {faces->x[at], faces->y[at], faces->length[at]};
    return face;
}

KERNEL_FN real side_sign(Side side) { return side_is_ahead(side) ? 1 : -1; }
KERNEL_FN real face_normal_part(QuadFace face, real u, real v) { return u * face.x + v * face.y; }
KERNEL_FN real face_tangent_part(QuadFace face, real u, real v) { return v * face.x - u * face.y; }

#endif
