/* The keys of the incompressible model. */
#include "grid/graded.h"
#include "models/incompressible/vessel.h"

const char *const equation_keys[EQ_COUNT] = {"u", "v", "w", "k", "epsilon", "temperature", "pressure"};

static const KeySpec grid_keys[] = {
    GRADED_GRID_KEYS,
    {"geometry", KEY_CHOICE, .fallback = "planar", .choices = (const char *const[]){"planar", "axisymmetric", NULL},
     .help = "flows and forces are per metre of depth, or of the whole turn about the x axis"},
    {0},
};

static const KeySpec fluid_keys[] = {
    {"density", KEY_NUMBER, "kg/m3", POSITIVE, .required = true, .help = "constant"},
    {"viscosity", KEY_NUMBER, "Pa.s", POSITIVE, .required = true, .help = "dynamic"},
    {"heat_capacity", KEY_NUMBER, "J/(kg.K)", POSITIVE, .help = "needed with heat"},
    {"prandtl", KEY_NUMBER, .range = BETWEEN(1e-4, 1e6), .help = "needed with heat"},
    {"conductivity", KEY_NUMBER, "W/(m.K)", POSITIVE, .help = "in place of prandtl"},
    {"expansion", KEY_NUMBER, "1/K", .help = "thermal, of the volume; it switches buoyancy on"},
    {"reference_temperature", KEY_NUMBER, "K", .help = "at which there is no buoyancy; by default that of the start"},
    {0},
};

static const KeySpec physics_keys[] = {
    {"turbulence", KEY_CHOICE, .fallback = "laminar", .choices = (const char *const[]){"laminar", "k-epsilon", NULL},
     .help = "k-epsilon has wall functions"},
    {"wall_cells", KEY_CHOICE, .choices = (const char *const[]){"log", "teach", NULL},
     .help = "how k is produced and destroyed beside a wall; by default log"},
    {"gravity", KEY_NUMBER, "m/s2", .least = 2,
     .help = "along x and y, for buoyancy; by default 9.81 against y, or against the axis"},
    {"heat_source", KEY_FUNCTION, "W/m3", .variables = OF_XY, .help = "in the fluid"},
    {0},
};

// clang-format off
#define SURFACE_KEYS(moving, walls)                                                                      \
    {"u", KEY_FUNCTION, "m/s", .variables = OF_XYT, .only_with_type = (moving), .help = "along x; a wall only slides"}, \
    {"v", KEY_FUNCTION, "m/s", .variables = OF_XYT, .only_with_type = (moving), .help = "along y"},      \
    {"w", KEY_FUNCTION, "m/s", .variables = OF_XYT, .only_with_type = (moving), .help = "swirl, around the axis"}, \
    {"temperature", KEY_FUNCTION, "K", .variables = OF_XYT, .only_with_type = (moving),                  \
     .help = "as a plain number, on any one scale with the steps of a kelvin"},                          \
    {"heat_flux", KEY_FUNCTION, "W/m2", .variables = OF_XYT, .only_with_type = (walls),                  \
     .help = "into the fluid; with neither, a wall is adiabatic"},                                       \
    {"roughness", KEY_FUNCTION, "m", NOT_NEGATIVE, .variables = OF_XY, .only_with_type = (walls),        \
     .help = "equivalent sand grain, in turbulent flow"}
// clang-format on

