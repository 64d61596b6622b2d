/* The keys of the unsaturated model. */
#include "models/unsaturated/ground.h"

static const KeySpec grid_keys[] = {MESH_KEYS("x"), ACTIVE_KEY, {0}};

static const KeySpec soil_keys[] = {
    {"area", KEY_FUNCTION, .variables = OF_XY, .help = "for a NAME: the cells where this is above 0"},
    /* In the order of SoilLaw. */
    {"law", KEY_CHOICE, .choices = (const char *const[]){"van-genuchten", "gardner", "diffusivity", NULL},
     .help = "by default diffusivity if that is given, and otherwise van-genuchten"},
    {"residual_content", KEY_FUNCTION, .range = BETWEEN(0, 1), .variables = OF_XY,
     .help = "least water content; by default 0"},
    {"saturated_content", KEY_FUNCTION, .range = {true, true, 0, 1}, .variables = OF_XY,
     .help = "greatest; with a diffusivity, by default 1"},
    {"alpha", KEY_FUNCTION, "m-1", POSITIVE, .variables = OF_XY, .help = "inverse of the capillary length"},
    {"n", KEY_FUNCTION, .range = {true, true, 1, 20}, .variables = OF_XY, .help = "van Genuchten's exponent"},
    {"connectivity", KEY_FUNCTION, .range = BETWEEN(-20, 20), .variables = OF_XY,
     .help = "Mualem's exponent; by default 0.5"},
    {"conductivity", KEY_FUNCTION, "m/s", NOT_NEGATIVE, .variables = OF_XY | OF_THETA,
     .help = "at saturation; with a diffusivity, a function of the water content theta, by default 0"},
    {"diffusivity", KEY_FUNCTION, "m2/s", NOT_NEGATIVE, .variables = OF_THETA,
     .help = "as a function of the water content theta"},
    {"specific_storage", KEY_FUNCTION, "m-1", NOT_NEGATIVE, .variables = OF_XY,
     .help = "of saturated soil; by default 0"},
    {0},
};

static const KeySpec physics_keys[] = {
    {"gravity", KEY_CHOICE, .fallback = "on", .choices = (const char *const[]){"off", "on", NULL},
     .help = "it pulls towards -y; off gives a horizontal plane"},
    {0},
};

// clang-format off
#define STATE_KEYS(of, types)                                                                            \
    {"pressure_head", KEY_FUNCTION, "m", .variables = (of), .only_with_type = (types), .help = "negative where the soil is unsaturated"}, \
    {"water_content", KEY_FUNCTION, .range = BETWEEN(0, 1), .variables = (of), .only_with_type = (types), .help = "in its place"}
// clang-format on

static const KeySpec initial_keys[] = {
    STATE_KEYS(OF_XY, NULL),
    {"level", KEY_FUNCTION, "m", .variables = OF_XY,
     .help = "in its place: y of a water table, with the soil at rest about it"},
    {0},
};

static const KeySpec boundary_keys[] = {
    /* In the order of EdgeType. */
    {"type", KEY_CHOICE, .required = true,
     .choices = (const char *const[]){"closed", "fixed", "flux", "rain", "free-drainage", "seepage", NULL},
     .help = "rain runs off once the surface ponds; a seepage face lets water out into the air"},
    STATE_KEYS(OF_XYT, "fixed"),
    {"level", KEY_FUNCTION, "m", .variables = OF_XYT, .only_with_type = "fixed or seepage",
     .help = "y of the water that stands against it, as in a furrow"},
    {"flux", KEY_FUNCTION, "m/s", .required = true, .variables = OF_XYT, .only_with_type = "flux",
     .help = "inflow per area of the boundary"},
    {"rate", KEY_FUNCTION, "m/s", .required = true, .variables = OF_XYT, .only_with_type = "rain",
     .help = "per horizontal area; negative for evaporation"},
    {"ponding_head", KEY_NUMBER, "m", NOT_NEGATIVE, "0", .only_with_type = "rain",
     .help = "pressure head of the surface while rain runs off"},
    {"driest_head", KEY_NUMBER, "m", BETWEEN(-1e5, 0), "-100", .only_with_type = "rain",
     .help = "least pressure head of the surface, which limits evaporation"},
    SEGMENT_KEYS,
    REACH_KEY,
    {0},
};

