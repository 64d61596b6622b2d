#include "core/numbers.h"

#include <math.h>
#include <stdlib.h>

static int ascending(const void *a, const void *b)
{
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

void sort_numbers(double *numbers, size_t count)
{
    if (count > 0) /* an empty list has no array, which qsort may not be given */
        qsort(numbers, count, sizeof *numbers, ascending);
}

double round_below(double number)
{
    const double decade = pow(10, floor(log10(number)));
    return decade * (number >= 5 * decade ? 5 : number >= 2 * decade ? 2 : 1);
}
