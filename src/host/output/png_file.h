#ifndef RHEI_OUTPUT_PNG_FILE_H
#define RHEI_OUTPUT_PNG_FILE_H

#include <cairo.h>
#include <stdbool.h>
#include <stdio.h>

/* Of an RGB image. cairo's own writer compresses so hard that it takes longer than a small run. */
bool picture_write(cairo_surface_t *image, FILE *file);

#endif
