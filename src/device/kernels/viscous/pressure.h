/* The correction that makes the flow keep its mass (SIMPLE: Patankar and Spalding, 1972; SIMPLEC: Van Doormaal and
 * Raithby, 1984), and the boundaries' part in that. */
#ifndef RHEI_KERNELS_VISCOUS_PRESSURE_H
#define RHEI_KERNELS_VISCOUS_PRESSURE_H

#include "kernels/viscous/row.h"

KERNEL_FN double mass_gained(const Viscous *f, Site p)
{
    return -((mass_leaving(f, p, SIDE_WEST) + mass_leaving(f, p, SIDE_EAST)) +
             (mass_leaving(f, p, SIDE_SOUTH) + mass_leaving(f, p, SIDE_NORTH)));
}

/* A face that is given has no mobility. Where no boundary sets the pressure, a slight leak keeps every level of the
 * multigrid regular. */
KERNEL_FN RowSums viscous_assemble_pressure(const Viscous *f, int64_t i, int64_t j)
{
    const Site p = site_at(f, i, j);
    if (!is_fluid(f, p))
        return row_skip(f, p.cell);
    double links[SIDE_COUNT], diagonal = 0;
    FOR_UNROLLED (side, SIDE_COUNT) {
        const Site face = site_of_face(f, p, side);
        const double coupling =
            f->fluid.density * face_area(f, face, side_axis(side)) * f->mobility[side_axis(side)][face.cell];
        links[side] = is_fluid(f, site_beside(f, p, side)) ? coupling : 0;
        diagonal += coupling;
    }
    const double gained = mass_gained(f, p);
    system_store(f, p.cell, links, f->first_fluid ? (1 + 1e-10) * diagonal : diagonal, gained);
    f->first_change[p.cell] = gained; /* the solver spoils the right side */
    const RowSums sums = {fabs(gained), 0, 0};
    return sums;
}

/* SIMPLEC also takes the viscous part of the pressure's error, which would otherwise fade slowly. */
KERNEL_FN void viscous_correct(const Viscous *f, int64_t i, int64_t j)
{
    const Site p = site_at(f, i, j);
    const double *change = f->change;
    FOR_UNROLLED (axis, 2)
        f->values[axis][p.cell] +=
            f->mobility[axis][p.cell] * (change[site_moved(f, p, axis, -1).cell] - change[p.cell]);
    if (!is_fluid(f, p))
        return;
    const double viscous = (f->fluid.viscosity + eddy_viscosity_at(f, p)) * f->first_change[p.cell] /
                           (f->fluid.density * cell_volume(f, p));
    f->values[EQ_PRESSURE][p.cell] +=
        f->relaxation[EQ_PRESSURE] * (change[p.cell] - change[f->first_fluid]) + f->consistency * viscous;
}

/* With these, a correction gives the potential flow. */
KERNEL_FN void viscous_loosen(const Viscous *f, int64_t i, int64_t j)
{
    const Site p = site_at(f, i, j);
    FOR_UNROLLED (axis, 2)
        f->mobility[axis][p.cell] = face_is_free(f, p, axis) ? ruler_of(f, axis).per_gap[site_index(p, axis)] : 0;
}

/* Puts the values of a boundary on its face, and into the cell beyond. */
KERNEL_FN void viscous_impose(const Viscous *f, int64_t index, int64_t unused)
{
    (void)unused;
    const int side = (int)f->faces[index].side;
    const Site p = site_at(f, f->faces[index].i, f->faces[index].j), beyond = site_beside(f, p, side);
    const Ghost *border = border_at(f, beyond);
    if (border->kind == BORDER_PRESSURE)
        f->values[EQ_PRESSURE][beyond.cell] = border->values[EQ_PRESSURE];
    if (border->kind == BORDER_PRESSURE || border->kind == BORDER_OUTFLOW)
        return;
    const bool is_inlet = border->kind == BORDER_INLET;
    velocity_of(f, side_axis(side))[site_of_face(f, p, side).cell] = is_inlet ? border->values[side_axis(side)] : 0;
    if (is_inlet && f->values[EQ_HEAT])
        f->values[EQ_HEAT][beyond.cell] = border->values[EQ_HEAT];
    if (is_inlet && f->values[EQ_SWIRL])
        f->values[EQ_SWIRL][beyond.cell] = border->values[EQ_SWIRL] / side_radius(f, p, side);
}

typedef enum { OUTFLOW_COPY, OUTFLOW_MEASURE, OUTFLOW_ADD } OutflowPass;

/* Returns the face's part in the sum that the pass needs. */
KERNEL_FN double outflow_face(const Viscous *f, BorderFace face, OutflowPass pass, double added)
{
    const int side = (int)face.side, axis = side_axis(side);
    const Site p = site_at(f, face.i, face.j), own = site_of_face(f, p, side);
    if (border_at(f, site_beside(f, p, side))->kind != BORDER_OUTFLOW)
        return pass == OUTFLOW_COPY ? mass_leaving(f, p, side) : 0;
    const double mass_per_speed = f->fluid.density * face_area(f, own, axis);
    double *u = &velocity_of(f, axis)[own.cell];
    if (pass == OUTFLOW_COPY)
        *u = side_way(side) * real_max(-mass_leaving(f, p, side ^ 1), 0) / mass_per_speed;
    if (pass == OUTFLOW_ADD)
        *u += side_way(side) * added;
    return pass == OUTFLOW_COPY ? mass_leaving(f, p, side) : mass_per_speed;
}

KERNEL_FN double outflow_pass(const Viscous *f, Team team, OutflowPass pass, double added)
{
    const int lanes = team_lanes(f->face_count);
    for (int lane = team.rank; lane < lanes; lane += team.size) {
        double sum = 0;
        for (int64_t k = lane; k < f->face_count; k += TEAM_SIZE)
            sum += outflow_face(f, f->faces[k], pass, added);
        team.partial[lane] = sum;
    }
    return team_total(team, lanes);
}

/* An outflow takes the flow of the faces before it, and one speed more all over, so that all that enters leaves. */
KERNEL_FN void viscous_drain(const Viscous *f, Team team)
{
    const double surplus = outflow_pass(f, team, OUTFLOW_COPY, 0);
    outflow_pass(f, team, OUTFLOW_ADD, -surplus / outflow_pass(f, team, OUTFLOW_MEASURE, 0));
}

#endif
