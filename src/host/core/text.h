/* Reading text as people save it, and taking it apart. */
#ifndef RHEI_CORE_TEXT_H
#define RHEI_CORE_TEXT_H

#include "core/context.h"

#include <stdio.h>

/* Reads a file of at most `limit` bytes as clean UTF-8 (see text_clean). It may be in UTF-8, UTF-16 or
 * UTF-32; anything else is taken as Windows-1252. Errors are blamed on `origin`. */
Status text_read_file(Context *ctx, const char *path, Place origin, size_t limit, char **text);

/* What a text that was read as Windows-1252 says in another code page; NULL if nothing. */
const char *text_reread(Context *ctx, const char *text, const char *page);

/* In place: ends lines with \n, drops byte-order marks, and makes typographic spaces, minus signs and
 * quotes plain. */
void text_clean(char *text);

/* In place: replaces what is not UTF-8 by question marks. */
void text_make_valid(char *text);

/* Cuts off and returns the next line, or NULL at the end. */
char *text_next_line(char **rest);

/* Cuts off the next item of a list, trimmed; separators in parentheses belong to functions. *rest becomes NULL
 * after the last. */
char *text_next_item(char **rest, char separator);

char *text_trim(char *text);
bool text_equal(const char *a, const char *b); /* in either letter case */
bool text_is_blank(char c);
bool text_is_digit(char c);
bool text_is_letter(char c); /* or any character beyond ASCII */

/* Reads a decimal number, whatever the locale. Returns its end, or NULL if the text starts with none. */
const char *text_scan_number(const char *text, double *number);

/* fprintf with decimal points, whatever the locale. */
void text_print(FILE *file, const char *format, ...) PRINTF_LIKE(2, 3);

/* To 15 digits, with a decimal point whatever the locale. */
void text_of_number(char *text, size_t size, double number);

/* Finds what a misspelt word may have meant: offer each candidate, then ask for the hint. */
typedef struct {
    const char *word, *best;
    size_t distance;
    char hint[RHEI_NAME_SIZE];
} Suggestion;

void suggestion_offer(Suggestion *suggestion, const char *candidate);

/* `; did you mean "manning"?`, or `otherwise` if no candidate was close. */
const char *suggestion_hint(Suggestion *suggestion, const char *otherwise);

#endif
