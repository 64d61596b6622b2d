/* A banded system, solved by Gauss's elimination with row exchanges. One team takes the pivots in turn, and shares out
 * the columns of each. The right side is eliminated along with the matrix. */
#ifndef RHEI_KERNELS_BAND_H
#define RHEI_KERNELS_BAND_H

#include "kernels/team.h"

typedef struct {
    int64_t size, half; /* a row has entries up to `half` from its diagonal, and room for as many more on its right */
    double *entries, *right, *x;
    int64_t *ends;       /* of each row: one past its last column that may not be 0 */
    double *column;      /* room for 2 (half + 1) */
    int64_t first, last; /* the rows of this launch */
} Band;

KERNEL_FN int64_t band_width(int64_t half) { return 3 * half + 1; }

/* Indexed by the column. */
KERNEL_FN double *band_row(const Band *b, int64_t row)
{
    return b->entries + row * (band_width(b->half) - 1) + b->half;
}

KERNEL_FN int64_t index_min(int64_t a, int64_t b) { return a < b ? a : b; }
KERNEL_FN int64_t index_max(int64_t a, int64_t b) { return a > b ? a : b; }

KERNEL_FN void band_clear(const Band *b, int64_t i, int64_t row) { b->entries[row * band_width(b->half) + i] = 0; }

/* Ends the assembly of a row: scales it by its largest entry, and notes where it ends. */
KERNEL_FN void band_close_row(const Band *b, int64_t row, double right)
{
    double *entries = band_row(b, row), largest = 0;
    int64_t end = row + 1;
    for (int64_t c = row - b->half; c <= row + b->half; c++) {
        largest = real_max(fabs(entries[c]), largest);
        end = entries[c] != 0 ? index_max(end, c + 1) : end;
    }
    const double scale = 1 / largest;
    for (int64_t c = row - b->half; c < end; c++)
        entries[c] *= scale;
    b->right[row] = right * scale;
    b->ends[row] = end;
}

KERNEL_FN void exchange(double *a, double *b)
{
    const double kept = *a;
    *a = *b;
    *b = kept;
}

/* `column` has the entries from the diagonal down, and `right` their right sides, as they were before the exchange.
 * Each member keeps to its own columns, so that none waits for another. */
KERNEL_FN void band_pivot(const Band *b, Team team, int64_t k, int64_t pivot, int64_t count, int64_t end)
{
    const double *column = b->column, *right = column + b->half + 1, per_pivot = 1 / column[pivot];
    double *top = band_row(b, k), *chosen = band_row(b, k + pivot);
    if (pivot > 0)
        FOR_TEAM (c, k, end, team)
            exchange(&top[c], &chosen[c]);
    for (int64_t r = 1; r < count; r++) {
        const double factor = column[r == pivot ? 0 : r] * per_pivot;
        double *row = band_row(b, k + r);
        if (factor != 0)
            FOR_TEAM (c, k, end, team)
                row[c] -= factor * top[c];
    }
    for (int64_t r = team.rank; r < count; r += team.size) {
        const int64_t from = r == pivot ? 0 : r;
        b->right[k + r] = r == 0 ? right[pivot] : right[from] - column[from] * per_pivot * right[pivot];
    }
}

KERNEL_FN void band_eliminate(const Band *shared, Team team)
{
    TEAM_COPY(Band, b, shared);
    int64_t end = b->first > 0 ? b->ends[b->first - 1] : 0;
    for (int64_t k = b->first; k < b->last; k++) {
        const int64_t count = index_min(b->half + 1, b->size - k);
        for (int64_t r = team.rank; r < count; r += team.size) {
            b->column[r] = band_row(b, k + r)[k];
            b->column[b->half + 1 + r] = b->right[k + r];
        }
        team_sync();
        int64_t pivot = 0;
        double largest = 0;
        for (int64_t r = 0; r < count; r++) {
            pivot = fabs(b->column[r]) > largest ? r : pivot;
            largest = real_max(fabs(b->column[r]), largest);
        }
        end = index_max(end, index_max(b->ends[k], b->ends[k + pivot]));
        band_pivot(b, team, k, pivot, count, end);
        team_sync();
        if (team.rank == 0)
            b->ends[k] = end;
    }
}

KERNEL_FN void band_substitute(const Band *shared, Team team)
{
    TEAM_COPY(Band, b, shared);
    for (int64_t k = b->last - 1; k >= b->first; k--) {
        const double x = b->right[k] / band_row(b, k)[k];
        for (int64_t r = k - 1 - team.rank; r >= 0 && r >= k - 2 * b->half && b->ends[r] > k; r -= team.size)
            b->right[r] -= band_row(b, r)[k] * x;
        if (team.rank == 0)
            b->x[k] = x;
        team_sync();
    }
}

#endif
