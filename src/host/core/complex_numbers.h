#ifndef RHEI_CORE_COMPLEX_NUMBERS_H
#define RHEI_CORE_COMPLEX_NUMBERS_H

#include <complex.h>

#ifndef CMPLX /* glibc hides it from Clang */
#define CMPLX(x, y) __builtin_complex((double)(x), (double)(y))
#endif

#endif
