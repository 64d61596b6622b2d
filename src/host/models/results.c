#include "models/results.h"

#include "core/text.h"

#include <string.h>

void results_add_owned(Results *results, Owner owner, const char *qualifier, const char *name, const char *unit,
                       double value)
{
    if (results->next == results->list.count) {
        const char *prefix = owner.prefix ? owner.prefix : "", *dot = owner.prefix ? "." : "";
        const char *full = context_format(results->ctx, "%s%s%s%s", prefix, dot, qualifier, name);
        Result *result = full ? LIST_ADD(results->ctx, results->list) : NULL;
        if (!result)
            return;
        *result = (Result){full, full + strlen(prefix) + strlen(dot), owner.probe, unit, 0};
    }
    results->list.items[results->next++].value = value;
}

void results_add(Results *results, const char *name, const char *unit, double value)
{
    results_add_owned(results, (Owner){NULL, NULL}, "", name, unit, value);
}

void results_add_effort(Results *results, const char *name, double value)
{
    const size_t index = results->next;
    results_add(results, name, NULL, value);
    if (results->next > index)
        results->list.items[index].is_effort = true;
}

const Result *results_find(const Results *results, const char *name)
{
    for (size_t i = 0; i < results->list.count; i++)
        if (text_equal(results->list.items[i].name, name))
            return &results->list.items[i];
    return NULL;
}
