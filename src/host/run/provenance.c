/* What a run was given: its settings, and the checksums of its files. */
#include "core/checksum.h"
#include "core/text.h"
#include "output/json.h"
#include "run/run.h"

#include <sys/stat.h>

bool file_checksum(const char *path, uint32_t *checksum, int64_t *bytes)
{
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;
    if (!file)
        return false;
    char buffer[1 << 16];
    *checksum = 0;
    *bytes = 0;
    for (size_t count = 0; (count = fread(buffer, 1, sizeof buffer, file)) > 0; *bytes += (int64_t)count)
        *checksum = checksum_add(*checksum, buffer, count);
    const bool is_read = !ferror(file);
    fclose(file);
    return is_read;
}

/* Its checksum is 0 if it is no plain file. */
static Status add_input(rhei_run *run, const char *path, uint32_t *checksum)
{
    NEED(path);
    InputFile input = {path};
    FOR_EACH (const InputFile, known, run->inputs) {
        if (strcmp(known->path, path) == 0) {
            *checksum = checksum_add(*checksum, &known->checksum, sizeof known->checksum);
            return RHEI_OK;
        }
    }
    if (!file_checksum(path, &input.checksum, &input.bytes))
        return RHEI_OK;
    InputFile *added = LIST_ADD(&run->ctx, run->inputs);
    NEED(added);
    *added = input;
    *checksum = checksum_add(*checksum, &input.checksum, sizeof input.checksum);
    return RHEI_OK;
}

/* With those beside it that hold its attributes and its coordinate system. */
static Status add_files(rhei_run *run, const Value *value, uint32_t *checksum)
{
    static const char *const companions[] = {"dbf", "prj"};
    TRY(add_input(run, value->path, checksum));
    const char *dot = strrchr(value->path, '.');
    for (size_t k = 0; dot && value->kind != VALUE_TABLE && k < COUNT_OF(companions); k++)
        TRY(add_input(run, context_format(&run->ctx, "%.*s.%s", (int)(dot - value->path), value->path, companions[k]),
                      checksum));
    return value->classes ? add_input(run, value->classes->path, checksum) : RHEI_OK;
}

static const Value *value_of(const Section *section, const char *key)
{
    for (size_t k = 0; section->spec->keys && section->spec->keys[k].name; k++)
        if (text_equal(section->spec->keys[k].name, key))
            return &section->values[k];
    return NULL;
}

/* A file counts by its content, so that it may move. */
static Status add_trait(rhei_run *run, const Section *section, const IniEntry *entry)
{
    const Value *value = value_of(section, entry->key);
    const char *text = entry->text;
    if (value && value->path) {
        uint32_t checksum = 0;
        TRY(add_files(run, value, &checksum));
        const char *unit = strrchr(text, '[');
        NEED(text = context_format(&run->ctx, "a file of checksum %08x%s%s%s", checksum, value->layer ? ":" : "",
                                   value->layer ? value->layer : "", value->has_unit && unit ? unit : ""));
    }
    Message *trait = LIST_ADD(&run->ctx, run->traits);
    NEED(trait && (trait->text = context_format(&run->ctx, "%s %s = %s", section->label,
                                                value ? value->key->name : entry->key, text)));
    return RHEI_OK;
}

Status provenance_gather(rhei_run *run)
{
    uint32_t checksum = 0;
    TRY(add_input(run, run->ini.path, &checksum));
    const Section *sections = run->input.sections.items;
    for (const Section *section = sections; section < sections + run->input.sections.count; section++) {
        const char *kind = section->spec->kind;
        for (size_t k = 0; section->source && k < section->source->entries.count; k++) {
            const IniEntry *entry = &section->source->entries.items[k];
            if (!text_equal(kind, "expect") && !text_equal(kind, "exact") &&
                !(text_equal(kind, "case") && text_equal(entry->key, "title")))
                TRY(add_trait(run, section, entry));
        }
    }
    return RHEI_OK;
}

json_t *settings_json(const rhei_run *run)
{
    json_t *all = json_object();
    const Section *sections = run->input.sections.items;
    for (const Section *section = sections; section < sections + run->input.sections.count; section++) {
        json_t *keys = json_object();
        for (size_t k = 0; section->spec->keys && section->spec->keys[k].name; k++)
            if (section->values[k].key)
                json_object_set_new(keys, section->spec->keys[k].name, json_string(section->values[k].text));
        for (size_t k = 0; !section->spec->keys && section->source && k < section->source->entries.count; k++)
            json_object_set_new(keys, section->source->entries.items[k].key,
                                json_string(section->source->entries.items[k].text));
        if (json_object_size(keys) > 0)
            json_object_setn(all, section->label + 1, strlen(section->label) - 2, keys);
        json_decref(keys);
    }
    return all;
}

json_t *inputs_json(const rhei_run *run)
{
    json_t *all = json_array();
    FOR_EACH (const InputFile, input, run->inputs) {
        char path[4 * RHEI_NAME_SIZE], checksum[sizeof "12345678"];
        snprintf(path, sizeof path, "%s", input->path);
        text_make_valid(path);
        snprintf(checksum, sizeof checksum, "%08x", input->checksum);
        json_array_append_new(
            all, json_pack("{ss sI ss}", "path", path, "bytes", (json_int_t)input->bytes, "crc32", checksum));
    }
    return all;
}
