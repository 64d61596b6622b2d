/* The files of a model's own tables. */
#include "core/text.h"
#include "output/line_plot.h"
#include "output/series_csv.h"
#include "run/run.h"

/* What a file's name should not hold is written as in a URL, so that two names never become one. */
static const char *chart_path(rhei_run *run, const Chart *chart, const char *extension)
{
    char name[4 * RHEI_NAME_SIZE];
    size_t used = (size_t)snprintf(name, sizeof name, "%s%s", chart->kind, chart->name ? "_" : "");
    for (const char *c = chart->name; c && *c && used + sizeof "%00" < sizeof name; c++) {
        const bool is_plain = text_is_letter(*c) || text_is_digit(*c) || strchr("-_. ", *c);
        used += (size_t)snprintf(name + used, sizeof name - used, is_plain ? "%c" : "%%%02X", (unsigned char)*c);
    }
    return publish_path(run, name, extension);
}

static const char *heading(rhei_run *run, Trace column) { return labelled(&run->ctx, column.name, column.unit); }

static Status write_chart(rhei_run *run, const Chart *chart)
{
    const char *headings[MOST_TRACES], *path = chart_path(run, chart, "csv");
    NEED(path);
    for (size_t c = 0; c < chart->column_count; c++)
        headings[c] = heading(run, chart->columns[c]);
    return series_csv_write(&run->ctx, path,
                            &(SeriesTable){heading(run, chart->argument), headings, chart->column_count, chart->rows,
                                           chart->arguments, chart->values});
}

/* It spoils the values. */
static Status plot_chart(rhei_run *run, const Chart *chart)
{
    Curve curves[MOST_TRACES];
    Panel panels[MOST_TRACES];
    size_t count = 0, used = 0;
    for (size_t k = 0; chart->decades && k < chart->rows * chart->column_count; k++)
        chart->values[k] = log10(chart->values[k]);
    for (size_t c = 0; c < chart->column_count; c++) {
        const Trace column = chart->columns[c];
        if (column.use == TRACE_LISTED)
            continue;
        if (column.use == TRACE_DRAWN || count == 0)
            panels[count++] = (Panel){chart->decades ? chart->decades : heading(run, column), &curves[used], 0};
        curves[used++] = (Curve){column.name, chart->values + c, chart->column_count};
        panels[count - 1].curve_count++;
    }
    if (count == 0)
        return RHEI_OK;
    const char *path = chart_path(run, chart, "png"),
               *title =
                   chart->name ? context_format(&run->ctx, "%s: %s", run->info.title, chart->name) : run->info.title;
    NEED(path && title);
    return line_plot_write(
        &run->ctx, path,
        &(LinePlot){title, heading(run, chart->argument), chart->arguments, chart->rows, 1, panels, count});
}

Status publish_charts(rhei_run *run)
{
    if (!run->model->read_charts || !(publishes(run, FORMAT_CSV) || publishes(run, FORMAT_PNG)))
        return RHEI_OK;
    Charts charts = {0};
    TRY(run->model->read_charts(run->self, &charts));
    FOR_EACH (const Chart, chart, charts) {
        if (publishes(run, FORMAT_CSV) && chart->rows > 0)
            TRY(write_chart(run, chart));
        if (publishes(run, FORMAT_PNG) && chart->rows > 1)
            TRY(plot_chart(run, chart));
    }
    return RHEI_OK;
}
