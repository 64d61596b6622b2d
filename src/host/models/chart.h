/* A table of a model's own, such as the curves along a wall. The runner makes a CSV file and a plot of it. */
#ifndef RHEI_MODELS_CHART_H
#define RHEI_MODELS_CHART_H

#include "core/context.h"

enum { MOST_TRACES = 16 };

typedef enum {
    TRACE_LISTED, /* only in the file */
    TRACE_DRAWN,  /* in a panel of its own */
    TRACE_JOINED  /* in the panel of the last that is drawn */
} TraceUse;

typedef struct {
    const char *name, *unit;
    TraceUse use;
} Trace;

typedef struct {
    const char *kind, *name; /* make the file's name; the latter is the user's, or NULL */
    Trace argument, columns[MOST_TRACES];
    size_t column_count, rows;
    double *arguments, *values; /* the values row by row */
    unsigned kept;              /* a bit for each column of the outline */
    const char *decades;        /* if not NULL, the plot shows logarithms, and this labels them */
} Chart;

typedef LIST_OF(Chart) Charts;

/* Adds a chart with room for its rows. Columns without a name are left out. */
Status charts_add(Context *ctx, Charts *charts, Chart outline, Chart **added);

/* `values` has one for each column of the outline, also for those that were left out. */
void chart_put(Chart *chart, size_t row, double argument, const double *values);

#endif
