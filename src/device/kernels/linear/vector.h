/* Fields as vectors. Their halos hold 0, so a back end may run over the whole of their memory. */
#ifndef RHEI_KERNELS_VECTOR_H
#define RHEI_KERNELS_VECTOR_H

#include "kernels/field.h"

typedef struct {
    Layout layout;
    const double *x;
    double *y;
    const double *factor; /* in device memory, so that the host need not know it */
} VectorArgs;

KERNEL_FN void vector_add(const VectorArgs *args, int64_t i, int64_t j)
{
    const int64_t cell = layout_cell(&args->layout, i, j);
    args->y[cell] += *args->factor * args->x[cell];
}

KERNEL_FN void vector_blend(const VectorArgs *args, int64_t i, int64_t j)
{
    const int64_t cell = layout_cell(&args->layout, i, j);
    args->y[cell] = args->x[cell] + *args->factor * args->y[cell];
}

KERNEL_FN double plain_sum_none(void) { return 0; }
KERNEL_FN double plain_sum_merge(double a, double b) { return a + b; }

/* Each point takes this many cells, so that a serial sum does not wait on every one. */
enum { DOT_CELLS = ROW_ALIGNMENT };

KERNEL_FN double vector_dot(const VectorArgs *args, int64_t i, int64_t j)
{
    const int64_t first = layout_cell(&args->layout, DOT_CELLS * i, j);
    const double *x = args->x + first, *y = args->y + first;
    return (x[0] * y[0] + x[2] * y[2]) + (x[1] * y[1] + x[3] * y[3]);
}

#endif
