/* The CSV files of a run. */
#include "output/series_csv.h"
#include "run/run.h"

static Status write_series_csv(rhei_run *run, const double *times, const double *series, size_t rows)
{
    const size_t count = (size_t)run->watch.recorder.channel_count;
    const char **headings = context_alloc(&run->ctx, count, sizeof *headings);
    const char *path = publish_path(run, "probes", "csv");
    NEED(headings && path);
    for (size_t c = 0; c < count; c++) {
        const ChannelSpec spec = run->watch.specs[c];
        const char *label = labelled(&run->ctx, spec.name, spec.unit);
        NEED(headings[c] = spec.owner.prefix ? context_format(&run->ctx, "%s.%s", spec.owner.prefix, label) : label);
    }
    return series_csv_write(&run->ctx, path, &(SeriesTable){"time [s]", headings, count, rows, times, series});
}

Status publish_series(rhei_run *run)
{
    const Recorder *recorder = &run->watch.recorder;
    const size_t count = (size_t)recorder->channel_count;
    if (count == 0 || !(publishes(run, FORMAT_CSV) || publishes(run, FORMAT_PNG)))
        return RHEI_OK;
    const size_t rows = (size_t)run->watch.channels[0].rows;
    double *times = context_alloc(&run->ctx, rows, sizeof *times),
           *series = context_alloc(&run->ctx, rows * count, sizeof *series);
    NEED(times && series);
    for (size_t row = 0; row < rows; row++)
        times[row] = recorder_row_time(recorder, (int64_t)row);
    TRY(device_download(run->device, series, recorder->series, rows * count * sizeof *series));
    if (publishes(run, FORMAT_CSV))
        TRY(write_series_csv(run, times, series, rows));
    return publishes(run, FORMAT_PNG) && rows > 1 ? publish_hydrographs(run, times, series, rows) : RHEI_OK;
}

Status publish_history(rhei_run *run)
{
    SolverHistory history = {0};
    if (run->model->read_history)
        TRY(run->model->read_history(run->self, &history));
    if (publishes(run, FORMAT_CSV) && history.count > 0) {
        const char *path = publish_path(run, "residuals", "csv");
        NEED(path);
        TRY(series_csv_write(&run->ctx, path,
                             &(SeriesTable){"iteration", (const char *[]){"residual"}, 1, history.count,
                                            history.iterations, history.residuals}));
    }
    return publishes(run, FORMAT_PNG) && history.count > 1 ? publish_convergence(run, &history) : RHEI_OK;
}

/* The fields of all points, one column each, after y where the grid has both coordinates. */
typedef struct {
    size_t rows, columns;
    const char **headings;
    double *first, *values;
} PointTable;

static void fill_positions(const Grid *grid, PointTable *table)
{
    for (int64_t k = 0; k < (int64_t)table->rows; k++) {
        const int64_t i = k % grid->layout.nx, j = k / grid->layout.nx;
        const Point point = grid_to_map(grid, (Point){(double)i + 0.5, (double)j + 0.5});
        table->first[k] = grid->upright ? point.y : point.x;
        if (!grid->is_line)
            table->values[(size_t)k * table->columns] = point.y;
    }
}

static Status gather_points(rhei_run *run, PointTable *table)
{
    size_t column = !run->grid.is_line;
    table->rows = (size_t)grid_cell_count(&run->grid);
    table->columns = column + (size_t)__builtin_popcount(run->offer.fields);
    NEED(table->headings = context_alloc(&run->ctx, table->columns, sizeof *table->headings));
    NEED(table->first = context_alloc(&run->ctx, table->rows, (table->columns + 1) * sizeof *table->first));
    table->values = table->first + table->rows;
    table->headings[0] = run->grid.triangles && !run->grid.user_metres ? "y" : "y [m]";
    for (int field = 0; field < run->model->field_count; field++) {
        if (!run_has_field(run, field))
            continue;
        TRY(run_read_field(run, field, 1, table->first));
        for (size_t row = 0; row < table->rows; row++)
            table->values[row * table->columns + column] = table->first[row];
        table->headings[column++] = labelled(&run->ctx, run->model->fields[field].name, run->model->fields[field].unit);
    }
    fill_positions(&run->grid, table);
    return RHEI_OK;
}

static Status write_points(rhei_run *run, const char *name, const PointTable *table, size_t first, size_t count)
{
    const char *path = publish_path(run, name, "csv");
    NEED(path);
    return series_csv_write(&run->ctx, path,
                            &(SeriesTable){run->grid.upright                               ? "y [m]"
                                           : run->grid.triangles && !run->grid.user_metres ? "x"
                                                                                           : "x [m]",
                                           table->headings, table->columns, count, table->first + first,
                                           table->values + first * table->columns});
}

Status publish_field_tables(rhei_run *run)
{
    if (!publishes(run, FORMAT_CSV) || !(run->grid.is_line || run->grid.nodes || run->offer.walls))
        return RHEI_OK;
    PointTable table;
    TRY(gather_points(run, &table));
    TRY(write_points(run, "fields", &table, 0, table.rows));
    const size_t nx = (size_t)run->grid.layout.nx;
    if (run->offer.walls) {
        TRY(write_points(run, "lower_wall", &table, 0, nx));
        TRY(write_points(run, "upper_wall", &table, table.rows - nx, nx));
    }
    context_free(&run->ctx, table.first);
    return RHEI_OK;
}
