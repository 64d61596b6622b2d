#include "output/fields_file.h"

#include "core/text.h"
#include "output/projection.h"

#include <netcdf.h>
#include <stdlib.h>

enum { TIME, Y, X, RANK, CHUNK_CELLS = 1 << 16, TIMES_PER_OPENING = 128 };

struct FieldsFile {
    Draft *draft;
    const Grid *grid;
    int id; /* -1 once closed */
    int dimensions[RANK], time_variable;
    size_t time_count;
};

#define NC_TRY(file, call)                                       \
    do {                                                         \
        const int code = (call);                                 \
        if (code != NC_NOERR)                                    \
            return draft_fail((file)->draft, nc_strerror(code)); \
    } while (0)

/* HDF5 crashes when it closes a file after a failed write, so make sure of the room first. */
static Status check_room(const FieldsFile *file, int64_t values)
{
    const double headers = 1 << 20;
    return draft_check_room(file->draft, 1.01 * (double)values * sizeof(double) + headers);
}

static void abandon(void *handle)
{
    const FieldsFile *file = handle;
    if (file->id >= 0)
        nc_abort(file->id);
}

/* Pairs of name and text, up to a NULL name. */
static Status put_texts(const FieldsFile *file, int variable, const char *const *pairs)
{
    for (; *pairs; pairs += 2)
        NC_TRY(file, nc_put_att_text(file->id, variable, pairs[0], strlen(pairs[1]), pairs[1]));
    return RHEI_OK;
}

static const char *map_unit_name(double metres)
{
    return metres == 1 ? "m" : metres == 0.3048 ? "ft" : fabs(metres - 1200.0 / 3937) < 1e-9 ? "US_survey_foot" : NULL;
}

static Status write_axis(FieldsFile *file, int axis)
{
    Context *ctx = file->draft->ctx;
    const Grid *grid = file->grid;
    const size_t count = (size_t)(axis == X ? grid_columns(grid) : grid_rows(grid));
    const char *name = axis == X ? "x" : "y", *named_unit = map_unit_name(grid->map_unit);
    const char *unit = named_unit ? named_unit : context_format(ctx, "%.15g m", grid->map_unit);
    double *centres = context_alloc(ctx, count, sizeof *centres);
    NEED(centres && unit);
    for (size_t k = 0; k < count; k++) {
        const Point centre = grid_to_map(grid, (Point){(double)k + 0.5, (double)k + 0.5});
        centres[k] = axis == X ? centre.x : centre.y;
    }
    int variable = 0;
    NC_TRY(file, nc_def_dim(file->id, name, count, &file->dimensions[axis]));
    NC_TRY(file, nc_def_var(file->id, name, NC_DOUBLE, 1, &file->dimensions[axis], &variable));
    TRY(put_texts(file, variable,
                  (const char *[]){"standard_name", axis == X ? "projection_x_coordinate" : "projection_y_coordinate",
                                   "units", unit, "axis", axis == X ? "X" : "Y", NULL}));
    NC_TRY(file, nc_put_var_double(file->id, variable, centres));
    context_free(ctx, centres);
    return RHEI_OK;
}

/* A fitted grid has the dimensions i and j, and its x and y are fields. */
static Status write_nodes(FieldsFile *file)
{
    const Grid *grid = file->grid;
    double *values = context_alloc(file->draft->ctx, (size_t)grid_cell_count(grid), sizeof *values);
    NEED(values);
    NC_TRY(file, nc_def_dim(file->id, "j", (size_t)grid->layout.ny, &file->dimensions[Y]));
    NC_TRY(file, nc_def_dim(file->id, "i", (size_t)grid->layout.nx, &file->dimensions[X]));
    for (int axis = Y; axis <= X; axis++) {
        const char *name = axis == X ? "x" : "y";
        for (int64_t k = 0; k < grid_cell_count(grid); k++)
            values[k] = axis == X ? grid->nodes[k].x : grid->nodes[k].y;
        int variable = 0;
        NC_TRY(file, nc_def_var(file->id, name, NC_DOUBLE, 2, &file->dimensions[Y], &variable));
        TRY(put_texts(file, variable,
                      (const char *[]){"standard_name",
                                       axis == X ? "projection_x_coordinate" : "projection_y_coordinate", "units", "m",
                                       NULL}));
        TRY(fields_file_put(file, name, (Rows){0, grid->layout.ny}, values));
    }
    context_free(file->draft->ctx, values);
    return RHEI_OK;
}

/* The WKT says all. GDAL reads GeoTransform where an axis has a single cell. */
static Status write_crs(const FieldsFile *file)
{
    const Grid *grid = file->grid;
    char *transform = NULL;
    size_t size = 0;
    FILE *text = open_memstream(&transform, &size);
    if (!text)
        return draft_fail(file->draft, "out of memory");
    const Point corner = grid_to_map(grid, (Point){0, (double)grid->layout.ny});
    text_print(text, "%.17g %.17g 0 %.17g 0 %.17g", corner.x, grid->geotransform[1], corner.y,
               -fabs(grid->geotransform[5]));
    fclose(text);
    NEED(context_defer(file->draft->ctx, free, transform));
    int variable = 0;
    NC_TRY(file, nc_def_var(file->id, "crs", NC_INT, 0, NULL, &variable));
    const Projection projection = projection_of(grid->crs);
    if (projection.name)
        TRY(put_texts(file, variable, (const char *[]){"grid_mapping_name", projection.name, NULL}));
    for (size_t k = 0; k < projection.count; k++)
        NC_TRY(file, nc_put_att_double(file->id, variable, projection.numbers[k].name, NC_DOUBLE,
                                       projection.numbers[k].count, projection.numbers[k].values));
    return put_texts(file, variable,
                     (const char *[]){"crs_wkt", grid->crs, "spatial_ref", grid->crs, "GeoTransform", transform, NULL});
}

