#include "cli/cli.h"

#include <fts.h>
#include <string.h>
#include <strings.h>

typedef struct {
    const Arguments *arguments;
    json_t *cases;
    int passed, failed, skipped;
    rhei_status worst;
} Verification;

static json_t *list_expectations(const Arguments *arguments, const rhei_run *run)
{
    json_t *list = json_array();
    rhei_expectation found;
    for (size_t i = 0; rhei_run_expectation(run, i, &found); i++) {
        json_array_append_new(list, json_pack("{ss ss so sb}", "name", found.name, "wanted", found.wanted, "value",
                                              json_number(found.value), "met", found.met));
        if (!(arguments->given & FLAG_JSON) && !(found.met && (arguments->given & FLAG_QUIET)))
            printf("  %-4s  %-34s %16.9g   %s\n", found.met ? "ok" : "MISS", found.name, found.value, found.wanted);
    }
    return list;
}

/* A case that expects nothing is read, but proves nothing by running. */
static void verify_case(Verification *all, const char *path)
{
    const Arguments *arguments = all->arguments;
    rhei_options options = run_options(arguments);
    Progress progress;
    progress_attach(&progress, !(arguments->given & FLAG_QUIET), &options);
    rhei_error error;
    rhei_run *run = NULL;
    rhei_expectation first;
    rhei_status status = load_run(path, arguments, &options, &run, &error);
    print_messages(run, false);
    const bool skipped = status == RHEI_OK && !rhei_run_expectation(run, 0, &first);
    if (status == RHEI_OK && !skipped)
        status = finish_with_progress(run, &progress, &error);

    const char *verdict = skipped ? "skipped" : status == RHEI_OK ? "passed" : "FAILED";
    if (!(arguments->given & FLAG_JSON))
        printf("%-7s %s%s\n", verdict, path, skipped ? ": it has no [expect] lines" : "");
    const bool finished = status == RHEI_OK || status == RHEI_MISMATCH;
    json_array_append_new(all->cases,
                          json_pack("{so ss ss* so}", "case", json_text(path), "status",
                                    status == RHEI_OK ? verdict : "failed", "error", finished ? NULL : error.message,
                                    "expectations", list_expectations(arguments, finished ? run : NULL)));
    if (!finished)
        print_error(&error);
    fflush(stdout);
    rhei_run_destroy(run);
    ++*(skipped ? &all->skipped : status == RHEI_OK ? &all->passed : &all->failed);
    all->worst = status > all->worst ? status : all->worst;
}

static int by_name(const FTSENT **a, const FTSENT **b) { return strcmp((*a)->fts_name, (*b)->fts_name); }

static void verify_folder(Verification *all, char *folder)
{
    FTS *tree = fts_open((char *[]){folder, NULL}, FTS_LOGICAL, by_name);
    for (const FTSENT *entry = NULL; tree && all->worst != RHEI_INTERRUPTED && (entry = fts_read(tree));) {
        const char *extension = strrchr(entry->fts_name, '.');
        const bool is_case = entry->fts_info != FTS_D && entry->fts_info != FTS_DP && entry->fts_name[0] != '.' &&
                             extension && strcasecmp(extension, ".ini") == 0;
        if (is_case || entry->fts_info == FTS_DNR) /* the latter fails, and says why */
            verify_case(all, entry->fts_path);
    }
    if (tree)
        fts_close(tree);
}

rhei_status command_verify(const Arguments *arguments)
{
    Verification all = {.arguments = arguments, .cases = json_array()};
    for (int i = 0; i < arguments->operand_count && all.worst != RHEI_INTERRUPTED; i++) {
        if (is_folder(arguments->operands[i]))
            verify_folder(&all, arguments->operands[i]);
        else
            verify_case(&all, arguments->operands[i]);
    }
    if (arguments->given & FLAG_JSON)
        print_json(json_pack("{si si si sO}", "passed", all.passed, "failed", all.failed, "skipped", all.skipped,
                             "cases", all.cases));
    else
        printf("%d passed, %d failed, %d skipped\n", all.passed, all.failed, all.skipped);
    json_decref(all.cases);
    return all.passed + all.failed > 0 ? all.worst
                                       : usage_error("found no case with [expect] lines, so nothing was verified");
}
