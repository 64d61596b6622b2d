/* Dates and clock times as people and spreadsheets write them, and where they lie on the time axis of a case. */
#ifndef RHEI_CASE_MOMENT_H
#define RHEI_CASE_MOMENT_H

#include "core/context.h"

enum { SECONDS_PER_DAY = 86400 };

typedef struct {
    bool has_date, has_clock;
    bool may_swap; /* day and month, as in 03/04/2024 */
    int year, month, day;
    double clock; /* s since midnight, in UTC if a zone is named */
} Moment;

/* 2024-03-01T14:30Z, 1.3.2024 14:30, 3/1/24 2:30 PM, 1 Mar 2024, 14:30:15.5 and their like. */
bool moment_parse(const char *text, Moment *moment);

/* Since 1970; NaN if there is no such day. */
double moment_seconds(Moment moment);

/* When time 0 is. Starts zeroed. */
typedef struct {
    const char *source; /* the file that has set it by its first row; NULL if the case has, or nothing yet */
    bool is_set, has_date;
    double origin; /* as from moment_seconds */
} Calendar;

Status calendar_start(Context *ctx, Calendar *calendar, const char *text, Place place);

/* The time 0 of a series, in the count of its first moment. Unless the case has a start, all series must begin
 * together. */
Status calendar_origin(Context *ctx, Calendar *calendar, double first, bool has_date, Place place, double *origin);

/* "2024-03-01 14:30:00" */
void calendar_describe(const Calendar *calendar, char *text, size_t size);

#endif
