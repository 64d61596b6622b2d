#include "case/value_file.h"

#include "case/netcdf_classic.h"
#include "core/text.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

/* The dot of the last extension in "name.ext" or "name.ext:part"; NULL for anything else, such as 1.e5. */
static char *find_extension(char *text)
{
    for (char *dot = text + strlen(text); dot-- > text;) {
        if (*dot != '.' || !text_is_letter(dot[1]))
            continue;
        const char *end = dot + 1;
        while (text_is_letter(*end) || text_is_digit(*end))
            end++;
        const bool exponent =
            (dot[1] == 'e' || dot[1] == 'E') && !text_is_letter(dot[2]) && dot > text && text_is_digit(dot[-1]);
        if (!exponent && (!*end || *end == ':'))
            return dot;
    }
    return NULL;
}

/* A name that was saved in another code page than the western one has been misread. */
static const char *find_recoded(Context *ctx, const char *folder, const char *name)
{
    static const char *const pages[] = {"WINDOWS-1253", "WINDOWS-1251", "WINDOWS-1250"};
    for (size_t k = 0; k < COUNT_OF(pages); k++) {
        const char *recoded = text_reread(ctx, name, pages[k]);
        const char *path = recoded ? context_format(ctx, "%s%s", folder, recoded) : NULL;
        if (path && access(path, R_OK) == 0)
            return path;
    }
    return NULL;
}

static Status find_file(const ValueReader *reader, char *name, Value *value)
{
    Context *ctx = reader->ctx;
    const size_t length = strlen(name);
    if (length > 2 && name[0] == '"' && name[length - 1] == '"') {
        name[length - 1] = '\0';
        name++;
    }
    for (char *c = strchr(name, '\\'); c; c = strchr(c, '\\'))
        *c = '/';
    const char *slash = name[0] == '/' ? NULL : strrchr(reader->case_path, '/');
    const char *folder = context_copy(ctx, reader->case_path, slash ? (size_t)(slash + 1 - reader->case_path) : 0);
    NEED(folder && (value->path = context_format(ctx, "%s%s", folder, name)));
    if (access(value->path, R_OK) == 0)
        return RHEI_OK;
    const char *reason = strstr(name, "://") ? "rhei reads no files from the network" : strerror(errno),
               *other = find_recoded(ctx, folder, name);
    if (!other)
        return REJECT(ctx, value->place, "cannot open \"%s\" for %s: %s", value->path, value->key->name, reason);
    value->path = other;
    return RHEI_OK;
}

/* "name.ext" or "name.ext:part" */
static Status find_part(const ValueReader *reader, char *text, Value *value)
{
    char *extension = find_extension(text), *colon = extension ? strchr(extension, ':') : NULL;
    if (colon) {
        *colon = '\0';
        value->layer = text_trim(colon + 1);
    }
    TRY(find_file(reader, text, value));
    const char *fault = netcdf_classic_fault(value->path);
    return fault ? value_reject_file(reader->ctx, value, fault) : RHEI_OK;
}

/* A .txt or .dat file may also be an ESRI grid. */
bool value_names_table(const Value *file)
{
    const char *dot = strrchr(file->path, '.'), *extension = dot ? dot : "";
    if (text_equal(extension, ".csv") || text_equal(extension, ".tsv"))
        return true;
    if (!text_equal(extension, ".txt") && !text_equal(extension, ".dat"))
        return false;
    char start[sizeof "ncols"] = "";
    FILE *stream = fopen(file->path, "re");
    const bool is_grid = stream && fgets(start, sizeof start, stream) && text_equal(start, "ncols");
    if (stream)
        fclose(stream);
    return !is_grid;
}

static Status read_table(ValueReader *reader, const char *unit, Value *value)
{
    const TableRequest request = {value->path, value->layer, unit, value->key, value->place};
    TRY(table_read(reader->ctx, reader->units, &reader->calendar, &request, &value->table));
    value->kind = VALUE_TABLE;
    value->uses = 1U << value->table.variable;
    for (size_t r = 0; r < value->table.count; r++) {
        const TableRow row = value->table.rows[r];
        TRY(value_check(reader->ctx, value->key, (Place){value->path, row.line}, row.value, ""));
    }
    return RHEI_OK;
}

static Status read_classes(ValueReader *reader, char *text, const char *unit, Value *value)
{
    Value table = {.key = value->key, .place = value->place};
    Classes *classes = context_alloc(reader->ctx, 1, sizeof *classes);
    NEED(value->classes = classes);
    TRY(find_part(reader, text, &table));
    TRY(classes_read(reader->ctx, reader->units,
                     &(TableRequest){table.path, table.layer, unit, value->key, value->place}, classes));
    for (size_t k = 0; k < classes->count; k++)
        TRY(value_check(reader->ctx, value->key, (Place){table.path, 0}, classes->items[k].value, ""));
    return RHEI_OK;
}

/* Cuts off and returns what follows "via", if a file comes before that. */
static char *cut_classes(char *text)
{
    for (char *via = strcasestr(text, " via "); via; via = strcasestr(via + 1, " via ")) {
        *via = '\0';
        if (names_file(text))
            return text_trim(via + strlen(" via "));
        *via = ' ';
    }
    return NULL;
}

static Status read_map(ValueReader *reader, char *classes, const char *unit, Value *value)
{
    const KeySpec *key = value->key;
    value->kind = VALUE_RASTER;
    value->uses = OF_X | OF_Y;
    value->factor = 1;
    if (classes)
        return read_classes(reader, classes, unit, value);
    if (key->takes_frames)
        TRY(frames_read(reader->ctx, reader->units, &reader->calendar,
                        &(FramesRequest){value->path, value->layer, unit, value->place}, &value->frames));
    if (value->frames.count > 0) {
        value->uses |= OF_T;
        value->layer = value->frames.variable;
        return RHEI_OK;
    }
    return unit ? unit_factor(reader->ctx, reader->units, unit, key->unit, value->place, key->name, &value->factor)
                : RHEI_OK;
}

Status value_read_file(ValueReader *reader, char *text, const char *unit, Value *value)
{
    const KeySpec *key = value->key;
    char *classes = key->type == KEY_FUNCTION ? cut_classes(text) : NULL;
    TRY(find_part(reader, text_trim(text), value));
    value->has_unit = unit != NULL;
    if (key->type == KEY_FILE)
        return unit ? REJECT(reader->ctx, value->place, "%s takes no unit; give units in the file", key->name)
                    : RHEI_OK;
    if (key->type == KEY_FUNCTION && !classes && value_names_table(value))
        return read_table(reader, unit, value);
    if (key->type == KEY_FUNCTION && (key->variables & (OF_X | OF_Y)) != (OF_X | OF_Y))
        return REJECT(reader->ctx, value->place, "%s takes a table in a .csv file, not \"%s\"", key->name, value->path);
    return read_map(reader, classes, unit, value);
}

bool names_file(char *text) { return find_extension(text) || (text[0] == '"' && strchr(text, '.')); }
