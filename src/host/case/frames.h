/* The time axis of a NetCDF series of grids of rain. */
#ifndef RHEI_CASE_FRAMES_H
#define RHEI_CASE_FRAMES_H

#include "case/moment.h"
#include "case/units.h"

enum { MOST_FRAMES = 32000 }; /* GDAL opens no more bands */

typedef struct {
    double start, end; /* s */
    double factor;     /* to m/s */
} RainFrame;

typedef struct {
    size_t count; /* 0 if the file is a single grid */
    RainFrame *items;
    const char *variable;
} Frames;

typedef struct {
    const char *path;
    const char *variable, *unit; /* as the case gives them, or NULL */
    Place origin;
} FramesRequest;

Status frames_read(Context *ctx, Units *units, Calendar *calendar, const FramesRequest *request, Frames *frames);

#endif
