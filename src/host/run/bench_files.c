/* The files of `rhei bench`: its JSON, the shares of the roofline as bars, and the rates over the size of the grid. */
#include "output/canvas.h"
#include "output/files.h"
#include "output/json.h"
#include "output/line_plot.h"

#include <string.h>

enum { MOST_SIZES = 16, MOST_PANELS = 16, MOST_CURVES = 4 };

static const char *text_of(const json_t *row, const char *key)
{
    const char *text = json_string_value(json_object_get(row, key));
    return text ? text : "";
}

static Status plot_shares(Context *ctx, const char *path, const json_t *rows)
{
    enum { LEFT = 230, WIDTH = 560, RIGHT = 250, ROW = 26, BOTTOM = 50 };
    const int count = (int)json_array_size(rows);
    cairo_t *page = canvas_open(LEFT + WIDTH + RIGHT, TITLE_HEIGHT + count * ROW + BOTTOM, "Share of the roofline");
    for (int k = 0; k < count; k++) {
        const json_t *row = json_array_get(rows, (size_t)k), *share = json_object_get(row, "roofline_share");
        const double y = TITLE_HEIGHT + (k + 0.5) * ROW, length = WIDTH * fmin(json_number_value(share), 1);
        canvas_colour(page, (Colour){0.92, 0.92, 0.92});
        cairo_rectangle(page, LEFT, y - 9, WIDTH, 18);
        cairo_fill(page);
        canvas_colour(page, strcmp(text_of(row, "bound"), "memory") == 0 ? (Colour){0, 0.447, 0.698}
                                                                         : (Colour){0.835, 0.369, 0});
        cairo_rectangle(page, LEFT, y - 9, length, 18);
        cairo_fill(page);
        canvas_ink(page);
        char label[RHEI_NAME_SIZE];
        snprintf(label, sizeof label, "%.60s on %.60s", text_of(row, "name"), text_of(row, "backend"));
        canvas_text(page, LEFT - 10, y, 1, label);
        snprintf(label, sizeof label, "%.0f %%, %.4g M updates/s", 100 * json_number_value(share),
                 1e-6 * json_number_value(json_object_get(row, "cell_updates_per_second")));
        canvas_text(page, LEFT + WIDTH + 10, y, 0, json_is_number(share) ? label : "simulated: no times");
    }
    canvas_text(page, LEFT, TITLE_HEIGHT + count * ROW + 24, 0,
                "The lower roof is memory for blue, and arithmetic for red.");
    return canvas_save(ctx, page, path);
}

/* `sizes` has "sides", and in "rates" an object for each benchmark with an array for each back end. */
static Status plot_sizes(Context *ctx, const char *path, const json_t *sizes)
{
    const json_t *sides = json_object_get(sizes, "sides");
    const size_t count = json_array_size(sides) < MOST_SIZES ? json_array_size(sides) : MOST_SIZES;
    double x[MOST_SIZES], y[MOST_PANELS][MOST_CURVES][MOST_SIZES];
    Curve curves[MOST_PANELS][MOST_CURVES];
    Panel panels[MOST_PANELS];
    for (size_t k = 0; k < count; k++)
        x[k] = log10(json_number_value(json_array_get(sides, k)));
    const char *name = NULL, *backend = NULL;
    json_t *backends = NULL, *rates = NULL;
    size_t p = 0;
    json_object_foreach (json_object_get(sizes, "rates"), name, backends) {
        size_t c = 0;
        json_object_foreach (backends, backend, rates) {
            for (size_t k = 0; k < count; k++)
                y[p][c][k] = log10(json_number_value(json_array_get(rates, k)));
            curves[p][c] = (Curve){backend, y[p][c], 1};
            if (++c == MOST_CURVES)
                break;
        }
        panels[p] = (Panel){name, curves[p], c};
        if (++p == MOST_PANELS)
            break;
    }
    const LinePlot plot = {
        "log10 of the cell updates per second", "log10 of the benchmark's n", x, count, 1, panels, p, PEN_BOTH};
    return count > 0 && p > 0 ? line_plot_write(ctx, path, &plot) : RHEI_OK;
}

static Status write_files(Context *ctx, const char *text, const json_t *report, const char *folder)
{
    const char *json = context_format(ctx, "%s/bench.json", folder),
               *shares = context_format(ctx, "%s/bench.png", folder),
               *sizes = context_format(ctx, "%s/sizes.png", folder);
    NEED(json && shares && sizes);
    FolderClaim *claim = NULL;
    TRY(folder_claim(ctx, folder, &claim));
    Draft *draft = NULL;
    TRY(draft_open(ctx, json, &draft));
    fprintf(draft->stream, "%s\n", text);
    TRY(draft_commit(draft));
    TRY(plot_shares(ctx, shares, json_object_get(report, "benchmarks")));
    return plot_sizes(ctx, sizes, json_object_get(report, "sizes"));
}

rhei_status rhei_bench_write(const char *report, const char *folder, rhei_error *error)
{
    json_t *json = report && folder ? json_loads(report, 0, NULL) : NULL;
    if (!json)
        return refuse(error, RHEI_BAD_INPUT, "rhei_bench_write needs the JSON of a benchmark, and a folder");
    Context ctx = {0};
    (void)write_files(&ctx, report, json, folder);
    json_decref(json);
    return context_close(&ctx, error);
}
