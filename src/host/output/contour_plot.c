#include "output/contour_plot.h"

#include "output/map_frame.h"

enum { WANTED_BANDS = 24, OUTSIDE = -1 };

typedef struct {
    const MapPlot *plot;
    Axes axes;
    Interval values; /* whole bands */
    double step;
} Bands;

static Colour band_colour(double position)
{
    static const Colour stops[] = {
        {0.16, 0.16, 0.47}, {0.13, 0.42, 0.66}, {0.2, 0.66, 0.66}, {0.6, 0.82, 0.5}, {0.99, 0.93, 0.55}};
    return colour_ramp(stops, COUNT_OF(stops), position);
}

static Bands choose_bands(const MapPlot *plot)
{
    const Interval range = interval_padded(field_range(plot->grid, plot->values), 0);
    const double step = ticks_within(range, WANTED_BANDS).step;
    return (Bands){plot, map_axes(plot->grid), {floor(range.low / step) * step, ceil(range.high / step) * step}, step};
}

static int band_at(const Bands *bands, int column, int row)
{
    const Grid *grid = bands->plot->grid;
    const Axes *axes = &bands->axes;
    const Point at =
        grid_from_map(grid, (Point){axes->x.low + (axes->x.high - axes->x.low) * (column + 0.5) / axes->frame.width,
                                    axes->y.high - (axes->y.high - axes->y.low) * (row + 0.5) / axes->frame.height});
    if (!isfinite(bands->plot->values[grid_index_at(grid, at)]))
        return OUTSIDE;
    const Weights weights = grid_weights(grid, at);
    double value = 0;
    for (int k = 0; k < CORNER_COUNT; k++)
        value += weights.weight[k] * bands->plot->values[weights.index[k]];
    /* Round-off about a contour's own level must not speckle a flat region. */
    return (int)fmax(floor((value - bands->values.low) / bands->step - 1e-6), 0);
}

static double band_position(const Bands *bands, int band)
{
    return (band + 0.5) * bands->step / (bands->values.high - bands->values.low);
}

/* A pixel whose band differs from that to its left or above lies on a contour, and is darker. */
static Status paint_bands(Context *ctx, cairo_t *page, const Bands *bands)
{
    const int width = (int)bands->axes.frame.width, height = (int)bands->axes.frame.height;
    int *recent = context_alloc(ctx, (size_t)width, sizeof *recent);
    NEED(recent);
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height);
    for (int row = 0; row < height; row++) {
        for (int column = 0; column < width; column++) {
            const int band = band_at(bands, column, row);
            const bool on_contour = (row > 0 && band != recent[column]) || (column > 0 && band != recent[column - 1]);
            recent[column] = band;
            image_put(image, column, row,
                      band == OUTSIDE ? (Colour){0.86, 0.86, 0.86} : band_colour(band_position(bands, band)),
                      on_contour ? 0.6 : 1);
        }
    }
    image_paint(page, image, bands->axes.frame);
    context_free(ctx, recent);
    return RHEI_OK;
}

Status contour_plot_write(Context *ctx, const char *path, const MapPlot *plot)
{
    const Bands bands = choose_bands(plot);
    cairo_t *page = map_open(plot, &bands.axes);
    const Status painted = paint_bands(ctx, page, &bands);
    map_decorate(page, plot, &bands.axes, &(ColourBar){bands.values, false, band_colour});
    const Status saved = canvas_save(ctx, page, path);
    return painted != RHEI_OK ? painted : saved;
}
