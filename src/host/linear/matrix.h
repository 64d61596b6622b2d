/* A matrix on the device, and the small words that the solvers are written in. */
#ifndef RHEI_LINEAR_MATRIX_H
#define RHEI_LINEAR_MATRIX_H

#include "device.h"

typedef struct {
    Conductances parts;
    bool singular;  /* constants are in its null space; a right side must then add up to 0 */
    bool stretched; /* its cells vary in shape, so that point smoothing would stall */
} Matrix;

static inline double *vector_create(Device *device, const Layout *layout)
{
    return device_alloc(device, (size_t)layout->size, sizeof(double));
}

/* Points along a row, for a kernel that takes one colour, and for a dot product. */
static inline int64_t colour_points(const Layout *layout) { return (layout->nx + 1) / 2; }
static inline int64_t dot_points(const Layout *layout) { return (layout->nx + DOT_CELLS - 1) / DOT_CELLS; }

void vector_clear(Device *device, const Layout *layout, double *vector);

/* Zeroed, with the optional parts that are asked for. */
Conductances conductances_create(Device *device, Layout layout, bool anchored, bool leaky);

/* Room for the tridiagonal systems of every other line of a grid, or of any smaller one. */
Tridiagonal lines_create(Device *device, const Layout *layout);

/* Zebra relaxation: solves the even rows exactly, then the odd rows, the even columns and the odd ones.
 * `backward` reverses that order. */
void lines_relax(Device *device, Tridiagonal room, const StencilArgs *system, bool singular, bool backward);

#endif
