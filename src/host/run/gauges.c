/* [probes]: gauges from a file of points. Each becomes a section [probe.NAME]. */
#include "case/csv.h"
#include "core/text.h"
#include "grid/crs.h"
#include "grid/shapes.h"
#include "run/run.h"

typedef struct {
    rhei_run *run;
    const Value *file;
    size_t count, outside;
} Gauges;

/* `at` is in the user's coordinates. */
static Status add_gauge(Gauges *all, const char *name, Point at)
{
    rhei_run *run = all->run;
    char x[RHEI_NAME_SIZE], y[RHEI_NAME_SIZE];
    text_of_number(x, sizeof x, at.x);
    text_of_number(y, sizeof y, at.y);
    all->count++;
    if (run->grid.to_map)
        crs_transform(run->grid.to_map, 1, &at.x, &at.y);
    at = grid_from_map(&run->grid, at);
    const Box bounds = grid_bounds(&run->grid);
    if (!(at.x >= bounds.low.x && at.x <= bounds.high.x && at.y >= bounds.low.y && at.y <= bounds.high.y)) {
        all->outside++;
        return RHEI_OK;
    }
    NEED(name = name && name[0] ? context_format(&run->ctx, "%s", name) : context_format(&run->ctx, "%zu", all->count));
    const IniEntry entry = {"at", context_format(&run->ctx, "%s, %s", x, y), all->file->place};
    NEED(entry.text);
    return case_add_section(&run->input, run->model->schema, &probe_section, name, entry);
}

static bool find_any(const Csv *csv, const char *const *words, size_t *column)
{
    while (*words && !csv_find_column(csv, *words, column))
        words++;
    return *words;
}

static Status read_table(Gauges *all)
{
    Context *ctx = &all->run->ctx;
    Csv *csv = NULL;
    TRY(csv_open(ctx, all->file->path, all->file->place, &csv));
    size_t columns[2], label = 0;
    const bool is_named = find_any(csv,
                                   all->file->layer ? (const char *[]){all->file->layer, NULL}
                                                    : (const char *[]){"name", "id", "gauge", "station", NULL},
                                   &label);
    if (all->file->layer && !is_named)
        return REJECT(ctx, all->file->place, "\"%s\" has no column \"%s\"", csv->path, all->file->layer);
    if (!find_any(csv, (const char *[]){"x", "easting", "lon", "longitude", NULL}, &columns[0]) ||
        !find_any(csv, (const char *[]){"y", "northing", "lat", "latitude", NULL}, &columns[1]))
        return REJECT(ctx, all->file->place, "\"%s\" needs the headings x and y, and may have name", csv->path);
    const size_t count = csv->rows.count;
    if (count > MOST_SECTIONS)
        return REJECT(ctx, all->file->place, "\"%s\" has more than %d gauges", csv->path, MOST_SECTIONS);
    double *numbers = context_alloc(ctx, count, 2 * sizeof *numbers), factors[2] = {1, 1};
    char(*names)[RHEI_NAME_SIZE] = context_alloc(ctx, count, sizeof *names);
    NEED(numbers && names);
    for (int axis = 0; axis < 2 && all->run->grid.user_metres; axis++)
        if (csv->columns[columns[axis]].unit)
            TRY(unit_factor(ctx, all->run->input.reader.units, csv->columns[columns[axis]].unit, "m",
                            csv_header_place(csv), "a position", &factors[axis]));
    for (size_t r = 0; is_named && r < count; r++)
        csv_cell(csv, r, label, names[r], sizeof *names);
    TRY(csv_read(ctx, csv, columns, 2, numbers));
    for (size_t r = 0; r < count; r++)
        TRY(add_gauge(all, names[r], (Point){factors[0] * numbers[2 * r], factors[1] * numbers[2 * r + 1]}));
    return RHEI_OK;
}

static Status read_points(Gauges *all)
{
    const Grid *grid = &all->run->grid;
    Shapes shapes;
    TRY(shapes_read(&all->run->ctx, all->file, grid, &shapes));
    FOR_EACH (const Shape, shape, shapes.list) {
        if (shape->kind != SHAPE_POINT)
            return REJECT(&all->run->ctx, all->file->place, "gauges are points, but \"%s\" has lines or outlines",
                          all->file->path);
        Point at = shapes.vertices.items[shape->first].at;
        grid_map_to_user(grid, 1, &at.x, &at.y);
        TRY(add_gauge(all, shape->text, at));
    }
    return RHEI_OK;
}

Status gauges_read(rhei_run *run)
{
    Gauges all = {run, case_value(&run->input, "probes", "file")};
    if (!all.file)
        return RHEI_OK;
    TRY(value_names_table(all.file) ? read_table(&all) : read_points(&all));
    if (all.outside == all.count)
        return REJECT(&run->ctx, all.file->place, "no gauge of \"%s\" is on the grid; check its coordinates",
                      all.file->path);
    if (all.outside)
        warn(&run->ctx, all.file->place, "%zu of the %zu gauges are off the grid, and are left out", all.outside,
             all.count);
    return RHEI_OK;
}
