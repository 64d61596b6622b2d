#include "grid/shapes.h"

#include "core/text.h"
#include "grid/crs.h"
#include "grid/gdal_calls.h"

enum { DEEPEST_COLLECTION = 16 };

typedef struct {
    Context *ctx;
    const Value *file;
    const Grid *grid;
    Shapes *shapes;
    GDALDatasetH dataset;
    OGRLayerH layer;
    int field; /* -1 for none */
    Crs crs;
    Shape attributes; /* of the feature being read */
    bool is_vector;
} Reader;

static Status reject_file(const Reader *r, const char *reason) { return value_reject_file(r->ctx, r->file, reason); }

/* ---- Choosing ---- */

/* The layer that the case names, if any, and the rest of what it says. */
static OGRLayerH named_layer(const Reader *r, const char **rest)
{
    *rest = r->file->layer;
    for (int k = 0; *rest && k < GDALDatasetGetLayerCount(r->dataset); k++) {
        OGRLayerH layer = GDALDatasetGetLayer(r->dataset, k);
        const size_t length = strcspn(*rest, ":");
        if (strlen(OGR_L_GetName(layer)) == length && strncasecmp(OGR_L_GetName(layer), *rest, length) == 0) {
            *rest = (*rest)[length] ? *rest + length + 1 : NULL;
            return layer;
        }
    }
    return NULL;
}

static void append_choice(char *reason, size_t size, const char *name)
{
    snprintf(reason + strlen(reason), size - strlen(reason), " :%s", name);
}

/* A lone layer is often named after its file, and so may be its attribute. */
static Status choose_layer(Reader *r, const char **attribute)
{
    const int count = GDALDatasetGetLayerCount(r->dataset);
    r->layer = named_layer(r, attribute);
    if (count == 1 && (!r->layer || OGR_L_FindFieldIndex(r->layer, r->file->layer, true) >= 0)) {
        r->layer = GDALDatasetGetLayer(r->dataset, 0);
        *attribute = r->file->layer;
    }
    if (r->layer)
        return RHEI_OK;
    char reason[4 * RHEI_NAME_SIZE] = "choose one of its layers by adding";
    for (int k = 0; k < count; k++)
        append_choice(reason, sizeof reason, OGR_L_GetName(GDALDatasetGetLayer(r->dataset, k)));
    return reject_file(r, count ? reason : "it has no layer");
}

static Status choose_field(Reader *r, const char *attribute)
{
    r->shapes->has_attribute = attribute;
    r->field = OGR_L_FindFieldIndex(r->layer, attribute ? attribute : "name", true);
    if (!attribute || r->field >= 0)
        return RHEI_OK;
    OGRFeatureDefnH fields = OGR_L_GetLayerDefn(r->layer);
    char reason[4 * RHEI_NAME_SIZE];
    snprintf(reason, sizeof reason, "it has no attribute \"%.80s\"%s", attribute,
             OGR_FD_GetFieldCount(fields) ? ", but" : "");
    for (int k = 0; k < OGR_FD_GetFieldCount(fields); k++)
        append_choice(reason, sizeof reason, OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(fields, k)));
    return reject_file(r, reason);
}

/* ---- Geometry ---- */

static Status add_vertices(const Reader *r, OGRGeometryH line, bool closes)
{
    const int count = OGR_G_GetPointCount(line);
    const bool has_z = OGR_G_Is3D(line);
    if (r->shapes->vertices.count + (size_t)count > MOST_VERTICES)
        return reject_file(r, "it has more than 50 million vertices");
    for (int k = 0; count > 0 && k < count + closes; k++) {
        Vertex *vertex = LIST_ADD(r->ctx, r->shapes->vertices);
        NEED(vertex);
        OGR_G_GetPoint(line, k % count, &vertex->at.x, &vertex->at.y, &vertex->z);
        vertex->z = has_z ? vertex->z : (double)NAN;
        vertex->begins = k == 0;
    }
    return RHEI_OK;
}

