/* report.html: a run on one page. */
#include "core/text.h"
#include "output/html.h"
#include "run/run.h"

static void format_number(char text[RHEI_NAME_SIZE], double value)
{
    FILE *out = fmemopen(text, RHEI_NAME_SIZE, "w");
    if (!out)
        return;
    text_print(out, isnan(value) ? "none" : "%.7g", value);
    fclose(out);
}

static void write_outcome(const rhei_run *run, FILE *out)
{
    const rhei_info *info = &run->info;
    text_print(out, "<p>The %s run has <b>%s%s</b> after %lld %s", info->model,
               run->outcome == RUN_INTERRUPTED ? "been " : "", outcome_name(run->outcome),
               (long long)info->progress.steps, is_steady(run) ? "iterations" : "steps");
    if (!is_steady(run))
        text_print(out, ", at t = %.9g s", info->progress.time);
    fprintf(out, ". rhei %s solved it on %lld cells, with the back end %s (", rhei_version(), (long long)info->cells,
            info->backend);
    html_text(out, info->device);
    text_print(out, info->simulated ? "), a simulator.</p>\n" : "), in %.3g s.</p>\n", info->solve_seconds);
    if (run->ctx.error_count == 0)
        return;
    fputs("<p class=\"trouble\">", out);
    html_text(out, run->ctx.error.message);
    fputs("</p>\n", out);
}

static void write_messages(FILE *out, const char *heading, const Messages *messages, bool is_trouble)
{
    if (messages->count == 0)
        return;
    fprintf(out, "<h2>%s</h2>\n<ul%s>", heading, is_trouble ? " class=\"trouble\"" : "");
    for (size_t k = 0; k < messages->count; k++)
        html_element(out, "li", messages->items[k].text);
    fputs("</ul>\n", out);
}

static void write_expectations(const rhei_run *run, FILE *out)
{
    if (run->expectations.count == 0)
        return;
    fputs("<h2>Expectations</h2>\n<table>\n", out);
    rhei_expectation found;
    for (size_t k = 0; rhei_run_expectation(run, k, &found); k++) {
        char value[RHEI_NAME_SIZE] = "";
        format_number(value, found.value);
        html_row(out, (const char *[]){found.name, value, found.wanted,
                                       found.met && run->outcome == RUN_FINISHED ? "met" : "MISSED", NULL});
    }
    fputs("</table>\n", out);
}

static Status write_pictures(rhei_run *run, FILE *out)
{
    bool is_first = true;
    for (size_t k = 0; k < run->files.count; k++) {
        const char *name = run->files.items[k].text;
        if (strcmp(strrchr(name, '.'), ".png") != 0)
            continue;
        fputs(is_first ? "<h2>Plots</h2>\n" : "", out);
        is_first = false;
        const char *path = context_format(&run->ctx, "%s/%s", run->options.folder, name);
        NEED(path);
        TRY(html_image_file(&run->ctx, out, name, path));
    }
    return RHEI_OK;
}

static void write_results(const rhei_run *run, FILE *out)
{
    fputs("<h2>Results</h2>\n<table>\n", out);
    FOR_EACH (const Result, result, run->results.list) {
        char value[RHEI_NAME_SIZE] = "";
        format_number(value, result->value);
        html_row(out, (const char *[]){result->name, value, result->unit ? result->unit : "", NULL});
    }
    fputs("</table>\n", out);
}

static void write_settings(const rhei_run *run, FILE *out)
{
    json_t *settings = settings_json(run), *inputs = inputs_json(run), *keys = NULL, *value = NULL;
    const char *section = NULL, *key = NULL;
    fputs("<h2>Settings</h2>\n<table>\n", out);
    json_object_foreach (settings, section, keys)
        json_object_foreach (keys, key, value)
            html_row(out, (const char *[]){section, key, json_string_value(value), NULL});
    fputs("</table>\n<h2>Input files and their CRC-32</h2>\n<table>\n", out);
    for (size_t k = 0; (value = json_array_get(inputs, k)); k++)
        html_row(out, (const char *[]){json_string_value(json_object_get(value, "path")),
                                       json_string_value(json_object_get(value, "crc32")), NULL});
    fputs("</table>\n", out);
    json_decref(settings);
    json_decref(inputs);
}

Status publish_report(rhei_run *run)
{
    if (!publishes(run, FORMAT_HTML))
        return RHEI_OK;
    const char *path = publish_path(run, "report", "html");
    Draft *draft = NULL;
    NEED(path);
    TRY(draft_open(&run->ctx, path, &draft));
    FILE *out = draft->stream;
    html_begin(out, run->info.title);
    write_outcome(run, out);
    write_messages(out, "Warnings", &run->ctx.warnings, true);
    write_expectations(run, out);
    if (run->filming.page)
        fprintf(out, "<h2>Animation</h2>\n%s", run->filming.page);
    TRY(write_pictures(run, out));
    write_results(run, out);
    write_messages(out, "Notes", &run->ctx.notes, false);
    write_settings(run, out);
    html_end(out);
    return draft_commit(draft);
}
