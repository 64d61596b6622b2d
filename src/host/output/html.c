#include "output/html.h"

#include "output/base64.h"

#include <errno.h>
#include <string.h>

static const char style[] =
    "body{font:15px/1.5 system-ui,sans-serif;color:#1d232b;background:#fff;max-width:1100px;margin:0 auto;padding:1em;"
    "overflow-wrap:anywhere}"
    "h2{border-bottom:1px solid #d5dae0;margin-top:1.6em}img,svg{max-width:100%}img{display:block;margin:1em 0}"
    "table{border-collapse:collapse}td{padding:.15em 1.2em .15em "
    ".4em;vertical-align:top;font-variant-numeric:tabular-nums}"
    "tr:nth-child(odd){background:#f3f5f7}.trouble{background:#fdeee8;border-left:4px solid #c4401a;padding:.5em 2em;"
    "white-space:pre-wrap}"
    "#screen{position:relative;width:fit-content}#screen img{margin:0}#reel "
    "img{position:absolute;width:100%;height:100%;"
    "image-rendering:pixelated}#reel>:not(.now){display:none}"
    "#controls{display:flex;gap:1em;align-items:center}#controls input{flex:1;min-width:0}#controls output{width:9em}"
    "#play{width:5em;flex:none}";

void html_text(FILE *out, const char *text)
{
    for (; *text; text++) {
        if (strchr("<>&\"'", *text))
            fprintf(out, "&#%d;", *text);
        else
            putc(*text, out);
    }
}

void html_element(FILE *out, const char *tag, const char *text)
{
    fprintf(out, "<%s>", tag);
    html_text(out, text);
    fprintf(out, "</%s>", tag);
}

void html_begin(FILE *out, const char *title)
{
    fputs(
        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
        "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\"><link rel=\"icon\" href=\"data:,\">\n",
        out);
    html_element(out, "title", title);
    fprintf(out, "\n<style>%s</style></head><body>\n", style);
    html_element(out, "h1", title);
}

void html_end(FILE *out) { fputs("</body></html>\n", out); }

void html_row(FILE *out, const char *const *cells)
{
    fputs("<tr>", out);
    for (; *cells; cells++)
        html_element(out, "td", *cells);
    fputs("</tr>\n", out);
}

static void open_image(FILE *out, const char *description)
{
    fputs("<img alt=\"", out);
    html_text(out, description);
    fputs("\" src=\"data:image/png;base64,", out);
}

void html_image(FILE *out, const char *description, const void *png, size_t size)
{
    open_image(out, description);
    base64_write(out, NULL, 0, png, size);
    fputs("\">\n", out);
}

Status html_image_file(Context *ctx, FILE *out, const char *description, const char *path)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return FAIL(ctx, RHEI_RESOURCE, "cannot read \"%s\" back: %s", path, strerror(errno));
    char piece[3 * 4096]; /* whole groups of base 64 */
    open_image(out, description);
    for (size_t size = 0; (size = fread(piece, 1, sizeof piece, file)) > 0;)
        base64_write(out, NULL, 0, piece, size);
    fputs("\">\n", out);
    fclose(file);
    return RHEI_OK;
}
