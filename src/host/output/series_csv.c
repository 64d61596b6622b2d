#include "output/series_csv.h"

#include "core/text.h"
#include "output/files.h"

#include <string.h>

void csv_write_text(FILE *out, const char *text)
{
    const bool quoted = strpbrk(text, ",;\"\t\n\r") != NULL;
    fputs(quoted ? ",\"" : ",", out);
    if (text[0] && strchr("=+-@\t\r", text[0]))
        fputc('\'', out);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', out);
        fputc(*text, out);
    }
    fputs(quoted ? "\"" : "", out);
}

Status series_csv_write(Context *ctx, const char *path, const SeriesTable *table)
{
    Draft *draft = NULL;
    TRY(draft_open(ctx, path, &draft));
    FILE *out = draft->stream;
    fputs(table->argument, out);
    for (size_t c = 0; c < table->columns; c++)
        csv_write_text(out, table->headings[c]);
    for (size_t r = 0; r < table->rows; r++) {
        text_print(out, "\n%.14g", table->arguments[r]);
        for (size_t c = 0; c < table->columns; c++)
            text_print(out, ",%.14g", table->values[r * table->columns + c] + 0.0); /* no -0 */
    }
    fputc('\n', out);
    return draft_commit(draft);
}
