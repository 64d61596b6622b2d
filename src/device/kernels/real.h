/* The arithmetic that all kernels are made of. Kernel headers compile as C11 and as CUDA C++.
 *
 * The build forbids fusing operations. +, -, *, / and square roots are rounded alike on every processor, so
 * with those the back ends agree to the last bit wherever they keep the same order. exp and pow are not.
 */
#ifndef RHEI_KERNELS_REAL_H
#define RHEI_KERNELS_REAL_H

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#ifdef __CUDACC__
#define KERNEL_FN static __device__ __forceinline__
#define KERNEL_CALL static __device__ __noinline__
#define UNROLLED _Pragma("unroll")
#define ROLLED _Pragma("unroll 1")
#else
#define KERNEL_FN static inline __attribute__((always_inline))
#define KERNEL_CALL static inline /* in place of KERNEL_FN, for long code that many places call */
#define UNROLLED _Pragma("GCC unroll 8")
#define ROLLED _Pragma("GCC unroll 1")
#endif

/* Loops over a few things, such as the links of a point. Unrolled, they keep their arrays in registers; rolled,
 * they keep code that seldom runs small. */
// NOLINTBEGIN(bugprone-macro-parentheses): `k` is the name of a new variable
#define FOR_UNROLLED(k, count) UNROLLED for (int k = 0; k < (count); k++)
#define FOR_ROLLED(k, count) ROLLED for (int k = 0; k < (count); k++)
// NOLINTEND(bugprone-macro-parentheses)

/* The type of fields. Clocks, tables and sums are always double. Only a flood's kernels are also compiled in single
 * precision. */
#ifdef SINGLE_PRECISION
typedef float real;
typedef int32_t RealBits;
#define REAL_MAX FLT_MAX
#define BY_PRECISION(wide, narrow) narrow
#else
typedef double real;
typedef int64_t RealBits;
#define REAL_MAX DBL_MAX
#define BY_PRECISION(wide, narrow) wide
#endif
#define REAL(literal) ((real)(literal))

/* A number that every cell needs. Most GPUs convert between the precisions as slowly as they compute in double. */
typedef struct {
    double wide;
    float narrow;
} Constant;

KERNEL_FN Constant constant_of(double number)
{
    const Constant constant = {number, fabs(number) < (double)FLT_MAX ? (float)number : FLT_MAX};
    return constant;
}

KERNEL_FN real constant_value(Constant constant) { return BY_PRECISION(constant.wide, constant.narrow); }

/* Selects, unlike fmin and fmax, become single vector instructions. */
KERNEL_FN real real_min(real a, real b) { return a < b ? a : b; }
KERNEL_FN real real_max(real a, real b) { return a > b ? a : b; }
KERNEL_FN real real_clamp(real x, real low, real high) { return real_min(real_max(x, low), high); }
KERNEL_FN real real_abs(real x) { return BY_PRECISION(fabs, fabsf)(x); }
KERNEL_FN real real_sqrt(real x) { return BY_PRECISION(sqrt, sqrtf)(x); }

/* By its bits, which also works where the compiler is told to expect no NaN. */
KERNEL_FN bool real_is_finite(real x)
{
    RealBits bits = 0;
    memcpy(&bits, &x, sizeof bits);
    return BY_PRECISION((bits & INT64_MAX) < INT64_C(0x7FF0000000000000), (bits & INT32_MAX) < 0x7F800000);
}

/* One step of fourth order from r towards x^(-1/3): the series of (1 - e)^(-1/3). */
KERNEL_FN real refine_inverse_cbrt(real x, real r)
{
    const real e = 1 - (x * r) * (r * r);
    return r + (r * e) * (REAL(1.0 / 3) + e * (REAL(2.0 / 9) + e * REAL(14.0 / 81)));
}

/* x^(-1/3) for normal x > 0, within a few units in the last place. cbrt neither vectorises nor gives
 * the same bits on a GPU. The first guess, good to 4 %, takes a third of the exponent by shifts. */
KERNEL_FN real inverse_cbrt(real x)
{
    BY_PRECISION(uint64_t, uint32_t) bits = 0, third = 0;
    memcpy(&bits, &x, sizeof bits);
    third = (bits >> 2) + (bits >> 4);
    third += third >> 4;
    third += third >> 8;
    third += third >> 16;
    bits = BY_PRECISION(UINT64_C(0x553EF00000000000), UINT32_C(0x54A20000)) - third;
    real guess = 0;
    memcpy(&guess, &bits, sizeof guess);
    return refine_inverse_cbrt(x, refine_inverse_cbrt(x, guess));
}

/* Replaces *target, known to hold `old`. A GPU saves the traffic of a needless store; a CPU would lose
 * its vector loop to the branch. */
KERNEL_FN void store_if(bool condition, real *target, real value, real old)
{
#ifdef __CUDACC__
    if (condition)
        *target = value;
#else
    *target = condition ? value : old;
#endif
}

/* A sum that keeps its rounding error (Knuth's two-sum), for balances over many cells or steps. */
typedef struct {
    double rounded, error;
} Sum;

KERNEL_FN Sum sum_add(Sum sum, double term)
{
    const double rounded = sum.rounded + term, taken = rounded - sum.rounded;
    const Sum result = {rounded, sum.error + ((sum.rounded - (rounded - taken)) + (term - taken))};
    return result;
}

KERNEL_FN Sum sum_merge(Sum a, Sum b) { return sum_add(sum_add(a, b.rounded), b.error); }
KERNEL_FN double sum_value(Sum sum) { return sum.rounded + sum.error; }

#endif
