#include "linear/csr.h"

Status csr_create(Context *ctx, int32_t rows, int32_t columns, size_t count, Csr *a)
{
    if (count > INT32_MAX)
        return FAIL(ctx, RHEI_RESOURCE, "a matrix would have more than 2^31 entries; take a coarser mesh");
    *a = (Csr){rows,
               columns,
               (int32_t)count,
               context_alloc(ctx, (size_t)rows + 1, sizeof(int32_t)),
               context_alloc(ctx, count, sizeof(int32_t)),
               context_alloc(ctx, count, sizeof(double))};
    NEED(a->starts && a->indices && a->values);
    return RHEI_OK;
}

void csr_free(Context *ctx, Csr *a)
{
    context_free(ctx, a->starts);
    context_free(ctx, a->indices);
    context_free(ctx, a->values);
    *a = (Csr){0};
}

/* Each row is filled from its end, which leaves its start. */
Status csr_transpose(Context *ctx, const Csr *a, Csr *transposed)
{
    Csr *t = transposed;
    TRY(csr_create(ctx, a->columns, a->rows, (size_t)a->count, t));
    for (int32_t k = 0; k < a->count; k++)
        t->starts[a->indices[k]]++;
    for (int32_t row = 0; row < t->rows; row++)
        t->starts[row + 1] += t->starts[row];
    for (int32_t row = a->rows - 1; row >= 0; row--) {
        for (int32_t k = a->starts[row]; k < a->starts[row + 1]; k++) {
            const int32_t place = --t->starts[a->indices[k]];
            t->indices[place] = row;
            t->values[place] = a->values[k];
        }
    }
    return RHEI_OK;
}

void sort_indices(int32_t *indices, int32_t count)
{
    for (int32_t k = 1; k < count; k++) {
        const int32_t index = indices[k];
        int32_t place = k;
        for (; place > 0 && indices[place - 1] > index; place--)
            indices[place] = indices[place - 1];
        indices[place] = index;
    }
}

typedef struct {
    int32_t *seen_in, *columns; /* the former has the last row of each column, plus 1 */
    double *sums;
} RowRoom;

/* Gustavson's method. Returns how many columns the row has. */
static int32_t multiply_row(const Csr *a, const Csr *b, int32_t row, RowRoom room)
{
    int32_t count = 0;
    for (int32_t k = a->starts[row]; k < a->starts[row + 1]; k++) {
        for (int32_t l = b->starts[a->indices[k]]; l < b->starts[a->indices[k] + 1]; l++) {
            const int32_t column = b->indices[l];
            if (room.seen_in[column] != row + 1) {
                room.seen_in[column] = row + 1;
                room.columns[count++] = column;
                room.sums[column] = 0;
            }
            room.sums[column] += a->values[k] * b->values[l];
        }
    }
    return count;
}

Status csr_multiply(Context *ctx, const Csr *a, const Csr *b, Csr *product)
{
    const size_t width = (size_t)b->columns;
    RowRoom room = {context_alloc(ctx, width, 2 * sizeof(int32_t)), NULL, context_alloc(ctx, width, sizeof(double))};
    NEED(room.seen_in && room.sums);
    room.columns = room.seen_in + width;
    size_t total = 0;
    for (int32_t row = 0; row < a->rows; row++)
        total += (size_t)multiply_row(a, b, row, room);
    TRY(csr_create(ctx, a->rows, b->columns, total, product));
    memset(room.seen_in, 0, width * sizeof *room.seen_in);
    for (int32_t row = 0; row < a->rows; row++) {
        const int32_t first = product->starts[row], count = multiply_row(a, b, row, room);
        sort_indices(room.columns, count);
        for (int32_t k = 0; k < count; k++) {
            product->indices[first + k] = room.columns[k];
            product->values[first + k] = room.sums[room.columns[k]];
        }
        product->starts[row + 1] = first + count;
    }
    context_free(ctx, room.seen_in);
    context_free(ctx, room.sums);
    return RHEI_OK;
}

Status csr_block(Context *ctx, const Csr *a, int32_t rows, int32_t first, int32_t last, Csr *block)
{
    size_t total = 0;
    for (int32_t k = 0; k < a->starts[rows]; k++)
        total += a->indices[k] >= first && a->indices[k] < last;
    TRY(csr_create(ctx, rows, last - first, total, block));
    for (int32_t row = 0, next = 0; row < rows; row++) {
        for (int32_t k = a->starts[row]; k < a->starts[row + 1]; k++) {
            if (a->indices[k] < first || a->indices[k] >= last)
                continue;
            block->indices[next] = a->indices[k] - first;
            block->values[next++] = a->values[k];
        }
        block->starts[row + 1] = next;
    }
    return RHEI_OK;
}

Csr csr_upload(Device *device, const Csr *a)
{
    const size_t count = (size_t)a->count;
    return (Csr){a->rows,
                 a->columns,
                 a->count,
                 device_clone(device, a->starts, (size_t)a->rows + 1, sizeof(int32_t)),
                 device_clone(device, a->indices, count, sizeof(int32_t)),
                 device_clone(device, a->values, count, sizeof(double))};
}

Status csr_fetch_values(Device *device, Csr *a, const Csr *on_device)
{
    return device_download(device, a->values, on_device->values, (size_t)a->count * sizeof *a->values);
}

void csr_launch(Device *device, const Csr *a, double factor, const double *x, const double *base, double *y)
{
    launch_csr_apply(device, (Extent){a->rows, 1}, &(CsrArgs){*a, x, base, y, factor});
}

void weigh_launch(Device *device, int32_t count, WeighArgs args)
{
    launch_vector_weigh(device, (Extent){count, 1}, &args);
}
void dense_launch(Device *device, DenseArgs args)
{
    launch_dense_apply(device, (Extent){args.transposed ? args.columns : args.rows, 1}, &args);
}
