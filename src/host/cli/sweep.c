#include "cli/cli.h"

#include <limits.h>
#include <string.h>

enum { MOST_PRINTED = 40, NARROWEST = 12 };

static int width_of(const char *heading) { return strlen(heading) > NARROWEST ? (int)strlen(heading) : NARROWEST; }

/* Users' text must not steer the terminal. */
static void print_cell(const char *heading, const json_t *value)
{
    char text[RHEI_NAME_SIZE] = "-";
    if (json_is_number(value))
        snprintf(text, sizeof text, "%.7g", json_number_value(value));
    else if (json_is_string(value))
        snprintf(text, sizeof text, "%s", json_string_value(value));
    for (char *c = text; *c; c++)
        *c = (char)((unsigned char)*c < ' ' ? ' ' : *c);
    printf("  %*s", width_of(heading), text);
}

static void print_heading(const char *heading)
{
    json_t *text = json_string(heading);
    print_cell(heading, text);
    json_decref(text);
}

/* Without `is_row`, the headings. */
static void print_line(const json_t *shown, json_t *member, bool is_row)
{
    const char *key = NULL;
    json_t *value = NULL;
    is_row ? printf("%6lld", (long long)json_integer_value(json_object_get(member, "member"))) : printf("member");
    json_object_foreach (json_object_get(member, "inputs"), key, value)
        is_row ? print_cell(key, value) : print_heading(key);
    is_row ? print_cell("", json_object_get(member, "status")) : print_heading("status");
    for (size_t k = 0; k < json_array_size(shown); k++) {
        key = json_string_value(json_array_get(shown, k));
        is_row ? print_cell(key, json_object_get(json_object_get(member, "results"), key)) : print_heading(key);
    }
    putchar('\n');
}

static void print_table(const json_t *summary, const char *folder)
{
    const json_t *members = json_object_get(summary, "members"), *shown = json_object_get(summary, "shown");
    const size_t count = json_array_size(members);
    size_t missing = 0, warned = 0;
    print_line(shown, json_array_get(members, 0), false);
    for (size_t k = 0; k < count; k++) {
        json_t *member = json_array_get(members, k);
        missing += json_integer_value(json_object_get(member, "missed_expectations")) > 0;
        warned += json_array_size(json_object_get(member, "warnings")) > 0;
        if (k < MOST_PRINTED)
            print_line(shown, member, true);
    }
    if (count > MOST_PRINTED)
        printf("and %zu more\n", count - MOST_PRINTED);
    if (missing > 0)
        printf("%zu of them miss an [expect] line of the case\n", missing);
    if (warned > 0)
        printf("%zu of them have warnings, which the tables give\n", warned);
    if (!json_is_true(json_object_get(summary, "simulated")))
        printf("solved on %s in %.3g s, %.3g million cell updates per second\n",
               json_string_value(json_object_get(summary, "backend")),
               json_number_value(json_object_get(json_object_get(summary, "seconds"), "solve")),
               1e-6 * json_number_value(json_object_get(summary, "cell_updates_per_second")));
    printf("output in %s\n", folder);
}

static rhei_status plan(rhei_sweep *sweep, const Arguments *arguments, rhei_error *error)
{
    rhei_status status = arguments->members ? rhei_sweep_load_members(sweep, arguments->members, error) : RHEI_OK;
    for (int k = 0; status == RHEI_OK && k < arguments->variation_count; k++) {
        char *values = strchr(arguments->variations[k], '=');
        *values++ = '\0';
        status = rhei_sweep_vary(sweep, arguments->variations[k], values, error);
    }
    for (int k = 0; k < arguments->shown_count; k++)
        for (char *rest = arguments->shown[k]; status == RHEI_OK && rest;)
            status = rhei_sweep_show(sweep, strsep(&rest, ","), error);
    return status;
}

static void run_and_print(rhei_sweep *sweep, const Arguments *arguments, rhei_error *error)
{
    char folder[PATH_MAX];
    default_folder(arguments->operands[0], folder, sizeof folder);
    rhei_options options = run_options(arguments);
    options.folder = arguments->out ? arguments->out : folder;
    Progress progress;
    progress_attach(&progress, !(arguments->given & FLAG_QUIET), &options);
    progress.counts_members = true;
    progress_begin();
    rhei_sweep_run(sweep, &options, error);
    progress_end(&progress);
    const char *text = rhei_sweep_summary(sweep);
    if (text && (arguments->given & FLAG_JSON)) {
        puts(text);
    } else if (text && !(arguments->given & FLAG_QUIET)) {
        json_t *summary = json_loads(text, 0, NULL);
        if (json_object_get(summary, "model"))
            print_table(summary, options.folder);
        json_decref(summary);
    }
}

rhei_status command_sweep(const Arguments *arguments)
{
    rhei_error error;
    rhei_case *problem = NULL;
    rhei_sweep *sweep = NULL;
    if (load_case(arguments->operands[0], arguments, &problem, &error) != RHEI_OK)
        return print_error(&error);
    if (apply_settings(problem, arguments, &error) == RHEI_OK && rhei_sweep_create(problem, &sweep, &error) == RHEI_OK)
        plan(sweep, arguments, &error);
    if (rhei_ranks_agree(arguments->ranks, &error) == RHEI_OK)
        run_and_print(sweep, arguments, &error);
    rhei_sweep_destroy(sweep);
    rhei_case_destroy(problem);
    return print_error(&error);
}
