/* The film on a wall of small amplitude: Orr and Sommerfeld's equation for a wave that stands still (Bontozoglou and
 * Papapolymerou, 1997). */
#include "models/film/stream.h"

#include <cblas.h>
#include <lapacke.h>

enum { POINTS = 33, UNKNOWNS = POINTS + 1, TOP = POINTS - 1, RESPONSE = POINTS, ORDERS = 5 };

typedef struct {
    double d[ORDERS][POINTS][POINTS]; /* the derivatives of each order */
    double complex matrix[UNKNOWNS][UNKNOWNS];
} Workspace;

static void fill_derivatives(Workspace *w)
{
    for (int j = 0; j < POINTS; j++)
        w->d[0][j][j] = 1;
    chebyshev_derivative(POINTS, w->d[1][0]);
    for (int order = 2; order < ORDERS; order++)
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, POINTS, POINTS, POINTS, 1, w->d[1][0], POINTS,
                    w->d[order - 1][0], POINTS, 0, w->d[order][0], POINTS);
}

static void fill_matrix(Workspace *w, FilmNumbers n)
{
    const double k = n.wavenumber, k2 = k * k;
    const double complex inertia = CMPLX(0, k * n.reynolds);
    for (int c = 0; c < POINTS; c++) {
        for (int j = 2; j < TOP - 1; j++) {
            const double own = w->d[0][j][c], curvature = w->d[2][j][c];
            w->matrix[j][c] = w->d[4][j][c] - 2 * k2 * curvature + k2 * k2 * own -
                              inertia * (nusselt_speed(chebyshev_point(POINTS, j)) * (curvature - k2 * own) + 3 * own);
        }
        w->matrix[0][c] = w->d[0][0][c];
        w->matrix[1][c] = w->d[1][0][c];
        w->matrix[TOP - 1][c] = w->d[2][TOP][c] + k2 * w->d[0][TOP][c];
        w->matrix[TOP][c] = w->d[0][TOP][c];
        w->matrix[RESPONSE][c] = CMPLX(1.5 * n.reynolds, -3 * k) * w->d[1][TOP][c] + CMPLX(0, w->d[3][TOP][c] / k);
    }
    w->matrix[TOP - 1][RESPONSE] = -3;
    w->matrix[TOP][RESPONSE] = 1.5;
    w->matrix[RESPONSE][RESPONSE] = n.tension * k2 + 3 * n.cotangent;
}

/* The stream function's wave at each point, and then the surface's. */
static Status solve_wave(Context *ctx, FilmNumbers numbers, double complex wave[UNKNOWNS])
{
    Workspace *w = context_alloc(ctx, 1, sizeof *w);
    NEED(w);
    fill_derivatives(w);
    fill_matrix(w, numbers);
    for (int j = 0; j < UNKNOWNS; j++) {
        const double scale = 1 / cabs(w->matrix[j][cblas_izamax(UNKNOWNS, w->matrix[j], 1)]);
        cblas_zdscal(UNKNOWNS, scale, w->matrix[j], 1);
        wave[j] = j == 1 ? -3 * scale : 0;
    }
    lapack_int pivots[UNKNOWNS];
    const bool solved = LAPACKE_zgesv(LAPACK_ROW_MAJOR, UNKNOWNS, 1, w->matrix[0], UNKNOWNS, pivots, wave, 1) == 0;
    context_free(ctx, w);
    return solved ? RHEI_OK
                  : FAIL(ctx, RHEI_DIVERGED,
                         "the theory of small waves has no solution at Re = %g; check the units of [fluid] and [wall]",
                         numbers.reynolds);
}

Status small_wave_response(Context *ctx, FilmNumbers numbers, double complex *response)
{
    double complex wave[UNKNOWNS];
    TRY(solve_wave(ctx, numbers, wave));
    *response = wave[RESPONSE];
    return RHEI_OK;
}

/* A level moves with the wall and the surface, and so passes through Nusselt's profile. */
static void add_mode(const double complex wave[UNKNOWNS], double complex height, int mode, Resolution r, double *state)
{
    for (int j = 0; j <= r.levels; j++) {
        double complex change = wave[RESPONSE] - 1;
        if (j < r.levels) {
            const double w = chebyshev_point(r.levels, j);
            double weights[POINTS];
            chebyshev_weights(POINTS, w, weights);
            change = nusselt_speed(w) * (1 + w * change);
            for (int k = 0; k < POINTS; k++)
                change += weights[k] * wave[k];
        }
        for (int i = 0; i < r.stations; i++)
            state[i * (r.levels + 1) + j] += creal(height * change * cexp(CMPLX(0, 2 * M_PI * mode * i / r.stations)));
    }
}

Status small_wave_state(Context *ctx, const Incline *incline, double reynolds, bool waves, Resolution resolution,
                        double *state)
{
    double *next = state;
    for (int i = 0; i < resolution.stations; i++)
        for (int j = 0; j <= resolution.levels; j++)
            *next++ = j < resolution.levels ? nusselt_stream(chebyshev_point(resolution.levels, j)) : 1;
    *next = reynolds;
    for (int mode = 1; waves && mode <= resolution.stations / 2; mode++) {
        FilmNumbers numbers = film_numbers(incline, reynolds);
        numbers.wavenumber *= mode;
        double complex wave[UNKNOWNS];
        TRY(solve_wave(ctx, numbers, wave));
        add_mode(wave, incline->wall[mode] / numbers.thickness, mode, resolution, state);
    }
    return RHEI_OK;
}
