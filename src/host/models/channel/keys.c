/* The keys of the channel model, and the cases that it brings along. */
#include "case/clock.h"
#include "models/channel/canal.h"

enum { MOST_POINTS = 10000000 };

static const KeySpec grid_keys[] = {
    {"x", KEY_NUMBER, "m", .least = 2, .help = "upstream and downstream end; by default the outer surveyed stations"},
    {"cells", KEY_INTEGER, .range = BETWEEN(3, MOST_POINTS),
     .help = "equal intervals; without them the standard step takes the surveyed stations"},
    {"nodes", KEY_INTEGER, .range = BETWEEN(4, MOST_POINTS), .help = "in place of cells: one more"},
    {"bed", KEY_FUNCTION, "m", .variables = OF_X, .help = "level of the lowest point; by default 0, or as surveyed"},
    {"slope", KEY_NUMBER, .help = "in place of bed: its even fall per length, towards the downstream end"},
    {0},
};

static const KeySpec section_keys[] = {
    {"shape", KEY_CHOICE, .choices = (const char *const[]){"trapezoid", "rectangle", "wide", "surveyed", NULL},
     .help = "by default trapezoid, or surveyed with a file; a wide one has no friction at its banks"},
    {"width", KEY_FUNCTION, "m", NOT_NEGATIVE, .variables = OF_X,
     .help = "of the bottom; of a wide one by default 1 m"},
    {"side_slope", KEY_FUNCTION, .range = NOT_NEGATIVE, .variables = OF_X, .help = "of both banks: run per rise"},
    {"left_slope", KEY_FUNCTION, .range = NOT_NEGATIVE, .variables = OF_X, .help = "of one bank, if they differ"},
    {"right_slope", KEY_FUNCTION, .range = NOT_NEGATIVE, .variables = OF_X, .help = "of the other"},
    {"file", KEY_FILE,
     .help = "CSV file of points from bank to bank: station, offset, level, and perhaps manning and panel"},
    {0},
};

static const KeySpec physics_keys[] = {
    {"manning", KEY_FUNCTION, "s/m^(1/3)", BETWEEN(0, 10), "0", .variables = OF_X,
     .help = "Manning's roughness n, unless the survey has it"},
    {"manning_factor", KEY_NUMBER, .range = BETWEEN(0, 100), .fallback = "1", .help = "on every n, for calibration"},
    {"gravity", KEY_NUMBER, "m/s2", POSITIVE, "9.81", .help = "acceleration of gravity"},
    {"density", KEY_NUMBER, "kg/m3", POSITIVE, "998.2", .help = "of the water, for the shear stress"},
    {"viscosity", KEY_NUMBER, "m2/s", POSITIVE, "1e-6", .help = "kinematic, for van Rijn's law"},
    {0},
};

static const KeySpec initial_keys[] = {
    {"depth", KEY_FUNCTION, "m", NOT_NEGATIVE, .variables = OF_X, .help = "above the lowest point"},
    {"level", KEY_FUNCTION, "m", .variables = OF_X, .help = "in place of depth; a higher bed is dry"},
    {"profile", KEY_CHOICE, .choices = (const char *const[]){"uniform", "backwater", NULL},
     .help = "in place of both: the normal depth or the steady profile of the inflows at time 0"},
    {"discharge", KEY_FUNCTION, "m3/s", .variables = OF_X, .help = "positive downstream; by default 0"},
    {0},
};

