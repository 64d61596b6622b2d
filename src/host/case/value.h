/* The one reader of values: numbers with units, lists, expressions, CSV tables and rasters. */
#ifndef RHEI_CASE_VALUE_H
#define RHEI_CASE_VALUE_H

#include "case/classes.h"
#include "case/expression.h"
#include "case/frames.h"

/* What the values of one case share. */
typedef struct {
    Context *ctx;
    const char *case_path; /* relative paths start from its folder */
    Parameters parameters;
    Units *units;
    Calendar calendar;
} ValueReader;

/* A "raster" is any map in a file; it may also hold shapes. */
typedef enum {
    VALUE_TEXT,
    VALUE_CHOICE,
    VALUE_NUMBERS,
    VALUE_EXPRESSION,
    VALUE_TABLE,
    VALUE_RASTER,
    VALUE_INPUT
} ValueKind;

typedef struct {
    const KeySpec *key;
    Place place;
    const char *text; /* as written */
    bool given;       /* by the user, not by the key's default */
    bool has_unit;
    ValueKind kind;
    unsigned uses; /* the variables that it depends on */

    int choice;       /* index of the first... */
    unsigned choices; /* ...and a bit for each */
    size_t count;
    double *numbers; /* in the key's unit */
    double factor;   /* to that unit, from an expression or a raster */
    Expression *expression;
    Table table;
    const char *path, *layer; /* of a raster; the layer may be NULL */
    const Classes *classes;   /* if not NULL, the map holds these, and they give the values */
    Frames frames;
    int band;        /* of one of the frames, from 1 */
    double *cells;   /* of an input, packed; NULL for all 0 */
    int64_t edition; /* how often they have been set */
} Value;

Status value_read(ValueReader *reader, const KeySpec *key, const char *text, Place place, Value *value);

/* Reads one number, in `unit`, that no key table describes. */
Status number_read(ValueReader *reader, const char *name, const char *unit, const char *text, Place place,
                   double *number);

bool value_names_table(const Value *file);

static inline Status value_reject_file(Context *ctx, const Value *file, const char *reason)
{
    return REJECT(ctx, file->place, "cannot use \"%s\" for %s: %s", file->path, file->key->name, reason);
}

/* The value of anything but a raster. */
double value_at(const Value *value, const double variables[VAR_COUNT]);

/* For a table of time that does not span the run. */
void value_warn_if_short(Context *ctx, const Value *value, double end);

/* Whether it is missing, or the number 0. */
static inline bool value_is_zero(const Value *value) { return !value || (!value->uses && value->numbers[0] == 0); }

static inline bool range_allows(Range range, double number)
{
    return isfinite(number) &&
           (!range.bounded || ((range.above ? number > range.low : number >= range.low) && number <= range.high));
}

/* "at least 0 m" */
void range_describe(const KeySpec *key, char *text, size_t size);

/* Refuses a number that the key does not allow. `where` completes "depth is -1", as in " at t = 5 s". */
Status value_check(Context *ctx, const KeySpec *key, Place place, double number, const char *where);

#endif
