/* The Navier-Stokes equations of the film in its stream function, with the conditions of a free surface.
 *
 * An array has, for each station, several lanes of levels. Lane 0 is the value, and each other one is its derivative by
 * one unknown, so that products of matrices give the Jacobian many columns at a time.
 */
#include "models/film/stream.h"

#include <cblas.h>
#include <string.h>

typedef enum {
    PSI,
    PSI_X,
    U,
    U_X,
    U_Y,
    PSI_XX,
    OMEGA,
    OMEGA_X,
    OMEGA_Y,
    OMEGA_XX,
    OMEGA_YY,
    TILT,
    SPARE,
    ARRAYS
} Array;

struct Equations {
    Context *ctx;
    const Incline *incline;
    Resolution resolution;
    int lanes, varied; /* the station whose unknowns the lanes belong to */
    FilmNumbers numbers;
    double *around, *across; /* the matrices of the derivatives */
    double *arrays[ARRAYS];
    double level[MOST_LEVELS], shape[MOST_STATIONS]; /* the latter in m */
    double curves[STREAM_CURVES][MOST_STATIONS];
};

static const double tiny_step = 1e-30; /* imaginary, for the derivatives of the surface's conditions */

Status equations_create(Context *ctx, const Incline *incline, Resolution resolution, Equations **created)
{
    const size_t stations = (size_t)resolution.stations, levels = (size_t)resolution.levels,
                 size = stations * (levels + 2) * levels;
    Equations *e = *created = context_alloc(ctx, 1, sizeof *e);
    double *room = context_alloc(ctx, stations * stations + levels * levels + ARRAYS * size, sizeof *room);
    NEED(e && room);
    *e = (Equations){ctx, incline, resolution, .around = room, .across = room + stations * stations};
    for (size_t k = 0; k < ARRAYS; k++)
        e->arrays[k] = e->across + levels * levels + k * size;
    fourier_derivative(resolution.stations, e->around);
    chebyshev_derivative(resolution.levels, e->across);
    for (int j = 0; j < resolution.levels; j++)
        e->level[j] = chebyshev_point(resolution.levels, j);
    for (int i = 0; i < resolution.stations; i++)
        for (int k = 0; k <= resolution.stations / 2; k++)
            e->shape[i] += creal(incline->wall[k] * cexp(CMPLX(0, 2 * M_PI * k * i / resolution.stations)));
    return RHEI_OK;
}

static double *lane_of(const Equations *e, Array array, int station, int lane)
{
    return e->arrays[array] + ((ptrdiff_t)station * e->lanes + lane) * e->resolution.levels;
}

/* The last lane belongs to the thickness. */
static bool varies_thickness(const Equations *e, int station, int lane)
{
    return lane > e->resolution.levels && station == e->varied;
}

static void differentiate_curve(const Equations *e, const double *curve, double *slope)
{
    const int n = e->resolution.stations;
    cblas_dgemv(CblasRowMajor, CblasNoTrans, n, n, e->numbers.wavenumber, e->around, n, curve, 1, 0, slope, 1);
}

/* The tilt is the slope of a line of one level. */
static void load(Equations *e, double share, const double *state)
{
    const int stations = e->resolution.stations, levels = e->resolution.levels;
    e->numbers = film_numbers(e->incline, state[state_size(e->resolution) - 1]);
    for (int i = 0; i < stations; i++) {
        e->curves[CURVE_WALL][i] = share * e->shape[i] / e->numbers.thickness;
        e->curves[CURVE_THICKNESS][i] = state[i * (levels + 1) + levels];
    }
    differentiate_curve(e, e->curves[CURVE_WALL], e->curves[CURVE_WALL_SLOPE]);
    differentiate_curve(e, e->curves[CURVE_THICKNESS], e->curves[CURVE_THICKENING]);
    memset(e->arrays[PSI], 0, (size_t)stations * (size_t)(e->lanes * levels) * sizeof(double));
    for (int i = 0; i < stations; i++) {
        for (int j = 0; j < levels; j++) {
            lane_of(e, PSI, i, 0)[j] = state[i * (levels + 1) + j];
            lane_of(e, TILT, i, 0)[j] = e->curves[CURVE_WALL_SLOPE][i] + e->level[j] * e->curves[CURVE_THICKENING][i];
        }
    }
    for (int j = 0; e->lanes > 1 && j < levels; j++)
        lane_of(e, PSI, e->varied, j + 1)[j] = 1;
}

