/* Decides which files a run writes and when, and feeds them. */
#include "core/numbers.h"
#include "output/fields_file.h"
#include "output/files.h"
#include "output/geotiff.h"
#include "output/series_csv.h"
#include "run/run.h"

bool publishes(const rhei_run *run, Format format)
{
    return run->options.folder && (run->formats & (1U << format | 1U << FORMAT_ALL));
}

const char *publish_path(rhei_run *run, const char *name, const char *extension)
{
    const char *path = context_format(&run->ctx, "%s/%s.%s", run->options.folder, name, extension);
    Message *file = path ? LIST_ADD(&run->ctx, run->files) : NULL;
    if (!file)
        return NULL;
    file->text = path + strlen(run->options.folder) + 1;
    return path;
}

const char *labelled(rhei_run *run, const char *name, const char *unit)
{
    const char *label = unit[0] ? context_format(&run->ctx, "%s [%s]", name, unit) : NULL;
    return label ? label : name;
}

/* ---- Snapshots ---- */

static Status add_time(rhei_run *run, double time)
{
    double *added = LIST_ADD(&run->ctx, run->snapshot_times);
    NEED(added);
    *added = time;
    return RHEI_OK;
}

/* Of times that differ by round-off, the last stays. */
static void sort_times(rhei_run *run)
{
    double *times = run->snapshot_times.items;
    sort_numbers(times, run->snapshot_times.count);
    size_t kept = 1;
    for (size_t k = 1; k < run->snapshot_times.count; k++) {
        kept -= times[k] - times[kept - 1] <= 1e-12 * times[k];
        times[kept++] = times[k];
    }
    run->snapshot_times.count = kept;
}

Status publish_plan(rhei_run *run)
{
    const Section *output = case_section(&run->input, "output");
    const Value *formats = section_value(output, "formats"), *every = section_value(output, "every"),
                *times = section_value(output, "times");
    const double end = run->info.progress.end;
    run->formats = formats->choices;
    if ((run->formats & 1U << FORMAT_NONE) && formats->count > 1)
        return REJECT(&run->ctx, formats->place, "formats = none goes with no other");
    if (every && end / every->numbers[0] > MOST_SNAPSHOTS)
        return REJECT(&run->ctx, every->place, "every = %s makes %.3g snapshots, and the limit is %d", every->text,
                      end / every->numbers[0], MOST_SNAPSHOTS);
    TRY(add_time(run, 0));
    TRY(add_time(run, end));
    for (int k = 1; every && k * every->numbers[0] < end; k++)
        TRY(add_time(run, k * every->numbers[0]));
    for (size_t k = 0; times && k < times->count; k++) {
        if (times->numbers[k] <= end)
            TRY(add_time(run, times->numbers[k]));
        else
            warn(&run->ctx, times->place, "times after the end, %g s, get no snapshot", end);
    }
    sort_times(run);
    return RHEI_OK;
}

static Status open_fields_file(rhei_run *run)
{
    const char *path = publish_path(run, "fields", "nc");
    NEED(path);
    TRY(fields_file_create(&run->ctx, path, &run->grid, run->info.title, &run->fields_file));
    if (!is_steady(run))
        TRY(fields_file_define_time(run->fields_file));
    for (int field = 0; field < run->model->field_count; field++) {
        const FieldSpec *spec = &run->model->fields[field];
        if (run_has_field(run, field))
            TRY(fields_file_define(run->fields_file, (FieldLabel){spec->name, spec->unit, spec->title},
                                   spec->role == FIELD_STATE));
    }
    return RHEI_OK;
}

static Status write_field(rhei_run *run, int field, bool as_map)
{
    const FieldSpec *spec = &run->model->fields[field];
    double *packed = NULL;
    TRY(run_fetch_field(run, field, &packed));
    if (run->fields_file)
        TRY(fields_file_put(run->fields_file, spec->name, packed));
    if (as_map) {
        const char *path = publish_path(run, spec->name, "tif");
        NEED(path);
        TRY(geotiff_write(&run->ctx, path, &run->grid, (FieldLabel){spec->name, spec->unit, spec->title}, packed));
    }
    context_free(&run->ctx, packed);
    return RHEI_OK;
}

