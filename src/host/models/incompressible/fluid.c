/* The fluid's properties, and the constants of its wall laws. */
#include "models/incompressible/vessel.h"

static const double standard_gravity = 9.81, teach_edge = 11.63;

double fluid_conductivity(const Newtonian *fluid) { return fluid->viscosity * fluid->heat_capacity / fluid->prandtl; }

bool fluid_is_buoyant(const Newtonian *fluid) { return fluid->buoyancy[0] != 0 || fluid->buoyancy[1] != 0; }

/* The greater y* at which slope * y* meets the logarithmic law plus `shift`. They touch at y* = 1/(kappa slope), and
 * if they do not meet, that is where they come closest. */
static double sublayer_edge(double slope, double shift)
{
    const double closest = 1 / (WALL_KAPPA * slope);
    double y = 1000 * fmax(closest, 1);
    for (int pass = 0; pass < 200; pass++)
        y = fmax((log(WALL_E * y) / WALL_KAPPA + shift) / slope, closest);
    return y;
}

/* The resistance is that of Jayatilleke (1969). */
static void set_wall_laws(Newtonian *fluid, bool is_teach)
{
    const double ratio = fluid->prandtl / KE_PRANDTL;
    fluid->sublayer_resistance = 9.24 * (pow(ratio, 0.75) - 1) * (1 + 0.28 * exp(-0.007 * ratio));
    fluid->viscous_edge = is_teach ? teach_edge : sublayer_edge(1, 0);
    fluid->thermal_edge = sublayer_edge(ratio, fluid->sublayer_resistance);
    if (is_teach && log(WALL_E * teach_edge) / WALL_KAPPA + fluid->sublayer_resistance > 0)
        fluid->thermal_edge = teach_edge;
}

static Status read_heat(Vessel *v, const Section *section, Newtonian *fluid)
{
    const Value *capacity = section_value(section, "heat_capacity"), *conduction = NULL;
    TRY(section_one_of(v->ctx, section, (const char *const[]){"prandtl", "conductivity", NULL}, false, &conduction));
    if (!v->solves[EQ_HEAT])
        return RHEI_OK;
    if (!capacity || !conduction)
        return REJECT(v->ctx, section->place,
                      "a case with heat needs heat_capacity in [fluid], and prandtl or conductivity");
    fluid->heat_capacity = capacity->numbers[0];
    fluid->prandtl = conduction->key->unit ? fluid->viscosity * fluid->heat_capacity / conduction->numbers[0]
                                           : conduction->numbers[0];
    return RHEI_OK;
}

static Status read_buoyancy(Vessel *v, const Section *section, Newtonian *fluid)
{
    const Value *expansion = section_value(section, "expansion"), *gravity = case_value(v->input, "physics", "gravity");
    if (gravity && gravity->numbers[1] != 0 && v->grid->axisymmetric)
        return REJECT(v->ctx, gravity->place,
                      "in an axisymmetric case gravity must lie along the axis, as in gravity = -9.81, 0");
    if (gravity && !expansion)
        warn(v->ctx, gravity->place,
             "gravity moves nothing without expansion in [fluid]; the pressure leaves out its hydrostatic part");
    if (!expansion)
        return RHEI_OK;
    if (!v->solves[EQ_HEAT])
        return REJECT(v->ctx, expansion->place, "buoyancy needs a temperature or a heat flux somewhere");
    for (int axis = 0; axis < 2; axis++) {
        const double usual = axis == !v->grid->axisymmetric ? -standard_gravity : 0;
        fluid->buoyancy[axis] = -expansion->numbers[0] * (gravity ? gravity->numbers[axis] : usual);
    }
    return RHEI_OK;
}

Status vessel_read_fluid(Vessel *v)
{
    const Section *section = case_section(v->input, "fluid");
    Newtonian *fluid = &v->flow.fluid;
    *fluid = (Newtonian){case_number(v->input, "fluid", "density"), case_number(v->input, "fluid", "viscosity"), 1, 1};
    TRY(read_heat(v, section, fluid));
    set_wall_laws(fluid, case_value(v->input, "solver", "preset")->choice == 1);
    return read_buoyancy(v, section, fluid);
}
