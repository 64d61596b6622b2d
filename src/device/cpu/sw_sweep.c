/* The shallow-water step on the CPU. Threads take blocks of the grid, and sweep each from south to north
 * with a few rolling rows of intermediate values that stay in cache.
 *
 * Each row of a block notes the span of its live cells, and the next step works only around those.
 */
#include "cpu/fused.h"
#include "cpu/sw_rows.h"

#include <omp.h>

enum { BAND = 64 }; /* rows of a block; it predicts one more on either side */

_Static_assert((int)STRIP >= (int)SW_ACTIVITY_GRAIN, "a row of a block needs a word of activity");

/* The places of one row that are beside a cell outside or a weir. */
typedef struct {
    int count, at[PITCH];
    SwMark seen; /* the marks of the row, and a few beyond, or-ed */
} Edges;

/* One thread's buffers. */
typedef struct {
    VelocityRow velocity[3];
    PredictionRow prediction[2];
    FluxRow x_flux, y_flux[2];
    Row supply[2];
    Row manning, conductivity, suction, rain, ones; /* stand in for uniform coefficients */
    Edges edges[2];
    SwExtremes extremes;
} Buffers;

typedef struct {
    const SwFields *f;
    const SwPlan *plan;
    Buffers *buffers;
    int64_t strip, strip_count, first_row;
    int columns, rows;
} Block;

/* ---- Spans ---- */

static const Span no_span = {PITCH, 0};

static bool is_empty(Span span) { return span.first >= span.last; }

static Span hull(Span a, Span b)
{
    return (Span){a.first < b.first ? a.first : b.first, a.last > b.last ? a.last : b.last};
}

static Span widened(Span span) { return is_empty(span) ? no_span : (Span){span.first - 1, span.last + 1}; }

/* The word holds the idle places at either end, so that zero means a wholly live row. */
static uint32_t pack(Span live)
{
    return is_empty(live) ? UINT32_MAX : (uint32_t)(live.first - MARGIN) << 16 | (uint32_t)(MARGIN + STRIP - live.last);
}

static Span live_span(const Block *block, int64_t strip, int64_t j)
{
    if (strip < 0 || strip >= block->strip_count)
        return no_span;
    if (j < 0 || j >= block->f->layout.ny)
        return (j < 0 ? block->f->joins_south : block->f->joins_north) ? (Span){MARGIN, MARGIN + STRIP} : no_span;
    const uint32_t word = sw_activity(block->f, block->plan->odd)[strip * block->f->layout.ny + j];
    return word == UINT32_MAX ? no_span : (Span){MARGIN + (int)(word >> 16), MARGIN + STRIP - (int)(word & 0xFFFF)};
}

/* The cells of row j that this step can change. */
static Span work_span(const Block *block, int64_t j)
{
    const Span whole = {MARGIN, MARGIN + block->columns};
    if (sw_rain(block->plan) > 0)
        return whole;
    Span span = widened(live_span(block, block->strip, j));
    span = hull(span, hull(live_span(block, block->strip, j - 1), live_span(block, block->strip, j + 1)));
    if (live_span(block, block->strip - 1, j).last == MARGIN + STRIP)
        span = hull(span, (Span){whole.first, whole.first + 1});
    if (live_span(block, block->strip + 1, j).first == MARGIN)
        span = hull(span, (Span){whole.last - 1, whole.last});
    span = (Span){span.first > whole.first ? span.first : whole.first, span.last < whole.last ? span.last : whole.last};
    return is_empty(span) ? no_span : span;
}

/* ---- One row. Rows count from the block's first, and run from -2 ---- */

/* The cell that index 0 of the row buffers stands for. */
static int64_t row_base(const Block *block, int row)
{
    return layout_cell(&block->f->layout, block->strip * STRIP - MARGIN, block->first_row + row);
}

static SwState shifted(SwState state, int64_t base)
{
    return (SwState){state.h + base, state.qx + base, state.qy + base};
}

static const real *coefficient_row(Coefficient coefficient, const Row *uniform, int64_t base)
{
    return coefficient.cells ? coefficient.cells + base : uniform->at;
}

static void fill(Row *row, real value)
{
    for (int i = 0; i < PITCH; i++)
        row->at[i] = value;
}

