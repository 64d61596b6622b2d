/* The keys of the transport model. A concentration has no unit of its own. */
#include "models/transport/plume.h"

const char *const scheme_names[SCHEME_COUNT + 1] = {
    "bounded",        "euler",        "upwind",     "lax",         "leapfrog", "dufort-frankel", "crank-nicolson",
    "backward-euler", "lax-wendroff", "maccormack", "runge-kutta", "adi",      "split",          NULL};

static const KeySpec grid_keys[] = {MESH_KEYS("y"), ACTIVE_KEY, {0}};

// clang-format off
#define REACTION_KEYS                                                                                    \
    {"decay", KEY_FUNCTION, "s-1", NOT_NEGATIVE, "0", .variables = OF_XY, .help = "rate of first-order decay"}, \
    {"source", KEY_FUNCTION, ANY_UNIT, .fallback = "0", .variables = OF_XYT, .help = "mass per area and time"}
// clang-format on

static const KeySpec physics_keys[] = {
    {"u", KEY_FUNCTION, "m/s", .variables = OF_XYT, .help = "velocity along x"},
    {"v", KEY_FUNCTION, "m/s", .variables = OF_XYT, .help = "velocity along y"},
    {"stream_function", KEY_FUNCTION, ANY_UNIT, .variables = OF_XYT,
     .help = "in their place: capacity*u is its derivative along y"},
    {"discharge", KEY_FUNCTION, "m3/s", .variables = OF_XYT,
     .help = "in their place on a line, whose capacity is then its cross-section"},
    {"flow", KEY_FILE, .help = "in their place: the fields.nc of a groundwater run on the same grid"},
    {"capacity", KEY_FUNCTION, ANY_UNIT, POSITIVE, .variables = OF_XY,
     .help =
         "water per area: a depth, a cross-section or a saturated thickness; by default 1, or that of the stored flow"},
    {"porosity", KEY_FUNCTION, .range = {true, true, 0, 1}, .variables = OF_XY,
     .help = "multiplies the capacity; a stored flow needs it"},
    {"diffusivity", KEY_FUNCTION, "m2/s", NOT_NEGATIVE, "0", .variables = OF_XY,
     .help = "coefficient of diffusion or dispersion"},
    {"diffusivity_y", KEY_FUNCTION, "m2/s", NOT_NEGATIVE, .variables = OF_XY,
     .help = "along y, where it differs from that along x"},
    {"transverse_diffusivity", KEY_FUNCTION, "m2/s", NOT_NEGATIVE, .variables = OF_XY,
     .help = "across the flow, where it differs from that along it"},
    {"dispersivity", KEY_FUNCTION, "m", NOT_NEGATIVE, .variables = OF_XY,
     .help = "times the speed, adds to the diffusivity"},
    {"transverse_dispersivity", KEY_FUNCTION, "m", NOT_NEGATIVE, .variables = OF_XY,
     .help = "across the flow, where it differs"},
    REACTION_KEYS,
    {"flux", KEY_CHOICE, .fallback = "linear", .choices = (const char *const[]){"linear", "burgers", NULL},
     .help = "the flow carries C, or C^2/2"},
    {0},
};

static const KeySpec species_keys[] = {
    REACTION_KEYS,
    {"diffusivity", KEY_FUNCTION, "m2/s", NOT_NEGATIVE, .variables = OF_XY, .help = "by default that of [physics]"},
    {"parent", KEY_TEXT, .help = "the species whose decay makes this one: concentration, or a NAME above"},
    {"yield", KEY_NUMBER, .fallback = "1", .help = "what each unit of that decay makes"},
    {0},
};

/* species.c repeats each concentration and load under the name of each further species. */
static const KeySpec initial_keys[] = {
    {"concentration", KEY_FUNCTION, ANY_UNIT, .fallback = "0", .variables = OF_XY, .help = "at the start"},
    {0},
};

static const KeySpec boundary_keys[] = {
    /* In the order of BoundaryType. */
    {"type", KEY_CHOICE, .required = true,
     .choices = (const char *const[]){"closed", "open", "fixed", "inflow", "periodic", NULL},
     .help = "open has no gradient; inflow brings discharge*concentration and nothing by diffusion"},
    {"concentration", KEY_FUNCTION, ANY_UNIT, .required = true, .variables = OF_XYT,
     .only_with_type = "fixed or inflow", .help = "on the boundary"},
    SEGMENT_KEYS,
    {0},
};

