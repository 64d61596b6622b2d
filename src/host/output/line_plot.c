#include "output/line_plot.h"

#include "output/canvas.h"

#include <math.h>
#include <stdio.h>

enum { LEFT = 100, WIDTH = 760, LEGEND = 220, GAP = 40, BOTTOM = 60, LEGEND_ROW = 20 };

/* Okabe and Ito's colours, which readers with any colour vision tell apart. Then dashes. */
static void choose_pen(cairo_t *page, size_t index)
{
    static const Colour colours[] = {{0, 0.447, 0.698}, {0.835, 0.369, 0},     {0, 0.62, 0.451}, {0.8, 0.475, 0.655},
                                     {0.902, 0.624, 0}, {0.337, 0.706, 0.914}, {0.2, 0.2, 0.2}};
    static const double dashes[] = {7, 4};
    canvas_colour(page, colours[index % COUNT_OF(colours)]);
    cairo_set_dash(page, dashes, index / COUNT_OF(colours) % 2 ? 2 : 0, 0);
    cairo_set_line_join(page, CAIRO_LINE_JOIN_ROUND);
    cairo_set_line_width(page, 2);
}

static Interval value_range(const Panel *panel, size_t count)
{
    Interval range = {HUGE_VAL, -HUGE_VAL};
    for (size_t c = 0; c < panel->curve_count; c++) {
        for (size_t k = 0; k < count; k++) {
            const double value = panel->curves[c].values[k * panel->curves[c].stride];
            if (isfinite(value))
                range = (Interval){fmin(range.low, value), fmax(range.high, value)};
        }
    }
    return interval_padded(range, 0.05);
}

static void trace(cairo_t *page, const Axes *axes, const LinePlot *plot, const Curve *curve)
{
    for (size_t k = 0; k < plot->count; k++) {
        const double value = curve->values[k * curve->stride];
        if (isfinite(value))
            cairo_line_to(page, axes_x(axes, plot->x_factor * plot->x[k]), axes_y(axes, value));
        else
            cairo_new_sub_path(page);
    }
    cairo_stroke(page);
}

static void dot(cairo_t *page, const Axes *axes, const LinePlot *plot, const Curve *curve)
{
    for (size_t k = 0; k < plot->count; k++) {
        const double value = curve->values[k * curve->stride];
        if (!isfinite(value))
            continue;
        cairo_arc(page, axes_x(axes, plot->x_factor * plot->x[k]), axes_y(axes, value), 3.5, 0, 2 * M_PI);
        cairo_fill(page);
    }
}

static void draw_legend(cairo_t *page, Frame frame, const Panel *panel)
{
    const size_t room = (size_t)(frame.height / LEGEND_ROW);
    for (size_t c = 0; c < panel->curve_count && c < room && panel->curves[c].label[0]; c++) {
        const double x = frame.left + frame.width + 16, y = frame.top + ((double)c + 0.5) * LEGEND_ROW;
        char rest[RHEI_NAME_SIZE];
        snprintf(rest, sizeof rest, "and %zu more", panel->curve_count - c);
        const bool cut = c + 1 == room && panel->curve_count > room;
        choose_pen(page, c);
        cairo_move_to(page, x, y);
        cairo_rel_line_to(page, cut ? 0 : 24, 0);
        cairo_stroke(page);
        canvas_ink(page);
        canvas_text(page, x + 32, y, 0, cut ? rest : panel->curves[c].label);
    }
}

Status line_plot_write(Context *ctx, const char *path, const LinePlot *plot)
{
    const int panels = (int)plot->panel_count, height = panels == 1 ? 400 : 240;
    cairo_t *page =
        canvas_open(LEFT + WIDTH + LEGEND, TITLE_HEIGHT + panels * (height + GAP) - GAP + BOTTOM, plot->title);
    for (int p = 0; p < panels; p++) {
        const Panel *panel = &plot->panels[p];
        const Axes axes = {
            {LEFT, TITLE_HEIGHT + p * (height + GAP), WIDTH, height},
            interval_padded((Interval){plot->x_factor * plot->x[0], plot->x_factor * plot->x[plot->count - 1]},
                            plot->pen == PEN_LINES ? 0 : 0.03),
            value_range(panel, plot->count),
            p + 1 == panels ? plot->x_name : NULL,
            panel->name,
            true};
        canvas_axes(page, &axes);
        cairo_save(page);
        for (size_t c = 0; c < panel->curve_count; c++) {
            choose_pen(page, c);
            if (plot->pen != PEN_DOTS)
                trace(page, &axes, plot, &panel->curves[c]);
            if (plot->pen != PEN_LINES)
                dot(page, &axes, plot, &panel->curves[c]);
        }
        draw_legend(page, axes.frame, panel);
        cairo_restore(page);
    }
    return canvas_save(ctx, page, path);
}
