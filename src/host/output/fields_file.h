/* fields.nc: the fields of a run as CF NetCDF, in double precision. */
#ifndef RHEI_OUTPUT_FIELDS_FILE_H
#define RHEI_OUTPUT_FIELDS_FILE_H

#include "grid/grid.h"
#include "output/files.h"

/* ---- Writing ---- */

typedef struct FieldsFile FieldsFile;

Status fields_file_create(Context *ctx, const char *path, const Grid *grid, const char *title, FieldsFile **created);
Status fields_file_define_time(FieldsFile *file); /* before any field over time */
Status fields_file_define(FieldsFile *file, FieldLabel label, bool over_time);
Status fields_file_add_time(FieldsFile *file, double time);

/* A field over time goes to the newest time. */
Status fields_file_put(FieldsFile *file, const char *name, const double *packed);

Status fields_file_commit(FieldsFile *file);

/* ---- Reading ---- */

typedef struct {
    const char *path, *name;
    int file, id, rank;
    size_t slices, slice_size; /* a slice is one time of a field over time, or all of another variable */
    size_t shape[3];
} StoredVariable;

typedef LIST_OF(StoredVariable) StoredVariables;

/* The coordinates and fields of a file, which stays open until the end of the context. */
Status stored_open(Context *ctx, const char *path, StoredVariables *variables);
Status stored_read(Context *ctx, const StoredVariable *variable, size_t slice, double *values);

#endif
