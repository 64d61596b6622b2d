/* A piecewise linear function of time, read as the clock moves forward. */
#ifndef RHEI_KERNELS_SERIES_H
#define RHEI_KERNELS_SERIES_H

#include "kernels/real.h"

typedef struct {
    double time, value;
} Knot;

/* The knots span the whole run, and the last one lies after its end. Two at one time make a jump. */
typedef struct {
    const Knot *knots; /* NULL for a series that is always 0 */
    int64_t current;   /* the last knot at or before the present */
} Series;

typedef struct {
    double mean, peak;
} SeriesWindow;

KERNEL_FN double knot_interpolate(Knot a, Knot b, double time)
{
    return a.value + (b.value - a.value) * ((time - a.time) / (b.time - a.time));
}

/* After a jump at `time`, which may not decrease between calls. */
KERNEL_FN double series_at(Series *series, double time)
{
    if (!series->knots)
        return 0;
    while (series->knots[series->current + 1].time <= time)
        series->current++;
    return knot_interpolate(series->knots[series->current], series->knots[series->current + 1], time);
}

/* The mean and the peak from `start` to a later `end`. `start` may not decrease between calls. */
KERNEL_FN SeriesWindow series_window(Series *series, double start, double end)
{
    SeriesWindow window = {0, 0};
    if (!series->knots)
        return window;
    while (series->knots[series->current + 1].time <= start)
        series->current++;
    window.peak = -HUGE_VAL;
    for (const Knot *knot = series->knots + series->current; knot->time < end; knot++) {
        const double from = fmax(start, knot[0].time), to = fmin(end, knot[1].time);
        if (to <= from)
            continue;
        const double first = knot_interpolate(knot[0], knot[1], from);
        const double last = knot_interpolate(knot[0], knot[1], to);
        window.mean += 0.5 * (first + last) * ((to - from) / (end - start));
        window.peak = fmax(window.peak, fmax(first, last));
    }
    return window;
}

#endif
