#include "grid/ascii_grid.h"

#include "core/text.h"
#include "grid/gdal_calls.h"

#include <limits.h>
#include <math.h>
#include <string.h>

typedef enum {
    NCOLS,
    NROWS,
    X_CORNER,
    Y_CORNER,
    X_CENTRE,
    Y_CENTRE,
    CELL_SIZE,
    DX,
    DY,
    NODATA,
    HEADER_COUNT
} HeaderKey;

static const char *const header_keys[HEADER_COUNT] = {
    "ncols", "nrows", "xllcorner", "yllcorner", "xllcenter", "yllcenter", "cellsize", "dx", "dy", "nodata_value"};

typedef struct {
    Context *ctx;
    Place place;
    char *next;
    bool has_point, has_comma;
} Scanner;

bool ascii_grid_recognise(const char *path)
{
    char start[RHEI_NAME_SIZE], word[sizeof "ncols"] = "";
    FILE *file = fopen(path, "rbe");
    const size_t count = file ? fread(start, 1, sizeof start, file) : 0;
    if (file)
        fclose(file);
    /* Byte-order marks, blanks and the zero bytes of UTF-16 are all passed over. */
    for (size_t i = 0, length = 0; i < count && length + 1 < sizeof word; i++)
        if (start[i] > ' ' && start[i] < 127)
            word[length++] = start[i];
    return text_equal(word, header_keys[NCOLS]) || text_equal(word, header_keys[NROWS]);
}

/* Moves to the next word, and returns its length: 0 at the end. */
static size_t seek_word(Scanner *scanner)
{
    for (; text_is_blank(*scanner->next) || *scanner->next == '\n'; scanner->next++)
        scanner->place.line += *scanner->next == '\n';
    return strcspn(scanner->next, " \t\f\v\n");
}

static Status read_number(Scanner *scanner, double *number)
{
    const size_t length = seek_word(scanner);
    char *word = scanner->next, *comma = memchr(word, ',', length);
    scanner->next += length;
    scanner->has_point |= memchr(word, '.', length) != NULL;
    if (comma && text_is_digit(comma[1])) {
        scanner->has_comma = true;
        *comma = '.';
    }
    if (scanner->has_point && scanner->has_comma)
        return REJECT(scanner->ctx, scanner->place,
                      "the numbers of this grid have both points and commas; use one decimal mark and no other");
    *number = NAN;
    const bool is_nan =
        length == strlen("nan") + (*word == '-') && strncasecmp(word + (*word == '-'), "nan", strlen("nan")) == 0;
    if (is_nan || text_scan_number(word, number) == word + length)
        return RHEI_OK;
    return REJECT(scanner->ctx, scanner->place, "expected a number, not \"%.*s\"", length < 40 ? (int)length : 40,
                  word);
}

/* Keys that are absent stay NaN. */
static Status read_header(Scanner *scanner, double header[HEADER_COUNT])
{
    for (int k = 0; k < HEADER_COUNT; k++)
        header[k] = NAN;
    for (;;) {
        const size_t length = seek_word(scanner);
        int k = 0;
        while (k < HEADER_COUNT &&
               (strlen(header_keys[k]) != length || strncasecmp(scanner->next, header_keys[k], length) != 0))
            k++;
        if (k == HEADER_COUNT)
            return RHEI_OK;
        scanner->next += length;
        TRY(read_number(scanner, &header[k]));
    }
}

static bool is_count(double number) { return number >= 1 && number <= INT_MAX && number == floor(number); }

static Status place_cells(const Scanner *scanner, const double header[HEADER_COUNT], double geotransform[6])
{
    const double dx = isnan(header[DX]) ? header[CELL_SIZE] : header[DX],
                 dy = isnan(header[DY]) ? header[CELL_SIZE] : header[DY];
    const double west = isnan(header[X_CORNER]) ? header[X_CENTRE] - dx / 2 : header[X_CORNER];
    const double south = isnan(header[Y_CORNER]) ? header[Y_CENTRE] - dy / 2 : header[Y_CORNER];
    if (!is_count(header[NCOLS]) || !is_count(header[NROWS]) || !(dx > 0 && dy > 0) || !isfinite(west + south))
        return REJECT(scanner->ctx, scanner->place,
                      "the header above needs whole ncols and nrows, xllcorner, yllcorner and a positive cellsize");
    if (header[NCOLS] * header[NROWS] > (double)strlen(scanner->next))
        return REJECT(scanner->ctx, scanner->place, "the file is too short for its %.0f x %.0f values", header[NCOLS],
                      header[NROWS]);
    memcpy(geotransform, (const double[6]){west, dx, 0, south + dy * header[NROWS], 0, -dy}, 6 * sizeof *geotransform);
    return RHEI_OK;
}

