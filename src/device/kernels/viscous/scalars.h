/* The equations at the centres: swirl, k, epsilon and temperature. */
#ifndef RHEI_KERNELS_VISCOUS_SCALARS_H
#define RHEI_KERNELS_VISCOUS_SCALARS_H

#include "kernels/viscous/row.h"

KERNEL_FN bool is_turbulent(FlowEquation equation) { return equation == EQ_K || equation == EQ_EPSILON; }

/* Beside a wall, epsilon follows from k. */
KERNEL_FN bool scalar_is_free(const Viscous *f, FlowEquation equation, Site p)
{
    return is_fluid(f, p) && (equation != EQ_EPSILON || site_mark(f, p) != CELL_BY_WALL);
}

KERNEL_FN Approach scalar_approach(const Viscous *f, const double *field, Site from, int side)
{
    const int axis = side_axis(side);
    const Ruler ruler = ruler_of(f, axis);
    const Site before = site_beside(f, from, side ^ 1);
    const int64_t k = site_index(from, axis);
    const double rise = field[site_beside(f, from, side).cell] - field[from.cell];
    const bool has_before = is_fluid(f, before) || border_at(f, before)->kind == BORDER_INLET;
    const Approach approach = {has_before ? (field[from.cell] - field[before.cell]) * ruler.per_gap[k + !(side & 1)]
                                          : 0,
                               rise * ruler.per_gap[k + (side & 1)], 0.5 * ruler.size[k], rise};
    return approach;
}

/* Angular momentum is what a swirl conserves, so its terms have the square of the radius. Returns what leaves. */
KERNEL_FN double scalar_side(const Viscous *f, FlowEquation equation, Site p, int side, Row *row)
{
    const int axis = side_axis(side);
    const double *field = f->values[equation], radius = side_radius(f, p, side);
    const double weight = equation == EQ_SWIRL ? radius * radius : 1, leaving = weight * mass_leaving(f, p, side);
    const Site other = site_beside(f, p, side), face = site_of_face(f, p, side);
    const double area = face_area(f, face, axis);
    if (!is_fluid(f, other)) {
        const Ghost *border = border_at(f, other);
        const double value = border->values[equation];
        row_draw(row, weight * border_coupling(f, equation, p, side),
                 equation == EQ_SWIRL && radius > 0 ? value / radius : value);
        row->gain += equation == EQ_HEAT ? border->heat_flux * area / f->fluid.heat_capacity : 0;
        return leaving;
    }
    const double share = side_share(f, p, side), own = eddy_viscosity_at(f, p);
    const double conductance = weight * diffusivity(f, equation, own + share * (eddy_viscosity_at(f, other) - own)) *
                               area * ruler_of(f, axis).per_gap[site_index(face, axis)];
    row_link(row, side, link_coupling(f->scheme, leaving, conductance, share), field[other.cell],
             scalar_is_free(f, equation, other));
    if (!is_turbulent(equation))
        row->excess += side_excess(f->scheme, leaving, scalar_approach(f, field, p, side),
                                   scalar_approach(f, field, other, side ^ 1));
    return leaving;
}

/* Averages over the walls of a cell. */
typedef struct {
    double production, dissipation; /* W/m3, and W/kg */
    double decay;                   /* 1/s, of k as TEACH has it */
} WallTurbulence;

KERNEL_FN WallTurbulence wall_turbulence(const Viscous *f, Site p)
{
    double production = 0, dissipation = 0, decay = 0, count = 0;
    FOR_ROLLED (side, SIDE_COUNT) {
        if (!is_border(f, site_beside(f, p, side), BORDER_WALL))
            continue;
        const WallLaw law = wall_law(f, p, side);
        const Slip slip = wall_slip(f, p, side);
        const double speed = sqrt(slip.along * slip.along + slip.around * slip.around);
        production += law.drag * speed * (f->has_teach_walls ? speed : law.velocity / WALL_KAPPA) / law.distance;
        dissipation += law.velocity * law.velocity * law.velocity / (WALL_KAPPA * law.distance);
        decay += KE_ROOT_C_MU * f->fluid.density * law.velocity * law.velocity / (law.drag * law.distance);
        count++;
    }
    const WallTurbulence mean = {production / count, dissipation / count, decay / count};
    return mean;
}

/* Returns the rate at which the value is destroyed. */
KERNEL_FN double turbulence_sources(const Viscous *f, FlowEquation equation, Site p, Row *row)
{
    const double volume = cell_volume(f, p), rate = f->values[EQ_EPSILON][p.cell] / f->values[EQ_K][p.cell];
    const double decay = equation == EQ_EPSILON                                  ? KE_C2 * rate
                         : f->has_teach_walls && site_mark(f, p) == CELL_BY_WALL ? wall_turbulence(f, p).decay
                                                                                 : rate;
    row_draw(row, f->fluid.density * volume * decay, 0);
    row->gain += f->production[p.cell] * volume * (equation == EQ_EPSILON ? KE_C1 * rate : 1);
    return f->fluid.density * volume * decay * row->value;
}

