/* Moves the nodes of a rectangle to fit a boundary, and checks that they still make a grid. */
#include "grid/node_file.h"
#include "grid/sample.h"
#include "grid/triangles.h"
#include "grid/walls.h"

static const Value *either(const Section *section, const char *first, const char *second)
{
    return section_value(section, first) ? section_value(section, first) : section_value(section, second);
}

const Value *grid_fitting(const Section *section)
{
    const Value *wall = either(section, "lower", "upper"), *map = either(section, "node_x", "node_y");
    return wall ? wall : map ? map : section_value(section, "file");
}

/* A coordinate without a formula stays as it is. */
static Status map_nodes(Context *ctx, const Section *section, const Grid *grid, Point *nodes)
{
    const Value *to_x = section_value(section, "node_x"), *to_y = section_value(section, "node_y");
    const Sampling sampling = {.ctx = ctx, .grid = grid};
    for (int64_t j = 0; j < grid->layout.ny; j++) {
        for (int64_t i = 0; i < grid->layout.nx; i++) {
            const Point at = {(double)i + 0.5, (double)j + 0.5};
            Point *node = &nodes[j * grid->layout.nx + i];
            *node = grid_to_map(grid, at);
            if (to_x)
                TRY(sample_point(&sampling, to_x, at, &node->x));
            if (to_y)
                TRY(sample_point(&sampling, to_y, at, &node->y));
        }
    }
    return RHEI_OK;
}

static bool is_convex(const Quadrilateral *cell, bool mirrored)
{
    static const int round[] = {0, 1, 3, 2, 0, 1};
    for (int k = 0; k < CORNER_COUNT; k++) {
        const Point a = cell->corner[round[k]], b = cell->corner[round[k + 1]], c = cell->corner[round[k + 2]];
        if (!((mirrored ? -1 : 1) * point_cross(point_minus(b, a), point_minus(c, b)) > 0))
            return false;
    }
    return true;
}

/* The grid may turn either way, if all its cells do. */
static Status check_cells(Context *ctx, Place place, Grid *grid)
{
    const int64_t columns = grid->layout.nx - 1, cells = columns * (grid->layout.ny - 1);
    double area = 0;
    for (int64_t k = 0; k < cells; k++) {
        const Quadrilateral cell = quadrilateral_at(grid, k % columns, k / columns);
        area += quadrilateral_area(&cell);
    }
    grid->mirrored = area < 0;
    for (int64_t k = 0; k < cells; k++) {
        const int64_t i = k % columns, j = k / columns;
        const Quadrilateral cell = quadrilateral_at(grid, i, j);
        if (is_convex(&cell, grid->mirrored))
            continue;
        const Point centre = grid_to_map(grid, (Point){(double)i + 1, (double)j + 1});
        return REJECT(ctx, place,
                      "the grid is folded: the cell at x = %.6g, y = %.6g (%lld, %lld, counted from 0) is turned over, "
                      "flat or not convex",
                      centre.x, centre.y, (long long)i, (long long)j);
    }
    return RHEI_OK;
}

static Status take_nodes(Context *ctx, Place place, const Point *nodes, Grid *grid)
{
    grid->nodes = nodes;
    grid->x_faces = grid->y_faces = NULL;
    const Box box = grid->user_extent = box_around(nodes, grid_cell_count(grid));
    grid->dx = (box.high.x - box.low.x) / (double)(grid->layout.nx - 1);
    grid->dy = (box.high.y - box.low.y) / (double)(grid->layout.ny - 1);
    return check_cells(ctx, place, grid);
}

static Status fit(ValueReader *reader, const Section *section, const Value *fitting, Grid *grid)
{
    Context *ctx = reader->ctx;
    const Value *wall = either(section, "lower", "upper"), *map = either(section, "node_x", "node_y"),
                *file = section_value(section, "file");
    if (!!wall + !!map + !!file > 1)
        return REJECT(ctx, fitting->place,
                      "a fitted grid comes from lower and upper, from node_x and node_y, or from a file: choose one");
    Point *nodes = context_alloc(ctx, (size_t)grid_cell_count(grid), sizeof *nodes);
    NEED(nodes);
    TRY(wall  ? walls_place_nodes(ctx, section, grid, nodes)
        : map ? map_nodes(ctx, section, grid, nodes)
              : node_file_read(reader, file, &grid->layout, nodes));
    return take_nodes(ctx, fitting->place, nodes, grid);
}

Status grid_of_nodes(Context *ctx, Place place, const Point *nodes, int64_t nx, int64_t ny, Grid *grid)
{
    grid_of_box(box_around(nodes, nx * ny), nx, ny, grid);
    grid->on_nodes = true;
    return take_nodes(ctx, place, nodes, grid);
}

void grid_of_triangles(const Triangulation *mesh, Grid *grid)
{
    grid_of_box(box_around(mesh->nodes.items, mesh->vertices), (int64_t)mesh->nodes.count, 1, grid);
    grid->nodes = mesh->nodes.items;
    grid->triangles = mesh;
}

static Status set_geometry(Context *ctx, const Section *section, Grid *grid)
{
    const Value *geometry = section_value(section, "geometry"), *radius = section_value(section, "radius");
    grid->axisymmetric = geometry && geometry->choice == 1;
    if (!grid->axisymmetric)
        return radius && radius->given ? REJECT(ctx, radius->place, "radius goes with geometry = axisymmetric")
                                       : RHEI_OK;
    if (grid->upright || (grid->is_line && radius->given && radius->choice != 0))
        return REJECT(ctx, geometry->place, "an axisymmetric line runs along the radius x");
    grid->radius_is_x = grid->is_line || radius->choice == 0;
    const Box box = grid->user_extent;
    const double least = grid->radius_is_x ? box.low.x : box.low.y, most = grid->radius_is_x ? box.high.x : box.high.y;
    if (least < -1e-12 * most)
        return REJECT(ctx, geometry->place, "the radius %s may not be negative, and the grid reaches %.10g",
                      grid->radius_is_x ? "x" : "y", least);
    return RHEI_OK;
}

Status grid_fit(ValueReader *reader, const Section *section, Grid *grid)
{
    const Value *fitting = grid_fitting(section);
    if (fitting)
        TRY(fit(reader, section, fitting, grid));
    return set_geometry(reader->ctx, section, grid);
}
