#include "models/film/spectral.h"

#include <math.h>

static double alternating(int k) { return k % 2 ? -1 : 1; }

double chebyshev_point(int count, int index) { return 0.5 * (1 - cos(M_PI * index / (count - 1))); }

void chebyshev_points(int count, double *points)
{
    for (int j = 0; j < count; j++)
        points[j] = chebyshev_point(count, j);
}

static double barycentric(int count, int index)
{
    return alternating(index) * (index == 0 || index + 1 == count ? 0.5 : 1);
}

void fourier_derivative(int count, double *matrix)
{
    for (int i = 0; i < count; i++)
        for (int k = 0; k < count; k++)
            *matrix++ = i == k ? 0 : 0.5 * alternating(i - k) / sin(M_PI * (i - k) / count);
}

void chebyshev_derivative(int count, double *matrix)
{
    for (int j = 0; j < count; j++, matrix += count) {
        matrix[j] = 0;
        for (int k = 0; k < count; k++) {
            if (k == j)
                continue;
            matrix[k] =
                barycentric(count, k) / barycentric(count, j) / (chebyshev_point(count, j) - chebyshev_point(count, k));
            matrix[j] -= matrix[k];
        }
    }
}

void fourier_weights(int count, double angle, double *weights)
{
    for (int i = 0; i < count; i++) {
        const double half = 0.5 * remainder(angle - 2 * M_PI * i / count, 2 * M_PI);
        weights[i] = half == 0 ? 1 : sin(count * half) / (count * sin(half));
    }
}

void chebyshev_weights(int count, double at, double *weights)
{
    double points[MOST_LEVELS];
    chebyshev_points(count, points);
    chebyshev_weights_among(count, points, at, weights);
}

void chebyshev_weights_among(int count, const double *points, double at, double *weights)
{
    double total = 0;
    for (int j = 0; j < count; j++) {
        const double distance = at - points[j];
        weights[j] = barycentric(count, j) / (distance == 0 ? 1e-100 : distance); /* on a point, that outweighs all */
        total += weights[j];
    }
    for (int j = 0; j < count; j++)
        weights[j] /= total;
}

double weighted_sum(int count, const double *weights, const double *values)
{
    double sum = 0;
    for (int k = 0; k < count; k++)
        sum += weights[k] * values[k];
    return sum;
}

void chebyshev_quadrature(int count, double *weights)
{
    const int degree = count - 1;
    for (int j = 0; j < count; j++) {
        double sum = 1;
        for (int k = 2; k <= degree; k += 2)
            sum -= (k == degree ? 1 : 2) * cos(M_PI * j * k / degree) / (k * k - 1);
        weights[j] = fabs(barycentric(count, j)) * sum / degree;
    }
}
