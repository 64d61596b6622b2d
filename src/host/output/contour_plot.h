/* A field in bands of colour between contour lines, with a colour bar. The grid may be stretched or fitted. */
#ifndef RHEI_OUTPUT_CONTOUR_PLOT_H
#define RHEI_OUTPUT_CONTOUR_PLOT_H

#include "output/map_plot.h"

/* It takes no ground and no floor. */
Status contour_plot_write(Context *ctx, const char *path, const MapPlot *plot);

#endif
