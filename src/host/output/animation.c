#include "output/animation.h"

#include "core/text.h"
#include "output/html.h"
#include "output/map_frame.h"
#include "output/png_file.h"

enum { FITTED_PIXELS = 500, VIEW_WIDTH = 1000, VIEW_HEIGHT = 320, VIEW_MARGIN = 24 };

static const char player[] =
    "const stills=reel.children,slider=document.getElementById('slider');let timer=0;\n"
    "function show(k){slider.value=k;clock.textContent='t = '+times[k];"
    "[...stills].forEach((still,n)=>still.classList.toggle('now',n==k));}\n"
    "function run(on){clearInterval(timer);play.textContent=on?'Pause':'Play';"
    "timer=on?setInterval(()=>show((+slider.value+1)%stills.length),Math.max(150,2500/stills.length)):0;}\n"
    "play.onclick=()=>run(!timer);slider.oninput=()=>{run(false);show(+slider.value);};\n"
    "show(0);run(!matchMedia('(prefers-reduced-motion: reduce)').matches);\n";

static void write_player(FILE *out, const Reel *reel)
{
    const TimeUnit unit = time_unit_for(reel->stills.items[reel->stills.count - 1].time);
    fprintf(
        out,
        "<p id=\"controls\"><button id=\"play\">Play</button><input id=\"slider\" type=\"range\" aria-label=\"time\" "
        "min=\"0\" max=\"%zu\"><output id=\"clock\"></output></p>\n<script>const times=[",
        reel->stills.count - 1);
    for (size_t k = 0; k < reel->stills.count; k++)
        text_print(out, "'%.4g %s',", reel->stills.items[k].time / unit.seconds, unit.symbol);
    fprintf(out, "];\n%s</script>\n", player);
}

/* ---- From above ---- */

/* The cell under each pixel, or -1. */
typedef struct {
    int width, height;
    int64_t *cells;
} Pixels;

static Status find_pixels(Context *ctx, const Grid *grid, Frame frame, Pixels *pixels)
{
    const double scale = FITTED_PIXELS / fmax(frame.width, frame.height);
    const Box box = map_shown_box(grid);
    *pixels = grid->nodes || grid->on_nodes || grid_is_stretched(grid)
                  ? (Pixels){(int)ceil(scale * frame.width), (int)ceil(scale * frame.height)}
                  : (Pixels){(int)grid->layout.nx, (int)grid->layout.ny};
    int64_t *next = pixels->cells = context_alloc(ctx, (size_t)pixels->width * (size_t)pixels->height, sizeof *next);
    NEED(next);
    for (int row = 0; row < pixels->height; row++) {
        for (int column = 0; column < pixels->width; column++) {
            const Point at =
                grid_from_map(grid, (Point){box.low.x + (box.high.x - box.low.x) * (column + 0.5) / pixels->width,
                                            box.high.y - (box.high.y - box.low.y) * (row + 0.5) / pixels->height});
            *next++ = at.x >= 0 && at.y >= 0 ? grid_index_at(grid, at) : -1;
        }
    }
    return RHEI_OK;
}

/* Depths that leave the ground bare all get the colour 0, which is clear. */
static Status write_still(Context *ctx, FILE *out, const Backdrop *backdrop, const Pixels *pixels, const Still *still,
                          const uint8_t *codes)
{
    const size_t count = (size_t)pixels->width * (size_t)pixels->height;
    Sprite sprite = {pixels->width, pixels->height, context_alloc(ctx, count, 1)};
    NEED(sprite.pixels);
    uint8_t shown[PALETTE_SIZE] = {0};
    for (int code = 1; code < PALETTE_SIZE; code++) {
        const double depth = still_value(still, (uint8_t)code);
        shown[code] = depth >= backdrop->floor ? (uint8_t)code : 0;
        sprite.palette[code] = backdrop->bar.colour(shown[code] ? bar_position(&backdrop->bar, depth) : 0);
    }
    for (size_t k = 0; k < count; k++)
        sprite.pixels[k] = pixels->cells[k] < 0 ? 0 : shown[codes[pixels->cells[k]]];
    Encoded png;
    TRY(sprite_encode(ctx, &sprite, &png));
    html_image(out, "", png.bytes, png.size);
    context_free(ctx, png.bytes);
    context_free(ctx, sprite.pixels);
    return RHEI_OK;
}

