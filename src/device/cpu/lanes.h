/* Vectors of four numbers, for the loops that a compiler would vectorise badly. */
#ifndef RHEI_CPU_LANES_H
#define RHEI_CPU_LANES_H

#include "kernels/common.h"

#include <string.h>

#pragma GCC diagnostic ignored "-Wpsabi" /* these functions are all inlined */

enum { LANES = 4, SPAN = 2 * LANES };
typedef double Lanes __attribute__((vector_size(LANES * sizeof(double))));

KERNEL_FN Lanes load(const double *from)
{
    Lanes lanes;
    memcpy(&lanes, from, sizeof lanes);
    return lanes;
}

KERNEL_FN void store(double *to, Lanes lanes) { memcpy(to, &lanes, sizeof lanes); }

#if defined(__clang__) || __GNUC__ >= 12
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
typedef int64_t Indices __attribute__((vector_size(sizeof(Lanes))));
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (Indices){__VA_ARGS__})
#endif

KERNEL_FN Lanes evens(Lanes a, Lanes b) { return SHUFFLE(a, b, 0, 4, 2, 6); }
KERNEL_FN Lanes odds(Lanes a, Lanes b) { return SHUFFLE(a, b, 1, 5, 3, 7); }

/* Cells 0, 4, 2 and 6 from here. */
KERNEL_FN Lanes pick(const double *from) { return evens(load(from), load(from + LANES)); }

#endif
