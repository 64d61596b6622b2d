/* Diffusion with storage and exchange, which is both Poisson's equation and the flow in an aquifer:
 *
 *     S dh/dt = div(k b grad h) + source + leakance (ambient - h)
 *
 * b is 1, or in an unconfined aquifer the saturated thickness (Dupuit). Repeated solves are Newton's method or,
 * if the matrix is to stay symmetric, Picard's iteration.
 */
#ifndef RHEI_KERNELS_DIFFUSION_FLOW_H
#define RHEI_KERNELS_DIFFUSION_FLOW_H

#include "kernels/volumes/balance.h"

/* With the values that each is given. */
typedef enum {
    DIFFUSION_FIXED = 1, /* h */
    DIFFUSION_FLUX,      /* inflow per area */
    DIFFUSION_TRANSFER,  /* h outside, conductance per area */
    DIFFUSION_RIVER,     /* its level, conductance per area, the level of its bed */
    DIFFUSION_WELL,      /* withdrawal, radius, thickness below which it is cut back */
    DIFFUSION_SECTION    /* only measures; detail[0] is 1 if the side faces the right of the line, or -1 */
} DiffusionPort;

typedef enum {
    DIFFUSION_VALUE,
    DIFFUSION_FLUX_X,
    DIFFUSION_FLUX_Y,
    DIFFUSION_DRAWDOWN,
    DIFFUSION_THICKNESS,
    DIFFUSION_WEST, /* what flows along the axis through each side, in the order of Side */
    DIFFUSION_GAIN = DIFFUSION_WEST + SIDE_COUNT
} DiffusionQuantity;

typedef struct {
    Balance b;
    Coefficient k_x, k_y, source, leakance, ambient;
    const real *wall_x, *wall_y; /* resistance of the face behind each point; NULL without walls */
    bool unconfined, by_newton;
    Coefficient base, top;        /* they bound the thickness; a confined aquifer has that in k already */
    Coefficient storage, elastic; /* the latter above the top of an unconfined aquifer */
    Coefficient initial;
    double source_shift; /* makes the flows of a problem without an anchor add up to 0 */
    double offset;       /* of the value as it is shown, where that is fixed only up to a constant */
    double tolerance;    /* of that iteration */
} Diffusion;

#define LEAST_THICKNESS 1e-6  /* m: a dry cell can still be wetted */
#define DRYING_THICKNESS 0.01 /* m: below it, evaporation and given outflows are cut back */

KERNEL_FN double aquifer_thickness(const Diffusion *d, int64_t cell, double head)
{
    const double top = coefficient_at(d->top, cell);
    return real_max((d->unconfined ? real_min(head, top) : top) - coefficient_at(d->base, cell), LEAST_THICKNESS);
}

/* How thick the water is on one side of a face, and whether that follows its head. */
typedef struct {
    double thickness, follows;
} Sheet;

KERNEL_FN Sheet sheet_at(const Diffusion *d, int64_t cell, double head)
{
    const double thickness = aquifer_thickness(d, cell, head);
    const Sheet sheet = {thickness, d->by_newton && thickness == head - coefficient_at(d->base, cell) ? 1.0 : 0.0};
    return sheet;
}

/* Down a fall, per conductance. The face has the mean thickness, but at most twice the upper one, so that a dry cell
 * gives no water. Where the fall exceeds the upper thickness, as in a thin sheet on a slope, it leans to that: with the
 * mean, a rise of the lower head would draw more water. */
KERNEL_FN LinkFlow sheet_flow(Sheet upper, Sheet lower, double fall)
{
    const double b = upper.thickness, excess = 0.5 * (lower.thickness - b), reach = real_min(fall, b);
    const bool is_capped = excess * reach > b * fall, leans = fall > b;
    const double thickness = is_capped ? 2 * b : leans ? b + excess * b / fall : b + excess;
    LinkFlow flow = {thickness * fall, thickness, thickness};
    if (upper.follows + lower.follows == 0)
        return flow;
    flow.own = is_capped ? 2 * (b + upper.follows * fall)
               : leans   ? b + upper.follows * (fall + excess - 0.5 * b)
                         : thickness + 0.5 * upper.follows * fall;
    flow.other = is_capped ? 2 * b : leans ? b - 0.5 * lower.follows * b : thickness - 0.5 * lower.follows * fall;
    return flow;
}

/* Out of a cell. Where the heads are level, `own` is the thickness of the face. */
KERNEL_FN LinkFlow through_thickness(const Diffusion *d, double conductance, int64_t cell, int64_t other,
                                     double other_head)
{
    const double fall = d->b.value[cell] - other_head;
    LinkFlow flow = {conductance * fall, conductance, conductance};
    if (!d->unconfined)
        return flow;
    const Sheet own = sheet_at(d, cell, d->b.value[cell]), beyond = sheet_at(d, other, other_head);
    const bool is_upper = fall > 0 || (fall == 0 && own.thickness >= beyond.thickness);
    const Sheet upper = {is_upper ? own.thickness : beyond.thickness, is_upper ? own.follows : beyond.follows},
                lower = {is_upper ? beyond.thickness : own.thickness, is_upper ? beyond.follows : own.follows};
    const LinkFlow down = sheet_flow(upper, lower, fabs(fall));
    flow.out = conductance * (is_upper ? down.out : -down.out);
    flow.own = conductance * (is_upper ? down.own : down.other);
    flow.other = conductance * (is_upper ? down.other : down.own);
    return flow;
}

