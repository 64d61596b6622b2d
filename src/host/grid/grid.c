#include "grid/grid.h"

#include "grid/crs.h"
#include "grid/part.h"
#include "grid/terrain.h"
#include "grid/triangles.h"

#include <stdio.h>

static void check_interval(Context *ctx, const Value *edges)
{
    if (edges && !(edges->numbers[0] < edges->numbers[1] && isfinite(edges->numbers[1] - edges->numbers[0])))
        (void)REJECT(ctx, edges->place, "%s must go from the lower edge to the higher", edges->key->name);
}

/* The span of the grid before it is fitted: that of a key, of a wall's table, or from 0 to 1. */
static void reference_span(const Value *edges, const Value *wall, double span[2])
{
    const Table *table = wall && wall->kind == VALUE_TABLE ? &wall->table : NULL;
    span[0] = edges ? edges->numbers[0] : table ? table->rows[0].at : 0;
    span[1] = edges ? edges->numbers[1] : table ? table->rows[table->count - 1].at : 1;
}

static Status check_axes(Context *ctx, const Section *section, const Value *counts)
{
    const Value *x = section_value(section, "x"), *y = section_value(section, "y"), *fitting = grid_fitting(section);
    const bool takes_terrain = section_takes(section, "terrain");
    if (!counts || !(x || fitting || (y && !takes_terrain)))
        return REJECT(ctx, section->place,
                      takes_terrain ? "[grid] needs x and cells, or a terrain"
                                    : "[grid] needs x, y or both, and cells or nodes");
    if (counts->count == 1 && (fitting || (x && y)))
        return REJECT(ctx, counts->place, "%s needs a count for x and one for y", counts->key->name);
    if (counts->count == 2 && !fitting && !(x && y))
        return REJECT(ctx, counts->place, "%s has two counts, so [grid] needs %s", counts->key->name, x ? "y" : "x");
    return RHEI_OK;
}

/* The raster of a grid of nodes reaches half a cell beyond it. */
static void lay_out(const Section *section, const Value *counts, Grid *grid)
{
    const Value *x = section_value(section, "x"), *y = section_value(section, "y"),
                *lower = section_value(section, "lower");
    const double spare = grid->on_nodes, added = grid->on_nodes && counts != section_value(section, "nodes");
    grid->is_line = counts->count == 1;
    grid->upright = grid->is_line && !x;
    grid->layout =
        layout_make((int64_t)(counts->numbers[0] + added), grid->is_line ? 1 : (int64_t)(counts->numbers[1] + added));
    double along[2], across[2];
    reference_span(grid->upright ? y : x, lower && lower->kind == VALUE_TABLE ? lower : section_value(section, "upper"),
                   along);
    grid->dx = (along[1] - along[0]) / ((double)grid->layout.nx - spare);
    reference_span(grid->is_line ? NULL : y, NULL, across);
    across[1] = grid->is_line ? grid->dx : across[1];
    grid->dy = grid->is_line ? grid->dx : (across[1] - across[0]) / ((double)grid->layout.ny - spare);
    grid->user_extent = grid->upright ? (Box){{across[0], along[0]}, {across[1], along[1]}}
                                      : (Box){{along[0], across[0]}, {along[1], across[1]}};
    const Point margin = grid_bounds(grid).low;
    memcpy(
        grid->geotransform,
        (const double[6]){along[0] - margin.x * grid->dx, grid->dx, 0, across[1] + margin.y * grid->dy, 0, -grid->dy},
        sizeof grid->geotransform);
}

static Status create_plain(Context *ctx, const Section *section, Grid *grid)
{
    const Value *resolution = section_value(section, "resolution"), *nodata = section_value(section, "nodata");
    const Value *for_terrain = resolution ? resolution : nodata, *counts = NULL;
    TRY(section_one_of(ctx, section, (const char *const[]){"cells", "nodes", NULL}, false, &counts));
    TRY(check_axes(ctx, section, counts));
    if (for_terrain)
        return REJECT(ctx, for_terrain->place, "%s goes with a terrain; a plain grid has x, y and cells",
                      for_terrain->key->name);
    grid->on_nodes |= section_value(section, "nodes") || grid_fitting(section);
    lay_out(section, counts, grid);

    const Value *name = section_value(section, "crs");
    Crs crs = NULL;
    if (name)
        TRY(crs_from_text(ctx, name, &crs));
    if (name && crs && (crs_is_geographic(crs) || crs_unit(crs) != 1))
        return REJECT(ctx, name->place, "a grid without a terrain needs a coordinate system in metres");
    TRY(crs_to_wkt(ctx, crs, &grid->crs));
    grid->user_crs = grid->crs;
    return RHEI_OK;
}

Status grid_create(Context *ctx, const Section *section, bool on_nodes, Grid *grid)
{
    *grid = (Grid){.on_nodes = on_nodes,
                   .map_unit = 1,
                   .user_metres = true,
                   .height_unit = 1,
                   .terrain = section_value(section, "terrain")};
    check_interval(ctx, section_value(section, "x"));
    check_interval(ctx, section_value(section, "y"));
    TRY(ctx->error.status);
    return grid->terrain ? terrain_lay_out(ctx, section, grid) : create_plain(ctx, section, grid);
}

