#include "grid/raster.h"

#include "grid/ascii_grid.h"
#include "grid/gdal_calls.h"
#include "grid/part.h"

#include <stdio.h>

typedef struct {
    Context *ctx;
    const Value *file;
    GDALDatasetH dataset;
    GDALRasterBandH band;
    RasterHeader header;
    bool is_mask; /* the dataset is 0 in the file's gaps, and above 0 elsewhere */
    /* What raster_sample was asked for: */
    const Grid *grid;
    GapRule gaps;
    double *packed;
} Raster;

static Status reject_file(const Raster *raster, const char *reason)
{
    return value_reject_file(raster->ctx, raster->file, reason);
}

/* ---- Opening ---- */

static GDALDatasetH open_dataset(const char *path)
{
    /* Text grids would otherwise be rounded to single precision. */
    static const char *const options[] = {"@DATATYPE=Float64", NULL};
    return GDALOpenEx(path, GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR, NULL, options, NULL);
}

/* A NetCDF, HDF or GeoPackage file may hold several rasters, whose names end in ":layer". */
static Status open_layer(Raster *raster)
{
    char **entries = GDALGetMetadata(raster->dataset, "SUBDATASETS");
    if (!entries || (!raster->file->layer && GDALGetRasterCount(raster->dataset) > 0))
        return RHEI_OK;
    char reason[4 * RHEI_NAME_SIZE] = "choose one of its layers by adding";
    for (; *entries; entries++) {
        const char *name = strstr(*entries, "_NAME="), *layer = strrchr(*entries, ':');
        if (!name || !layer)
            continue;
        if (raster->file->layer && strcmp(layer + 1, raster->file->layer) == 0) {
            GDALDatasetH inner = open_dataset(name + strlen("_NAME="));
            GDALClose(raster->dataset);
            raster->dataset = inner;
            return inner ? RHEI_OK : reject_file(raster, gdal_message());
        }
        snprintf(reason + strlen(reason), sizeof reason - strlen(reason), " %s", layer);
    }
    return reject_file(raster, reason);
}

static Status read_header(Raster *raster)
{
    GDALDatasetH dataset = raster->dataset;
    RasterHeader *header = &raster->header;
    const int bands = GDALGetRasterCount(dataset);
    if (!raster->file->band && bands != 1 &&
        !(bands == 2 && GDALGetRasterColorInterpretation(GDALGetRasterBand(dataset, 2)) == GCI_AlphaBand))
        return reject_file(raster, "it must have one band of values; pick one with gdal_translate -b");
    raster->band = GDALGetRasterBand(dataset, raster->file->band ? raster->file->band : 1);
    if (!raster->band)
        return reject_file(raster, gdal_message());
    header->nx = GDALGetRasterXSize(dataset);
    header->ny = GDALGetRasterYSize(dataset);
    const double *t = header->geotransform;
    if (GDALGetGeoTransform(dataset, header->geotransform) != CE_None || !isnormal(t[1] * t[5] - t[2] * t[4]) ||
        !isfinite(t[0] + t[3]))
        return reject_file(raster, "it does not say where its cells lie; add that with gdal_translate -a_ullr");
    snprintf(header->unit, sizeof header->unit, "%s", GDALGetRasterUnitType(raster->band));
    return crs_from_wkt(raster->ctx, GDALGetProjectionRef(dataset), &header->crs);
}

/* close_raster follows, whatever this returns. */
static Status open_raster(Raster *raster, bool with_values)
{
    const Value *file = raster->file;
    if (ascii_grid_recognise(file->path))
        TRY(ascii_grid_open(raster->ctx, file->path, file->place, with_values, &raster->dataset));
    else
        raster->dataset = open_dataset(file->path);
    if (!raster->dataset)
        return reject_file(raster, gdal_message());
    TRY(open_layer(raster));
    return read_header(raster);
}

static Status close_raster(Raster *raster, Status status)
{
    if (raster->dataset)
        GDALClose(raster->dataset);
    return status;
}

static Status open_and_close(void *raster) { return close_raster(raster, open_raster(raster, false)); }

Status raster_read_header(Context *ctx, const Value *file, RasterHeader *header)
{
    Raster raster = {.ctx = ctx, .file = file};
    const Status status = gdal_read(ctx, open_and_close, &raster);
    *header = raster.header;
    return status;
}

/* ---- Reading cell for cell ---- */

/* The raster's column and row under the grid's south-west cell, if the two share their cells and the
 * raster covers the grid. */
