#include "case/ini.h"

#include "core/text.h"

#include <string.h>

IniSection *ini_section(const Ini *ini, const char *kind, const char *name)
{
    for (size_t i = 0; i < ini->sections.count; i++) {
        IniSection *section = &ini->sections.items[i];
        const bool same_name = name && section->name ? text_equal(name, section->name) : name == section->name;
        if (same_name && text_equal(kind, section->kind))
            return section;
    }
    return NULL;
}

/* Formulas tell S from s. */
static bool names_variables(const IniSection *section)
{
    return text_equal(section->kind, "parameters") || text_equal(section->kind, "rates") ||
           text_equal(section->kind, "start") || text_equal(section->kind, "series");
}

IniEntry *ini_entry(const IniSection *section, const char *key)
{
    for (size_t i = 0; section && i < section->entries.count; i++) {
        IniEntry *entry = &section->entries.items[i];

        if (names_variables(section) ? strcmp(key, entry->key) == 0 : text_equal(key, entry->key))
            return entry;
    }
    return NULL;
}

/* Cuts "kind.name" in two, and returns the name or NULL. */
static const char *split_header(char **header)
{
    char *dot = strchr(*header, '.');
    if (dot)
        *dot = '\0';
    *header = text_trim(*header);
    return dot ? text_trim(dot + 1) : NULL;
}

static Status add_section(Context *ctx, Ini *ini, IniSection section, IniSection **added)
{
    if (ini->sections.count >= MOST_SECTIONS)
        return REJECT(ctx, section.place, "a case may have at most %d sections", MOST_SECTIONS);
    if (section.name && (!section.name[0] || strlen(section.name) > LONGEST_NAME))
        (void)REJECT(ctx, section.place, "the name after \"%s.\" must have 1 to %d bytes", section.kind, LONGEST_NAME);
    NEED(*added = LIST_ADD(ctx, ini->sections));
    **added = section;
    return RHEI_OK;
}

static Status add_entry(Context *ctx, IniSection *section, IniEntry entry)
{
    if (section->entries.count >= MOST_ENTRIES)
        return REJECT(ctx, entry.place, "a section may have at most %d keys", MOST_ENTRIES);
    IniEntry *added = LIST_ADD(ctx, section->entries);
    NEED(added);
    *added = entry;
    return RHEI_OK;
}

/* A comment starts with ; or # at the start of the line or after a blank, outside quotes. */
static char *without_comment(char *line)
{
    for (char *c = line; *c; c++) {
        const bool starts_word = c == line || text_is_blank(c[-1]) || c[-1] == '=' || c[-1] == ']';
        char *closing = starts_word && (*c == '"' || *c == '\'') ? strchr(c + 1, *c) : NULL;
        if (closing) {
            c = closing;
        } else if (starts_word && (*c == ';' || *c == '#')) {
            *c = '\0';
            break;
        }
    }
    return text_trim(line);
}

static char *unquoted(char *text)
{
    const size_t length = strlen(text);
    if (length < 2 || (text[0] != '"' && text[0] != '\'') || strchr(text + 1, text[0]) != text + length - 1)
        return text;
    text[length - 1] = '\0';
    return text + 1;
}

static Status parse_header(Context *ctx, Ini *ini, char *line, Place place, IniSection **current)
{
    char *closing = strchr(line, ']');
    if (!closing || closing[1])
        (void)REJECT(ctx, place, "a section starts with a line such as [grid], not \"%.80s\"", line);
    if (closing)
        *closing = '\0';
    char *kind = line + 1;
    const char *name = split_header(&kind);
    *current = ini_section(ini, kind, name);
    if (!*current)
        return add_section(ctx, ini, (IniSection){.kind = kind, .name = name, .place = place}, current);
    (void)REJECT(ctx, place, "duplicate section [%s%s%s]; it first appears on line %d", kind, name ? "." : "",
                 name ? name : "", (*current)->place.line);
    return RHEI_OK;
}

static Status parse_entry(Context *ctx, char *line, Place place, IniSection *section)
{
    char *separator = strpbrk(line, "=:");
    if (!separator || separator == line) {
        (void)REJECT(ctx, place, "expected \"key = value\" or \"[section]\", not \"%.80s\"", line);
        return RHEI_OK;
    }
    *separator = '\0';
    const IniEntry entry = {text_trim(line), unquoted(text_trim(separator + 1)), place};
    const IniEntry *earlier = ini_entry(section, entry.key);
    if (!section)
        (void)REJECT(ctx, place, "key \"%.80s\" comes before any [section]", entry.key);
    else if (earlier)
        (void)REJECT(ctx, place, "duplicate key \"%.80s\"; it is first set on line %d", entry.key, earlier->place.line);
    else
        return add_entry(ctx, section, entry);
    return RHEI_OK;
}

Status ini_parse(Context *ctx, const char *text, const char *path, Ini *ini)
{
    *ini = (Ini){.path = context_copy(ctx, path, strlen(path))};
    char *rest = context_copy(ctx, text, strlen(text));
    NEED(ini->path && rest);
    text_make_valid(rest);
    text_clean(rest);
    IniSection *current = NULL;
    for (Place place = {ini->path, 1}; rest; place.line++) {
        char *line = without_comment(text_next_line(&rest));
        if (line[0] == '[')
            TRY(parse_header(ctx, ini, line, place, &current));
        else if (line[0])
            TRY(parse_entry(ctx, line, place, current));
    }
    return RHEI_OK;
}

static void remove_entry(IniSection *section, IniEntry *entry)
{
    const IniEntry *end = section->entries.items + section->entries.count--;
    memmove(entry, entry + 1, (size_t)(end - entry - 1) * sizeof *entry);
}

Status ini_set(Context *ctx, Ini *ini, const char *option, const char *dotted_key, const char *text)
{
    const Place place = {context_format(ctx, "%s %s", option, dotted_key), 0};
    char *kind = context_copy(ctx, dotted_key, strlen(dotted_key));
    char *value = context_copy(ctx, text, strlen(text));
    NEED(place.file && kind && value);
    text_make_valid(kind);
    text_make_valid(value);
    /* The keys of [expect] have dots of their own. */
    char *dot = strncasecmp(kind, "expect.", strlen("expect.")) == 0 ? strchr(kind, '.') : strrchr(kind, '.');
    if (!dot)
        return REJECT(ctx, place, "name the key with its section, as in physics.manning");
    *dot = '\0';
    const IniEntry entry = {text_trim(dot + 1), unquoted(text_trim(value)), place};
    const char *name = split_header(&kind);
    IniSection *section = ini_section(ini, kind, name);
    IniEntry *earlier = ini_entry(section, entry.key);
    if (earlier && entry.text[0])
        *earlier = entry;
    else if (earlier)
        remove_entry(section, earlier);
    if (earlier)
        return RHEI_OK;
    if (!entry.text[0]) {
        warn(ctx, place, "the case has no such key to remove");
        return RHEI_OK;
    }
    if (!section)
        TRY(add_section(ctx, ini, (IniSection){.kind = kind, .name = name, .place = place}, &section));
    return add_entry(ctx, section, entry);
}
