/* The memory and the deferred clean-ups of a context. */
#include "core/context.h"
#include "core/system.h"

#include <stdalign.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Precedes every allocation. */
typedef struct Block {
    alignas(max_align_t) struct Block *older;
    struct Block *newer;
    void (*release)(void *);
    void *handle;
} Block;

void *context_alloc(Context *ctx, size_t count, size_t size)
{
    const bool fits = size == 0 || count <= (PTRDIFF_MAX - sizeof(Block)) / size;
    Block *block = fits ? calloc(1, sizeof(Block) + count * size) : NULL;
    if (!block) {
        (void)FAIL(ctx, RHEI_RESOURCE, "out of memory: cannot allocate %.4g MB", 1e-6 * (double)count * (double)size);
        return NULL;
    }
    prefer_huge_pages(block + 1, count * size);
    block->older = ctx->newest;
    if (ctx->newest)
        ctx->newest->newer = block;
    ctx->newest = block;
    return block + 1;
}

void context_free(Context *ctx, void *memory)
{
    if (!memory)
        return;
    Block *block = (Block *)memory - 1;
    if (block->older)
        block->older->newer = block->newer;
    if (block->newer)
        block->newer->older = block->older;
    else
        ctx->newest = block->older;
    free(block);
}

bool context_reserve(Context *ctx, void *items_address, size_t *capacity, size_t count, size_t size)
{
    if (count <= *capacity)
        return true;
    const size_t larger = count + *capacity + 3;
    void *items = context_alloc(ctx, larger, size);
    if (!items)
        return false;
    void *old = NULL;
    memcpy(&old, items_address, sizeof old);
    if (old)
        memcpy(items, old, *capacity * size);
    context_free(ctx, old);
    memcpy(items_address, &items, sizeof items);
    *capacity = larger;
    return true;
}

char *context_copy(Context *ctx, const char *text, size_t length)
{
    char *copy = context_alloc(ctx, length + 1, 1);
    return copy ? memcpy(copy, text, length) : NULL;
}

char *context_vformat(Context *ctx, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, again) + 1;
    va_end(again);
    char *text = context_alloc(ctx, size, 1);
    if (text)
        vsnprintf(text, size, format, arguments);
    return text;
}

char *context_format(Context *ctx, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = context_vformat(ctx, format, arguments);
    va_end(arguments);
    return text;
}

bool context_defer(Context *ctx, void (*release)(void *), void *handle)
{
    if (!context_alloc(ctx, 0, 0)) {
        release(handle);
        return false;
    }
    ctx->newest->release = release;
    ctx->newest->handle = handle;
    return true;
}

void context_release(Context *ctx)
{
    /* A clean-up may read any of the memory, so that goes last. */
    for (const Block *block = ctx->newest; block; block = block->older)
        if (block->release)
            block->release(block->handle);
    while (ctx->newest) {
        Block *older = ctx->newest->older;
        free(ctx->newest);
        ctx->newest = older;
    }
}
