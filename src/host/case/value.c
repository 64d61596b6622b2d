#include "case/value.h"

#include "case/value_file.h"
#include "core/text.h"

#include <string.h>

/* ---- Ranges ---- */

void range_describe(const KeySpec *key, char *text, size_t size)
{
    const Range range = key->range;
    const char *blank = key->unit && key->unit[0] ? " " : "", *unit = key->unit ? key->unit : "";
    if (!range.bounded)
        snprintf(text, size, "finite");
    else if (isinf(range.high))
        snprintf(text, size, "%s %g%s%s", range.above ? "above" : "at least", range.low, blank, unit);
    else
        snprintf(text, size, range.above ? "above %g and at most %g%s%s" : "from %g to %g%s%s", range.low, range.high,
                 blank, unit);
}

Status value_check(Context *ctx, const KeySpec *key, Place place, double number, const char *where)
{
    if (isnan(number))
        return REJECT(ctx, place, "%s has no value (NaN or no-data)%s", key->name, where);
    if (range_allows(key->range, number))
        return RHEI_OK;
    char allowed[RHEI_NAME_SIZE];
    range_describe(key, allowed, sizeof allowed);
    return REJECT(ctx, place, "%s is %.10g%s, but must be %s", key->name, number, where, allowed);
}

/* ---- Taking a value's text apart, in place ---- */

/* Cuts off a closing "[unit]", and returns the unit or NULL. */
static const char *cut_unit(char **text)
{
    char *opening = strrchr(*text, '[');
    const size_t length = strlen(*text);
    if (!opening || (*text)[length - 1] != ']')
        return NULL;
    *opening = (*text)[length - 1] = '\0';
    *text = text_trim(*text);
    return text_trim(opening + 1);
}

/* A parameter alone stands for its text, so that its unit is checked against the key's. */
static const char *expanded(const ValueReader *reader, const char *text)
{
    const Parameter *parameter = parameter_find(&reader->parameters, text);
    return parameter && parameter->text ? parameter->text : text;
}

/* ---- Numbers and expressions ---- */

/* Reads "2", "2 h" or a formula, with the unit of the whole value if there is one. A formula of
 * variables is left in value->expression. */
static Status read_term(ValueReader *reader, const char *text, const char *unit, Value *value, double *number)
{
    Context *ctx = reader->ctx;
    const KeySpec *key = value->key;
    const char *end = text_scan_number(text, number);
    while (end && text_is_blank(*end))
        end++;
    if (end && (text_is_letter(*end) || *end == '%')) {
        if (unit)
            return REJECT(ctx, value->place, "%s has two units, %.40s and %.40s", key->name, end, unit);
        unit = end;
    } else if (!end || *end) {
        if (!text[0])
            return REJECT(ctx, value->place, "%s lacks a number", key->name);
        TRY(expression_compile(ctx, text, &reader->parameters, key->variables, value->place, key->name,
                               &value->expression));
        value->uses = value->expression->uses;
        *number = expression_evaluate(value->expression, (const double[VAR_COUNT]){0});
    }
    value->factor = 1;
    value->has_unit |= unit != NULL;
    if (unit)
        TRY(unit_factor(ctx, reader->units, unit, key->unit, value->place, key->name, &value->factor));
    *number *= value->factor;
    return value->uses ? RHEI_OK : value_check(ctx, key, value->place, *number, "");
}

static Status check_count(Context *ctx, const Value *value)
{
    const KeySpec *key = value->key;
    const size_t least = key->least ? (size_t)key->least : 1, most = key->most ? (size_t)key->most : least;
    if (value->count >= least && value->count <= most)
        return RHEI_OK;
    if (most == 1)
        return REJECT(ctx, value->place, "%s takes one value, not \"%.80s\"; write decimals with a point", key->name,
                      value->text);
    if (least == most)
        return REJECT(ctx, value->place, "%s takes %zu values between commas, not %zu", key->name, most, value->count);
    return REJECT(ctx, value->place, "%s takes %zu to %zu values between commas, not %zu", key->name, least, most,
                  value->count);
}

