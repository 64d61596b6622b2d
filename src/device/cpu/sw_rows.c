#include "cpu/sw_rows.h"

#include "cpu/host.h"

/* Each loop body is one call. OpenMP would give a struct that is declared in the loop itself one copy
 * per lane in memory, and the loop would stay scalar. */

/* Starts on an aligned place, and leaves no remainder for a scalar loop. */
KERNEL_FN Span whole_vectors(Span span)
{
    const int first = span.first & ~(ROW_ALIGNMENT - 1);
    return (Span){first, first + ((span.last - first + 7) & ~7)};
}

KERNEL_FN void velocity_at(SwState state, int64_t i, VelocityRow *out)
{
    const SwPoint point = sw_point(sw_load(state, i), 0);
    out->u.at[i] = point.u;
    out->v.at[i] = point.v;
}

VECTORISED void row_velocities(SwState state, Span span, VelocityRow *out)
{
    span = whole_vectors(span);
#pragma omp simd
    for (int64_t i = span.first; i < span.last; i++)
        velocity_at(state, i, out);
}

KERNEL_FN SwPoint point_at(const StencilRows *rows, const VelocityRow *velocity, int64_t i, int64_t shift)
{
    const SwPoint point = {rows->h[i + shift], velocity->u.at[i], velocity->v.at[i], rows->bed[i + shift]};
    return point;
}

KERNEL_FN void predict_at(const SwScales *k, const StencilRows *rows, SwTerms terms, SwOrder order, int64_t i,
                          real roughness, PredictionRow *out)
{
    const SwStencil stencil = {point_at(rows, rows->centre, i, 0), point_at(rows, rows->centre, i - 1, 0),
                               point_at(rows, rows->centre, i + 1, 0), point_at(rows, rows->south, i, -rows->stride),
                               point_at(rows, rows->north, i, rows->stride)};
    prediction_put(out, i, sw_predict(k, stencil, rows->supply[i], roughness, terms, order));
}

KERNEL_FN void predict_span(SwScales k, StencilRows rows, SwTerms terms, SwOrder order, Span span, PredictionRow *out)
{
    enum { CHUNK = 32, LINE = 64 / sizeof(real) };
    span = whole_vectors(span);
    Row roughness;
    if (terms == SW_FRICTION) { /* apart, since the processor cannot overlap so long a chain with the next cells' */
#pragma omp simd
        for (int64_t i = span.first; i < span.last; i++)
            roughness.at[i] = sw_roughness(rows.h[i], rows.manning[i]);
    }
    for (int64_t first = span.first; first < span.last; first += CHUNK) {
        for (int r = 0; r < rows.upcoming->count; r++)
            for (int64_t i = first; i < first + CHUNK; i += LINE)
                __builtin_prefetch(rows.upcoming->rows[r] + i, 0, 2);
        const int64_t end = first + CHUNK < span.last ? first + CHUNK : span.last;
#pragma omp simd
        for (int64_t i = first; i < end; i++)
            predict_at(&k, &rows, terms, order, i, terms == SW_FRICTION ? roughness.at[i] : 0, out);
    }
}

VECTORISED void row_predict(const SwScales *scales, const StencilRows *rows, SwTerms terms, SwOrder order, Span span,
                            PredictionRow *out)
{
    if (order == SW_FIRST_ORDER && terms == SW_FRICTION)
        predict_span(*scales, *rows, SW_FRICTION, SW_FIRST_ORDER, span, out);
    else if (order == SW_FIRST_ORDER)
        predict_span(*scales, *rows, SW_LEVEL_BED, SW_FIRST_ORDER, span, out);
    else if (terms == SW_FRICTION)
        predict_span(*scales, *rows, SW_FRICTION, SW_SECOND_ORDER, span, out);
    else if (terms == SW_UNEVEN_BED)
        predict_span(*scales, *rows, SW_UNEVEN_BED, SW_SECOND_ORDER, span, out);
    else
        predict_span(*scales, *rows, SW_LEVEL_BED, SW_SECOND_ORDER, span, out);
}

KERNEL_FN void flux_at(real gravity, const FaceRows *rows, SwTerms terms, int64_t left, int64_t i, FluxRow *out)
{
    flux_put(out, i,
             sw_flux(gravity, edge_get(rows->left, left), edge_get(rows->right, i),
                     rows->right_bed[i] - rows->left_bed[left], terms));
}

KERNEL_FN void flux_span(real gravity, FaceRows rows, SwTerms terms, Span span, FluxRow *out)
{
    span = whole_vectors(span);
#pragma omp simd
    for (int64_t i = span.first; i < span.last; i++)
        flux_at(gravity, &rows, terms, i - rows.shift, i, out);
}

VECTORISED void row_fluxes(real gravity, const FaceRows *rows, SwTerms terms, Span span, FluxRow *out)
{
    if (terms == SW_FRICTION)
        flux_span(gravity, *rows, SW_FRICTION, span, out);
    else if (terms == SW_UNEVEN_BED)
        flux_span(gravity, *rows, SW_UNEVEN_BED, span, out);
    else
        flux_span(gravity, *rows, SW_LEVEL_BED, span, out);
}

