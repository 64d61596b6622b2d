/* A matrix on the device, and the small words that the solvers are written in. */
#ifndef RHEI_LINEAR_MATRIX_H
#define RHEI_LINEAR_MATRIX_H

#include "device.h"

typedef struct {
    Conductances parts;
    bool unsymmetric;
    bool singular;    /* constants are in its null space; a right side must then add up to 0 */
    bool stretched;   /* its cells vary in shape, so that point smoothing would stall */
    const real *tied; /* by column, or NULL: where not 0, the first and the last row share one unknown */
} Matrix;

/* What a matrix needs beside the symmetric faces and the diagonal. */
typedef struct {
    bool unsymmetric, corners, anchored, leaky;
    Wrap wrap;
    bool folds, is_even; /* its rows are alike, and so are its columns; see Stencil */
} MatrixShape;

static inline Extent stored_extent(const Stencil *a) { return (Extent){a->layout.nx, a->layout.ny - a->folded}; }

static inline bool stencil_wraps(const Stencil *a) { return a->wrap.x || a->wrap.y; }
static inline bool stencil_is_wide(const Stencil *a) { return a->corners || stencil_wraps(a); }

static inline double *vector_create(Device *device, const Layout *layout)
{
    return device_alloc(device, (size_t)layout->size, sizeof(double));
}

/* Points along a row, for a kernel that takes one colour, and for a dot product. */
static inline int64_t colour_points(const Layout *layout) { return (layout->nx + 1) / 2; }
static inline int64_t dot_points(const Layout *layout) { return (layout->nx + DOT_CELLS - 1) / DOT_CELLS; }

void vector_clear(Device *device, const Layout *layout, double *vector);

/* Where a matrix wraps: puts the other end of a vector into its halo, or 0 again, as all else expects. */
void vector_wrap(Device *device, const Stencil *a, double *vector, bool clears);

/* Zeroed. */
Conductances conductances_create(Device *device, Layout layout, MatrixShape shape);

/* Room for the tridiagonal systems of every other line of a grid, or of any smaller one. */
Tridiagonal lines_create(Device *device, const Layout *layout);

/* Zebra relaxation: solves the even rows exactly, then the odd rows, the even columns and the odd ones.
 * `backward` reverses that order. The system needs its relaxation. */
void lines_relax(Device *device, Tridiagonal room, const StencilArgs *system, bool singular, bool backward);

/* The same for a plain five-point matrix and a relaxation of 1, which a CPU does in place. */
void lines_solve(Device *device, Tridiagonal room, const StencilArgs *system, bool backward);

/* Room for the tridiagonal systems of all lines of a matrix. */
DirectArgs direct_create(Device *device, const Stencil *a);

/* Solves each row, or each column, of the matrix by itself. The lines may be periodic. */
void direct_solve(Device *device, DirectArgs room, bool columns, const double *b, double *x);

#endif
