/* Values on the cells of a grid. "Packed" arrays have nx * ny values, from the south-west, and no halo. */
#ifndef RHEI_GRID_SAMPLE_H
#define RHEI_GRID_SAMPLE_H

#include "device.h"
#include "grid/grid.h"

typedef struct {
    Context *ctx;
    const Grid *grid;
    const double *bed; /* packed, for the variable z; may be the array that is being filled */
    double time;
} Sampling;

/* Evaluates a value at the cell centres. Gaps of a raster are NaN. */
Status sample_raw(const Sampling *sampling, const Value *value, double *packed);

/* Refuses the first active cell whose value the key does not allow, and sets the inactive ones to NaN. */
Status sample_check(const Sampling *sampling, const Value *value, double *packed);

Status sample_reject(const Sampling *sampling, const Value *value, int64_t i, int64_t j, double number);

/* Both, for a value that may have no gap. */
Status sample_field(const Sampling *sampling, const Value *value, double *packed);

/* Leaves out of *active, which may be NULL for all, the cells where a value is 0 or missing. */
Status sample_active(const Sampling *sampling, const Value *value, double *scratch, bool **active);

/* The checked value at one point, in grid coordinates. */
Status sample_point(const Sampling *sampling, const Value *value, Point at, double *number);

/* The checked values of a function of x alone. */
Status sample_along(Context *ctx, const Value *value, const double *positions, int64_t count, double *values);

/* A new field on the device: zeroed, or from `packed`. */
real *field_alloc(Device *device, const Layout *layout);
real *field_create(Device *device, const Layout *layout, double *packed);

/* Fills a field on the device from `packed` or, if that is NULL, with `uniform`. */
void field_upload(Device *device, const Layout *layout, real *field, double *packed, double uniform);

/* The same by another kernel than field_fill. */
void field_upload_by(Device *device, KernelId fill, const Layout *layout, real *field, double *packed, double uniform);

#endif