// NOLINTNEXTLINE(misc-no-recursion): collections nest, to a limited depth
static Status add_geometry(const Reader *r, OGRGeometryH geometry, int depth)
{
    const OGRwkbGeometryType type = OGR_GT_Flatten(OGR_G_GetGeometryType(geometry));
    const int parts = OGR_G_GetGeometryCount(geometry);
    if (depth > DEEPEST_COLLECTION)
        return reject_file(r, "its collections nest too deeply");
    Shape shape = r->attributes;
    shape.first = r->shapes->vertices.count;
    shape.kind = type == wkbPoint ? SHAPE_POINT : type == wkbLineString ? SHAPE_LINE : SHAPE_AREA;
    if (shape.kind != SHAPE_AREA)
        TRY(add_vertices(r, geometry, false));
    for (int k = 0; k < parts; k++)
        TRY(type == wkbPolygon ? add_vertices(r, OGR_G_GetGeometryRef(geometry, k), true)
                               : add_geometry(r, OGR_G_GetGeometryRef(geometry, k), depth + 1));
    shape.count = r->shapes->vertices.count - shape.first;
    if (shape.count == 0 || (shape.kind == SHAPE_AREA && type != wkbPolygon))
        return RHEI_OK;
    Shape *added = LIST_ADD(r->ctx, r->shapes->list);
    NEED(added);
    *added = shape;
    return RHEI_OK;
}

static Status read_attribute(Reader *r, OGRFeatureH feature)
{
    r->attributes = (Shape){.number = NAN};
    if (r->field < 0 || !OGR_F_IsFieldSetAndNotNull(feature, r->field))
        return RHEI_OK;
    const char *given = OGR_F_GetFieldAsString(feature, r->field);
    char *text = context_copy(r->ctx, given, strlen(given));
    NEED(text);
    text_make_valid(text);
    r->attributes.text = text_trim(text);
    double number = 0;
    const char *end = text_scan_number(r->attributes.text, &number);
    if (end && !*end)
        r->attributes.number = OGR_F_GetFieldAsDouble(feature, r->field);
    return RHEI_OK;
}

static Status read_features(Reader *r)
{
    Status status = RHEI_OK;
    CPLErrorReset();
    for (OGRFeatureH feature = NULL; status == RHEI_OK && (feature = OGR_L_GetNextFeature(r->layer));) {
        OGRGeometryH geometry = OGR_F_GetGeometryRef(feature);
        OGRGeometryH straight = geometry ? OGR_G_GetLinearGeometry(geometry, 0, NULL) : NULL;
        if (straight && (status = read_attribute(r, feature)) == RHEI_OK)
            status = add_geometry(r, straight, 0);
        OGR_G_DestroyGeometry(straight);
        OGR_F_Destroy(feature);
    }
    TRY(status);
    if (CPLGetLastErrorType() >= CE_Failure)
        return reject_file(r, gdal_message());
    return r->shapes->list.count ? RHEI_OK : reject_file(r, "it has no points, lines or outlines");
}

/* ---- Placing ---- */

static Box extent_of_shapes(const Shapes *shapes)
{
    Box box = EMPTY_BOX;
    for (size_t k = 0; k < shapes->vertices.count; k++)
        box = box_including(box, shapes->vertices.items[k].at);
    return box;
}

/* GeoJSON that names no system is in degrees by its standard, but people also write metres into it. */
static Status find_transformation(const Reader *r, Box box, void **to_map)
{
    const bool fits_globe = box.low.x >= -361 && box.high.x <= 361 && box.low.y >= -91 && box.high.y <= 91;
    const char *wkt = NULL;
    Crs own = NULL, map = NULL;
    *to_map = r->grid->to_map;
    if (!r->crs || !r->grid->crs || (crs_is_geographic(r->crs) && !fits_globe))
        return RHEI_OK;
    TRY(crs_to_wkt(r->ctx, r->crs, &wkt));
    TRY(crs_from_wkt(r->ctx, wkt, &own));
    TRY(crs_from_wkt(r->ctx, r->grid->crs, &map));
    *to_map = NULL;
    return crs_is_same(own, map) ? RHEI_OK : crs_transformation(r->ctx, own, map, to_map);
}

