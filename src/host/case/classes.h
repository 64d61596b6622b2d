/* A table that gives a value to each class of a map, such as a roughness to each use of land. */
#ifndef RHEI_CASE_CLASSES_H
#define RHEI_CASE_CLASSES_H

#include "case/table.h"

enum { MOST_CLASSES = 4096 };

typedef struct {
    const char *name;
    double code; /* NaN if it has none */
    double value;
} Class;

typedef struct {
    const char *path;
    size_t count;
    Class *items;
} Classes;

/* The classes are in the column "code" or "class", or else the first. A column of text gives them names as well. */
Status classes_read(Context *ctx, Units *units, const TableRequest *request, Classes *classes);

/* By the code or, if that is NaN, by the name. `map` is blamed for a class that the table lacks. */
Status classes_look_up(Context *ctx, const Classes *classes, const char *name, double code, Place map, double *value);

#endif