void grid_of_box(Box box, int64_t nx, int64_t ny, Grid *grid)
{
    const double dx = (box.high.x - box.low.x) / (double)nx, dy = (box.high.y - box.low.y) / (double)ny;
    *grid = (Grid){layout_make(nx, ny),
                   .dx = dx,
                   .dy = dy,
                   .geotransform = {box.low.x, dx, 0, box.high.y, 0, -dy},
                   .map_unit = 1,
                   .user_extent = box,
                   .user_metres = true,
                   .height_unit = 1};
}

void grid_of_cells(double from, double to, int64_t count, Grid *grid)
{
    grid_of_box((Box){{from, 0}, {to, (to - from) / (double)count}}, count, 1, grid);
    grid->is_line = true;
}

void grid_of_line(const double *positions, int64_t count, Grid *grid)
{
    grid_of_cells(positions[0], positions[count - 1], count - 1, grid);
    grid->layout = layout_make(count, 1);
    grid->x_faces = positions;
    grid->on_nodes = true;
    grid->geotransform[0] -= 0.5 * grid->dx;
}

int64_t grid_cell_count(const Grid *grid) { return grid->layout.nx * grid->layout.ny; }

bool grid_is_active(const Grid *grid, int64_t i, int64_t j)
{
    const Layout *layout = &grid->layout;
    return i >= 0 && i < layout->nx && j >= 0 && j < layout->ny && (!grid->active || grid->active[j * layout->nx + i]);
}

static double south_edge(const Grid *grid)
{
    return grid->geotransform[3] + fmin(grid->geotransform[5], 0) * (double)grid_whole_rows(grid);
}

Box grid_bounds(const Grid *grid)
{
    const Point margin = {grid->on_nodes ? 0.5 : 0, grid->on_nodes && !grid->is_line ? 0.5 : 0};
    return (Box){{margin.x, margin.y - (double)grid->rows_below},
                 {(double)grid->layout.nx - margin.x, (double)(grid->layout.ny + grid->rows_above) - margin.y}};
}

Point grid_clamp(const Grid *grid, Point at)
{
    const Box bounds = grid_bounds(grid);
    return (Point){fmin(fmax(at.x, bounds.low.x), bounds.high.x), fmin(fmax(at.y, bounds.low.y), bounds.high.y)};
}

double grid_girth(const Grid *grid, Point point)
{
    return grid->axisymmetric ? 2 * M_PI * fmax(grid->radius_is_x ? point.x : point.y, 0) : 1;
}

static Point turned(const Grid *grid, Point point) { return grid->upright ? (Point){point.y, point.x} : point; }

Point grid_to_map(const Grid *grid, Point at)
{
    if (grid->triangles)
        return grid->nodes[grid_index_at(grid, at)];
    if (grid->nodes)
        return fitted_position(grid, at);
    const int64_t spare = grid->on_nodes;
    const double shift = 0.5 * (double)spare;
    return turned(grid, (Point){grid->x_faces ? faces_position(grid->x_faces, grid->layout.nx - spare, at.x - shift)
                                              : grid->geotransform[0] + at.x * grid->geotransform[1],
                                grid->y_faces ? faces_position(grid->y_faces, grid->layout.ny - spare, at.y - shift)
                                              : south_edge(grid) +
                                                    (at.y + (double)grid->rows_below) * fabs(grid->geotransform[5])});
}

/* Those of a vertex of the triangle there. */
static Point triangle_coordinates(const Triangulation *mesh, Point point)
{
    const int32_t triangle = mesh_locate(mesh, point, 0);
    return triangle < 0 ? (Point){NAN, NAN} : (Point){mesh->triangles.items[triangle].node[0] + 0.5, 0.5};
}

Point grid_from_map(const Grid *grid, Point point)
{
    if (grid->triangles)
        return triangle_coordinates(grid->triangles, point);
    if (grid->nodes)
        return fitted_coordinates(grid, point);
    const int64_t spare = grid->on_nodes;
    const double shift = 0.5 * (double)spare;
    point = turned(grid, point);
    return (Point){grid->x_faces ? shift + faces_coordinate(grid->x_faces, grid->layout.nx - spare, point.x)
                                 : (point.x - grid->geotransform[0]) / grid->geotransform[1],
                   grid->y_faces
                       ? shift + faces_coordinate(grid->y_faces, grid->layout.ny - spare, point.y)
                       : (point.y - south_edge(grid)) / fabs(grid->geotransform[5]) - (double)grid->rows_below};
}

void grid_map_to_user(const Grid *grid, int64_t count, double *x, double *y)
{
    if (!grid->to_user)
        return;
    crs_transform(grid->to_user, count, x, y);
    for (int64_t k = 0; k < count; k++) /* the file may count longitude from 0 to 360 */
        x[k] -= 360 * round((x[k] - grid->user_extent.low.x) / 360);
}

Point grid_to_user(const Grid *grid, Point at)
{
    Point point = grid_to_map(grid, at);
    grid_map_to_user(grid, 1, &point.x, &point.y);
    return point;
}

