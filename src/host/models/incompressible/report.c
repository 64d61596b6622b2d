/* The balances, the losses, and what each patch passes and bears. */
#include "models/incompressible/vessel.h"

static const char *per_depth(const Vessel *v, const char *whole, const char *per_metre)
{
    return v->grid->axisymmetric ? whole : per_metre;
}

/* Sums over faces, for the whole turn. Mass and heat enter the fluid. */
typedef struct {
    double area, mass, heat, passing;             /* the last is the mass, either way */
    double pressure, total_pressure, temperature; /* times the area, and the other two times what is passing */
    double force[2], torque;
} Passage;

static void add_face(const Vessel *v, size_t index, Passage *sum)
{
    const BorderFace face = v->faces.items[index];
    const FaceReading *r = &v->readings[index];
    const double turn = vessel_turn(v), area = turn * r->area, passing = turn * fabs(r->mass);
    const int normal = side_axis((int)face.side);
    sum->area += area;
    sum->mass -= turn * r->mass;
    sum->heat -= turn * r->heat;
    sum->passing += passing;
    sum->pressure += area * r->pressure;
    sum->total_pressure += passing * (r->pressure + v->flow.fluid.density * r->kinetic);
    sum->temperature += passing * r->temperature;
    sum->force[normal] += side_way((int)face.side) * area * r->pressure;
    sum->force[!normal] += area * r->shear;
    sum->torque +=
        area * r->twist * (normal ? v->rulers[1].face[face.j + side_is_ahead(face.side)] : v->rulers[1].centre[face.j]);
}

static Passage sum_patch(const Vessel *v, const Patch *patch)
{
    Passage sum = {0};
    for (size_t k = 0; k < patch->count; k++)
        add_face(v, patch->first + k, &sum);
    return sum;
}

static void report_patch(const Vessel *v, const Patch *patch, Results *results)
{
    const Owner owner = {patch->name, NULL};
    const Passage sum = sum_patch(v, patch);
    if (patch->kind == BORDER_WALL) {
        results_add_owned(results, owner, "", "force_x", per_depth(v, "N", "N/m"), sum.force[0]);
        if (!v->grid->axisymmetric)
            results_add_owned(results, owner, "", "force_y", "N/m", sum.force[1]);
        if (v->solves[EQ_SWIRL])
            results_add_owned(results, owner, "", "torque", "N.m", sum.torque);
    } else {
        results_add_owned(results, owner, "", "inflow", per_depth(v, "kg/s", "kg/(m.s)"), sum.mass);
        results_add_owned(results, owner, "", "pressure", "Pa", sum.pressure / sum.area);
        if (v->solves[EQ_HEAT])
            results_add_owned(results, owner, "", "temperature", ANY_UNIT, sum.temperature / sum.passing);
    }
    if (v->solves[EQ_HEAT])
        results_add_owned(results, owner, "", "heat", per_depth(v, "W", "W/m"), sum.heat);
}

static bool is_opening(BorderKind kind)
{
    return kind == BORDER_INLET || kind == BORDER_PRESSURE || kind == BORDER_OUTFLOW;
}

/* From the openings that take fluid in, on the whole, to those that let it out. */
static void report_losses(const Vessel *v, Results *results)
{
    Passage ends[2] = {0};
    FOR_EACH (const Patch, patch, v->patches) {
        const bool lets_out = sum_patch(v, patch).mass < 0;
        for (size_t k = 0; is_opening(patch->kind) && k < patch->count; k++)
            add_face(v, patch->first + k, &ends[lets_out]);
    }
    const double passing = fmax(ends[0].passing, ends[1].passing);
    results_add(results, "mass_error", NULL, passing > 0 ? (ends[0].mass + ends[1].mass) / passing : 0);
    if (!v->has_kind[BORDER_INLET] && !v->has_kind[BORDER_PRESSURE])
        return;
    results_add(results, "inflow", per_depth(v, "kg/s", "kg/(m.s)"), ends[0].mass);
    results_add(results, "pressure_drop", "Pa", ends[0].pressure / ends[0].area - ends[1].pressure / ends[1].area);
    results_add(results, "pressure_loss", "Pa",
                ends[0].total_pressure / ends[0].passing - ends[1].total_pressure / ends[1].passing);
}

/* What the openings carry counts together, so that the level of the temperatures does not hide an error. */
static Status report_heat(Vessel *v, Results *results)
{
    double taken = 0, net = 0, carried = 0, moved = 0;
    launch_viscous_heating(v->device, extent_of(&v->cells), &v->flow, v->heating);
    TRY(device_download(v->device, &taken, v->heating, sizeof taken));
    for (size_t k = 0; k < v->faces.count; k++) {
        const bool is_wall = v->patches.items[v->faces.items[k].patch].kind == BORDER_WALL;
        net -= v->readings[k].heat;
        carried += is_wall ? 0 : v->readings[k].heat;
        moved += is_wall ? fabs(v->readings[k].heat) : 0;
    }
    const double size = 0.5 * (moved + fabs(carried) + fabs(taken));
    const double mixed = v->scales.inflow * v->flow.fluid.heat_capacity * (v->scales.hottest - v->scales.coldest);
    const double scale = fmax(moved + v->scales.source > 0 ? size : fmax(size, mixed), v->scales.source);
    results_add(results, "heat_error", NULL, scale > 0 ? (net - taken) / scale : 0);
    return RHEI_OK;
}

Status vessel_report(void *self, Results *results)
{
    Vessel *v = self;
    FlowEquation equation = EQ_U;
    TRY(walls_read(v));
    results_add(results, "iterations", NULL, (double)v->iterations);
    results_add_effort(results, "pressure_iterations", (double)solver_total_iterations(v->pressure_solver));
    results_add(results, "residual", NULL, greatest_residual(v, &equation));
    report_losses(v, results);
    if (v->solves[EQ_HEAT])
        TRY(report_heat(v, results));
    TRY(fields_report(v, results));
    FOR_EACH (const Patch, patch, v->patches)
        if (patch->count > 0 && (patch->kind == BORDER_WALL || is_opening(patch->kind)))
            report_patch(v, patch, results);
    walls_report(v, results);
    return points_report(v, results);
}
