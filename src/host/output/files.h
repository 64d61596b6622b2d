/* Files that appear whole or not at all: each is written under another name, and then renamed.
 * That name is fixed, so that the next run takes over what a killed one has left. */
#ifndef RHEI_OUTPUT_FILES_H
#define RHEI_OUTPUT_FILES_H

#include "core/context.h"

#include <stdio.h>

/* One that is not committed is removed at the end of its context, which must come before that of the claim. */
typedef struct {
    Context *ctx;
    const char *path, *temporary;
    FILE *stream;
    bool committed;
} Draft;

/* The right to write to a folder. It ends with the context or the process, if not before. Starts zeroed. */
typedef struct {
    int descriptor;
    bool is_held;
} FolderClaim;

/* Creates it with its parents. It must be writable, and no other run may have claimed it. */
Status folder_claim(Context *ctx, const char *path, FolderClaim **claim);
void folder_release(void *claim);

/* For a library that opens draft->temporary itself. */
Status draft_begin(Context *ctx, const char *path, Draft **draft);

/* The same, with draft->stream open. */
Status draft_open(Context *ctx, const char *path, Draft **draft);

/* Fails unless the file can grow by `bytes`. */
Status draft_check_room(const Draft *draft, double bytes);

Status draft_commit(Draft *draft);
Status draft_commit_durably(Draft *draft); /* so that it also survives a loss of power */
Status draft_fail(const Draft *draft, const char *reason);

/* How a field is known in a file. */
typedef struct {
    const char *name, *unit, *title;
} FieldLabel;

#endif
