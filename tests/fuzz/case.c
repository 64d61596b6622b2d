/* For libFuzzer: the syntax of a case, with its numbers, units and expressions. */
#include "core/text.h"
#include "models/model.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static Context keeper; /* the database of units takes long to read */
    static Units units = {.keeper = &keeper};
    Context ctx = {0};
    Ini ini;
    Case input;
    char *text = context_alloc(&ctx, size + 1, 1);
    memcpy(text, data, size);
    const bool is_parsed = ini_parse(&ctx, text, "fuzz.ini", &ini) == RHEI_OK;
    const IniEntry *name = is_parsed ? ini_entry(ini_section(&ini, "case", NULL), "model") : NULL;
    const Model *model = NULL;
    if (name && model_find(&ctx, name->text, name->place, &model) == RHEI_OK) {
        Model adapted = *model;
        if (!adapted.adapt || adapted.adapt(&ctx, &ini, &adapted) == RHEI_OK)
            (void)case_read(&ctx, &ini, adapted.schema, &units, &input);
    }
    context_release(&ctx);
    return 0;
}
