/* Sparse matrices on the host, and their way to the device. Entries that are 0 keep their places. */
#ifndef RHEI_LINEAR_CSR_H
#define RHEI_LINEAR_CSR_H

#include "device.h"

/* With room for `count` entries, all 0. */
Status csr_create(Context *ctx, int32_t rows, int32_t columns, size_t count, Csr *a);
void csr_free(Context *ctx, Csr *a);

Status csr_transpose(Context *ctx, const Csr *a, Csr *transposed);
Status csr_multiply(Context *ctx, const Csr *a, const Csr *b, Csr *product);

/* The first rows, in the columns from `first` to before `last`. */
Status csr_block(Context *ctx, const Csr *a, int32_t rows, int32_t first, int32_t last, Csr *block);

/* Of a few columns. */
void sort_indices(int32_t *indices, int32_t count);

static inline double *csr_entry(const Csr *a, int32_t row, int32_t column)
{
    return a->values + a->starts[row] + csr_place(a, row, column);
}

Csr csr_upload(Device *device, const Csr *a);
Status csr_fetch_values(Device *device, Csr *a, const Csr *on_device);

/* y = base + factor A x, as CsrArgs has it. */
void csr_launch(Device *device, const Csr *a, double factor, const double *x, const double *base, double *y);

/* y = base + factor weights x, as WeighArgs has it. */
void weigh_launch(Device *device, int32_t count, WeighArgs args);
void dense_launch(Device *device, DenseArgs args);

#endif
