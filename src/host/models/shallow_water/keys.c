/* The keys of the shallow-water model, and the cases that it brings along. */
#include "models/shallow_water/flood.h"

static const KeySpec grid_keys[] = {
    TERRAIN_KEYS,
    PLAIN_GRID_KEYS,
    SPACING_KEYS,
    NODE_KEYS,
    {"bed", KEY_FUNCTION, "m", .variables = OF_PLACE,
     .help = "bed level, 0 if not given; on terrain it replaces the level z, as for a levee"},
    {"active", KEY_FUNCTION, .variables = OF_PLACE,
     .help = "cells where this is 0 or has no value are solid, with walls around them"},
    {"domain", KEY_FUNCTION, .variables = OF_PLACE,
     .help = "an outline, or where this is above 0; [boundary] acts along its rim"},
    {"pits", KEY_CHOICE, .fallback = "keep", .choices = (const char *const[]){"keep", "fill", NULL},
     .help = "fill raises closed depressions to the level at which they spill"},
    {0},
};

static const KeySpec physics_keys[] = {
    {"manning", KEY_FUNCTION, "s/m^(1/3)", BETWEEN(0, 10), "0", .variables = OF_PLACE, .help = "Manning's roughness n"},
    {"gravity", KEY_NUMBER, "m/s2", POSITIVE, "9.81", .help = "acceleration of gravity"},
    {0},
};

static const KeySpec initial_keys[] = {
    {"depth", KEY_FUNCTION, "m", NOT_NEGATIVE, .variables = OF_PLACE, .help = "water depth; gaps in a raster are dry"},
    {"level", KEY_FUNCTION, "m", .variables = OF_PLACE, .help = "water level, in place of depth; higher ground is dry"},
    {"connected_to", KEY_NUMBER, "m", .least = 1, .most = 2,
     .help = "keeps only the body of water at this point, such as a reservoir"},
    {"u", KEY_FUNCTION, "m/s", .fallback = "0", .variables = OF_PLACE, .help = "velocity towards the east"},
    {"v", KEY_FUNCTION, "m/s", .fallback = "0", .variables = OF_PLACE, .help = "velocity towards the north"},
    {0},
};

static const KeySpec rain_keys[] = {
    {"rate", KEY_FUNCTION, "m/s", BETWEEN(0, 1), "0", .variables = OF_PLACE | OF_T, .help = "intensity, as in 50 mm/h",
     .input_name = "rain", .takes_frames = true},
    {"every", KEY_NUMBER, "s", POSITIVE,
     .help = "interval at which a rate that varies with both time and place is renewed"},
    {"pattern", KEY_FUNCTION, .range = NOT_NEGATIVE, .variables = OF_PLACE,
     .help = "factor on a rate that varies with time alone"},
    {"infiltration", KEY_FUNCTION, "m/s", BETWEEN(0, 1), "0", .variables = OF_PLACE,
     .help = "saturated conductivity K of the ground: its final rate of intake"},
    {"suction", KEY_FUNCTION, "m", NOT_NEGATIVE, "0", .variables = OF_PLACE,
     .help = "Green-Ampt suction head times moisture deficit; 0 gives a constant rate"},
    {0},
};

static const KeySpec source_keys[] = {
    {"discharge", KEY_FUNCTION, "m3/s", NOT_NEGATIVE, .required = true, .variables = OF_T,
     .help = "water added, spread evenly over the source's cells"},
    {"at", KEY_NUMBER, "m", .least = 1, .most = 2, .help = "its position; on terrain, in the file's coordinates"},
    {"radius", KEY_NUMBER, "m", NOT_NEGATIVE, .help = "spreads it over the cells with centres this near"},
    {"area", KEY_FUNCTION, .variables = OF_PLACE,
     .help = "in place of at: spreads it over the cells where this is above 0"},
    {0},
};