static Status write_map(Context *ctx, FILE *out, const MapPlot *plot, const Reel *reel, uint8_t *codes)
{
    Backdrop backdrop;
    Pixels pixels;
    TRY(map_backdrop(ctx, plot, reel, &backdrop));
    TRY(find_pixels(ctx, plot->grid, backdrop.frame, &pixels));
    const Frame frame = backdrop.frame;
    const Point size = backdrop.size;
    fputs("<div id=\"screen\">", out);
    html_image(out, "the water over time", backdrop.png.bytes, backdrop.png.size);
    text_print(out, "<div id=\"reel\" style=\"position:absolute;left:%.3f%%;top:%.3f%%;width:%.3f%%;height:%.3f%%\">\n",
               100 * frame.left / size.x, 100 * frame.top / size.y, 100 * frame.width / size.x,
               100 * frame.height / size.y);
    for (size_t k = 0; k < reel->stills.count; k++) {
        TRY(reel_read(ctx, reel, k, codes, (size_t)grid_cell_count(plot->grid)));
        TRY(write_still(ctx, out, &backdrop, &pixels, &reel->stills.items[k], codes));
    }
    fputs("</div></div>\n", out);
    return RHEI_OK;
}

/* ---- From the side, along the middle ---- */

typedef struct {
    const MapPlot *plot;
    bool along_x;
    int64_t count;
    Interval levels;
} SideView;

static int64_t cell_along(const SideView *view, int64_t k)
{
    const Layout *layout = &view->plot->grid->layout;
    return view->along_x ? layout->ny / 2 * layout->nx + k : k * layout->nx + layout->nx / 2;
}

/* m, of a grid coordinate. */
static double position_along(const SideView *view, double coordinate)
{
    const Grid *grid = view->plot->grid;
    const Point at =
        grid_to_map(grid, grid_clamp(grid, view->along_x ? (Point){coordinate, 0.5} : (Point){0.5, coordinate}));
    return grid->map_unit * (view->along_x ? at.x : at.y);
}

/* The ground, or with `still` the water. Solid cells reach the top. */
static void write_outline(FILE *out, const SideView *view, const Still *still, const uint8_t *codes)
{
    const double first = position_along(view, 0), last = position_along(view, (double)view->count);
    fprintf(out, "<polygon fill=\"%s\" points=\"0,%d", still ? "#45a5e0" : "#b7a888", VIEW_HEIGHT);
    for (int64_t k = 0; k < view->count; k++) {
        const int64_t cell = cell_along(view, k);
        const double level =
            fmin(view->plot->ground[cell] + (still ? still_value(still, codes[cell]) : 0), view->levels.high);
        const double x = k == 0 ? first : k + 1 == view->count ? last : position_along(view, (double)k + 0.5);
        text_print(out, " %.1f,%.1f", VIEW_WIDTH * (x - first) / (last - first),
                   VIEW_MARGIN + (VIEW_HEIGHT - 2 * VIEW_MARGIN) * (view->levels.high - level) /
                                     (view->levels.high - view->levels.low));
    }
    fprintf(out, " %d,%d\"/>\n", VIEW_WIDTH, VIEW_HEIGHT);
}

static Status write_section(Context *ctx, FILE *out, const MapPlot *plot, const Reel *reel, uint8_t *codes)
{
    const Layout *layout = &plot->grid->layout;
    SideView view = {
        plot, layout->nx >= layout->ny, layout->nx >= layout->ny ? layout->nx : layout->ny, {HUGE_VAL, -HUGE_VAL}};
    for (int64_t k = 0; k < view.count; k++) {
        const int64_t cell = cell_along(&view, k);
        view.levels = (Interval){fmin(view.levels.low, plot->ground[cell]),
                                 fmax(view.levels.high, plot->ground[cell] + plot->values[cell])};
    }
    view.levels = interval_padded(view.levels, 0);
    fprintf(out, "<svg viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"the water over time\"><g id=\"reel\">\n",
            VIEW_WIDTH, VIEW_HEIGHT);
    for (size_t k = 0; k < reel->stills.count; k++) {
        TRY(reel_read(ctx, reel, k, codes, (size_t)grid_cell_count(plot->grid)));
        write_outline(out, &view, &reel->stills.items[k], codes);
    }
    fputs("</g>\n", out);
    write_outline(out, &view, NULL, NULL);
    text_print(out,
               "<text x=\"4\" y=\"16\">levels from %.5g to %.5g m</text><text x=\"4\" y=\"%d\">%.7g m</text>"
               "<text x=\"%d\" y=\"%d\" text-anchor=\"end\">%.7g m</text></svg>\n",
               view.levels.low, view.levels.high, VIEW_HEIGHT - 6, position_along(&view, 0), VIEW_WIDTH - 4,
               VIEW_HEIGHT - 6, position_along(&view, (double)view.count));
    return RHEI_OK;
}

Status animation_write(Context *ctx, FILE *out, const MapPlot *plot, const Reel *reel, bool is_flume)
{
    uint8_t *codes = context_alloc(ctx, (size_t)grid_cell_count(plot->grid), 1);
    NEED(codes);
    TRY((is_flume ? write_section : write_map)(ctx, out, plot, reel, codes));
    write_player(out, reel);
    return RHEI_OK;
}
