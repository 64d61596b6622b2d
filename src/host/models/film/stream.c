/* A flow between its points of collocation. */
#include "models/film/stream.h"

#include <string.h>

enum { SAMPLES = 1024 };

static void interpolate_curves(const Stream *stream, double x, double *weights, double curves[STREAM_CURVES])
{
    fourier_weights(stream->resolution.stations, stream->numbers.wavenumber * x, weights);
    for (StreamCurve c = 0; c < STREAM_CURVES; c++)
        curves[c] = weighted_sum(stream->resolution.stations, weights, stream->curves[c]);
}

void stream_curves(const Stream *stream, double x, double curves[STREAM_CURVES])
{
    double weights[MOST_STATIONS];
    interpolate_curves(stream, x, weights, curves);
}

void stream_slice(const Stream *stream, double x, Slice *slice)
{
    double weights[MOST_STATIONS];
    interpolate_curves(stream, x, weights, slice->curves);
    const int levels = slice->levels = stream->resolution.levels;
    slice->x = x;
    chebyshev_points(levels, slice->points);
    memset(slice->fields, 0, sizeof slice->fields);
    for (StreamField f = 0; f < STREAM_FIELDS; f++)
        for (int i = 0; i < stream->resolution.stations; i++)
            for (int j = 0; j < levels; j++)
                slice->fields[f][j] += weights[i] * stream->fields[f][i * levels + j];
}

double slice_value(const Slice *slice, StreamField field, double w)
{
    double weights[MOST_LEVELS];
    chebyshev_weights_among(slice->levels, slice->points, w, weights);
    return weighted_sum(slice->levels, weights, slice->fields[field]);
}

/* Where the shear changes sign after a sample, in wavelengths. */
static double zero_after(const double *shear, int k)
{
    return (k + shear[k % SAMPLES] / (shear[k % SAMPLES] - shear[(k + 1) % SAMPLES])) / SAMPLES;
}

static void find_eddies(const double *shear, StreamSummary *summary)
{
    double longest = 0;
    for (int k = 0; k < SAMPLES; k++) {
        if (shear[k] < 0 || shear[(k + 1) % SAMPLES] >= 0)
            continue;
        int last = k + 1;
        while (shear[(last + 1) % SAMPLES] < 0)
            last++;
        const double from = zero_after(shear, k), to = zero_after(shear, last);
        summary->eddies++;
        if (to - from > longest) {
            longest = to - from;
            summary->separation = from;
            summary->reattachment = fmod(to, 1);
        }
    }
}

StreamSummary stream_summarise(const Stream *stream)
{
    StreamSummary s = {0, HUGE_VAL, 0, 0, 0, HUGE_VAL, -HUGE_VAL, NAN, NAN};
    double shear[SAMPLES], lowest[2] = {HUGE_VAL, HUGE_VAL}, highest[2] = {-HUGE_VAL, -HUGE_VAL};
    double complex harmonics[2] = {0, 0}, shortest = 0;
    for (int k = 0; k < SAMPLES; k++) {
        const double angle = 2 * M_PI * k / SAMPLES;
        Slice slice;
        stream_slice(stream, angle / stream->numbers.wavenumber, &slice);
        const double h = slice.curves[CURVE_THICKNESS],
                     heights[] = {slice.curves[CURVE_WALL], slice.curves[CURVE_WALL] + h};
        for (int side = 0; side < 2; side++) {
            lowest[side] = fmin(lowest[side], heights[side]);
            highest[side] = fmax(highest[side], heights[side]);
            harmonics[side] += heights[side] * cexp(CMPLX(0, -angle));
        }
        shear[k] = slice.fields[STREAM_VORTICITY][0] / 3;
        shortest += shear[k] * cexp(CMPLX(0, -angle * (stream->resolution.stations - 1) / 2));
        s.mean_thickness += h / SAMPLES;
        s.least_thickness = fmin(s.least_thickness, h);
        s.most_thickness = fmax(s.most_thickness, h);
        s.least_shear = fmin(s.least_shear, shear[k]);
        s.most_shear = fmax(s.most_shear, shear[k]);
    }
    s.surface_ratio = (highest[1] - lowest[1]) / (highest[0] - lowest[0]);
    s.phase = carg(harmonics[1] * conj(harmonics[0])) * 180 / M_PI;
    s.ripple = stream->resolution.stations > 1 ? 2 * cabs(shortest) / (SAMPLES * s.most_shear) : 0;
    find_eddies(shear, &s);
    return s;
}
