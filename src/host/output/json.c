#include "output/json.h"

#include <stdlib.h>

json_t *messages_json(const Messages *messages)
{
    json_t *list = json_array();
    for (size_t i = 0; i < messages->count; i++)
        json_array_append_new(list, json_string(messages->items[i].text));
    return list;
}

Status json_to_text(Context *ctx, json_t *json, const char **text)
{
    char *dump = json ? json_dumps(json, JSON_INDENT(2)) : NULL;
    json_decref(json);
    if (!dump)
        return FAIL(ctx, RHEI_RESOURCE, "out of memory while writing the summary");
    NEED(context_defer(ctx, free, dump));
    *text = dump;
    return RHEI_OK;
}
