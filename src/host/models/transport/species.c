/* Further species: the keys and fields that their names add, and who their parents are. */
#include "core/text.h"
#include "models/transport/plume.h"

typedef struct {
    size_t count;
    const IniSection *sections[MOST_SPECIES - 1];
} Names;

static bool is_taken(const Model *model, const char *name)
{
    static const char *const others[] = {"type", "side", "range", "at", "area", "load",
                                         "x",    "y",    "i",     "j",  "time", "crs"};
    for (size_t k = 0; k < COUNT_OF(others); k++)
        if (text_equal(name, others[k]))
            return true;
    for (int field = 0; field < model->field_count; field++)
        if (text_equal(name, model->fields[field].name))
            return true;
    return strncmp(name, "max_", strlen("max_")) == 0 || strncmp(name, "arrival_", strlen("arrival_")) == 0;
}

static Status find_names(Context *ctx, const Ini *ini, const Model *model, Names *names)
{
    FOR_EACH (const IniSection, section, ini->sections) {
        if (!text_equal(section->kind, "species") || !section->name)
            continue;
        if (!parameter_name_is_sound(section->name) || is_taken(model, section->name))
            return REJECT(
                ctx, section->place,
                "\"%.80s\" cannot name a species: use Latin letters, digits and _, and no name of a key or a field",
                section->name);
        if (names->count == COUNT_OF(names->sections))
            return REJECT(ctx, section->place, "a case may have %d species at most", MOST_SPECIES);
        names->sections[names->count++] = section;
    }
    return RHEI_OK;
}

static Status add_keys(Context *ctx, const Names *names, const SectionSpec **spec)
{
    const KeySpec *old = (*spec)->keys, *pattern = NULL;
    size_t count = 0;
    for (; old && old[count].name; count++)
        pattern = strcmp(old[count].name, "concentration") == 0 || strcmp(old[count].name, "load") == 0 ? &old[count]
                                                                                                        : pattern;
    if (!pattern)
        return RHEI_OK;
    SectionSpec *wider = context_alloc(ctx, 1, sizeof *wider);
    KeySpec *keys = context_alloc(ctx, count + names->count + 1, sizeof *keys);
    NEED(wider && keys);
    memcpy(keys, old, count * sizeof *keys);
    for (size_t k = 0; k < names->count; k++) {
        keys[count + k] = *pattern;
        keys[count + k].name = names->sections[k]->name;
        keys[count + k].required = false;
        keys[count + k].fallback = "0";
    }
    *wider = (SectionSpec){(*spec)->kind, (*spec)->naming, (*spec)->help, keys};
    *spec = wider;
    return RHEI_OK;
}

static Status add_fields(Context *ctx, const Names *names, Model *model)
{
    FieldSpec *fields = context_alloc(ctx, MOST_FIELDS, sizeof *fields);
    NEED(fields);
    memcpy(fields, model->fields, FIRST_FIELDS * sizeof *fields);
    for (size_t k = 0; k < names->count; k++) {
        const char *name = names->sections[k]->name, *highest = context_format(ctx, "max_%s", name),
                   *arrival = context_format(ctx, "arrival_%s", name);
        NEED(highest && arrival);
        FieldSpec *own = memcpy(fields + species_field(k + 1), fields, SPECIES_FIELDS * sizeof *fields);
        own[TRANSPORT_VALUE].name = own[TRANSPORT_VALUE].title = name;
        own[TRANSPORT_HIGHEST].name = highest;
        own[TRANSPORT_ARRIVAL].name = arrival;
    }
    model->fields = fields;
    model->field_count = species_field(names->count + 1);
    return RHEI_OK;
}

Status plume_adapt(Context *ctx, const Ini *ini, Model *model)
{
    Names names = {0};
    TRY(find_names(ctx, ini, model, &names));
    if (names.count == 0)
        return RHEI_OK;
    size_t count = 0;
    while (model->schema[count])
        count++;
    const SectionSpec **schema = context_alloc(ctx, count + 1, sizeof(const SectionSpec *));
    NEED(schema);
    for (size_t k = 0; k < count; k++) {
        schema[k] = model->schema[k];
        TRY(add_keys(ctx, &names, &schema[k]));
    }
    model->schema = schema;
    return add_fields(ctx, &names, model);
}

static Status find_parent(Plume *p, Species *s)
{
    const Value *parent = section_value(s->section, "parent"), *yield = section_given(s->section, "yield");
    if (!parent)
        return yield ? REJECT(p->domain.ctx, yield->place, "yield needs a parent") : RHEI_OK;
    Suggestion suggestion = {.word = parent->text};
    for (s->parent = p->species; s->parent < s; s->parent++) {
        if (text_equal(s->parent->name, parent->text))
            return RHEI_OK;
        suggestion_offer(&suggestion, s->parent->name);
    }
    return REJECT(p->domain.ctx, parent->place,
                  "the parent \"%.80s\" is neither concentration nor a species above this one%s", parent->text,
                  suggestion_hint(&suggestion, ""));
}

Status plume_list_species(Plume *p)
{
    p->species[p->count++] = (Species){"concentration", case_section(p->domain.input, "physics")};
    FOR_EACH_SECTION (section, p->domain.input, "species") {
        Species *s = &p->species[p->count++];
        *s = (Species){section->name, section};
        TRY(find_parent(p, s));
    }
    return RHEI_OK;
}
