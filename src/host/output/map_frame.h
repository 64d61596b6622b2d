/* What the pictures of a grid share: the page, the image in its frame, the colour bar and the markers. */
#ifndef RHEI_OUTPUT_MAP_FRAME_H
#define RHEI_OUTPUT_MAP_FRAME_H

#include "output/map_plot.h"
#include "output/png_file.h"
#include "output/reel.h"

enum { LONGEST_SIDE = 1000 }; /* pixels */

typedef struct {
    Interval values;
    bool logarithmic;
    Colour (*colour)(double position);
} ColourBar;

/* From 0 to 1. */
double bar_position(const ColourBar *bar, double value);
Colour colour_ramp(const Colour *stops, size_t count, double position);

Interval field_range(const Grid *grid, const double *packed);

Box map_shown_box(const Grid *grid); /* in map coordinates */

/* In the user's coordinates, which is where probes and sources are placed. */
Axes map_axes(const MapPlot *plot);
cairo_t *map_open(const MapPlot *plot, const Axes *axes);

void image_put(cairo_surface_t *image, int column, int row, Colour colour, double light);

/* Fills the frame with the image, and releases that. */
void image_paint(cairo_t *page, cairo_surface_t *image, Frame frame);

void map_decorate(cairo_t *page, const MapPlot *plot, const Axes *axes, const ColourBar *bar);

/* A map without its water, for the frames of an animation to lie on. */
typedef struct {
    Encoded png;
    Point size; /* pixels */
    Frame frame;
    ColourBar bar;
    double floor; /* the least depth that is shown */
} Backdrop;

/* In map_plot.c. */
Status map_backdrop(Context *ctx, const MapPlot *plot, const Reel *reel, Backdrop *backdrop);

#endif
