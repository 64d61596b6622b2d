/* The keys of the film model. */
#include "models/film/fall.h"

const LoadNames load_names[CARGOES] = {
    {"heat", "temperature", "heat_flux", "heat_transfer", "nusselt", "W/m", "W/m2", "W/(m2.K)"},
    {"mass", "concentration", "mass_flux", "mass_transfer", "sherwood", ANY_UNIT, ANY_UNIT, "m/s"}};
const char *const film_side_names[FILM_SIDES] = {"wall", "surface"};

static const KeySpec film_keys[] = {
    {"reynolds", KEY_NUMBER, .range = BETWEEN(1e-6, 1e4),
     .help = "discharge over kinematic viscosity, without a factor of 4"},
    {"discharge", KEY_NUMBER, "m2/s", POSITIVE, .help = "in place of reynolds: the flow per width"},
    {"inclination", KEY_NUMBER, "deg", {true, true, 0, 90}, .required = true, .help = "from the horizontal"},
    {"gravity", KEY_NUMBER, "m/s2", POSITIVE, .fallback = "9.81", .help = "its acceleration"},
    {0},
};

static const KeySpec fluid_keys[] = {
    {"density", KEY_NUMBER, "kg/m3", POSITIVE, .required = true, .help = "of the liquid"},
    {"viscosity", KEY_NUMBER, "Pa.s", POSITIVE, .required = true, .help = "dynamic"},
    {"surface_tension", KEY_NUMBER, "N/m", POSITIVE, .help = "needed on a wavy wall"},
    {"conductivity", KEY_NUMBER, "W/(m.K)", POSITIVE, .help = "needed with heat"},
    {"heat_capacity", KEY_NUMBER, "J/(kg.K)", POSITIVE, .help = "likewise"},
    {"diffusivity", KEY_NUMBER, "m2/s", POSITIVE, .help = "needed with a solute"},
    {0},
};

static const KeySpec wall_keys[] = {
    {"length", KEY_NUMBER, "m", POSITIVE, .help = "along its mean line; by default one wavelength"},
    {"waves", KEY_NUMBER, .range = POSITIVE, .help = "in place of length: the number of wavelengths"},
    {"wavelength", KEY_NUMBER, "m", POSITIVE,
     .help = "leave it out for a flat wall, or for the span of the shape's table"},
    {"amplitude", KEY_NUMBER, "m", NOT_NEGATIVE, .help = "half the height from trough to crest"},
    {"steepness", KEY_NUMBER, .range = BETWEEN(0, 10), .help = "in place of amplitude: 2 pi amplitude / wavelength"},
    {"shape", KEY_FUNCTION, "m", .variables = OF_X,
     .help = "height over one wavelength, from a crest at the inlet; an amplitude rescales it. By default a cosine"},
    {0},
};

static const KeySpec boundary_keys[] = {
    {"type", KEY_CHOICE, .choices = (const char *const[]){"fixed", "flux", "transfer", "insulated", NULL},
     .help = "leave it out if heat and the solute differ in it; the keys then tell"},
    {"temperature", KEY_FUNCTION, "K", .variables = OF_X,
     .help = "held, or that outside; a plain number on any one scale with the steps of a kelvin"},
    {"heat_flux", KEY_FUNCTION, "W/m2", .variables = OF_X, .help = "into the film"},
    {"heat_transfer", KEY_FUNCTION, "W/(m2.K)", NOT_NEGATIVE, .variables = OF_X,
     .help = "coefficient, from the temperature outside"},
    {"concentration", KEY_FUNCTION, ANY_UNIT, .variables = OF_X, .help = "held, or that outside"},
    {"mass_flux", KEY_FUNCTION, ANY_UNIT, .variables = OF_X, .help = "into the film, in concentration times m/s"},
    {"mass_transfer", KEY_FUNCTION, "m/s", NOT_NEGATIVE, .variables = OF_X,
     .help = "coefficient, from the concentration outside"},
    {"range", KEY_NUMBER, "m", NOT_NEGATIVE, .least = 2,
     .help = "the x between which this holds; elsewhere nothing passes"},
    {0},
};

