#include "output/map_frame.h"

#include "core/numbers.h"

#include <stdio.h>

enum { LEFT = 110, RIGHT = 150, BOTTOM = 60, LEAST_WIDTH = 400, BAR_WIDTH = 20, LABEL_SIZE = 40, SLIMMEST = 4 };

double bar_position(const ColourBar *bar, double value)
{
    const Interval range = bar->values;
    return bar->logarithmic ? log(value / range.low) / log(range.high / range.low)
                            : (value - range.low) / (range.high - range.low);
}

static Colour blend(Colour a, Colour b, double share)
{
    return (Colour){a.red + share * (b.red - a.red), a.green + share * (b.green - a.green),
                    a.blue + share * (b.blue - a.blue)};
}

Colour colour_ramp(const Colour *stops, size_t count, double position)
{
    const double scaled = fmin(fmax(position, 0), 1) * (double)(count - 1);
    const size_t index = (size_t)fmin(scaled, (double)(count - 2));
    return blend(stops[index], stops[index + 1], scaled - (double)index);
}

Interval field_range(const Grid *grid, const double *packed)
{
    Interval range = {HUGE_VAL, -HUGE_VAL};
    for (int64_t k = 0; k < grid_cell_count(grid); k++)
        range = (Interval){fmin(range.low, packed[k]), fmax(range.high, packed[k])};
    return range;
}

void image_put(cairo_surface_t *image, int column, int row, Colour colour, double light)
{
    const double parts[] = {colour.red, colour.green, colour.blue};
    uint32_t pixel = 0;
    for (size_t k = 0; k < COUNT_OF(parts); k++)
        pixel = pixel << 8 | (uint32_t)lround(255 * fmin(light * parts[k], 1));
    unsigned char *bytes = cairo_image_surface_get_data(image);
    if (bytes)
        memcpy(bytes + (size_t)row * (size_t)cairo_image_surface_get_stride(image) + (size_t)column * sizeof pixel,
               &pixel, sizeof pixel);
}

void image_paint(cairo_t *page, cairo_surface_t *image, Frame frame)
{
    const int width = cairo_image_surface_get_width(image), height = cairo_image_surface_get_height(image);
    cairo_surface_mark_dirty(image);
    cairo_save(page);
    cairo_translate(page, frame.left, frame.top);
    cairo_scale(page, frame.width / width, frame.height / height);
    cairo_set_source_surface(page, image, 0, 0);
    cairo_pattern_set_extend(cairo_get_source(page), CAIRO_EXTEND_PAD);
    /* Coarse cells are shown as what they are. */
    cairo_pattern_set_filter(cairo_get_source(page),
                             frame.width > 3 * width ? CAIRO_FILTER_NEAREST : CAIRO_FILTER_GOOD);
    cairo_rectangle(page, 0, 0, width, height);
    cairo_fill(page);
    cairo_restore(page);
    cairo_surface_destroy(image);
}

static void draw_bar_tick(cairo_t *page, const ColourBar *scale, Frame bar, double value, const char *label)
{
    const double y = floor(bar.top + bar.height * (1 - bar_position(scale, value))) + 0.5;
    cairo_move_to(page, bar.left + bar.width, y);
    cairo_rel_line_to(page, 5, 0);
    cairo_stroke(page);
    canvas_text(page, bar.left + bar.width + 9, y, 0, label);
}

static void draw_colour_bar(cairo_t *page, const ColourBar *scale, Frame bar, const char *name)
{
    for (int row = 0; row < (int)bar.height; row++) {
        canvas_colour(page, scale->colour(1 - row / bar.height));
        cairo_rectangle(page, bar.left, bar.top + row, bar.width, 1);
        cairo_fill(page);
    }
    canvas_ink(page);
    cairo_rectangle(page, bar.left + 0.5, bar.top + 0.5, bar.width, bar.height);
    cairo_stroke(page);
    char label[LABEL_SIZE];
    const Ticks ticks = scale->logarithmic ? (Ticks){0} : ticks_within(scale->values, bar.height / 60);
    for (int k = 0; k < ticks.count; k++) {
        tick_label(ticks, k, label, sizeof label);
        draw_bar_tick(page, scale, bar, tick_value(ticks, k), label);
    }
    double value = round_below(scale->values.high);
    while (scale->logarithmic && value >= scale->values.low * (1 - 1e-9)) {
        snprintf(label, sizeof label, "%g", value);
        draw_bar_tick(page, scale, bar, value, label);
        value = round_below(0.9 * value);
    }
    canvas_upright_text(page, bar.left + RIGHT - 52, bar.top + bar.height / 2, name);
}

