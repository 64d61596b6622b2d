/* The keys of the tank model. */
#include "models/tank/pool.h"

#define ROUND_SHAPES "cylinder or cone or sphere or lying-cylinder"

static const KeySpec tank_keys[] = {
    {"type", KEY_CHOICE, .fallback = "any",
     .choices = (const char *const[]){"any", "cylinder", "cone", "sphere", "lying-cylinder", NULL},
     .help = "the shape; a cone stands on its apex"},
    {"area", KEY_FUNCTION, "m2", NOT_NEGATIVE, .required = true, .variables = OF_H, .only_with_type = "any",
     .help = "plan area at level h"},
    {"diameter", KEY_NUMBER, "m", POSITIVE, .required = true, .only_with_type = ROUND_SHAPES,
     .help = "of a cone, at its brim"},
    {"length", KEY_NUMBER, "m", POSITIVE, .required = true, .only_with_type = "lying-cylinder",
     .help = "along its axis"},
    {"bottom", KEY_NUMBER, "m", .help = "level of the floor; by default 0, or the first row of a table of areas"},
    {"top", KEY_NUMBER, "m",
     .help = "level of the brim, over which water is lost; by default where the shape or its table ends"},
    {0},
};

static const KeySpec outlet_keys[] = {
    {"type", KEY_CHOICE, .required = true, .choices = (const char *const[]){"orifice", "weir", "rating", NULL},
     .help = "Q = coefficient area sqrt(2 g head), Q = coefficient width head^1.5, or Q as given"},
    {"level", KEY_NUMBER, "m", .help = "of the opening or the crest, below which nothing flows; by default the floor"},
    {"area", KEY_NUMBER, "m2", NOT_NEGATIVE, .only_with_type = "orifice", .help = "of the opening"},
    {"diameter", KEY_NUMBER, "m", NOT_NEGATIVE, .only_with_type = "orifice", .help = "in place of area"},
    {"width", KEY_NUMBER, "m", NOT_NEGATIVE, .required = true, .only_with_type = "weir", .help = "of the crest"},
    {"coefficient", KEY_NUMBER, .range = POSITIVE, .required = true, .only_with_type = "orifice or weir",
     .help = "about 0.6 for a sharp orifice; for a weir in m^0.5/s, about 1.7 for a broad crest"},
    {"discharge", KEY_FUNCTION, "m3/s", NOT_NEGATIVE, .required = true, .variables = OF_H, .only_with_type = "rating",
     .help = "at the water's level h"},
    {0},
};

static const KeySpec inflow_keys[] = {
    {"discharge", KEY_FUNCTION, "m3/s", NOT_NEGATIVE, .variables = OF_T, .help = "a constant or a hydrograph"},
    {0},
};

static const KeySpec initial_keys[] = {
    {"level", KEY_NUMBER, "m", .help = "of the water; by default the tank is empty"},
    {0},
};

static const KeySpec mark_keys[] = {
    {"level", KEY_NUMBER, "m", .required = true, .help = "to watch"},
    {0},
};

static const KeySpec physics_keys[] = {
    {"gravity", KEY_NUMBER, "m/s2", POSITIVE, .fallback = "9.81", .help = "acceleration of gravity"},
    {0},
};

static const KeySpec time_keys[] = {
    END_KEY,
    {"step", KEY_NUMBER, "s", POSITIVE, .help = "a fixed step; by default the error sets the steps"},
    {0},
};

static const KeySpec solver_keys[] = {
    {"scheme", KEY_CHOICE, .fallback = "rk4", .choices = (const char *const[]){"rk4", "euler", NULL},
     .help = "Runge-Kutta of fourth order, or the textbook's explicit step"},
    {0},
};

static const KeySpec output_keys[] = {FORMATS_KEY, PROBE_EVERY_KEY, {0}};

const SectionSpec *const pool_schema[] = {
    &case_section_spec,
    &parameters_section,
    &(const SectionSpec){"tank", UNNAMED, "The vessel or the reservoir. All levels share one datum.", tank_keys},
    &(const SectionSpec){"outlet", NAMED, "A way out, into the open air.", outlet_keys},
    &(const SectionSpec){"inflow", UNNAMED, "What runs in.", inflow_keys},
    &(const SectionSpec){"initial", UNNAMED, "The state at time 0.", initial_keys},
    &(const SectionSpec){"mark", NAMED, "Reports the time at which the water first passes a level.", mark_keys},
    &(const SectionSpec){"physics", UNNAMED, "Constants.", physics_keys},
    &(const SectionSpec){"time", UNNAMED, "How long to run.", time_keys},
    &(const SectionSpec){"solver", UNNAMED, "The scheme.", solver_keys},
    &(const SectionSpec){"output", UNNAMED, "What to write.", output_keys},
    &expect_section,
    NULL,
};

const char pool_starter[] = "[case]\n"
                            "model = tank\n"
                            "title = A storm through a detention pond\n"
                            "[tank]\n"
                            "area = (40 + 6*h)*(25 + 6*h)\n"
                            "top = 3\n"
                            "[inflow]\n"
                            "discharge = 2*(t/1800)^3*exp(3 - 3*t/1800)\n"
                            "[outlet.culvert]\n"
                            "type = orifice\n"
                            "diameter = 0.4\n"
                            "coefficient = 0.6\n"
                            "[outlet.spillway]\n"
                            "type = weir\n"
                            "level = 2\n"
                            "width = 3\n"
                            "coefficient = 1.7\n"
                            "[time]\n"
                            "end = 6 h\n"
                            "[expect]\n"
                            "volume_error = 0 +- 1e-10\n";
