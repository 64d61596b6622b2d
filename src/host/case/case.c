#include "case/case.h"

#include "core/text.h"

#include <string.h>

const SectionSpec parameters_section = {"parameters", UNNAMED,
                                        "Named numbers for expressions, each of which may use those above it.", NULL};

/* ---- Access ---- */

const Section *case_next(const Case *input, const char *kind, const Section *after)
{
    for (size_t i = after ? (size_t)(after - input->sections.items) + 1 : 0; i < input->sections.count; i++)
        if (strcmp(input->sections.items[i].spec->kind, kind) == 0)
            return &input->sections.items[i];
    return NULL;
}

const Section *case_section(const Case *input, const char *kind)
{
    FOR_EACH_SECTION (section, input, kind)
        if (!section->name)
            return section;
    return NULL;
}

size_t case_count(const Case *input, const char *kind)
{
    size_t count = 0;
    FOR_EACH_SECTION (section, input, kind)
        count++;
    return count;
}

const Value *section_value(const Section *section, const char *key)
{
    for (size_t i = 0; section && section->spec->keys[i].name; i++)
        if (strcmp(section->spec->keys[i].name, key) == 0)
            return section->values[i].key ? &section->values[i] : NULL;
    return NULL;
}

int section_choice_or(const Section *section, const char *key, int otherwise)
{
    const Value *value = section_value(section, key);
    return value ? value->choice : otherwise;
}

double section_number_or(const Section *section, const char *key, double otherwise)
{
    const Value *value = section_value(section, key);
    return value ? value->numbers[0] : otherwise;
}

const Value *section_given(const Section *section, const char *key)
{
    const Value *value = section_value(section, key);
    return value && value->given ? value : NULL;
}

Status section_one_of(Context *ctx, const Section *section, const char *const *keys, bool required, const Value **value)
{
    char list[2 * RHEI_NAME_SIZE] = "";
    *value = NULL;
    for (const char *const *key = keys; *key; key++) {
        const Value *given = section_given(section, *key);
        if (given && *value)
            return REJECT(ctx, given->place, "%s takes %s or %s, not both", section->label, (*value)->key->name, *key);
        *value = given ? given : *value;
        snprintf(list + strlen(list), sizeof list - strlen(list), "%s%s",
                 key == keys ? ""
                 : key[1]    ? ", "
                             : " or ",
                 *key);
    }
    return *value || !required ? RHEI_OK : REJECT(ctx, section->place, "%s needs %s", section->label, list);
}

const Value *case_value(const Case *input, const char *kind, const char *key)
{
    return section_value(case_section(input, kind), key);
}

double case_number(const Case *input, const char *kind, const char *key)
{
    return case_value(input, kind, key)->numbers[0];
}

/* ---- Parameters ---- */

static bool is_reserved(const char *name) { return strcmp(name, "pi") == 0 || (!name[1] && strchr("xyt", name[0])); }

static Status read_parameters(ValueReader *reader, const IniSection *section)
{
    for (size_t i = 0; section && i < section->entries.count; i++) {
        const IniEntry *entry = &section->entries.items[i];
        if (!parameter_name_is_sound(entry->key) || is_reserved(entry->key)) {
            (void)REJECT(reader->ctx, entry->place,
                         "\"%.80s\" cannot name a parameter: use Latin letters, digits and _, and not x, y, t or pi",
                         entry->key);
            continue;
        }
        const KeySpec key = {.name = entry->key, .unit = ANY_UNIT};
        Value value;
        const bool sound = value_read(reader, &key, entry->text, entry->place, &value) == RHEI_OK;
        Parameter *parameter = LIST_ADD(reader->ctx, reader->parameters);
        NEED(parameter);
        const bool plain = sound && value.has_unit && !value.expression && !strpbrk(entry->text, "[;");
        *parameter = (Parameter){entry->key, sound ? value.numbers[0] : (double)NAN, plain ? entry->text : NULL, NULL};
    }
    return RHEI_OK;
}

/* ---- Sections ---- */

static const KeySpec *find_key(const SectionSpec *spec, const char *name)
{
    for (const KeySpec *key = spec->keys; key && key->name; key++)
        if (text_equal(key->name, name))
            return key;
    return NULL;
}

bool section_takes(const Section *section, const char *key) { return find_key(section->spec, key); }

static void reject_key(Context *ctx, Schema schema, const Section *section, const IniEntry *entry)
{
    Suggestion suggestion = {.word = entry->key};
    for (const KeySpec *key = section->spec->keys; key->name; key++)
        suggestion_offer(&suggestion, key->name);
    char elsewhere[RHEI_NAME_SIZE] = "; `rhei help` leads to the keys";
    while (*schema && !find_key(*schema, entry->key))
        schema++;
    if (*schema)
        snprintf(elsewhere, sizeof elsewhere, "; it belongs in [%s%s]", (*schema)->kind,
                 (*schema)->naming == NAMED ? ".NAME" : "");
    (void)REJECT(ctx, entry->place, "unknown key \"%.80s\" in %s%s", entry->key, section->label,
                 suggestion_hint(&suggestion, elsewhere));
}

static bool lists_word(const char *list, const char *word)
{
    for (size_t length = 0; *list; list += length + (list[length] != '\0')) {
        length = strcspn(list, " ");
        if (length == strlen(word) && strncmp(list, word, length) == 0)
            return true;
    }
    return false;
}