static bool find_window(const RasterHeader *header, const Grid *grid, int *column, int *row)
{
    const double *t = header->geotransform, slack = 1e-6;
    const Layout *layout = &grid->layout;
    const Point first = grid_to_map(grid, (Point){0.5, 0.5 - (double)grid->rows_below});
    const Point last =
        grid_to_map(grid, (Point){(double)layout->nx - 0.5, (double)(layout->ny + grid->rows_above) - 0.5});
    const double i = round((first.x - t[0]) / t[1] - 0.5), j = round((first.y - t[3]) / t[5] - 0.5);
    const double last_i = i + (double)(layout->nx - 1),
                 last_j = j + copysign((double)(grid_whole_rows(grid) - 1), t[5]);
    const bool aligned = t[2] == 0 && t[4] == 0 && fabs((first.x - t[0]) / t[1] - 0.5 - i) < slack &&
                         fabs((first.y - t[3]) / t[5] - 0.5 - j) < slack &&
                         fabs((last.x - t[0]) / t[1] - 0.5 - last_i) < slack &&
                         fabs((last.y - t[3]) / t[5] - 0.5 - last_j) < slack;
    if (!aligned || i < 0 || last_i >= (double)header->nx || fmin(j, last_j) < 0 ||
        fmax(j, last_j) >= (double)header->ny)
        return false;
    *column = (int)i;
    *row = (int)(j + copysign((double)grid->rows_below, t[5]));
    return true;
}

static Status read_window(const Raster *raster, const Layout *layout, int column, int south_row, double *packed)
{
    const int nx = (int)layout->nx, ny = (int)layout->ny;
    const bool north_first = raster->header.geotransform[5] < 0;
    uint8_t *valid = context_alloc(raster->ctx, (size_t)nx, 1);
    NEED(valid);
    for (int k = 0; k < ny; k++) { /* in the order of the file */
        const int j = north_first ? ny - 1 - k : k, row = north_first ? south_row - j : south_row + j;
        double *values = packed + j * layout->nx;
        if (GDALRasterIO(raster->band, GF_Read, column, row, nx, 1, values, nx, 1, GDT_Float64, 0, 0) != CE_None ||
            GDALRasterIO(GDALGetMaskBand(raster->band), GF_Read, column, row, nx, 1, valid, nx, 1, GDT_Byte, 0, 0) !=
                CE_None)
            return reject_file(raster, gdal_message());
        for (int i = 0; i < nx; i++)
            values[i] = valid[i] ? values[i] : (double)NAN;
    }
    context_free(raster->ctx, valid);
    return RHEI_OK;
}

/* ---- Resampling ---- */

/* A dataset over our own array, whose first row is the southernmost. */
static GDALDatasetH wrap_rows(const Grid *grid, Rows rows, const char *crs, double *packed)
{
    char pointer[RHEI_NAME_SIZE];
    snprintf(pointer, sizeof pointer, "DATAPOINTER=%p", (void *)packed);
    const Point corner = grid_to_map(grid, (Point){0, (double)rows.first});
    double geotransform[6] = {corner.x, grid->geotransform[1], 0, corner.y, 0, fabs(grid->geotransform[5])};
    GDALDatasetH dataset = GDALCreate(GDALGetDriverByName("MEM"), "", (int)grid->layout.nx,
                                      (int)(rows.end - rows.first), 0, GDT_Float64, NULL);
    if (!dataset)
        return NULL;
    GDALAddBand(dataset, GDT_Float64, (char *[]){pointer, NULL});
    GDALSetGeoTransform(dataset, geotransform);
    GDALSetProjection(dataset, crs ? crs : "");
    return dataset;
}

/* Cells of the grid per column and per row of the file, at the grid's centre. */
static Point measure_scale(const Raster *raster, const Grid *grid, void *to_source)
{
    const Point centre = grid_to_map(
        grid, (Point){0.5 * (double)grid->layout.nx, 0.5 * (double)grid_whole_rows(grid) - (double)grid->rows_below});
    double x[] = {centre.x, centre.x + grid->geotransform[1], centre.x},
           y[] = {centre.y, centre.y, centre.y + grid->geotransform[5]};
    if (to_source)
        crs_transform(to_source, 3, x, y);
    const double *t = raster->header.geotransform, area = fabs(t[1] * t[5] - t[2] * t[4]);
    const Point east = {x[1] - x[0], y[1] - y[0]}, north = {x[2] - x[0], y[2] - y[0]};
    const Point scale = {area / hypot(t[5] * east.x - t[2] * east.y, t[5] * north.x - t[2] * north.y),
                         area / hypot(t[1] * east.y - t[4] * east.x, t[1] * north.y - t[4] * north.x)};
    return isnormal(scale.x) && isnormal(scale.y) ? scale : (Point){1, 1};
}

