/* The k-epsilon model's constants (Launder and Spalding, 1974), and what passes between a cell and a boundary. */
#ifndef RHEI_KERNELS_VISCOUS_WALLS_H
#define RHEI_KERNELS_VISCOUS_WALLS_H

#include "kernels/viscous/frame.h"

#define KE_C_MU 0.09
#define KE_ROOT_C_MU 0.3
#define KE_C1 1.44
#define KE_C2 1.92
#define KE_SIGMA_EPSILON 1.3
#define KE_PRANDTL 0.9
#define WALL_KAPPA 0.4187
#define WALL_E 9.8

typedef struct {
    double distance;    /* m, of the cell's centre */
    double velocity, y; /* u* and y*, from k; 0 in laminar flow */
    double drag, heat;  /* kg/(m2 s): stress per velocity, and heat flux over c_p per kelvin */
} WallLaw;

KERNEL_FN WallLaw wall_law(const Viscous *f, Site p, int side)
{
    const Newtonian *fluid = &f->fluid;
    const double distance = 0.5 * cell_size(f, p, side_axis(side)), laminar = fluid->viscosity / distance;
    WallLaw law = {distance, 0, 0, laminar, laminar / fluid->prandtl};
    if (!f->eddy_viscosity)
        return law;
    law.velocity = sqrt(KE_ROOT_C_MU * f->values[EQ_K][p.cell]);
    const double mass = fluid->density * law.velocity;
    law.y = mass / laminar;
    const double u_plus = log(WALL_E * law.y) / WALL_KAPPA;
    const double roughness = mass * border_at(f, site_beside(f, p, side))->roughness / fluid->viscosity;
    if (law.y > fluid->viscous_edge)
        law.drag = mass / real_max(u_plus - (roughness > 0 ? log(1 + 0.3 * roughness) / WALL_KAPPA : 0), 1);
    if (law.y > fluid->thermal_edge)
        law.heat = mass / (KE_PRANDTL * (u_plus + fluid->sublayer_resistance));
    return law;
}

/* A cell's velocity along a wall and around the axis, less the wall's. */
typedef struct {
    double along, around;
} Slip;

KERNEL_FN Slip wall_slip(const Viscous *f, Site p, int side)
{
    const Ghost *wall = border_at(f, site_beside(f, p, side));
    const FlowEquation along = side_axis(side) ? EQ_U : EQ_V;
    const double radius = side_radius(f, p, side);
    const Slip slip = {centre_value(f, along, p) - wall->values[along],
                       f->values[EQ_SWIRL] ? radius * f->values[EQ_SWIRL][p.cell] - wall->values[EQ_SWIRL] : 0};
    return slip;
}

/* kg/(m s) */
KERNEL_FN double diffusivity(const Viscous *f, FlowEquation equation, double eddy_viscosity)
{
    if (equation == EQ_HEAT)
        return f->fluid.viscosity / f->fluid.prandtl + eddy_viscosity * (1 / KE_PRANDTL);
    return f->fluid.viscosity + eddy_viscosity * (equation == EQ_EPSILON ? 1 / KE_SIGMA_EPSILON : 1);
}

/* kg/s by which a boundary draws a cell's scalar, or its velocity along the boundary, towards its own value. */
KERNEL_FN double border_coupling(const Viscous *f, FlowEquation equation, Site p, int side)
{
    const Ghost *border = border_at(f, site_beside(f, p, side));
    const double area = face_area(f, site_of_face(f, p, side), side_axis(side));
    if (border->kind == BORDER_WALL) {
        if (equation == EQ_K || equation == EQ_EPSILON || (equation == EQ_HEAT && !border->holds_temperature))
            return 0;
        const WallLaw law = wall_law(f, p, side);
        return area * (equation == EQ_HEAT ? law.heat : law.drag);
    }
    const double entering = real_max(-mass_leaving(f, p, side), 0);
    if (border->kind == BORDER_INLET)
        return entering +
               2 * area * diffusivity(f, equation, eddy_viscosity_at(f, p)) / cell_size(f, p, side_axis(side));
    return border->kind == BORDER_PRESSURE ? entering : 0;
}

#endif
