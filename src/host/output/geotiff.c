#include "output/geotiff.h"

#include "grid/crs.h"

#include <cpl_string.h>
#include <gdal.h>
#include <gdal_frmts.h>

static const double no_data = -9999;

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

static bool write_rows(GDALDatasetH dataset, const Grid *grid, const double *packed, double *row)
{
    const int nx = (int)grid->layout.nx, ny = (int)grid->layout.ny;
    for (int r = 0; r < ny; r++) {
        const double *values = packed + (grid->geotransform[5] < 0 ? ny - 1 - r : r) * grid->layout.nx;
        for (int i = 0; i < nx; i++)
            row[i] = isnan(values[i]) ? no_data : values[i];
        if (GDALRasterIO(GDALGetRasterBand(dataset, 1), GF_Write, 0, r, nx, 1, row, nx, 1, GDT_Float64, 0, 0) !=
            CE_None)
            return false;
    }
    return true;
}

Status geotiff_write(Context *ctx, const char *path, const Grid *grid, FieldLabel label, const double *packed)
{
    static const char *const options[] = {"COMPRESS=DEFLATE", "PREDICTOR=3", "ZLEVEL=1", "BIGTIFF=IF_SAFER", NULL};
    Draft *draft = NULL;
    TRY(draft_begin(ctx, path, &draft));
    double *row = context_alloc(ctx, (size_t)grid->layout.nx, sizeof *row);
    NEED(row);
    gdal_enter();
    GDALRegister_GTiff();
    GDALDatasetH dataset = GDALCreate(GDALGetDriverByName("GTiff"), draft->temporary, (int)grid->layout.nx,
                                      (int)grid->layout.ny, 1, GDT_Float32, (char **)options);
    bool written = dataset && describe(dataset, grid, label) && write_rows(dataset, grid, packed, row);
    if (dataset)
        GDALClose(dataset);
    written &= CPLGetLastErrorType() < CE_Failure;
    const Status status = written ? draft_commit(draft) : draft_fail(draft, gdal_message());
    /* GDAL puts a coordinate system that GeoTIFF cannot hold in a file beside it. Most need none. */
    if (written)
        (void)rename(CPLSPrintf("%s.aux.xml", draft->temporary), CPLSPrintf("%s.aux.xml", path));
    gdal_leave();
    context_free(ctx, row);
    return status;
}
