/* Reads back the fields.nc of a run. */
#ifndef RHEI_GRID_STORED_H
#define RHEI_GRID_STORED_H

#include "grid/grid.h"

typedef struct {
    const char *path, *name;
    int file, id, rank;
    size_t slices, slice_size;  /* a slice is one time of a field over time, or all of another variable */
    size_t shape[3], first_row; /* of what is read */
} StoredVariable;

typedef LIST_OF(StoredVariable) StoredVariables;

/* The coordinates and fields of a file, which stays open until the end of the context. */
Status stored_open(Context *ctx, const char *path, StoredVariables *variables);
Status stored_read(Context *ctx, const StoredVariable *variable, size_t slice, double *values);

/* NULL if there is none of that name. */
const StoredVariable *stored_find(const StoredVariables *variables, const char *name);

/* Fails unless the file has the points of this grid. */
Status stored_check_grid(Context *ctx, const StoredVariables *variables, const Grid *grid, const Value *file);

#endif
