/* From the bytes of a file to UTF-8. */
#include "core/text.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>
#include <sys/stat.h>

typedef LIST_OF(char) Bytes;

static Status read_bytes(Context *ctx, FILE *file, const char *path, Place origin, size_t limit, Bytes *bytes)
{
    enum { CHUNK = 1 << 16 };
    struct stat status;
    const bool known_too_large = fstat(fileno(file), &status) == 0 && (size_t)status.st_size > limit;
    do {
        NEED(context_reserve(ctx, &bytes->items, &bytes->capacity, bytes->count + CHUNK, 1));
        bytes->count += fread(bytes->items + bytes->count, 1, CHUNK, file);
        if (ferror(file))
            return REJECT(ctx, origin, "cannot read \"%s\": %s", path, strerror(errno));
        if (known_too_large || bytes->count > limit)
            return REJECT(ctx, origin, "\"%s\" is larger than the limit of %zu MB", path, limit >> 20);
    } while (!feof(file));
    return RHEI_OK;
}

/* By the byte-order mark or, as our files start with ASCII, by the place of the zero bytes. */
static const char *wide_encoding(const Bytes *bytes)
{
    if (bytes->count < 4)
        return NULL;
    const char *b = bytes->items;
    if (b[0] && !b[2] && !b[3])
        return "UTF-32LE";
    if (!b[0] && !b[1])
        return "UTF-32BE";
    if (memcmp(b, "\xFF\xFE", 2) == 0 || !b[1])
        return "UTF-16LE";
    if (memcmp(b, "\xFE\xFF", 2) == 0 || !b[0])
        return "UTF-16BE";
    return NULL;
}

/* `text` has room for three bytes per byte, which no encoding exceeds. */
static bool recode(const Bytes *bytes, const char *from, const char *to, char *text)
{
    iconv_t converter = iconv_open(to, from);
    if ((intptr_t)converter == -1)
        return false;
    char *in = bytes->items, *out = text;
    size_t in_left = bytes->count, out_left = 3 * bytes->count;
    const bool converted = iconv(converter, &in, &in_left, &out, &out_left) != (size_t)-1;
    iconv_close(converter);
    *out = '\0';
    return converted && strlen(text) == (size_t)(out - text);
}

static bool convert(const Bytes *bytes, const char *encoding, char *text)
{
    return recode(bytes, encoding, "UTF-8", text);
}

const char *text_reread(Context *ctx, const char *text, const char *page)
{
    const size_t length = strlen(text);
    char *saved = context_alloc(ctx, length + 1, 3), *meant = context_alloc(ctx, length + 1, 3);
    const bool is_read = saved && meant && recode(&(Bytes){(char *)text, length}, "UTF-8", "WINDOWS-1252", saved) &&
                         convert(&(Bytes){saved, strlen(saved)}, page, meant);
    return is_read ? meant : NULL;
}

Status text_read_file(Context *ctx, const char *path, Place origin, size_t limit, char **text)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return REJECT(ctx, origin, "cannot open \"%s\": %s", path, strerror(errno));
    Bytes bytes = {0};
    const Status status = read_bytes(ctx, file, path, origin, limit, &bytes);
    fclose(file);
    TRY(status);

    NEED(*text = context_alloc(ctx, bytes.count + 1, 3));
    const char *wide = wide_encoding(&bytes);
    const bool decoded = wide ? convert(&bytes, wide, *text)
                              : convert(&bytes, "UTF-8", *text) || convert(&bytes, "WINDOWS-1252", *text) ||
                                    convert(&bytes, "ISO-8859-1", *text);
    context_free(ctx, bytes.items);
    if (!decoded)
        return REJECT(ctx, origin, "\"%s\" is not a text file; save it as plain text in UTF-8", path);
    text_clean(*text);
    return RHEI_OK;
}
