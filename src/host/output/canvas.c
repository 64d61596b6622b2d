#include "output/canvas.h"

#include "core/numbers.h"
#include "output/files.h"
#include "output/png_file.h"

#include <errno.h>
#include <math.h>
#include <string.h>

enum { TITLE_SIZE = 20, TICK = 5, LABEL_SIZE = 40 };

static void choose_font(cairo_t *page, double size, cairo_font_weight_t weight)
{
    cairo_select_font_face(page, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL, weight);
    cairo_set_font_size(page, size);
}

static double text_width(cairo_t *page, const char *text)
{
    cairo_text_extents_t extents;
    cairo_text_extents(page, text, &extents);
    return extents.x_advance;
}

cairo_t *canvas_open(int width, int height, const char *title)
{
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height);
    cairo_t *page = cairo_create(surface);
    cairo_surface_destroy(surface);
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_set_font_options(page, options);
    cairo_font_options_destroy(options);
    canvas_colour(page, (Colour){1, 1, 1});
    cairo_paint(page);
    canvas_ink(page);
    choose_font(page, TITLE_SIZE, CAIRO_FONT_WEIGHT_BOLD);
    choose_font(page, fmax(TITLE_SIZE * fmin(1, 0.92 * width / text_width(page, title)), 8), CAIRO_FONT_WEIGHT_BOLD);
    canvas_text(page, 0.5 * width, 0.55 * TITLE_HEIGHT, 0.5, title);
    choose_font(page, TEXT_SIZE, CAIRO_FONT_WEIGHT_NORMAL);
    return page;
}

static Status write_png(Context *ctx, cairo_t *page, const char *path)
{
    Draft *draft = NULL;
    TRY(draft_open(ctx, path, &draft));
    if (cairo_status(page) != CAIRO_STATUS_SUCCESS)
        return draft_fail(draft, cairo_status_to_string(cairo_status(page)));
    return picture_write(cairo_get_target(page), draft->stream) ? draft_commit(draft)
                                                                : draft_fail(draft, strerror(errno));
}

Status canvas_save(Context *ctx, cairo_t *page, const char *path)
{
    const Status status = write_png(ctx, page, path);
    cairo_destroy(page);
    return status;
}

void canvas_colour(cairo_t *page, Colour colour) { cairo_set_source_rgb(page, colour.red, colour.green, colour.blue); }

void canvas_ink(cairo_t *page)
{
    canvas_colour(page, (Colour){0.13, 0.13, 0.15});
    cairo_set_line_width(page, 1);
}

static void place_text(cairo_t *page, double x, double y, double align, const char *text)
{
    cairo_move_to(page, x - align * text_width(page, text), y + 0.36 * TEXT_SIZE);
}

void canvas_text(cairo_t *page, double x, double y, double align, const char *text)
{
    place_text(page, x, y, align, text);
    cairo_show_text(page, text);
    cairo_new_path(page);
}

void canvas_upright_text(cairo_t *page, double x, double y, const char *text)
{
    cairo_save(page);
    cairo_translate(page, x, y);
    cairo_rotate(page, -M_PI / 2);
    canvas_text(page, 0, 0, 0.5, text);
    cairo_restore(page);
}

void canvas_label(cairo_t *page, double x, double y, double align, const char *text)
{
    place_text(page, x, y, align, text);
    cairo_text_path(page, text);
    cairo_set_source_rgba(page, 1, 1, 1, 0.85);
    cairo_set_line_join(page, CAIRO_LINE_JOIN_ROUND);
    cairo_set_line_width(page, 4);
    cairo_stroke_preserve(page);
    canvas_ink(page);
    cairo_fill(page);
}

/* Round-off around a constant must not fill the panel. */
Interval interval_padded(Interval interval, double share)
{
    if (!(interval.low <= interval.high))
        return (Interval){0, 1};
    const double size = fmax(fabs(interval.low), fabs(interval.high)), span = interval.high - interval.low;
    const double pad = span > 1e-7 * size && size > 1e-12 ? share * span : fmax(0.05 * size, 1e-3);
    return (Interval){interval.low - pad, interval.high + pad};
}

