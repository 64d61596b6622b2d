/* fields.nc: the fields of a run as CF NetCDF, in double precision. */
#ifndef RHEI_OUTPUT_FIELDS_FILE_H
#define RHEI_OUTPUT_FIELDS_FILE_H

#include "grid/part.h"
#include "output/files.h"

typedef struct FieldsFile FieldsFile;

Status fields_file_create(Context *ctx, const char *path, const Grid *grid, const char *title, FieldsFile **created);
Status fields_file_define_time(FieldsFile *file, const Calendar *calendar); /* before any field over time */
Status fields_file_define(FieldsFile *file, FieldLabel label, bool over_time);
Status fields_file_add_time(FieldsFile *file, double time);

/* A field over time goes to the newest time. */
Status fields_file_put(FieldsFile *file, const char *name, Rows rows, const double *packed);

/* Leaves the draft for the caller to commit. */
Status fields_file_close(FieldsFile *file, Draft **draft);

#endif
