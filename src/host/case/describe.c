#include "case/describe.h"

#include "case/value.h"

#include <string.h>

static void print_choices(FILE *out, const KeySpec *key)
{
    fputs(key->most > 1 ? "any of " : "one of ", out);
    for (const char *const *choice = key->choices; *choice; choice++)
        fprintf(out, "%s%s", choice == key->choices ? "" : ", ", *choice);
}

static void print_function(FILE *out, const KeySpec *key)
{
    fprintf(out, "number, table%s or expression of", (key->variables & OF_X) && (key->variables & OF_Y) ? ", map" : "");
    for (int v = 0; v < VAR_COUNT; v++)
        if (key->variables & (1U << v))
            fprintf(out, " %s", variable_name((Variable)v));
}

static void print_numbers(FILE *out, const KeySpec *key)
{
    const char *noun = key->type == KEY_INTEGER ? "whole number" : "number";
    if (key->most > key->least)
        fprintf(out, "%d to %d %ss", key->least ? key->least : 1, key->most, noun);
    else if (key->least > 1)
        fprintf(out, "%d %ss", key->least, noun);
    else
        fputs(noun, out);
}

static void print_form(FILE *out, const KeySpec *key)
{
    switch (key->type) {
    case KEY_CHOICE: print_choices(out, key); break;
    case KEY_FUNCTION: print_function(out, key); break;
    case KEY_RASTER: fputs("raster file", out); break;
    case KEY_FILE: fputs("file", out); break;
    case KEY_TEXT: fputs("text", out); break;
    default: print_numbers(out, key);
    }
    fputs(key->takes_shapes ? ", or a GIS file" : key->takes_frames ? ", or a NetCDF series" : "", out);
    fputs(key->input_name ? ", or input from a program" : "", out);
    char allowed[RHEI_NAME_SIZE];
    range_describe(key, allowed, sizeof allowed);
    if (key->range.bounded)
        fprintf(out, "; %s", allowed);
    else if (key->unit && key->unit[0])
        fprintf(out, "; in %s", key->unit);
    if (key->only_with_type)
        fprintf(out, "; with type = %s", key->only_with_type);
    if (key->required)
        fputs("; required", out);
    if (key->fallback)
        fprintf(out, "; default %s", key->fallback);
}

void describe_keys(FILE *out, const SectionSpec *spec)
{
    fprintf(out, "  %s\n", spec->help);
    for (const KeySpec *key = spec->keys; key && key->name; key++) {
        fprintf(out, "  %-14s %s\n  %-14s (", key->name, key->help, "");
        print_form(out, key);
        fputs(")\n", out);
    }
}

void describe_schema(FILE *out, Schema schema)
{
    for (; *schema; schema++) {
        const SectionSpec *spec = *schema;
        fprintf(out, "\n[%s%s]", spec->kind, spec->naming == NAMED ? ".NAME" : "");
        if (spec->naming == MAYBE_NAMED)
            fprintf(out, ", [%s.NAME]", spec->kind);
        fputc('\n', out);
        describe_keys(out, spec);
    }
}

static void print_line(FILE *out, const KeySpec *key, const IniEntry *entry)
{
    enum { COMMENT_COLUMN = 36 };
    const int length = entry ? fprintf(out, "%s = %s", key->name, entry->text)
                             : fprintf(out, "; %s = %s", key->name, key->fallback ? key->fallback : "...");
    fprintf(out, "%*s ; %s", length < COMMENT_COLUMN ? COMMENT_COLUMN - length : 0, "", key->help);
    if (key->unit && key->unit[0])
        fprintf(out, " (%s)", key->unit);
    fputc('\n', out);
}

static void print_section(FILE *out, const SectionSpec *spec, const IniSection *section)
{
    const char *name = section ? section->name : spec->naming == NAMED ? "NAME" : NULL;
    fprintf(out, "\n; %s\n%s[%s%s%s]\n", spec->help, section ? "" : "; ", spec->kind, name ? "." : "",
            name ? name : "");
    for (const KeySpec *key = spec->keys; key && key->name; key++)
        print_line(out, key, ini_entry(section, key->name));
    for (size_t i = 0; !spec->keys && section && i < section->entries.count; i++)
        fprintf(out, "%s = %s\n", section->entries.items[i].key, section->entries.items[i].text);
}

void describe_starter(FILE *out, Schema schema, const Ini *starter)
{
    for (; *schema; schema++) {
        bool shown = false;
        for (size_t i = 0; i < starter->sections.count; i++) {
            if (strcmp(starter->sections.items[i].kind, (*schema)->kind) != 0)
                continue;
            print_section(out, *schema, &starter->sections.items[i]);
            shown = true;
        }
        if (!shown)
            print_section(out, *schema, NULL);
    }
}
