#include "grid/terrain.h"

#include "core/text.h"
#include "grid/raster.h"

static const double widest_degrees = 15;    /* where the projection's scale errs by 0.9 % */
static const double scale_tolerance = 0.01; /* of a projected file, before its cells are measured on the ground */
static const double foot = 0.3048, survey_foot = 1200.0 / 3937;

static Point raster_point(const RasterHeader *header, double column, double row)
{
    const double *t = header->geotransform;
    return (Point){t[0] + column * t[1] + row * t[2], t[3] + column * t[4] + row * t[5]};
}

static Point centre_of(Box box) { return (Point){0.5 * (box.low.x + box.high.x), 0.5 * (box.low.y + box.high.y)}; }

static Box raster_extent(const RasterHeader *header)
{
    Box box = EMPTY_BOX;
    for (int corner = 0; corner < 4; corner++)
        box = box_including(
            box, raster_point(header, corner & 1 ? (double)header->nx : 0, corner & 2 ? (double)header->ny : 0));
    return box;
}

/* The length of a cell's two sides, in the file's coordinates. */
static Point cell_size(const RasterHeader *header)
{
    const double *t = header->geotransform;
    return (Point){hypot(t[1], t[4]), hypot(t[2], t[5])};
}

static Status choose_crs(Context *ctx, const Section *section, const RasterHeader *header, Crs *crs)
{
    const Value *name = section_value(section, "crs"), *file = section_value(section, "terrain");
    *crs = header->crs;
    if (name) {
        TRY(crs_from_text(ctx, name, crs));
        if (header->crs && (!*crs || !crs_is_same(*crs, header->crs)))
            warn(ctx, name->place, "crs replaces the coordinate system that the terrain file names");
        return RHEI_OK;
    }
    const Box box = raster_extent(header);
    if (!*crs && box.low.x >= -181 && box.high.x <= 361 && box.low.y >= -91 && box.high.y <= 91 &&
        cell_size(header).x < 1)
        warn(ctx, file->place,
             "the terrain names no coordinate system and is taken to be in metres, but it could be in degrees; "
             "set [grid] crs = EPSG:4326 if it is, or crs = local if not");
    return RHEI_OK;
}

static double named_height_unit(const char *name)
{
    if (strcasestr(name, "ft") || strcasestr(name, "foot") || strcasestr(name, "feet"))
        return strcasestr(name, "us") || strcasestr(name, "survey") ? survey_foot : foot;
    if (text_equal(name, "m") || strncasecmp(name, "met", 3) == 0)
        return 1;
    return text_equal(name, "cm") ? 0.01 : text_equal(name, "mm") ? 0.001 : 0;
}

/* By the case, the band, the vertical system or, failing these, the horizontal one. */
static void choose_height_unit(Context *ctx, const RasterHeader *header, Crs crs, Grid *grid)
{
    const Value *file = grid->terrain;
    grid->height_unit = file->has_unit ? file->factor : named_height_unit(header->unit);
    if (grid->height_unit == 0)
        grid->height_unit = crs_height_unit(crs);
    if (grid->height_unit == 0) {
        grid->height_unit = grid->map_unit;
        if (grid->map_unit != 1)
            warn(ctx, file->place,
                 "the terrain does not name the unit of its heights, so that of its coordinates is assumed; "
                 "add [m] or [ft] after the file's name to settle it");
    }
    if (grid->height_unit != 1)
        note(ctx, "the terrain's heights are converted to metres from %s of %.7g m",
             fabs(grid->height_unit - foot) < 1e-5 ? "feet" : "units", grid->height_unit);
}

static Status cut_interval(Context *ctx, const Grid *grid, const Value *edges, double *low, double *high)
{
    if (!edges)
        return RHEI_OK;
    if (edges->has_unit && !grid->user_metres)
        return REJECT(ctx, edges->place, "%s is in the coordinates of the terrain file; leave out the unit",
                      edges->key->name);
    if (edges->numbers[1] <= *low || edges->numbers[0] >= *high)
        return REJECT(ctx, edges->place, "%s = %s misses the terrain, which spans %.10g to %.10g", edges->key->name,
                      edges->text, *low, *high);
    *low = fmax(*low, edges->numbers[0]);
    *high = fmin(*high, edges->numbers[1]);
    return RHEI_OK;
}