Ticks ticks_within(Interval interval, double wanted_count)
{
    const double step = round_below(2 * (interval.high - interval.low) / fmax(wanted_count, 3));
    if (!isnormal(step))
        return (Ticks){0};
    const double first = ceil(interval.low / step - 1e-9), last = floor(interval.high / step + 1e-9);
    const double size = fmax(fabs(interval.low), fabs(interval.high));
    /* Whole numbers up to eight digits are written out. */
    const double digits = floor(log10(size)) + 1 - floor(log10(size < 1e8 ? fmin(step, 1) : step));
    return (Ticks){first, step, (int)fmin(last - first + 1, 100), (int)fmin(fmax(digits, 1), 15)};
}

double tick_value(Ticks ticks, int index) { return (ticks.first + index) * ticks.step + 0.0; }

void tick_label(Ticks ticks, int index, char *text, size_t size)
{
    snprintf(text, size, "%.*g", ticks.digits, tick_value(ticks, index));
}

double axes_x(const Axes *axes, double x)
{
    return axes->frame.left + axes->frame.width * (x - axes->x.low) / (axes->x.high - axes->x.low);
}

double axes_y(const Axes *axes, double y)
{
    return axes->frame.top + axes->frame.height * (axes->y.high - y) / (axes->y.high - axes->y.low);
}

/* From (x, y): a tick outward, and a grid line inward. */
static void draw_tick(cairo_t *page, const Axes *axes, double x, double y, bool on_x)
{
    if (axes->ruled) {
        canvas_colour(page, (Colour){0.9, 0.9, 0.91});
        cairo_move_to(page, x, y);
        cairo_rel_line_to(page, on_x ? 0 : axes->frame.width, on_x ? -axes->frame.height : 0);
        cairo_stroke(page);
    }
    canvas_ink(page);
    cairo_move_to(page, x, y);
    cairo_rel_line_to(page, on_x ? 0 : -TICK, on_x ? TICK : 0);
    cairo_stroke(page);
}

void canvas_axes(cairo_t *page, const Axes *axes)
{
    const Frame frame = axes->frame;
    const double bottom = frame.top + frame.height;
    const Ticks x_ticks = ticks_within(axes->x, frame.width / 110), y_ticks = ticks_within(axes->y, frame.height / 40);
    char label[LABEL_SIZE];
    double widest = 0;
    canvas_ink(page);
    for (int k = 0; k < x_ticks.count; k++) {
        const double x = floor(axes_x(axes, tick_value(x_ticks, k))) + 0.5;
        draw_tick(page, axes, x, bottom, true);
        tick_label(x_ticks, k, label, sizeof label);
        canvas_text(page, x, bottom + TICK + TEXT_SIZE, 0.5, label);
    }
    for (int k = 0; k < y_ticks.count; k++) {
        const double y = floor(axes_y(axes, tick_value(y_ticks, k))) + 0.5;
        draw_tick(page, axes, frame.left, y, false);
        tick_label(y_ticks, k, label, sizeof label);
        canvas_text(page, frame.left - 2 * TICK, y, 1, label);
        widest = fmax(widest, text_width(page, label));
    }
    cairo_rectangle(page, frame.left + 0.5, frame.top + 0.5, frame.width, frame.height);
    cairo_stroke(page);
    if (axes->x_name)
        canvas_text(page, frame.left + frame.width / 2, bottom + TICK + 2.7 * TEXT_SIZE, 0.5, axes->x_name);
    if (axes->y_name)
        canvas_upright_text(page, fmax(frame.left - widest - 2 * TEXT_SIZE, TEXT_SIZE), frame.top + frame.height / 2,
                            axes->y_name);
}

TimeUnit time_unit_for(double span)
{
    static const TimeUnit units[] = {{86400, "d"}, {3600, "h"}, {60, "min"}, {1, "s"}};
    size_t k = 0;
    while (k + 1 < COUNT_OF(units) && span < 3 * units[k].seconds)
        k++;
    return units[k];
}
