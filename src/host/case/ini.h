/* The syntax of a case file: sections of "key = value" lines, each with its place. */
#ifndef RHEI_CASE_INI_H
#define RHEI_CASE_INI_H

#include "core/context.h"

enum { MOST_CASE_BYTES = 4 << 20, MOST_SECTIONS = 4000, MOST_ENTRIES = 4000, LONGEST_NAME = 100 };

typedef struct {
    const char *key, *text;
    Place place;
} IniEntry;

/* [kind] or [kind.name] */
typedef struct {
    const char *kind, *name;
    Place place;
    LIST_OF(IniEntry) entries;
} IniSection;

typedef struct {
    const char *path;
    LIST_OF(IniSection) sections;
} Ini;

/* Records every mistake and keeps the rest, so that checking can go on. Fails only beyond a limit. */
Status ini_parse(Context *ctx, const char *text, const char *path, Ini *ini);

/* Sets "section.key" as the option --set does; an empty text removes the key. */
Status ini_set(Context *ctx, Ini *ini, const char *option, const char *dotted_key, const char *text);

IniSection *ini_section(const Ini *ini, const char *kind, const char *name);
IniEntry *ini_entry(const IniSection *section, const char *key);

#endif