/* Bilinear, with a kernel that GDAL widens to an average where the grid is coarser than the file. Classes take the
 * nearest, or the commonest. */
static char **warp_arguments(const Raster *raster, const Grid *grid, const char *source_crs, Point scale)
{
    char **arguments = CSLTokenizeString(CPLSPrintf("-et 0.001 -wt Float64 -ovr NONE -novshift -dstnodata nan -wo "
                                                    "XSCALE=%.9g -wo YSCALE=%.9g -wo SOURCE_EXTRA=%.0f",
                                                    scale.x, scale.y, ceil(1 / fmin(scale.x, scale.y))));
    const char *for_classes = fmax(scale.x, scale.y) < 0.75 ? "mode" : "near";
    arguments = CSLAddString(CSLAddString(arguments, "-r"), raster->is_mask         ? "min"
                                                            : raster->file->classes ? for_classes
                                                                                    : "bilinear");
    if (source_crs)
        arguments = CSLAddString(CSLAddString(arguments, "-s_srs"), source_crs);
    if (raster->file != grid->terrain)
        return arguments;
    /* In a terrain NaN is a gap, and must not spread to the cells beside it. */
    int declared = 0;
    GDALGetRasterNoDataValue(raster->band, &declared);
    if (!isnan(grid->terrain_nodata) || (!declared && GDALDataTypeIsFloating(GDALGetRasterDataType(raster->band))))
        arguments = CSLAddString(CSLAddString(arguments, "-srcnodata"), CPLSPrintf("%.17g", grid->terrain_nodata));
    return arguments;
}

static Status warp_rows(Raster *raster, const Grid *grid, Rows rows, const char *crs, char **arguments, double *packed)
{
    for (int64_t k = 0; k < (rows.end - rows.first) * grid->layout.nx; k++)
        packed[k] = NAN;
    GDALDatasetH target = wrap_rows(grid, rows, crs, packed);
    GDALWarpAppOptions *options = GDALWarpAppOptionsNew(arguments, NULL);
    CPLErrorReset();
    const bool warped = target && options && GDALWarp(NULL, target, 1, &raster->dataset, options, NULL);
    const Status status = warped ? RHEI_OK : reject_file(raster, gdal_message());
    GDALWarpAppOptionsFree(options);
    if (target)
        GDALClose(target);
    return status;
}

/* In fixed blocks of the whole grid's rows, so that each of its parts gets the same bits. */
static Status warp(Raster *raster, const Grid *grid, const char *source_crs, Point scale, double *packed)
{
    enum { BLOCK = 256 };
    const int64_t nx = grid->layout.nx, ny = grid->layout.ny, top = ny + grid->rows_above;
    double *block = context_alloc(
        raster->ctx, (size_t)(nx * (grid_whole_rows(grid) < BLOCK ? grid_whole_rows(grid) : BLOCK)), sizeof *block);
    NEED(block);
    char **arguments = warp_arguments(raster, grid, source_crs, scale);
    Status status = RHEI_OK;
    for (int64_t first = -(grid->rows_below % BLOCK); status == RHEI_OK && first < ny; first += BLOCK) {
        const Rows rows = {first, first + BLOCK < top ? first + BLOCK : top};
        status = warp_rows(raster, grid, rows, source_crs ? grid->crs : NULL, arguments, block);
        for (int64_t j = first > 0 ? first : 0; j < rows.end && j < ny; j++)
            memcpy(packed + j * nx, block + (j - first) * nx, (size_t)nx * sizeof *block);
    }
    CSLDestroy(arguments);
    context_free(raster->ctx, block);
    return status;
}

static Status resample(Raster *raster, const Grid *grid, double *packed)
{
    Context *ctx = raster->ctx;
    const bool is_terrain = raster->file == grid->terrain;
    Crs own = raster->header.crs, map = NULL;
    TRY(crs_from_wkt(ctx, grid->crs, &map));
    if (!own || is_terrain)
        TRY(crs_from_wkt(ctx, grid->user_crs, &own));
    const char *source_crs = NULL;
    if (!crs_is_same(own, map))
        TRY(crs_to_wkt(ctx, own, &source_crs));
    int column = 0, row = 0;
    if (!source_crs && find_window(&raster->header, grid, &column, &row))
        return read_window(raster, &grid->layout, column, row, packed);
    if (!is_terrain)
        note(ctx, "\"%s\" is %s the grid", raster->file->path,
             source_crs ? "in another coordinate system, and is warped to" : "resampled to");
    void *to_source = NULL;
    if (source_crs)
        TRY(crs_transformation(ctx, map, own, &to_source));
    return warp(raster, grid, source_crs, measure_scale(raster, grid, to_source), packed);
}