static const KeySpec source_keys[] = {
    POINT_KEY,
    {"discharge", KEY_FUNCTION, "m3/s", .required = true, .variables = OF_T,
     .help = "inflow; per metre of width in a section, and per m2 in a column"},
    {0},
};

static const KeySpec time_keys[] = {CLOCK_KEYS, {0}};

static const KeySpec solver_keys[] = {
    {"form", KEY_CHOICE, .choices = (const char *const[]){"mixed", "content", NULL},
     .help = "the unknown is the pressure head or, for one unsaturated soil, the water content; by default mixed, "
             "unless a diffusivity or the scheme asks otherwise"},
    /* In the order of SoilScheme. */
    {"scheme", KEY_CHOICE, .fallback = "backward-euler",
     .choices = (const char *const[]){"backward-euler", "explicit", "centre-gradient", NULL},
     .help = "the last is Soulis's explicit scheme on nodes"},
    {"accuracy", KEY_NUMBER, .range = BETWEEN(1e-8, 1), .fallback = "2e-4",
     .help = "error of the water content in a step, which sets its length"},
    METHOD_KEY,
    {0},
};

static const KeySpec output_keys[] = {
    OUTPUT_KEYS,
    SNAPSHOT_STEPS_KEY,
    {"threshold", KEY_NUMBER, .range = BETWEEN(0, 1), .fallback = "0.01",
     .help = "gain of water content at which soil counts as wetted"},
    {0},
};

const SectionSpec *const ground_schema[] = {
    &case_section_spec,
    &parameters_section,
    &(const SectionSpec){"grid", UNNAMED, MESH_HELP " y points up.", grid_keys},
    &(const SectionSpec){
        "soil", MAYBE_NAMED,
        "The soil; with a NAME, a layer or zone, which takes from [soil] what it leaves out. A later one wins.",
        soil_keys},
    &(const SectionSpec){"physics", UNNAMED, "Whether the grid stands upright.", physics_keys},
    &(const SectionSpec){"initial", UNNAMED, "The state at time 0; in a steady case a first guess.", initial_keys},
    &(const SectionSpec){"boundary", MAYBE_NAMED, BOUNDARY_HELP, boundary_keys},
    &(const SectionSpec){"source", NAMED, "Water that enters at a point, such as a drip emitter.", source_keys},
    &(const SectionSpec){"time", UNNAMED, "How long to run.", time_keys},
    &(const SectionSpec){"solver", UNNAMED, "The form of the equation, and the scheme.", solver_keys},
    &(const SectionSpec){"output", UNNAMED, "What to write.", output_keys},
    &probe_section,
    &exact_section,
    &expect_section,
    NULL,
};

const char ground_starter[] = "[case]\n"
                              "model = unsaturated\n"
                              "title = A storm on loam over sand\n"
                              "[grid]\n"
                              "y = -1, 0\n"
                              "cells = 200\n"
                              "[soil]\n"
                              "law = van-genuchten\n"
                              "residual_content = 0.078\n"
                              "saturated_content = 0.43\n"
                              "alpha = 3.6\n"
                              "n = 1.56\n"
                              "conductivity = 25 cm/d\n"
                              "[soil.sand]\n"
                              "area = y < -0.4\n"
                              "alpha = 12.4\n"
                              "n = 2.28\n"
                              "conductivity = 350 cm/d\n"
                              "[initial]\n"
                              "pressure_head = -2\n"
                              "[boundary.top]\n"
                              "type = rain\n"
                              "rate = t < 4*3600 ? 25 : -0.2 [mm/h]\n"
                              "[boundary.bottom]\n"
                              "type = free-drainage\n"
                              "[time]\n"
                              "end = 2 d\n"
                              "[probe.roots]\n"
                              "at = -0.2\n"
                              "[expect]\n"
                              "volume_error = 0 +- 1e-6\n";