KERNEL_FN void advance_at(const SwScales *k, const BalanceRows *rows, SwState old, int64_t i, SwState next, real *carry)
{
    const SwOutflow x = sw_outflow(flux_get(rows->x, i), flux_get(rows->x, i + 1), rows->own->x.push.at[i]);
    const SwOutflow y = sw_outflow(flux_get(rows->south, i), flux_get(rows->north, i), rows->own->y.push.at[i]);
    sw_store(next, i, sw_advance(k, sw_load(old, i), x, y, rows->supply[i], carry));
}

VECTORISED void row_advance(const SwScales *scales, const BalanceRows *rows, SwState old, Span span, SwState next,
                            real *carry)
{
    const SwScales k = *scales;
    const BalanceRows own_rows = *rows;
    if (BY_PRECISION(false, carry)) {
#pragma omp simd
        for (int64_t i = span.first; i < span.last; i++)
            advance_at(&k, &own_rows, old, i, next, &carry[i]);
        return;
    }
#pragma omp simd
    for (int64_t i = span.first; i < span.last; i++)
        advance_at(&k, &own_rows, old, i, next, NULL);
}

KERNEL_FN void infiltrate_at(const SwScales *k, real conductivity, real suction, double *soaked, real *carry, int64_t i,
                             SwState state)
{
    sw_store(state, i, sw_infiltrate(k, sw_load(state, i), conductivity, suction, soaked, carry));
}

/* In single precision, ground that takes water always comes with a carry. */
VECTORISED void row_infiltrate(const SwScales *scales, const real *conductivity, const real *suction, double *soaked,
                               real *carry, Span span, SwState state)
{
    const SwScales k = *scales;
#pragma omp simd
    for (int64_t i = span.first; i < span.last; i++)
        infiltrate_at(&k, conductivity[i], suction[i], &soaked[i], BY_PRECISION(carry, &carry[i]), i, state);
}

KERNEL_FN void resist_at(const SwScales *k, real manning, int64_t i, SwState state)
{
    sw_store(state, i, sw_resist(k, sw_load(state, i), manning));
}

VECTORISED void row_resist(const SwScales *scales, const real *manning, Span span, SwState state)
{
    const SwScales k = *scales;
#pragma omp simd
    for (int64_t i = span.first; i < span.last; i++)
        resist_at(&k, manning[i], i, state);
}

KERNEL_FN void details_at(const SwHistory *history, SwState state, int64_t cell, real time, real dt)
{
    sw_record_details(history, cell, sw_load(state, cell), time, dt);
}

/* Returns the squared speed. */
KERNEL_FN real peaks_at(const SwScales *k, const SwHistory *history, SwState state, int64_t cell, real *rate)
{
    const SwCell now = sw_load(state, cell);
    const SwMotion motion = sw_motion(k, now);
    sw_record_peaks(history, cell, now.h, motion.speed2);
    *rate = motion.rate;
    return motion.speed2;
}

/* A cell arrives once in a run, so look before touching that field. */
KERNEL_FN void record_arrivals(const SwHistory *history, const real *h, int64_t first, int64_t last, real time)
{
    real excess = 0;
#pragma omp simd reduction(max : excess)
    for (int64_t cell = first; cell < last; cell++)
        excess = real_max(history->max_depth[cell] <= sw_threshold(history) ? h[cell] : 0, excess);
    if (excess > sw_threshold(history))
        for (int64_t cell = first; cell < last; cell++)
            sw_record_arrival(history, cell, h[cell], time);
}

VECTORISED void row_record(const SwFields *f, const SwPlan *plan, int64_t base, Span span, SwExtremes *extremes)
{
    const SwScales k = plan->scales;
    const SwHistory history = f->history;
    const SwState state = sw_state(f, !plan->odd);
    const int64_t first = base + span.first, last = base + span.last;
    const real time = (real)plan->end;
    record_arrivals(&history, state.h, first, last, time);
    if (history.duration) {
#pragma omp simd
        for (int64_t cell = first; cell < last; cell++)
            details_at(&history, state, cell, time, k.dt);
    }

    real rates[PITCH], rate = 0, speed2 = 0, depth = REAL_MAX;
#pragma omp simd reduction(max : rate, speed2) reduction(min : depth)
    for (int64_t i = span.first; i < span.last; i++) {
        speed2 = real_max(peaks_at(&k, &history, state, base + i, &rates[i]), speed2);
        rate = real_max(rates[i], rate);
        depth = real_min(state.h[base + i], depth);
    }
    int64_t fastest = span.first;
    if (rate >= extremes->rate)
        while (fastest + 1 < span.last && rates[fastest] < rate)
            fastest++;
    *extremes = sw_extremes_merge(*extremes, (SwExtremes){rate, base + fastest, speed2, depth});
}
