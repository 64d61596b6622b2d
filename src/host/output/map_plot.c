#include "output/map_plot.h"

#include "core/numbers.h"
#include "output/canvas.h"

#include <stdio.h>

enum { LEFT = 110, RIGHT = 130, BOTTOM = 60, LONGEST_SIDE = 1000, LEAST_WIDTH = 400, BAR_WIDTH = 20, LABEL_SIZE = 40 };

/* The grid as pixels, each of `block` cells along a side. */
typedef struct {
    const MapPlot *plot;
    int64_t block;
    int width, height;
    Interval values, ground;
    bool logarithmic;
    double floor;        /* the least value that is shown */
    double exaggeration; /* of slopes, so that a plain shows its relief as a mountain does */
} Scene;

/* ---- Colours ---- */

static Colour blend(Colour a, Colour b, double share)
{
    return (Colour){a.red + share * (b.red - a.red), a.green + share * (b.green - a.green),
                    a.blue + share * (b.blue - a.blue)};
}

static Colour ramp(const Colour *stops, size_t count, double position)
{
    const double scaled = fmin(fmax(position, 0), 1) * (double)(count - 1);
    const size_t index = (size_t)fmin(scaled, (double)(count - 2));
    return blend(stops[index], stops[index + 1], scaled - (double)index);
}

static Colour water_colour(double position)
{
    static const Colour stops[] = {
        {0.66, 0.92, 0.96}, {0.27, 0.74, 0.92}, {0.09, 0.47, 0.83}, {0.11, 0.22, 0.64}, {0.17, 0.04, 0.36}};
    return ramp(stops, COUNT_OF(stops), position);
}

static Colour ground_colour(double position)
{
    static const Colour stops[] = {{0.70, 0.77, 0.60}, {0.85, 0.84, 0.68}, {0.85, 0.76, 0.62}, {0.96, 0.94, 0.91}};
    return ramp(stops, COUNT_OF(stops), position);
}

static double position_of(const Scene *scene, double value)
{
    const Interval range = scene->values;
    return scene->logarithmic ? log(value / range.low) / log(range.high / range.low)
                              : (value - range.low) / (range.high - range.low);
}

/* ---- The picture ---- */

static double ground_at(const Scene *scene, int64_t i, int64_t j, double otherwise)
{
    const Layout *layout = &scene->plot->grid->layout;
    const double level =
        i < 0 || i >= layout->nx || j < 0 || j >= layout->ny ? (double)NAN : scene->plot->ground[j * layout->nx + i];
    return isnan(level) ? otherwise : level;
}

static Point slope_at(const Scene *scene, int64_t i, int64_t j)
{
    const int64_t reach = scene->block;
    const Grid *grid = scene->plot->grid;
    const double own = ground_at(scene, i, j, 0);
    return (Point){
        (ground_at(scene, i + reach, j, own) - ground_at(scene, i - reach, j, own)) / (2 * (double)reach * grid->dx),
        (ground_at(scene, i, j + reach, own) - ground_at(scene, i, j - reach, own)) / (2 * (double)reach * grid->dy)};
}

/* Light from the north-west, 45 degrees up; 1 on level ground. */
static double shade_at(const Scene *scene, int64_t i, int64_t j)
{
    const Point slope = slope_at(scene, i, j);
    const double x = scene->exaggeration * slope.x, y = scene->exaggeration * slope.y;
    return fmax((1 + M_SQRT1_2 * (x - y)) / sqrt(1 + x * x + y * y), 0);
}

/* The greatest, so that a stream narrower than a pixel stays in sight. */
static double value_at_pixel(const Scene *scene, int64_t i, int64_t j)
{
    const Layout *layout = &scene->plot->grid->layout;
    double greatest = -HUGE_VAL;
    for (int64_t row = j; row < j + scene->block && row < layout->ny; row++)
        for (int64_t column = i; column < i + scene->block && column < layout->nx; column++)
            greatest = fmax(greatest, scene->plot->values[row * layout->nx + column]);
    return greatest;
}

static uint32_t pixel_at(const Scene *scene, int64_t i, int64_t j)
{
    const double level = ground_at(scene, i, j, NAN), value = value_at_pixel(scene, i, j);
    const double relief = scene->ground.high - scene->ground.low;
    Colour colour = {1, 1, 1};
    double light = 1;
    if (value >= scene->floor) {
        colour = water_colour(position_of(scene, value));
    } else if (!isnan(level)) {
        colour = ground_colour(relief > 0 ? (level - scene->ground.low) / relief : 0.3);
        light = 0.3 + 0.65 * shade_at(scene, i, j);
    }
    const double parts[] = {colour.red, colour.green, colour.blue};
    uint32_t pixel = 0;
    for (size_t k = 0; k < COUNT_OF(parts); k++)
        pixel = pixel << 8 | (uint32_t)lround(255 * fmin(light * parts[k], 1));
    return pixel;
}