Box map_shown_box(const Grid *grid)
{
    return grid->on_nodes ? grid->user_extent
                          : (Box){grid_to_map(grid, (Point){0, 0}), grid_to_map(grid, grid_bounds(grid).high)};
}

static void draw_marker(cairo_t *page, const Grid *grid, Frame frame, const Marker *marker)
{
    const Point at = grid_to_map(grid, marker->at), low = map_shown_box(grid).low, high = map_shown_box(grid).high;
    const double across = (at.x - low.x) / (high.x - low.x);
    const double x = frame.left + frame.width * across,
                 y = frame.top + frame.height * (high.y - at.y) / (high.y - low.y);
    cairo_arc(page, x, y, 4.5, 0, 2 * M_PI);
    canvas_colour(page, (Colour){0.9, 0.25, 0.1});
    cairo_fill_preserve(page);
    canvas_colour(page, (Colour){1, 1, 1});
    cairo_set_line_width(page, 1.5);
    cairo_stroke(page);
    canvas_label(page, across < 0.85 ? x + 9 : x - 9, y - 9, across < 0.85 ? 0 : 1, marker->label);
}

Axes map_axes(const MapPlot *plot)
{
    const Grid *grid = plot->grid;
    const double nx = (double)grid->layout.nx, ny = (double)grid->layout.ny;
    const double shape = (nx - grid->on_nodes) * grid->dx / ((ny - grid->on_nodes) * grid->dy);
    const double aspect = plot->exaggerates ? fmin(fmax(shape, 1.0 / SLIMMEST), SLIMMEST) : shape;
    const Box box = grid->on_nodes || grid->nodes
                        ? grid->user_extent
                        : (Box){grid_to_user(grid, (Point){0, 0}),
                                {grid_to_user(grid, (Point){nx, 0}).x, grid_to_user(grid, (Point){0, ny}).y}};
    const double width = round(LONGEST_SIDE * fmin(aspect, 1)), height = round(LONGEST_SIDE * fmin(1 / aspect, 1));
    const bool degrees = grid->to_user != NULL;
    return (Axes){{LEFT + floor(fmax(LEAST_WIDTH - width, 0) / 2), TITLE_HEIGHT, width, height},
                  {box.low.x, box.high.x},
                  {box.low.y, box.high.y},
                  degrees             ? "longitude"
                  : grid->user_metres ? "x [m]"
                                      : "x",
                  degrees             ? "latitude"
                  : grid->user_metres ? "y [m]"
                                      : "y",
                  false};
}

static double bar_height(Frame frame) { return fmin(fmax(frame.height, 240), 560); }

cairo_t *map_open(const MapPlot *plot, const Axes *axes)
{
    const Frame frame = axes->frame;
    return canvas_open((int)(LEFT + fmax(frame.width, LEAST_WIDTH) + RIGHT),
                       (int)(TITLE_HEIGHT + fmax(frame.height, bar_height(frame)) + BOTTOM), plot->title);
}

void map_decorate(cairo_t *page, const MapPlot *plot, const Axes *axes, const ColourBar *bar)
{
    const Frame frame = axes->frame;
    const double height = bar_height(frame);
    canvas_axes(page, axes);
    draw_colour_bar(page, bar,
                    (Frame){frame.left + frame.width + 20, frame.top + floor(fmax(frame.height - height, 0) / 2),
                            BAR_WIDTH, height},
                    plot->name);
    for (size_t k = 0; k < plot->marker_count; k++)
        draw_marker(page, plot->grid, frame, &plot->markers[k]);
}
