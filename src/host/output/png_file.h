/* PNG, by libpng: cairo's own writer compresses so hard that it takes longer than a small run. */
#ifndef RHEI_OUTPUT_PNG_FILE_H
#define RHEI_OUTPUT_PNG_FILE_H

#include "output/canvas.h"

#include <stdio.h>

enum { PALETTE_SIZE = 256 };

/* Its rows run from the top, and its colour 0 is clear. */
typedef struct {
    int width, height;
    uint8_t *pixels;
    Colour palette[PALETTE_SIZE];
} Sprite;

/* A file in memory. */
typedef struct {
    void *bytes;
    size_t size;
} Encoded;

/* Of an RGB image. */
bool picture_write(cairo_surface_t *image, FILE *file);
Status picture_encode(Context *ctx, cairo_surface_t *image, Encoded *png);
Status sprite_encode(Context *ctx, const Sprite *sprite, Encoded *png);

#endif
