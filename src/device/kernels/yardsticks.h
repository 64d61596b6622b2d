/* The two roofs of a device: its memory's bandwidth, and its rate of arithmetic. */
#ifndef RHEI_KERNELS_YARDSTICKS_H
#define RHEI_KERNELS_YARDSTICKS_H

#include "kernels/real.h"

typedef struct {
    int64_t nx;
    double *a;
    const double *b, *c;
} TriadArgs;

/* McCalpin's STREAM. */
KERNEL_FN void triad(const TriadArgs *args, int64_t i, int64_t j)
{
    const int64_t k = j * args->nx + i;
    args->a[k] = args->b[k] + 3 * args->c[k];
}

typedef struct {
    int64_t nx;
    void *values;
} ChurnArgs;

enum { CHURN_ROUNDS = 8, CHURN_FLOPS = 4 * 8 * 2 * CHURN_ROUNDS };

/* Eight independent chains of products and sums, unfused like those of all other kernels. */
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are a name and a type
#define CHURN_KERNEL(name, Real)                                                                        \
    KERNEL_FN Real name##_four(Real x, Real y) { return (((x * y + y) * y + y) * y + y) * y + y; }      \
    KERNEL_FN void name(const ChurnArgs *args, int64_t i, int64_t j)                                    \
    {                                                                                                   \
        Real *value = (Real *)args->values + j * args->nx + i;                                          \
        const Real y = *value;                                                                          \
        Real a = 2, b = 3, c = 4, d = 5, e = 6, f = 7, g = 8, h = 9;                                    \
        FOR_UNROLLED (round, CHURN_ROUNDS) {                                                            \
            a = name##_four(a, y), b = name##_four(b, y), c = name##_four(c, y), d = name##_four(d, y); \
            e = name##_four(e, y), f = name##_four(f, y), g = name##_four(g, y), h = name##_four(h, y); \
        }                                                                                               \
        *value = ((a + b) + (c + d)) + ((e + f) + (g + h));                                             \
    }
// NOLINTEND(bugprone-macro-parentheses)

CHURN_KERNEL(churn_double, double)
CHURN_KERNEL(churn_single, float)

#endif
