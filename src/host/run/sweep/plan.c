/* Which members a sweep has: lists, ranges and files. */
#include "case/csv.h"
#include "core/text.h"
#include "run/sweep/sweep.h"

#include <stdlib.h>

size_t sweep_point(const rhei_sweep *sweep, size_t member, size_t axis)
{
    for (size_t later = sweep->axes.count - 1; later > axis; later--)
        member /= sweep->axes.items[later];
    return member % sweep->axes.items[axis];
}

const char *sweep_input(const rhei_sweep *sweep, size_t member, const Input *input)
{
    return input->texts[sweep_point(sweep, member, input->axis)];
}

static char *valid_copy(Context *ctx, const char *text)
{
    char *copy = context_copy(ctx, text, strlen(text));
    if (copy)
        text_make_valid(copy);
    return copy;
}

static Status copy_case(rhei_sweep *sweep, const rhei_case *problem)
{
    Context *ctx = &sweep->ctx;
    NEED(sweep->base.path = context_copy(ctx, problem->path, strlen(problem->path)));
    NEED(sweep->base.text = context_copy(ctx, problem->text, strlen(problem->text)));
    for (size_t k = 0; k < problem->settings.count; k++) {
        IniEntry *setting = LIST_ADD(ctx, sweep->base.settings);
        NEED(setting && (setting->key = valid_copy(ctx, problem->settings.items[k].key)));
        setting->place = problem->settings.items[k].place;
        NEED(setting->text = valid_copy(ctx, problem->settings.items[k].text));
    }
    return RHEI_OK;
}

rhei_status rhei_sweep_create(const rhei_case *problem, rhei_sweep **created, rhei_error *error)
{
    if (!problem || !created)
        return refuse(error, RHEI_BAD_INPUT, "rhei_sweep_create needs a case and a place for the sweep");
    rhei_sweep *sweep = *created = calloc(1, sizeof *sweep);
    if (!sweep)
        return refuse(error, RHEI_RESOURCE, "out of memory");
    sweep->count = 1;
    sweep->units.keeper = &sweep->ctx;
    (void)copy_case(sweep, problem);
    const Status status = context_hand_over(&sweep->ctx, error);
    if (status != RHEI_OK) {
        rhei_sweep_destroy(sweep);
        *created = NULL;
    }
    return status;
}

void rhei_sweep_destroy(rhei_sweep *sweep)
{
    if (sweep)
        context_release(&sweep->ctx);
    free(sweep);
}

static Status check_room(rhei_sweep *sweep, Place place, double points)
{
    if (points * (double)sweep->count <= MOST_MEMBERS)
        return RHEI_OK;
    return REJECT(&sweep->ctx, place, "this makes %.6g members, and the limit is %d", points * (double)sweep->count,
                  MOST_MEMBERS);
}

/* It belongs to the axis that is added next. */
static Status add_input(rhei_sweep *sweep, Place place, const char *key, bool is_label, const char **texts)
{
    Context *ctx = &sweep->ctx;
    if (!is_label && !strchr(key, '.'))
        return REJECT(ctx, place, "name the key \"%.80s\" with its section, as in physics.manning", key);
    if (text_equal(key, "case.model"))
        return REJECT(ctx, place, "the members of a sweep have one model");
    for (size_t k = 0; k < sweep->inputs.count; k++)
        if (text_equal(sweep->inputs.items[k].key, key))
            return REJECT(ctx, place, "%.200s is varied twice", key);
    Input *input = LIST_ADD(ctx, sweep->inputs);
    NEED(input);
    *input = (Input){key, place.line ? "--members" : "--vary", is_label, texts, sweep->axes.count};
    return RHEI_OK;
}

/* Closes an axis, or drops the inputs of one that has failed. */
static Status conclude(rhei_sweep *sweep, Status status, size_t points, rhei_error *error)
{
    size_t *axis = status == RHEI_OK ? LIST_ADD(&sweep->ctx, sweep->axes) : NULL;
    if (axis)
        sweep->count *= *axis = points;
    while (sweep->inputs.count > 0 && sweep->inputs.items[sweep->inputs.count - 1].axis == sweep->axes.count)
        sweep->inputs.count--;
    return context_hand_over(&sweep->ctx, error);
}

/* ---- Lists and ranges ---- */

typedef LIST_OF(const char *) Texts;

/* "2" or "2 h" */
static bool read_bound(char *text, double *number, const char **unit)
{
    const char *end = text_scan_number(text_trim(text), number);
    *unit = end ? end + strspn(end, " ") : NULL;
    return end && isfinite(*number) && (!**unit || text_is_letter(**unit) || **unit == '%');
}

static Status add_range(rhei_sweep *sweep, Place place, char *text, Texts *texts)
{
    Context *ctx = &sweep->ctx;
    char *parts[4] = {text};
    for (size_t k = 1; k < COUNT_OF(parts) && parts[k - 1] && strchr(parts[k - 1], ':'); k++) {
        parts[k] = strchr(parts[k - 1], ':');
        *parts[k]++ = '\0';
    }
    double from = 0, to = 0, count = 0;
    const char *first_unit = NULL, *unit = NULL, *rest = NULL;
    const bool by_ratio = parts[3] && text_equal(text_trim(parts[3]), "log");
    if (!parts[2] || (parts[3] && !by_ratio) || !read_bound(parts[0], &from, &first_unit) ||
        !read_bound(parts[1], &to, &unit) || !read_bound(parts[2], &count, &rest) || rest[0] || count != floor(count) ||
        count < (from == to ? 1 : 2))
        return REJECT(ctx, place, "a range is from:to:count or from:to:count:log, with a whole count of at least 2");
    if (first_unit[0] && strcmp(first_unit, unit) != 0)
        return REJECT(ctx, place, "both ends of a range need the same unit");
    if (by_ratio && !(from * to > 0))
        return REJECT(ctx, place, "the ends of a logarithmic range need one sign, and neither may be 0");
    TRY(check_room(sweep, place, count + (double)texts->count));
    for (int k = 0; k < (int)count; k++) {
        const double share = k / fmax(count - 1, 1);
        const double value = by_ratio ? from * pow(to / from, share) : from * (1 - share) + to * share;
        char number[RHEI_NAME_SIZE];
        text_of_number(number, sizeof number, fabs(value) < 1e-14 * fabs(to - from) && !by_ratio ? 0 : value);
        const char **added = LIST_ADD(ctx, *texts);
        NEED(added && (*added = context_format(ctx, "%s%s%s", number, unit[0] ? " " : "", unit)));
    }
    return RHEI_OK;
}