static const KeySpec boundary_keys[] = {
    /* In the order of SwBoundaryKind. */
    {"type", KEY_CHOICE, .required = true,
     .choices = (const char *const[]){"wall", "open", "free-fall", "level", "inflow", NULL},
     .help = "open lets water leave at its own depth, and free-fall over a brink"},
    {"level", KEY_FUNCTION, "m", .required = true, .variables = OF_T, .only_with_type = "level",
     .help = "water level outside"},
    {"discharge", KEY_FUNCTION, "m3/s", NOT_NEGATIVE, .required = true, .variables = OF_T, .only_with_type = "inflow",
     .help = "inflow through the whole side or part"},
    {"depth", KEY_FUNCTION, "m", POSITIVE, .variables = OF_T, .only_with_type = "inflow",
     .help = "depth of a supercritical inflow"},
    SEGMENT_KEYS,
    {0},
};

static const KeySpec section_keys[] = {
    {"line", KEY_NUMBER, "m", .required = true, .least = 4, .most = 2000,
     .help = "x, y of two or more points; flow to the right of the line counts as positive", .takes_shapes = true},
    {0},
};

static const char *const no_or_yes[] = {"no", "yes", NULL};

static const KeySpec zone_keys[] = {
    {"area", KEY_FUNCTION, .variables = OF_PLACE,
     .help = "outlines, or where this is above 0; by default where the files below have values"},
    {"solid", KEY_CHOICE, .choices = no_or_yes, .help = "yes puts walls around it, as for buildings"},
    {"bed", KEY_FUNCTION, "m", .variables = OF_PLACE, .help = "its bed level"},
    {"raise", KEY_FUNCTION, "m", .variables = OF_PLACE,
     .help = "height to add to the bed, as for a levee; negative for a ditch"},
    {"manning", KEY_FUNCTION, "s/m^(1/3)", BETWEEN(0, 10), .variables = OF_PLACE, .help = "its roughness"},
    {"infiltration", KEY_FUNCTION, "m/s", BETWEEN(0, 1), .variables = OF_PLACE, .help = "as in [rain]"},
    {"suction", KEY_FUNCTION, "m", NOT_NEGATIVE, .variables = OF_PLACE, .help = "as in [rain]"},
    {"depth", KEY_FUNCTION, "m", NOT_NEGATIVE, .variables = OF_PLACE, .help = "its depth of water at time 0"},
    {"level", KEY_FUNCTION, "m", .variables = OF_PLACE, .help = "or its water level, as for a lake"},
    {0},
};

static const KeySpec weir_keys[] = {
    {"line", KEY_NUMBER, "m", .required = true, .least = 4, .most = 2000,
     .help = "x, y of two or more points; flow to the right counts as positive", .takes_shapes = true},
    {"crest", KEY_FUNCTION, "m", .variables = OF_PLACE,
     .help = "its level; by default the :attribute of a file's lines, or their z"},
    {"coefficient", KEY_NUMBER, .range = BETWEEN(0, 3), .fallback = "1.7",
     .help = "C of q = C H^1.5, in SI units; the default is a broad crest"},
    {0},
};

static const KeySpec culvert_keys[] = {
    {"from", KEY_NUMBER, "m", .required = true, .least = 1, .most = 2,
     .help = "position of one mouth; flow from it counts as positive"},
    {"to", KEY_NUMBER, "m", .required = true, .least = 1, .most = 2, .help = "position of the other"},
    {"diameter", KEY_NUMBER, "m", POSITIVE, .help = "of a pipe"},
    {"width", KEY_NUMBER, "m", POSITIVE, .help = "of a box"},
    {"height", KEY_NUMBER, "m", POSITIVE, .help = "of a box"},
    {"barrels", KEY_INTEGER, .range = BETWEEN(1, 100), .fallback = "1", .help = "equal ones side by side"},
    {"length", KEY_NUMBER, "m", NOT_NEGATIVE, .help = "by default the distance of the mouths"},
    {"inverts", KEY_NUMBER, "m", .least = 1, .most = 2,
     .help = "levels of its floor at the mouths; by default their lowest beds"},
    {"manning", KEY_NUMBER, "s/m^(1/3)", BETWEEN(0, 1), "0.013", .help = "roughness of the barrel"},
    {"entrance_loss", KEY_NUMBER, .range = NOT_NEGATIVE, .fallback = "0.5", .help = "in velocity heads"},
    {"flap", KEY_CHOICE, .fallback = "no", .choices = no_or_yes, .help = "yes allows no flow back"},
    {0},
};

