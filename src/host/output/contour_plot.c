#include "output/contour_plot.h"

#include "grid/quadrilateral.h"
#include "output/map_frame.h"

enum { WANTED_BANDS = 24, STREAM_TUBES = 12, OUTSIDE = -1 };

typedef struct {
    const double *field;
    Interval values; /* whole bands */
    double step;
} Bands;

static Colour band_colour(double position)
{
    static const Colour stops[] = {
        {0.16, 0.16, 0.47}, {0.13, 0.42, 0.66}, {0.2, 0.66, 0.66}, {0.6, 0.82, 0.5}, {0.99, 0.93, 0.55}};
    return colour_ramp(stops, COUNT_OF(stops), position);
}

static Bands choose_bands(const Grid *grid, const double *field)
{
    const Interval range = interval_padded(field_range(grid, field), 0);
    const double step = ticks_within(range, WANTED_BANDS).step;
    const double slack = 0.05; /* of a band: a slight overshoot gets none of its own */
    return (Bands){field, {floor(range.low / step + slack) * step, ceil(range.high / step - slack) * step}, step};
}

/* NaN outside. */
static double value_under(const Grid *grid, const double *field, Point at)
{
    if (isnan(at.x) || !field || !isfinite(field[grid_index_at(grid, at)]))
        return NAN;
    return grid_interpolate(grid, field, at);
}

/* Round-off about a contour's own level must not speckle a flat region. */
static int band_at(const Grid *grid, const Bands *bands, Point at)
{
    const double value = value_under(grid, bands->field, at);
    return isnan(value)
               ? OUTSIDE
               : (int)fmax(floor((fmin(value, bands->values.high) - bands->values.low) / bands->step - 1e-6), 0);
}

/* From the line that divides them from the rest, and closer near that, so that the weaker ones show too. */
static void add_eddies(Streamlines *lines, double edge, double core, double faint)
{
    static const double shares[] = {0, 0.01, 0.1, 0.3, 0.5, 0.7, 0.9};
    for (size_t k = 0; fabs(core - edge) > faint && k < COUNT_OF(shares); k++)
        lines->levels[lines->count++] = edge + shares[k] * (core - edge);
}

static Streamlines choose_streamlines(const MapPlot *plot)
{
    Streamlines lines = {0};
    if (!plot->streamlines || plot->levels)
        return plot->levels ? *plot->levels : lines;
    const Interval all = field_range(plot->grid, plot->streamlines);
    const Interval edges = plot->stream_edges ? (Interval){plot->stream_edges[0], plot->stream_edges[1]} : all;
    const double faint = 1e-5 * (all.high - all.low);
    for (int k = 1; edges.high - edges.low > faint && k < STREAM_TUBES; k++)
        lines.levels[lines.count++] = edges.low + (edges.high - edges.low) * k / STREAM_TUBES;
    add_eddies(&lines, edges.low, fmin(all.low, edges.low), faint);
    add_eddies(&lines, edges.high, fmax(all.high, edges.high), faint);
    return lines;
}

static int tube_at(const MapPlot *plot, const Streamlines *lines, Point at)
{
    const double value = value_under(plot->grid, plot->streamlines, at);
    int tube = 0;
    for (int k = 0; k < lines->count; k++)
        tube += value > lines->levels[k];
    return isnan(value) ? OUTSIDE : tube;
}

static double band_position(const Bands *bands, int band)
{
    return (band + 0.5) * bands->step / (bands->values.high - bands->values.low);
}

/* The grid coordinates of each pixel; NaN off the grid. */
typedef struct {
    const Axes *axes;
    int width, height;
    Point *at;
} Pixels;

static Point pixel_centre(const Axes *axes, int column, int row)
{
    return (Point){axes->x.low + (axes->x.high - axes->x.low) * (column + 0.5) / axes->frame.width,
                   axes->y.high - (axes->y.high - axes->y.low) * (row + 0.5) / axes->frame.height};
}

