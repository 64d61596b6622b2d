/* The rows of a sweep, and their files: sweep.csv and sweep.json. */
#include "core/text.h"
#include "output/files.h"
#include "output/json.h"
#include "output/series_csv.h"
#include "run/sweep/sweep.h"

enum { SWEEP_FORMAT = 1 };

static const char *copy_of(Context *ctx, const char *text) { return context_copy(ctx, text, strlen(text)); }

/* Members mostly have the same results, so the search begins at the column after the last. */
Status sweep_find_column(rhei_sweep *sweep, const char *name, const char *unit, size_t *column)
{
    const size_t count = sweep->columns.count;
    for (size_t k = 0; k < count; k++) {
        if (strcmp(sweep->columns.items[(*column + k) % count].name, name) == 0) {
            *column = (*column + k) % count;
            return RHEI_OK;
        }
    }
    Column *added = LIST_ADD(&sweep->ctx, sweep->columns);
    NEED(added && (added->name = copy_of(&sweep->ctx, name)));
    NEED(added->unit = copy_of(&sweep->ctx, unit ? unit : ""));
    *column = count;
    return RHEI_OK;
}

Status sweep_clear_values(rhei_sweep *sweep, size_t count, Member *member)
{
    member->value_count = sweep->columns.count + count;
    NEED(member->values = context_alloc(&sweep->ctx, member->value_count, sizeof(double)));
    for (size_t k = 0; k < member->value_count; k++)
        member->values[k] = NAN;
    return RHEI_OK;
}

static Status record_results(rhei_sweep *sweep, const rhei_run *run, Member *member)
{
    const size_t count = run->results.list.count;
    TRY(sweep_clear_values(sweep, count, member));
    for (size_t k = 0, column = 0; k < count; k++, column++) {
        TRY(sweep_find_column(sweep, run->results.list.items[k].name, run->results.list.items[k].unit, &column));
        member->values[column] = run->results.list.items[k].value;
        for (size_t e = 0; e < run->expectations.count; e++)
            sweep->columns.items[column].is_expected |= run->expectations.items[e].result == k;
    }
    rhei_expectation found;
    for (size_t e = 0; rhei_run_expectation(run, e, &found); e++)
        member->missed += !found.met;
    return RHEI_OK;
}

Status sweep_record(rhei_sweep *sweep, size_t index, const rhei_run *run, const rhei_error *error)
{
    Context *ctx = &sweep->ctx;
    Member *member = &sweep->members[index];
    member->status = run                              ? outcome_name(run->outcome)
                     : error->status == RHEI_DIVERGED ? outcome_name(RUN_DIVERGED)
                                                      : "refused";
    member->failure = error->status == RHEI_MISMATCH ? RHEI_OK : error->status;
    if (member->failure != RHEI_OK)
        NEED(member->error = copy_of(ctx, error->message));
    if (!run)
        return RHEI_OK;
    const rhei_info *info = &run->info;
    if (!sweep->model) {
        sweep->model = info->model;
        sweep->backend = info->backend;
        sweep->simulated = info->simulated;
        NEED((sweep->title = copy_of(ctx, info->title)) && (sweep->device = copy_of(ctx, info->device)));
    }
    sweep->cells += info->cells;
    sweep->updates += (double)info->cells * (double)info->progress.steps;
    sweep->solve_seconds += info->solve_seconds;
    for (size_t k = 0; k < run->ctx.warnings.count; k++) {
        Message *warning = LIST_ADD(ctx, member->warnings);
        NEED(warning && (warning->text = copy_of(ctx, run->ctx.warnings.items[k].text)));
    }
    return run->outcome == RUN_FINISHED ? record_results(sweep, run, member) : RHEI_OK;
}

static const char *status_of(const Member *member) { return member->status ? member->status : "not run"; }

static bool is_number(const char *text, double *number)
{
    const char *end = text_scan_number(text, number);
    return end && !*end && isfinite(*number);
}

/* ---- JSON ---- */