static Interval range_of(const Grid *grid, const double *packed)
{
    Interval range = {HUGE_VAL, -HUGE_VAL};
    for (int64_t k = 0; k < grid_cell_count(grid); k++)
        range = (Interval){fmin(range.low, packed[k]), fmax(range.high, packed[k])};
    return range;
}

/* A wide range gets a logarithmic scale, with the typical value no higher than its middle. */
static void choose_scale(Scene *scene)
{
    const MapPlot *plot = scene->plot;
    const double high = scene->values.high > 0 ? scene->values.high : plot->floor;
    /* A laboratory flood lies wholly below a floor that suits a valley. */
    const double low = fmax(fmin(plot->floor, high / 50), scene->values.low);
    scene->values = (Interval){low < high * (1 - 1e-6) ? low : high / 2, high};
    scene->floor = scene->values.low;
    scene->logarithmic = high > 100 * scene->floor;
    double logarithms = 0, count = 0;
    for (int64_t k = 0; scene->logarithmic && k < grid_cell_count(plot->grid); k++) {
        logarithms += plot->values[k] >= scene->floor ? log(plot->values[k]) : 0;
        count += plot->values[k] >= scene->floor;
    }
    if (count > 0)
        scene->values.low = fmax(scene->floor, fmin(exp(2 * logarithms / count) / high, high / 100));
}

static Scene compose_scene(const MapPlot *plot)
{
    const Layout *layout = &plot->grid->layout;
    const int64_t block = (layout->nx > layout->ny ? layout->nx : layout->ny) / (2 * (int64_t)LONGEST_SIDE) + 1;
    Scene scene = {plot,
                   block,
                   (int)((layout->nx + block - 1) / block),
                   (int)((layout->ny + block - 1) / block),
                   range_of(plot->grid, plot->values),
                   range_of(plot->grid, plot->ground),
                   false,
                   0,
                   1};
    choose_scale(&scene);
    double squares = 0;
    for (int64_t j = 0; j < layout->ny; j += block) {
        for (int64_t i = 0; i < layout->nx; i += block) {
            const Point slope = isnan(ground_at(&scene, i, j, NAN)) ? (Point){0, 0} : slope_at(&scene, i, j);
            squares += slope.x * slope.x + slope.y * slope.y;
        }
    }
    scene.exaggeration = squares > 0 ? 0.4 / sqrt(squares / scene.width / scene.height) : 1;
    return scene;
}

static void paint_scene(cairo_t *page, const Scene *scene, Frame frame)
{
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, scene->width, scene->height);
    unsigned char *bytes = cairo_image_surface_get_data(image);
    for (int row = 0; bytes && row < scene->height; row++) {
        for (int column = 0; column < scene->width; column++) {
            const uint32_t pixel = pixel_at(scene, column * scene->block, (scene->height - 1 - row) * scene->block);
            memcpy(bytes + (size_t)row * (size_t)cairo_image_surface_get_stride(image) + (size_t)column * sizeof pixel,
                   &pixel, sizeof pixel);
        }
    }
    cairo_surface_mark_dirty(image);
    cairo_save(page);
    cairo_translate(page, frame.left, frame.top);
    cairo_scale(page, frame.width / scene->width, frame.height / scene->height);
    cairo_set_source_surface(page, image, 0, 0);
    cairo_pattern_set_extend(cairo_get_source(page), CAIRO_EXTEND_PAD);
    /* Coarse cells are shown as what they are. */
    cairo_pattern_set_filter(cairo_get_source(page),
                             frame.width > 3 * scene->width ? CAIRO_FILTER_NEAREST : CAIRO_FILTER_GOOD);
    cairo_rectangle(page, 0, 0, scene->width, scene->height);
    cairo_fill(page);
    cairo_restore(page);
    cairo_surface_destroy(image);
}

/* ---- What surrounds it ---- */

static void draw_bar_tick(cairo_t *page, const Scene *scene, Frame bar, double value, const char *label)
{
    const double y = floor(bar.top + bar.height * (1 - position_of(scene, value))) + 0.5;
    cairo_move_to(page, bar.left + bar.width, y);
    cairo_rel_line_to(page, 5, 0);
    cairo_stroke(page);
    canvas_text(page, bar.left + bar.width + 9, y, 0, label);
}

