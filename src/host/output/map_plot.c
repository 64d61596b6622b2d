#include "output/map_plot.h"

#include "core/numbers.h"
#include "output/map_frame.h"

#include <stdio.h>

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

static Colour water_colour(double position)
{
    static const Colour stops[] = {
        {0.66, 0.92, 0.96}, {0.27, 0.74, 0.92}, {0.09, 0.47, 0.83}, {0.11, 0.22, 0.64}, {0.17, 0.04, 0.36}};
    return colour_ramp(stops, COUNT_OF(stops), position);
}

static Colour ground_colour(double position)
{
    static const Colour stops[] = {{0.70, 0.77, 0.60}, {0.85, 0.84, 0.68}, {0.85, 0.76, 0.62}, {0.96, 0.94, 0.91}};
    return colour_ramp(stops, COUNT_OF(stops), position);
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

static void put_pixel(cairo_surface_t *image, const Scene *scene, int column, int row)
{
    const int64_t i = column * scene->block, j = (scene->height - 1 - row) * scene->block;
    const double level = ground_at(scene, i, j, NAN), value = value_at_pixel(scene, i, j);
    const double relief = scene->ground.high - scene->ground.low;
    Colour colour = {1, 1, 1};
    double light = 1;
    if (value >= scene->floor) {
        colour = water_colour(bar_position(&(ColourBar){scene->values, scene->logarithmic, water_colour}, value));
    } else if (!isnan(level)) {
        colour = ground_colour(relief > 0 ? (level - scene->ground.low) / relief : 0.3);
        light = 0.3 + 0.65 * shade_at(scene, i, j);
    }
    image_put(image, column, row, colour, light);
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

/* The scale reaches down to `least` even if the values do not. */
static Scene compose_scene(const MapPlot *plot, double least)
{
    const Layout *layout = &plot->grid->layout;
    const int64_t block = (layout->nx > layout->ny ? layout->nx : layout->ny) / (2 * (int64_t)LONGEST_SIDE) + 1;
    Scene scene = {plot,
                   block,
                   (int)((layout->nx + block - 1) / block),
                   (int)((layout->ny + block - 1) / block),
                   field_range(plot->grid, plot->values),
                   field_range(plot->grid, plot->ground),
                   false,
                   0,
                   1};
    scene.values.low = fmin(scene.values.low, least);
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
    char label[RHEI_NAME_SIZE];
    snprintf(label, sizeof label, metres < 1000 ? "%g m" : "%g km", metres < 1000 ? metres : metres / 1000);
    canvas_label(page, x + length / 2, y - TEXT_SIZE, 0.5, label);
}

static void paint_scene(cairo_t *page, const Scene *scene, Frame frame)
{
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, scene->width, scene->height);
    for (int row = 0; row < scene->height; row++)
        for (int column = 0; column < scene->width; column++)
            put_pixel(image, scene, column, row);
    image_paint(page, image, frame);
    draw_scale(page, scene->plot->grid, frame);
}

Status map_plot_write(Context *ctx, const char *path, const MapPlot *plot)
{
    const Scene scene = compose_scene(plot, HUGE_VAL);
    const Axes axes = map_axes(plot);
    cairo_t *page = map_open(plot, &axes);
    paint_scene(page, &scene, axes.frame);
    map_decorate(page, plot, &axes, &(ColourBar){scene.values, scene.logarithmic, water_colour});
    return canvas_save(ctx, page, path);
}

Status map_backdrop(Context *ctx, const MapPlot *plot, const Reel *reel, Backdrop *backdrop)
{
    double least = HUGE_VAL;
    for (size_t k = 0; k < reel->stills.count; k++)
        least = fmin(least, reel->stills.items[k].low);
    Scene scene = compose_scene(plot, least);
    const Axes axes = map_axes(plot);
    cairo_t *page = map_open(plot, &axes);
    cairo_surface_t *surface = cairo_get_target(page);
    *backdrop = (Backdrop){.size = {cairo_image_surface_get_width(surface), cairo_image_surface_get_height(surface)},
                           .frame = axes.frame,
                           .bar = {scene.values, scene.logarithmic, water_colour},
                           .floor = scene.floor};
    scene.floor = HUGE_VAL;
    if (!plot->grid->nodes && !plot->grid->on_nodes && !grid_is_stretched(plot->grid))
        paint_scene(page, &scene, axes.frame);
    map_decorate(page, plot, &axes, &backdrop->bar);
    const Status status = picture_encode(ctx, surface, &backdrop->png);
    cairo_destroy(page);
    return status;
}
