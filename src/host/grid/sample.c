#include "grid/sample.h"

#include "grid/raster.h"

#include <stdio.h>

static Status sample_function(const Sampling *sampling, const Value *value, double *packed)
{
    const Grid *grid = sampling->grid;
    const int64_t nx = grid->layout.nx;
    double *x = context_alloc(sampling->ctx, 2 * (size_t)nx, sizeof *x);
    NEED(x);
    double *y = x + nx;
    for (int64_t j = 0; j < grid->layout.ny; j++) {
        if (value->uses & (OF_X | OF_Y))
            grid_row_to_user(grid, j, x, y);
        for (int64_t i = 0; i < nx; i++) {
            const double z = value->uses & OF_Z ? sampling->bed[j * nx + i] : 0;
            packed[j * nx + i] = value_at(
                value,
                (const double[VAR_COUNT]){[VAR_X] = x[i], [VAR_Y] = y[i], [VAR_Z] = z, [VAR_T] = sampling->time});
        }
    }
    context_free(sampling->ctx, x);
    return RHEI_OK;
}

Status sample_raw(const Sampling *sampling, const Value *value, double *packed)
{
    if (value->kind == VALUE_RASTER)
        return raster_sample(sampling->ctx, value, sampling->grid, packed);
    if (value->uses & OF_Z && !sampling->bed)
        return REJECT(sampling->ctx, value->place, "%s can depend on z only where a terrain gives one",
                      value->key->name);
    return sample_function(sampling, value, packed);
}

static Status reject_cell(const Sampling *sampling, const Value *value, int64_t i, int64_t j, double number)
{
    char cell[RHEI_NAME_SIZE], where[4 * RHEI_NAME_SIZE];
    grid_describe_cell(sampling->grid, i, j, cell, sizeof cell);
    if (value->kind == VALUE_RASTER)
        snprintf(where, sizeof where, " in \"%.600s\" at %s", value->path, cell);
    else
        snprintf(where, sizeof where, " at %s", cell);
    return value_check(sampling->ctx, value->key, value->place, number, where);
}

Status sample_check(const Sampling *sampling, const Value *value, double *packed)
{
    const Grid *grid = sampling->grid;
    for (int64_t k = 0; k < grid_cell_count(grid); k++) {
        if (grid->active && !grid->active[k])
            packed[k] = NAN;
        else if (!range_allows(value->key->range, packed[k]))
            return reject_cell(sampling, value, k % grid->layout.nx, k / grid->layout.nx, packed[k]);
    }
    return RHEI_OK;
}

Status sample_field(const Sampling *sampling, const Value *value, double *packed)
{
    TRY(sample_raw(sampling, value, packed));
    return sample_check(sampling, value, packed);
}

void field_upload(Device *device, const Layout *layout, real *field, double *packed, double uniform)
{
    const size_t bytes = (size_t)(layout->nx * layout->ny) * sizeof *packed;
    double *staged = packed ? device_staging(device, packed, bytes) : NULL;
    if (packed)
        device_upload(device, staged, packed, bytes);
    launch_field_fill(device, (Extent){layout->nx, layout->ny}, &(FieldFillArgs){*layout, field, staged, uniform});
}
