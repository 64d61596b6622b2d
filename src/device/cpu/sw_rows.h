/* The vector loops of the shallow-water sweep, each over part of one row.
 *
 * They treat every cell as an ordinary one; sw_sweep.c mends the few at boundaries. Loops that write
 * only row buffers run on to a whole number of vectors, and nobody reads what they leave there.
 */
#ifndef RHEI_CPU_SW_ROWS_H
#define RHEI_CPU_SW_ROWS_H

#include "kernels/shallow_water/step.h"

#include <stdalign.h>

enum {
    STRIP = 256, /* columns of a block */
    MARGIN = 8,  /* places in a row buffer before the block's first column */
    PITCH = MARGIN + STRIP + 16
};

/* Places first <= i < last of the row buffers. */
typedef struct {
    int first, last;
} Span;

typedef struct {
    alignas(64) real at[PITCH];
} Row;

typedef struct {
    Row u, v;
} VelocityRow;

typedef struct {
    Row h, u, v, dz, loss, cap;
} EdgeRow;

typedef struct {
    EdgeRow back, ahead;
    Row push;
} AxisRow;

typedef struct {
    AxisRow x, y;
    const real *supply;
} PredictionRow;

typedef struct {
    Row mass, left, right, shear;
} FluxRow;

KERNEL_FN SwEdge edge_get(const EdgeRow *row, int64_t i)
{
    const SwEdge edge = {row->h.at[i], row->u.at[i], row->v.at[i], row->dz.at[i], row->loss.at[i], row->cap.at[i]};
    return edge;
}

KERNEL_FN void edge_put(EdgeRow *row, int64_t i, SwEdge edge)
{
    row->h.at[i] = edge.h;
    row->u.at[i] = edge.u;
    row->v.at[i] = edge.v;
    row->dz.at[i] = edge.dz;
    row->loss.at[i] = edge.loss;
    row->cap.at[i] = edge.cap;
}

KERNEL_FN void axis_put(AxisRow *row, int64_t i, SwAxis axis)
{
    edge_put(&row->back, i, axis.back);
    edge_put(&row->ahead, i, axis.ahead);
    row->push.at[i] = axis.push;
}

KERNEL_FN void prediction_put(PredictionRow *row, int64_t i, SwPrediction prediction)
{
    axis_put(&row->x, i, prediction.x);
    axis_put(&row->y, i, prediction.y);
}

KERNEL_FN SwFlux flux_get(const FluxRow *row, int64_t i)
{
    const SwFlux flux = {row->mass.at[i], row->left.at[i], row->right.at[i], row->shear.at[i]};
    return flux;
}

KERNEL_FN void flux_put(FluxRow *row, int64_t i, SwFlux flux)
{
    row->mass.at[i] = flux.mass;
    row->left.at[i] = flux.left;
    row->right.at[i] = flux.right;
    row->shear.at[i] = flux.shear;
}

/* Below, pointers into fields are shifted so that they take the same index as the row buffers. */

/* The rows of fields that the sweep will touch next. A block's rows are too short for the processor to
 * see them coming, so the predictor, which has arithmetic to spare, asks for them as it goes. */
typedef struct {
    const real *rows[16];
    int count;
} Upcoming;

typedef struct {
    const Upcoming *upcoming;
    const real *h, *bed, *manning, *supply;
    int64_t stride;
    const VelocityRow *south, *centre, *north;
} StencilRows;

typedef struct {
    const EdgeRow *left, *right;
    const real *left_bed, *right_bed;
    int shift; /* places by which the left cell lies behind the right one: 1 along a row, 0 across */
} FaceRows;

typedef struct {
    const PredictionRow *own;
    const real *supply;
    const FluxRow *x, *south, *north; /* x holds the face west of each cell */
} BalanceRows;

#ifdef SINGLE_PRECISION
#define row_velocities single_row_velocities
#define row_predict single_row_predict
#define row_fluxes single_row_fluxes
#define row_advance single_row_advance
#define row_infiltrate single_row_infiltrate
#define row_resist single_row_resist
#define row_record single_row_record
#endif

void row_velocities(SwState state, Span span, VelocityRow *out);
void row_predict(const SwScales *scales, const StencilRows *rows, SwTerms terms, SwOrder order, Span span,
                 PredictionRow *out);
void row_fluxes(real gravity, const FaceRows *rows, SwTerms terms, Span span, FluxRow *out);
void row_advance(const SwScales *scales, const BalanceRows *rows, SwState old, Span span, SwState next, real *carry);
void row_infiltrate(const SwScales *scales, const real *conductivity, const real *suction, double *soaked, real *carry,
                    Span span, SwState state);
void row_resist(const SwScales *scales, const real *manning, Span span, SwState state);

/* Updates the history, and merges the span into `extremes`. `base` is the cell of index 0. */
void row_record(const SwFields *f, const SwPlan *plan, int64_t base, Span span, SwExtremes *extremes);

#endif