static void draw_colour_bar(cairo_t *page, const Scene *scene, Frame bar)
{
    for (int row = 0; row < (int)bar.height; row++) {
        canvas_colour(page, water_colour(1 - row / bar.height));
        cairo_rectangle(page, bar.left, bar.top + row, bar.width, 1);
        cairo_fill(page);
    }
    canvas_ink(page);
    cairo_rectangle(page, bar.left + 0.5, bar.top + 0.5, bar.width, bar.height);
    cairo_stroke(page);
    char label[LABEL_SIZE];
    const Ticks ticks = scene->logarithmic ? (Ticks){0} : ticks_within(scene->values, bar.height / 60);
    for (int k = 0; k < ticks.count; k++) {
        tick_label(ticks, k, label, sizeof label);
        draw_bar_tick(page, scene, bar, tick_value(ticks, k), label);
    }
    double value = round_below(scene->values.high);
    while (scene->logarithmic && value >= scene->values.low * (1 - 1e-9)) {
        snprintf(label, sizeof label, "%g", value);
        draw_bar_tick(page, scene, bar, value, label);
        value = round_below(0.9 * value);
    }
    canvas_upright_text(page, bar.left + RIGHT - 38, bar.top + bar.height / 2, scene->plot->name);
}

static void draw_scale(cairo_t *page, const Grid *grid, Frame frame)
{
    const double metres_wide = (double)grid->layout.nx * grid->dx, metres = round_below(metres_wide / 4);
    const double length = frame.width * metres / metres_wide, x = frame.left + 18, y = frame.top + frame.height - 20;
    canvas_colour(page, (Colour){1, 1, 1});
    cairo_rectangle(page, x - 1.5, y - 1.5, length + 3, 8);
    cairo_fill(page);
    canvas_ink(page);
    cairo_rectangle(page, x, y, length, 5);
    cairo_fill(page);
    char label[LABEL_SIZE];
    snprintf(label, sizeof label, metres < 1000 ? "%g m" : "%g km", metres < 1000 ? metres : metres / 1000);
    canvas_label(page, x + length / 2, y - TEXT_SIZE, 0.5, label);
}

static void draw_marker(cairo_t *page, const Grid *grid, Frame frame, const Marker *marker)
{
    const double across = marker->at.x / (double)grid->layout.nx;
    const double x = frame.left + frame.width * across,
                 y = frame.top + frame.height * (1 - marker->at.y / (double)grid->layout.ny);
    cairo_arc(page, x, y, 4.5, 0, 2 * M_PI);
    canvas_colour(page, (Colour){0.9, 0.25, 0.1});
    cairo_fill_preserve(page);
    canvas_colour(page, (Colour){1, 1, 1});
    cairo_set_line_width(page, 1.5);
    cairo_stroke(page);
    canvas_label(page, across < 0.85 ? x + 9 : x - 9, y - 9, across < 0.85 ? 0 : 1, marker->label);
}

/* In the user's coordinates, which is where probes and sources are placed. */
static Axes map_axes(const Grid *grid)
{
    const double nx = (double)grid->layout.nx, ny = (double)grid->layout.ny, aspect = nx * grid->dx / (ny * grid->dy);
    const double width = round(LONGEST_SIDE * fmin(aspect, 1)), height = round(LONGEST_SIDE * fmin(1 / aspect, 1));
    const bool degrees = grid->to_user != NULL;
    return (Axes){{LEFT + floor(fmax(LEAST_WIDTH - width, 0) / 2), TITLE_HEIGHT, width, height},
                  {grid_to_user(grid, (Point){0, 0}).x, grid_to_user(grid, (Point){nx, 0}).x},
                  {grid_to_user(grid, (Point){0, 0}).y, grid_to_user(grid, (Point){0, ny}).y},
                  degrees             ? "longitude"
                  : grid->user_metres ? "x [m]"
                                      : "x",
                  degrees             ? "latitude"
                  : grid->user_metres ? "y [m]"
                                      : "y",
                  false};
}

Status map_plot_write(Context *ctx, const char *path, const MapPlot *plot)
{
    const Scene scene = compose_scene(plot);
    const Axes axes = map_axes(plot->grid);
    const Frame frame = axes.frame;
    const double bar_height = fmin(fmax(frame.height, 240), 560);
    cairo_t *page = canvas_open((int)(LEFT + fmax(frame.width, LEAST_WIDTH) + RIGHT),
                                (int)(TITLE_HEIGHT + fmax(frame.height, bar_height) + BOTTOM), plot->title);
    paint_scene(page, &scene, frame);
    canvas_axes(page, &axes);
    draw_colour_bar(page, &scene,
                    (Frame){frame.left + frame.width + 20, frame.top + floor(fmax(frame.height - bar_height, 0) / 2),
                            BAR_WIDTH, bar_height});
    draw_scale(page, plot->grid, frame);
    for (size_t k = 0; k < plot->marker_count; k++)
        draw_marker(page, plot->grid, frame, &plot->markers[k]);
    return canvas_save(ctx, page, path);
}
