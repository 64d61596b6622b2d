/* Curves over one axis, in panels one above the other. */
#ifndef RHEI_OUTPUT_LINE_PLOT_H
#define RHEI_OUTPUT_LINE_PLOT_H

#include "core/context.h"

typedef struct {
    const char *label;
    const double *values; /* NaN breaks the curve */
    size_t stride;
} Curve;

typedef struct {
    const char *name;
    const Curve *curves;
    size_t curve_count;
} Panel;

typedef enum { PEN_LINES, PEN_DOTS, PEN_BOTH } Pen;

typedef struct {
    const char *title, *x_name;
    const double *x;
    size_t count;
    double x_factor; /* to the unit of x_name */
    const Panel *panels;
    size_t panel_count;
    Pen pen;
} LinePlot;

Status line_plot_write(Context *ctx, const char *path, const LinePlot *plot);

#endif
