#include "case/table.h"

#include "case/dated.h"
#include "case/expression.h"
#include "core/text.h"

#include <string.h>

enum { ARGUMENT, VALUE };

static bool names_variable(const char *name, Variable variable)
{
    static const char *const others[VAR_COUNT][4] = {[VAR_T] = {"time"}, [VAR_H] = {"level", "stage", "elevation"}};
    for (const char *const *other = others[variable]; *other; other++)
        if (csv_heading_is(name, *other))
            return true;
    return csv_heading_is(name, variable_name(variable));
}

/* The first column that has dates or is named after a variable of the key, or else the first of all. */
static size_t find_argument(const Csv *csv, unsigned allowed, Variable *variable)
{
    static const Variable candidates[] = {VAR_T, VAR_THETA, VAR_H, VAR_X, VAR_Y};
    *variable = VAR_T;
    for (size_t column = csv->first_column; allowed & OF_T && column < csv->column_count; column++)
        if (csv->columns[column].holds_moments)
            return column;
    for (size_t column = csv->first_column; column < csv->column_count; column++) {
        for (size_t k = 0; k < COUNT_OF(candidates); k++) {
            *variable = candidates[k];
            if (allowed & (1U << *variable) && names_variable(csv->columns[column].name, *variable))
                return column;
        }
    }
    *variable = allowed & OF_T       ? VAR_T
                : allowed & OF_THETA ? VAR_THETA
                : allowed & OF_H     ? VAR_H
                : allowed & OF_X     ? VAR_X
                                     : VAR_Y;
    return csv->first_column;
}

/* Whether there is just one column to choose. Of several, remarks do not count, unless they have a unit. */
static bool find_only_value(const Csv *csv, size_t argument, size_t *value)
{
    const bool is_pair = csv->column_count - csv->first_column == 2;
    size_t count = 0;
    for (size_t column = csv->first_column; column < csv->column_count; column++) {
        if (column == argument || csv->columns[column].holds_moments ||
            (!is_pair && csv->columns[column].holds_text && !csv->columns[column].unit))
            continue;
        *value = column;
        count++;
    }
    return count == 1;
}

static Status find_value(Context *ctx, const Csv *csv, const TableRequest *request, size_t argument, size_t *value)
{
    const char *wanted = request->column ? request->column : request->key->name;
    if (!request->column && find_only_value(csv, argument, value))
        return RHEI_OK;
    Suggestion suggestion = {.word = wanted};
    for (*value = csv->first_column; *value < csv->column_count; ++*value) {
        if (*value != argument && text_equal(csv->columns[*value].name, wanted))
            return RHEI_OK;
        suggestion_offer(&suggestion, csv->columns[*value].name);
    }
    if (request->column)
        return REJECT(ctx, request->origin, "\"%s\" has no column \"%s\"%s", csv->path, wanted,
                      suggestion_hint(&suggestion, ""));
    return REJECT(ctx, request->origin, "\"%s\" has %zu columns; choose one by its heading, as in file.csv:heading",
                  csv->path, csv->column_count);
}

/* A heading such as "time_min" or "Hours" says as much as one with brackets. */
static const char *unit_of_time(CsvColumn column)
{
    static const char *const words[][2] = {{"min", "min"}, {"mins", "min"}, {"minutes", "min"}, {"h", "h"},
                                           {"hr", "h"},    {"hrs", "h"},    {"hour", "h"},      {"hours", "h"},
                                           {"d", "d"},     {"day", "d"},    {"days", "d"}};
    const char *word = column.name + strlen(column.name);
    while (word > column.name && text_is_letter(word[-1]))
        word--;
    for (size_t i = 0; !column.unit && i < COUNT_OF(words); i++)
        if (text_equal(word, words[i][0]))
            return words[i][1];
    return column.unit;
}

Status table_find_values(Context *ctx, Units *units, const Csv *csv, const TableRequest *request, size_t argument,
                         size_t *column, double *factor)
{
    const KeySpec *key = request->key;
    TRY(find_value(ctx, csv, request, argument, column));
    const char *unit = csv->columns[*column].unit;
    *factor = 1;
    if (unit)
        TRY(unit_factor(ctx, units, unit, key->unit, csv_header_place(csv), key->name, factor));
    if (!request->unit)
        return RHEI_OK;
    const double in_header = *factor;
    TRY(unit_factor(ctx, units, request->unit, key->unit, request->origin, key->name, factor));
    if (unit && fabs(*factor / in_header - 1) > 1e-12)
        return REJECT(ctx, request->origin, "%s is in %s here, but in %s in the header of \"%s\"", key->name,
                      request->unit, unit, csv->path);
    return RHEI_OK;
}

