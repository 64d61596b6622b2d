#ifndef RHEI_CORE_NUMBERS_H
#define RHEI_CORE_NUMBERS_H

#include <stddef.h>

void sort_numbers(double *numbers, size_t count);

/* The greatest 1, 2 or 5 times a power of ten that does not exceed a positive number. */
double round_below(double number);

#endif
