/* The tables that describe a model's keys. They drive validation, `rhei help` and `rhei new`. */
#ifndef RHEI_CASE_KEYS_H
#define RHEI_CASE_KEYS_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

/* What an expression may depend on. Z is the bed level, theta the water content of a soil, and h a water level. */
typedef enum { VAR_X, VAR_Y, VAR_Z, VAR_T, VAR_THETA, VAR_H, VAR_COUNT } Variable;
enum {
    OF_X = 1 << VAR_X,
    OF_Y = 1 << VAR_Y,
    OF_Z = 1 << VAR_Z,
    OF_T = 1 << VAR_T,
    OF_THETA = 1 << VAR_THETA,
    OF_H = 1 << VAR_H,
    OF_XY = OF_X | OF_Y,
    OF_XYT = OF_XY | OF_T,
    OF_PLACE = OF_XY | OF_Z
};

typedef enum {
    KEY_NUMBER,   /* or a list of them */
    KEY_INTEGER,  /* or a list of them */
    KEY_FUNCTION, /* of `variables`: a number, an expression, a CSV table or, of place, a raster */
    KEY_RASTER,
    KEY_FILE,
    KEY_CHOICE, /* or a list of them */
    KEY_TEXT
} KeyType;

/* As a unit: the SI unit of whatever is given, but degrees for an angle. */
#define ANY_UNIT ""

/* All zero allows any finite value. */
typedef struct {
    bool bounded, above; /* `above` leaves out `low` itself */
    double low, high;
} Range;

#define NOT_NEGATIVE             \
    {                            \
        true, false, 0, HUGE_VAL \
    }
#define POSITIVE                \
    {                           \
        true, true, 0, HUGE_VAL \
    }
#define BETWEEN(low, high)     \
    {                          \
        true, false, low, high \
    }

typedef struct {
    const char *name;
    KeyType type;
    const char *unit; /* NULL for a pure number */
    Range range;
    const char *fallback; /* the default, as it would be written */
    bool required;
    bool takes_shapes; /* its numbers are the points of a line, and a GIS file may stand for them */
    bool takes_frames; /* it is rain, and may be a NetCDF series of grids */
    unsigned variables;
    int least, most;            /* items of a list; 0 means 1 */
    const char *const *choices; /* ends with NULL */
    const char *only_with_type; /* the key belongs to these choices of the section's `type`: "a" or "a or b" */
    const char *help;
    const char *input_name; /* if not NULL, a program may set its cells under this name */
} KeySpec;

typedef enum { UNNAMED, NAMED, MAYBE_NAMED } Naming;

typedef struct {
    const char *kind;
    Naming naming;
    const char *help;
    const KeySpec *keys; /* ends with a NULL name; NULL if the user names the keys */
} SectionSpec;

/* The sections of one model; ends with NULL. */
typedef const SectionSpec *const *Schema;

#endif
