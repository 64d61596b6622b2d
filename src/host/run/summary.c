/* summary.json */
#include "output/files.h"
#include "output/json.h"
#include "run/run.h"

enum { SUMMARY_FORMAT = 1 };

static json_t *result_table(const Results *results)
{
    json_t *table = json_object();
    for (size_t i = 0; i < results->list.count; i++)
        if (!results->list.items[i].probe)
            json_object_set_new(table, results->list.items[i].name, number_json(results->list.items[i].value));
    return table;
}

static json_t *probe_table(const Results *results)
{
    json_t *table = json_object();
    for (size_t i = 0; i < results->list.count; i++) {
        const Result *result = &results->list.items[i];
        if (!result->probe)
            continue;
        if (!json_object_get(table, result->probe))
            json_object_set_new(table, result->probe, json_object());
        json_object_set_new(json_object_get(table, result->probe), result->short_name, number_json(result->value));
    }
    return table;
}

static json_t *expectation_list(const rhei_run *run)
{
    json_t *list = json_array();
    rhei_expectation found;
    for (size_t i = 0; rhei_run_expectation(run, i, &found); i++)
        json_array_append_new(list,
                              json_pack("{ss ss so sb}", "name", found.name, "wanted", found.wanted, "value",
                                        number_json(found.value), "met", found.met && run->outcome == RUN_FINISHED));
    return list;
}

const char *outcome_name(Outcome outcome)
{
    static const char *const names[] = {[RUN_GOING] = "running",
                                        [RUN_FINISHED] = "finished",
                                        [RUN_DIVERGED] = "diverged",
                                        [RUN_INTERRUPTED] = "interrupted",
                                        [RUN_FAILED] = "failed"};
    return names[outcome];
}

static json_t *gpu_counts(const rhei_run *run)
{
    const DeviceInfo *device = device_info(run->device);
    return device->is_host
               ? NULL
               : json_pack("{sI sI}", "launches", (json_int_t)device->launches, "waits", (json_int_t)device->waits);
}

static json_t *compose(const rhei_run *run)
{
    const rhei_info *info = &run->info;
    const double updates = (double)info->cells * (double)info->progress.steps;
    // clang-format off
    return json_pack("{si ss ss ss ss ss sb so* si ss ss* sI s{sI sI sf sf} sI sf s{sf sf sf} so so so so so so so so so}",
        "format", SUMMARY_FORMAT, "version", rhei_version(), "model", info->model, "title", info->title,
        "backend", info->backend, "device", info->device, "simulated", info->simulated, "gpu", gpu_counts(run), "ranks", info->ranks,
        "status", outcome_name(run->outcome), "error", run->ctx.error_count ? run->ctx.error.message : NULL,
        "cells", (json_int_t)info->cells,
        "grid", "nx", (json_int_t)info->nx, "ny", (json_int_t)info->ny, "dx", run->grid.dx, "dy", run->grid.dy,
        "steps", (json_int_t)info->progress.steps, "time", info->progress.time,
        "seconds", "setup", info->setup_seconds, "solve", info->solve_seconds, "output", info->output_seconds,
        "cell_updates_per_second", number_json(updates / info->solve_seconds),
        "results", result_table(&run->results), "probes", probe_table(&run->results),
        "expectations", expectation_list(run), "files", messages_json(&run->files),
        "notes", messages_json(&run->ctx.notes), "warnings", messages_json(&run->ctx.warnings),
        "settings", settings_json(run), "inputs", inputs_json(run));
    // clang-format on
}

Status summary_publish(rhei_run *run)
{
    Context *ctx = &run->ctx;
    TRY(json_to_text(ctx, compose(run), &run->summary));
    if (!run->options.folder)
        return RHEI_OK;
    const char *path = publish_path(run, "summary", "json");
    NEED(path);
    Draft *draft = NULL;
    TRY(draft_open(ctx, path, &draft));
    fprintf(draft->stream, "%s\n", run->summary);
    return draft_commit(draft);
}