static const KeySpec boundary_keys[] = {
    /* In the order of RiverEndKind. */
    {"type", KEY_CHOICE, .required = true,
     .choices = (const char *const[]){"wall", "inflow", "depth", "level", "normal", "rating", "open", NULL},
     .help = "normal holds the normal depth; open is a free outfall, and suits supercritical outflow"},
    {"discharge", KEY_FUNCTION, "m3/s", NOT_NEGATIVE, .required = true, .variables = OF_T | OF_H,
     .only_with_type = "inflow or rating", .help = "into the channel at time t; of a rating, out of it at the level h"},
    {"depth", KEY_FUNCTION, "m", POSITIVE, .variables = OF_T, .only_with_type = "inflow or depth",
     .help = "at this end; an inflow takes one only if it is supercritical"},
    {"level", KEY_FUNCTION, "m", .required = true, .variables = OF_T, .only_with_type = "level",
     .help = "of the water at this end"},
    {"slope", KEY_NUMBER, .range = POSITIVE, .only_with_type = "normal", .help = "by default that of the bed there"},
    {"sediment", KEY_FUNCTION, "m3/s", NOT_NEGATIVE, .variables = OF_T, .only_with_type = "inflow or depth or level",
     .help = "solids that enter with the water; by default what it can carry"},
    {0},
};

static const KeySpec lateral_keys[] = {
    {"discharge", KEY_FUNCTION, "m3/s", NOT_NEGATIVE, .variables = OF_T, .help = "in all"},
    {"rate", KEY_FUNCTION, "m2/s", NOT_NEGATIVE, .variables = OF_T, .help = "in place of discharge: per metre"},
    {"at", KEY_NUMBER, "m", .help = "where a tributary joins"},
    {"range", KEY_NUMBER, "m", .least = 2, .help = "in place of at: from and to; by default the whole channel"},
    {0},
};

static const KeySpec sediment_keys[] = {
    /* In the order of LoadKind. */
    {"law", KEY_CHOICE,
     .choices =
         (const char *const[]){"power", "meyer-peter-mueller", "wong-parker", "engelund-hansen", "van-rijn", NULL},
     .help = "of transport; power is coefficient |u|^exponent, in m2/s"},
    {"coefficient", KEY_NUMBER, .range = NOT_NEGATIVE, .help = "of the power law, in SI units"},
    {"exponent", KEY_NUMBER, .range = BETWEEN(1, 10), .fallback = "3", .help = "of the power law"},
    {"grain", KEY_NUMBER, "m", {true, true, 0, 2}, .help = "median diameter, for the other laws"},
    {"coarse_grain",
     KEY_NUMBER,
     "m",
     {true, true, 0, 4},
     .help = "d90, for van Rijn's law; by default twice the grain"},
    {"relative_density", KEY_NUMBER, .range = {true, true, 1, 25}, .fallback = "2.65", .help = "of the grains"},
    {"porosity", KEY_NUMBER, .range = BETWEEN(0, 0.95), .fallback = "0.4", .help = "of the bed"},
    {"width", KEY_FUNCTION, "m", POSITIVE, .variables = OF_X, .help = "of the movable bed; by default of the bottom"},
    {"floor", KEY_FUNCTION, "m", .variables = OF_X, .help = "level of a layer that cannot be eroded"},
    {"speed_up", KEY_NUMBER, .range = POSITIVE, .fallback = "1", .help = "factor on the time of the bed"},
    {"start", KEY_NUMBER, "s", NOT_NEGATIVE, "0", .help = "time until which the bed stays fixed"},
    {0},
};

static const KeySpec time_keys[] = {
    {"end", KEY_NUMBER, "s", {true, true, 0, 1e15}, .help = "time at which the run stops; without [time] it is steady"},
    {"step", KEY_NUMBER, "s", POSITIVE, .help = "a fixed step; by default cfl sets the steps"},
    {"steps", KEY_INTEGER, .range = BETWEEN(1, MOST_STEPS), .help = "number of steps, with either end or step"},
    {"max_step", KEY_NUMBER, "s", POSITIVE, .help = "longest step; by default a hundredth of the run"},
    {"min_step", KEY_NUMBER, "s", POSITIVE, "1e-6", .help = "the run stops as diverged if it needs a shorter step"},
    {0},
};

/* In the order of RiverScheme. */
const char *const canal_scheme_names[] = {"finite-volume", "maccormack",    "implicit-maccormack", "exner",
                                          "exner-upwind",  "standard-step", "direct-step",         NULL};

