/* What one task owns and has to say: its memory, its errors and its messages.
 *
 * Memory and handles are tied to a context and go with it, so error paths need no clean-up. Errors
 * accumulate, so that a user sees every mistake of a case in one go.
 */
#ifndef RHEI_CORE_CONTEXT_H
#define RHEI_CORE_CONTEXT_H

#include "rhei/rhei.h"

#include <stdarg.h>

#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Passes a failure up. */
#define TRY(call)                    \
    do {                             \
        const Status tried = (call); \
        if (tried != RHEI_OK)        \
            return tried;            \
    } while (0)

/* Passes up a failed allocation, which the context has recorded already. */
#define NEED(pointer)             \
    do {                          \
        if (!(pointer))           \
            return RHEI_RESOURCE; \
    } while (0)

/* A growing array in a context. */
#define LIST_OF(Type)                                                 \
    struct {                                                          \
        Type *items; /* NOLINT(bugprone-macro-parentheses): a type */ \
        size_t count, capacity;                                       \
    }

/* Adds a zeroed item and yields its address, or NULL without memory. Earlier items may move. */
#define LIST_ADD(ctx, list)                                                                        \
    (context_reserve(ctx, &(list).items, &(list).capacity, (list).count + 1, sizeof *(list).items) \
         ? &(list).items[(list).count++]                                                           \
         : NULL)

/* An empty list has no items, and C may not add even 0 to NULL. */
// NOLINTNEXTLINE(bugprone-macro-parentheses): a type and a name
#define FOR_EACH(Type, item, list) for (Type *item = (list).items; item && item < (list).items + (list).count; item++)

typedef rhei_status Status;

/* Where the user wrote something. Line 0 stands for the whole file or command-line option. */
typedef struct {
    const char *file;
    int line;
} Place;

typedef struct {
    const char *text;
} Message;

typedef LIST_OF(Message) Messages;

/* Starts zeroed. */
typedef struct {
    struct Block *newest;
    rhei_error error; /* the status of the first error and the text of all */
    size_t error_count;
    bool has_fault; /* an error of the input or of a resource, which one rank may meet alone */
    Messages notes, warnings;
} Context;

/* ---- memory.c: functions that yield NULL or false have recorded the failure ---- */

void *context_alloc(Context *ctx, size_t count, size_t size); /* zeroed */
void context_free(Context *ctx, void *memory);                /* ahead of the context's end */
bool context_reserve(Context *ctx, void *items_address, size_t *capacity, size_t count, size_t size);
char *context_copy(Context *ctx, const char *text, size_t length);
char *context_format(Context *ctx, const char *format, ...) PRINTF_LIKE(2, 3);
char *context_vformat(Context *ctx, const char *format, va_list arguments) PRINTF_LIKE(2, 0);

/* Has `release` called at the context's end, newest first; on failure, at once. */
bool context_defer(Context *ctx, void (*release)(void *), void *handle);
void context_release(Context *ctx);

/* ---- report.c ---- */

void record_error(Context *ctx, Status status, Place place, const char *format, ...) PRINTF_LIKE(4, 5);

/* Both record an error and yield its status. */
#define FAIL(ctx, status, ...) (record_error(ctx, status, (Place){NULL, 0}, __VA_ARGS__), (status))
#define REJECT(ctx, place, ...) (record_error(ctx, RHEI_BAD_INPUT, place, __VA_ARGS__), RHEI_BAD_INPUT)

void note(Context *ctx, const char *format, ...) PRINTF_LIKE(2, 3);
void warn(Context *ctx, Place place, const char *format, ...) PRINTF_LIKE(3, 4);

/* Moves the errors to the caller of the public API, and returns their status. */
Status context_hand_over(Context *ctx, rhei_error *error);

/* The same, and ends the context. */
Status context_close(Context *ctx, rhei_error *error);

/* Ends a context of shorter life, and records its errors in another. */
Status context_merge(Context *ctx, Context *scope);

/* Reports a mistake in a call of the public API that has no context. */
Status refuse(rhei_error *error, Status status, const char *message);

#endif