/* Semicolons, if there are any, part values that hold commas. A colon also belongs to "a ? b : c" and to files. */
static Status read_values(rhei_sweep *sweep, Place place, char *rest, Texts *texts)
{
    for (const char separator = strchr(rest, ';') ? ';' : ','; rest;) {
        char *item = text_next_item(&rest, separator);
        double number = 0;
        if (!item[0] && !rest && texts->count > 0)
            break;
        if (!item[0])
            return REJECT(&sweep->ctx, place, "a value is missing; give a,b,c or from:to:count");
        if (strchr(item, ':') && !strchr(item, '?') && text_scan_number(item, &number) && !strcasestr(item, ".csv")) {
            TRY(add_range(sweep, place, item, texts));
            continue;
        }
        const char **added = LIST_ADD(&sweep->ctx, *texts);
        NEED(added);
        *added = item;
    }
    return check_room(sweep, place, (double)texts->count);
}

static Status vary(rhei_sweep *sweep, const char *key, const char *values, Texts *texts)
{
    char *own_key = valid_copy(&sweep->ctx, key), *own_values = valid_copy(&sweep->ctx, values);
    const Place place = {context_format(&sweep->ctx, "--vary %s", key), 0};
    NEED(own_key && own_values && place.file);
    TRY(read_values(sweep, place, own_values, texts));
    return add_input(sweep, place, text_trim(own_key), false, texts->items);
}

rhei_status rhei_sweep_vary(rhei_sweep *sweep, const char *key, const char *values, rhei_error *error)
{
    if (!sweep || sweep->members || !key || !values)
        return refuse(error, RHEI_BAD_INPUT, "rhei_sweep_vary needs a sweep that has not run, a key and its values");
    Texts texts = {0};
    const Status status = vary(sweep, key, values, &texts);
    return conclude(sweep, status, texts.count, error);
}

/* ---- Files ---- */

static bool is_label(const char *heading)
{
    static const char *const words[] = {"name",  "label",  "member",  "id",      "scenario", "note",
                                        "notes", "remark", "remarks", "comment", "comments"};
    for (size_t k = 0; k < COUNT_OF(words); k++)
        if (text_equal(heading, words[k]))
            return true;
    return false;
}

static Status add_column(rhei_sweep *sweep, const Csv *csv, size_t column, const char *const *cells)
{
    Context *ctx = &sweep->ctx;
    const CsvColumn head = csv->columns[column];
    const char **texts = context_alloc(ctx, csv->rows.count, sizeof *texts);
    NEED(texts);
    for (size_t row = 0; row < csv->rows.count; row++) {
        const char *cell = cells[row * csv->column_count + column];
        double number = 0;
        const char *end = text_scan_number(cell, &number);
        const bool has_unit = strchr(cell, '[') || (end && text_is_letter(end[strspn(end, " ")]));
        NEED(texts[row] = head.unit && cell[0] && !has_unit ? context_format(ctx, "%s [%s]", cell, head.unit) : cell);
    }
    return add_input(sweep, csv_header_place(csv), head.name, is_label(head.name), texts);
}

static Status read_members(rhei_sweep *sweep, const char *path, size_t *count)
{
    Csv *csv = NULL;
    const char **cells = NULL;
    NEED(path = context_copy(&sweep->ctx, path, strlen(path)));
    TRY(csv_read_texts(&sweep->ctx, path, &csv, &cells));
    *count = csv->rows.count;
    TRY(check_room(sweep, (Place){path, 0}, (double)*count));
    for (size_t column = csv->first_column; column < csv->column_count; column++)
        TRY(add_column(sweep, csv, column, cells));
    return RHEI_OK;
}

rhei_status rhei_sweep_load_members(rhei_sweep *sweep, const char *path, rhei_error *error)
{
    if (!sweep || sweep->members || !path)
        return refuse(error, RHEI_BAD_INPUT, "rhei_sweep_load_members needs a sweep that has not run, and a path");
    size_t count = 0;
    const Status status = read_members(sweep, path, &count);
    return conclude(sweep, status, count, error);
}

rhei_status rhei_sweep_show(rhei_sweep *sweep, const char *result, rhei_error *error)
{
    if (!sweep || sweep->members || !result)
        return refuse(error, RHEI_BAD_INPUT, "rhei_sweep_show needs a sweep that has not run, and a result's name");
    if (sweep->plotted.count == MOST_PLOTTED)
        return refuse(error, RHEI_BAD_INPUT, "a sweep shows at most 6 results; its tables have them all");
    char *name = valid_copy(&sweep->ctx, result);
    Message *added = name ? LIST_ADD(&sweep->ctx, sweep->plotted) : NULL;
    if (added)
        added->text = text_trim(name);
    return context_hand_over(&sweep->ctx, error);
}
