#ifndef RHEI_OUTPUT_SERIES_CSV_H
#define RHEI_OUTPUT_SERIES_CSV_H

#include "core/context.h"

#include <stdio.h>

typedef struct {
    const char *argument; /* heading of the first column */
    const char *const *headings;
    size_t columns, rows;
    const double *arguments, *values; /* the values row by row */
} SeriesTable;

/* A comma and a cell of the user's text, which no spreadsheet will take for a formula. */
void csv_write_text(FILE *out, const char *text);

Status series_csv_write(Context *ctx, const char *path, const SeriesTable *table);

#endif
