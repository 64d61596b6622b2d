/* Times one benchmark at one size. */
#include "cli/cli.h"

#include <math.h>

/* As one run of the cells of all members. */
static void time_sweep(const Arguments *arguments, const rhei_options *options, rhei_case *problem, Trial *trial,
                       rhei_error *error)
{
    char range[RHEI_NAME_SIZE];
    snprintf(range, sizeof range, "%s:%d", trial->benchmark->varied_span, trial->side);
    rhei_sweep *sweep = NULL;
    if (apply_settings(problem, arguments, error) == RHEI_OK && rhei_sweep_create(problem, &sweep, error) == RHEI_OK &&
        rhei_sweep_vary(sweep, trial->benchmark->varied_key, range, error) == RHEI_OK &&
        rhei_sweep_run(sweep, options, error) == RHEI_OK) {
        json_t *summary = json_loads(rhei_sweep_summary(sweep), 0, NULL);
        snprintf(trial->device, sizeof trial->device, "%s", json_string_value(json_object_get(summary, "device")));
        trial->cells = json_integer_value(json_object_get(summary, "cells"));
        trial->steps = llround(json_number_value(json_object_get(summary, "cell_updates")) / (double)trial->cells);
        trial->rate = json_number_value(json_object_get(summary, "cell_updates_per_second"));
        json_decref(summary);
    }
    rhei_sweep_destroy(sweep);
    rhei_case_destroy(problem);
}

static void time_run(const Arguments *arguments, const rhei_options *options, rhei_case *problem, Trial *trial,
                     rhei_error *error)
{
    char side[RHEI_NAME_SIZE];
    snprintf(side, sizeof side, "%d", trial->side);
    rhei_case_set(problem, "parameters.n", side, NULL);
    rhei_run *run = NULL;
    rhei_timing timing;
    if (create_run(problem, arguments, options, &run, error) == RHEI_OK &&
        rhei_run_benchmark(run, trial->benchmark->name, &timing, error) == RHEI_OK) {
        const rhei_info *info = rhei_run_info(run);
        snprintf(trial->device, sizeof trial->device, "%s", info->device);
        trial->cells = info->cells;
        trial->steps = timing.updates;
        trial->rate = (double)info->cells * (double)timing.updates / timing.seconds;
        trial->launches = (double)info->timed_launches / (double)timing.updates;
        trial->waits = (double)info->timed_waits / (double)timing.updates;
    }
    rhei_run_destroy(run);
}

rhei_status run_trial(const Arguments *arguments, const rhei_backend *backend, Trial *trial, rhei_error *error)
{
    rhei_options options = run_options(arguments);
    options.backend = backend->name;
    trial->launches = trial->waits = NAN;
    rhei_case *problem = NULL;
    if (rhei_case_parse(trial->benchmark->text, trial->benchmark->name, &problem, error) == RHEI_OK)
        (trial->benchmark->varied_key ? time_sweep : time_run)(arguments, &options, problem, trial, error);
    trial->rate = backend->simulated ? (double)NAN : trial->rate;
    return error->status;
}
