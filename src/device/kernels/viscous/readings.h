/* What is read off an incompressible flow: fields, probes, and all that passes its boundaries. */
#ifndef RHEI_KERNELS_VISCOUS_READINGS_H
#define RHEI_KERNELS_VISCOUS_READINGS_H

#include "kernels/viscous/walls.h"

/* A probe records those before VISCOUS_EDDY_VISCOSITY, as far as they exist. */
typedef enum {
    VISCOUS_U,
    VISCOUS_V,
    VISCOUS_W,
    VISCOUS_K,
    VISCOUS_EPSILON,
    VISCOUS_TEMPERATURE,
    VISCOUS_PRESSURE, /* so far, in the order of FlowEquation */
    VISCOUS_SPEED,
    VISCOUS_EDDY_VISCOSITY,
    VISCOUS_STREAM_FUNCTION,
    VISCOUS_FIELDS
} ViscousField;

/* Of a boundary's face, per radian or per metre of depth. */
typedef struct {
    double area;
    double mass, heat;   /* kg/s and W that leave; the heat counts from the reference temperature */
    double slip;         /* m/s of the cell along a wall */
    double shear, twist; /* Pa on a wall: along its axis, and around the grid's */
    double y_plus, pressure;
    double kinetic;                /* J/kg of what passes an opening */
    double heat_flux, temperature; /* W/m2 from a wall into the fluid, and on it */
} FaceReading;

/* The fluid straight across from a wall's face. */
typedef struct {
    double length, area, perimeter; /* the last counts the ends that are walls */
    double mass, excess;            /* kg/s through it, and that times the temperature above the reference */
    bool is_closed;                 /* by a wall or a symmetry */
} CrossSection;

/* A point in a fluid cell. */
typedef struct {
    int64_t i, j;  /* i is negative for a point that has no such cell */
    double off[2]; /* m from the centre */
} Whereabouts;

typedef struct {
    Viscous flow;
    int field;
    double *packed;
    FaceReading *readings;
    CrossSection *sections;
    const Whereabouts *points;
    Recorder recorder;
    unsigned probed;
    double time;
} ViscousView;

KERNEL_FN double centre_speed(const Viscous *f, Site p)
{
    const double u = centre_value(f, EQ_U, p), v = centre_value(f, EQ_V, p), w = centre_value(f, EQ_SWIRL, p);
    return sqrt(u * u + v * v + w * w);
}

KERNEL_FN void viscous_export(const ViscousView *view, int64_t i, int64_t j)
{
    const Viscous *f = &view->flow;
    const Site p = site_at(f, i, j);
    const int field = view->field;
    view->packed[j * (f->layout.nx - 1) + i] =
        !is_fluid(f, p)                   ? (double)NAN
        : field == VISCOUS_EDDY_VISCOSITY ? eddy_viscosity_at(f, p)
        : field == VISCOUS_SPEED          ? centre_speed(f, p)
                                 : centre_value(f, (FlowEquation)field, p) + (field == VISCOUS_PRESSURE ? f->datum : 0);
}

/* ---- Points. A value runs straight from a centre to the next, or to a boundary that gives one. ---- */

KERNEL_FN bool border_gives(const Ghost *border, FlowEquation equation)
{
    if (border->kind == BORDER_WALL)
        return equation <= EQ_SWIRL || (equation == EQ_HEAT && border->holds_temperature);
    return equation == EQ_PRESSURE
               ? border->kind == BORDER_PRESSURE
               : border->kind == BORDER_INLET || (border->kind == BORDER_AXIS && equation == EQ_SWIRL);
}

/* `beyond` is the value of the next cell, if that is fluid. */
KERNEL_FN double value_towards(const Viscous *f, FlowEquation equation, Site p, int side, double distance, double own,
                               double beyond)
{
    const Site other = site_beside(f, p, side);
    const double share = 2 * distance / cell_size(f, p, side_axis(side));
    if (is_fluid(f, other))
        return own + share * side_share(f, p, side) * (beyond - own);
    return border_gives(border_at(f, other), equation) ? own + share * (border_at(f, other)->values[equation] - own)
                                                       : own;
}