void grid_row_to_user(const Grid *grid, int64_t j, double *x, double *y)
{
    for (int64_t i = 0; i < grid->layout.nx; i++) {
        const Point centre = grid_to_map(grid, (Point){(double)i + 0.5, (double)j + 0.5});
        x[i] = centre.x;
        y[i] = centre.y;
    }
    grid_map_to_user(grid, grid->layout.nx, x, y);
}

/* Round-off must not move a point that lies on a face or a centre. */
static double snapped(double coordinate)
{
    const double nearest = round(2 * coordinate) / 2;
    return fabs(coordinate - nearest) < 1e-9 ? nearest : coordinate;
}

Status grid_point(Context *ctx, const Grid *grid, const Value *value, size_t index, Point *at)
{
    if (value->has_unit && !grid->user_metres && !grid->triangles)
        return REJECT(ctx, value->place,
                      "%s is in the coordinates of the terrain file, which are not metres; leave out the unit",
                      value->key->name);
    const bool has_y = value->count > 2 * index + 1;
    if (!has_y && (index > 0 || grid->layout.ny > 1 || grid->triangles))
        return REJECT(ctx, value->place, "%s needs both x and y of each point", value->key->name);
    const Point middle = has_y ? (Point){0, 0} : grid_to_user(grid, (Point){0, 0.5});
    Point point = {value->numbers[2 * index], has_y ? value->numbers[2 * index + 1] : middle.y};
    if (grid->upright)
        point = (Point){0.5 * grid->dy, value->numbers[2 * index + has_y]};
    if (grid->to_map)
        crs_transform(grid->to_map, 1, &point.x, &point.y);
    point = grid_from_map(grid, point);
    *at = (Point){snapped(point.x), snapped(point.y)};
    return RHEI_OK;
}

int64_t grid_index_at(const Grid *grid, Point at)
{
    const Layout *layout = &grid->layout;
    return (int64_t)fmin(at.y, (double)(layout->ny - 1)) * layout->nx + (int64_t)fmin(at.x, (double)(layout->nx - 1));
}

/* How far a point lies from the centre of cell `before` to that of the next. */
static double share_between(const double *faces, int64_t count, double before, double coordinate)
{
    if (!faces)
        return coordinate - 0.5 - before;
    const double first = faces_position(faces, count, before + 0.5);
    return (faces_position(faces, count, coordinate) - first) / (faces_position(faces, count, before + 1.5) - first);
}

Weights grid_weights(const Grid *grid, Point at)
{
    const Point first = {floor(at.x - 0.5), floor(at.y - 0.5)};
    const Point share = {share_between(grid->on_nodes ? NULL : grid->x_faces, grid->layout.nx, first.x, at.x),
                         share_between(grid->on_nodes ? NULL : grid->y_faces, grid->layout.ny, first.y, at.y)};
    Weights weights;
    double total = 0;
    for (int k = 0; k < CORNER_COUNT; k++) {
        const int64_t i = (int64_t)first.x + (k & 1), j = (int64_t)first.y + (k >> 1);
        const bool active = grid_is_active(grid, i, j);
        weights.index[k] = active ? j * grid->layout.nx + i : grid_index_at(grid, at);
        weights.weight[k] = active ? (k & 1 ? share.x : 1 - share.x) * (k >> 1 ? share.y : 1 - share.y) : 0;
        total += weights.weight[k];
    }
    for (int k = 0; k < CORNER_COUNT; k++)
        weights.weight[k] /= total;
    return weights;
}

Status grid_locate(Context *ctx, const Grid *grid, const Value *value, const char *owner, Point *at)
{
    TRY(grid_point(ctx, grid, value, 0, at));
    const Point nearest = grid_clamp(grid, *at);
    const bool within = nearest.x == at->x && nearest.y == at->y;
    const bool is_held = within && part_row_at(grid, *at) >= 0 && part_row_at(grid, *at) < grid->layout.ny;
    if (within && (!grid->active || !is_held || grid->active[grid_index_at(grid, *at)]))
        return RHEI_OK;
    const Box box = grid->user_extent;
    return REJECT(ctx, value->place,
                  "%s at (%.100s) lies %s the %s, which spans x = %.10g to %.10g and y = %.10g to %.10g", owner,
                  value->text, within ? "on a no-data or inactive cell of" : "outside",
                  grid->terrain ? "terrain" : "grid", box.low.x, box.high.x, box.low.y, box.high.y);
}

double grid_interpolate(const Grid *grid, const double *packed, Point at)
{
    const Weights weights = grid_weights(grid, at);
    double value = 0;
    for (int k = 0; k < CORNER_COUNT; k++)
        value += weights.weight[k] * packed[weights.index[k]];
    return value;
}

void grid_describe_cell(const Grid *grid, int64_t i, int64_t j, char *text, size_t size)
{
    const Point centre = grid_to_user(grid, (Point){(double)i + 0.5, (double)j + 0.5});
    snprintf(text, size, "x = %.10g, y = %.10g (cell %lld, %lld from the south-west)", centre.x, centre.y, (long long)i,
             (long long)j + grid->rows_below);
}
