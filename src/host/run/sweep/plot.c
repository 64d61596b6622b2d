/* sweep.png: some results over the axis that has most points, with a curve for each combination of the others. */
#include "core/text.h"
#include "output/line_plot.h"
#include "run/sweep/sweep.h"

#include <stdlib.h>

/* How much a result differs among the members, against its size. Counts and round-off say little. */
static double interest_of(const rhei_sweep *sweep, size_t index)
{
    const Column *column = &sweep->columns.items[index];
    double low = HUGE_VAL, high = -HUGE_VAL;
    for (size_t k = 0; k < sweep->count; k++) {
        low = fmin(low, sweep_value(&sweep->members[k], index));
        high = fmax(high, sweep_value(&sweep->members[k], index));
    }
    const double size = fmax(fabs(low), fabs(high)), spread = size > 1e-9 && low < high ? (high - low) / size : 0;
    if (!(spread > 1e-9) || (strstr(column->name, "_error") && size < 1e-6))
        return low <= high ? 1e-9 : 0;
    const bool is_minor =
        strstr(column->name, "step") || strstr(column->name, "time") || strstr(column->name, "_error");
    return column->is_expected ? 2 + spread : is_minor ? 1e-3 * spread + 1e-8 : spread + 1e-8;
}

void sweep_choose_columns(const rhei_sweep *sweep, size_t columns[MOST_PLOTTED], size_t *count)
{
    enum { USUAL = 4 };
    *count = 0;
    for (size_t k = 0; k < sweep->plotted.count; k++)
        for (size_t c = 0; c < sweep->columns.count && *count < MOST_PLOTTED; c++)
            if (text_equal(sweep->columns.items[c].name, sweep->plotted.items[k].text))
                columns[(*count)++] = c;
    double best[USUAL + 1];
    for (size_t c = 0; sweep->plotted.count == 0 && c < sweep->columns.count; c++) {
        const double interest = interest_of(sweep, c);
        size_t place = *count;
        for (; place > 0 && best[place - 1] < interest; place--) {
            best[place] = best[place - 1];
            columns[place] = columns[place - 1];
        }
        best[place] = interest;
        columns[place] = c;
        *count += *count < USUAL && interest > 0;
    }
}

typedef struct {
    double x;
    size_t point;
} Spot;

typedef struct {
    size_t axis, count;
    size_t stride; /* in members, from one point to the next */
    const char *name;
    Spot *spots; /* in the order of x */
    bool is_scattered;
} Abscissa;

static int by_x(const void *a, const void *b)
{
    const Spot *first = a, *second = b;
    return (first->x > second->x) - (first->x < second->x);
}

/* Whether all its values are numbers with one unit. */
static bool read_spots(Context *ctx, const Input *input, Abscissa *abscissa)
{
    const char *unit = NULL;
    for (size_t k = 0; k < abscissa->count; k++) {
        abscissa->spots[k].point = k;
        const char *rest = text_scan_number(input->texts[k], &abscissa->spots[k].x);
        if (input->is_label || !rest || (unit && strcmp(unit, rest) != 0))
            return false;
        unit = rest;
    }
    const char *name = unit ? context_format(ctx, "%s%s", input->key, unit) : NULL;
    abscissa->name = name ? name : input->key;
    qsort(abscissa->spots, abscissa->count, sizeof *abscissa->spots, by_x);
    return true;
}

/* Values that are words go in their order, and are listed under the axis. */
static Status count_spots(Context *ctx, const Input *input, Abscissa *abscissa)
{
    enum { MOST_LISTED = 6 };
    abscissa->name = input->key;
    abscissa->is_scattered = true;
    for (size_t k = 0; k < abscissa->count; k++) {
        abscissa->spots[k] = (Spot){(double)k + 1, k};
        if (abscissa->count <= MOST_LISTED)
            NEED(abscissa->name =
                     context_format(ctx, "%s%s %zu = %s", abscissa->name, k ? "," : ":", k + 1, input->texts[k]));
    }
    return RHEI_OK;
}