/* Off the centre of a cell along one axis. A velocity along that axis runs between its faces. */
KERNEL_FN double value_along(const Viscous *f, FlowEquation equation, Site p, int axis, double off)
{
    if (!is_fluid(f, p))
        return 0;
    const int side = 2 * axis + (off > 0);
    const double own = centre_value(f, equation, p);
    if ((int)equation == axis)
        return own + 2 * fabs(off) / cell_size(f, p, axis) * (f->values[axis][site_of_face(f, p, side).cell] - own);
    const Site other = site_beside(f, p, side);
    return value_towards(f, equation, p, side, fabs(off), own,
                         is_fluid(f, other) ? centre_value(f, equation, other) : 0);
}

KERNEL_FN double value_at_point(const Viscous *f, FlowEquation equation, const Whereabouts *point)
{
    const int first = equation == EQ_V;
    const double along = point->off[first], across = point->off[!first];
    const int side = 2 * !first + (across > 0);
    const Site p = site_at(f, point->i, point->j);
    return value_towards(f, equation, p, side, fabs(across), value_along(f, equation, p, first, along),
                         value_along(f, equation, site_beside(f, p, side), first, along));
}

KERNEL_FN double field_at_point(const Viscous *f, int field, const Whereabouts *point)
{
    const bool is_speed = field == VISCOUS_SPEED;
    double sum = 0;
    for (int part = is_speed ? EQ_U : field; part <= (is_speed ? EQ_SWIRL : field); part++) {
        const double value = f->values[part] ? value_at_point(f, (FlowEquation)part, point) : 0;
        sum += is_speed ? value * value : value;
    }
    return is_speed ? sqrt(sum) : sum + (field == VISCOUS_PRESSURE ? f->datum : 0);
}

/* Leaves all that a probe could record, point by point. */
KERNEL_FN void viscous_sample(const ViscousView *view, int64_t field, int64_t index)
{
    const Whereabouts *point = &view->points[index];
    view->packed[index * VISCOUS_EDDY_VISCOSITY + field] =
        point->i < 0 ? (double)NAN : field_at_point(&view->flow, (int)field, point);
}

KERNEL_FN void viscous_probe(const ViscousView *view, int64_t index, int64_t unused)
{
    (void)unused;
    int64_t channel = index * (view->recorder.channel_count / view->recorder.probe_count);
    FOR_ROLLED (field, VISCOUS_EDDY_VISCOSITY)
        if (view->probed >> field & 1)
            recorder_note(&view->recorder, channel++, view->time,
                          field_at_point(&view->flow, field, &view->points[index]));
}

/* ---- Boundaries ---- */

KERNEL_FN void read_wall(const Viscous *f, Site p, int side, FaceReading *r)
{
    const WallLaw law = wall_law(f, p, side);
    const Slip slip = wall_slip(f, p, side);
    r->slip = slip.along;
    r->shear = law.drag * slip.along;
    r->twist = law.drag * slip.around;
    const double stress = sqrt(r->shear * r->shear + r->twist * r->twist);
    r->y_plus = f->eddy_viscosity ? law.y : law.distance * sqrt(stress * f->fluid.density) / f->fluid.viscosity;
    r->heat_flux = -r->heat / r->area;
    r->temperature += r->heat_flux / (f->fluid.heat_capacity * law.heat);
}

