/* The keys of the potential-flow model. */
#include "models/potential_flow/passage.h"

static const KeySpec grid_keys[] = {MESH_KEYS("y"), {0}};

static const KeySpec fluid_keys[] = {
    {"type", KEY_CHOICE, .fallback = "liquid", .choices = (const char *const[]){"liquid", "gas", NULL},
     .help = "a gas is perfect, and flows isentropically"},
    {"density", KEY_NUMBER, "kg/m3", POSITIVE, "1000", .only_with_type = "liquid", .help = "of the liquid"},
    {"total_head", KEY_NUMBER, "m", .fallback = "0", .only_with_type = "liquid",
     .help = "pressure head at rest, above the atmosphere; elevation is ignored"},
    {"gravity", KEY_NUMBER, "m/s2", POSITIVE, "9.81", .only_with_type = "liquid", .help = "for the heads"},
    {"vapour_pressure", KEY_NUMBER, "Pa", NOT_NEGATIVE, "2340", .only_with_type = "liquid",
     .help = "absolute; below it the run warns of cavitation"},
    {"total_pressure", KEY_NUMBER, "Pa", POSITIVE, "101325", .only_with_type = "gas", .help = "absolute, at rest"},
    {"total_temperature", KEY_NUMBER, "K", POSITIVE, "288.15", .only_with_type = "gas", .help = "absolute, at rest"},
    {"gas_constant", KEY_NUMBER, "J/(kg K)", POSITIVE, "287.05", .only_with_type = "gas", .help = "specific"},
    {"heat_ratio", KEY_NUMBER, .range = {true, true, 1, 3}, .fallback = "1.4", .only_with_type = "gas",
     .help = "of the specific heats"},
    {0},
};

static const KeySpec boundary_keys[] = {
    /* In the order of OpeningType. */
    {"type", KEY_CHOICE, .required = true, .choices = (const char *const[]){"wall", "fixed", "inflow", "outflow", NULL},
     .help = "a flow is spread evenly over its boundary; an outflow without one takes what is left"},
    {"potential", KEY_FUNCTION, "m2/s", .required = true, .variables = OF_XY, .only_with_type = "fixed",
     .help = "whose gradient is the velocity"},
    {"discharge", KEY_NUMBER, "m3/s", POSITIVE, .only_with_type = "inflow or outflow",
     .help = "of a liquid; per metre of width on a planar grid"},
    {"mass_flow", KEY_NUMBER, "kg/s", POSITIVE, .only_with_type = "inflow or outflow",
     .help = "in its place, and for a gas"},
    {"speed", KEY_NUMBER, "m/s", POSITIVE, .only_with_type = "inflow or outflow",
     .help = "in its place, across the boundary"},
    {"mach", KEY_NUMBER, .range = {true, true, 0, 1}, .only_with_type = "inflow or outflow",
     .help = "in its place, for a gas"},
    SEGMENT_KEYS,
    {0},
};

static const KeySpec cascade_keys[] = {
    {"leading_edge", KEY_NUMBER, "m", .help = "x of the station at which the blades begin"},
    {"trailing_edge", KEY_NUMBER, "m", .help = "and of that at which they end"},
    {"pitch", KEY_NUMBER, "m", POSITIVE,
     .help = "from one blade to the next; by default the width of the first station"},
    {"inlet_angle", KEY_NUMBER, "deg", BETWEEN(-89, 89), "0", .help = "of the flow, from the x axis towards y"},
    {"inlet_speed", KEY_NUMBER, "m/s", POSITIVE, .help = "far upstream"},
    {"inlet_mach", KEY_NUMBER, .range = {true, true, 0, 1}, .help = "in its place, for a gas"},
    {0},
};

static const KeySpec solver_keys[] = {
    {"scheme", KEY_CHOICE, .fallback = "bilinear",
     .choices = (const char *const[]){"bilinear", "centre-gradient", NULL},
     .help = "the latter is Soulis's, for liquids in ducts; nothing damps its chequerboard mode"},
    LINEAR_SOLVER_KEYS,
    {"density_relaxation", KEY_NUMBER, .range = {true, true, 0, 1}, .fallback = "0.7",
     .help = "share of each change of a gas's density that is taken"},
    {"upstream_bias", KEY_NUMBER, .range = BETWEEN(1, 2), .fallback = "1",
     .help = "factor on how far the density of supersonic flow leans upstream"},
    {"density_tolerance", KEY_NUMBER, .range = BETWEEN(1e-14, 0.01), .fallback = "1e-8",
     .help = "change over the density at rest, at which the iteration stops"},
    {"density_iterations", KEY_INTEGER, .range = BETWEEN(1, 100000), .fallback = "1000",
     .help = "after these it gives up"},
    {0},
};

static const KeySpec output_keys[] = {
    FORMATS_KEY,
    {"reference_speed", KEY_NUMBER, "m/s", POSITIVE,
     .help = "of the pressure coefficient; by default that of the inlet, or the mean on the left side"},
    {0},
};

const SectionSpec *const passage_schema[] = {
    &case_section_spec,
    &parameters_section,
    &(const SectionSpec){
        "grid", UNNAMED,
        "Nodes that are fitted to a passage, or a rectangle of them. The flow runs from left to right.", grid_keys},
    &(const SectionSpec){"fluid", UNNAMED, "What flows, and its state at rest.", fluid_keys},
    &(const SectionSpec){"boundary", MAYBE_NAMED, BOUNDARY_HELP, boundary_keys},
    &(const SectionSpec){
        "cascade", UNNAMED,
        "In place of [boundary]: the grid is one passage of a row of blades, and periodic before and behind them.",
        cascade_keys},
    &(const SectionSpec){"solver", UNNAMED, "The scheme, the linear solver, and the iteration of a gas.", solver_keys},
    &(const SectionSpec){"output", UNNAMED, "What to write.", output_keys},
    &probe_section,
    &exact_section,
    &expect_section,
    NULL,
};

const char passage_starter[] = "[case]\n"
                               "model = potential-flow\n"
                               "title = Water over a bump in a duct\n"
                               "[grid]\n"
                               "x = -2, 2\n"
                               "lower = 0.3*exp(-4*x^2)\n"
                               "upper = 1\n"
                               "nodes = 161, 41\n"
                               "[fluid]\n"
                               "total_head = 5\n"
                               "[boundary.left]\n"
                               "type = inflow\n"
                               "discharge = 3\n"
                               "[boundary.right]\n"
                               "type = outflow\n"
                               "[probe.crest]\n"
                               "at = 0, 0.3\n"
                               "[expect]\n"
                               "mass_error = 0 +- 1e-8\n";