/* From derivatives along the lines of the grid to those along x and y. */
static void turn_station(const Equations *e, int station, Array along_x, Array along_y)
{
    const int levels = e->resolution.levels, last = e->lanes - 1;
    const double per_thickness = 1 / e->curves[CURVE_THICKNESS][station];
    const double *tilt = lane_of(e, TILT, station, 0), *value = lane_of(e, along_y, station, 0);
    for (int lane = 0; lane < e->lanes; lane++) {
        double *x = lane_of(e, along_x, station, lane), *y = lane_of(e, along_y, station, lane);
        const double thickening = varies_thickness(e, station, lane);
        for (int j = 0; j < levels; j++) {
            y[j] = (y[j] - thickening * value[j]) * per_thickness;
            x[j] -= tilt[j] * y[j];
        }
    }
    const double tilting = e->numbers.wavenumber * e->around[station * e->resolution.stations + e->varied];
    for (int j = 0; last > 0 && j < levels; j++)
        lane_of(e, along_x, station, last)[j] -= e->level[j] * tilting * value[j];
}

static void gradient(const Equations *e, Array of, Array along_x, Array along_y)
{
    const int stations = e->resolution.stations, levels = e->resolution.levels, width = e->lanes * levels;
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, stations, width, stations, e->numbers.wavenumber, e->around,
                stations, e->arrays[of], width, 0, e->arrays[along_x], width);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, stations * e->lanes, levels, levels, 1, e->arrays[of], levels,
                e->across, levels, 0, e->arrays[along_y], levels);
    for (int i = 0; i < stations; i++)
        turn_station(e, i, along_x, along_y);
}

/* Leaves the Laplacian of the vorticity in OMEGA_XX + OMEGA_YY. */
static void differentiate(const Equations *e)
{
    gradient(e, PSI, PSI_X, U);
    gradient(e, U, U_X, U_Y);
    gradient(e, PSI_X, PSI_XX, SPARE);
    for (int k = 0; k < e->resolution.stations * e->lanes * e->resolution.levels; k++)
        e->arrays[OMEGA][k] = e->arrays[U_Y][k] + e->arrays[PSI_XX][k];
    gradient(e, OMEGA, OMEGA_X, OMEGA_Y);
    gradient(e, OMEGA_X, OMEGA_XX, SPARE);
    gradient(e, OMEGA_Y, SPARE, OMEGA_YY);
}

/* The vorticity's equation, no slip, and the stream function on the wall and the surface. */
static void put_interior(const Equations *e, int station, int lane, double *rows)
{
    const int top = e->resolution.levels - 1;
    const double *own[ARRAYS], *value[ARRAYS];
    for (Array a = 0; a < TILT; a++) {
        own[a] = lane_of(e, a, station, lane);
        value[a] = lane_of(e, a, station, 0);
    }
    const double inertia = (lane ? 1 : 0.5) * e->numbers.reynolds; /* of the two halves of the product rule */
    for (int j = 2; j < top - 1; j++)
        rows[j] = own[OMEGA_XX][j] + own[OMEGA_YY][j] -
                  inertia * ((own[U][j] * value[OMEGA_X][j] + value[U][j] * own[OMEGA_X][j]) -
                             (own[PSI_X][j] * value[OMEGA_Y][j] + value[PSI_X][j] * own[OMEGA_Y][j]));
    rows[0] = own[PSI][0];
    rows[1] = own[U][0];
    rows[top] = own[PSI][top] - (lane == 0);
}

static double complex on_surface(const Equations *e, Array array, int station, int lane)
{
    const int top = e->resolution.levels - 1;
    return CMPLX(lane_of(e, array, station, 0)[top], lane ? tiny_step * lane_of(e, array, station, lane)[top] : 0);
}

static void differentiate_complex(const Equations *e, const double complex *from, double complex *to)
{
    const int n = e->resolution.stations;
    for (int i = 0; i < n; i++) {
        double complex sum = 0;
        for (int k = 0; k < n; k++)
            sum += e->around[i * n + k] * from[k];
        to[i] = e->numbers.wavenumber * sum;
    }
}

static double part_of(double complex number, int lane) { return lane ? cimag(number) / tiny_step : creal(number); }