/* The pressure of an opening that gives none is carried on from the two cells before it. */
KERNEL_FN void read_opening(const Viscous *f, Site p, int side, FaceReading *r)
{
    const Ghost *border = border_at(f, site_beside(f, p, side));
    const Site inner = site_beside(f, p, side ^ 1);
    const FlowEquation along = side_axis(side) ? EQ_U : EQ_V;
    if (border->kind == BORDER_PRESSURE)
        r->pressure = border->values[EQ_PRESSURE];
    else if (is_fluid(f, inner))
        r->pressure += side_share(f, p, side ^ 1) * (r->pressure - f->values[EQ_PRESSURE][inner.cell]);
    const bool enters = r->mass < 0 && border->kind != BORDER_OUTFLOW;
    const double normal = velocity_of(f, side_axis(side))[site_of_face(f, p, side).cell];
    const double tangential = enters ? border->values[along] : centre_value(f, along, p);
    const double swirl = enters ? border->values[EQ_SWIRL] : centre_value(f, EQ_SWIRL, p);
    r->kinetic = 0.5 * (normal * normal + tangential * tangential + swirl * swirl);
    r->temperature = enters ? border->values[EQ_HEAT] : r->temperature;
}

KERNEL_FN void viscous_read_face(const ViscousView *view, int64_t index, int64_t unused)
{
    (void)unused;
    const Viscous *f = &view->flow;
    const int side = (int)f->faces[index].side;
    const Site p = site_at(f, f->faces[index].i, f->faces[index].j);
    const Ghost *border = border_at(f, site_beside(f, p, side));
    const double own = centre_value(f, EQ_HEAT, p), area = face_area(f, site_of_face(f, p, side), side_axis(side));
    FaceReading r = {area, mass_leaving(f, p, side), 0, 0, 0, 0, 0, f->values[EQ_PRESSURE][p.cell], 0, 0, own};
    if (f->values[EQ_HEAT])
        r.heat = f->fluid.heat_capacity * (r.mass * (own - f->fluid.reference_temperature) +
                                           border_coupling(f, EQ_HEAT, p, side) * (own - border->values[EQ_HEAT])) -
                 border->heat_flux * area;
    if (border->kind == BORDER_WALL)
        read_wall(f, p, side, &r);
    else
        read_opening(f, p, side, &r);
    r.pressure += f->datum;
    view->readings[index] = r;
}

/* The temperature is weighted by the flow, as in a mixing cup. */
KERNEL_FN void viscous_read_across(const ViscousView *view, int64_t index, int64_t unused)
{
    (void)unused;
    const Viscous *f = &view->flow;
    const int side = (int)f->faces[index].side, along = !side_axis(side);
    Site p = site_at(f, f->faces[index].i, f->faces[index].j);
    if (!is_border(f, site_beside(f, p, side), BORDER_WALL))
        return;
    CrossSection section = {0, 0, side_radius(f, p, side), 0, 0, false};
    for (; is_fluid(f, p); p = site_beside(f, p, side ^ 1)) {
        const double mass = 0.5 * (mass_flux(f, p, along) + mass_flux(f, site_moved(f, p, along, 1), along));
        section.length += cell_size(f, p, !along);
        section.area += cell_size(f, p, !along) * f->centre_radius[p.j];
        section.mass += mass;
        section.excess += mass * (centre_value(f, EQ_HEAT, p) - f->fluid.reference_temperature);
    }
    const BorderKind end = border_at(f, p)->kind;
    section.perimeter += end == BORDER_WALL ? side_radius(f, site_beside(f, p, side), side ^ 1) : 0;
    section.is_closed = end == BORDER_WALL || end == BORDER_SYMMETRY || end == BORDER_AXIS;
    view->sections[index] = section;
}

/* W that the cells take up, less their sources. */
KERNEL_FN double viscous_heating(const Viscous *f, int64_t i, int64_t j)
{
    const Site p = site_at(f, i, j);
    if (!is_fluid(f, p))
        return 0;
    const double warming =
        f->history[EQ_HEAT] ? f->time_rate * f->values[EQ_HEAT][p.cell] - f->history[EQ_HEAT][p.cell] : 0;
    return cell_volume(f, p) *
           (f->fluid.density * f->fluid.heat_capacity * warming - coefficient_at(f->heat_source, p.cell));
}

#endif
