#include "cli/cli.h"

#include <string.h>

typedef struct {
    const Arguments *arguments;
    json_t *fields, *runs;
    bool differs;
} Comparison;

static void take_difference(const rhei_difference *difference, void *user)
{
    Comparison *comparison = user;
    const bool agrees = difference->largest <= comparison->arguments->tolerance;
    const bool first = json_object_size(comparison->fields) == 0;
    comparison->differs |= !agrees;
    json_object_set_new(comparison->fields, difference->name,
                        json_pack("{so so sb}", "largest", json_number(difference->largest), "rms",
                                  json_number(difference->rms), "agrees", agrees));
    if (comparison->arguments->given & FLAG_JSON)
        return;
    if (first)
        printf("%-20s %12s %12s\n", "field", "largest", "RMS");
    printf("%-20s %12.3e %12.3e%s\n", difference->name, difference->largest, difference->rms,
           agrees ? "" : "  DIFFERS");
}

static rhei_status choose_backends(const Arguments *arguments, char names[2][RHEI_NAME_SIZE])
{
    if (arguments->backends) {
        char rest = '\0';
        const bool two = sscanf(arguments->backends, " %31[^, ] , %31[^, ] %c", names[0], names[1], &rest) == 2;
        return two ? RHEI_OK : usage_error("--backends takes two names, as in cuda,reference");
    }
    rhei_backend fastest;
    for (size_t i = 0; rhei_backend_at(i, &fastest) && !fastest.available; i++)
        fprintf(stderr, "note: cannot compare %s: %s\n", fastest.name, fastest.description);
    snprintf(names[0], RHEI_NAME_SIZE, "%s", fastest.name);
    snprintf(names[1], RHEI_NAME_SIZE, "reference");
    return RHEI_OK;
}

/* A missed expectation is no reason not to compare. */
static rhei_status solve(Comparison *comparison, rhei_run *run, const Progress *progress, rhei_error *error)
{
    const rhei_status status = finish_with_progress(run, progress, error);
    if (status != RHEI_OK && status != RHEI_MISMATCH)
        return status;
    const rhei_info *info = rhei_run_info(run);
    json_array_append_new(comparison->runs, json_pack("{ss ss sI so}", "backend", info->backend, "device", info->device,
                                                      "steps", (json_int_t)info->progress.steps, "seconds",
                                                      info->simulated ? json_null() : json_real(info->solve_seconds)));
    if (comparison->arguments->given & FLAG_JSON)
        return RHEI_OK;
    printf("%-10s %lld steps", info->backend, (long long)info->progress.steps);
    if (!info->simulated)
        printf(" in %.3g s", info->solve_seconds);
    printf(" (%s)\n", info->device);
    return RHEI_OK;
}

static rhei_status compare_case(Comparison *comparison, char names[2][RHEI_NAME_SIZE], rhei_error *error)
{
    const Arguments *arguments = comparison->arguments;
    rhei_run *runs[2] = {NULL, NULL};
    Progress progress[2];
    rhei_status status = RHEI_OK;
    for (int k = 0; k < 2 && status == RHEI_OK; k++) {
        rhei_options options = run_options(arguments);
        options.backend = names[k];
        progress_attach(&progress[k], !(arguments->given & FLAG_QUIET), &options);
        status = load_run(arguments->operands[0], arguments, &options, &runs[k], error);
    }
    print_messages(runs[0], false);
    for (int k = 0; k < 2 && status == RHEI_OK; k++)
        status = solve(comparison, runs[k], &progress[k], error);
    if (status == RHEI_OK)
        status = rhei_compare_runs(runs[0], runs[1], take_difference, comparison, error);
    rhei_run_destroy(runs[0]);
    rhei_run_destroy(runs[1]);
    return status;
}

static rhei_status compare(Comparison *comparison)
{
    const Arguments *arguments = comparison->arguments;
    rhei_error error;
    char names[2][RHEI_NAME_SIZE];
    if (arguments->operand_count == 1) {
        if (choose_backends(arguments, names) != RHEI_OK)
            return RHEI_BAD_INPUT;
        return compare_case(comparison, names, &error) == RHEI_OK ? RHEI_OK : print_error(&error);
    }
    if (!is_folder(arguments->operands[0]) || !is_folder(arguments->operands[1]))
        return usage_error("compare takes one case, or the folders of two finished runs");
    if (arguments->given & (FLAG_BACKENDS | FLAG_SET | FLAG_THREADS))
        return usage_error("--backends, --set and --threads go with a case, not with finished runs");
    rhei_compare_folders(arguments->operands[0], arguments->operands[1], take_difference, comparison, &error);
    return print_error(&error);
}

rhei_status command_compare(const Arguments *arguments)
{
    Comparison comparison = {arguments, json_object(), json_array(), false};
    const rhei_status status = compare(&comparison);
    json_t *report = json_pack("{sb sf so so}", "agree", !comparison.differs, "tolerance", arguments->tolerance, "runs",
                               comparison.runs, "fields", comparison.fields);
    if (status == RHEI_OK && (arguments->given & FLAG_JSON))
        print_json(json_incref(report));
    else if (status == RHEI_OK)
        printf(comparison.differs ? "they differ by more than %g\n" : "they agree within %g\n", arguments->tolerance);
    json_decref(report);
    return status == RHEI_OK && comparison.differs ? RHEI_MISMATCH : status;
}
