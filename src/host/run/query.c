/* Reading fields, results and messages of a run. */
#include "core/text.h"
#include "run/run.h"

Status run_update_results(rhei_run *run)
{
    if (run->results_are_current)
        return RHEI_OK;
    const size_t earlier_errors = run->ctx.error_count;
    run->results.next = 0;
    results_add(&run->results, "steps", NULL, (double)run->info.progress.steps);
    if (!is_steady(run))
        results_add(&run->results, "time", "s", run->info.progress.time);
    TRY(run->model->report(run->self, &run->results));
    TRY(exact_report(run));
    TRY(watch_report(run));
    if (run->ctx.error_count > earlier_errors)
        return RHEI_RESOURCE;
    run->results_are_current = !run->results.names_only;
    return RHEI_OK;
}

Status run_find_result(rhei_run *run, const char *name, Place place, const Result **result)
{
    *result = results_find(&run->results, name);
    if (*result)
        return RHEI_OK;
    Suggestion suggestion = {.word = name};
    for (size_t i = 0; i < run->results.list.count; i++)
        suggestion_offer(&suggestion, run->results.list.items[i].name);
    return REJECT(&run->ctx, place, "this case has no result \"%.150s\"%s", name, suggestion_hint(&suggestion, ""));
}

rhei_status rhei_run_result(rhei_run *run, const char *name, double *value, rhei_error *error)
{
    if (!run || !name || !value)
        return refuse(error, RHEI_BAD_INPUT, "rhei_run_result needs a run, a name and a place for the value");
    const Result *result = NULL;
    if (is_idle(run))
        return refuse(error, RHEI_BAD_INPUT, "only the first rank has the results of a run that is not split");
    const Status status = run_update_results(run);
    if (crew_agree(run->crew) == RHEI_OK && status == RHEI_OK &&
        run_find_result(run, name, (Place){NULL, 0}, &result) == RHEI_OK)
        *value = result->value;
    return context_hand_over(&run->ctx, error);
}

bool rhei_run_result_at(const rhei_run *run, size_t index, rhei_result *result)
{
    if (!run || !run->results_are_current || index >= run->results.list.count)
        return false;
    const Result *found = &run->results.list.items[index];
    *result = (rhei_result){found->name, found->unit ? found->unit : "", found->value};
    return true;
}

const char *rhei_run_field_name(const rhei_run *run, size_t index)
{
    for (int field = 0; run && field < run->model->field_count; field++)
        if (run_has_field(run, field) && index-- == 0)
            return run->model->fields[field].name;
    return NULL;
}

static Status copy_field(rhei_run *run, const char *name, double *values, size_t count)
{
    TRY(run_check_count(run, count));
    Suggestion suggestion = {.word = name};
    for (int field = 0; field < run->model->field_count; field++) {
        if (!run_has_field(run, field))
            continue;
        if (text_equal(name, run->model->fields[field].name))
            return run_share_field(run, field, values) == RHEI_OK ? RHEI_OK : crew_agree(run->crew);
        suggestion_offer(&suggestion, run->model->fields[field].name);
    }
    return FAIL(&run->ctx, RHEI_BAD_INPUT, "this case has no field \"%.80s\"%s", name,
                suggestion_hint(&suggestion, ""));
}

rhei_status rhei_run_field(rhei_run *run, const char *name, double *values, size_t count, rhei_error *error)
{
    if (!run || !name || !values)
        return refuse(error, RHEI_BAD_INPUT, "rhei_run_field needs a run, a name and a place for the values");
    (void)copy_field(run, name, values, count);
    return context_hand_over(&run->ctx, error);
}

static const char *message_at(const Messages *messages, size_t index)
{
    return index < messages->count ? messages->items[index].text : NULL;
}

const char *rhei_run_note(const rhei_run *run, size_t index) { return run ? message_at(&run->ctx.notes, index) : NULL; }

const char *rhei_run_warning(const rhei_run *run, size_t index)
{
    return run ? message_at(&run->ctx.warnings, index) : NULL;
}

const rhei_info *rhei_run_info(const rhei_run *run) { return run ? &run->info : NULL; }

const char *rhei_run_summary(const rhei_run *run) { return run ? run->summary : NULL; }
