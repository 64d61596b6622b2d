/* Chooses what the pictures of a run show. */
#include "output/contour_plot.h"
#include "output/line_plot.h"
#include "output/map_frame.h"
#include "run/run.h"

enum { NARROW = 20 }; /* a grid this many times longer than wide is a flume: it gets a profile, not a map */

bool run_is_flume(const rhei_run *run)
{
    const Grid *grid = &run->grid;
    const double width = (double)grid->layout.nx * grid->dx, height = (double)grid->layout.ny * grid->dy;
    return grid->layout.nx == 1 || grid->layout.ny == 1 ||
           (!run->offer.exaggerates && fmax(width, height) > NARROW * fmin(width, height));
}

Sketch sketch_of(const rhei_run *run, int64_t most)
{
    const Layout *layout = &run->grid.layout;
    const int64_t longest = layout->nx > layout->ny ? layout->nx : layout->ny;
    Sketch sketch = {run->grid,
                     run->grid.nodes || run->grid.on_nodes || grid_is_stretched(&run->grid) ? 1 : longest / most + 1};
    const double block = (double)sketch.block;
    Grid *grid = &sketch.grid;
    grid->layout =
        layout_make((layout->nx + sketch.block - 1) / sketch.block, (layout->ny + sketch.block - 1) / sketch.block);
    grid->geotransform[3] -= fmin(grid->geotransform[5], 0) * (block * (double)grid->layout.ny - (double)layout->ny);
    grid->geotransform[1] *= block;
    grid->geotransform[5] *= block;
    grid->dx *= block;
    grid->dy *= block;
    return sketch;
}

Status sketch_fetch(rhei_run *run, const Sketch *sketch, int field, double **values)
{
    NEED(*values = context_alloc(&run->ctx, (size_t)grid_cell_count(&sketch->grid), sizeof **values));
    return run_read_field(run, field, sketch->block, *values);
}

static Status plot_map(rhei_run *run, int field, const Sketch *sketch)
{
    const FieldSpec *spec = &run->model->fields[field];
    const size_t count = (size_t)run->watch.recorder.probe_count;
    Marker *markers = context_alloc(&run->ctx, count, sizeof *markers);
    const char *path = publish_path(run, spec->name, "png");
    NEED(markers && path);
    size_t p = 0;
    FOR_EACH_SECTION (section, &run->input, "probe") {
        markers[p].label = section->name;
        TRY(grid_point(&run->ctx, &sketch->grid, section_value(section, "at"), 0, &markers[p++].at));
    }
    double *values = NULL, *streamlines = NULL;
    TRY(sketch_fetch(run, sketch, field, &values));
    if (field == run->model->picture && run->offer.streamlines != NO_FIELD)
        TRY(run_fetch_field(run, run->offer.streamlines, &streamlines));
    double edges[2] = {0, 0};
    const bool has_edges = streamlines && run->model->read_stream_edges;
    if (has_edges)
        TRY(run->model->read_stream_edges(run->self, edges));
    const MapPlot plot = {run->info.title,
                          labelled(&run->ctx, spec->title, spec->unit),
                          &sketch->grid,
                          values,
                          sketch->ground,
                          run->offer.picture_floor,
                          markers,
                          count,
                          streamlines,
                          has_edges ? edges : NULL,
                          run->offer.exaggerates};
    TRY((sketch->ground ? map_plot_write : contour_plot_write)(&run->ctx, path, &plot));
    context_free(&run->ctx, values);
    context_free(&run->ctx, streamlines);
    return RHEI_OK;
}

/* A row or a column of the grid. */
typedef struct {
    int64_t first, stride, count; /* packed */
    bool along_y;                 /* on the map */
} Cut;

static Status plot_cut(rhei_run *run, const char *name, Cut cut, const Panel *panels, size_t count)
{
    const Grid *grid = &run->grid;
    double *positions = context_alloc(&run->ctx, (size_t)cut.count, sizeof *positions);
    const char *path = publish_path(run, name, "png");
    NEED(positions && path);
    for (int64_t k = 0; k < cut.count; k++) {
        const int64_t index = cut.first + k * cut.stride, i = index % grid->layout.nx, j = index / grid->layout.nx;
        const Point centre = grid_to_map(grid, (Point){(double)i + 0.5, (double)j + 0.5});
        positions[k] = grid->map_unit * (cut.along_y ? centre.y : centre.x);
    }
    return line_plot_write(
        &run->ctx, path,
        &(LinePlot){run->info.title, cut.along_y ? "y [m]" : "x [m]", positions, (size_t)cut.count, 1, panels, count});
}

static Status fetch_curve(rhei_run *run, int field, Cut cut, double **values, Curve *curve)
{
    TRY(run_fetch_field(run, field, values));
    *curve = (Curve){run->model->fields[field].title, *values + cut.first, (size_t)cut.stride};
    return RHEI_OK;
}

