/* The values on the boundaries, and the scales and defaults that follow from them. */
#include "models/incompressible/vessel.h"

static const double least_k = 1e-12;        /* m2/s2, for an inlet that stands still */
static const double usual_intensity = 0.05; /* of a flow without inlets */

/* The mean over a face by two Gauss points, which is exact for a parabola in a pipe. */
static Status face_mean(const Vessel *v, const Value *value, BorderFace face, double time, double *mean)
{
    if (!value->uses) {
        *mean = value->numbers[0];
        return RHEI_OK;
    }
    const bool upright = side_is_x(face.side);
    double sum = 0, weights = 0;
    for (int k = -1; k <= 1; k += 2) {
        const double along = 0.5 + k * 0.5 / sqrt(3), across = side_is_ahead(face.side);
        const Point at = {(double)face.i + (upright ? across : along), (double)face.j + (upright ? along : across)};
        const double weight = upright ? vessel_radius(v, grid_to_map(v->grid, at).y) : 1;
        double number = 0;
        TRY(sample_point(&(Sampling){v->ctx, v->grid, NULL, time}, value, at, &number));
        sum += weight * number;
        weights += weight;
    }
    *mean = sum / weights;
    return RHEI_OK;
}

static Status sample_face(const Vessel *v, const Patch *patch, BorderFace face, double time)
{
    Ghost *border = border_beyond(v, face);
    for (FlowEquation e = 0; e < EQ_COUNT; e++) {
        border->values[e] = patch->kind == BORDER_PRESSURE ? v->ambient[e] : 0;
        if (patch->values[e])
            TRY(face_mean(v, patch->values[e], face, time, &border->values[e]));
    }
    border->values[EQ_PRESSURE] -= v->flow.datum;
    if (patch->heat_flux)
        TRY(face_mean(v, patch->heat_flux, face, time, &border->heat_flux));
    return patch->roughness ? face_mean(v, patch->roughness, face, time, &border->roughness) : RHEI_OK;
}

static double border_speed(const Ghost *border)
{
    return hypot(hypot(border->values[EQ_U], border->values[EQ_V]), border->values[EQ_SWIRL]);
}

static double k_of(double intensity, double speed)
{
    return fmax(1.5 * intensity * speed * intensity * speed, least_k);
}

/* With the mixing length of a duct. */
static double epsilon_of(double k, double diameter) { return pow(KE_C_MU, 0.75) * pow(k, 1.5) / (0.07 * diameter); }

static void derive_turbulence(const Vessel *v, const Patch *patch)
{
    const BorderFace *faces = v->faces.items + patch->first;
    double area = 0, width = 0, speed = 0;
    for (size_t k = 0; k < patch->count; k++) {
        area += border_area(v, faces[k]);
        speed += border_area(v, faces[k]) * border_speed(border_beyond(v, faces[k]));
        width += side_is_x(faces[k].side) ? v->rulers[1].size[faces[k].j] : v->rulers[0].size[faces[k].i];
    }
    for (size_t k = 0; k < patch->count; k++) {
        double *values = border_beyond(v, faces[k])->values;
        if (!patch->values[EQ_K])
            values[EQ_K] = k_of(section_value(patch->section, "intensity")->numbers[0], speed / area);
        if (!patch->values[EQ_EPSILON])
            values[EQ_EPSILON] = epsilon_of(values[EQ_K], section_number_or(patch->section, "diameter", 2 * width));
    }
}

static Status sample_patches(const Vessel *v, double time, bool only_varying)
{
    FOR_EACH (const Patch, patch, v->patches) {
        if (only_varying && !patch->varies)
            continue;
        for (size_t k = 0; k < patch->count; k++)
            TRY(sample_face(v, patch, v->faces.items[patch->first + k], time));
        if (patch->kind == BORDER_INLET)
            derive_turbulence(v, patch);
    }
    return RHEI_OK;
}

/* ---- What they add up to ---- */

typedef struct {
    double in, out;                              /* kg/s of the inlets */
    double heat_input;                           /* W */
    double momentum[2];                          /* of what enters */
    double carried[EQ_COUNT], weights[EQ_COUNT]; /* for the means of the openings' values */
    double low[EQ_COUNT], high[EQ_COUNT];        /* of the given temperatures and pressures */
    double wall_low, wall_high, speed;
    const Patch *inlet;
} Tally;

static void tally_face(const Vessel *v, BorderFace face, Tally *tally)
{
    const Patch *patch = &v->patches.items[face.patch];
    const Ghost *border = border_beyond(v, face);
    const double area = border_area(v, face), *values = border->values;
    const double entering =
        -side_way((int)face.side) * v->flow.fluid.density * area * values[side_axis((int)face.side)];
    const bool is_inlet = patch->kind == BORDER_INLET;
    tally->speed = fmax(tally->speed, border_speed(border));
    tally->heat_input += area * fabs(border->heat_flux);
    if (is_inlet) {
        tally->inlet = tally->inlet ? tally->inlet : patch;
        *(entering > 0 ? &tally->in : &tally->out) += fabs(entering);
        for (int axis = 0; axis < 2; axis++)
            tally->momentum[axis] += fmax(entering, 0) * values[axis];
    }
    for (FlowEquation e = EQ_K; e < EQ_COUNT; e++) {
        if (!patch->values[e] && !(is_inlet && is_turbulent(e)))
            continue;
        tally->low[e] = fmin(tally->low[e], values[e]);
        tally->high[e] = fmax(tally->high[e], values[e]);
        tally->weights[e] += patch->kind == BORDER_WALL ? 0 : area;
        tally->carried[e] += patch->kind == BORDER_WALL ? 0 : area * values[e];
    }
    if (patch->kind == BORDER_WALL && border->holds_temperature) {
        tally->wall_low = fmin(tally->wall_low, values[EQ_HEAT]);
        tally->wall_high = fmax(tally->wall_high, values[EQ_HEAT]);
    }
}