static Status find_argument_factor(Context *ctx, Units *units, const Csv *csv, CsvColumn column, Variable variable,
                                   double *factor)
{
    const Place header = csv_header_place(csv);
    const char *unit = variable == VAR_T ? unit_of_time(column) : column.unit;
    if (!unit)
        return RHEI_OK;
    if (variable == VAR_THETA)
        return unit_factor(ctx, units, unit, NULL, header, "the water content", factor);
    return unit_factor(ctx, units, unit, variable == VAR_T ? "s" : "m", header,
                       variable == VAR_T ? "the time" : "the distance", factor);
}

/* A spreadsheet keeps a date as days since 1900, and saves it so if its cell has lost the format. */
static Status check_for_serial_dates(Context *ctx, const Table *table, CsvColumn column)
{
    const double year_1970 = 25569, year_2100 = 73050, first = table->rows->at,
                 span = table->rows[table->count - 1].at - first;
    if (table->variable != VAR_T || unit_of_time(column) || column.holds_moments || first < year_1970 ||
        first > year_2100)
        return RHEI_OK;
    const Place place = {table->path, table->rows->line};
    if (strncasecmp(column.name, "dat", strlen("dat")) == 0)
        return REJECT(ctx, place, "the date is the number %.10g; save the column as dates, such as 2024-03-01 14:30",
                      first);
    if (span < 400)
        warn(ctx, place,
             "the times are taken as seconds, but look like a spreadsheet's dates; save them as dates, or put [s] in "
             "the heading");
    return RHEI_OK;
}

static Status check_order(Context *ctx, const Table *table)
{
    const TableRow *rows = table->rows;
    for (size_t r = 1; r < table->count; r++) {
        const Place place = {table->path, rows[r].line};
        if (rows[r].at < rows[r - 1].at)
            return REJECT(ctx, place, "%s must increase from row to row, but it is less than on line %d",
                          table->variable == VAR_T ? "the time" : variable_name(table->variable), rows[r - 1].line);
        if (r > 1 && rows[r].at == rows[r - 2].at)
            return REJECT(ctx, place, "this is the third row for one %s; two make a jump",
                          table->variable == VAR_T ? "time" : "place");
    }
    return RHEI_OK;
}

Status table_read(Context *ctx, Units *units, Calendar *calendar, const TableRequest *request, Table *table)
{
    Csv *csv = NULL;
    TRY(csv_open(ctx, request->path, request->origin, &csv));
    *table = (Table){.path = request->path, .count = csv->rows.count};
    size_t columns[2] = {find_argument(csv, request->key->variables, &table->variable)};
    const CsvColumn argument = csv->columns[columns[ARGUMENT]];
    const bool is_dated = argument.holds_moments && table->variable == VAR_T;
    table->is_named = is_dated || names_variable(argument.name, table->variable);
    double factors[2] = {1, 1}, *numbers = context_alloc(ctx, table->count, 2 * sizeof *numbers);
    table->rows = context_alloc(ctx, table->count, sizeof *table->rows);
    NEED(numbers && table->rows);
    TRY(table_find_values(ctx, units, csv, request, columns[ARGUMENT], &columns[VALUE], &factors[VALUE]));
    double *times = numbers + table->count;
    TRY(is_dated ? dated_read(ctx, calendar, csv, columns[ARGUMENT], times)
                 : find_argument_factor(ctx, units, csv, argument, table->variable, &factors[ARGUMENT]));
    TRY(csv_read(ctx, csv, columns + is_dated, 2 - (size_t)is_dated, numbers));
    for (size_t r = 0; r < table->count; r++)
        table->rows[r] = (TableRow){is_dated ? times[r] : factors[ARGUMENT] * numbers[2 * r + ARGUMENT],
                                    factors[VALUE] * numbers[is_dated ? r : 2 * r + VALUE], csv->rows.items[r].line};
    context_free(ctx, numbers);
    context_free(ctx, csv->rows.items);
    context_free(ctx, csv);
    TRY(check_for_serial_dates(ctx, table, argument));
    return check_order(ctx, table);
}

static size_t first_beyond(const Table *table, double at)
{
    size_t after = 0;
    for (size_t end = table->count; after < end;) {
        const size_t middle = (after + end) / 2;
        if (table->rows[middle].at <= at)
            after = middle + 1;
        else
            end = middle;
    }
    return after;
}

double table_next(const Table *table, double at)
{
    const size_t after = first_beyond(table, at);
    return after < table->count ? table->rows[after].at : HUGE_VAL;
}

double table_at(const Table *table, double at)
{
    const size_t after = first_beyond(table, at);
    if (after == 0 || after == table->count)
        return table->rows[after ? after - 1 : 0].value;
    const TableRow a = table->rows[after - 1], b = table->rows[after];
    return a.value + (b.value - a.value) * ((at - a.at) / (b.at - a.at));
}