static const KeySpec time_keys[] = {
    {"end",
     KEY_NUMBER,
     "s",
     {true, true, 0, 1e15},
     .help = "time at which the run stops; without [time], a case with an inflow is steady"},
    {"max_step", KEY_NUMBER, "s", POSITIVE, "10", .help = "longest time step"},
    {"min_step", KEY_NUMBER, "s", POSITIVE, "1e-6",
     .help = "the run stops as diverged if the flow needs a shorter step"},
    {0},
};

/* In the order of SwScheme. */
const char *const flood_scheme_names[] = {"muscl-hancock", "maccormack", "beam-warming", "ni", NULL};

static const KeySpec solver_keys[] = {
    {"scheme", KEY_CHOICE, .fallback = "muscl-hancock", .choices = flood_scheme_names,
     .help = "all but the first are the textbook's, on the nodes of the grid, and need a wet bed"},
    {"cfl", KEY_NUMBER, .range = POSITIVE,
     .help = "Courant number, summed over both directions; by default 0.9, 0.8, 1.5 and 0.7 for these schemes"},
    {"precision", KEY_CHOICE, .fallback = "double", .choices = (const char *const[]){"double", "single", NULL},
     .help = "of the fields; single takes half the memory, and most GPUs are far quicker in it"},
    {"order", KEY_INTEGER, .range = BETWEEN(1, 2), .fallback = "2", .help = "1 is for a quick look, and smears fronts"},
    SETTLING_KEYS("1e-6"),
    {0},
};

static const KeySpec output_keys[] = {
    OUTPUT_KEYS,
    /* In the order of SwQuantity, from FIRST_EXTRA_MAP. */
    {"maps", KEY_CHOICE, .most = SW_QUANTITY_COUNT - FIRST_EXTRA_MAP,
     .choices = (const char *const[]){"max_level", "max_unit_discharge", "peak_time", "duration", "infiltrated",
                                      "hazard", NULL},
     .help = "maps beside max_depth, max_speed and arrival_time"},
    {"threshold",
     KEY_NUMBER,
     "m",
     {true, false, SW_DRY, HUGE_VAL},
     "0.05",
     .help = "depth above which a cell counts as flooded, and its speed is mapped"},
    {0},
};

const SectionSpec *const flood_schema[] = {
    &case_section_spec,
    &parameters_section,
    &(const SectionSpec){"grid", UNNAMED, "The ground: a terrain file, or rectangles or a fitted grid with a bed.",
                         grid_keys},
    &(const SectionSpec){"physics", UNNAMED, "Friction and gravity.", physics_keys},
    &(const SectionSpec){"initial", UNNAMED, "The water at time 0; without it, all is dry.", initial_keys},
    &(const SectionSpec){"rain", UNNAMED, "Rain, and what the ground takes.", rain_keys},
    &(const SectionSpec){"source", NAMED, "A hydrograph that enters inside the grid.", source_keys},
    &(const SectionSpec){"zone", NAMED, "An area with values of its own: buildings, a levee, a wood, a lake.",
                         zone_keys},
    &(const SectionSpec){"weir", NAMED, "A levee or a wall that is thinner than a cell.", weir_keys},
    &(const SectionSpec){"culvert", NAMED, "A pipe or a box that joins two places.", culvert_keys},
    &(const SectionSpec){"boundary", MAYBE_NAMED, BOUNDARY_HELP, boundary_keys},
    &(const SectionSpec){"time", UNNAMED, "How long to run.", time_keys},
    &(const SectionSpec){"solver", UNNAMED, "Numerical settings.", solver_keys},
    &(const SectionSpec){"output", UNNAMED, "What to write.", output_keys},
    &probe_section,
    &probes_section,
    &(const SectionSpec){"section", NAMED, "A line through which the discharge is measured.", section_keys},
    &exact_section,
    &expect_section,
    NULL,
};

