/* The public API of cases. A case is only text until a run reads it. */
#include "core/checksum.h"
#include "core/text.h"
#include "run/run.h"

#include <stdlib.h>

/* Takes `text` if there is one, and reads the file otherwise. */
static Status fill_case(rhei_case *problem, const char *text, const char *path)
{
    Context *ctx = &problem->ctx;
    NEED(problem->path = context_copy(ctx, path, strlen(path)));
    char *own = NULL;
    if (!text)
        TRY(text_read_file(ctx, path, (Place){NULL, 0}, MOST_CASE_BYTES, &own));
    else if (strlen(text) > MOST_CASE_BYTES)
        return FAIL(ctx, RHEI_BAD_INPUT, "the case is larger than the limit of %d MB", MOST_CASE_BYTES >> 20);
    else
        NEED(own = context_copy(ctx, text, strlen(text)));
    problem->text = own;
    return RHEI_OK;
}

static Status create_case(const char *text, const char *path, rhei_case **created, rhei_error *error)
{
    if (!path || !created)
        return refuse(error, RHEI_BAD_INPUT, "a case needs a path and a place to go");
    rhei_case *problem = *created = calloc(1, sizeof *problem);
    if (!problem)
        return refuse(error, RHEI_RESOURCE, "out of memory");
    (void)fill_case(problem, text, path);
    const Status status = context_hand_over(&problem->ctx, error);
    if (status != RHEI_OK) {
        rhei_case_destroy(problem);
        *created = NULL;
    }
    return status;
}

rhei_status rhei_case_load(const char *path, rhei_case **loaded, rhei_error *error)
{
    return create_case(NULL, path, loaded, error);
}

rhei_status rhei_case_parse(const char *text, const char *path, rhei_case **parsed, rhei_error *error)
{
    return text ? create_case(text, path, parsed, error)
                : refuse(error, RHEI_BAD_INPUT, "rhei_case_parse needs a text");
}

rhei_status rhei_case_set(rhei_case *problem, const char *key, const char *value, rhei_error *error)
{
    if (!problem || !key || !value)
        return refuse(error, RHEI_BAD_INPUT, "rhei_case_set needs a case, a key and a value");
    Context *ctx = &problem->ctx;
    const IniEntry setting = {.key = context_copy(ctx, key, strlen(key)),
                              .text = context_copy(ctx, value, strlen(value)),
                              .place.file = "--set"};
    IniEntry *added = setting.key && setting.text ? LIST_ADD(ctx, problem->settings) : NULL;
    if (added)
        *added = setting;
    return context_hand_over(ctx, error);
}

void rhei_case_destroy(rhei_case *problem)
{
    if (problem)
        context_release(&problem->ctx);
    free(problem);
}

Status case_compose(Context *ctx, const rhei_case *problem, Ini *ini)
{
    TRY(ini_parse(ctx, problem->text, problem->path, ini));
    for (size_t i = 0; i < problem->settings.count; i++)
        (void)ini_set(ctx, ini, problem->settings.items[i].place.file, problem->settings.items[i].key,
                      problem->settings.items[i].text);
    return RHEI_OK;
}

uint32_t case_checksum(const rhei_case *problem)
{
    uint32_t sum = checksum_add_text(0, problem->text);
    for (size_t i = 0; i < problem->settings.count; i++)
        sum =
            checksum_add_text(checksum_add_text(sum, problem->settings.items[i].key), problem->settings.items[i].text);
    return sum;
}
