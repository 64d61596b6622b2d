/* One tridiagonal system, perhaps periodic: a x[i-1] + b x[i] + c x[i+1] = d. */
#ifndef RHEI_CALC_BANDED_H
#define RHEI_CALC_BANDED_H

#include "core/context.h"

/* In the first row `a` multiplies the last unknown, and in the last row `c` the first. */
typedef struct {
    double a, b, c, d;
} BandRow;

typedef enum { BY_THOMAS, BY_CYCLIC_REDUCTION } BandMethod;

Status band_solve(Context *ctx, const BandRow *rows, size_t n, BandMethod method, double *x);

#endif
