#include "output/mesh_plot.h"

#include "core/numbers.h"
#include "grid/triangles.h"
#include "output/contour_plot.h"
#include "output/map_frame.h"

/* A cell for each pixel. A slim window is stretched. */
static Grid raster_of(const MapPlot *plot, Box window)
{
    const double aspect = fmin(fmax((window.high.x - window.low.x) / (window.high.y - window.low.y), 1.0 / 8), 8);
    Grid raster;
    grid_of_box(window, lround(LONGEST_SIDE * fmin(aspect, 1)), lround(LONGEST_SIDE * fmin(1 / aspect, 1)), &raster);
    raster.dx = raster.dy; /* which set the shape of the picture */
    raster.user_metres = plot->grid->user_metres;
    return raster;
}

static void paint_triangle(const MapPlot *plot, int32_t triangle, const Grid *raster, double *values,
                           double *streamlines)
{
    const Triangulation *mesh = plot->grid->triangles;
    Point corners[3];
    for (int k = 0; k < 3; k++)
        corners[k] = grid_clamp(raster, grid_from_map(raster, mesh_corner(mesh, triangle, k)));
    const Box box = box_around(corners, 3);
    for (int64_t j = lround(box.low.y); j < lround(box.high.y); j++) {
        for (int64_t i = lround(box.low.x); i < lround(box.high.x); i++) {
            const Shares shares =
                mesh_shares(mesh, triangle, grid_to_map(raster, (Point){(double)i + 0.5, (double)j + 0.5}));
            if (fmin(fmin(shares.of[0], shares.of[1]), shares.of[2]) < -1e-9)
                continue;
            const int64_t k = j * raster->layout.nx + i;
            raster->active[k] = true;
            values[k] = mesh_value(mesh, plot->values, triangle, shares);
            streamlines[k] = plot->streamlines ? mesh_value(mesh, plot->streamlines, triangle, shares) : 0;
        }
    }
}

/* To the values between the first and the last percent of the area. `room` takes a sample of them. */
static void clip(double *values, size_t count, double *room)
{
    enum { STRIDE = 17 };
    size_t sampled = 0;
    for (size_t k = 0; k < count; k += STRIDE)
        if (isfinite(values[k]))
            room[sampled++] = values[k];
    sort_numbers(room, sampled);
    for (size_t k = 0; sampled > 0 && k < count; k++)
        values[k] = isnan(values[k]) ? values[k]
                                     : fmin(fmax(values[k], room[sampled / 100]), room[sampled - 1 - sampled / 100]);
}

Status mesh_contours_write(Context *ctx, const char *path, const MapPlot *plot, Box window, bool clips)
{
    Grid raster = raster_of(plot, window);
    const size_t count = (size_t)grid_cell_count(&raster);
    double *values = context_alloc(ctx, count, 3 * sizeof *values);
    Marker *markers = context_alloc(ctx, plot->marker_count, sizeof *markers);
    NEED(values && markers && (raster.active = context_alloc(ctx, count, sizeof(bool))));
    for (size_t k = 0; k < 2 * count; k++)
        values[k] = NAN;
    for (int32_t t = 0; t < (int32_t)plot->grid->triangles->triangles.count; t++)
        paint_triangle(plot, t, &raster, values, values + count);
    if (clips)
        clip(values, count, values + 2 * count);
    MapPlot flat = {plot->title,
                    plot->name,
                    &raster,
                    values,
                    .markers = markers,
                    .streamlines = plot->streamlines ? values + count : NULL,
                    .levels = plot->levels};
    for (size_t k = 0; k < plot->marker_count; k++) {
        const Point at = grid_from_map(&raster, plot->markers[k].at);
        markers[flat.marker_count] = (Marker){plot->markers[k].label, at};
        flat.marker_count += point_distance(at, grid_clamp(&raster, at)) == 0;
    }
    TRY(contour_plot_write(ctx, path, &flat));
    context_free(ctx, values);
    context_free(ctx, raster.active);
    return RHEI_OK;
}

Status mesh_edges_write(Context *ctx, const char *path, const MapPlot *plot, Box window)
{
    const Triangulation *mesh = plot->grid->triangles;
    const Grid raster = raster_of(plot, window);
    const MapPlot flat = {plot->title, .grid = &raster};
    const Axes axes = map_axes(&flat);
    cairo_t *page = map_open(&flat, &axes);
    cairo_save(page);
    cairo_rectangle(page, axes.frame.left, axes.frame.top, axes.frame.width, axes.frame.height);
    cairo_clip(page);
    canvas_colour(page, (Colour){0.1, 0.3, 0.55});
    for (int32_t k = 0; k < 3 * (int32_t)mesh->triangles.count; k++) {
        const MeshEdge edge = {k / 3, k % 3};
        const Point from = edge_point(mesh, edge, EDGE_START), to = edge_point(mesh, edge, EDGE_END);
        const Box box = box_around((Point[]){from, to}, 2);
        if (~edge_rim(mesh, edge) > edge.triangle || box.high.x < window.low.x || box.low.x > window.high.x ||
            box.high.y < window.low.y || box.low.y > window.high.y)
            continue;
        cairo_set_line_width(page, edge_rim(mesh, edge) >= 0 ? 1.5 : 0.5);
        cairo_move_to(page, axes_x(&axes, from.x), axes_y(&axes, from.y));
        cairo_line_to(page, axes_x(&axes, to.x), axes_y(&axes, to.y));
        cairo_stroke(page);
    }
    cairo_restore(page);
    canvas_axes(page, &axes);
    return canvas_save(ctx, page, path);
}
