#include "cli/cli.h"

static json_t *message_list(const rhei_run *run, const char *(*message_at)(const rhei_run *, size_t))
{
    json_t *list = json_array();
    for (size_t i = 0; message_at(run, i); i++)
        json_array_append_new(list, json_string(message_at(run, i)));
    return list;
}

rhei_status command_check(const Arguments *arguments)
{
    const rhei_options options = run_options(arguments);
    rhei_error error;
    rhei_run *run = NULL;
    if (load_run(arguments->operands[0], arguments, &options, &run, &error) != RHEI_OK)
        return print_error(&error);
    const rhei_info *info = rhei_run_info(run);
    print_messages(run, true);
    if (arguments->given & FLAG_JSON)
        print_json(json_pack("{ss ss sI sI sI sf so so}", "model", info->model, "backend", info->backend, "nx",
                             (json_int_t)info->nx, "ny", (json_int_t)info->ny, "cells", (json_int_t)info->cells,
                             "bytes", info->bytes, "notes", message_list(run, rhei_run_note), "warnings",
                             message_list(run, rhei_run_warning)));
    else
        printf("%s is a valid %s case: %lld x %lld cells, %lld of them active; it needs %.1f MB of memory on %s\n",
               arguments->operands[0], info->model, (long long)info->nx, (long long)info->ny, (long long)info->cells,
               1e-6 * info->bytes, info->backend);
    rhei_run_destroy(run);
    return RHEI_OK;
}
