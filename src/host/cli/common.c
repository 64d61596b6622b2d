/* What several commands do alike. */
#include "cli/cli.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

rhei_status usage_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fputs("rhei: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    return RHEI_BAD_INPUT;
}

rhei_status print_error(const rhei_error *error)
{
    fflush(stdout);
    if (error->status != RHEI_OK)
        fprintf(stderr, "%s\n", error->message);
    return error->status;
}

void print_messages(const rhei_run *run, bool with_notes)
{
    for (size_t i = 0; with_notes && rhei_run_note(run, i); i++)
        fprintf(stderr, "note: %s\n", rhei_run_note(run, i));
    for (size_t i = 0; rhei_run_warning(run, i); i++)
        fprintf(stderr, "warning: %s\n", rhei_run_warning(run, i));
}

void print_json(json_t *json)
{
    json_dumpf(json, stdout, JSON_INDENT(2));
    putchar('\n');
    json_decref(json);
}

json_t *json_number(double value) { return isfinite(value) ? json_real(value) : json_null(); }

json_t *json_text(const char *text)
{
    json_t *json = json_string(text);
    return json ? json : json_string("(not UTF-8)");
}

rhei_options run_options(const Arguments *arguments)
{
    rhei_options options = RHEI_OPTIONS_INIT;
    options.backend = arguments->backend;
    options.threads = arguments->threads;
    options.ranks = arguments->ranks;
    return options;
}

static rhei_status apply_setting(rhei_case *problem, char *setting, rhei_error *error)
{
    char *equals = strchr(setting, '=');
    *equals = '\0';
    const rhei_status status = rhei_case_set(problem, setting, equals + 1, error);
    *equals = '=';
    return status;
}

rhei_status apply_settings(rhei_case *problem, const Arguments *arguments, rhei_error *error)
{
    rhei_status status = RHEI_OK;
    for (int i = 0; status == RHEI_OK && i < arguments->setting_count; i++)
        status = apply_setting(problem, arguments->settings[i], error);
    return status;
}

rhei_status create_run(rhei_case *problem, const Arguments *arguments, const rhei_options *options, rhei_run **run,
                       rhei_error *error)
{
    rhei_status status = apply_settings(problem, arguments, error);
    if (status == RHEI_OK)
        status = rhei_run_create(problem, options, run, error);
    rhei_case_destroy(problem);
    return status;
}

rhei_status load_case(const char *path, const Arguments *arguments, rhei_case **problem, rhei_error *error)
{
    rhei_case_load(path, problem, error);
    if (rhei_ranks_agree(arguments->ranks, error) == RHEI_OK)
        return RHEI_OK;
    rhei_case_destroy(*problem);
    *problem = NULL;
    return error->status;
}

rhei_status load_run(const char *path, const Arguments *arguments, const rhei_options *options, rhei_run **run,
                     rhei_error *error)
{
    rhei_case *problem = NULL;
    return load_case(path, arguments, &problem, error) == RHEI_OK ? create_run(problem, arguments, options, run, error)
                                                                  : error->status;
}

bool is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

void default_folder(const char *path, char *folder, size_t size)
{
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path, *dot = strrchr(name, '.');
    const bool has_stem = dot && strspn(name, ".") < (size_t)(dot - name);
    snprintf(folder, size, "out/%.*s", (int)(has_stem ? (size_t)(dot - name) : strlen(name)), name);
}
