/* The keys of the poisson model. They have no units of their own: any consistent system serves. */
#include "models/poisson/problem.h"

static const KeySpec grid_keys[] = {MESH_KEYS("y"), ACTIVE_KEY, {0}};

static const KeySpec physics_keys[] = {
    {"conductivity", KEY_FUNCTION, ANY_UNIT, POSITIVE, "1", .variables = OF_XY,
     .help = "k in -div(k grad u) + a u = s"},
    {"conductivity_y", KEY_FUNCTION, ANY_UNIT, POSITIVE, .variables = OF_XY,
     .help = "k along y, where it differs from that along x"},
    {"source", KEY_FUNCTION, ANY_UNIT, .fallback = "0", .variables = OF_XY, .help = "s, per unit area"},
    {"absorption", KEY_FUNCTION, ANY_UNIT, NOT_NEGATIVE, "0", .variables = OF_XY, .help = "a"},
    {0},
};

static const KeySpec boundary_keys[] = {
    /* In the order of DiffusionPort. */
    {"type", KEY_CHOICE, .required = true,
     .choices = (const char *const[]){"closed", "fixed", "flux", "transfer", NULL},
     .help = "transfer lets in coefficient*(ambient - u)"},
    {"value", KEY_FUNCTION, ANY_UNIT, .required = true, .variables = OF_XY, .only_with_type = "fixed",
     .help = "u on the boundary"},
    {"flux", KEY_FUNCTION, ANY_UNIT, .required = true, .variables = OF_XY, .only_with_type = "flux",
     .help = "inflow per unit length"},
    {"coefficient", KEY_FUNCTION, ANY_UNIT, POSITIVE, .required = true, .variables = OF_XY,
     .only_with_type = "transfer", .help = "of transfer"},
    {"ambient", KEY_FUNCTION, ANY_UNIT, .required = true, .variables = OF_XY, .only_with_type = "transfer",
     .help = "u far outside"},
    SEGMENT_KEYS,
    REACH_KEY,
    {0},
};

static const KeySpec fixed_keys[] = {
    REGION_KEYS,
    {"value", KEY_FUNCTION, ANY_UNIT, .required = true, .variables = OF_XY, .help = "u at their centres"},
    {0},
};

static const KeySpec solver_keys[] = {LINEAR_SOLVER_KEYS, {0}};
static const KeySpec output_keys[] = {FORMATS_KEY, {0}};

const SectionSpec *const poisson_schema[] = {
    &case_section_spec,
    &parameters_section,
    &(const SectionSpec){"grid", UNNAMED, MESH_HELP, grid_keys},
    &(const SectionSpec){"physics", UNNAMED, "The equation. A value with a unit is converted to SI.", physics_keys},
    &(const SectionSpec){"boundary", MAYBE_NAMED, BOUNDARY_HELP, boundary_keys},
    &(const SectionSpec){"fixed", NAMED,
                         "Cells that are held at a value, such as a drain or an electrode. A later one wins.",
                         fixed_keys},
    &(const SectionSpec){"solver", UNNAMED, "How to solve the linear system.", solver_keys},
    &(const SectionSpec){"output", UNNAMED, "What to write.", output_keys},
    &probe_section,
    &exact_section,
    &expect_section,
    NULL,
};

const char poisson_starter[] = "[case]\n"
                               "model = poisson\n"
                               "title = Seepage past a lens of clay\n"
                               "[grid]\n"
                               "x = 0, 100\n"
                               "y = 0, 50\n"
                               "cells = 200, 100\n"
                               "[physics]\n"
                               "conductivity = hypot((x - 50)/2, y - 20) < 10 ? 0.01 : 1\n"
                               "[boundary.left]\n"
                               "type = fixed\n"
                               "value = 10\n"
                               "[boundary.drain]\n"
                               "type = fixed\n"
                               "value = 0\n"
                               "side = right\n"
                               "range = 30, 50\n"
                               "[probe.lens]\n"
                               "at = 50, 20\n"
                               "[expect]\n"
                               "balance_error = 0 +- 1e-8\n";