static Status sample(Raster *raster, const Grid *grid, double *packed)
{
    const bool is_terrain = raster->file == grid->terrain;
    TRY(resample(raster, grid, packed));

    const double scale = GDALGetRasterScale(raster->band, NULL), offset = GDALGetRasterOffset(raster->band, NULL);
    const double factor = is_terrain ? grid->height_unit : raster->file->factor;
    const double gap =
        is_terrain ? GDALAdjustValueToDataType(GDALGetRasterDataType(raster->band), grid->terrain_nodata, NULL, NULL)
                   : (double)NAN;
    const bool has_gap = is_terrain && !isnan(grid->terrain_nodata);
    for (int64_t k = 0; k < grid_cell_count(grid); k++)
        packed[k] = has_gap && packed[k] == gap ? (double)NAN : (packed[k] * scale + offset) * factor;
    double code = NAN, value = NAN; /* neighbours mostly share them */
    for (int64_t k = 0; raster->file->classes && k < grid_cell_count(grid); k++) {
        if (!isnan(packed[k]) && packed[k] != code)
            TRY(classes_look_up(raster->ctx, raster->file->classes, NULL, code = packed[k], raster->file->place,
                                &value));
        packed[k] = isnan(packed[k]) ? packed[k] : value;
    }
    return RHEI_OK;
}

static bool is_surrounded(const Grid *grid, int64_t i, int64_t j)
{
    for (int k = 0; k < 9; k++)
        if (!grid_is_active(grid, i + k % 3 - 1, j + k / 3 - 1))
            return false;
    return true;
}

static Status reopen_gaps(const Raster *raster, const Grid *grid, double *packed)
{
    double *valid = context_alloc(raster->ctx, (size_t)grid_cell_count(grid), sizeof *valid);
    NEED(valid);
    GDALTranslateOptions *options =
        GDALTranslateOptionsNew((char *[]){"-of", "VRT", "-b", "mask", "-a_nodata", "none", NULL}, NULL);
    Raster mask = *raster;
    mask.is_mask = true;
    mask.dataset = options ? GDALTranslate("", raster->dataset, options, NULL) : NULL;
    GDALTranslateOptionsFree(options);
    if (!mask.dataset)
        return reject_file(raster, gdal_message());
    mask.band = GDALGetRasterBand(mask.dataset, 1);
    const Status status = resample(&mask, grid, valid);
    GDALClose(mask.dataset);
    for (int64_t k = 0; status == RHEI_OK && k < grid_cell_count(grid); k++)
        if (valid[k] == 0 && is_surrounded(grid, k % grid->layout.nx, k / grid->layout.nx))
            packed[k] = NAN;
    context_free(raster->ctx, valid);
    return status;
}

/* GDAL warps all bands or none. */
static Status isolate_band(Raster *raster, GDALDatasetH *whole)
{
    GDALTranslateOptions *options = GDALTranslateOptionsNew(
        (char *[]){"-of", "VRT", "-b", (char *)CPLSPrintf("%d", raster->file->band), NULL}, NULL);
    *whole = raster->dataset;
    raster->dataset = options ? GDALTranslate("", *whole, options, NULL) : NULL;
    GDALTranslateOptionsFree(options);
    if (!raster->dataset)
        return reject_file(raster, gdal_message());
    raster->band = GDALGetRasterBand(raster->dataset, 1);
    return RHEI_OK;
}

static Status open_and_sample(void *user)
{
    Raster *raster = user;
    GDALDatasetH whole = NULL;
    Status status = open_raster(raster, true);
    if (status == RHEI_OK && raster->file->band)
        status = isolate_band(raster, &whole);
    if (status == RHEI_OK)
        status = sample(raster, raster->grid, raster->packed);
    if (status == RHEI_OK && raster->gaps == KEEP_SMALL_GAPS && GDALGetMaskFlags(raster->band) != GMF_ALL_VALID)
        status = reopen_gaps(raster, raster->grid, raster->packed);
    status = close_raster(raster, status);
    if (whole)
        GDALClose(whole);
    return status;
}

Status raster_sample(Context *ctx, const Value *file, const Grid *grid, GapRule gaps, double *packed)
{
    return gdal_read(ctx, open_and_sample,
                     &(Raster){.ctx = ctx, .file = file, .grid = grid, .gaps = gaps, .packed = packed});
}