static const KeySpec boundary_keys[] = {
    /* In the order of BorderKind. */
    {"type", KEY_CHOICE, .required = true,
     .choices = (const char *const[]){"wall", "inlet", "pressure", "outflow", "symmetry", "axis", NULL},
     .help =
         "pressure is the usual outlet, and its other values are those of backflow; outflow carries the profile on"},
    SURFACE_KEYS("wall or inlet or pressure", "wall"),
    {"pressure", KEY_FUNCTION, "Pa", .fallback = "0", .variables = OF_XYT, .only_with_type = "pressure",
     .help = "static, without the hydrostatic part"},
    {"k", KEY_FUNCTION, "m2/s2", POSITIVE, .variables = OF_XYT, .only_with_type = "inlet or pressure",
     .help = "turbulent kinetic energy"},
    {"epsilon", KEY_FUNCTION, "m2/s3", POSITIVE, .variables = OF_XYT, .only_with_type = "inlet or pressure",
     .help = "its dissipation"},
    {"intensity", KEY_NUMBER, .range = {true, true, 0, 1}, .fallback = "0.05", .only_with_type = "inlet",
     .help = "in place of k: the turbulence over the mean speed"},
    {"diameter", KEY_NUMBER, "m", POSITIVE, .only_with_type = "inlet",
     .help = "in place of epsilon: the hydraulic diameter; by default twice the inlet's width"},
    SEGMENT_KEYS,
    {0},
};

static const KeySpec block_keys[] = {
    {"x", KEY_NUMBER, "m", .least = 2, .help = "from and to; by default all"},
    {"y", KEY_NUMBER, "m", .least = 2, .help = "likewise"},
    {"area", KEY_FUNCTION, .variables = OF_XY, .help = "of those cells, the ones where this is above 0"},
    SURFACE_KEYS(NULL, NULL),
    {0},
};

static const KeySpec initial_keys[] = {
    {"u", KEY_FUNCTION, "m/s", .variables = OF_XY, .help = "by default the potential flow from the inlets"},
    {"v", KEY_FUNCTION, "m/s", .variables = OF_XY, .help = "likewise"},
    {"w", KEY_FUNCTION, "m/s", .variables = OF_XY, .help = "by default 0"},
    {"k", KEY_FUNCTION, "m2/s2", POSITIVE, .variables = OF_XY, .help = "by default that of the inlets"},
    {"epsilon", KEY_FUNCTION, "m2/s3", POSITIVE, .variables = OF_XY, .help = "likewise"},
    {"temperature", KEY_FUNCTION, "K", .variables = OF_XY,
     .help = "by default that of the inlets, or the mean of the walls'"},
    {"pressure", KEY_FUNCTION, "Pa", .variables = OF_XY, .help = "by default that of an outlet"},
    {0},
};

static const KeySpec time_keys[] = {CLOCK_KEYS, {0}};

#define RELAXATION_KEY(name, text)                                    \
    {                                                                 \
        name, KEY_NUMBER, .range = {true, true, 0, 1}, .help = (text) \
    }

static const KeySpec solver_keys[] = {
    {"preset", KEY_CHOICE, .fallback = "default", .choices = (const char *const[]){"default", "teach", NULL},
     .help = "teach has the settings of the program TEACH-T; the other keys override it"},
    {"method", KEY_CHOICE, .choices = (const char *const[]){"simplec", "simple", NULL}, .help = "by default simplec"},
    /* In the order of FlowScheme. */
    {"scheme", KEY_CHOICE, .choices = (const char *const[]){"van-leer", "central", "hybrid", "upwind", NULL},
     .help = "of convection; by default van-leer, with upwind for k and epsilon"},
    {"linear", KEY_CHOICE, .choices = (const char *const[]){"multigrid", "line", NULL},
     .help = "line is three sweeps for each equation and five for the pressure; by default multigrid"},
    {"tolerance", KEY_NUMBER, .range = BETWEEN(1e-14, 0.1), .fallback = "1e-5", .help = "of every scaled residual"},
    {"max_iterations", KEY_INTEGER, .range = BETWEEN(1, 1e6), .help = "by default 20000, or 1000 in a time step"},
    RELAXATION_KEY("relaxation", "of the velocities; by default it suits the method and the flow"),
    RELAXATION_KEY("pressure_relaxation", "likewise"),
    RELAXATION_KEY("turbulence_relaxation", "of k and epsilon"),
    RELAXATION_KEY("viscosity_relaxation", "of the eddy viscosity"),
    RELAXATION_KEY("heat_relaxation", "of the temperature"),
    {0},
};

