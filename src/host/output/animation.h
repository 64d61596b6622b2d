/* The water of a flood over time, as part of a web page. */
#ifndef RHEI_OUTPUT_ANIMATION_H
#define RHEI_OUTPUT_ANIMATION_H

#include "output/map_plot.h"
#include "output/reel.h"

#include <stdio.h>

/* The reel has depths on the plot's grid, and the plot their greatest. A flume is seen from the side. */
Status animation_write(Context *ctx, FILE *out, const MapPlot *plot, const Reel *reel, bool is_flume);

#endif