static const KeySpec grid_keys[] = {
    {"cells", KEY_INTEGER, .range = BETWEEN(3, 100000), .least = 2,
     .help = "along a flat wall or the first wavelength, and across; by default 200 or 128, and 48. Later waves have "
             "half as many"},
    /* The first three are a set of sides, less one. */
    {"refine", KEY_CHOICE, .choices = (const char *const[]){"wall", "surface", "both", "none", NULL},
     .help = "where the cells are thinnest; by default where the transfer is"},
    {"stretch", KEY_NUMBER, .range = BETWEEN(1e-4, 8), .least = 2,
     .help = "P and Q of the levels P t + (1 - P) (1 - tanh(Q (1 - t)) / tanh Q), with P up to 1"},
    {0},
};

static const KeySpec solver_keys[] = {
    {"scheme", KEY_CHOICE, .fallback = "quick", .choices = (const char *const[]){"quick", "leonard", NULL},
     .help = "finite volumes; or Boukas's differences, by default on 60 x 20 even cells, or 40 x 16 for each wave"},
    {"linear", KEY_CHOICE, .fallback = "band", .choices = (const char *const[]){"band", "lapack", NULL},
     .help = "the elimination on the device; or LAPACK's, as a check"},
    {"flow", KEY_CHOICE, .fallback = "full", .choices = (const char *const[]){"full", "linear", NULL},
     .help = "linear is the theory of small amplitudes"},
    {"stations", KEY_INTEGER, .range = BETWEEN(5, MOST_STATIONS),
     .help = "points of the flow in a wavelength, odd; by default 25, or 49 for a shape"},
    {"levels", KEY_INTEGER, .range = BETWEEN(11, MOST_LEVELS), .fallback = "41",
     .help = "its points across; fewer give false folds"},
    /* In the order of Search. */
    {"search", KEY_CHOICE, .fallback = "auto", .choices = (const char *const[]){"auto", "all", "one", NULL},
     .help = "whether it looks for several flows; auto does near resonance"},
    {"branch", KEY_INTEGER, .range = BETWEEN(1, MOST_FLOWS),
     .help = "which of them to take, counted from slow flow; by default the one that grows from the flat film"},
    {0},
};

static const KeySpec station_keys[] = {
    {"at", KEY_NUMBER, "m", NOT_NEGATIVE, .required = true, .help = "x"},
    {0},
};

static const KeySpec output_keys[] = {FORMATS_KEY, {0}};

const SectionSpec *const film_schema[] = {
    &case_section_spec,
    &parameters_section,
    &(const SectionSpec){"film", UNNAMED, "The flow. x runs down the wall's mean line, and y across it.", film_keys},
    &(const SectionSpec){"fluid", UNNAMED, "Its properties.", fluid_keys},
    &(const SectionSpec){"wall", UNNAMED, "Flat or periodic.", wall_keys},
    &(const SectionSpec){"boundary", NAMED,
                         "inlet, which takes only the two values; wall; or surface. A side without one passes nothing.",
                         boundary_keys},
    &(const SectionSpec){"grid", UNNAMED, "That of the heat and the solute.", grid_keys},
    &(const SectionSpec){"solver", UNNAMED, "The methods.", solver_keys},
    &(const SectionSpec){"station", NAMED, "A cut across the film, whose values become results.", station_keys},
    &(const SectionSpec){"output", UNNAMED, "What to write.", output_keys},
    &probe_section,
    &exact_section,
    &expect_section,
    NULL,
};

const char film_starter[] = "[case]\n"
                            "model = film\n"
                            "title = Water heated by a corrugated plate\n"
                            "[film]\n"
                            "reynolds = 20\n"
                            "inclination = 45\n"
                            "[fluid]\n"
                            "density = 997\n"
                            "viscosity = 8.9e-4\n"
                            "surface_tension = 0.072\n"
                            "conductivity = 0.607\n"
                            "heat_capacity = 4180\n"
                            "[wall]\n"
                            "wavelength = 2 mm\n"
                            "amplitude = 0.05 mm\n"
                            "waves = 2\n"
                            "[boundary.inlet]\n"
                            "temperature = 20\n"
                            "[boundary.wall]\n"
                            "type = fixed\n"
                            "temperature = 60\n"
                            "[expect]\n"
                            "heat_error = 0 +- 1e-8\n";
