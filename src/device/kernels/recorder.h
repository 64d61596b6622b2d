/* Follows single values through a run, on the device: their extremes, and a series at even intervals.
 *
 * The series is interpolated between steps, so that watching a run neither changes nor delays it.
 */
#ifndef RHEI_KERNELS_RECORDER_H
#define RHEI_KERNELS_RECORDER_H

#include "kernels/series.h"

enum { PROBE_CELLS = 4 };

/* A point, as the weights of the cells around it. */
typedef struct {
    int64_t cell[PROBE_CELLS];
    double weight[PROBE_CELLS];
} Probe;

typedef struct {
    Knot last, highest;
    double lowest;
    int64_t rows; /* of the series filled so far; 0 before the first value */
} Channel;

typedef struct {
    const Probe *probes;
    int64_t probe_count;
    Channel *channels;
    int64_t channel_count;
    double *series; /* row by row */
    int64_t row_count;
    double interval, end; /* s */
} Recorder;

KERNEL_FN double recorder_row_time(const Recorder *recorder, int64_t row)
{
    return row + 1 < recorder->row_count ? (double)row * recorder->interval : recorder->end;
}

KERNEL_FN void recorder_note(const Recorder *recorder, int64_t index, double time, double value)
{
    Channel channel = recorder->channels[index];
    const Knot now = {time, value};
    const bool first = channel.rows == 0;
    if (first || value > channel.highest.value)
        channel.highest = now;
    if (first || value < channel.lowest)
        channel.lowest = value;
    for (; channel.rows < recorder->row_count; channel.rows++) {
        const double row_time = recorder_row_time(recorder, channel.rows);
        if (row_time > time)
            break;
        recorder->series[channel.rows * recorder->channel_count + index] =
            first || row_time == time ? value : knot_interpolate(channel.last, now, row_time);
    }
    channel.last = now;
    recorder->channels[index] = channel;
}

#endif