static json_t *member_json(const rhei_sweep *sweep, size_t index)
{
    const Member *member = &sweep->members[index];
    json_t *inputs = json_object(), *results = json_object();
    FOR_EACH (const Input, input, sweep->inputs) {
        const char *text = sweep_input(sweep, index, input);
        double number = 0;
        json_object_set_new(inputs, input->key, is_number(text, &number) ? json_real(number) : json_string(text));
    }
    for (size_t c = 0; member->values && c < sweep->columns.count; c++)
        json_object_set_new(results, sweep->columns.items[c].name, number_json(sweep_value(member, c)));
    return json_pack("{sI so ss ss* si so so}", "member", (json_int_t)index + 1, "inputs", inputs, "status",
                     status_of(member), "error", member->error, "missed_expectations", member->missed, "results",
                     results, "warnings", messages_json(&member->warnings));
}

Status sweep_summarise(rhei_sweep *sweep)
{
    size_t shown[MOST_PLOTTED], count = 0;
    sweep_choose_columns(sweep, shown, &count);
    json_t *members = json_array(), *units = json_object(), *headlines = json_array();
    for (size_t k = 0; k < sweep->count; k++)
        json_array_append_new(members, member_json(sweep, k));
    for (size_t c = 0; c < sweep->columns.count; c++)
        json_object_set_new(units, sweep->columns.items[c].name, json_string(sweep->columns.items[c].unit));
    for (size_t k = 0; k < count; k++)
        json_array_append_new(headlines, json_string(sweep->columns.items[shown[k]].name));
    // clang-format off
    json_t *summary = json_pack("{si ss ss* ss* ss* ss* sb sI s{sf sf} sf so so so so}",
        "format", SWEEP_FORMAT, "version", rhei_version(), "model", sweep->model, "title", sweep->title,
        "backend", sweep->backend, "device", sweep->device, "simulated", sweep->simulated, "cells", (json_int_t)sweep->cells,
        "seconds", "setup", sweep->setup_seconds, "solve", sweep->solve_seconds, "cell_updates", sweep->updates,
        "cell_updates_per_second", number_json(sweep->updates / sweep->solve_seconds),
        "shown", headlines, "units", units, "members", members);
    // clang-format on
    return json_to_text(&sweep->ctx, summary, &sweep->summary);
}

/* ---- CSV ---- */

static void write_headings(rhei_sweep *sweep, FILE *out)
{
    fputs("member", out);
    for (size_t k = 0; k < sweep->inputs.count; k++)
        csv_write_text(out, sweep->inputs.items[k].key);
    fputs(",status", out);
    FOR_EACH (const Column, column, sweep->columns)
        csv_write_text(out, labelled(&sweep->ctx, column->name, column->unit));
    fputs(",missed_expectations,message\n", out);
}

/* A value that a member lacks is an empty cell. */
static void write_row(const rhei_sweep *sweep, size_t index, FILE *out)
{
    const Member *member = &sweep->members[index];
    fprintf(out, "%zu", index + 1);
    for (size_t k = 0; k < sweep->inputs.count; k++) {
        const char *text = sweep_input(sweep, index, &sweep->inputs.items[k]);
        double number = 0;
        if (is_number(text, &number))
            fprintf(out, ",%s", text);
        else
            csv_write_text(out, text);
    }
    fprintf(out, ",%s", status_of(member));
    for (size_t c = 0; c < sweep->columns.count; c++)
        text_print(out, isfinite(sweep_value(member, c)) ? ",%.17g" : ",", sweep_value(member, c) + 0.0);
    fprintf(out, ",%d", member->missed);
    csv_write_text(out, member->error ? member->error : member->warnings.count ? member->warnings.items[0].text : "");
    fputc('\n', out);
}

static Status open_file(rhei_sweep *sweep, const char *extension, Draft **draft)
{
    const char *path = context_format(&sweep->ctx, "%s/sweep.%s", sweep->options.folder, extension);
    NEED(path);
    return draft_open(&sweep->ctx, path, draft);
}

Status sweep_write_tables(rhei_sweep *sweep)
{
    Draft *draft = NULL;
    TRY(open_file(sweep, "csv", &draft));
    write_headings(sweep, draft->stream);
    for (size_t k = 0; k < sweep->count; k++)
        write_row(sweep, k, draft->stream);
    TRY(draft_commit(draft));
    TRY(open_file(sweep, "json", &draft));
    fprintf(draft->stream, "%s\n", sweep->summary);
    return draft_commit(draft);
}
