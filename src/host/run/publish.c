/* Decides which files a run writes and when, and feeds them. */
#include "case/clock.h"
#include "core/numbers.h"
#include "output/fields_file.h"
#include "output/files.h"
#include "output/geotiff.h"
#include "run/run.h"

bool publishes(const rhei_run *run, Format format)
{
    const bool is_usual = format != FORMAT_VTK || run->grid.nodes;
    return run->options.folder && (run->formats & (1U << format | (is_usual ? 1U << FORMAT_ALL : 0)));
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

const char *labelled(Context *ctx, const char *name, const char *unit)
{
    const char *label = unit[0] ? context_format(ctx, "%s [%s]", name, unit) : NULL;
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

static Status add_steps(rhei_run *run, const Value *steps)
{
    Clock clock;
    if (!steps)
        return RHEI_OK;
    TRY(clock_create(&run->ctx, case_section(&run->input, "time"), run->info.progress.end, &clock));
    if (!clock_is_fixed(&clock))
        return REJECT(&run->ctx, steps->place, "steps in [output] needs step or steps in [time]; otherwise give times");
    for (size_t k = 0; k < steps->count; k++)
        TRY(add_time(run, fmin(clock_time_of(&clock, steps->numbers[k]), clock.end)));
    return RHEI_OK;
}

Status publish_plan(rhei_run *run)
{
    const Section *output = case_section(&run->input, "output");
    const Value *formats = section_value(output, "formats"), *every = section_value(output, "every"),
                *times = section_value(output, "times");
    const double end = run->info.progress.end;
    run->formats = formats->choices | (formats->choices & 1U << FORMAT_HTML ? 1U << FORMAT_PNG : 0); /* its plots */
    if ((run->formats & 1U << FORMAT_NONE) && formats->count > 1)
        return REJECT(&run->ctx, formats->place, "formats = none goes with no other");
    if (end == 0 && (every || times))
        return REJECT(&run->ctx, (every ? every : times)->place,
                      "a case without [time] is steady, and has no snapshots");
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
    TRY(add_steps(run, section_value(output, "steps")));
    sort_times(run);
    return RHEI_OK;
}

static FieldRole role_of(const rhei_run *run, int field)
{
    return is_steady(run) ? FIELD_SUMMARY : run->model->fields[field].role;
}

static bool has_fields_file(const rhei_run *run) { return publishes(run, FORMAT_NETCDF) && run->offer.fields; }

static Status open_fields_file(rhei_run *run)
{
    const char *path = context_format(&run->ctx, "%s/fields.nc", run->options.folder);
    NEED(path);
    TRY(fields_file_create(&run->ctx, path, &run->grid, run->info.title, &run->fields_file));
    if (!is_steady(run))
        TRY(fields_file_define_time(run->fields_file, &run->input.reader.calendar));
    for (int field = 0; field < run->model->field_count; field++) {
        const FieldSpec *spec = &run->model->fields[field];
        if (run_has_field(run, field))
            TRY(fields_file_define(run->fields_file, (FieldLabel){spec->name, spec->unit, spec->title},
                                   role_of(run, field) == FIELD_STATE));
    }
    return RHEI_OK;
}

typedef struct {
    FieldsFile *file;
    const char *name;
} FileVariable;

static Status put_in_file(void *user, Rows rows, const double *values)
{
    const FileVariable *variable = user;
    return fields_file_put(variable->file, variable->name, rows, values);
}

static Status write_fields(rhei_run *run, FieldRole role)
{
    for (int field = 0; field < run->model->field_count; field++) {
        FileVariable variable = {run->fields_file, run->model->fields[field].name};
        if (run_has_field(run, field) && role_of(run, field) == role)
            TRY(run_stream_field(run, field, put_in_file, &variable));
    }
    return RHEI_OK;
}

/* The first one comes before any step, so a folder that cannot be written costs the user no time. */
Status publish_snapshot(rhei_run *run)
{
    if (run->options.folder && !run->claim) {
        TRY(folder_claim(&run->ctx, run->options.folder, &run->claim));
        if (run->offer.maps && publishes(run, FORMAT_GEOTIFF))
            TRY(geotiff_prepare(&run->ctx));
    }
    TRY(publish_vtk(run, false));
    if (!has_fields_file(run))
        return RHEI_OK;
    if (!run->fields_file)
        TRY(open_fields_file(run));
    if (is_steady(run))
        return RHEI_OK;
    TRY(fields_file_add_time(run->fields_file, run->info.progress.time));
    return write_fields(run, FIELD_STATE);
}

/* ---- The end ---- */

static Status complete_fields(rhei_run *run)
{
    if (run->segments.count > 0)
        TRY(segment_seal(run));
    if (has_fields_file(run) && !run->fields_file)
        TRY(open_fields_file(run));
    TRY(segments_join(run));
    /* The state in which a run broke off shows the user where. */
    if (run->next_snapshot > 0 && run->info.progress.time > run->snapshot_times.items[run->next_snapshot - 1])
        TRY(publish_snapshot(run));
    if (!run->fields_file)
        return RHEI_OK;
    TRY(write_fields(run, FIELD_SUMMARY));
    Draft *draft = NULL;
    TRY(fields_file_close(run->fields_file, &draft));
    NEED(publish_path(run, "fields", "nc"));
    return draft_commit(draft);
}

static Status put_in_map(void *map, Rows rows, const double *values) { return geotiff_put(map, rows, values); }

static Status write_map(rhei_run *run, int field)
{
    const FieldSpec *spec = &run->model->fields[field];
    const char *path = publish_path(run, spec->name, "tif");
    Geotiff *map = NULL;
    NEED(path);
    TRY(geotiff_create(&run->ctx, path, &run->grid, (FieldLabel){spec->name, spec->unit, spec->title}, &map));
    TRY(run_stream_field(run, field, put_in_map, map));
    return geotiff_commit(map);
}

static Status write_maps(rhei_run *run)
{
    for (int field = 0; publishes(run, FORMAT_GEOTIFF) && field < run->model->field_count; field++)
        if (run_has_field(run, field) && (run->offer.maps & (1U << field)))
            TRY(write_map(run, field));
    return RHEI_OK;
}

/* The maps come late, which gives GDAL time to load. */
Status publish_final(rhei_run *run)
{
    TRY(complete_fields(run));
    TRY(publish_vtk(run, true));
    TRY(is_steady(run) ? publish_history(run) : publish_series(run));
    TRY(publish_charts(run));
    if (!run->offer.fields)
        return RHEI_OK;
    TRY(publish_field_tables(run));
    TRY(write_maps(run));
    if (!publishes(run, FORMAT_PNG) || run->outcome == RUN_DIVERGED)
        return RHEI_OK;
    TRY(filming_develop(run));
    return run->grid.triangles ? publish_mesh_pictures(run) : publish_field_pictures(run);
}
