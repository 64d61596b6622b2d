/* The public API of the small numerical methods. */
#include "calc/calc.h"
#include "case/describe.h"
#include "output/json.h"
#include "run/run.h"

#include <stdlib.h>

static const CalcTask *const tasks[] = {&integrate_task, &root_task, &solve_task, &ode_task};

static char *compose_answer(const Calc *calc)
{
    json_t *results = json_object(), *columns = json_array(), *rows = json_array(), *row = NULL;
    for (size_t k = 0; k < calc->results.list.count; k++)
        json_object_set_new(results, calc->results.list.items[k].name, number_json(calc->results.list.items[k].value));
    for (size_t k = 0; k < calc->columns.count; k++)
        json_array_append_new(columns, json_string(calc->columns.items[k].text));
    for (size_t k = 0; calc->columns.count && k < calc->cells.count; k++) {
        if (k % calc->columns.count == 0)
            json_array_append_new(rows, row = json_array());
        json_array_append_new(row, number_json(calc->cells.items[k]));
    }
    json_t *answer = json_pack("{so so so}", "results", results, "columns", columns, "rows", rows);
    char *text = answer ? json_dumps(answer, 0) : NULL;
    json_decref(answer);
    return text;
}

static Status calculate(Context *ctx, const rhei_case *problem, const CalcTask *task, char **answer)
{
    const SectionSpec *const schema[] = {
        &task->keys,      &parameters_section, task == &ode_task ? &rates_section : NULL,
        &initial_section, &series_section,     NULL};
    Ini ini;
    Case input;
    TRY(case_compose(ctx, problem, &ini));
    for (size_t s = 0; s < ini.sections.count; s++) { /* messages quote the keys, which came without --set */
        ini.sections.items[s].place.file = ini.path;
        for (size_t k = 0; k < ini.sections.items[s].entries.count; k++)
            ini.sections.items[s].entries.items[k].place.file = ini.path;
    }
    TRY(case_read(ctx, &ini, schema, NULL, &input));
    Calc calc = {.ctx = ctx, .input = &input, .keys = case_section(&input, "calc"), .ini = &ini, .results.ctx = ctx};
    const Status status = task->run(&calc);
    if (status != RHEI_OK && status != RHEI_DIVERGED)
        return status;
    *answer = compose_answer(&calc);
    if (!*answer)
        return FAIL(ctx, RHEI_RESOURCE, "out of memory");
    return status;
}

rhei_status rhei_calculate(const rhei_case *problem, const char *task, char **answer, rhei_error *error)
{
    if (!problem || !task || !answer)
        return refuse(error, RHEI_BAD_INPUT, "rhei_calculate needs a case, a task and a place for the answer");
    *answer = NULL;
    for (size_t k = 0; k < COUNT_OF(tasks); k++) {
        if (strcmp(task, tasks[k]->name) != 0)
            continue;
        Context ctx = {0};
        (void)calculate(&ctx, problem, tasks[k], answer);
        return context_close(&ctx, error);
    }
    return refuse(error, RHEI_BAD_INPUT, "the tasks of calc are integrate, root, solve and ode");
}

rhei_status rhei_calculate_help(char **text, rhei_error *error)
{
    size_t size = 0;
    FILE *out = text ? open_memstream(text, &size) : NULL;
    for (size_t k = 0; out && k < COUNT_OF(tasks); k++) {
        fprintf(out, "\n%s\n", tasks[k]->name);
        describe_keys(out, &tasks[k]->keys);
    }
    return out && fclose(out) == 0 ? refuse(error, RHEI_OK, "")
                                   : refuse(error, RHEI_RESOURCE, "cannot compose the help");
}
