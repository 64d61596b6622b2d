/* Water in soil, by pressure head (the mixed form of Celia, Bouloutas and Zarba 1990) or by water content:
 *
 *     d theta/dt = div(K grad(psi + y)),    or    d theta/dt = div(grad U + K e_y)
 *
 * Newton's method solves the first for psi, and the second for Kirchhoff's potential U, which needs no guess at a
 * mean diffusivity across a front.
 */
#ifndef RHEI_KERNELS_SOIL_FLOW_H
#define RHEI_KERNELS_SOIL_FLOW_H

#include "kernels/soil/laws.h"
#include "kernels/volumes/balance.h"
#include "kernels/volumes/element.h"

/* The first three also say what the initial state is given as. */
typedef enum {
    SOIL_PRESSURE = 1,
    SOIL_CONTENT,
    SOIL_LEVEL,    /* pressure head + y */
    SOIL_FLUX,     /* inflow per area */
    SOIL_RAIN,     /* per area from above, the greatest and the least pressure head of the surface */
    SOIL_DRAINAGE, /* at a unit gradient */
    SOIL_SEEPAGE,  /* the level of the water that stands against it */
    SOIL_SOURCE    /* inflow */
} SoilPort;

typedef struct {
    Balance b;
    bool by_content, has_retention;
    bool by_centres; /* Soulis's gradients at the centres of the elements */
    double gravity;  /* 1 or 0 */
    Coefficient law, residual, saturated, alpha, n, connectivity, storage;
    Coefficient conductivity; /* at saturation; by content it is 1, and K is in the table */
    SoilTable table;
    real *content, *potential, *mobility, *capacity, *slope; /* see SoilPoint */
    real *first_content;
    SoilPort initial;
    double strictness;           /* factor on the tolerances */
    double boundary_diffusivity; /* the greatest at a fixed face */
} Soil;

/* By head the potential is psi, and the mobility K over that at saturation. By content they are U and K. */
typedef struct {
    double content, potential, mobility;
    double capacity, slope; /* derivatives of the content and the mobility by the potential */
} SoilPoint;

#define LEAST_DIFFUSIVITY 1e-100
#define LEAST_STORAGE 1e-10 /* 1/m, in the matrix alone: a closed and saturated soil would make that singular */

KERNEL_FN Retention soil_retention(const Soil *s, int64_t cell)
{
    const Retention soil = {coefficient_at(s->law, cell) == LAW_GARDNER,
                            coefficient_at(s->residual, cell),
                            coefficient_at(s->saturated, cell),
                            coefficient_at(s->alpha, cell),
                            coefficient_at(s->n, cell),
                            coefficient_at(s->connectivity, cell)};
    return soil;
}

KERNEL_FN SoilPoint soil_evaluate(const Soil *s, int64_t cell, double value)
{
    if (s->by_content) {
        const SoilLookup found = soil_look_up(&s->table, value);
        const double capacity = 1 / real_max(found.at.diffusivity, LEAST_DIFFUSIVITY);
        const SoilPoint point = {value, found.at.potential, found.at.conductivity, capacity,
                                 found.conductivity_slope * capacity};
        return point;
    }
    const Retention soil = soil_retention(s, cell);
    const Wetness w = wetness_at(soil, value);
    const double storage = coefficient_at(s->storage, cell);
    const SoilPoint point = {content_of(soil, w.saturation) + storage * real_max(value, 0), value, w.mobility,
                             value < 0 ? (soil.saturated - soil.residual) * w.slope : real_max(storage, LEAST_STORAGE),
                             w.mobility_slope};
    return point;
}

/* The value of the unknown for a pressure head, a content or a level. */
KERNEL_FN double soil_value_of(const Soil *s, int64_t cell, int kind, double given, double y)
{
    const Retention soil = soil_retention(s, cell);
    const double head = kind == SOIL_LEVEL ? given - s->gravity * y : given;
    if (kind == SOIL_CONTENT)
        return s->by_content ? given : head_at_saturation(soil, saturation_of(soil, given));
    if (!s->by_content)
        return head;
    return content_of(soil, s->has_retention ? wetness_at(soil, head).saturation : head < 0 ? 0 : 1);
}

KERNEL_FN void soil_begin(const Soil *s, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(&s->b.mesh, i, j);
    if (!mesh_is_active(&s->b.mesh, cell))
        return;
    s->b.value[cell] = soil_value_of(s, cell, (int)s->initial, s->b.value[cell], mesh_y(&s->b.mesh, i, j));
    s->first_content[cell] = soil_evaluate(s, cell, s->b.value[cell]).content;
}

KERNEL_FN void soil_prepare(const Soil *s, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(&s->b.mesh, i, j);
    if (!mesh_is_active(&s->b.mesh, cell))
        return;
    const SoilPoint point = soil_evaluate(s, cell, s->b.value[cell]);
    s->content[cell] = point.content;
    s->potential[cell] = point.potential;
    s->mobility[cell] = point.mobility;
    s->capacity[cell] = point.capacity;
    s->slope[cell] = point.slope;
}

