/* Turns values that depend on time into series on the device, and gathers the times to land on. */
#ifndef RHEI_CASE_TIMELINE_H
#define RHEI_CASE_TIMELINE_H

#include "case/value.h"
#include "device.h"

/* Starts with no stops. */
typedef struct {
    Context *ctx;
    Device *device;
    double end; /* s */
    LIST_OF(double) stops;
} Timeline;

/* `value` is a number, a table or an expression of t alone; NULL gives the series that is always 0.
 * `whole`, if not NULL, gets its mean and its peak over the run. */
Status timeline_series(Timeline *timeline, const Value *value, Series *series, SeriesWindow *whole);

/* The times of all tables' rows, in order and ending with infinity, on the device. */
Status timeline_stops(Timeline *timeline, const double **stops);

#endif
