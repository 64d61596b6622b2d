#include "linear/band.h"

#include <lapacke.h>

enum { ROWS_PER_LAUNCH = 4096 }; /* a card that drives a display ends kernels that take seconds */

Band band_create(Device *device, int64_t size, int64_t half)
{
    const size_t rows = (size_t)size;
    return (Band){size,
                  half,
                  device_alloc(device, rows, (size_t)band_width(half) * sizeof(double)),
                  device_alloc(device, rows, sizeof(double)),
                  device_alloc(device, rows, sizeof(double)),
                  device_alloc(device, rows, sizeof(int64_t)),
                  device_alloc(device, (size_t)half + 1, 2 * sizeof(double))};
}

void band_begin(Device *device, const Band *band)
{
    launch_band_clear(device, (Extent){band_width(band->half), band->size}, band);
}

void band_solve_on_device(Device *device, const Band *band)
{
    Band part = *band;
    for (part.first = 0; part.first < band->size; part.first = part.last) {
        part.last = index_min(part.first + ROWS_PER_LAUNCH, band->size);
        launch_band_eliminate(device, &part);
    }
    for (part.last = band->size; part.last > 0; part.last = part.first) {
        part.first = index_max(part.last - ROWS_PER_LAUNCH, 0);
        launch_band_substitute(device, &part);
    }
}

/* LAPACK stores columns, with the room for exchanges above them. */
Status band_solve_by_lapack(Context *ctx, Device *device, const Band *band)
{
    const int64_t half = band->half, width = band_width(half);
    const size_t rows = (size_t)band->size, row_bytes = (size_t)width * sizeof(double);
    if (band->size * width > INT32_MAX)
        return FAIL(ctx, RHEI_RESOURCE,
                    "the band has more than 2^31 entries, which LAPACK cannot index; solve it on the device");
    Band copy = {band->size, half, context_alloc(ctx, rows, row_bytes), context_alloc(ctx, rows, sizeof(double))};
    double *columns = context_alloc(ctx, rows, row_bytes);
    lapack_int *pivots = context_alloc(ctx, rows, sizeof *pivots);
    NEED(copy.entries && copy.right && columns && pivots);
    TRY(device_download(device, copy.entries, band->entries, rows * row_bytes));
    TRY(device_download(device, copy.right, band->right, rows * sizeof(double)));
    for (int64_t r = 0; r < band->size; r++)
        for (int64_t c = index_max(r - half, 0); c < index_min(r + half + 1, band->size); c++)
            columns[c * width + 2 * half + r - c] = band_row(&copy, r)[c];
    const lapack_int n = (lapack_int)rows, reach = (lapack_int)half;
    if (LAPACKE_dgbsv_work(LAPACK_COL_MAJOR, n, reach, reach, 1, columns, (lapack_int)width, pivots, copy.right, n) !=
        0)
        return FAIL(ctx, RHEI_DIVERGED, "the banded system is singular");
    device_upload(device, band->x, copy.right, rows * sizeof(double));
    void *const used[] = {copy.entries, copy.right, columns, pivots};
    for (size_t k = 0; k < COUNT_OF(used); k++)
        context_free(ctx, used[k]);
    return device_status(device);
}
