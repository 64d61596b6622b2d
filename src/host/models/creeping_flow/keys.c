/* The keys of the creeping-flow model. */
#include "grid/polygon.h"
#include "models/creeping_flow/creep.h"

static const KeySpec geometry_keys[] = {
    {"shape", KEY_CHOICE, .choices = (const char *const[]){"tunnel", "channel", "polygon", NULL},
     .help = "the tunnel has a flared entry with a uniform inflow, and the channel a parabolic one"},
    {"mesh", KEY_FILE,
     .help = "in place of shape: a file of Gmsh, ASCII 2.2 or 4.1, whose physical curves name the boundaries"},
    {"mesh_unit", KEY_NUMBER, "m", POSITIVE, .fallback = "1", .help = "of its coordinates"},
    {"length", KEY_NUMBER, "m", .help = "x of the outlet of a tunnel or channel; by default 20 fence lengths"},
    {"height", KEY_NUMBER, "m", POSITIVE, .help = "of its roof; by default 10 fence lengths"},
    {"start", KEY_NUMBER, "m", .fallback = "0", .help = "x at which its floor begins"},
    {"points", KEY_NUMBER, "m", .least = 6, .most = 2 * MOST_VERTICES, .help = "x and y of each vertex of a polygon"},
    {"names", KEY_TEXT, .help = "of its edges, from each vertex to the next; by default all are wall"},
    {0},
};

static const KeySpec fence_keys[] = {
    {"position", KEY_NUMBER, "m", .help = "x of its front foot; by default 5 lengths"},
    {"angle", KEY_NUMBER, "deg", BETWEEN(1, 179), .fallback = "90", .help = "from the floor downstream"},
    {"thickness", KEY_NUMBER, "m", POSITIVE,
     .help = "along the floor; by default 0.01 lengths. A thick one is a block"},
    {"top", KEY_NUMBER, "m", NOT_NEGATIVE, .help = "its width there, if that differs; 0 makes a ridge"},
    {"length", KEY_NUMBER, "m", POSITIVE, .fallback = "1", .help = "from its foot to its tip"},
    {0},
};

static const KeySpec mesh_keys[] = {
    {"fineness", KEY_NUMBER, .range = BETWEEN(0.01, 10), .fallback = "0.5",
     .help = "scales all sizes; half of it gives four times the triangles"},
    {"size", KEY_NUMBER, "m", POSITIVE,
     .help = "far from all else; by default a quarter of the height, or of a polygon's width"},
    {"corners", KEY_NUMBER, "m", NOT_NEGATIVE, .most = MOST_VERTICES,
     .help = "the size at each vertex of a polygon, or 0; or one for all that are sharp or part two boundaries. By "
             "default size/100. With a fence, that at its feet; by default 0.001 lengths"},
    {"near", KEY_NUMBER, "m", .least = 4, .most = 400, .help = "x and y of both ends of lines along which it is finer"},
    {"near_size", KEY_NUMBER, "m", POSITIVE,
     .help = "on them and on the fence; by default a tenth of the fence's length, or of size"},
    {0},
};

static const KeySpec physics_keys[] = {
    {"reynolds", KEY_NUMBER, .range = BETWEEN(0, 1e9),
     .help = "of a length and a speed of 1, with stresses in viscosity times speed over length; by default 0"},
    {0},
};

static const KeySpec fluid_keys[] = {
    {"viscosity", KEY_NUMBER, "Pa.s", POSITIVE, .help = "dynamic"},
    {"density", KEY_NUMBER, "kg/m3", NOT_NEGATIVE, .help = "0 gives Stokes flow"},
    {0},
};

static const KeySpec boundary_keys[] = {
    {"type", KEY_CHOICE, .choices = (const char *const[]){"wall", "inlet", "outlet", "velocity", NULL},
     .help =
         "an inlet's flow is made exact, and a velocity is taken as it is. By default the name tells, or it is a wall"},
    {"u", KEY_FUNCTION, "m/s", .variables = OF_XY, .help = "along x; a wall only slides"},
    {"v", KEY_FUNCTION, "m/s", .variables = OF_XY, .help = "along y"},
    {"speed", KEY_NUMBER, "m/s", .help = "in their place: the mean across an inlet; by default 1"},
    {"profile", KEY_CHOICE, .choices = (const char *const[]){"parabolic", "uniform", NULL},
     .help = "of that; by default uniform only in the tunnel"},
    {0},
};

static const KeySpec solver_keys[] = {
    {"method", KEY_CHOICE, .choices = (const char *const[]){"direct", "krylov", NULL},
     .help = "by default direct on a CPU, and krylov on a GPU"},
    {"tolerance", KEY_NUMBER, .range = BETWEEN(1e-14, 1e-3), .fallback = "1e-12",
     .help = "of the scaled residual over the first; weak eddies need the default"},
    {0},
};

static const KeySpec station_keys[] = {
    {"at", KEY_NUMBER, "m", .required = true, .least = 2, .help = "a point on a wall"},
    {0},
};

static const KeySpec output_keys[] = {
    FORMATS_KEY,
    {"window", KEY_NUMBER, "m", .least = 4,
     .help = "x and y of two corners of the close-ups; by default around the fence"},
    {0},
};

const SectionSpec *const creeping_schema[] = {
    &case_section_spec,
    &parameters_section,
    &(const SectionSpec){"geometry", UNNAMED, "The domain. Without [fluid], lengths and speeds are plain numbers.",
                         geometry_keys},
    &(const SectionSpec){"fence", UNNAMED, "An obstacle on the floor of a tunnel or channel.", fence_keys},
    &(const SectionSpec){"mesh", UNNAMED, "The sizes of the triangles, unless they come from a file.", mesh_keys},
    &(const SectionSpec){"physics", UNNAMED, "A case without units.", physics_keys},
    &(const SectionSpec){"fluid", UNNAMED, "In its place: a case in SI units.", fluid_keys},
    &(const SectionSpec){"boundary", MAYBE_NAMED,
                         "One by its name or its number in the mesh; or all that have no section.", boundary_keys},
    &(const SectionSpec){"solver", UNNAMED, "Newton's method, and its linear systems.", solver_keys},
    &(const SectionSpec){"station", NAMED, "A place on a wall, whose shear and pressure become results.", station_keys},
    &(const SectionSpec){"output", UNNAMED, "What to write.", output_keys},
    &probe_section,
    &exact_section,
    &expect_section,
    NULL,
};

const char creeping_starter[] = "[case]\n"
                                "model = creeping-flow\n"
                                "title = Slow flow over a ridge\n"
                                "[geometry]\n"
                                "shape = channel\n"
                                "length = 12\n"
                                "height = 3\n"
                                "[fence]\n"
                                "position = 4\n"
                                "thickness = 0.8\n"
                                "top = 0\n"
                                "[mesh]\n"
                                "fineness = 1\n"
                                "[physics]\n"
                                "reynolds = 1\n"
                                "[expect]\n"
                                "mass_error = 0 +- 1e-8\n";