static Status read_numbers(ValueReader *reader, char *text, const char *unit, Value *value)
{
    Context *ctx = reader->ctx;
    const char **items = context_alloc(ctx, strlen(text) + 1, sizeof *items);
    NEED(items);
    while (text)
        items[value->count++] = text_next_item(&text, ',');
    TRY(check_count(ctx, value));
    NEED(value->numbers = context_alloc(ctx, value->count, sizeof *value->numbers));
    for (size_t i = 0; i < value->count; i++) {
        TRY(read_term(reader, expanded(reader, items[i]), unit, value, &value->numbers[i]));
        const double number = value->numbers[i];
        if (value->key->type != KEY_INTEGER)
            continue;
        value->numbers[i] = round(number);
        if (fabs(number - round(number)) > 1e-12 * fabs(number))
            return REJECT(ctx, value->place, "%s takes whole numbers, not %.15g", value->key->name, number);
    }
    context_free(ctx, (void *)items);
    value->kind = value->uses ? VALUE_EXPRESSION : VALUE_NUMBERS;
    return RHEI_OK;
}

/* ---- Choices ---- */

static Status reject_choice(Context *ctx, const Value *value, const char *word)
{
    char list[4 * RHEI_NAME_SIZE] = "";
    Suggestion suggestion = {.word = word};
    for (const char *const *choice = value->key->choices; *choice; choice++) {
        suggestion_offer(&suggestion, *choice);
        snprintf(list + strlen(list), sizeof list - strlen(list), "%s%s", list[0] ? ", " : "", *choice);
    }
    return REJECT(ctx, value->place, "unknown %s \"%.80s\" (the choices are %s)%s", value->key->name, word, list,
                  suggestion_hint(&suggestion, ""));
}

static Status read_choices(Context *ctx, char *text, Value *value)
{
    value->kind = VALUE_CHOICE;
    for (; text; value->count++) {
        const char *word = text_next_item(&text, ',');
        int index = 0;
        while (value->key->choices[index] && !text_equal(word, value->key->choices[index]))
            index++;
        if (!value->key->choices[index])
            return reject_choice(ctx, value, word);
        value->choice = value->count ? value->choice : index;
        value->choices |= 1U << index;
    }
    return check_count(ctx, value);
}

/* ---- Values ---- */

Status value_read(ValueReader *reader, const KeySpec *key, const char *text, Place place, Value *value)
{
    Context *ctx = reader->ctx;
    *value = (Value){.key = key, .place = place, .text = text, .given = true, .kind = VALUE_TEXT};
    if (key->type == KEY_TEXT)
        return RHEI_OK;
    /* Only text can hold a semicolon, so here it starts a comment even without a blank before it. */
    text = expanded(reader, text);
    char *rest = context_copy(ctx, text, strcspn(text, ";"));
    NEED(rest);
    rest = text_trim(rest);
    if (!rest[0])
        return REJECT(ctx, place, "%s has no value", key->name);
    if (key->type == KEY_CHOICE)
        return read_choices(ctx, rest, value);
    if (key->input_name && text_equal(rest, "input") && !parameter_find(&reader->parameters, rest)) {
        value->kind = VALUE_INPUT;
        value->uses = OF_XYT;
        NEED(value->numbers = context_alloc(ctx, 1, sizeof *value->numbers));
        return RHEI_OK;
    }
    const char *unit = cut_unit(&rest);
    if (key->type == KEY_RASTER || key->type == KEY_FILE ||
        ((key->type == KEY_FUNCTION || key->takes_shapes) && names_file(rest)))
        return value_read_file(reader, rest, unit, value);
    return read_numbers(reader, rest, unit, value);
}

Status number_read(ValueReader *reader, const char *name, const char *unit, const char *text, Place place,
                   double *number)
{
    const KeySpec key = {.name = name, .unit = unit};
    Value value;
    TRY(value_read(reader, &key, text, place, &value));
    *number = value.numbers[0];
    return RHEI_OK;
}

double value_at(const Value *value, const double variables[VAR_COUNT])
{
    if (value->kind == VALUE_EXPRESSION)
        return value->factor * expression_evaluate(value->expression, variables);
    return value->kind == VALUE_TABLE ? table_at(&value->table, variables[value->table.variable]) : value->numbers[0];
}

void value_warn_if_short(Context *ctx, const Value *value, double end)
{
    const TableRow *first = value->table.rows, *last = &first[value->table.count - 1];
    if (first->at > 0 && first->value != 0)
        warn(ctx, value->place, "the table of %s starts at %g s; its first value also holds before", value->key->name,
             first->at);
    if (last->at < end && last->value != 0)
        warn(ctx, value->place, "the table of %s ends at %g s; its last value holds to the end", value->key->name,
             last->at);
    else if (last->at < end)
        note(ctx, "the table of %s ends at %g s, before the run; it is 0 from then on", value->key->name, last->at);
}