/* Between a cell and a head on its boundary. */
KERNEL_FN double face_thickness(const Diffusion *d, int64_t cell, double outside)
{
    const LinkFlow flow = through_thickness(d, 1, cell, cell, outside);
    return d->b.value[cell] != outside ? flow.out / (d->b.value[cell] - outside) : flow.own;
}

KERNEL_FN Coefficient diffusion_k(const Diffusion *d, int link)
{
    const bool along_y = link == LINK_SOUTH || link == LINK_NORTH;
    const Coefficient k = {along_y ? d->k_y.cells : d->k_x.cells, along_y ? d->k_y.uniform : d->k_x.uniform};
    return k;
}

KERNEL_FN LinkFlow diffusion_link(const Diffusion *d, int link, int64_t i, int64_t j)
{
    const Mesh *m = &d->b.mesh;
    const int64_t cell = mesh_cell(m, i, j), other = layout_linked(&m->layout, cell, link);
    double conductance = mesh_conductance(m, diffusion_k(d, link), link, i, j);
    if (d->wall_x && link < SIDE_COUNT) {
        const double wall = (link < LINK_SOUTH ? d->wall_x : d->wall_y)[link_is_ahead(link) ? other : cell];
        conductance = conductance > 0 ? conductance / (1 + conductance * wall) : 0;
    }
    return through_thickness(d, conductance, cell, other, d->b.value[other]);
}

KERNEL_FN double diffusion_outflow(const Diffusion *d, int link, int64_t i, int64_t j)
{
    return diffusion_link(d, link, i, j).out;
}

/* An inflow that, if it is negative, fades with the last `least` of the thickness. */
KERNEL_FN Inflow fading(const Diffusion *d, int64_t cell, double flow, double least)
{
    if (!d->unconfined)
        return inflow_of(flow, 0);
    const double left = d->b.value[cell] - coefficient_at(d->base, cell);
    return flow < 0 && left < least ? inflow_of(flow * left / least, -flow / least) : inflow_of(flow, 0);
}

/* The next three are per volume. */
KERNEL_FN Inflow diffusion_source(const Diffusion *d, int64_t cell)
{
    return fading(d, cell, coefficient_at(d->source, cell) + d->source_shift, DRYING_THICKNESS);
}

KERNEL_FN double diffusion_leakage(const Diffusion *d, int64_t cell)
{
    return coefficient_at(d->leakance, cell) * (coefficient_at(d->ambient, cell) - d->b.value[cell]);
}

KERNEL_FN double diffusion_gain(const Diffusion *d, int64_t cell, double head)
{
    const double first = coefficient_at(d->initial, cell), top = d->unconfined ? coefficient_at(d->top, cell) : DBL_MAX;
    return coefficient_at(d->storage, cell) * (real_min(head, top) - real_min(first, top)) +
           coefficient_at(d->elastic, cell) * (real_max(head, top) - real_max(first, top));
}

KERNEL_FN double diffusion_capacity(const Diffusion *d, int64_t cell)
{
    return d->unconfined && d->b.value[cell] > coefficient_at(d->top, cell) ? coefficient_at(d->elastic, cell)
                                                                            : coefficient_at(d->storage, cell);
}

/* The right side where the value is 0 throughout, for a matrix whose assembly leaves rows out. */
KERNEL_FN void diffusion_load(const Diffusion *d, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(&d->b.mesh, i, j);
    d->b.rhs[cell] = d->b.mesh.x.size[i] * d->b.mesh.y.size[j] * (coefficient_at(d->source, cell) + d->source_shift);
}

/* Runs over the rows that the matrix stores. */
KERNEL_FN void diffusion_assemble(const Diffusion *d, int64_t i, int64_t stored)
{
    const Balance *b = &d->b;
    const int64_t j = stencil_unfold(&b->matrix.a, stored), cell = mesh_cell(&b->mesh, i, j);
    const double volume = mesh_volume(&b->mesh, i, j);
    const Inflow source = diffusion_source(d, cell);
    Equation sums = {volume * (source.flow + diffusion_leakage(d, cell)),
                     volume * (source.slope + coefficient_at(d->leakance, cell)), 0, 0};
    if (b->per_step > 0) {
        sums.inflow -= volume * b->per_step * (diffusion_gain(d, cell, b->value[cell]) - b->stored[cell]);
        sums.leak += volume * b->per_step * diffusion_capacity(d, cell);
    }
    FOR_UNROLLED (link, LINK_COUNT) {
        if (!mesh_has_link(&b->mesh, link))
            continue;
        const LinkFlow flow = diffusion_link(d, link, i, j);
        sums.inflow -= flow.out;
        equation_link(b, &sums, link, flow.own, flow.other, i, j);
    }
    equation_store(b, sums, i, j);
}

/* The source, and the leakage. */
KERNEL_FN Spread diffusion_spread(const Diffusion *d, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(&d->b.mesh, i, j);
    const double volume = d->b.held && d->b.held[cell] == HELD_INSIDE ? 0 : mesh_volume(&d->b.mesh, i, j);
    return spread_of(volume * diffusion_source(d, cell).flow, volume * diffusion_leakage(d, cell));
}

#endif
