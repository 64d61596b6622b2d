#include "cli/cli.h"

#include <limits.h>
#include <math.h>
#include <string.h>

/* The summary has them all. A terminal gets the run's own, and the peaks at probes and meters. */
static bool is_headline(const char *name)
{
    static const char *const endings[] = {".max_depth", ".max_speed", ".arrival_time", ".max_discharge", ".volume",
                                          ".depth",     ".error_l1",  ".discharge",    ".value"};
    const char *last = strrchr(name, '.');
    for (size_t i = 0; last && i < sizeof endings / sizeof *endings; i++)
        if (strcmp(last, endings[i]) == 0)
            return true;
    return !last;
}

static void print_heading(const rhei_info *info)
{
    if (info->is_mesh)
        fprintf(stderr, "%s: a mesh of %lld nodes", info->title, (long long)info->nx);
    else
        fprintf(stderr, "%s: %lld x %lld cells", info->title, (long long)info->nx, (long long)info->ny);
    fprintf(stderr, " on %s (%s)", info->backend, info->device);
    fprintf(stderr, info->ranks > 1 ? ", on each of %d ranks\n" : "\n", info->ranks);
    if (info->progress.steps > 0)
        fprintf(stderr, "going on after %lld steps, from t = %.9g s\n", (long long)info->progress.steps,
                info->progress.time);
}

static void print_results(const rhei_run *run, const char *folder)
{
    const rhei_info *info = rhei_run_info(run);
    rhei_result result;
    for (size_t i = 0; rhei_run_result_at(run, i, &result); i++)
        if (is_headline(result.name) && !isnan(result.value))
            printf("  %-32s %.8g %s\n", result.name, result.value, result.unit);
    if (info->simulated)
        printf("solved on a simulated GPU, whose times mean nothing\n");
    else
        printf("solved in %.3g s, %.3g million cell updates per second over all active cells (set-up %.2g s, output "
               "%.2g s)\n",
               info->solve_seconds, 1e-6 * (double)info->cells * (double)info->progress.steps / info->solve_seconds,
               info->setup_seconds, info->output_seconds);
    printf("output in %s\n", folder);
}

rhei_status command_run(const Arguments *arguments)
{
    const bool quiet = arguments->given & FLAG_QUIET;
    char folder[PATH_MAX];
    default_folder(arguments->operands[0], folder, sizeof folder);
    rhei_options options = run_options(arguments);
    options.folder = arguments->out ? arguments->out : folder;
    options.checkpoint_seconds = arguments->checkpoint_seconds;
    options.restart = arguments->given & FLAG_RESTART;
    Progress progress;
    progress_attach(&progress, !quiet, &options);

    rhei_error error;
    rhei_run *run = NULL;
    if (load_run(arguments->operands[0], arguments, &options, &run, &error) != RHEI_OK)
        return print_error(&error);
    const rhei_info *info = rhei_run_info(run);
    print_messages(run, !quiet);
    if (!quiet)
        print_heading(info);
    const rhei_status status = finish_with_progress(run, &progress, &error);
    if ((arguments->given & FLAG_JSON) && rhei_run_summary(run))
        puts(rhei_run_summary(run));
    else if (!quiet && (status == RHEI_OK || status == RHEI_MISMATCH))
        print_results(run, options.folder);
    rhei_run_destroy(run);
    return print_error(&error);
}