/* Most rows have none, and most others only at their ends, so look at many marks at a time. */
static void find_edges(const SwMark *marks, Span span, Edges *edges)
{
    enum { GROUP = 16 };
    edges->seen = 0;
    edges->count = 0;
    for (int first = span.first; first < span.last; first += GROUP) {
        SwMark seen = 0;
        for (int i = 0; i < GROUP; i++)
            seen |= marks[first + i];
        edges->seen |= seen;
        for (int i = first; (seen & SW_EDGE) && i < first + GROUP && i < span.last; i++)
            if (marks[i] & SW_EDGE)
                edges->at[edges->count++] = i;
    }
}

/* The rain and the sources of a row. `own` is filled only if they are not the same for all cells. */
static const real *gather_supply(const Block *block, int64_t base, Span span, SwMark seen, Row *own)
{
    const SwFields *f = block->f;
    if (!(seen & SW_FED) && !(sw_rain(block->plan) > 0 && f->rain_pattern.cells))
        return block->buffers->rain.at;
    const real rain = sw_rain(block->plan), *pattern = coefficient_row(f->rain_pattern, &block->buffers->ones, base);
    for (int i = span.first; i < span.last; i++)
        own->at[i] = rain * pattern[i];
    for (int i = span.first; (seen & SW_FED) && i < span.last; i++)
        if (f->marks[base + i] & SW_FED)
            own->at[i] = sw_supply(f, block->plan, base + i, f->marks[base + i]);
    return own->at;
}

static void add_upcoming(Upcoming *upcoming, const real *field, int64_t base)
{
    if (field)
        upcoming->rows[upcoming->count++] = field + base;
}

/* While a row is predicted: the row that is read next, and the one that is updated next. */
static void list_upcoming(const Block *block, int row, Upcoming *upcoming)
{
    const SwFields *f = block->f;
    const SwState now = sw_state(f, block->plan->odd), next = sw_state(f, !block->plan->odd);
    const real *const read[] = {now.h, now.qx, now.qy, f->bed, f->manning.cells};
    const real *const updated[] = {
        next.h, next.qx, next.qy, f->history.max_depth, f->history.max_speed2, BY_PRECISION(f->soaked, f->carry)};
    upcoming->count = 0;
    for (size_t k = 0; row < block->rows && k < sizeof read / sizeof *read; k++)
        add_upcoming(upcoming, read[k], row_base(block, row + 2));
    for (size_t k = 0; row > 0 && k < sizeof updated / sizeof *updated; k++)
        add_upcoming(upcoming, updated[k], row_base(block, row - 1));
    for (int i = 0; row < block->rows && i < PITCH; i += 64 / (int)sizeof(SwMark))
        __builtin_prefetch(f->marks + row_base(block, row + 1) + i);
}

static void predict_row(const Block *block, int row, Span span)
{
    const SwFields *f = block->f;
    Buffers *b = block->buffers;
    const int64_t base = row_base(block, row);
    PredictionRow *out = &b->prediction[row & 1];
    Edges *edges = &b->edges[row & 1];
    find_edges(f->marks + base, span, edges);
    out->supply = gather_supply(block, base, span, edges->seen, &b->supply[row & 1]);
    Upcoming upcoming;
    list_upcoming(block, row, &upcoming);
    const StencilRows rows = {&upcoming,
                              sw_state(f, block->plan->odd).h + base,
                              f->bed + base,
                              coefficient_row(f->manning, &b->manning, base),
                              out->supply,
                              f->layout.stride,
                              &b->velocity[(row + 2) % 3],
                              &b->velocity[(row + 3) % 3],
                              &b->velocity[(row + 4) % 3]};
    row_predict(&block->plan->scales, &rows, f->terms, f->order, span, out);
    for (int k = 0; k < edges->count; k++)
        prediction_put(out, edges->at[k], sw_predict_at(f, block->plan, base + edges->at[k]));
}

