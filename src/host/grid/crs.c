#include "grid/crs.h"

#include "core/text.h"
#include "grid/gdal_calls.h"

static void release_crs(void *crs) { OSRRelease(crs); }

static void release_transformation(void *transformation) { OCTDestroyCoordinateTransformation(transformation); }

static Status new_crs(Context *ctx, Crs *crs)
{
    TRY(gdal_load(ctx));
    *crs = OSRNewSpatialReference(NULL);
    NEED(context_defer(ctx, release_crs, *crs));
    OSRSetAxisMappingStrategy(*crs, OAMS_TRADITIONAL_GIS_ORDER);
    return RHEI_OK;
}

Status crs_from_text(Context *ctx, const Value *name, Crs *crs)
{
    *crs = NULL;
    if (text_equal(name->text, "local"))
        return RHEI_OK;
    TRY(new_crs(ctx, crs));
    gdal_enter();
    /* GDAL would fetch an address. */
    const bool is_address = strncasecmp(name->text, "http", 4) == 0 || strstr(name->text, "/vsi");
    const bool known = !is_address && OSRSetFromUserInput(*crs, name->text) == OGRERR_NONE &&
                       (OSRIsProjected(*crs) || OSRIsGeographic(*crs));
    gdal_leave();
    return known ? RHEI_OK
                 : REJECT(ctx, name->place,
                          "unknown crs \"%.80s\"; give a code such as EPSG:32616, a PROJ string, or local", name->text);
}

Status crs_from_wkt(Context *ctx, const char *wkt, Crs *crs)
{
    *crs = NULL;
    if (!wkt || !wkt[0])
        return RHEI_OK;
    TRY(new_crs(ctx, crs));
    gdal_enter();
    char *cursor = (char *)wkt; /* only advanced */
    const OGRErr failed = OSRImportFromWkt(*crs, &cursor);
    gdal_leave();
    return failed ? FAIL(ctx, RHEI_BAD_INPUT, "cannot read a coordinate system: %s", gdal_message()) : RHEI_OK;
}

Status crs_to_wkt(Context *ctx, Crs crs, const char **wkt)
{
    *wkt = NULL;
    if (!crs)
        return RHEI_OK;
    char *text = NULL;
    gdal_enter();
    const OGRErr failed = OSRExportToWkt(crs, &text);
    gdal_leave();
    *wkt = failed ? NULL : context_copy(ctx, text, strlen(text));
    CPLFree(text);
    if (failed)
        return FAIL(ctx, RHEI_BAD_INPUT, "cannot write the coordinate system: %s", gdal_message());
    return *wkt ? RHEI_OK : RHEI_RESOURCE;
}

bool crs_is_geographic(Crs crs) { return crs && OSRIsGeographic(crs); }

bool crs_is_same(Crs a, Crs b) { return !a || !b || OSRIsLocal(a) || OSRIsLocal(b) || OSRIsSame(a, b); }

double crs_unit(Crs crs) { return crs ? OSRGetLinearUnits(crs, NULL) : 1; }

double crs_height_unit(Crs crs)
{
    return crs && OSRIsCompound(crs) ? OSRGetTargetLinearUnits(crs, "VERT_CS", NULL) : 0;
}

Status crs_transformation(Context *ctx, Crs from, Crs to, void **transformation)
{
    gdal_enter();
    *transformation = OCTNewCoordinateTransformation(from, to);
    gdal_leave();
    if (!*transformation)
        return FAIL(ctx, RHEI_BAD_INPUT, "cannot transform between coordinate systems: %s", gdal_message());
    NEED(context_defer(ctx, release_transformation, *transformation));
    return RHEI_OK;
}

void crs_transform(void *transformation, int64_t count, double *x, double *y)
{
    gdal_enter();
    OCTTransform(transformation, (int)count, x, y, NULL);
    gdal_leave();
    for (int64_t k = 0; k < count; k++)
        if (!isfinite(x[k]) || !isfinite(y[k]))
            x[k] = y[k] = NAN;
}

Status crs_centred_on(Context *ctx, Crs crs, Point centre, Crs *centred)
{
    *centred = NULL;
    if (!crs || OSRIsLocal(crs))
        return RHEI_OK;
    Crs globe = NULL;
    void *to_globe = NULL;
    TRY(new_crs(ctx, &globe));
    OSRCopyGeogCSFrom(globe, crs);
    TRY(crs_transformation(ctx, crs, globe, &to_globe));
    crs_transform(to_globe, 1, &centre.x, &centre.y);
    const double degrees = OSRGetAngularUnits(globe, NULL) * 180 / M_PI;
    if (!(fabs(centre.y * degrees) <= 90))
        return RHEI_OK;
    TRY(new_crs(ctx, centred));
    OSRSetProjCS(*centred, "Local transverse Mercator");
    OSRCopyGeogCSFrom(*centred, crs);
    /* Four decimals make a projection that is easy to type again. */
    OSRSetTM(*centred, round(1e4 * centre.y * degrees) / 1e4, round(1e4 * remainder(centre.x * degrees, 360)) / 1e4, 1,
             0, 0);
    OSRSetLinearUnits(*centred, SRS_UL_METER, 1);
    return RHEI_OK;
}