static const KeySpec reference_keys[] = {
    {"velocity", KEY_NUMBER, "m/s", POSITIVE, .help = "of the skin friction and the residuals"},
    {"length", KEY_NUMBER, "m", POSITIVE, .help = "of the Nusselt number"},
    {"temperature", KEY_NUMBER, "K", .help = "of the fluid, in the Nusselt number"},
    {0},
};

static const KeySpec station_keys[] = {
    {"wall", KEY_TEXT, .required = true, .help = "a boundary's name, or a block's and its side, as in rib.top"},
    {"at", KEY_NUMBER, "m", .required = true, .help = "x or y along it"},
    {0},
};

static const KeySpec line_keys[] = {
    {"from", KEY_NUMBER, "m", .required = true, .least = 2, .help = "one end"},
    {"to", KEY_NUMBER, "m", .required = true, .least = 2, .help = "the other"},
    {"points", KEY_INTEGER, .range = BETWEEN(2, 100000), .fallback = "401", .help = "evenly spaced"},
    {0},
};

static const KeySpec output_keys[] = {OUTPUT_KEYS, SNAPSHOT_STEPS_KEY, {0}};

const SectionSpec *const incompressible_schema[] = {
    &case_section_spec,
    &parameters_section,
    &(const SectionSpec){"grid", UNNAMED, "A rectangle of cells. If it is axisymmetric, y is the radius.", grid_keys},
    &(const SectionSpec){"fluid", UNNAMED, "Its properties.", fluid_keys},
    &(const SectionSpec){"physics", UNNAMED,
                         "Heat is solved where a temperature or heat is given, and swirl where w is.", physics_keys},
    &(const SectionSpec){"boundary", MAYBE_NAMED,
                         "All sides; one side (left, right, bottom, top); or a part. Others are walls, or the axis.",
                         boundary_keys},
    &(const SectionSpec){"block", NAMED, "A solid: the cells whose centres it covers. A later one wins.", block_keys},
    &(const SectionSpec){"initial", UNNAMED, "The state at time 0, or the first guess.", initial_keys},
    &(const SectionSpec){"time", UNNAMED, "Leave it out for a steady flow.", time_keys},
    &(const SectionSpec){"solver", UNNAMED, "The iteration.", solver_keys},
    &(const SectionSpec){"reference", UNNAMED,
                         "Scales, where the duct's own bulk values and hydraulic diameter do not suit.",
                         reference_keys},
    &(const SectionSpec){"station", NAMED, "A place on a wall, whose values become results.", station_keys},
    &(const SectionSpec){"line", NAMED, "A profile. It gives a table, a plot, and the extremes along it.", line_keys},
    &(const SectionSpec){"output", UNNAMED, "What to write.", output_keys},
    &probe_section,
    &exact_section,
    &expect_section,
    NULL,
};

const char incompressible_starter[] = "[case]\n"
                                      "model = incompressible\n"
                                      "title = Air over a heated rib\n"
                                      "[grid]\n"
                                      "x = 0, 1\n"
                                      "y = 0, 0.1\n"
                                      "cells = 100, 20\n"
                                      "[fluid]\n"
                                      "density = 1.2\n"
                                      "viscosity = 1.8e-5\n"
                                      "heat_capacity = 1005\n"
                                      "prandtl = 0.71\n"
                                      "[physics]\n"
                                      "turbulence = k-epsilon\n"
                                      "[boundary.left]\n"
                                      "type = inlet\n"
                                      "u = 10\n"
                                      "temperature = 20\n"
                                      "[boundary.right]\n"
                                      "type = pressure\n"
                                      "[block.rib]\n"
                                      "x = 0.2, 0.24\n"
                                      "y = 0, 0.03\n"
                                      "temperature = 80\n"
                                      "[line.wake]\n"
                                      "from = 0.35, 0\n"
                                      "to = 0.35, 0.1\n"
                                      "[expect]\n"
                                      "heat_error = 0 +- 1e-3\n";