KERNEL_FN SoilPoint soil_point(const Soil *s, int64_t cell)
{
    const SoilPoint point = {s->content[cell], s->potential[cell], s->mobility[cell], s->capacity[cell],
                             s->slope[cell]};
    return point;
}

/* Between two points, of which the first is higher by `rise`. The mobility is their arithmetic mean: a harmonic one
 * would stall a front in dry soil. Where gravity outweighs capillarity across the link, as near saturation in a fine
 * soil, a mean would let the solution wiggle, so gravity's part leans to the upper point. Soil at rest never does that.
 */
KERNEL_FN LinkFlow soil_between(const Soil *s, double conductance, SoilPoint own, SoilPoint other, double rise)
{
    const double mean = 0.5 * (own.mobility + other.mobility), fall = own.potential - other.potential,
                 pull = s->gravity * rise;
    const double scale = s->by_content ? 1 : mean, bend = s->by_content ? 0 : 0.5 * fall, capillary = scale * fall;
    const double upper = pull > 0 ? own.mobility : other.mobility, centring = (mean - upper) * pull;
    const double allowed = s->by_content ? 0.9 : fabs(fall) < fabs(pull) ? 0.5 + 0.5 * fabs(fall / pull) : 1;
    const bool leans = fabs(centring) > allowed * fabs(capillary);
    const double kept = !leans                     ? 1
                        : centring * capillary > 0 ? 1 + allowed
                                                   : 1 - allowed,
                 own_share = !leans     ? 0.5
                             : pull > 0 ? 1
                                        : 0;
    const double least = 0.05 * scale; /* keeps the matrix monotone */
    const LinkFlow flow = {
        conductance * (kept * capillary + (leans ? upper : mean) * pull),
        conductance * real_max(kept * (scale + bend * own.slope) + own_share * own.slope * pull, least),
        conductance * real_max(kept * (scale - bend * other.slope) - (1 - own_share) * other.slope * pull, least)};
    return flow;
}

KERNEL_FN LinkFlow soil_link(const Soil *s, int link, int64_t i, int64_t j)
{
    const Mesh *m = &s->b.mesh;
    const int64_t cell = mesh_cell(m, i, j);
    return soil_between(s, mesh_conductance(m, s->conductivity, link, i, j), soil_point(s, cell),
                        soil_point(s, layout_linked(&m->layout, cell, link)),
                        mesh_y(m, i, j) - mesh_y(m, i + link_di(link), j + link_dj(link)));
}

KERNEL_FN double outflow_by_centres(const Soil *s, int64_t i, int64_t j)
{
    const Mesh *m = &s->b.mesh;
    double outflow = 0;
    FOR_ROLLED (corner, ELEMENT_CORNERS) {
        const int64_t column = i - (corner & 1), row = j - (corner >> 1);
        if (!element_exists(m, column, row))
            continue;
        const Shapes shapes = element_shapes(m, 0.5, 0.5, column, row);
        const Vector gradient = element_gradient(m, &shapes, s->content, column, row);
        double diffusivity = 0, conductivity = 0;
        Vector own = {0, 0};
        FOR_UNROLLED (k, ELEMENT_CORNERS) {
            diffusivity += 0.25 / s->capacity[element_node(m, k, column, row)];
            conductivity += 0.25 * s->mobility[element_node(m, k, column, row)];
            own.x = k == corner ? shapes.x[k] : own.x;
            own.y = k == corner ? shapes.y[k] : own.y;
        }
        outflow += shapes.volume *
                   (own.x * diffusivity * gradient.x + own.y * (diffusivity * gradient.y + s->gravity * conductivity));
    }
    return outflow;
}

KERNEL_FN void soil_assemble(const Soil *s, int64_t i, int64_t j)
{
    const Balance *b = &s->b;
    const int64_t cell = mesh_cell(&b->mesh, i, j);
    const double storage = b->per_step * mesh_volume(&b->mesh, i, j);
    Equation sums = {0, storage * s->capacity[cell], 0, 0};
    FOR_UNROLLED (link, LINK_COUNT) {
        if (!mesh_has_link(&b->mesh, link))
            continue;
        const LinkFlow flow = soil_link(s, link, i, j);
        sums.inflow -= flow.out;
        equation_link(b, &sums, link, flow.own, flow.other, i, j);
    }
    if (s->by_centres)
        sums.inflow = -outflow_by_centres(s, i, j);
    if (b->per_step > 0)
        sums.inflow -= storage * (s->content[cell] - s->first_content[cell] - b->stored[cell]);
    equation_store(b, sums, i, j);
}

/* ---- Steps; see models/volumes/march.h ---- */

/* Near saturation the conductivity of a soil with n < 2 is about straight in (alpha |psi|)^(n - 1), so a rise is made
 * in that. It stops on the straight piece, and so does a fall from saturation, whose slope the matrix did not know. */