static Tally tally_faces(const Vessel *v)
{
    Tally tally = {.wall_low = HUGE_VAL, .wall_high = -HUGE_VAL};
    for (FlowEquation e = 0; e < EQ_COUNT; e++) {
        tally.low[e] = HUGE_VAL;
        tally.high[e] = -HUGE_VAL;
    }
    for (size_t k = 0; k < v->faces.count; k++)
        tally_face(v, v->faces.items[k], &tally);
    return tally;
}

static void widen_scales(Scales *scales, const Tally *tally)
{
    scales->speed = fmax(scales->speed, tally->speed);
    scales->inflow = fmax(scales->inflow, fmax(tally->in, tally->out));
    scales->heat_input = fmax(scales->heat_input, tally->heat_input);
    scales->coldest = fmin(scales->coldest, tally->low[EQ_HEAT]);
    scales->hottest = fmax(scales->hottest, tally->high[EQ_HEAT]);
    scales->wall_span = fmax(scales->wall_span, tally->wall_high - tally->wall_low);
    scales->pressure_span = fmax(scales->pressure_span, tally->high[EQ_PRESSURE] - tally->low[EQ_PRESSURE]);
}

static Status check_outlet(const Vessel *v, const Tally *tally)
{
    const double net = tally->in - tally->out;
    if (v->has_kind[BORDER_PRESSURE] || v->has_kind[BORDER_OUTFLOW] || fabs(net) <= 1e-9 * tally->in)
        return RHEI_OK;
    return REJECT(v->ctx, tally->inlet->section->place,
                  "the inlets %s %.6g kg/s%s, and there is no outlet; give some boundary type = pressure",
                  net > 0 ? "bring in a net" : "draw off a net", vessel_turn(v) * fabs(net),
                  v->grid->axisymmetric ? "" : " per metre");
}

Status borders_impose(Vessel *v, double time)
{
    TRY(sample_patches(v, time, true));
    const Tally tally = tally_faces(v);
    TRY(check_outlet(v, &tally));
    widen_scales(&v->scales, &tally);
    device_upload(v->device, v->device_borders, v->borders.items, v->borders.count * sizeof(Ghost));
    launch_viscous_impose(v->device, face_extent(v), &v->flow);
    return device_status(v->device);
}

/* ---- Set-up ---- */

/* A flow that a pressure drives loses most of it to friction. */
static void choose_ambient(Vessel *v, const Tally *tally)
{
    const Scales *scales = &v->scales;
    const Newtonian *fluid = &v->flow.fluid;
    const double width = fmin(vessel_length(v, 0), vessel_length(v, 1));
    const double lift =
        hypot(fluid->buoyancy[0], fluid->buoyancy[1]) * fmax(scales->hottest - scales->coldest, 0) * width;
    const double speed = fmax(scales->speed, sqrt(fmax(scales->pressure_span / fluid->density, lift)));
    const Value *start = case_value(v->input, "initial", "temperature");
    v->ambient[EQ_HEAT] = start && !start->uses ? start->numbers[0]
                          : tally->low[EQ_HEAT] <= tally->high[EQ_HEAT]
                              ? 0.5 * (tally->low[EQ_HEAT] + tally->high[EQ_HEAT])
                              : 0;
    v->ambient[EQ_K] = k_of(usual_intensity, speed);
    for (FlowEquation e = EQ_K; e <= EQ_HEAT; e++) {
        if (tally->weights[e] > 0)
            v->ambient[e] = tally->carried[e] / tally->weights[e];
        else if (e == EQ_EPSILON)
            v->ambient[e] = epsilon_of(v->ambient[EQ_K], width);
    }
    v->flow.datum = tally->weights[EQ_PRESSURE] > 0 ? tally->low[EQ_PRESSURE] : 0;
}

static Status check_heat_is_fixed(const Vessel *v, const Tally *tally)
{
    if (!v->solves[EQ_HEAT] || !vessel_is_steady(v) || tally->low[EQ_HEAT] <= tally->high[EQ_HEAT])
        return RHEI_OK;
    return REJECT(v->ctx, case_section(v->input, "fluid")->place,
                  "no boundary fixes the temperature, so it has no steady value; give a wall or an opening a "
                  "temperature, or give [time] an end");
}

/* Boundaries that vary are tried at a few times, the start last. */
Status borders_create(Vessel *v)
{
    enum { TRIED_TIMES = 7 };
    v->scales = (Scales){.coldest = HUGE_VAL, .hottest = -HUGE_VAL};
    Tally tally;
    double momentum[2] = {0, 0};
    for (int k = v->borders_vary ? TRIED_TIMES : 0; k >= 0; k--) {
        TRY(sample_patches(v, v->clock.end * k / TRIED_TIMES, false));
        tally = tally_faces(v);
        TRY(check_outlet(v, &tally));
        widen_scales(&v->scales, &tally);
        for (int axis = 0; axis < 2; axis++)
            v->main_way[axis] = (momentum[axis] += tally.momentum[axis]) < 0 ? -1 : 1;
    }
    TRY(check_heat_is_fixed(v, &tally));
    choose_ambient(v, &tally);
    v->flow.fluid.reference_temperature =
        section_number_or(case_section(v->input, "fluid"), "reference_temperature", v->ambient[EQ_HEAT]);
    v->flow.borders = v->device_borders = device_alloc(v->device, v->borders.count, sizeof(Ghost));
    return sample_patches(v, 0, false);
}
