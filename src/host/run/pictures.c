/* Chooses what the pictures of a run show. */
#include "output/contour_plot.h"
#include "output/line_plot.h"
#include "run/run.h"

enum { NARROW = 20 }; /* a grid this many times longer than wide is a flume: it gets a profile, not a map */

static Status plot_map(rhei_run *run, const double *ground)
{
    const FieldSpec *spec = &run->model->fields[run->model->picture];
    const size_t count = (size_t)run->watch.recorder.probe_count;
    Marker *markers = context_alloc(&run->ctx, count, sizeof *markers);
    const char *path = publish_path(run, spec->name, "png");
    NEED(markers && path);
    size_t p = 0;
    FOR_EACH_SECTION (section, &run->input, "probe") {
        markers[p].label = section->name;
        TRY(grid_point(&run->ctx, &run->grid, section_value(section, "at"), 0, &markers[p++].at));
    }
    double *values = NULL;
    TRY(run_fetch_field(run, run->model->picture, &values));
    const MapPlot plot = {run->info.title, labelled(run, spec->title, spec->unit),
                          &run->grid,      values,
                          ground,          run->offer.picture_floor,
                          markers,         count};
    TRY((ground ? map_plot_write : contour_plot_write)(&run->ctx, path, &plot));
    context_free(&run->ctx, values);
    return RHEI_OK;
}

/* Along the middle of the grid's longer direction. */
static Status plot_profile(rhei_run *run, const double *ground, bool along_x)
{
    const Grid *grid = &run->grid;
    const FieldSpec *spec = &run->model->fields[run->model->profile];
    const int64_t nx = grid->layout.nx, count = along_x ? nx : grid->layout.ny;
    const int64_t first = along_x ? grid->layout.ny / 2 * nx : nx / 2;
    const size_t stride = along_x ? 1 : (size_t)nx;
    double *values = NULL, *positions = context_alloc(&run->ctx, (size_t)count, sizeof *positions);
    const char *path = publish_path(run, "profile", "png");
    NEED(positions && path);
    for (int64_t k = 0; k < count; k++) {
        const Point centre = grid_to_map(grid, (Point){(double)k + 0.5, (double)k + 0.5});
        positions[k] = grid->map_unit * (along_x ? centre.x : centre.y);
    }
    TRY(run_fetch_field(run, run->model->profile, &values));
    Curve curves[2] = {{spec->title, values + first, stride}};
    if (ground)
        curves[1] = (Curve){run->model->fields[run->model->ground].title, ground + first, stride};
    const Panel panel = {labelled(run, spec->name, spec->unit), curves, ground ? 2 : 1};
    TRY(line_plot_write(
        &run->ctx, path,
        &(LinePlot){run->info.title, along_x ? "x [m]" : "y [m]", positions, (size_t)count, 1, &panel, 1}));
    context_free(&run->ctx, values);
    return RHEI_OK;
}

Status publish_field_picture(rhei_run *run)
{
    const Grid *grid = &run->grid;
    const double width = (double)grid->layout.nx * grid->dx, height = (double)grid->layout.ny * grid->dy;
    const bool flume =
        grid->layout.nx == 1 || grid->layout.ny == 1 || fmax(width, height) > NARROW * fmin(width, height);
    const bool along_x = grid->layout.ny == 1 || (grid->layout.nx > 1 && width > height);
    double *ground = NULL;
    if (run->model->ground != NO_FIELD)
        TRY(run_fetch_field(run, run->model->ground, &ground));
    TRY(flume ? plot_profile(run, ground, along_x) : plot_map(run, ground));
    context_free(&run->ctx, ground);
    return RHEI_OK;
}

/* The channels of one name; `curves` has room for all. */
static Panel gather_panel(rhei_run *run, size_t first, const double *series, Curve *curves)
{
    const ChannelSpec *specs = run->watch.specs;
    const size_t channels = (size_t)run->watch.recorder.channel_count;
    Panel panel = {labelled(run, specs[first].name, specs[first].unit), curves, 0};
    for (size_t c = first; c < channels; c++)
        if (strcmp(specs[c].name, specs[first].name) == 0)
            curves[panel.curve_count++] =
                (Curve){specs[c].owner.probe ? specs[c].owner.probe : specs[c].owner.prefix, series + c, channels};
    return panel;
}

/* One panel each for the first and the last field of the probes, and one for the model's own channels. */
Status publish_hydrographs(rhei_run *run, const double *times, const double *series, size_t rows)
{
    const Recorder *recorder = &run->watch.recorder;
    const size_t per_probe = (size_t)run->model->probed_count, probed = (size_t)recorder->probe_count * per_probe;
    Curve *curves = context_alloc(&run->ctx, (size_t)recorder->channel_count, sizeof *curves);
    const char *path = publish_path(run, "hydrographs", "png");
    NEED(curves && path);
    const size_t firsts[] = {0, per_probe - 1, probed};
    const bool shown[] = {probed > 0, probed > 0 && per_probe > 1, probed < (size_t)recorder->channel_count};
    Panel panels[COUNT_OF(firsts)];
    size_t count = 0;
    for (size_t k = 0; k < COUNT_OF(firsts); k++) {
        if (!shown[k])
            continue;
        panels[count] = gather_panel(run, firsts[k], series, curves);
        curves += panels[count++].curve_count;
    }
    static const struct {
        double seconds;
        const char *label;
    } clocks[] = {{86400, "time [d]"}, {3600, "time [h]"}, {60, "time [min]"}, {1, "time [s]"}};
    size_t clock = 0;
    while (clock + 1 < COUNT_OF(clocks) && times[rows - 1] < 3 * clocks[clock].seconds)
        clock++;
    return line_plot_write(
        &run->ctx, path,
        &(LinePlot){run->info.title, clocks[clock].label, times, rows, 1 / clocks[clock].seconds, panels, count});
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