bool flood_keeps_details(const Case *input)
{
    const Value *maps = case_value(input, "output", "maps");
    return maps && (maps->choices << FIRST_EXTRA_MAP) &
                       (1U << SW_MAX_FLOW | 1U << SW_PEAK_TIME | 1U << SW_DURATION | 1U << SW_HAZARD);
}

bool flood_infiltrates(const Case *input)
{
    const Value *conductivity = case_value(input, "rain", "infiltration");
    return conductivity->uses || conductivity->numbers[0] > 0 || flood_zones_set(input, "infiltration");
}

const char flood_starter[] = "[case]\n"
                             "model = shallow-water\n"
                             "title = A flood wave in a winding valley\n"
                             "[parameters]\n"
                             "peak = 60 m3/s\n"
                             "[grid]\n"
                             "x = 0, 1000\n"
                             "y = -200, 200\n"
                             "cells = 200, 80\n"
                             "bed = 5 - x/200 + abs(y - 60*sin(x/90))/40\n"
                             "[physics]\n"
                             "manning = 0.035\n"
                             "[source.river]\n"
                             "discharge = peak*sin(pi*min(t/1200, 1))^2\n"
                             "at = 30, 20\n"
                             "radius = 15\n"
                             "[boundary.right]\n"
                             "type = open\n"
                             "[time]\n"
                             "end = 40 min\n"
                             "[output]\n"
                             "every = 5 min\n"
                             "[probe.bridge]\n"
                             "at = 565, 0\n"
                             "[expect]\n"
                             "volume_error = 0 +- 1e-11\n";

#define BENCHMARK_HEAD "[case]\nmodel = shallow-water\n[parameters]\nn = 1000\n[output]\nformats = none\n"

#define BENCHMARK_DAM_BREAK                                         \
    BENCHMARK_HEAD "[grid]\nx = 0, 100\ny = 0, 100\ncells = n, n\n" \
                   "[initial]\ndepth = hypot(x - 50, y - 50) < 20 ? 2.5 : 0.5\n[time]\nend = 720/n\n"

/* Each takes about 100 steps, whatever n is. A step reads the state, the bed and two maxima, and writes
 * the state; infiltration reads and writes one more field, and a fitted grid reads its measures and roughness. */
const Benchmark flood_benchmarks[] = {
    {{"dam-break", "circular dam break, wet everywhere, without friction", BENCHMARK_DAM_BREAK, 9 * sizeof(real),
      .flops_per_cell = 250},
     NULL},
    {{"dam-break-32", "the same in single precision", BENCHMARK_DAM_BREAK "[solver]\nprecision = single\n",
      9 * sizeof(float), .flops_per_cell = 260, true},
     NULL},
    {{"storm", "rain on hills, with friction, infiltration and open sides",
      BENCHMARK_HEAD "[grid]\nx = 0, 10*n\ny = 0, 10*n\ncells = n, n\nbed = 20*sin(x/230)*cos(y/170) + x/50\n"
                     "[physics]\nmanning = 0.05\n[initial]\ndepth = 0.01\n"
                     "[rain]\nrate = 2e-5\ninfiltration = 1e-6\n[boundary]\ntype = open\n"
                     "[time]\nend = 100\nmax_step = 1\n",
      11 * sizeof(real), .flops_per_cell = 430},
     NULL},
    {{"maccormack", "predictor and corrector on the nodes of a widening channel, with friction",
      BENCHMARK_HEAD "[grid]\nx = 0, 30\nlower = 0\nupper = 20 + x^2/100\nnodes = n, n\n[physics]\nmanning = 0.012\n"
                     "[initial]\ndepth = 1\nu = 6\n[boundary.left]\ntype = inflow\ndischarge = 120\ndepth = 1\n"
                     "[boundary.right]\ntype = open\n[solver]\nscheme = maccormack\n[time]\nend = 80/n\n",
      17 * sizeof(real), .flops_per_cell = 530},
     NULL},
    {{NULL, NULL, NULL, 0}, NULL},
};
