#include "case/dated.h"

#include "core/text.h"

#include <math.h>
#include <string.h>

/* A date that is left empty beside a clock time is that of the row above. */
static Status read_row(Context *ctx, const Csv *csv, size_t row, size_t column, Moment *moments)
{
    const bool has_two = column + 1 < csv->column_count && csv->columns[column + 1].holds_moments;
    char text[RHEI_NAME_SIZE], beside[RHEI_NAME_SIZE] = "";
    csv_cell(csv, row, column, text, sizeof text);
    if (has_two)
        csv_cell(csv, row, column + 1, beside, sizeof beside);
    Moment *moment = &moments[row], other;
    const bool repeats = has_two && !text[0] && row > 0;
    if (repeats)
        *moment = moments[row - 1];
    if ((!repeats && !moment_parse(text, moment)) || (has_two && !moment_parse(beside, &other)))
        return REJECT(ctx, csv_row_place(csv, row), "\"%.80s%s%.80s\" is no date or time such as 2024-03-01 14:30",
                      text, has_two ? " " : "", beside);
    if (has_two && !other.has_date) {
        moment->clock = other.clock;
    } else if (has_two && !moment->has_date) {
        other.clock = moment->clock;
        *moment = other;
    }
    if (moment->has_date != moments[0].has_date)
        return REJECT(ctx, csv_row_place(csv, row), "either all rows have a date, or none");
    return RHEI_OK;
}

/* The order of day and month shows in a number above 12, and does not matter within one day. */
static Status settle_order(Context *ctx, const Calendar *calendar, const Csv *csv, Moment *moments)
{
    bool day_first = false, month_first = false, matters = false;
    for (const Moment *m = moments; m < moments + csv->rows.count; m++) {
        day_first |= m->may_swap && m->day > 12;
        month_first |= m->may_swap && m->month > 12;
        matters |= m->may_swap && m->day != m->month &&
                   ((calendar->has_date && !calendar->source) || m->day != moments->day || m->month != moments->month);
    }
    if (matters && !day_first && !month_first)
        return REJECT(ctx, csv_row_place(csv, 0),
                      "the dates are ambiguous: the day or the month may come first; write them as in 2024-03-01");
    for (Moment *m = moments; month_first && !day_first && m < moments + csv->rows.count; m++) {
        const int day = m->month;
        m->month = m->may_swap ? m->day : m->month;
        m->day = m->may_swap ? day : m->day;
    }
    return RHEI_OK;
}

static bool counts_minutes(CsvColumn column)
{
    const char *label = column.unit ? column.unit : column.name;
    return (strcasestr(label, "m:s") || strcasestr(label, "min:s")) && strchr(label, ':') == strrchr(label, ':');
}

Status dated_read(Context *ctx, Calendar *calendar, const Csv *csv, size_t column, double *times)
{
    const size_t count = csv->rows.count;
    Moment *moments = context_alloc(ctx, count, sizeof *moments);
    NEED(moments);
    for (size_t r = 0; r < count; r++)
        TRY(read_row(ctx, csv, r, column, moments));
    TRY(settle_order(ctx, calendar, csv, moments));
    const bool has_date = moments->has_date, is_stopwatch = !has_date && counts_minutes(csv->columns[column]);
    double days = 0, origin = 0;
    for (size_t r = 0; r < count; r++) {
        days += !has_date && r > 0 && moments[r - 1].clock - moments[r].clock >= 0.5 * SECONDS_PER_DAY; /* midnight */
        times[r] = is_stopwatch ? moments[r].clock / 60 : moment_seconds(moments[r]) + days * SECONDS_PER_DAY;
        if (isnan(times[r]))
            return REJECT(ctx, csv_row_place(csv, r), "there is no day %d in month %d of %d", moments[r].day,
                          moments[r].month, moments[r].year);
    }
    context_free(ctx, moments);
    if (!is_stopwatch)
        TRY(calendar_origin(ctx, calendar, times[0], has_date, csv_row_place(csv, 0), &origin));
    for (size_t r = 0; r < count; r++)
        times[r] -= origin;
    return RHEI_OK;
}
