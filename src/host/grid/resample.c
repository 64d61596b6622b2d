#include "grid/resample.h"

#include "grid/raster.h"

enum { MOST_PIXELS = 4096 }; /* along a side; a finer raster is averaged */

typedef struct {
    double start, size;
    int64_t count;
} Pixels;

/* The raster's own pixels over a span, so that they pass unchanged, unless they are too many or elsewhere. */
static Pixels cover(double low, double high, double origin, double size, int64_t available)
{
    const double first = floor((low - origin) / size + 1e-9), last = ceil((high - origin) / size - 1e-9);
    if (last - first > MOST_PIXELS || last <= first || last < 0 || first > (double)available)
        return (Pixels){low, (high - low) / MOST_PIXELS, MOST_PIXELS};
    return (Pixels){origin + first * size, size, (int64_t)(last - first)};
}

static Grid covering_grid(const Grid *grid, const RasterHeader *header)
{
    const Box box = grid->user_extent;
    const double *t = header->geotransform;
    const Pixels x = cover(box.low.x, box.high.x, t[0] + fmin(t[1], 0) * (double)header->nx, fabs(t[1]), header->nx),
                 y = cover(box.low.y, box.high.y, t[3] + fmin(t[5], 0) * (double)header->ny, fabs(t[5]), header->ny);
    return (Grid){.layout = layout_make(x.count, y.count),
                  .dx = x.size,
                  .dy = y.size,
                  .geotransform = {x.start, x.size, 0, y.start + y.size * (double)y.count, 0, -y.size},
                  .crs = grid->crs,
                  .map_unit = 1,
                  .user_crs = grid->user_crs,
                  .user_extent = box,
                  .user_metres = true,
                  .height_unit = 1};
}

static double interpolate(const Grid *pixels, const double *values, Point at)
{
    return pixels->active[grid_index_at(pixels, at)] ? grid_interpolate(pixels, values, at) : (double)NAN;
}

Status raster_sample_points(Context *ctx, const Value *file, const Grid *grid, double *packed)
{
    RasterHeader header;
    TRY(raster_read_header(ctx, file, &header));
    Grid pixels = covering_grid(grid, &header);
    const size_t count = (size_t)grid_cell_count(&pixels);
    double *values = context_alloc(ctx, count, sizeof *values);
    bool *known = context_alloc(ctx, count, sizeof *known);
    NEED(values && known);
    TRY(raster_sample(ctx, file, &pixels, CLOSE_SMALL_GAPS, values));
    for (size_t k = 0; k < count; k++)
        known[k] = !isnan(values[k]);
    pixels.active = known;
    for (int64_t j = 0; j < grid->layout.ny; j++) {
        for (int64_t i = 0; i < grid->layout.nx; i++) {
            const Point point = grid_to_map(grid, (Point){(double)i + 0.5, (double)j + 0.5});
            packed[j * grid->layout.nx + i] =
                interpolate(&pixels, values, grid_clamp(&pixels, grid_from_map(&pixels, point)));
        }
    }
    context_free(ctx, values);
    context_free(ctx, known);
    return RHEI_OK;
}