/* No shear; and the normal stress, differentiated along the surface, which rids it of the pressure. */
static void put_surface(const Equations *e, int lane, double *rows)
{
    const int stations = e->resolution.stations, levels = e->resolution.levels;
    const FilmNumbers *n = &e->numbers;
    double complex height[MOST_STATIONS] = {0}, slope[MOST_STATIONS], bend[MOST_STATIONS], head[MOST_STATIONS] = {0},
                   rise[MOST_STATIONS];
    for (int i = 0; i < stations; i++)
        height[i] =
            CMPLX(e->curves[CURVE_WALL][i] + e->curves[CURVE_THICKNESS][i], tiny_step * varies_thickness(e, i, lane));
    differentiate_complex(e, height, slope);
    differentiate_complex(e, slope, bend);
    for (int i = 0; i < stations; i++) {
        const double complex u = on_surface(e, U, i, lane), v = -on_surface(e, PSI_X, i, lane),
                             u_x = on_surface(e, U_X, i, lane);
        const double complex shear = on_surface(e, U_Y, i, lane) - on_surface(e, PSI_XX, i, lane);
        const double complex s = slope[i], secant2 = 1 + s * s;
        rows[i * (levels + 1) + levels - 2] = part_of((1 - s * s) * shear - 4 * s * u_x, lane);
        head[i] = 0.5 * n->reynolds * (u * u + v * v) + 3 * n->cotangent * height[i] +
                  (2 * ((s * s - 1) * u_x - s * shear) - n->tension * bend[i] / csqrt(secant2)) / secant2;
    }
    differentiate_complex(e, head, rise);
    for (int i = 0; i < stations; i++)
        rows[i * (levels + 1) + levels] =
            part_of(rise[i] - (on_surface(e, OMEGA_Y, i, lane) - slope[i] * on_surface(e, OMEGA_X, i, lane) + 3), lane);
}

static void put_lane(const Equations *e, int lane, double *rows)
{
    for (int i = 0; i < e->resolution.stations; i++)
        put_interior(e, i, lane, rows + (ptrdiff_t)i * (e->resolution.levels + 1));
    put_surface(e, lane, rows);
}

static void evaluate(Equations *e, double share, const double *state, int lanes, int varied)
{
    e->lanes = lanes;
    e->varied = varied;
    load(e, share, state);
    differentiate(e);
}

void equations_residual(Equations *e, double share, const double *state, double *residual)
{
    evaluate(e, share, state, 1, 0);
    put_lane(e, 0, residual);
}

void equations_jacobian(Equations *e, double share, const double *state, double *matrix)
{
    for (int varied = 0; varied < e->resolution.stations; varied++) {
        evaluate(e, share, state, e->resolution.levels + 2, varied);
        for (int lane = 1; lane < e->lanes; lane++, matrix += state_size(e->resolution))
            put_lane(e, lane, matrix);
    }
}

static double mean_dissipation(const Equations *e)
{
    double weights[MOST_LEVELS], sum = 0;
    chebyshev_quadrature(e->resolution.levels, weights);
    for (int i = 0, k = 0; i < e->resolution.stations; i++) {
        for (int j = 0; j < e->resolution.levels; j++, k++) {
            const double u_x = e->arrays[U_X][k], shear = e->arrays[U_Y][k] - e->arrays[PSI_XX][k];
            sum += weights[j] * e->curves[CURVE_THICKNESS][i] * (4 * u_x * u_x + shear * shear);
        }
    }
    return sum / e->resolution.stations;
}

Status equations_describe(Equations *e, const double *state, Stream *stream)
{
    static const Array sources[STREAM_FIELDS] = {PSI, U, PSI_X, OMEGA};
    const size_t count = (size_t)e->resolution.stations * (size_t)e->resolution.levels;
    evaluate(e, 1, state, 1, 0);
    *stream = (Stream){e->resolution, e->numbers, .dissipation = mean_dissipation(e) / 3};
    memcpy(stream->curves, e->curves, sizeof e->curves);
    for (StreamField f = 0; f < STREAM_FIELDS; f++) {
        NEED(stream->fields[f] = context_alloc(e->ctx, count, sizeof(double)));
        for (size_t k = 0; k < count; k++)
            stream->fields[f][k] = (f == STREAM_V ? -1 : 1) * e->arrays[sources[f]][k];
    }
    return RHEI_OK;
}