static const KeySpec fixed_keys[] = {
    {"concentration", KEY_FUNCTION, ANY_UNIT, .required = true, .variables = OF_XYT, .help = "at their centres"},
    REGION_KEYS,
    {0},
};

static const KeySpec source_keys[] = {
    {"load", KEY_FUNCTION, ANY_UNIT, .required = true, .variables = OF_T, .help = "mass per time"},
    POINT_KEY,
    {0},
};

static const KeySpec well_keys[] = {
    {"concentration", KEY_FUNCTION, ANY_UNIT, .fallback = "0", .variables = OF_T,
     .help = "of the water, if the well injects"},
    POINT_KEY,
    {0},
};

static const KeySpec time_keys[] = {CLOCK_KEYS, {0}};

static const KeySpec solver_keys[] = {
    {"scheme", KEY_CHOICE, .fallback = "bounded", .choices = scheme_names,
     .help = "in time; a steady case takes bounded or upwind"},
    /* In the order of Convection. */
    {"convection", KEY_CHOICE,
     .choices = (const char *const[]){"bounded", "upwind", "central", "hybrid", "power-law", "quick", NULL},
     .help = "in space, for a steady case, the implicit schemes and the two of Runge and Kutta"},
    METHOD_KEY,
    {"tolerance", KEY_NUMBER, .range = BETWEEN(1e-15, 1),
     .help = "fall of the residual at which an implicit solve stops; by default 1e-10, or 1e-8 with a limiter in two "
             "dimensions"},
    {0},
};

static const KeySpec output_keys[] = {
    OUTPUT_KEYS,
    SNAPSHOT_STEPS_KEY,
    {"threshold", KEY_NUMBER, ANY_UNIT, .help = "concentration for the arrival time and the area above"},
    {0},
};

const SectionSpec *const plume_schema[] = {
    &case_section_spec,
    &parameters_section,
    &(const SectionSpec){"grid", UNNAMED, MESH_HELP, grid_keys},
    &(const SectionSpec){"physics", UNNAMED, "The flow, and the first species, which is called concentration.",
                         physics_keys},
    &(const SectionSpec){
        "species", NAMED,
        "A further species. NAME is its field, and its key beside each concentration or load, by default 0.",
        species_keys},
    &(const SectionSpec){"initial", UNNAMED, "The state at time 0.", initial_keys},
    &(const SectionSpec){"boundary", MAYBE_NAMED, BOUNDARY_HELP, boundary_keys},
    &(const SectionSpec){"fixed", NAMED, "Cells that are held at a concentration. A later one wins.", fixed_keys},
    &(const SectionSpec){"source", NAMED, "A load at a point, such as an outfall.", source_keys},
    &(const SectionSpec){"well", NAMED,
                         "Where the flow has a source or a sink of water. It reports the load that passes.", well_keys},
    &(const SectionSpec){"time", UNNAMED, "How long to run.", time_keys},
    &(const SectionSpec){"solver", UNNAMED, "The scheme.", solver_keys},
    &(const SectionSpec){"output", UNNAMED, "What to write.", output_keys},
    &probe_section,
    &exact_section,
    &expect_section,
    NULL,
};

const char plume_starter[] = "[case]\n"
                             "model = transport\n"
                             "title = A spill in a river\n"
                             "[grid]\n"
                             "x = 0, 400\n"
                             "y = 0, 60\n"
                             "cells = 200, 30\n"
                             "[physics]\n"
                             "u = 0.8*y*(60 - y)/900\n"
                             "capacity = 2\n"
                             "diffusivity = 0.1\n"
                             "[boundary.left]\n"
                             "type = inflow\n"
                             "concentration = 0\n"
                             "[boundary.right]\n"
                             "type = open\n"
                             "[source.spill]\n"
                             "at = 40, 15\n"
                             "load = t < 120 ? 1 : 0\n"
                             "[time]\n"
                             "end = 8 min\n"
                             "[probe.intake]\n"
                             "at = 250, 20\n"
                             "[expect]\n"
                             "mass_error = 0 +- 1e-10\n";
