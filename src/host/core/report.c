/* The errors, warnings and notes of a context. */
#include "core/text.h"

#include <stdio.h>
#include <string.h>

enum { LINE_SIZE = 2048, MOST_LISTED = 100 };

/* Writes "file:line: message". Needs no memory, since it also reports the lack of it. */
PRINTF_LIKE(3, 0) static void compose(char line[LINE_SIZE], Place place, const char *format, va_list arguments)
{
    int length = 0;
    if (place.file && place.line > 0)
        length = snprintf(line, LINE_SIZE, "%.1000s:%d: ", place.file, place.line);
    else if (place.file)
        length = snprintf(line, LINE_SIZE, "%.1000s: ", place.file);
    vsnprintf(line + length, LINE_SIZE - (size_t)length, format, arguments);
    for (char *c = line; *c; c++)
        if ((unsigned char)*c < ' ') /* quoted input must not steer the terminal */
            *c = ' ';
    text_make_valid(line);
}

void record_error(Context *ctx, Status status, Place place, const char *format, ...)
{
    static const char cut[] = "... and more";
    char line[LINE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    compose(line, place, format, arguments);
    va_end(arguments);

    ctx->has_fault |= status == RHEI_BAD_INPUT || status == RHEI_RESOURCE;
    if (ctx->error_count++ == 0)
        ctx->error.status = status;
    char *message = ctx->error.message;
    const size_t used = strlen(message);
    if (strstr(message, line) || strstr(message, cut))
        return;
    const bool fits = ctx->error_count <= MOST_LISTED && used + strlen(line) + sizeof cut + 2 < RHEI_MESSAGE_SIZE;
    snprintf(message + used, RHEI_MESSAGE_SIZE - used, "%s%s", used ? "\n" : "", fits ? line : cut);
}

PRINTF_LIKE(4, 0)
static void add_message(Context *ctx, Messages *list, Place place, const char *format, va_list arguments)
{
    char line[LINE_SIZE];
    compose(line, place, format, arguments);
    for (size_t i = 0; i < list->count; i++)
        if (strcmp(list->items[i].text, line) == 0)
            return;
    const char *text = context_copy(ctx, line, strlen(line));
    Message *message = text ? LIST_ADD(ctx, *list) : NULL;
    if (message)
        message->text = text;
}

void note(Context *ctx, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_message(ctx, &ctx->notes, (Place){NULL, 0}, format, arguments);
    va_end(arguments);
}

void warn(Context *ctx, Place place, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_message(ctx, &ctx->warnings, place, format, arguments);
    va_end(arguments);
}

Status context_hand_over(Context *ctx, rhei_error *error)
{
    const Status status = refuse(error, ctx->error.status, ctx->error.message);
    ctx->error.status = RHEI_OK;
    ctx->error.message[0] = '\0';
    ctx->error_count = 0;
    ctx->has_fault = false;
    return status;
}

Status context_close(Context *ctx, rhei_error *error)
{
    context_release(ctx);
    return context_hand_over(ctx, error);
}

Status context_merge(Context *ctx, Context *scope)
{
    context_release(scope);
    for (char *rest = scope->error.message; scope->error_count && rest;)
        (void)FAIL(ctx, scope->error.status, "%s", strsep(&rest, "\n"));
    return scope->error.status;
}

Status refuse(rhei_error *error, Status status, const char *message)
{
    if (error) {
        error->status = status;
        snprintf(error->message, sizeof error->message, "%s", message);
    }
    return status;
}