static Status set_counts(Context *ctx, Grid *grid, double nx, double ny)
{
    if (!(nx <= MOST_CELLS_PER_SIDE && ny <= MOST_CELLS_PER_SIDE))
        return REJECT(ctx, grid->terrain->place,
                      "the grid would have %.3g x %.3g cells, and a side may have %d; choose a coarser resolution", nx,
                      ny, MOST_CELLS_PER_SIDE);
    grid->layout = layout_make((int64_t)fmax(nx, 1), (int64_t)fmax(ny, 1));
    return RHEI_OK;
}

/* Keeps the file's own cells, as many as touch the window. */
static Status keep_cells(Context *ctx, const RasterHeader *header, Grid *grid)
{
    const double *t = header->geotransform, slack = 1e-6;
    const Box box = grid->user_extent;
    const double top = ((t[5] < 0 ? box.high.y : box.low.y) - t[3]) / t[5],
                 bottom = ((t[5] < 0 ? box.low.y : box.high.y) - t[3]) / t[5];
    const double column = floor((box.low.x - t[0]) / t[1] + slack), row = floor(top + slack);
    const Point corner = raster_point(header, column, row);
    memcpy(grid->geotransform, (const double[6]){corner.x, t[1], 0, corner.y, 0, t[5]}, sizeof grid->geotransform);
    return set_counts(ctx, grid, ceil((box.high.x - t[0]) / t[1] - slack) - column, ceil(bottom - slack) - row);
}

/* Covers a box of the map with square cells of `size`, from its north-west corner. */
static Status cover(Context *ctx, Box box, Point size, Grid *grid)
{
    memcpy(grid->geotransform, (const double[6]){box.low.x, size.x, 0, box.high.y, 0, -size.y},
           sizeof grid->geotransform);
    return set_counts(ctx, grid, round((box.high.x - box.low.x) / size.x), round((box.high.y - box.low.y) / size.y));
}

/* Metres on the ground per unit of x and of y. */
static Point ground_scale(void *to_centred, Point at, Point step)
{
    double x[] = {at.x, at.x + step.x, at.x}, y[] = {at.y, at.y, at.y + step.y};
    crs_transform(to_centred, 3, x, y);
    return (Point){hypot(x[1] - x[0], y[1] - y[0]) / step.x, hypot(x[2] - x[0], y[2] - y[0]) / step.y};
}

/* Web Mercator and its like stretch the ground by far more than a flood model can bear. */
static Status measure_map_unit(Context *ctx, const RasterHeader *header, Crs crs, const Grid *grid, Point *metres)
{
    *metres = (Point){grid->map_unit, grid->map_unit};
    if (grid->map_unit != 1)
        note(ctx, "the terrain's coordinates are converted to metres from %s of %.7g m; positions and maps keep them",
             fabs(grid->map_unit - foot) < 1e-5 ? "feet" : "units", grid->map_unit);
    Crs centred = NULL;
    void *to_centred = NULL;
    TRY(crs_centred_on(ctx, crs, centre_of(grid->user_extent), &centred));
    if (!centred)
        return RHEI_OK;
    TRY(crs_transformation(ctx, crs, centred, &to_centred));
    const Point ground = ground_scale(to_centred, centre_of(grid->user_extent), cell_size(header));
    if (fmax(fabs(ground.x / metres->x - 1), fabs(ground.y / metres->y - 1)) > scale_tolerance) {
        note(ctx,
             "the terrain's projection is not true to scale: one unit is taken as %.4g m along x and %.4g m along y, "
             "as at its centre",
             ground.x, ground.y);
        *metres = ground;
    }
    return RHEI_OK;
}

