/* The steady flow of a film down a periodic wall. It is small and dense, and is found on the host.
 *
 * Lengths are in the thickness of Nusselt's film on a flat wall, and the stream function runs from 0 to 1. The level w
 * runs from 0 on the wall to 1 on the surface.
 */
#ifndef RHEI_MODELS_FILM_STREAM_H
#define RHEI_MODELS_FILM_STREAM_H

#include "core/complex_numbers.h"
#include "core/context.h"
#include "models/film/spectral.h"

#include <math.h>

enum { WALL_MODES = MOST_STATIONS / 2 + 1 };

/* What does not depend on the flow rate, in SI units. */
typedef struct {
    double viscosity;       /* kinematic */
    double pull, cotangent; /* gravity along the wall, and that across it over this */
    double capillarity;     /* surface tension over density */
    double wavelength, amplitude;
    double complex wall[WALL_MODES]; /* its height is the real part of the sum of wall[k] exp(ikX) */
} Incline;

/* What does. */
typedef struct {
    double reynolds, thickness; /* the latter in m */
    double wavenumber, tension, cotangent;
} FilmNumbers;

static inline FilmNumbers film_numbers(const Incline *incline, double reynolds)
{
    const double nu = incline->viscosity, thickness = cbrt(3 * nu * nu * reynolds / incline->pull);
    return (FilmNumbers){reynolds, thickness, 2 * M_PI * thickness / incline->wavelength,
                         incline->capillarity * thickness / (nu * nu * reynolds), incline->cotangent};
}

static inline double nusselt_stream(double w) { return w * w * (1.5 - 0.5 * w); }
static inline double nusselt_speed(double w) { return w * (3 - 1.5 * w); }

/* A state has, for each station, the stream function at each level and then the thickness. Its last number is the
 * Reynolds number. */
typedef struct {
    int stations, levels;
} Resolution;

static inline size_t state_size(Resolution r) { return (size_t)r.stations * (size_t)(r.levels + 1) + 1; }

/* ---- equations.c ---- */

typedef struct Equations Equations;

/* They hold for the wall scaled by `share`. */
Status equations_create(Context *ctx, const Incline *incline, Resolution resolution, Equations **created);
void equations_residual(Equations *e, double share, const double *state, double *residual);

/* The derivatives by all but the Reynolds number, in columns that are state_size apart. */
void equations_jacobian(Equations *e, double share, const double *state, double *matrix);

typedef enum { STREAM_PSI, STREAM_U, STREAM_V, STREAM_VORTICITY, STREAM_FIELDS } StreamField;
typedef enum { CURVE_WALL, CURVE_WALL_SLOPE, CURVE_THICKNESS, CURVE_THICKENING, STREAM_CURVES } StreamCurve;

/* A flow at its points of collocation. */
typedef struct {
    Resolution resolution;
    FilmNumbers numbers;
    double *fields[STREAM_FIELDS]; /* station by station */
    double curves[STREAM_CURVES][MOST_STATIONS];
    double dissipation; /* over the work of gravity */
} Stream;

Status equations_describe(Equations *e, const double *state, Stream *stream);

/* ---- stream.c ---- */

/* The flow across the film at one place. */
typedef struct {
    int levels;
    double x, points[MOST_LEVELS];
    double fields[STREAM_FIELDS][MOST_LEVELS], curves[STREAM_CURVES];
} Slice;

void stream_slice(const Stream *stream, double x, Slice *slice);
void stream_curves(const Stream *stream, double x, double curves[STREAM_CURVES]);
double slice_value(const Slice *slice, StreamField field, double w);

typedef struct {
    double mean_thickness, least_thickness, most_thickness;
    double surface_ratio, phase;     /* of its height to the wall's; degrees by which its first harmonic leads */
    double least_shear, most_shear;  /* over that on a flat wall */
    double separation, reattachment; /* the ends of the longest eddy, in wavelengths; or NaN */
    double ripple; /* of the shear at the shortest wave that the stations hold, over its greatest value */
    int eddies;
} StreamSummary;

StreamSummary stream_summarise(const Stream *stream);

/* ---- small_waves.c ---- */

/* The surface's wave over the wall's, in the limit of small amplitude. */
Status small_wave_response(Context *ctx, FilmNumbers numbers, double complex *response);

/* Nusselt's flow, and with `waves` that theory's answer to each mode of the wall. */
Status small_wave_state(Context *ctx, const Incline *incline, double reynolds, bool waves, Resolution resolution,
                        double *state);

/* ---- continuation.c ---- */

enum { MOST_FLOWS = 9 };

typedef enum { SEARCH_AUTO, SEARCH_ALL, SEARCH_ONE } Search;

typedef struct {
    double reynolds, thickness;
} BranchPoint;

/* In the order in which the branch from slow flow passes them. */
typedef struct {
    Stream streams[MOST_FLOWS];
    int count, usual;      /* the latter grows from the flat film, or else is the first */
    LIST_OF(double) folds; /* their Reynolds numbers */
    LIST_OF(BranchPoint) branch;
} Flows;

/* If it finds none, it fails and says how far it got. */
Status flows_find(Context *ctx, const Incline *incline, double reynolds, Resolution resolution, Search search,
                  Flows *flows);

#endif