static Status choose_abscissa(rhei_sweep *sweep, Abscissa *abscissa)
{
    const size_t *axes = sweep->axes.items;
    *abscissa = (Abscissa){0, axes[0], 1};
    for (size_t a = 1; a < sweep->axes.count; a++)
        *abscissa = axes[a] > abscissa->count ? (Abscissa){a, axes[a], 1}
                                              : (Abscissa){abscissa->axis, abscissa->count, abscissa->stride * axes[a]};
    NEED(abscissa->spots = context_alloc(&sweep->ctx, abscissa->count, sizeof *abscissa->spots));
    const Input *first = sweep->inputs.items, *end = first + sweep->inputs.count;
    while (first->axis != abscissa->axis)
        first++;
    size_t keys = 0;
    for (const Input *input = first; input < end && input->axis == abscissa->axis; input++)
        keys += !input->is_label;
    abscissa->is_scattered = keys > 1;
    for (const Input *input = first; input < end && input->axis == abscissa->axis; input++)
        if (read_spots(&sweep->ctx, input, abscissa))
            return RHEI_OK;
    return count_spots(&sweep->ctx, first, abscissa);
}

/* The values of the other axes at a member, each after the last word of its key. */
static const char *curve_label(rhei_sweep *sweep, const Abscissa *abscissa, size_t member)
{
    const char *label = "";
    for (size_t k = 0; label && k < sweep->inputs.count; k++) {
        const Input *input = &sweep->inputs.items[k];
        if (input->axis != abscissa->axis && (k == 0 || input[-1].axis != input->axis))
            label =
                context_format(&sweep->ctx, "%s%s%s %s", label, label[0] ? ", " : "",
                               input->is_label ? "" : strrchr(input->key, '.') + 1, sweep_input(sweep, member, input));
    }
    return label;
}

static Status fill_panel(rhei_sweep *sweep, const Abscissa *abscissa, size_t column, Panel *panel)
{
    const size_t count = sweep->count / abscissa->count, stride = abscissa->stride;
    Curve *curves = context_alloc(&sweep->ctx, count, sizeof *curves);
    double *values = context_alloc(&sweep->ctx, sweep->count, sizeof *values);
    NEED(curves && values);
    for (size_t c = 0; c < count; c++, values += abscissa->count) {
        const size_t first = c / stride * stride * abscissa->count + c % stride;
        for (size_t k = 0; k < abscissa->count; k++)
            values[k] = sweep_value(&sweep->members[first + stride * abscissa->spots[k].point], column);
        curves[c] = (Curve){curve_label(sweep, abscissa, first), values, 1};
        NEED(curves[c].label);
    }
    const Column *head = &sweep->columns.items[column];
    *panel = (Panel){labelled(&sweep->ctx, head->name, head->unit), curves, count};
    return RHEI_OK;
}

Status sweep_plot(rhei_sweep *sweep)
{
    enum { MOST_DOTTED = 60 };
    size_t columns[MOST_PLOTTED] = {0}, count = 0;
    sweep_choose_columns(sweep, columns, &count);
    if (count == 0)
        return RHEI_OK;
    Abscissa abscissa;
    TRY(choose_abscissa(sweep, &abscissa));
    double *x = context_alloc(&sweep->ctx, abscissa.count, sizeof *x);
    const char *path = context_format(&sweep->ctx, "%s/sweep.png", sweep->options.folder);
    NEED(x && path);
    for (size_t k = 0; k < abscissa.count; k++)
        x[k] = abscissa.spots[k].x;
    Panel panels[MOST_PLOTTED];
    for (size_t p = 0; p < count; p++)
        TRY(fill_panel(sweep, &abscissa, columns[p], &panels[p]));
    const Pen pen = abscissa.is_scattered ? PEN_DOTS : abscissa.count <= MOST_DOTTED ? PEN_BOTH : PEN_LINES;
    return line_plot_write(&sweep->ctx, path,
                           &(LinePlot){sweep->title, abscissa.name, x, abscissa.count, 1, panels, count, pen});
}