static Status lay_out_projected(Context *ctx, const RasterHeader *header, Crs crs, const Value *resolution, Grid *grid)
{
    Point metres;
    TRY(measure_map_unit(ctx, header, crs, grid, &metres));
    grid->crs = grid->user_crs;
    const double *t = header->geotransform;
    const Point own = cell_size(header);
    if (resolution || t[2] != 0 || t[4] != 0 || t[1] < 0) {
        const double size = resolution ? resolution->numbers[0] : fmin(own.x * metres.x, own.y * metres.y);
        TRY(cover(ctx, grid->user_extent, (Point){size / metres.x, size / metres.y}, grid));
        note(ctx, "the %sterrain is resampled to cells of %g m", t[2] != 0 || t[4] != 0 ? "rotated " : "", size);
    } else {
        TRY(keep_cells(ctx, header, grid));
    }
    grid->dx = grid->geotransform[1] * metres.x;
    grid->dy = fabs(grid->geotransform[5]) * metres.y;
    return RHEI_OK;
}

static Box projected_extent(const Grid *grid)
{
    enum { STEPS = 16 };
    const Box user = grid->user_extent;
    Box box = EMPTY_BOX;
    for (int j = 0; j <= STEPS; j++) {
        for (int i = 0; i <= STEPS; i++) {
            Point p = {user.low.x + (user.high.x - user.low.x) * i / STEPS,
                       user.low.y + (user.high.y - user.low.y) * j / STEPS};
            crs_transform(grid->to_map, 1, &p.x, &p.y);
            box = box_including(box, p);
        }
    }
    return box;
}

static double two_digits(double number)
{
    const double place = pow(10, floor(log10(number)) - 1);
    return round(number / place) * place;
}

static Status lay_out_geographic(Context *ctx, const RasterHeader *header, Crs crs, const Value *resolution, Grid *grid)
{
    const Box user = grid->user_extent;
    Crs centred = NULL;
    TRY(crs_centred_on(ctx, crs, centre_of(user), &centred));
    if (!centred || user.high.x - user.low.x > widest_degrees)
        return REJECT(
            ctx, grid->terrain->place,
            "the terrain spans longitudes %g to %g and latitudes %g to %g; one flat grid can cover %g degrees "
            "of longitude, so check its crs or choose a window with x and y",
            user.low.x, user.high.x, user.low.y, user.high.y, widest_degrees);
    TRY(crs_to_wkt(ctx, centred, &grid->crs));
    TRY(crs_transformation(ctx, crs, centred, &grid->to_map));
    TRY(crs_transformation(ctx, centred, crs, &grid->to_user));
    const Point own = cell_size(header), metres = ground_scale(grid->to_map, centre_of(user), own);
    grid->dx = grid->dy = resolution ? resolution->numbers[0] : two_digits(sqrt(own.x * metres.x * own.y * metres.y));
    note(ctx,
         "the terrain is in degrees; it is projected to cells of %g m in a transverse Mercator system centred on it",
         grid->dx);
    return cover(ctx, projected_extent(grid), (Point){grid->dx, grid->dy}, grid);
}

Status terrain_lay_out(Context *ctx, const Section *section, Grid *grid)
{
    const Value *cells = section_value(section, "cells"), *nodata = section_value(section, "nodata");
    if (cells)
        return REJECT(ctx, cells->place, "the terrain sets the cells; give a resolution to change their size");
    RasterHeader header;
    Crs crs = NULL;
    TRY(raster_read_header(ctx, grid->terrain, &header));
    TRY(choose_crs(ctx, section, &header, &crs));
    TRY(crs_to_wkt(ctx, crs, &grid->user_crs));
    const bool geographic = crs_is_geographic(crs);
    grid->map_unit = geographic ? 1 : crs_unit(crs);
    grid->user_metres = !geographic && grid->map_unit == 1;
    grid->terrain_nodata = nodata ? nodata->numbers[0] : (double)NAN;
    choose_height_unit(ctx, &header, crs, grid);

    Box *box = &grid->user_extent;
    *box = raster_extent(&header);
    TRY(cut_interval(ctx, grid, section_value(section, "x"), &box->low.x, &box->high.x));
    TRY(cut_interval(ctx, grid, section_value(section, "y"), &box->low.y, &box->high.y));
    return (geographic ? lay_out_geographic : lay_out_projected)(ctx, &header, crs,
                                                                 section_value(section, "resolution"), grid);
}