/* Replaces the fluxes through one side of those cells in `span` that have a boundary there. */
static void mend_fluxes(const Block *block, int row, Side side, Span span, FluxRow *fluxes)
{
    const PredictionRow *prediction = &block->buffers->prediction[row & 1];
    const Edges *edges = &block->buffers->edges[row & 1];
    const AxisRow *axis = side_is_x(side) ? &prediction->x : &prediction->y;
    const int64_t base = row_base(block, row);
    for (int k = 0; k < edges->count; k++) {
        const int i = edges->at[k];
        if (i < span.first || i >= span.last || !sw_is_barred(block->f, base + i, side))
            continue;
        const SwEdge edge = edge_get(side_is_ahead(side) ? &axis->ahead : &axis->back, i);
        flux_put(fluxes, i + (side == SIDE_EAST),
                 sw_barred_flux(block->f, block->plan->scales.gravity, base + i, side, edge));
    }
}

/* The faces between a row and the one south of it. */
static void cross_south_faces(const Block *block, int row, Span span)
{
    Buffers *b = block->buffers;
    FluxRow *out = &b->y_flux[row & 1];
    const FaceRows rows = {&b->prediction[~row & 1].y.ahead, &b->prediction[row & 1].y.back,
                           block->f->bed + row_base(block, row - 1), block->f->bed + row_base(block, row), 0};
    row_fluxes(block->plan->scales.gravity, &rows, block->f->terms, span, out);
    mend_fluxes(block, row - 1, SIDE_NORTH, span, out);
    mend_fluxes(block, row, SIDE_SOUTH, span, out);
}

static void cross_x_faces(const Block *block, int row, Span span)
{
    Buffers *b = block->buffers;
    const real *bed = block->f->bed + row_base(block, row);
    const FaceRows rows = {&b->prediction[row & 1].x.ahead, &b->prediction[row & 1].x.back, bed, bed, 1};
    row_fluxes(block->plan->scales.gravity, &rows, block->f->terms, (Span){span.first, span.last + 1}, &b->x_flux);
    mend_fluxes(block, row, SIDE_WEST, span, &b->x_flux);
    mend_fluxes(block, row, SIDE_EAST, span, &b->x_flux);
}

/* sw_update and sw_record, for a run of cells inside. */
static void update_run(const Block *block, int row, Span run)
{
    const SwFields *f = block->f;
    const SwScales *k = &block->plan->scales;
    Buffers *b = block->buffers;
    const int64_t base = row_base(block, row);
    const SwState next = shifted(sw_state(f, !block->plan->odd), base);
    const BalanceRows rows = {&b->prediction[row & 1], b->prediction[row & 1].supply, &b->x_flux, &b->y_flux[row & 1],
                              &b->y_flux[~row & 1]};
    row_advance(k, &rows, shifted(sw_state(f, block->plan->odd), base), run, next, sw_carry(f, base));
    if (f->soaked)
        row_infiltrate(k, coefficient_row(f->conductivity, &b->conductivity, base),
                       coefficient_row(f->suction, &b->suction, base), f->soaked + base, sw_carry(f, base), run, next);
    if (f->terms == SW_FRICTION)
        row_resist(k, coefficient_row(f->manning, &b->manning, base), run, next);
    row_record(f, block->plan, base, run, &b->extremes);
}

static void update_row(const Block *block, int row, Span span)
{
    cross_x_faces(block, row, span);
    const SwMark *marks = block->f->marks + row_base(block, row);
    /* Runs of cells inside start and stop at edges. */
    const Edges *edges = &block->buffers->edges[row & 1];
    int first = marks[span.first] & SW_OUTSIDE ? span.last : span.first;
    for (int k = 0; k < edges->count && edges->at[k] < span.last; k++) {
        const int i = edges->at[k];
        if (i >= span.first && (marks[i - 1] & SW_OUTSIDE))
            first = i;
        if (i >= span.first && (marks[i + 1] & SW_OUTSIDE)) {
            update_run(block, row, (Span){first, i + 1});
            first = span.last;
        }
    }
    if (first < span.last)
        update_run(block, row, (Span){first, span.last});
}