static Status place_shapes(const Reader *r)
{
    const Grid *grid = r->grid;
    const Box own = extent_of_shapes(r->shapes), user = grid->user_extent;
    void *to_map = NULL;
    TRY(find_transformation(r, own, &to_map));
    FOR_EACH (Vertex, v, r->shapes->vertices) {
        if (to_map)
            crs_transform(to_map, 1, &v->at.x, &v->at.y);
        if (!(fabs(v->at.x) + fabs(v->at.y) < 1e12))
            return reject_file(r, "it has a point that is nowhere on the grid's map");
    }
    const Box box = extent_of_shapes(r->shapes);
    const Point low = grid_to_map(grid, (Point){0, (double)-grid->rows_below}),
                high =
                    grid_to_map(grid, (Point){(double)grid->layout.nx, (double)(grid->layout.ny + grid->rows_above)});
    if (grid->nodes || (box.high.x >= low.x && box.low.x <= high.x && box.high.y >= low.y && box.low.y <= high.y))
        return RHEI_OK;
    return REJECT(
        r->ctx, r->file->place,
        "\"%s\" spans x = %.10g to %.10g and y = %.10g to %.10g, and misses the grid at x = %.10g to %.10g and y = "
        "%.10g to %.10g; check its coordinate system",
        r->file->path, own.low.x, own.high.x, own.low.y, own.high.y, user.low.x, user.high.x, user.low.y, user.high.y);
}

/* ---- Files ---- */

static Status read_dataset(Reader *r)
{
    const char *attribute = NULL;
    TRY(choose_layer(r, &attribute));
    TRY(choose_field(r, attribute));
    r->crs = OGR_L_GetSpatialRef(r->layer);
    TRY(read_features(r));
    return place_shapes(r);
}

static Status read_file(void *user)
{
    Reader *r = user;
    r->dataset = GDALOpenEx(r->file->path, GDAL_OF_VECTOR | GDAL_OF_VERBOSE_ERROR, NULL, NULL, NULL);
    if (!r->dataset)
        return reject_file(r, gdal_message());
    const Status status = read_dataset(r);
    GDALClose(r->dataset);
    return status;
}

Status shapes_read(Context *ctx, const Value *file, const Grid *grid, Shapes *shapes)
{
    *shapes = (Shapes){0};
    return gdal_read(ctx, read_file, &(Reader){ctx, file, grid, shapes});
}

void shapes_free(Context *ctx, Shapes *shapes)
{
    context_free(ctx, shapes->list.items);
    context_free(ctx, shapes->vertices.items);
    *shapes = (Shapes){0};
}

/* A GeoPackage may hold both kinds. */
static Status look_into_package(void *user)
{
    Reader *r = user;
    const char *rest = NULL;
    r->dataset = GDALOpenEx(r->file->path, GDAL_OF_VECTOR | GDAL_OF_RASTER, NULL, NULL, NULL);
    if (!r->dataset)
        return RHEI_OK;
    r->is_vector =
        named_layer(r, &rest) || (GDALGetRasterCount(r->dataset) == 0 && !GDALGetMetadata(r->dataset, "SUBDATASETS"));
    GDALClose(r->dataset);
    return RHEI_OK;
}

Status shapes_recognise(Context *ctx, const Value *file, bool *is_vector)
{
    static const char *const extensions[] = {".geojson", ".json", ".shp", ".fgb", ".kml", ".gml", ".dxf"};
    const char *dot = strrchr(file->path, '.');
    Reader r = {ctx, file};
    for (size_t k = 0; dot && k < COUNT_OF(extensions); k++)
        r.is_vector |= text_equal(dot, extensions[k]);
    if (dot && text_equal(dot, ".gpkg"))
        TRY(gdal_read(ctx, look_into_package, &r));
    *is_vector = r.is_vector;
    return RHEI_OK;
}
