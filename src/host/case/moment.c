#include "case/moment.h"

#include "core/text.h"

#include <math.h>
#include <string.h>
#include <time.h>

/* A number of a date, or the name of a month. */
typedef struct {
    int value, digits; /* 0 digits for a name */
} Part;

static bool scan_digits(const char **text, int most, Part *part)
{
    *part = (Part){0, 0};
    for (; text_is_digit(**text) && part->digits < most; ++*text, part->digits++)
        part->value = 10 * part->value + (**text - '0');
    return part->digits > 0;
}

static bool scan_part(const char **text, Part *part)
{
    static const char *const months[] = {"january", "february", "march",     "april",   "may",      "june",
                                         "july",    "august",   "september", "october", "november", "december"};
    size_t length = 0;
    while (text_is_letter((*text)[length]))
        length++;
    for (size_t k = 0; length >= 3 && k < COUNT_OF(months); k++) {
        if (strncasecmp(*text, months[k], length) == 0) {
            *part = (Part){(int)k + 1, 0};
            *text += length;
            return true;
        }
    }
    return scan_digits(text, 4, part);
}

static bool is_short(Part part) { return part.digits == 1 || part.digits == 2; }

/* Points go with the day first. Slashes and dashes leave that open. */
static bool arrange_date(const Part parts[3], char separator, Moment *moment)
{
    const bool year_first = parts[0].digits == 4, month_first = parts[0].digits == 0;
    const Part year = parts[year_first ? 0 : 2], month = parts[!month_first], day = parts[year_first ? 2 : month_first];
    const bool is_named = month.digits == 0;
    if (!is_short(day) || !(is_named || is_short(month)) || (year.digits != 4 && year.digits != 2) ||
        (!is_named && !strchr("-/.", separator)))
        return false;
    moment->year = year.digits == 4 ? year.value : year.value + (year.value < 70 ? 2000 : 1900);
    moment->month = month.value;
    moment->day = day.value;
    moment->may_swap = !year_first && !is_named && separator != '.';
    return moment->has_date = true;
}

static bool scan_date(const char **text, Moment *moment)
{
    const char *c = *text;
    Part parts[3];
    char separator = ' ';
    for (int k = 0; k < 3; k++) {
        if (!scan_part(&c, &parts[k]))
            return false;
        const size_t gap = k < 2 ? strspn(c, "-/., ") : 0;
        if (k < 2 && (gap > 2 || (gap == 0 && parts[k].digits && text_is_digit(*c))))
            return false;
        if (k == 1 && parts[0].digits && parts[1].digits && *c != separator)
            return false;
        separator = (char)(k == 0 && gap ? *c : separator);
        c += gap;
    }
    if (!arrange_date(parts, separator, moment))
        return false;
    *text = c;
    return true;
}

static bool take_word(const char **text, const char *word)
{
    const char *start = *text + strspn(*text, " ");
    const bool is_there = strncasecmp(start, word, strlen(word)) == 0;
    *text = is_there ? start + strlen(word) : *text;
    return is_there;
}

/* s ahead of UTC. */
static double scan_zone(const char **text)
{
    (void)(take_word(text, "Z") || take_word(text, "UTC") || take_word(text, "GMT"));
    const char *c = *text;
    const double sign = take_word(&c, "+") ? 1 : take_word(&c, "-") ? -1 : 0;
    Part hours, minutes;
    if (sign == 0 || !scan_digits(&c, 2, &hours))
        return 0;
    c += *c == ':';
    scan_digits(&c, 2, &minutes);
    *text = c;
    return sign * (3600.0 * hours.value + 60.0 * minutes.value);
}

static double scan_fraction(const char **text)
{
    Part digits = {0, 0};
    if ((**text == '.' || **text == ',') && text_is_digit((*text)[1])) {
        ++*text;
        scan_digits(text, 9, &digits);
    }
    return digits.value / pow(10, digits.digits);
}

/* Hours may pass 24, as in a duration. */
static bool scan_clock(const char **text, Moment *moment)
{
    Part hours, minutes, seconds = {0, 0};
    if (!scan_digits(text, 5, &hours) || !take_word(text, ":") || !scan_digits(text, 2, &minutes) || minutes.value > 59)
        return false;
    const bool has_seconds = take_word(text, ":");
    if (has_seconds && (!scan_digits(text, 2, &seconds) || seconds.value > 60))
        return false;
    const double fraction = has_seconds ? scan_fraction(text) : 0;
    const bool is_morning = take_word(text, "AM") || take_word(text, "a.m."),
               is_later = !is_morning && (take_word(text, "PM") || take_word(text, "p.m."));
    if ((is_morning || is_later) && hours.value > 12)
        return false;
    const int hour = is_morning || is_later ? hours.value % 12 + 12 * is_later : hours.value;
    moment->clock = 3600.0 * hour + 60.0 * minutes.value + seconds.value + fraction;
    moment->clock -= moment->has_date ? scan_zone(text) : 0;
    return moment->has_clock = true;
}

bool moment_parse(const char *text, Moment *moment)
{
    *moment = (Moment){0};
    if (scan_date(&text, moment)) {
        if (!*text)
            return true;
        if (!strchr("Tt ,_", *text))
            return false;
        text += strspn(text, "Tt ,_");
    }
    return scan_clock(&text, moment) && !*text;
}

double moment_seconds(Moment moment)
{
    if (!moment.has_date)
        return moment.clock;
    struct tm day = {.tm_year = moment.year - 1900, .tm_mon = moment.month - 1, .tm_mday = moment.day};
    const time_t midnight = timegm(&day);
    return day.tm_mon == moment.month - 1 && day.tm_mday == moment.day ? (double)midnight + moment.clock : (double)NAN;
}

Status calendar_start(Context *ctx, Calendar *calendar, const char *text, Place place)
{
    Moment moment;
    if (!moment_parse(text, &moment) || moment.may_swap || isnan(moment_seconds(moment)))
        return REJECT(ctx, place, "start needs a date and time such as 2024-03-01 14:30, not \"%.80s\"", text);
    *calendar = (Calendar){NULL, true, moment.has_date, moment_seconds(moment)};
    return RHEI_OK;
}

static double time_of_day(double seconds) { return seconds - SECONDS_PER_DAY * floor(seconds / SECONDS_PER_DAY); }

void calendar_describe(const Calendar *calendar, char *text, size_t size)
{
    const time_t seconds = (time_t)floor(calendar->origin);
    struct tm parts;
    if (!gmtime_r(&seconds, &parts) || !strftime(text, size, calendar->has_date ? "%F %T" : "%T", &parts))
        snprintf(text, size, "unknown");
}

Status calendar_origin(Context *ctx, Calendar *calendar, double first, bool has_date, Place place, double *origin)
{
    char when[RHEI_NAME_SIZE];
    if (!calendar->is_set) {
        *calendar = (Calendar){place.file, true, has_date, first};
        calendar_describe(calendar, when, sizeof when);
        if (first != 0)
            note(ctx, "time 0 is %s, when \"%s\" begins; start in [case] chooses another", when, place.file);
    }
    if (has_date && !calendar->has_date) {
        calendar->origin += first - time_of_day(first);
        calendar->has_date = true;
    }
    *origin = has_date || !calendar->has_date ? calendar->origin : time_of_day(calendar->origin);
    if (!calendar->source || *origin == first)
        return RHEI_OK;
    calendar_describe(calendar, when, sizeof when);
    return REJECT(ctx, place,
                  "this series does not begin at %s, as \"%s\" does; say when the run begins with start in [case]",
                  when, calendar->source);
}
