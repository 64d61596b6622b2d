/* The pieces of a web page that needs no other file. */
#ifndef RHEI_OUTPUT_HTML_H
#define RHEI_OUTPUT_HTML_H

#include "core/context.h"

#include <stdio.h>

void html_begin(FILE *out, const char *title);
void html_end(FILE *out);

/* Whatever it holds, it stays text: in an element, or in an attribute between double quotes. */
void html_text(FILE *out, const char *text);
void html_element(FILE *out, const char *tag, const char *text);

/* A row of a table, whose cells end with NULL. */
void html_row(FILE *out, const char *const *cells);

/* An image from the bytes of a PNG file. */
void html_image(FILE *out, const char *description, const void *png, size_t size);
Status html_image_file(Context *ctx, FILE *out, const char *description, const char *path);

#endif
