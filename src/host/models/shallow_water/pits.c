/* Closed depressions, by the priority flood of Barnes, Lehman and Mulla (2014) with four neighbours:
 * water crosses faces, not corners. Every side of the grid counts as an outlet, open or not. A split grid gets no
 * survey. */
#include "models/shallow_water/flood.h"

typedef struct {
    double level;
    int64_t index; /* packed */
} Shore;

typedef struct {
    Builder *b;
    double *spill;       /* per cell, the level at which it drains; NaN until it is reached */
    LIST_OF(Shore) heap; /* the rim of what is reached, lowest first */
    LIST_OF(Shore) pool; /* cells at the present level, which need no sorting */
} PitSearch;

static Status heap_push(PitSearch *survey, Shore shore)
{
    NEED(LIST_ADD(survey->b->ctx, survey->heap));
    Shore *heap = survey->heap.items;
    size_t k = survey->heap.count - 1;
    for (; k > 0 && heap[(k - 1) / 2].level > shore.level; k = (k - 1) / 2)
        heap[k] = heap[(k - 1) / 2];
    heap[k] = shore;
    return RHEI_OK;
}

static Shore heap_pop(PitSearch *survey)
{
    Shore *heap = survey->heap.items;
    const size_t count = --survey->heap.count;
    const Shore lowest = heap[0], moved = heap[count];
    size_t k = 0;
    for (size_t child = 1; child < count; k = child, child = 2 * k + 1) {
        child += child + 1 < count && heap[child + 1].level < heap[child].level;
        if (heap[child].level >= moved.level)
            break;
        heap[k] = heap[child];
    }
    heap[k] = moved;
    return lowest;
}

static bool is_outlet(const Builder *b, CellIndex cell)
{
    for (Side side = 0; (*mark_at(b, cell) & SW_EDGE) && side < SIDE_COUNT; side++) {
        const SwMark beside = *mark_at(b, cell_beside(cell, side));
        if ((beside & SW_OUTSIDE) && (beside & SW_INDEX) != INNER_WALL)
            return true;
    }
    return false;
}

static Status reach_neighbours(PitSearch *survey, Shore from)
{
    const Builder *b = survey->b;
    const CellIndex centre = unpacked(b, from.index);
    for (Side side = 0; side < SIDE_COUNT; side++) {
        const CellIndex cell = cell_beside(centre, side);
        const int64_t index = packed_index(b, cell);
        if ((*mark_at(b, cell) & SW_OUTSIDE) || !isnan(survey->spill[index]))
            continue;
        survey->spill[index] = real_max(b->bed[index], from.level);
        if (b->bed[index] > from.level) {
            TRY(heap_push(survey, (Shore){b->bed[index], index}));
            continue;
        }
        Shore *pooled = LIST_ADD(b->ctx, survey->pool);
        NEED(pooled);
        *pooled = (Shore){from.level, index};
    }
    return RHEI_OK;
}

static Status find_spill_levels(PitSearch *survey)
{
    const Builder *b = survey->b;
    for (CellIndex cell = {0, 0}; cell.j < b->layout->ny; cell.j++) {
        for (cell.i = 0; cell.i < b->layout->nx; cell.i++) {
            const int64_t index = packed_index(b, cell);
            survey->spill[index] = is_outlet(b, cell) ? b->bed[index] : (double)NAN;
            if (!isnan(survey->spill[index]))
                TRY(heap_push(survey, (Shore){b->bed[index], index}));
        }
    }
    while (survey->pool.count || survey->heap.count)
        TRY(reach_neighbours(survey, survey->pool.count ? survey->pool.items[--survey->pool.count] : heap_pop(survey)));
    context_free(b->ctx, survey->heap.items);
    context_free(b->ctx, survey->pool.items);
    return RHEI_OK;
}

Status flood_survey_pits(Builder *b)
{
    const Grid *grid = b->sampling.grid;
    const bool fill = case_value(b->input, "grid", "pits")->choice == 1;
    if (b->crew->count > 1) {
        b->flood->pit_volume = NAN;
        return RHEI_OK;
    }
    PitSearch survey = {.b = b, .spill = b->scratch};
    TRY(find_spill_levels(&survey));
    Sum depths = {0, 0};
    for (int64_t k = 0; k < grid_cell_count(grid); k++) {
        if (!(survey.spill[k] > b->bed[k]))
            continue;
        depths = sum_add(depths, flood_cell_weight(b->flood, k) * (survey.spill[k] - b->bed[k]));
        if (fill)
            b->bed[k] = survey.spill[k];
        else
            *mark_at(b, unpacked(b, k)) |= SW_PIT;
    }
    const double volume = b->flood->pit_volume = sum_value(depths) * flood_unit_area(b->flood);
    if (fill)
        note(b->ctx, "pits are filled with %.4g m3 of ground", volume);
    else if (grid->terrain && volume > 0)
        note(b->ctx, "pits in the terrain can hold %.4g m3, or %.3g mm of rain; [grid] pits = fill removes them",
             volume, 1e3 * volume / b->flood->area);
    return RHEI_OK;
}
