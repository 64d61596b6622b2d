/* A sweep on several ranks. Each runs every n-th member, and then all learn of the others' rows. */
#include "output/json.h"
#include "run/sweep/sweep.h"

static json_t *member_json(const rhei_sweep *sweep, size_t index)
{
    const Member *member = &sweep->members[index];
    json_t *values = member->values ? json_array() : NULL;
    for (size_t c = 0; values && c < sweep->columns.count; c++)
        json_array_append_new(values, number_json(sweep_value(member, c)));
    return json_pack("{sI ss si ss* si so so*}", "index", (json_int_t)index, "status", member->status, "failure",
                     (int)member->failure, "error", member->error, "missed", member->missed, "warnings",
                     messages_json(&member->warnings), "values", values);
}

static json_t *share_json(const rhei_sweep *sweep)
{
    json_t *columns = json_array(), *members = json_array();
    FOR_EACH (const Column, column, sweep->columns)
        json_array_append_new(columns, json_pack("[ssb]", column->name, column->unit, column->is_expected));
    for (size_t k = 0; k < sweep->count; k++)
        if (sweep->members[k].status)
            json_array_append_new(members, member_json(sweep, k));
    return json_pack("{so so ss* ss* ss* ss* sb sI sf sf sf}", "columns", columns, "members", members, "model",
                     sweep->model, "title", sweep->title, "backend", sweep->backend, "device", sweep->device,
                     "simulated", sweep->simulated, "cells", (json_int_t)sweep->cells, "updates", sweep->updates,
                     "setup", sweep->setup_seconds, "solve", sweep->solve_seconds);
}

static const char *text_at(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

static double number_at(const json_t *object, const char *key)
{
    return json_number_value(json_object_get(object, key));
}

static Status take_values(rhei_sweep *sweep, const json_t *columns, const json_t *values, Member *member)
{
    TRY(sweep_clear_values(sweep, json_array_size(values), member));
    for (size_t k = 0, column = 0; k < json_array_size(values); k++, column++) {
        const json_t *value = json_array_get(values, k), *about = json_array_get(columns, k);
        TRY(sweep_find_column(sweep, json_string_value(json_array_get(about, 0)),
                              json_string_value(json_array_get(about, 1)), &column));
        sweep->columns.items[column].is_expected |= json_is_true(json_array_get(about, 2));
        member->values[column] = json_is_number(value) ? json_number_value(value) : (double)NAN;
    }
    return RHEI_OK;
}

static Status take_member(rhei_sweep *sweep, const json_t *columns, const json_t *row)
{
    Member *member = &sweep->members[(size_t)number_at(row, "index")];
    *member = (Member){text_at(row, "status"), (Status)number_at(row, "failure"), text_at(row, "error"),
                       .missed = (int)number_at(row, "missed")};
    const json_t *warnings = json_object_get(row, "warnings"), *values = json_object_get(row, "values");
    for (size_t k = 0; k < json_array_size(warnings); k++) {
        Message *warning = LIST_ADD(&sweep->ctx, member->warnings);
        NEED(warning);
        warning->text = json_string_value(json_array_get(warnings, k));
    }
    return values ? take_values(sweep, columns, values, member) : RHEI_OK;
}

static void release_json(void *json) { json_decref(json); }

static Status take_share(rhei_sweep *sweep, const char *text)
{
    json_t *share = json_loads(text, 0, NULL);
    if (!share)
        return FAIL(&sweep->ctx, RHEI_RESOURCE, "out of memory");
    NEED(context_defer(&sweep->ctx, release_json, share));
    const json_t *members = json_object_get(share, "members");
    for (size_t k = 0; k < json_array_size(members); k++)
        TRY(take_member(sweep, json_object_get(share, "columns"), json_array_get(members, k)));
    if (!sweep->model) {
        sweep->model = text_at(share, "model");
        sweep->title = text_at(share, "title");
        sweep->backend = text_at(share, "backend");
        sweep->device = text_at(share, "device");
        sweep->simulated = json_is_true(json_object_get(share, "simulated"));
    }
    sweep->cells += (int64_t)number_at(share, "cells");
    sweep->updates += number_at(share, "updates");
    sweep->setup_seconds = fmax(sweep->setup_seconds, number_at(share, "setup"));
    sweep->solve_seconds = fmax(sweep->solve_seconds, number_at(share, "solve"));
    return RHEI_OK;
}

Status sweep_share_rows(rhei_sweep *sweep, Crew *crew)
{
    if (crew->count == 1)
        return RHEI_OK;
    const char *own = NULL;
    TRY(json_to_text(&sweep->ctx, share_json(sweep), &own));
    size_t bytes = strlen(own) + 1;
    char *texts = context_copy(&sweep->ctx, own, bytes);
    NEED(texts);
    TRY(crew_gather(crew, &texts, &bytes, 1));
    for (int rank = 0; rank < crew->count; rank++, texts += strlen(texts) + 1)
        if (rank != crew->index)
            TRY(take_share(sweep, texts));
    return RHEI_OK;
}
