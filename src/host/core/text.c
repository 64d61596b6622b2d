#include "core/text.h"

#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

bool text_is_blank(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v'; }

bool text_is_digit(char c) { return c >= '0' && c <= '9'; }

bool text_is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (unsigned char)c > 127; }

bool text_equal(const char *a, const char *b) { return strcasecmp(a, b) == 0; }

char *text_trim(char *text)
{
    while (text_is_blank(*text))
        text++;
    size_t length = strlen(text);
    while (length > 0 && text_is_blank(text[length - 1]))
        text[--length] = '\0';
    return text;
}

char *text_next_line(char **rest) { return strsep(rest, "\n"); }

void text_clean(char *text)
{
    static const struct {
        const char *from, *to;
    } swaps[] = {
        {"\r\r\n", "\n"}, {"\r\n", "\n"},  {"\r", "\n"},    {"\x1a", ""},     {"\uFEFF", ""},
        {"\u200B", ""},   {"\u00A0", " "}, {"\u202F", " "}, {"\u2009", " "},  {"\u2212", "-"},
        {"\u2013", "-"},  {"\u2018", "'"}, {"\u2019", "'"}, {"\u201C", "\""}, {"\u201D", "\""},
    };
    char *out = text;
    for (const char *in = text; *in;) {
        const bool plain = (unsigned char)*in >= ' ' && (unsigned char)*in < 127;
        size_t k = plain ? COUNT_OF(swaps) : 0;
        while (k < COUNT_OF(swaps) && strncmp(in, swaps[k].from, strlen(swaps[k].from)) != 0)
            k++;
        if (k == COUNT_OF(swaps)) {
            *out++ = *in++;
            continue;
        }
        in += strlen(swaps[k].from);
        if (swaps[k].to[0])
            *out++ = swaps[k].to[0];
    }
    *out = '\0';
}

/* Of the character that starts here; 0 if it is none. */
static size_t sequence_length(const unsigned char *c)
{
    if (c[0] < 0x80)
        return 1;
    const size_t length = c[0] < 0xC2 || c[0] > 0xF4 ? 0 : 2 + (size_t)(c[0] >= 0xE0) + (size_t)(c[0] >= 0xF0);
    for (size_t k = 1; k < length; k++)
        if ((c[k] & 0xC0) != 0x80)
            return 0;
    const bool overlong = (c[0] == 0xE0 && c[1] < 0xA0) || (c[0] == 0xF0 && c[1] < 0x90);
    const bool unassignable = (c[0] == 0xED && c[1] > 0x9F) || (c[0] == 0xF4 && c[1] > 0x8F);
    return overlong || unassignable ? 0 : length;
}

void text_make_valid(char *text)
{
    while (*text) {
        const size_t length = sequence_length((const unsigned char *)text);
        if (!length)
            *text = '?';
        text += length ? length : 1;
    }
}

const char *text_scan_number(const char *text, double *number)
{
    /* strtod would also take "inf", "nan" and hexadecimal. */
    const char *digits = text + (*text == '-' || *text == '+');
    if (!text_is_digit(digits[*digits == '.']))
        return NULL;
    if (digits[0] == '0' && (digits[1] == 'x' || digits[1] == 'X')) {
        *number = 0;
        return digits + 1;
    }
    const locale_t plain = newlocale(LC_ALL_MASK, "C", NULL);
    if (!plain)
        return NULL;
    char *end = NULL;
    *number = strtod_l(text, &end, plain);
    freelocale(plain);
    return end;
}

void text_print(FILE *file, const char *format, ...)
{
    const locale_t plain = newlocale(LC_ALL_MASK, "C", NULL);
    const locale_t before = uselocale(plain);
    va_list arguments;
    va_start(arguments, format);
    vfprintf(file, format, arguments);
    va_end(arguments);
    uselocale(before);
    if (plain)
        freelocale(plain);
}

static size_t smaller(size_t a, size_t b) { return a < b ? a : b; }

/* Levenshtein's distance between the starts of two words. */
static size_t edit_distance(const char *a, const char *b)
{
    enum { LONGEST = 127 };
    const size_t a_length = strnlen(a, LONGEST), b_length = strnlen(b, LONGEST);
    size_t row[LONGEST + 1];
    for (size_t j = 0; j <= LONGEST; j++)
        row[j] = j;
    for (size_t i = 1; i <= a_length; i++) {
        size_t diagonal = row[0];
        row[0] = i;
        for (size_t j = 1; j <= b_length; j++) {
            const size_t replaced = diagonal + (strncasecmp(a + i - 1, b + j - 1, 1) != 0);
            diagonal = row[j];
            row[j] = smaller(replaced, smaller(row[j], row[j - 1]) + 1);
        }
    }
    return row[b_length];
}

void suggestion_offer(Suggestion *suggestion, const char *candidate)
{
    const size_t distance = edit_distance(suggestion->word, candidate);
    if (distance <= (strlen(suggestion->word) + 2) / 3 && distance < strlen(candidate) &&
        (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}

const char *suggestion_hint(Suggestion *suggestion, const char *otherwise)
{
    if (!suggestion->best)
        return otherwise;
    snprintf(suggestion->hint, sizeof suggestion->hint, "; did you mean \"%.200s\"?", suggestion->best);
    return suggestion->hint;
}

char *text_next_item(char **rest, char separator)
{
    char *item = *rest, *c = item;
    for (int depth = 0; *c && (depth > 0 || *c != separator); c++)
        depth += (*c == '(') - (*c == ')');
    *rest = *c ? c + 1 : NULL;
    *c = '\0';
    return text_trim(item);
}

void text_of_number(char *text, size_t size, double number)
{
    snprintf(text, size, "%.15g", number);
    char *comma = strchr(text, ',');
    if (comma)
        *comma = '.';
}
