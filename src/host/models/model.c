/* The list of models, and the sections that they share. */
#include "models/model.h"

#include "core/text.h"
#include "models/channel/channel.h"
#include "models/creeping_flow/creeping_flow.h"
#include "models/film/film.h"
#include "models/groundwater/groundwater.h"
#include "models/incompressible/incompressible.h"
#include "models/pipe/pipe.h"
#include "models/poisson/poisson.h"
#include "models/potential_flow/potential_flow.h"
#include "models/shallow_water/shallow_water.h"
#include "models/tank/tank.h"
#include "models/transport/transport.h"
#include "models/unsaturated/unsaturated.h"

const Model *model_at(size_t index)
{
    static const Model *const models[] = {&shallow_water_model,  &poisson_model,     &groundwater_model,
                                          &transport_model,      &unsaturated_model, &potential_flow_model,
                                          &channel_model,        &pipe_model,        &tank_model,
                                          &incompressible_model, &film_model,        &creeping_flow_model};
    return index < COUNT_OF(models) ? models[index] : NULL;
}

Status model_find(Context *ctx, const char *name, Place place, const Model **model)
{
    Suggestion suggestion = {.word = name};
    for (size_t i = 0; (*model = model_at(i)); i++) {
        if (text_equal((*model)->name, name))
            return RHEI_OK;
        suggestion_offer(&suggestion, (*model)->name);
    }
    return REJECT(ctx, place, "unknown model \"%.80s\"%s", name,
                  suggestion_hint(&suggestion, "; `rhei help` lists the models"));
}

const char *const format_names[FORMAT_COUNT + 1] = {"none", "all", "netcdf", "geotiff", "csv",
                                                    "png",  "vtk", "html",   NULL};

static const KeySpec case_keys[] = {
    {"model", KEY_TEXT, .required = true, .help = "what to solve"},
    {"title", KEY_TEXT, .help = "heading of plots and files"},
    {"start", KEY_TEXT,
     .help = "date and time of time 0, as in 2024-03-01 14:30; by default, where tables with dates begin"},
    {0},
};
const SectionSpec case_section_spec = {"case", UNNAMED, "What this case is.", case_keys};

static const KeySpec probe_keys[] = {
    {"at", KEY_NUMBER, "m", .required = true, .least = 1, .most = 2,
     .help = "its position; on terrain, in the file's coordinates"},
    {0},
};
const SectionSpec probe_section = {
    "probe", NAMED, "A gauge. Over time it reports its last, greatest and least values, and a series.", probe_keys};

static const KeySpec probes_keys[] = {
    {"file", KEY_FILE, .help = "points in a GIS file, named by :attribute; or a CSV file with name, x and y"},
    {0},
};
const SectionSpec probes_section = {"probes", UNNAMED, "Many gauges at once.", probes_keys};

const SectionSpec exact_section = {
    "exact", UNNAMED, "FIELD = its exact value at the end. Gives error_l1, error_l2, error_max and error_relative.",
    NULL};

const SectionSpec expect_section = {
    "expect", UNNAMED,
    "RESULT = value +- tolerance (or +- percent %), = < bound, or = > bound. A miss makes the run exit with 1.", NULL};