/* Fills in a key that the user left out, or finds that it does not belong. */
static void complete_key(ValueReader *reader, const Section *section, const KeySpec *key, Value *value)
{
    const IniEntry *entry = ini_entry(section->source, key->name);
    if (key->only_with_type) {
        const Value *type = section_value(section, "type");
        if (!type)
            return;
        if (!lists_word(key->only_with_type, type->key->choices[type->choice])) {
            if (entry)
                (void)REJECT(reader->ctx, entry->place, "%s in %s goes with type = %s, not %s", key->name,
                             section->label, key->only_with_type, type->text);
            return;
        }
    }
    if (!entry && key->required)
        (void)REJECT(reader->ctx, section->place, "%s needs the key \"%s\": %s", section->label, key->name, key->help);
    if (!entry && key->fallback && value_read(reader, key, key->fallback, section->place, value) == RHEI_OK)
        value->given = false;
}

static Status add_section(Case *input, Schema schema, const SectionSpec *spec, const IniSection *source)
{
    Context *ctx = input->reader.ctx;
    size_t key_count = 0;
    while (spec->keys && spec->keys[key_count].name)
        key_count++;
    const char *name = source ? source->name : NULL;
    const Section section = {spec,
                             name,
                             context_format(ctx, "[%s%s%s]", spec->kind, name ? "." : "", name ? name : ""),
                             source ? source->place : (Place){input->reader.case_path, 0},
                             source,
                             context_alloc(ctx, key_count, sizeof(Value))};
    Section *added = section.label && section.values ? LIST_ADD(ctx, input->sections) : NULL;
    NEED(added);
    *added = section;
    for (size_t i = 0; spec->keys && source && i < source->entries.count; i++) {
        const IniEntry *entry = &source->entries.items[i];
        const KeySpec *key = find_key(spec, entry->key);
        if (!key)
            reject_key(ctx, schema, added, entry);
        else if (value_read(&input->reader, key, entry->text, entry->place, &section.values[key - spec->keys]) !=
                 RHEI_OK)
            section.values[key - spec->keys].key = NULL;
    }
    for (size_t i = 0; i < key_count; i++)
        complete_key(&input->reader, added, &spec->keys[i], &section.values[i]);
    return RHEI_OK;
}

Status case_add_section(Case *input, Schema schema, const SectionSpec *spec, const char *name, IniEntry entry)
{
    Context *ctx = input->reader.ctx;
    if (strlen(name) > LONGEST_NAME || input->sections.count >= MOST_SECTIONS)
        return REJECT(ctx, entry.place, "a case may have %d sections, with names of up to %d bytes", MOST_SECTIONS,
                      LONGEST_NAME);
    FOR_EACH_SECTION (other, input, spec->kind)
        if (text_equal(other->name, name))
            return REJECT(ctx, entry.place, "there is more than one %s named \"%s\"", spec->kind, name);
    IniSection *source = context_alloc(ctx, 1, sizeof *source);
    NEED(source);
    *source = (IniSection){spec->kind, name, entry.place};
    NEED(LIST_ADD(ctx, source->entries));
    source->entries.items[0] = entry;
    return add_section(input, schema, spec, source);
}

/* NULL, with an error, if the model has no such section. */
static const SectionSpec *find_spec(Context *ctx, Schema schema, const IniSection *source)
{
    Suggestion suggestion = {.word = source->kind};
    for (; *schema && !text_equal((*schema)->kind, source->kind); schema++)
        suggestion_offer(&suggestion, (*schema)->kind);
    const SectionSpec *spec = *schema;
    if (!spec)
        (void)REJECT(ctx, source->place, "unknown section [%.80s]%s", source->kind,
                     suggestion_hint(&suggestion, "; `rhei help MODEL` lists the sections"));
    else if (spec->naming == NAMED && !source->name)
        (void)REJECT(ctx, source->place, "[%s] needs a name, as in [%s.first]", spec->kind, spec->kind);
    else if (spec->naming == UNNAMED && source->name)
        (void)REJECT(ctx, source->place, "[%s] takes no name", spec->kind);
    else
        return spec;
    return NULL;
}

Status case_read(Context *ctx, const Ini *ini, Schema schema, Units *units, Case *input)
{
    *input = (Case){.reader = {.ctx = ctx, .case_path = ini->path, .units = units}};
    if (!units)
        NEED(input->reader.units = context_alloc(ctx, 1, sizeof *units));
    const IniEntry *start = ini_entry(ini_section(ini, "case", NULL), "start");
    if (start)
        (void)calendar_start(ctx, &input->reader.calendar, start->text, start->place);
    TRY(read_parameters(&input->reader, ini_section(ini, parameters_section.kind, NULL)));
    for (size_t i = 0; i < ini->sections.count; i++) {
        const SectionSpec *spec = find_spec(ctx, schema, &ini->sections.items[i]);
        if (spec)
            TRY(add_section(input, schema, spec, &ini->sections.items[i]));
    }
    for (Schema spec = schema; *spec; spec++)
        if ((*spec)->naming == UNNAMED && !case_section(input, (*spec)->kind))
            TRY(add_section(input, schema, *spec, NULL));
    return ctx->error.status;
}
