/* The fluid, and what follows from it in one dimension. */
#include "models/potential_flow/passage.h"

Status fluid_read(const Case *input, Context *ctx, Fluid *fluid)
{
    *fluid = (Fluid){.is_gas = case_value(input, "fluid", "type")->choice == 1};
    if (!fluid->is_gas) {
        fluid->density = case_number(input, "fluid", "density");
        fluid->gravity = case_number(input, "fluid", "gravity");
        fluid->pressure = fluid->density * fluid->gravity * case_number(input, "fluid", "total_head");
        return RHEI_OK;
    }
    const double work = case_number(input, "fluid", "gas_constant") * case_number(input, "fluid", "total_temperature");
    fluid->pressure = case_number(input, "fluid", "total_pressure");
    fluid->heat_ratio = case_number(input, "fluid", "heat_ratio");
    fluid->density = fluid->pressure / work;
    fluid->sound_speed = sqrt(fluid->heat_ratio * work);
    const Value *scheme = case_value(input, "solver", "scheme");
    return scheme->choice == 0 ? RHEI_OK
                               : REJECT(ctx, scheme->place, "scheme = centre-gradient is for liquids in ducts");
}

static double speed_at_mach(const Fluid *fluid, double mach)
{
    return mach * fluid->sound_speed / sqrt(1 + 0.5 * (fluid->heat_ratio - 1) * mach * mach);
}

Status fluid_read_speed(Context *ctx, const Fluid *fluid, const Value *speed_or_mach, double *speed)
{
    const bool is_mach = !speed_or_mach->key->unit;
    if (is_mach && !fluid->is_gas)
        return REJECT(ctx, speed_or_mach->place, "%s needs type = gas in [fluid]", speed_or_mach->key->name);
    *speed = is_mach ? speed_at_mach(fluid, speed_or_mach->numbers[0]) : speed_or_mach->numbers[0];
    if (fluid->is_gas && *speed > speed_at_mach(fluid, 1))
        return REJECT(ctx, speed_or_mach->place,
                      "the flow must enter and leave below the speed of sound, which is %.6g m/s",
                      speed_at_mach(fluid, 1));
    return RHEI_OK;
}

double fluid_most_flux(const Fluid *fluid)
{
    return fluid->is_gas ? speed_at_mach(fluid, 1) * fluid_density(fluid, speed_at_mach(fluid, 1)) : HUGE_VAL;
}

/* The flux rises with u until u itself is sonic. */
double fluid_speed_of_flux(const Fluid *fluid, double flux, double v)
{
    enum { HALVINGS = 60 };
    if (!fluid->is_gas)
        return flux;
    const double gamma = fluid->heat_ratio;
    double low = 0, high = sqrt((2 * fluid->sound_speed * fluid->sound_speed - (gamma - 1) * v * v) / (gamma + 1));
    if (!(high * fluid_density(fluid, hypot(high, v)) >= flux))
        return NAN;
    for (int k = 0; k < HALVINGS; k++) {
        const double u = 0.5 * (low + high);
        *(u * fluid_density(fluid, hypot(u, v)) < flux ? &low : &high) = u;
    }
    return high;
}
