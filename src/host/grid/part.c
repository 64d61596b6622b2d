#include "grid/part.h"

Rows part_rows_of(const Grid *grid, int index, int count)
{
    return (Rows){grid_whole_rows(grid) * index / count, grid_whole_rows(grid) * (index + 1) / count};
}

Grid part_create(const Grid *whole, int index, int count)
{
    const Rows own = part_rows_of(whole, index, count);
    Grid part = *whole;
    part.rows_below = index > 0 ? own.first - OVERLAP : 0;
    part.rows_above = index + 1 < count ? whole->layout.ny - own.end - OVERLAP : 0;
    part.layout = layout_make(whole->layout.nx, whole->layout.ny - part.rows_below - part.rows_above);
    return part;
}

int64_t part_row_at(const Grid *part, Point at)
{
    return (int64_t)fmin(floor(at.y), (double)(part->layout.ny + part->rows_above - 1));
}

/* The k-th cell of the two seams, southern first: among the rows that go to the neighbours, or that come from them. */
static CellIndex seam_cell(const Grid *part, int64_t k, bool is_copy)
{
    const int64_t row = k / part->layout.nx;
    const Rows own = part_own_rows(part);
    const int64_t south = own.first - (is_copy ? OVERLAP : 0), north = own.end - (is_copy ? 0 : OVERLAP);
    return (CellIndex){k % part->layout.nx, row < OVERLAP ? south + row : north + row - OVERLAP};
}

Status part_spread_across(Crew *crew, const Grid *part, Claim *claim, bool (*is_claimed)(void *user, CellIndex cell),
                          void *user)
{
    if (crew->count == 1)
        return RHEI_OK;
    const int64_t half = OVERLAP * part->layout.nx;
    bool *out = context_alloc(crew->ctx, 4 * (size_t)half, sizeof *out);
    NEED(out);
    bool *in = out + 2 * half;
    for (bool has_grown = true; has_grown;) {
        for (int64_t k = 0; k < 2 * half; k++)
            out[k] = is_claimed(user, seam_cell(part, k, false));
        TRY(crew_swap(crew, out, in, (size_t)half * sizeof *out, NULL, NULL));
        has_grown = false;
        for (int64_t k = 0; k < 2 * half; k++) {
            if (!in[k] || !claim(user, seam_cell(part, k, true), SIDE_COUNT))
                continue;
            has_grown = true;
            TRY(spread(crew->ctx, seam_cell(part, k, true), claim, user));
        }
        TRY(crew_any(crew, &has_grown));
    }
    context_free(crew->ctx, out);
    return RHEI_OK;
}
