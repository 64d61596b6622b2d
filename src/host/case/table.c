#include "case/table.h"

#include "case/csv.h"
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

/* The first column that is named after a variable of the key, or else the first of all. */
static size_t find_argument(const Csv *csv, unsigned allowed, Variable *variable)
{
    static const Variable candidates[] = {VAR_T, VAR_THETA, VAR_H, VAR_X, VAR_Y};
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
        if (column == argument || (!is_pair && csv->columns[column].holds_text && !csv->columns[column].unit))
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

static Status find_factors(Context *ctx, Units *units, const Csv *csv, const TableRequest *request,
                           const size_t columns[2], Variable variable, double factors[2])
{
    const Place header = {csv->path, csv->header_line};
    const KeySpec *key = request->key;
    const CsvColumn argument = csv->columns[columns[ARGUMENT]];
    const char *argument_unit = variable == VAR_T ? unit_of_time(argument) : argument.unit;
    const char *value_unit = csv->columns[columns[VALUE]].unit;
    factors[ARGUMENT] = factors[VALUE] = 1;
    if (argument_unit && variable == VAR_THETA)
        TRY(unit_factor(ctx, units, argument_unit, NULL, header, "the water content", &factors[ARGUMENT]));
    else if (argument_unit)
        TRY(unit_factor(ctx, units, argument_unit, variable == VAR_T ? "s" : "m", header,
                        variable == VAR_T ? "the time" : "the distance", &factors[ARGUMENT]));
    if (value_unit)
        TRY(unit_factor(ctx, units, value_unit, key->unit, header, key->name, &factors[VALUE]));
    if (!request->unit)
        return RHEI_OK;
    const double in_header = factors[VALUE];
    TRY(unit_factor(ctx, units, request->unit, key->unit, request->origin, key->name, &factors[VALUE]));
    if (value_unit && fabs(factors[VALUE] / in_header - 1) > 1e-12)
        return REJECT(ctx, request->origin, "%s is in %s here, but in %s in the header of \"%s\"", key->name,
                      request->unit, value_unit, csv->path);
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

Status table_read(Context *ctx, Units *units, const TableRequest *request, Table *table)
{
    Csv *csv = NULL;
    TRY(csv_open(ctx, request->path, request->origin, &csv));
    *table = (Table){.path = request->path, .count = csv->rows.count};
    size_t columns[2] = {find_argument(csv, request->key->variables, &table->variable)};
    table->is_named = names_variable(csv->columns[columns[ARGUMENT]].name, table->variable);
    double factors[2];
    TRY(find_value(ctx, csv, request, columns[ARGUMENT], &columns[VALUE]));
    TRY(find_factors(ctx, units, csv, request, columns, table->variable, factors));
    double *numbers = context_alloc(ctx, table->count, 2 * sizeof *numbers);
    table->rows = context_alloc(ctx, table->count, sizeof *table->rows);
    NEED(numbers && table->rows);
    TRY(csv_read(ctx, csv, columns, 2, numbers));
    for (size_t r = 0; r < table->count; r++)
        table->rows[r] = (TableRow){factors[ARGUMENT] * numbers[2 * r + ARGUMENT],
                                    factors[VALUE] * numbers[2 * r + VALUE], csv->rows.items[r].line};
    context_free(ctx, numbers);
    context_free(ctx, csv->rows.items);
    context_free(ctx, csv);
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