static Status read_values(Scanner *scanner, double nodata, GDALRasterBandH band)
{
    const int nx = GDALGetRasterBandXSize(band), ny = GDALGetRasterBandYSize(band);
    double *row = context_alloc(scanner->ctx, (size_t)nx, sizeof *row);
    NEED(row);
    for (int j = 0; j < ny; j++) {
        for (int i = 0; i < nx; i++) {
            if (!seek_word(scanner))
                return REJECT(scanner->ctx, scanner->place, "the file ends in row %d of %d", j + 1, ny);
            TRY(read_number(scanner, &row[i]));
            /* Writers round the lowest float differently in the header and below it. */
            if (row[i] == nodata || (nodata < -1e38 && row[i] < -1e38))
                row[i] = NAN;
        }
        if (GDALRasterIO(band, GF_Write, 0, j, nx, 1, row, nx, 1, GDT_Float64, 0, 0) != CE_None)
            return FAIL(scanner->ctx, RHEI_RESOURCE, "cannot hold \"%s\" in memory", scanner->place.file);
    }
    context_free(scanner->ctx, row);
    return seek_word(scanner)
               ? REJECT(scanner->ctx, scanner->place, "the file has more than its %d x %d values", nx, ny)
               : RHEI_OK;
}

static void read_prj_file(const char *path, GDALDatasetH dataset)
{
    char **lines = CSLLoad(CPLResetExtension(path, "prj"));
    OGRSpatialReferenceH crs = OSRNewSpatialReference(NULL);
    if (lines && OSRImportFromESRI(crs, lines) == OGRERR_NONE)
        GDALSetSpatialRef(dataset, crs);
    OSRRelease(crs);
    CSLDestroy(lines);
}

/* The coordinate system, scale and unit lie in files beside the grid, which GDAL knows. */
static void read_side_files(const char *path, GDALDatasetH dataset)
{
    static const char *const drivers[] = {"AAIGrid", NULL}, *const options[] = {"DATATYPE=Float64", NULL};
    GDALDatasetH original = GDALOpenEx(path, GDAL_OF_RASTER, drivers, options, NULL);
    if (!original) {
        read_prj_file(path, dataset);
        return;
    }
    GDALRasterBandH from = GDALGetRasterBand(original, 1), to = GDALGetRasterBand(dataset, 1);
    GDALSetProjection(dataset, GDALGetProjectionRef(original));
    GDALSetRasterScale(to, GDALGetRasterScale(from, NULL));
    GDALSetRasterOffset(to, GDALGetRasterOffset(from, NULL));
    GDALSetRasterUnitType(to, GDALGetRasterUnitType(from));
    GDALClose(original);
}

Status ascii_grid_open(Context *ctx, const char *path, Place origin, bool with_values, GDALDatasetH *dataset)
{
    char *text = NULL;
    TRY(text_read_file(ctx, path, origin, (size_t)MOST_ASCII_GRID_MB << 20, &text));
    Scanner scanner = {.ctx = ctx, .place = {path, 1}, .next = text};
    double header[HEADER_COUNT], geotransform[6];
    TRY(read_header(&scanner, header));
    TRY(place_cells(&scanner, header, geotransform));
    *dataset = GDALCreate(GDALGetDriverByName("MEM"), "", (int)header[NCOLS], (int)header[NROWS], 1, GDT_Float64, NULL);
    if (!*dataset)
        return FAIL(ctx, RHEI_RESOURCE, "cannot hold \"%s\" in memory", path);
    GDALSetGeoTransform(*dataset, geotransform);
    GDALSetRasterNoDataValue(GDALGetRasterBand(*dataset, 1), NAN);
    read_side_files(path, *dataset);
    if (with_values)
        TRY(read_values(&scanner, header[NODATA], GDALGetRasterBand(*dataset, 1)));
    context_free(ctx, text);
    return RHEI_OK;
}
