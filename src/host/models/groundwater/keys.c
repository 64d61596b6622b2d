/* The keys of the groundwater model. */
#include "models/groundwater/aquifer.h"

enum { MOST_LINE_NUMBERS = 2000 };

static const KeySpec grid_keys[] = {MESH_KEYS("x"), ACTIVE_KEY, {0}};

static const KeySpec aquifer_keys[] = {
    {"type", KEY_CHOICE, .fallback = "confined", .choices = (const char *const[]){"confined", "unconfined", NULL},
     .help = "an unconfined aquifer is as thick as the water stands in it; a vertical section is confined"},
    {"conductivity", KEY_FUNCTION, "m/s", NOT_NEGATIVE, .variables = OF_XY,
     .help = "hydraulic conductivity; cells with 0 are inactive"},
    {"conductivity_y", KEY_FUNCTION, "m/s", POSITIVE, .variables = OF_XY,
     .help = "along y, where it differs from that along x"},
    {"transmissivity", KEY_FUNCTION, "m2/s", NOT_NEGATIVE, .variables = OF_XY, .only_with_type = "confined",
     .help = "in place of conductivity"},
    {"transmissivity_y", KEY_FUNCTION, "m2/s", POSITIVE, .variables = OF_XY, .only_with_type = "confined",
     .help = "along y, where it differs"},
    {"base", KEY_FUNCTION, "m", .fallback = "0", .variables = OF_XY, .help = "level of its impermeable base"},
    {"top", KEY_FUNCTION, "m", .variables = OF_XY,
     .help = "level of its top; without one a confined aquifer is 1 m thick, and an unconfined one has no limit"},
    {"storativity", KEY_FUNCTION, .range = NOT_NEGATIVE, .variables = OF_XY,
     .help = "water released per area and fall of head, while it is confined"},
    {"specific_yield", KEY_FUNCTION, .range = {true, true, 0, 1}, .variables = OF_XY, .only_with_type = "unconfined",
     .help = "drainable porosity"},
    {"recharge", KEY_FUNCTION, "m/s", .fallback = "0", .variables = OF_XYT,
     .help = "inflow from above; negative for evaporation", .input_name = "recharge"},
    {"leakance", KEY_FUNCTION, "s-1", NOT_NEGATIVE, "0", .variables = OF_XY,
     .help = "conductivity over thickness of a layer through which it leaks"},
    {"leakage_head", KEY_FUNCTION, "m", .variables = OF_XYT,
     .help = "head beyond that layer; by default the initial head"},
    {0},
};

static const KeySpec initial_keys[] = {
    {"head", KEY_FUNCTION, "m", .variables = OF_XY,
     .help = "at the start, and what drawdown is counted from; in a steady case a first guess"},
    {0},
};

static const KeySpec boundary_keys[] = {
    /* In the order of DiffusionPort. */
    {"type", KEY_CHOICE, .required = true, .choices = (const char *const[]){"closed", "fixed", "flux", "leaky", NULL},
     .help = "leaky lets in conductance*(head - the head inside)"},
    {"head", KEY_FUNCTION, "m", .required = true, .variables = OF_XYT, .only_with_type = "fixed or leaky",
     .help = "on the boundary, or beyond it"},
    {"flux", KEY_FUNCTION, "m2/s", .required = true, .variables = OF_XYT, .only_with_type = "flux",
     .help = "inflow per length of the boundary"},
    {"conductance", KEY_FUNCTION, "m/s", POSITIVE, .required = true, .variables = OF_XYT, .only_with_type = "leaky",
     .help = "per length of the boundary"},
    SEGMENT_KEYS,
    REACH_KEY,
    {0},
};

static const KeySpec well_keys[] = {
    POINT_KEY,
    {"rate", KEY_FUNCTION, "m3/s", .required = true, .variables = OF_T,
     .help = "positive when it pumps out; on a line, per metre of width"},
    {"radius", KEY_NUMBER, "m", POSITIVE, "0.1", .help = "for the level in the well"},
    {"least_thickness", KEY_NUMBER, "m", POSITIVE, "0.5",
     .help = "of an unconfined aquifer, below which pumping is cut back in proportion"},
    {0},
};

static const KeySpec fixed_keys[] = {
    REGION_KEYS,
    {"head", KEY_FUNCTION, "m", .required = true, .variables = OF_XYT, .help = "at their centres"},
    {0},
};

#define BED_KEY                                                                                                  \
    {                                                                                                            \
        "leakance", KEY_FUNCTION, "s-1", POSITIVE, .required = true, .variables = OF_XYT,                        \
                                                   .help = "inflow per area of its cells and difference of head" \
    }

