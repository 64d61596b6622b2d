/* The keys of the pipe model. */
#include "models/pipe/conduit.h"

static const KeySpec pipe_keys[] = {
    {"length", KEY_NUMBER, "m", POSITIVE, .required = true, .help = "along its axis"},
    {"diameter", KEY_NUMBER, "m", POSITIVE, .required = true, .help = "of the bore"},
    {"wave_speed", KEY_NUMBER, "m/s", POSITIVE, .help = "of pressure waves"},
    {"wall_thickness", KEY_NUMBER, "m", POSITIVE, .help = "with wall_modulus, in place of wave_speed"},
    {"wall_modulus", KEY_NUMBER, "Pa", POSITIVE, .help = "Young's modulus of the wall"},
    {"friction", KEY_NUMBER, .range = NOT_NEGATIVE, .help = "Darcy's factor; by default 0"},
    {"roughness", KEY_NUMBER, "m", NOT_NEGATIVE,
     .help = "in place of friction: sand roughness, for Colebrook's formula"},
    {"elevation", KEY_FUNCTION, "m", .fallback = "0", .variables = OF_X,
     .help = "of its axis; x runs from the upstream end of the whole line"},
    {"pressure_rating", KEY_NUMBER, "Pa", POSITIVE, .help = "warns of a gauge pressure above this"},
    {0},
};

static const KeySpec boundary_keys[] = {
    {"type", KEY_CHOICE, .required = true,
     .choices = (const char *const[]){"closed", "reservoir", "valve", "discharge", "velocity", "surge-tank", NULL},
     .help = "what is at this end"},
    {"head", KEY_FUNCTION, "m", .variables = OF_T, .only_with_type = "reservoir or valve",
     .help = "of the reservoir; or beyond the valve, by default the elevation there"},
    {"opening", KEY_FUNCTION, .range = NOT_NEGATIVE, .required = true, .variables = OF_T, .only_with_type = "valve",
     .help = "1 passes the initial flow, and 0 is shut; or the share of effective_area"},
    {"effective_area", KEY_NUMBER, "m2", POSITIVE, .only_with_type = "valve",
     .help = "discharge coefficient times area at opening 1; the initial flow then follows from it"},
    {"discharge", KEY_FUNCTION, "m3/s", .variables = OF_T, .only_with_type = "discharge or surge-tank",
     .help = "positive downstream; at a surge tank, the flow on its far side, by default none"},
    {"velocity", KEY_FUNCTION, "m/s", .required = true, .variables = OF_T, .only_with_type = "velocity",
     .help = "positive downstream"},
    {"area", KEY_NUMBER, "m2", POSITIVE, .required = true, .only_with_type = "surge-tank",
     .help = "of its water surface"},
    {0},
};

static const KeySpec initial_keys[] = {
    {"discharge", KEY_NUMBER, "m3/s", .help = "of the steady flow; by default what the ends give at time 0"},
    {"velocity", KEY_NUMBER, "m/s", .help = "in place of discharge, in the first pipe"},
    {"head", KEY_NUMBER, "m", .help = "at the upstream end; by default what the ends give"},
    {0},
};

static const KeySpec physics_keys[] = {
    {"gravity", KEY_NUMBER, "m/s2", POSITIVE, .fallback = "9.81", .help = "acceleration of gravity"},
    {"density", KEY_NUMBER, "kg/m3", POSITIVE, .fallback = "998.2", .help = "of the liquid"},
    {"bulk_modulus", KEY_NUMBER, "Pa", POSITIVE, .fallback = "2.19e9", .help = "of the liquid"},
    {"viscosity", KEY_NUMBER, "m2/s", POSITIVE, .fallback = "1.004e-6", .help = "kinematic"},
    {"vapour_pressure", KEY_NUMBER, "Pa", NOT_NEGATIVE, .fallback = "2339", .help = "absolute"},
    {"atmospheric_pressure", KEY_NUMBER, "Pa", NOT_NEGATIVE, .fallback = "101325", .help = "absolute"},
    {0},
};

static const KeySpec time_keys[] = {
    END_KEY,
    {"step", KEY_NUMBER, "s", POSITIVE, .help = "by default one that changes no wave speed by more than 1 %"},
    {0},
};

static const KeySpec solver_keys[] = {
    {"scheme", KEY_CHOICE, .fallback = "characteristics",
     .choices = (const char *const[]){"characteristics", "staggered", NULL},
     .help = "staggered is the textbook's, for one pipe from a reservoir to a given flow"},
    {"reaches", KEY_INTEGER, .range = BETWEEN(1, 1e6),
     .help = "of the pipe that a wave crosses soonest; the staggered grid adds half a reach"},
    {0},
};

static const KeySpec output_keys[] = {OUTPUT_KEYS, {0}};

const SectionSpec *const conduit_schema[] = {
    &case_section_spec,
    &parameters_section,
    &(const SectionSpec){"pipe", MAYBE_NAMED, "A pipe. Several follow each other downstream.", pipe_keys},
    &(const SectionSpec){"boundary", NAMED, "An end of the line: NAME is upstream or downstream.", boundary_keys},
    &(const SectionSpec){"initial", UNNAMED, "The steady flow at time 0.", initial_keys},
    &(const SectionSpec){"physics", UNNAMED, "Constants; by default those of water at 20 degrees C.", physics_keys},
    &(const SectionSpec){"time", UNNAMED, "How long to run.", time_keys},
    &(const SectionSpec){"solver", UNNAMED, "The scheme and its grid.", solver_keys},
    &(const SectionSpec){"output", UNNAMED, "What to write.", output_keys},
    &probe_section,
    &exact_section,
    &expect_section,
    NULL,
};

const char conduit_starter[] = "[case]\n"
                               "model = pipe\n"
                               "title = A valve shuts at the foot of a steel main\n"
                               "[pipe.main]\n"
                               "length = 1.5 km\n"
                               "diameter = 400 mm\n"
                               "wall_thickness = 8 mm\n"
                               "wall_modulus = 207 GPa\n"
                               "roughness = 0.1 mm\n"
                               "elevation = 60 - 0.04*x\n"
                               "[boundary.upstream]\n"
                               "type = reservoir\n"
                               "head = 90\n"
                               "[boundary.downstream]\n"
                               "type = valve\n"
                               "opening = max(0, 1 - t/8)^1.5\n"
                               "[initial]\n"
                               "discharge = 250 L/s\n"
                               "[time]\n"
                               "end = 30\n"
                               "[probe.valve]\n"
                               "at = 1.5 km\n"
                               "[expect]\n"
                               "min_pressure = > 0\n";
