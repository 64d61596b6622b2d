/* Collocation: at an odd number of even steps around a period, and at Chebyshev's points from 0 to 1. */
#ifndef RHEI_MODELS_FILM_SPECTRAL_H
#define RHEI_MODELS_FILM_SPECTRAL_H

enum { MOST_STATIONS = 129, MOST_LEVELS = 97 };

double chebyshev_point(int count, int index);
void chebyshev_points(int count, double *points);

/* The matrices of the derivative, row by row. The period is 2 pi. */
void fourier_derivative(int count, double *matrix);
void chebyshev_derivative(int count, double *matrix);

/* The share of each point in the interpolant. */
void fourier_weights(int count, double angle, double *weights);
void chebyshev_weights(int count, double at, double *weights);

void chebyshev_weights_among(int count, const double *points, double at, double *weights); /* quicker */

double weighted_sum(int count, const double *weights, const double *values);

/* The weights of the integral from 0 to 1 (Clenshaw and Curtis). */
void chebyshev_quadrature(int count, double *weights);

#endif