Status fields_file_create(Context *ctx, const char *path, const Grid *grid, const char *title, FieldsFile **created)
{
    FieldsFile *file = context_alloc(ctx, 1, sizeof *file);
    NEED(file);
    *file = (FieldsFile){.grid = grid, .id = -1};
    TRY(draft_open(ctx, path, &file->draft));
    TRY(check_room(file, grid->layout.nx + grid->layout.ny));
    NEED(context_defer(ctx, abandon, file));
    int id = 0;
    NC_TRY(file, nc_create(file->draft->temporary, NC_NETCDF4 | NC_CLOBBER, &id));
    file->id = id;
    TRY(put_texts(file, NC_GLOBAL,
                  (const char *[]){"Conventions", "CF-1.8", "title", title, "source", ("rhei " RHEI_VERSION), "history",
                                   "solved by rhei", NULL}));
    *created = file;
    if (grid->nodes)
        return write_nodes(file);
    TRY(write_axis(file, Y));
    TRY(write_axis(file, X));
    return grid->crs ? write_crs(file) : RHEI_OK;
}

/* The conventions know no time without a date, so a run that has none begins in 1970. */
Status fields_file_define_time(FieldsFile *file, const Calendar *calendar)
{
    NC_TRY(file, nc_def_dim(file->id, "time", NC_UNLIMITED, &file->dimensions[TIME]));
    NC_TRY(file, nc_def_var(file->id, "time", NC_DOUBLE, 1, &file->dimensions[TIME], &file->time_variable));
    char unit[RHEI_NAME_SIZE] = "seconds since ";
    calendar_describe(calendar->has_date ? calendar : &(Calendar){.has_date = true}, unit + strlen(unit),
                      sizeof unit - strlen(unit));
    return put_texts(file, file->time_variable,
                     (const char *[]){"standard_name", "time", "long_name", "time since the start", "units", unit,
                                      "calendar", "standard", "axis", "T", NULL});
}

Status fields_file_define(FieldsFile *file, FieldLabel label, bool over_time)
{
    const size_t nx = (size_t)grid_columns(file->grid), ny = (size_t)grid_rows(file->grid);
    const size_t columns = nx < CHUNK_CELLS ? nx : CHUNK_CELLS, rows = CHUNK_CELLS / columns;
    const size_t chunk[RANK] = {1, rows < ny ? rows : ny, columns};
    const int first = over_time ? TIME : Y;
    const double gap = NAN;
    int variable = 0;
    NC_TRY(file, nc_def_var(file->id, label.name, NC_DOUBLE, RANK - first, file->dimensions + first, &variable));
    NC_TRY(file, nc_def_var_chunking(file->id, variable, NC_CHUNKED, chunk + first));
    NC_TRY(file, nc_def_var_deflate(file->id, variable, true, true, 1));
    NC_TRY(file, nc_def_var_fill(file->id, variable, NC_FILL, &gap));
    /* Chunks are written whole and once, so a cache would only hold memory. */
    NC_TRY(file, nc_set_var_chunk_cache(file->id, variable, 1, 1, 1));
    TRY(put_texts(file, variable,
                  (const char *[]){"long_name", label.title, "units", label.unit[0] ? label.unit : "1", NULL}));
    if (file->grid->nodes)
        return put_texts(file, variable, (const char *[]){"coordinates", "y x", NULL});
    return file->grid->crs ? put_texts(file, variable, (const char *[]){"grid_mapping", "crs", NULL}) : RHEI_OK;
}

/* While a file is open, HDF5 keeps the index of all its chunks in memory. */
static Status reopen(FieldsFile *file)
{
    Draft *draft = file->draft;
    int id = 0, count = 0;
    TRY(fields_file_close(file, &draft));
    NC_TRY(file, nc_open(draft->temporary, NC_WRITE, &id));
    NC_TRY(file, nc_inq_nvars(file->id = id, &count));
    for (int variable = 0; variable < count; variable++)
        NC_TRY(file, nc_set_var_chunk_cache(file->id, variable, 1, 1, 1));
    return RHEI_OK;
}

Status fields_file_add_time(FieldsFile *file, double time)
{
    if (file->time_count % TIMES_PER_OPENING == TIMES_PER_OPENING - 1)
        TRY(reopen(file));
    NC_TRY(file, nc_put_var1_double(file->id, file->time_variable, &file->time_count, &time));
    file->time_count++;
    return RHEI_OK;
}

Status fields_file_put(FieldsFile *file, const char *name, Rows rows, const double *packed)
{
    const int64_t values = (rows.end - rows.first) * file->grid->layout.nx, columns = grid_columns(file->grid);
    TRY(check_room(file, values));
    int variable = 0, rank = 0;
    NC_TRY(file, nc_inq_varid(file->id, name, &variable));
    NC_TRY(file, nc_inq_varndims(file->id, variable, &rank));
    const size_t start[RANK] = {file->time_count - 1, (size_t)rows.first, 0};
    const size_t count[RANK] = {1, (size_t)(values / columns), (size_t)columns};
    NC_TRY(file, nc_put_vara_double(file->id, variable, start + RANK - rank, count + RANK - rank, packed));
    return RHEI_OK;
}

Status fields_file_close(FieldsFile *file, Draft **draft)
{
    const int id = file->id;
    file->id = -1;
    NC_TRY(file, nc_close(id));
    *draft = file->draft;
    return RHEI_OK;
}
