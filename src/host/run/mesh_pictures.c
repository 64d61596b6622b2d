/* The pictures of a run on triangles: the whole domain, and a close-up if the model offers one. */
#include "output/mesh_plot.h"
#include "run/run.h"

static Status plot_windows(rhei_run *run, const char *name, const MapPlot *plot, bool clips)
{
    const Box windows[] = {run->grid.user_extent, run->offer.close_up};
    for (size_t k = 0; k < COUNT_OF(windows) && windows[k].high.x > windows[k].low.x; k++) {
        const char *stem = k ? context_format(&run->ctx, "%s_near", name) : name,
                   *path = stem ? publish_path(run, stem, "png") : NULL;
        NEED(path);
        TRY(plot->values ? mesh_contours_write(&run->ctx, path, plot, windows[k], clips)
                         : mesh_edges_write(&run->ctx, path, plot, windows[k]));
    }
    return RHEI_OK;
}

/* The model's main picture has the streamlines. Its other fields may be singular. */
static Status plot_field(rhei_run *run, int field, MapPlot plot)
{
    const FieldSpec *spec = &run->model->fields[field];
    const bool is_main = field == run->model->picture;
    double *values = NULL, *stream = NULL;
    Streamlines lines;
    TRY(run_fetch_field(run, field, &values));
    if (is_main && run->model->read_stream_levels) {
        TRY(run_fetch_field(run, run->offer.streamlines, &stream));
        TRY(run->model->read_stream_levels(run->self, &lines));
        plot.levels = &lines;
    }
    plot.name = labelled(&run->ctx, spec->title, spec->unit);
    plot.values = values;
    plot.streamlines = stream;
    TRY(plot_windows(run, spec->name, &plot, !is_main));
    context_free(&run->ctx, values);
    context_free(&run->ctx, stream);
    return RHEI_OK;
}

Status publish_mesh_pictures(rhei_run *run)
{
    Marker *markers = context_alloc(&run->ctx, case_count(&run->input, "probe"), sizeof *markers);
    NEED(markers);
    MapPlot plot = {run->info.title, .grid = &run->grid, .markers = markers};
    FOR_EACH_SECTION (section, &run->input, "probe")
        markers[plot.marker_count++] = (Marker){section->name, *(const Point *)section_value(section, "at")->numbers};
    for (int field = 0; field < run->model->field_count; field++)
        if (in_set(run->offer.pictures, field))
            TRY(plot_field(run, field, plot));
    return plot_windows(run, "mesh", &plot, false);
}
