/* What all plots are drawn with: a page, text and axes, by cairo. Lengths are in pixels. */
#ifndef RHEI_OUTPUT_CANVAS_H
#define RHEI_OUTPUT_CANVAS_H

#include "core/context.h"

#include <cairo.h>

enum { TITLE_HEIGHT = 56, TEXT_SIZE = 14 };

typedef struct {
    double red, green, blue;
} Colour;

typedef struct {
    double left, top, width, height;
} Frame;

typedef struct {
    double low, high;
} Interval;

/* A white page with its title. Errors of cairo stick to it, and canvas_save reports them. */
cairo_t *canvas_open(int width, int height, const char *title);

/* Writes the PNG and ends the page. */
Status canvas_save(Context *ctx, cairo_t *page, const char *path);

void canvas_colour(cairo_t *page, Colour colour);
void canvas_ink(cairo_t *page);

/* `align` is 0 for text that starts at x, 0.5 for centred, 1 for text that ends there. y is its middle. */
void canvas_text(cairo_t *page, double x, double y, double align, const char *text);
void canvas_upright_text(cairo_t *page, double x, double y, const char *text);

/* With a white rim, to stand on a picture. */
void canvas_label(cairo_t *page, double x, double y, double align, const char *text);

/* Widened by a share at either end, and never empty. */
Interval interval_padded(Interval interval, double share);

typedef struct {
    double seconds;
    const char *symbol;
} TimeUnit;

/* The greatest of which a span has at least three. */
TimeUnit time_unit_for(double span);

/* Round values within an interval. */
typedef struct {
    double first, step;
    int count, digits;
} Ticks;

Ticks ticks_within(Interval interval, double wanted_count);
double tick_value(Ticks ticks, int index);
void tick_label(Ticks ticks, int index, char *text, size_t size);

/* The frame with its ticks and their labels. A NULL name is left out. */
typedef struct {
    Frame frame;
    Interval x, y;
    const char *x_name, *y_name;
    bool ruled; /* with grid lines */
} Axes;

void canvas_axes(cairo_t *page, const Axes *axes);
double axes_x(const Axes *axes, double x);
double axes_y(const Axes *axes, double y);

#endif