KERNEL_FN double head_near_saturation(Retention soil, double head, double change)
{
    const double suction = -soil.alpha * head, edge = -NEAR_SATURATION / soil.alpha;
    if (suction <= NEAR_SATURATION)
        return real_max(head + change, head >= 0 ? 0.5 * edge : 2 * edge);
    const double left = 1 + (soil.n - 1) * change / head;
    return real_min(left > 0 ? head * pow(left, 1 / (soil.n - 1)) : 0, 0.5 * edge);
}

/* Dry soil has so little capacity that a change of head overshoots, and wet soil none. So a rise goes no further than
 * the water that it stands for, and a fall goes in stages. None of this moves the solution. */
KERNEL_FN double limited_head(const Soil *s, int64_t cell, double change)
{
    const Retention soil = soil_retention(s, cell);
    const double head = s->b.value[cell], driest = 3 * real_min(head, 0) - 0.3 / soil.alpha;
    if (!soil.is_gardner && soil.n < 2 && soil.alpha * head > -0.5)
        return real_max(head_near_saturation(soil, head, change), driest);
    if (soil.alpha * change < 0.05 || saturation_of(soil, s->content[cell]) > 0.9)
        return real_max(head + change, head >= 0 ? -0.01 / soil.alpha : driest);
    const Wetness w = wetness_at(soil, head);
    return real_min(head + change, real_max(head_at_saturation(soil, w.saturation + w.slope * change), head));
}

/* The change that an iteration still asks for, over its tolerance. A head must also have settled its conductivity. */
KERNEL_FN double soil_excess(const Soil *s, int64_t cell, double change)
{
    const double size = s->by_content ? 1e7 : 1e6 * real_max(1 / (1 + fabs(s->b.value[cell])), 0.1 * s->slope[cell]);
    return change * size / s->strictness;
}

KERNEL_FN Peaks soil_correct(const Soil *s, int64_t i, int64_t j)
{
    const Balance *b = &s->b;
    const int64_t cell = mesh_cell(&b->mesh, i, j);
    if (!is_free(b, cell))
        return peaks_none();
    if (!b->change) {
        b->value[cell] += b->share * b->rhs[cell] / mesh_volume(&b->mesh, i, j);
        return peaks_none();
    }
    const double change = b->change[cell] * (s->by_content ? s->capacity[cell] : 1);
    const double gain = s->content[cell] + s->capacity[cell] * b->change[cell] - s->first_content[cell];
    const double bend = (gain - b->stored[cell]) * b->per_step - optional_at(b->trend, cell);
    b->value[cell] = s->by_content ? b->value[cell] + b->share * real_clamp(change, -0.05, 0.05)
                                   : limited_head(s, cell, b->share * change);
    return peaks_of(soil_excess(s, cell, change), bend, 1);
}

/* The trend is that of the water content. */
KERNEL_FN void soil_store(const Soil *s, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(&s->b.mesh, i, j);
    const double gain = s->content[cell] - s->first_content[cell];
    if (s->b.trend)
        s->b.trend[cell] = (gain - s->b.stored[cell]) * s->b.per_step;
    s->b.stored[cell] = gain;
}

/* Gravity is differenced centrally, which Euler's step allows only beside enough diffusion. */
KERNEL_FN Peaks soil_stiffness(const Soil *s, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(&s->b.mesh, i, j);
    if (!mesh_is_active(&s->b.mesh, cell))
        return peaks_none();
    const double diffusivity = 1 / s->capacity[cell];
    return peaks_of(conductances_sum(&s->b.matrix, cell) / mesh_volume(&s->b.mesh, i, j) + 0 * s->content[cell],
                    real_max(diffusivity, s->boundary_diffusivity),
                    0.5 * s->gravity * s->slope[cell] * (s->slope[cell] * diffusivity));
}

/* ---- Output ---- */

typedef enum { SOIL_WATER_CONTENT, SOIL_PRESSURE_HEAD, SOIL_FLUX_X, SOIL_FLUX_Y, SOIL_GAIN } SoilQuantity;

KERNEL_FN double soil_quantity(const Soil *s, int quantity, int64_t i, int64_t j)
{
    const Balance *b = &s->b;
    const int64_t cell = mesh_cell(&b->mesh, i, j);
    const Retention soil = soil_retention(s, cell);
    switch (quantity) {
    case SOIL_WATER_CONTENT: return s->by_content ? b->value[cell] : real_min(s->content[cell], soil.saturated);
    case SOIL_PRESSURE_HEAD:
        return s->by_content ? head_at_saturation(soil, saturation_of(soil, b->value[cell])) : b->value[cell];
    case SOIL_GAIN: return s->content[cell] - s->first_content[cell];
    default: break;
    }
    double outflow[LINK_COUNT];
    FOR_UNROLLED (link, LINK_COUNT)
        outflow[link] = mesh_has_link(&b->mesh, link) ? outflow_or_rim(b, soil_link(s, link, i, j).out, link, i, j) : 0;
    return mesh_flux(&b->mesh, outflow, quantity == SOIL_FLUX_Y, i, j);
}

VIEW_KERNELS(soil, Soil)

#endif
