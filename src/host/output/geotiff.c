#include "output/geotiff.h"

#include "grid/crs.h"
#include "grid/gdal_calls.h"

static const double no_data = -9999;

struct Geotiff {
    Draft *draft;
    const Grid *grid;
    GDALDatasetH dataset;
    double *row;
};

static bool describe(GDALDatasetH dataset, const Grid *grid, FieldLabel label)
{
    GDALRasterBandH band = GDALGetRasterBand(dataset, 1);
    double geotransform[6];
    memcpy(geotransform, grid->geotransform, sizeof geotransform);
    GDALSetDescription(band, label.title);
    return GDALSetGeoTransform(dataset, geotransform) == CE_None &&
           (!grid->crs || GDALSetProjection(dataset, grid->crs) == CE_None) &&
           GDALSetRasterNoDataValue(band, no_data) == CE_None && GDALSetRasterUnitType(band, label.unit) == CE_None;
}

static void abandon(void *handle)
{
    const Geotiff *map = handle;
    gdal_enter();
    if (map->dataset)
        GDALClose(map->dataset);
    gdal_leave();
}

/* Ends what gdal_enter has begun. */
static Status conclude(const Geotiff *map, bool is_written)
{
    const Status status =
        is_written && CPLGetLastErrorType() < CE_Failure ? RHEI_OK : draft_fail(map->draft, gdal_message());
    gdal_leave();
    return status;
}

Status geotiff_prepare(Context *ctx) { return gdal_load_ahead(ctx); }

Status geotiff_create(Context *ctx, const char *path, const Grid *grid, FieldLabel label, Geotiff **created)
{
    static const char *const options[] = {"COMPRESS=DEFLATE", "PREDICTOR=3", "ZLEVEL=1", "BIGTIFF=IF_SAFER", NULL};
    Geotiff *map = *created = context_alloc(ctx, 1, sizeof *map);
    NEED(map && (map->row = context_alloc(ctx, (size_t)grid->layout.nx, sizeof *map->row)));
    map->grid = grid;
    TRY(gdal_load(ctx));
    TRY(draft_begin(ctx, path, &map->draft));
    NEED(context_defer(ctx, abandon, map));
    gdal_enter();
    GDALRegister_GTiff();
    map->dataset = GDALCreate(GDALGetDriverByName("GTiff"), map->draft->temporary, (int)grid->layout.nx,
                              (int)grid->layout.ny, 1, GDT_Float32, (char **)options);
    return conclude(map, map->dataset && describe(map->dataset, grid, label));
}

Status geotiff_put(Geotiff *map, Rows rows, const double *packed)
{
    const int nx = (int)map->grid->layout.nx;
    bool is_written = true;
    gdal_enter();
    for (int64_t j = rows.first; is_written && j < rows.end; j++, packed += nx) {
        for (int i = 0; i < nx; i++)
            map->row[i] = isnan(packed[i]) ? no_data : packed[i];
        const int64_t row = map->grid->geotransform[5] < 0 ? map->grid->layout.ny - 1 - j : j;
        is_written = GDALRasterIO(GDALGetRasterBand(map->dataset, 1), GF_Write, 0, (int)row, nx, 1, map->row, nx, 1,
                                  GDT_Float64, 0, 0) == CE_None;
    }
    return conclude(map, is_written);
}

Status geotiff_commit(Geotiff *map)
{
    gdal_enter();
    GDALClose(map->dataset);
    map->dataset = NULL;
    TRY(conclude(map, true));
    TRY(draft_commit(map->draft));
    /* GDAL puts a coordinate system that GeoTIFF cannot hold in a file beside it. Most need none. */
    (void)rename(CPLSPrintf("%s.aux.xml", map->draft->temporary), CPLSPrintf("%s.aux.xml", map->draft->path));
    return RHEI_OK;
}