static void note_live_cells(const Block *block, int row, Span span)
{
    const SwFields *f = block->f;
    const int64_t base = row_base(block, row);
    const real *before = sw_state(f, block->plan->odd).h + base, *after = sw_state(f, !block->plan->odd).h + base;
    const SwMark *marks = f->marks + base;
    while (!is_empty(span) && !sw_is_live(before[span.first], after[span.first], marks[span.first]))
        span.first++;
    while (!is_empty(span) && !sw_is_live(before[span.last - 1], after[span.last - 1], marks[span.last - 1]))
        span.last--;
    sw_activity(f, !block->plan->odd)[block->strip * f->layout.ny + block->first_row + row] = pack(span);
}

/* ---- One block ---- */

/* What a stage must cover in a row, for the next stage to cover `needs` in it and the two beside it. */
static Span support(const Span *needs, int row)
{
    return hull(widened(needs[row]), hull(needs[row - 1], needs[row + 1]));
}

static void sweep_block(const Block *block)
{
    enum { BEYOND = 3 };
    Span work_rows[BAND + 2 * BEYOND], predicted_rows[BAND + 2 * BEYOND];
    Span *work = work_rows + BEYOND, *predicted = predicted_rows + BEYOND;
    for (int row = -BEYOND; row < block->rows + BEYOND; row++) {
        work[row] = row >= 0 && row < block->rows ? work_span(block, block->first_row + row) : no_span;
        predicted[row] = no_span;
    }
    for (int row = -1; row <= block->rows; row++)
        predicted[row] = support(work, row);

    /* Each stage runs one row ahead of the one that it feeds. */
    const SwState state = sw_state(block->f, block->plan->odd);
    for (int row = -3; row <= block->rows; row++) {
        const Span moving = support(predicted, row + 1);
        if (!is_empty(moving))
            row_velocities(shifted(state, row_base(block, row + 1)), moving, &block->buffers->velocity[(row + 4) % 3]);
        if (!is_empty(predicted[row]))
            predict_row(block, row, predicted[row]);
        if (row >= 0 && !is_empty(hull(work[row - 1], work[row])))
            cross_south_faces(block, row, hull(work[row - 1], work[row]));
        if (row > 0 && !is_empty(work[row - 1]))
            update_row(block, row - 1, work[row - 1]);
        if (row > 0)
            note_live_cells(block, row - 1, work[row - 1]);
    }
}

static int clipped(int64_t count, int most) { return count < most ? (int)count : most; }

static void sweep_blocks(const SwFields *f, Buffers *buffers)
{
    const int64_t nx = f->layout.nx, ny = f->layout.ny;
    const int64_t strips = (nx + STRIP - 1) / STRIP, bands = (ny + BAND - 1) / BAND;
    fill(&buffers->manning, (real)f->manning.uniform);
    fill(&buffers->conductivity, (real)f->conductivity.uniform);
    fill(&buffers->suction, (real)f->suction.uniform);
    fill(&buffers->rain, sw_rain(f->plan));
    fill(&buffers->ones, 1);
    buffers->extremes = sw_extremes_none();
#pragma omp for schedule(dynamic) nowait
    for (int64_t index = 0; index < strips * bands; index++) {
        const int64_t strip = index / bands, first_row = index % bands * BAND;
        const Block block = {f,
                             f->plan,
                             buffers,
                             strip,
                             strips,
                             first_row,
                             clipped(nx - strip * STRIP, STRIP),
                             clipped(ny - first_row, BAND)};
        sweep_block(&block);
    }
}

Failure BY_PRECISION(sw_sweep, single_sw_sweep)(Host *host, Extent extent, const void *args, void *result)
{
    const SwFields *f = args;
    if (f->plan->scales.dt == 0)
        return NULL;
    void *scratch = NULL;
    const Failure failure = host_scratch(host, (size_t)host->threads * sizeof(Buffers), &scratch);
    if (failure)
        return failure;
    SwExtremes extremes = sw_extremes_none();
#pragma omp parallel num_threads(host->threads) if (extent.nx * extent.ny > (int64_t)STRIP * BAND / 2)
    {
        Buffers *buffers = (Buffers *)scratch + omp_get_thread_num();
        sweep_blocks(f, buffers);
#pragma omp critical /* minima and maxima come out the same in any order */
        extremes = sw_extremes_merge(extremes, buffers->extremes);
    }
    *(SwExtremes *)result = extremes;
    return NULL;
}