static const KeySpec river_keys[] = {
    REGION_KEYS,
    {"level", KEY_FUNCTION, "m", .required = true, .variables = OF_XYT, .help = "of its water"},
    {"bottom", KEY_FUNCTION, "m", .required = true, .variables = OF_XY,
     .help = "of its bed; a head below that draws no more"},
    BED_KEY,
    {0},
};

static const KeySpec drain_keys[] = {
    REGION_KEYS,
    {"level", KEY_FUNCTION, "m", .required = true, .variables = OF_XYT,
     .help = "it takes the water that stands above this"},
    BED_KEY,
    {0},
};

#define LINE_KEY                                                                             \
    {                                                                                        \
        "line", KEY_NUMBER, "m", .required = true, .least = 4, .most = MOST_LINE_NUMBERS,    \
                                 .help = "x1, y1, x2, y2, ...; it follows the nearest faces" \
    }

static const KeySpec wall_keys[] = {
    LINE_KEY,
    {"resistance", KEY_NUMBER, "s", POSITIVE,
     .help = "its thickness over its conductivity; by default it lets nothing through"},
    {0},
};

static const KeySpec section_keys[] = {LINE_KEY, {0}};
static const KeySpec time_keys[] = {CLOCK_KEYS, {0}};

static const KeySpec solver_keys[] = {
    /* In the order of MarchScheme. */
    {"scheme", KEY_CHOICE, .choices = (const char *const[]){"backward-euler", "sdirk2", "explicit", NULL},
     .help = "by default sdirk2 if the problem is linear, and otherwise backward-euler"},
    {"accuracy", KEY_NUMBER, .range = BETWEEN(1e-9, 0.1),
     .help = "error of a step over the greatest change of head, which sets its length; by default 1e-3 with sdirk2, or "
             "2e-5"},
    {"head_tolerance", KEY_NUMBER, "m", BETWEEN(1e-13, 1), "1e-8",
     .help = "change at which a nonlinear iteration stops"},
    LINEAR_SOLVER_KEYS,
    {0},
};

static const KeySpec output_keys[] = {OUTPUT_KEYS, SNAPSHOT_STEPS_KEY, {0}};

const SectionSpec *const aquifer_schema[] = {
    &case_section_spec,
    &parameters_section,
    &(const SectionSpec){"grid", UNNAMED, MESH_HELP, grid_keys},
    &(const SectionSpec){"aquifer", UNNAMED, "The layer that carries the water.", aquifer_keys},
    &(const SectionSpec){"initial", UNNAMED, "The state at time 0.", initial_keys},
    &(const SectionSpec){"boundary", MAYBE_NAMED, BOUNDARY_HELP, boundary_keys},
    &(const SectionSpec){"well", NAMED, "A well. It reports its rate, the head in it, and what it could not pump.",
                         well_keys},
    &(const SectionSpec){"fixed", NAMED, "Cells that are held at a head, such as a lake. A later one wins.",
                         fixed_keys},
    &(const SectionSpec){"river", NAMED, "Cells that exchange water through a bed.", river_keys},
    &(const SectionSpec){"drain", NAMED, "Cells that only lose water.", drain_keys},
    &(const SectionSpec){"wall", NAMED, "A sheet pile or a slurry wall.", wall_keys},
    &(const SectionSpec){"section", NAMED,
                         "A line that reports the discharge to its right, its mean head and the uplift on it.",
                         section_keys},
    &(const SectionSpec){"time", UNNAMED, "How long to run.", time_keys},
    &(const SectionSpec){"solver", UNNAMED, "How to step, and to solve the linear systems.", solver_keys},
    &(const SectionSpec){"output", UNNAMED, "What to write.", output_keys},
    &probe_section,
    &exact_section,
    &expect_section,
    NULL,
};

const char aquifer_starter[] = "[case]\n"
                               "model = groundwater\n"
                               "title = A well beside a river\n"
                               "[grid]\n"
                               "x = 0, 1000\n"
                               "y = 0, 600\n"
                               "cells = 100, 60\n"
                               "[aquifer]\n"
                               "type = unconfined\n"
                               "conductivity = 10 m/d\n"
                               "recharge = 0.5 mm/d\n"
                               "[boundary.left]\n"
                               "type = fixed\n"
                               "head = 20\n"
                               "[well.supply]\n"
                               "at = 400, 300\n"
                               "rate = 800 m3/d\n"
                               "[probe.farm]\n"
                               "at = 600, 400\n"
                               "[expect]\n"
                               "volume_error = 0 +- 1e-7\n";
