/* A case, checked against the key tables of its model and with every value read. */
#ifndef RHEI_CASE_CASE_H
#define RHEI_CASE_CASE_H

#include "case/ini.h"
#include "case/value.h"

typedef struct {
    const SectionSpec *spec;
    const char *name;  /* after the dot, or NULL */
    const char *label; /* "[probe.bridge]" */
    Place place;
    const IniSection *source; /* NULL for a section that stands in with its defaults */
    Value *values;            /* one per key of the spec; those without a value have no key */
} Section;

typedef struct {
    ValueReader reader;
    LIST_OF(Section) sections;
} Case;

/* The section that every schema has. */
extern const SectionSpec parameters_section;

/* Records every mistake, and returns the status of the context. `units` is NULL unless cases share them. */
Status case_read(Context *ctx, const Ini *ini, Schema schema, Units *units, Case *input);

/* Adds a named section of one key. The others may move. */
Status case_add_section(Case *input, Schema schema, const SectionSpec *spec, const char *name, IniEntry entry);

/* An unnamed section. One that can have no name is always there. */
const Section *case_section(const Case *input, const char *kind);

/* The next section of a kind, in the order of the file. Start with after = NULL. */
const Section *case_next(const Case *input, const char *kind, const Section *after);

// NOLINTBEGIN(bugprone-macro-parentheses): `section` is the name of a new variable
#define FOR_EACH_SECTION(section, input, kind) \
    for (const Section *section = case_next(input, kind, NULL); section; section = case_next(input, kind, section))
// NOLINTEND(bugprone-macro-parentheses)

size_t case_count(const Case *input, const char *kind);

/* NULL if the key is neither given nor has a default. */
const Value *section_value(const Section *section, const char *key);
const Value *section_given(const Section *section, const char *key); /* NULL for a default too */
const Value *case_value(const Case *input, const char *kind, const char *key);

/* The one of some keys, listed up to a NULL, that is given. It is an error if several are, or if none is and one
 * is `required`. */
Status section_one_of(Context *ctx, const Section *section, const char *const *keys, bool required,
                      const Value **value);

bool section_takes(const Section *section, const char *key);
double section_number_or(const Section *section, const char *key, double otherwise);
int section_choice_or(const Section *section, const char *key, int otherwise);

/* The first number of a key that is required or has a default. */
double case_number(const Case *input, const char *kind, const char *key);

#endif