/* Along the middle of the grid, with a panel for each pictured field. The first also shows the overlaid ones. */
static Status plot_profile(rhei_run *run, bool along_row)
{
    const Layout *layout = &run->grid.layout;
    const Cut cut = along_row ? (Cut){layout->ny / 2 * layout->nx, 1, layout->nx, run->grid.upright}
                              : (Cut){layout->nx / 2, layout->nx, layout->ny, true};
    const Model *model = run->model;
    const bool has_ground = model->ground != NO_FIELD;
    const unsigned overlaid = run->offer.overlaid | (has_ground ? 1U << model->ground : 0);
    Curve curves[2 * MOST_FIELDS];
    Panel panels[MOST_FIELDS] = {{0}};
    double *values[2 * MOST_FIELDS];
    size_t count = 0, used = 0;
    for (int field = 0; field < model->field_count; field++) {
        if (!in_set(run->offer.pictures, field))
            continue;
        const int shown = has_ground && field == model->picture ? model->profile : field;
        const size_t first = used++;
        TRY(fetch_curve(run, shown, cut, &values[first], &curves[first]));
        for (int other = 0; count == 0 && other < model->field_count; other++) {
            if (!in_set(overlaid, other))
                continue;
            TRY(fetch_curve(run, other, cut, &values[used], &curves[used]));
            used++;
        }
        panels[count++] = (Panel){labelled(&run->ctx, model->fields[shown].name, model->fields[shown].unit),
                                  &curves[first], used - first};
    }
    TRY(plot_cut(run, "profile", cut, panels, count));
    while (used > 0)
        context_free(&run->ctx, values[--used]);
    return RHEI_OK;
}

static Status plot_walls(rhei_run *run)
{
    const FieldSpec *spec = &run->model->fields[run->model->profile];
    const Layout *layout = &run->grid.layout;
    double *values = NULL;
    TRY(run_fetch_field(run, run->model->profile, &values));
    const Curve curves[] = {{"lower wall", values, 1}, {"upper wall", values + (layout->ny - 1) * layout->nx, 1}};
    const Panel panel = {labelled(&run->ctx, spec->title, spec->unit), curves, COUNT_OF(curves)};
    TRY(plot_cut(run, "walls", (Cut){0, 1, layout->nx, false}, &panel, 1));
    context_free(&run->ctx, values);
    return RHEI_OK;
}

Status publish_field_pictures(rhei_run *run)
{
    const Grid *grid = &run->grid;
    const double width = (double)grid->layout.nx * grid->dx, height = (double)grid->layout.ny * grid->dy;
    const bool flume = run_is_flume(run);
    Sketch sketch =
        sketch_of(run, run->crew->count > 1 ? INT64_C(2) * LONGEST_SIDE : INT64_MAX); /* one rank may not hold all */
    if (!flume && !grid->nodes && run->model->ground != NO_FIELD)
        TRY(sketch_fetch(run, &sketch, run->model->ground, &sketch.ground));
    if (flume)
        TRY(plot_profile(run, grid->layout.ny == 1 || (grid->layout.nx > 1 && width > height)));
    for (int field = 0; !flume && field < run->model->field_count; field++)
        if (in_set(run->offer.pictures, field))
            TRY(plot_map(run, field, &sketch));
    context_free(&run->ctx, sketch.ground);
    return run->offer.walls ? plot_walls(run) : RHEI_OK;
}

/* The channels of one name; `curves` has room for all. */
static Panel gather_panel(rhei_run *run, size_t first, const double *series, Curve *curves)
{
    const ChannelSpec *specs = run->watch.specs;
    const size_t channels = (size_t)run->watch.recorder.channel_count;
    Panel panel = {labelled(&run->ctx, specs[first].name, specs[first].unit), curves, 0};
    for (size_t c = first; c < channels; c++)
        if (strcmp(specs[c].name, specs[first].name) == 0)
            curves[panel.curve_count++] = (Curve){specs[c].owner.probe    ? specs[c].owner.probe
                                                  : specs[c].owner.prefix ? specs[c].owner.prefix
                                                                          : specs[c].name,
                                                  series + c, channels};
    return panel;
}

static bool is_first_of_name(const ChannelSpec *specs, size_t index)
{
    size_t first = 0;
    while (strcmp(specs[first].name, specs[index].name) != 0)
        first++;
    return first == index;
}

/* One panel each for the first and the last field of the probes, and for the first kinds of the model's own channels.
 */
Status publish_hydrographs(rhei_run *run, const double *times, const double *series, size_t rows)
{
    enum { MOST_PANELS = 5 };
    const Recorder *recorder = &run->watch.recorder;
    const size_t per_probe = (size_t)__builtin_popcount(run->offer.probed),
                 probed = (size_t)recorder->probe_count * per_probe;
    Curve *curves = context_alloc(&run->ctx, (size_t)recorder->channel_count, sizeof *curves);
    const char *path = publish_path(run, "hydrographs", "png");
    NEED(curves && path);
    Panel panels[MOST_PANELS] = {{0}};
    size_t count = 0;
    for (size_t c = 0; c < (size_t)recorder->channel_count && count < MOST_PANELS; c++) {
        if (!(c == 0 || c + 1 == per_probe || c >= probed) || !is_first_of_name(run->watch.specs, c))
            continue;
        panels[count] = gather_panel(run, c, series, curves);
        curves += panels[count++].curve_count;
    }
    const TimeUnit unit = time_unit_for(times[rows - 1]);
    return line_plot_write(&run->ctx, path,
                           &(LinePlot){run->info.title, labelled(&run->ctx, "time", unit.symbol), times, rows,
                                       1 / unit.seconds, panels, count});
}

Status publish_convergence(rhei_run *run, const SolverHistory *history)
{
    double *decades = context_alloc(&run->ctx, history->count, sizeof *decades);
    const char *path = publish_path(run, "residuals", "png");
    NEED(decades && path);
    for (size_t k = 0; k < history->count; k++)
        decades[k] = log10(history->residuals[k]);
    const Panel panel = {"log10 of the relative residual", &(Curve){"residual", decades, 1}, 1};
    return line_plot_write(
        &run->ctx, path, &(LinePlot){run->info.title, "iteration", history->iterations, history->count, 1, &panel, 1});
}