static Status write_fields(rhei_run *run, FieldRole role)
{
    for (int field = 0; field < run->model->field_count; field++) {
        const bool as_map = publishes(run, FORMAT_GEOTIFF) && (run->offer.maps & (1U << field));
        if (run_has_field(run, field) && run->model->fields[field].role == role && (run->fields_file || as_map))
            TRY(write_field(run, field, as_map));
    }
    return RHEI_OK;
}

/* The first one comes before any step, so a folder that cannot be written costs the user no time. */
Status publish_snapshot(rhei_run *run)
{
    if (run->options.folder && run->next_snapshot == 0)
        TRY(folder_create(&run->ctx, run->options.folder));
    if (!publishes(run, FORMAT_NETCDF))
        return RHEI_OK;
    if (!run->fields_file)
        TRY(open_fields_file(run));
    if (is_steady(run))
        return RHEI_OK;
    TRY(fields_file_add_time(run->fields_file, run->info.progress.time));
    return write_fields(run, FIELD_STATE);
}

/* ---- The end ---- */

static Status write_series_csv(rhei_run *run, const double *times, const double *series, size_t rows)
{
    const size_t count = (size_t)run->watch.recorder.channel_count;
    const char **headings = context_alloc(&run->ctx, count, sizeof *headings);
    const char *path = publish_path(run, "probes", "csv");
    NEED(headings && path);
    for (size_t c = 0; c < count; c++) {
        const ChannelSpec spec = run->watch.specs[c];
        NEED(headings[c] = context_format(&run->ctx, "%s.%s [%s]", spec.owner.prefix, spec.name, spec.unit));
    }
    return series_csv_write(&run->ctx, path, &(SeriesTable){"time [s]", headings, count, rows, times, series});
}

static Status write_series(rhei_run *run)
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

static Status write_history(rhei_run *run)
{
    SolverHistory history;
    TRY(run->model->read_history(run->self, &history));
    if (publishes(run, FORMAT_CSV)) {
        const char *path = publish_path(run, "residuals", "csv");
        NEED(path);
        TRY(series_csv_write(&run->ctx, path,
                             &(SeriesTable){"iteration", (const char *[]){"residual"}, 1, history.count,
                                            history.iterations, history.residuals}));
    }
    return publishes(run, FORMAT_PNG) && history.count > 1 ? publish_convergence(run, &history) : RHEI_OK;
}

/* The fields of a grid without y, one column each. */
static Status write_line_csv(rhei_run *run)
{
    const size_t rows = (size_t)run->grid.layout.nx, columns = (size_t)__builtin_popcount(run->offer.fields);
    const char **headings = context_alloc(&run->ctx, columns, sizeof *headings),
               *path = publish_path(run, "fields", "csv");
    double *x = context_alloc(&run->ctx, rows * (columns + 1), sizeof *x);
    NEED(headings && path && x);
    double *table = x + rows;
    size_t column = 0;
    for (int field = 0; field < run->model->field_count; field++) {
        if (!run_has_field(run, field))
            continue;
        TRY(run->model->read_field(run->self, field, x));
        for (size_t row = 0; row < rows; row++)
            table[row * columns + column] = x[row];
        headings[column++] = labelled(run, run->model->fields[field].name, run->model->fields[field].unit);
    }
    for (size_t row = 0; row < rows; row++)
        x[row] = grid_to_map(&run->grid, (Point){(double)row + 0.5, 0}).x;
    return series_csv_write(&run->ctx, path, &(SeriesTable){"x [m]", headings, columns, rows, x, table});
}

Status publish_final(rhei_run *run)
{
    /* The state in which a run broke off shows the user where. */
    const bool has_news =
        run->next_snapshot > 0 && run->info.progress.time > run->snapshot_times.items[run->next_snapshot - 1];
    if (has_news)
        TRY(publish_snapshot(run));
    TRY(write_fields(run, FIELD_SUMMARY));
    if (run->fields_file)
        TRY(fields_file_commit(run->fields_file));
    TRY(is_steady(run) ? write_history(run) : write_series(run));
    if (run->grid.is_line && publishes(run, FORMAT_CSV))
        TRY(write_line_csv(run));
    return publishes(run, FORMAT_PNG) && run->outcome != RUN_DIVERGED ? publish_field_picture(run) : RHEI_OK;
}
