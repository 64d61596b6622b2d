/* Products with sparse and dense matrices, on plain vectors. */
#ifndef RHEI_KERNELS_SPARSE_H
#define RHEI_KERNELS_SPARSE_H

#include "kernels/real.h"

/* Compressed rows, with the columns of each in order. */
typedef struct {
    int32_t rows, columns, count;
    int32_t *starts, *indices;
    double *values;
} Csr;

/* Where in a row a column stands, which must be there. */
KERNEL_FN int32_t csr_place(const Csr *a, int32_t row, int32_t column)
{
    const int32_t *indices = a->indices + a->starts[row];
    int32_t place = 0;
    while (indices[place] != column)
        place++;
    return place;
}

/* y = base + factor A x. The base may be y, or NULL for 0. */
typedef struct {
    Csr a;
    const double *x, *base;
    double *y;
    double factor;
} CsrArgs;

KERNEL_FN void csr_apply(const CsrArgs *args, int64_t row, int64_t unused)
{
    (void)unused;
    double sum = 0;
    for (int32_t k = args->a.starts[row]; k < args->a.starts[row + 1]; k++)
        sum += args->a.values[k] * args->x[args->a.indices[k]];
    args->y[row] = (args->base ? args->base[row] : 0) + args->factor * sum;
}

/* y = factor A x, or that with A transposed; it is added to y if `adds`. A is stored column by column. */
typedef struct {
    const double *a, *x;
    double *y;
    int32_t rows, columns;
    double factor;
    bool transposed, adds;
} DenseArgs;

KERNEL_FN void dense_apply(const DenseArgs *args, int64_t index, int64_t unused)
{
    (void)unused;
    const int64_t count = args->transposed ? args->rows : args->columns, step = args->transposed ? 1 : args->rows;
    const double *a = args->a + (args->transposed ? index * args->rows : index);
    double sum = 0;
    for (int64_t k = 0; k < count; k++)
        sum += a[k * step] * args->x[k];
    args->y[index] = (args->adds ? args->y[index] : 0) + args->factor * sum;
}

/* y = base + factor weights x, point by point. Missing weights are 1, and a missing base is 0. */
typedef struct {
    const double *weights, *x, *base;
    double *y;
    double factor;
} WeighArgs;

KERNEL_FN void vector_weigh(const WeighArgs *args, int64_t k, int64_t unused)
{
    (void)unused;
    args->y[k] = (args->base ? args->base[k] : 0) + args->factor * (args->weights ? args->weights[k] : 1) * args->x[k];
}

#endif
