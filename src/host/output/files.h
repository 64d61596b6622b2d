/* Files that appear whole or not at all: each is written under another name, and then renamed. */
#ifndef RHEI_OUTPUT_FILES_H
#define RHEI_OUTPUT_FILES_H

#include "core/context.h"

#include <stdio.h>

/* One that is not committed is removed at the end of its context. */
typedef struct {
    Context *ctx;
    const char *path, *temporary;
    FILE *stream;
    bool committed;
} Draft;

/* With its parents; it must be writable. */
Status folder_create(Context *ctx, const char *path);

/* For a library that opens draft->temporary itself. */
Status draft_begin(Context *ctx, const char *path, Draft **draft);

/* The same, with draft->stream open. */
Status draft_open(Context *ctx, const char *path, Draft **draft);

/* Fails unless the file can grow by `bytes`. */
Status draft_check_room(const Draft *draft, double bytes);

Status draft_commit(Draft *draft);
Status draft_fail(const Draft *draft, const char *reason);

/* How a field is known in a file. */
typedef struct {
    const char *name, *unit, *title;
} FieldLabel;

#endif
