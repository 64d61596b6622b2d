/* A coordinate system in the terms of the CF conventions. */
#ifndef RHEI_OUTPUT_PROJECTION_H
#define RHEI_OUTPUT_PROJECTION_H

#include <stddef.h>

enum { MOST_PROJECTION_NUMBERS = 12 };

typedef struct {
    const char *name; /* NULL if the conventions have none for it */
    size_t count;
    struct {
        const char *name;
        size_t count;
        double values[2];
    } numbers[MOST_PROJECTION_NUMBERS];
} Projection;

/* From WKT 1, as GDAL writes it. */
Projection projection_of(const char *wkt);

#endif