KERNEL_FN RowSums scalar_row(const Viscous *f, FlowEquation equation, Site p)
{
    if (!scalar_is_free(f, equation, p))
        return row_skip(f, p.cell);
    Row row = row_begin(f->values[equation][p.cell]);
    double spreading = 0, mass = f->fluid.density * cell_volume(f, p), damping = 0, destruction = 0;
    FOR_UNROLLED (side, SIDE_COUNT)
        spreading += scalar_side(f, equation, p, side, &row);
    if (equation == EQ_SWIRL) {
        row.sink += real_max(spreading, 0);
        row.gain -= spreading * row.value;
        mass *= f->centre_radius[p.j] * f->centre_radius[p.j];
        damping = fabs(row.value);
    } else if (equation == EQ_HEAT) {
        row.gain += coefficient_at(f->heat_source, p.cell) * cell_volume(f, p) / f->fluid.heat_capacity;
        damping = f->stability ? f->stability[p.cell] : 0;
    } else {
        destruction = turbulence_sources(f, equation, p, &row);
    }
    row_finish(f, equation, p.cell, &row, mass, damping);
    const RowSums sums = {fabs(row.gain), destruction,
                          equation == EQ_SWIRL ? fabs(row.value) * f->centre_radius[p.j] : 0};
    return sums;
}

// NOLINTBEGIN(bugprone-macro-parentheses): it defines a function
#define SCALAR_KERNEL(name, equation)                                                 \
    KERNEL_FN RowSums viscous_assemble_##name(const Viscous *f, int64_t i, int64_t j) \
    {                                                                                 \
        return scalar_row(f, equation, site_at(f, i, j));                             \
    }
// NOLINTEND(bugprone-macro-parentheses)
SCALAR_KERNEL(swirl, EQ_SWIRL)
SCALAR_KERNEL(k, EQ_K)
SCALAR_KERNEL(epsilon, EQ_EPSILON)
SCALAR_KERNEL(heat, EQ_HEAT)

KERNEL_FN double eddy_viscosity_of(const Newtonian *fluid, double k, double epsilon)
{
    return real_min(fluid->density * KE_C_MU * k * k / epsilon, 1e5 * fluid->viscosity);
}

/* Turbulence may fall to a tenth at most. The eddy viscosity follows k, which comes last. */
KERNEL_FN void viscous_update(const Viscous *f, int64_t i, int64_t j)
{
    const Site p = site_at(f, i, j);
    if (!is_fluid(f, p))
        return;
    double *value = &f->values[f->equation][p.cell];
    const double changed = *value + f->change[p.cell], least = real_max(0.1 * *value, 1e-30);
    *value = is_turbulent(f->equation) && changed < least ? least : changed;
    if (f->equation == EQ_K)
        f->eddy_viscosity[p.cell] +=
            f->viscosity_relaxation *
            (eddy_viscosity_of(&f->fluid, *value, f->values[EQ_EPSILON][p.cell]) - f->eddy_viscosity[p.cell]);
}

KERNEL_FN double stretching(const Viscous *f, Site p, int axis)
{
    const double *u = velocity_of(f, axis);
    return (u[site_moved(f, p, axis, 1).cell] - u[p.cell]) * ruler_of(f, axis).per_size[site_index(p, axis)];
}

KERNEL_FN void viscous_produce(const Viscous *f, int64_t i, int64_t j)
{
    const Site p = site_at(f, i, j);
    if (!is_fluid(f, p))
        return;
    const double u_x = stretching(f, p, 0), v_y = stretching(f, p, 1), eddies = f->eddy_viscosity[p.cell];
    const double hoop = f->curvature * centre_value(f, EQ_V, p) / f->centre_radius[j];
    double strain = 2 * (u_x * u_x + v_y * v_y + hoop * hoop);
    if (site_mark(f, p) == CELL_BY_WALL) {
        const WallTurbulence wall = wall_turbulence(f, p);
        f->production[p.cell] = wall.production + (f->has_teach_walls ? eddies * strain : 0);
        f->values[EQ_EPSILON][p.cell] = wall.dissipation;
        return;
    }
    const double shear = centre_gradient(f, EQ_U, p, 1) + centre_gradient(f, EQ_V, p, 0);
    strain += shear * shear;
    if (f->values[EQ_SWIRL]) {
        const double w_x = centre_gradient(f, EQ_SWIRL, p, 0),
                     w_y = centre_gradient(f, EQ_SWIRL, p, 1) - f->values[EQ_SWIRL][p.cell];
        strain += w_x * w_x + w_y * w_y;
    }
    f->production[p.cell] = eddies * strain;
}

KERNEL_FN void viscous_stratify(const Viscous *f, int64_t i, int64_t j)
{
    const Site p = site_at(f, i, j);
    if (is_fluid(f, p))
        f->stability[p.cell] = sqrt(fabs(f->fluid.buoyancy[0] * centre_gradient(f, EQ_HEAT, p, 0) +
                                         f->fluid.buoyancy[1] * centre_gradient(f, EQ_HEAT, p, 1)));
}

/* Begins a step in time. */
KERNEL_FN void viscous_remember(const Viscous *f, int64_t i, int64_t j)
{
    const int64_t cell = layout_cell(&f->layout, i, j);
    const double last = f->values[f->equation][cell];
    f->history[f->equation][cell] = f->last_weight * last - f->older_weight * f->previous[f->equation][cell];
    f->previous[f->equation][cell] = last;
}

#endif
