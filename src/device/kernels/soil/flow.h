/* Water in soil, by pressure head (the mixed form of Celia, Bouloutas and Zarba 1990) or by water content:
 *
 *     d theta/dt = div(K grad(psi + y)),    or    d theta/dt = div(grad U + K e_y)
 *
 * The first is solved by Picard's iteration for psi. The second is solved by Newton's for Kirchhoff's potential U,
 * which needs no guess at a mean diffusivity across a front.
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
    real *content, *potential, *mobility, *capacity, *slope; /* see SoilPoint; the last only by content */
    real *first_content;
    SoilPort initial;
    double strictness;           /* factor on the tolerances */
    double boundary_diffusivity; /* the greatest at a fixed face */
} Soil;

/* By head the potential is psi + y, and the mobility K over that at saturation. By content they are U and K. */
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

KERNEL_FN SoilPoint soil_evaluate(const Soil *s, int64_t cell, double value, double y)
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
    const SoilPoint point = {
        content_of(soil, w.saturation) + storage * real_max(value, 0), value + s->gravity * y, w.mobility,
        value < 0 ? (soil.saturated - soil.residual) * w.slope : real_max(storage, LEAST_STORAGE), 0};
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
    s->first_content[cell] = soil_evaluate(s, cell, s->b.value[cell], 0).content;
}

KERNEL_FN void soil_prepare(const Soil *s, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(&s->b.mesh, i, j);
    if (!mesh_is_active(&s->b.mesh, cell))
        return;
    const SoilPoint point = soil_evaluate(s, cell, s->b.value[cell], mesh_y(&s->b.mesh, i, j));
    s->content[cell] = point.content;
    s->potential[cell] = point.potential;
    s->mobility[cell] = point.mobility;
    s->capacity[cell] = point.capacity;
    if (s->slope)
        s->slope[cell] = point.slope;
}

KERNEL_FN SoilPoint soil_point(const Soil *s, int64_t cell)
{
    const SoilPoint point = {s->content[cell], s->potential[cell], s->mobility[cell], s->capacity[cell],
                             optional_at(s->slope, cell)};
    return point;
}

/* Between two points, of which the first is higher by `rise`. The mobility is their arithmetic mean: a harmonic one
 * would stall a front in dry soil. */
KERNEL_FN LinkFlow soil_between(const Soil *s, double conductance, SoilPoint own, SoilPoint other, double rise)
{
    const double mean = 0.5 * (own.mobility + other.mobility), fall = own.potential - other.potential,
                 pull = s->gravity * rise;
    const LinkFlow by_head = {conductance * mean * fall, conductance * mean, conductance * mean};
    const LinkFlow by_content = {conductance * (fall + mean * pull), conductance * (1 + 0.5 * own.slope * pull),
                                 conductance * (1 - 0.5 * other.slope * pull)};
    return s->by_content ? by_content : by_head;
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

/* Dry soil has so little capacity that Picard's change of head overshoots, and wet soil none. So a rise goes no
 * further than the water that it stands for, and a fall goes in stages. Neither moves the solution. */
KERNEL_FN double limited_head(const Soil *s, int64_t cell, double change)
{
    const Retention soil = soil_retention(s, cell);
    const double head = s->b.value[cell], saturation = saturation_of(soil, s->content[cell]);
    if (soil.alpha * change < 0.05 || saturation > 0.9)
        return real_max(head + change, 3 * real_min(head, 0) - 0.3 / soil.alpha);
    const Wetness w = wetness_at(soil, head);
    return real_min(head + change, real_max(head_at_saturation(soil, w.saturation + w.slope * change), head));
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
    b->value[cell] = s->by_content ? b->value[cell] + b->share * real_clamp(change, -0.05, 0.05)
                                   : limited_head(s, cell, b->share * change);
    return peaks_of(change / (s->strictness * (s->by_content ? 1e-7 : 1e-5 * (1 + fabs(b->value[cell])))), 0, 0);
}

KERNEL_FN void soil_store(const Soil *s, int64_t i, int64_t j)
{
    const int64_t cell = mesh_cell(&s->b.mesh, i, j);
    s->b.stored[cell] = s->content[cell] - s->first_content[cell];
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
