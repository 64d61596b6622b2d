#include "grid/sample.h"

#include "grid/paint.h"
#include "grid/raster.h"
#include "grid/resample.h"
#include "grid/shapes.h"

#include <stdio.h>

static Status sample_function(const Sampling *sampling, const Value *value, double *packed)
{
    const Grid *grid = sampling->grid;
    const int64_t nx = grid->layout.nx;
    double *x = context_alloc(sampling->ctx, 2 * (size_t)nx, sizeof *x);
    NEED(x);
    double *y = x + nx, variables[VAR_COUNT] = {[VAR_T] = sampling->time};
    const bool curved = grid->to_user || grid->nodes || grid->upright;
    for (int64_t j = 0; j < grid->layout.ny; j++) {
        if ((value->uses & OF_XY) && (j == 0 || curved))
            grid_row_to_user(grid, j, x, y);
        const double row_y = grid_to_map(grid, (Point){0, (double)j + 0.5}).y;
        for (int64_t i = 0; i < nx; i++) {
            variables[VAR_X] = x[i];
            variables[VAR_Y] = curved ? y[i] : row_y;
            variables[VAR_Z] = value->uses & OF_Z ? sampling->bed[j * nx + i] : 0;
            packed[j * nx + i] = value_at(value, variables);
        }
    }
    context_free(sampling->ctx, x);
    return RHEI_OK;
}

static Status sample_value(const Sampling *sampling, const Value *value, GapRule gaps, double *packed)
{
    const Grid *grid = sampling->grid;
    if (value->cells) {
        memcpy(packed, value->cells, (size_t)grid_cell_count(grid) * sizeof *packed);
        return RHEI_OK;
    }
    bool is_vector = false;
    if (value->kind == VALUE_RASTER)
        TRY(shapes_recognise(sampling->ctx, value, &is_vector));
    if (is_vector)
        return paint_shapes(sampling->ctx, value, grid, packed);
    if (value->kind == VALUE_RASTER && (grid_is_stretched(grid) || grid->triangles || grid->on_nodes || grid->upright))
        return raster_sample_points(sampling->ctx, value, grid, packed);
    if (value->kind == VALUE_RASTER)
        return raster_sample(sampling->ctx, value, sampling->grid, gaps, packed);
    if (value->uses & OF_Z && !sampling->bed)
        return REJECT(sampling->ctx, value->place, "%s can depend on z only where a terrain gives one",
                      value->key->name);
    return sample_function(sampling, value, packed);
}

Status sample_raw(const Sampling *sampling, const Value *value, double *packed)
{
    return sample_value(sampling, value, CLOSE_SMALL_GAPS, packed);
}

Status sample_reject(const Sampling *sampling, const Value *value, int64_t i, int64_t j, double number)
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
            return sample_reject(sampling, value, k % grid->layout.nx, k / grid->layout.nx, packed[k]);
    }
    return RHEI_OK;
}

Status sample_field(const Sampling *sampling, const Value *value, double *packed)
{
    TRY(sample_value(sampling, value, KEEP_SMALL_GAPS, packed));
    return sample_check(sampling, value, packed);
}

void field_upload(Device *device, const Layout *layout, real *field, double *packed, double uniform)
{
    field_upload_by(device, KERNEL_field_fill, layout, field, packed, uniform);
}

void field_upload_by(Device *device, KernelId fill, const Layout *layout, real *field, double *packed, double uniform)
{
    const size_t bytes = (size_t)(layout->nx * layout->ny) * sizeof *packed;
    double *staged = packed ? device_staging(device, packed, bytes) : NULL;
    if (packed)
        device_upload(device, staged, packed, bytes);
    device_launch(device, fill, extent_of(layout), &(FieldFillArgs){*layout, field, staged, uniform}, NULL);
}

real *field_alloc(Device *device, const Layout *layout)
{
    return device_alloc(device, (size_t)layout->size, sizeof(real));
}

real *field_create(Device *device, const Layout *layout, double *packed)
{
    real *field = field_alloc(device, layout);
    field_upload(device, layout, field, packed, 0);
    return field;
}

Status sample_active(const Sampling *sampling, const Value *value, double *scratch, bool **active)
{
    const int64_t cells = grid_cell_count(sampling->grid);
    TRY(sample_raw(sampling, value, scratch));
    bool *mask = context_alloc(sampling->ctx, (size_t)cells, sizeof *mask), any = false;
    NEED(mask);
    for (int64_t k = 0; k < cells; k++)
        any |= mask[k] = fabs(scratch[k]) >= 0.5 && (!*active || (*active)[k]);
    *active = mask;
    return any ? RHEI_OK : REJECT(sampling->ctx, value->place, "no cell is active");
}

Status sample_point(const Sampling *sampling, const Value *value, Point at, double *number)
{
    if (value->kind == VALUE_RASTER)
        return REJECT(sampling->ctx, value->place, "%s takes a number, an expression or a table here, not a raster",
                      value->key->name);
    const Point point = grid_to_user(sampling->grid, at);
    *number =
        value_at(value, (const double[VAR_COUNT]){[VAR_X] = point.x, [VAR_Y] = point.y, [VAR_T] = sampling->time});
    char where[RHEI_NAME_SIZE] = "";
    if (!range_allows(value->key->range, *number))
        snprintf(where, sizeof where, " at x = %.10g, y = %.10g", point.x, point.y);
    return value_check(sampling->ctx, value->key, value->place, *number, where);
}

Status sample_along(Context *ctx, const Value *value, const double *positions, int64_t count, double *values)
{
    for (int64_t i = 0; i < count; i++) {
        values[i] = value_at(value, (const double[VAR_COUNT]){[VAR_X] = positions[i]});
        if (range_allows(value->key->range, values[i]))
            continue;
        char where[RHEI_NAME_SIZE];
        snprintf(where, sizeof where, " at x = %.10g m", positions[i]);
        return value_check(ctx, value->key, value->place, values[i], where);
    }
    if (value->kind != VALUE_TABLE || count < 2)
        return RHEI_OK;
    const double first = value->table.rows[0].at, last = value->table.rows[value->table.count - 1].at;
    if (first > positions[1] || last < positions[count - 2])
        warn(ctx, value->place, "the table of %s spans only x = %.10g to %.10g m; its end values hold beyond",
             value->key->name, first, last);
    return RHEI_OK;
}