static void locate_in_cell(const Grid *grid, int64_t i, int64_t j, Pixels *pixels)
{
    const Quadrilateral cell = quadrilateral_at(grid, i, j);
    const Box box = box_around(cell.corner, CORNER_COUNT);
    const Axes *axes = pixels->axes;
    const int left = (int)(axes_x(axes, box.low.x) - axes->frame.left),
              right = (int)(axes_x(axes, box.high.x) - axes->frame.left),
              top = (int)(axes_y(axes, box.high.y) - axes->frame.top),
              bottom = (int)(axes_y(axes, box.low.y) - axes->frame.top);
    for (int row = top; row <= bottom && row < pixels->height; row++) {
        for (int column = left; column <= right && column < pixels->width; column++) {
            const Point share = quadrilateral_shares(&cell, pixel_centre(axes, column, row));
            if (fmax(fabs(share.x - 0.5), fabs(share.y - 0.5)) < 0.5 + 1e-9)
                pixels->at[row * pixels->width + column] = quadrilateral_coordinates(grid, i, j, share);
        }
    }
}

/* On a fitted grid each cell finds its pixels, since a pixel would have to search for its cell. */
static void locate_pixels(const Grid *grid, Pixels *pixels)
{
    for (int k = 0; k < pixels->width * pixels->height; k++)
        pixels->at[k] = grid->nodes
                            ? (Point){NAN, NAN}
                            : grid_from_map(grid, pixel_centre(pixels->axes, k % pixels->width, k / pixels->width));
    for (int64_t j = 0; grid->nodes && j < quadrilateral_rows(grid); j++)
        for (int64_t i = 0; i < quadrilateral_columns(grid); i++)
            locate_in_cell(grid, i, j, pixels);
}

/* Whether the band of a pixel differs from that to its left or above. `recent` has a band for each column. */
static bool note_band(int *recent, int column, int row, int band)
{
    const bool on_contour = (row > 0 && band != recent[column]) || (column > 0 && band != recent[column - 1]);
    recent[column] = band;
    return on_contour;
}

/* Contours are darker, and streamlines white. */
static Status paint_bands(Context *ctx, cairo_t *page, const MapPlot *plot, const Axes *axes, const Bands *bands)
{
    const int width = (int)axes->frame.width, height = (int)axes->frame.height;
    Pixels pixels = {axes, width, height, context_alloc(ctx, (size_t)width * (size_t)height, sizeof(Point))};
    int *recent = context_alloc(ctx, 2 * (size_t)width, sizeof *recent);
    NEED(recent && pixels.at);
    locate_pixels(plot->grid, &pixels);
    const Streamlines lines = choose_streamlines(plot);
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height);
    for (int row = 0; row < height; row++) {
        for (int column = 0; column < width; column++) {
            const Point at = pixels.at[row * width + column];
            const int band = band_at(plot->grid, bands, at);
            const bool on_contour = note_band(recent, column, row, band),
                       on_streamline = note_band(recent + width, column, row, tube_at(plot, &lines, at));
            const Colour colour = band == OUTSIDE ? (Colour){0.86, 0.86, 0.86}
                                  : on_streamline ? (Colour){1, 1, 1}
                                                  : band_colour(band_position(bands, band));
            image_put(image, column, row, colour, on_contour ? 0.6 : 1);
        }
    }
    image_paint(page, image, axes->frame);
    context_free(ctx, recent);
    context_free(ctx, pixels.at);
    return RHEI_OK;
}

Status contour_plot_write(Context *ctx, const char *path, const MapPlot *plot)
{
    const Axes axes = map_axes(plot);
    const Bands bands = choose_bands(plot->grid, plot->values);
    cairo_t *page = map_open(plot, &axes);
    const Status painted = paint_bands(ctx, page, plot, &axes, &bands);
    map_decorate(page, plot, &axes, &(ColourBar){bands.values, false, band_colour});
    const Status saved = canvas_save(ctx, page, path);
    return painted != RHEI_OK ? painted : saved;
}