static const KeySpec solver_keys[] = {
    {"scheme", KEY_CHOICE, .choices = canal_scheme_names,
     .help = "by default finite-volume, or standard-step without [time]; exner moves the bed under a fixed surface"},
    {"cfl", KEY_NUMBER, .range = POSITIVE,
     .help = "Courant number; by default 0.45, but 0.8 for maccormack and 5 for its implicit form"},
    SETTLING_KEYS("1e-10"),
    {"to_depth", KEY_NUMBER, "m", POSITIVE, .help = "at which the direct step ends"},
    {"steps", KEY_INTEGER, .range = BETWEEN(1, MOST_POINTS), .fallback = "100", .help = "of the direct step"},
    {0},
};

static const KeySpec output_keys[] = {OUTPUT_KEYS, {0}};

const SectionSpec *const canal_schema[] = {
    &case_section_spec,
    &parameters_section,
    &(const SectionSpec){"grid", UNNAMED, "The reach. x points downstream.", grid_keys},
    &(const SectionSpec){"section", UNNAMED, "Its cross-sections.", section_keys},
    &(const SectionSpec){"physics", UNNAMED, "Friction and constants.", physics_keys},
    &(const SectionSpec){"initial", UNNAMED, "The water at time 0; without it, the bed is dry.", initial_keys},
    &(const SectionSpec){"boundary", NAMED, "An end: NAME is upstream or downstream. Others are closed.",
                         boundary_keys},
    &(const SectionSpec){"lateral", NAMED, "Water that joins from the side.", lateral_keys},
    &(const SectionSpec){"sediment", UNNAMED, "A movable bed.", sediment_keys},
    &(const SectionSpec){"time", UNNAMED, "How long to run.", time_keys},
    &(const SectionSpec){"solver", UNNAMED, "Numerical settings.", solver_keys},
    &(const SectionSpec){"output", UNNAMED, "What to write.", output_keys},
    &probe_section,
    &exact_section,
    &expect_section,
    NULL,
};

const char canal_starter[] = "[case]\n"
                             "model = channel\n"
                             "title = A flood wave passes a narrows\n"
                             "[grid]\n"
                             "x = 0, 5 km\n"
                             "cells = 200\n"
                             "slope = 0.0008\n"
                             "[section]\n"
                             "width = 20 - 12*exp(-((x - 3000)/250)^2)\n"
                             "side_slope = 1.5\n"
                             "[physics]\n"
                             "manning = 0.03\n"
                             "[initial]\n"
                             "profile = backwater\n"
                             "[boundary.upstream]\n"
                             "type = inflow\n"
                             "discharge = 20 + 130*sin(pi*min(t/7200, 1))^2\n"
                             "[boundary.downstream]\n"
                             "type = normal\n"
                             "[time]\n"
                             "end = 4 h\n"
                             "[probe.town]\n"
                             "at = 2.5 km\n"
                             "[expect]\n"
                             "volume_error = 0 +- 1e-10\n";

/* About 1000 steps for each member, whose state stays in the cache. */
const Benchmark canal_benchmarks[] = {
    {{"ensemble", "a thousand trapezoidal channels of 200 cells in one batch, with friction",
      "[case]\nmodel = channel\n[grid]\nx = 0, 2000\ncells = 200\nslope = 0.001\n"
      "[section]\nwidth = 5\nside_slope = 1\n[physics]\nmanning = 0.015\n[initial]\ndepth = 1.6\ndischarge = 10\n"
      "[boundary.upstream]\ntype = inflow\ndischarge = 20\n[boundary.downstream]\ntype = depth\ndepth = 1.6\n"
      "[time]\nend = 800\n[output]\nformats = none\n",
      4 * sizeof(double), "physics.manning", "0.012:0.03", 340},
     NULL},
    {{NULL}, NULL},
};
