#include "grid/quads.h"

#include "grid/quadrilateral.h"

static Status place_points(Context *ctx, Grid *grid)
{
    Point *points = context_alloc(ctx, (size_t)grid_cell_count(grid), sizeof *points);
    NEED(points);
    for (int64_t j = 0; j < grid->layout.ny; j++)
        for (int64_t i = 0; i < grid->layout.nx; i++)
            points[j * grid->layout.nx + i] = grid_to_map(grid, (Point){(double)i + 0.5, (double)j + 0.5});
    grid->nodes = points;
    grid->x_faces = grid->y_faces = NULL;
    return RHEI_OK;
}

Status grid_spell_out(Context *ctx, Grid *grid) { return grid->nodes ? RHEI_OK : place_points(ctx, grid); }

Status grid_take_cells(Context *ctx, Grid *grid)
{
    grid->corners = grid->nodes;
    grid->layout = layout_make(grid->layout.nx - 1, grid->layout.ny - 1);
    grid->on_nodes = false;
    return place_points(ctx, grid);
}

Patchwork grid_meshes(const Grid *grid)
{
    return (Patchwork){grid->corners ? grid->corners : grid->nodes, grid->layout.nx - grid->on_nodes,
                       grid->layout.ny - grid->on_nodes, grid->mirrored};
}

Status grid_volumes(Context *ctx, const Grid *grid, Patchwork *volumes)
{
    const int64_t nx = grid->layout.nx, ny = grid->layout.ny;
    Point *corners = context_alloc(ctx, (size_t)((nx + 1) * (ny + 1)), sizeof *corners);
    NEED(corners);
    for (int64_t j = 0; j <= ny; j++)
        for (int64_t i = 0; i <= nx; i++)
            corners[j * (nx + 1) + i] = grid_to_map(grid, grid_clamp(grid, (Point){(double)i, (double)j}));
    *volumes = (Patchwork){corners, nx, ny, grid->mirrored};
    return RHEI_OK;
}

double patch_area(const Patchwork *patches, int64_t i, int64_t j)
{
    const Point *first = patches->corners + j * (patches->nx + 1) + i, *above = first + patches->nx + 1;
    return fabs(quadrilateral_area(&(Quadrilateral){{first[0], first[1], above[0], above[1]}}));
}

QuadFace patch_face(const Patchwork *patches, int64_t i, int64_t j, Side side)
{
    const int64_t row = patches->nx + 1;
    const Point *from = patches->corners + (j + (side == SIDE_NORTH)) * row + i + (side == SIDE_EAST);
    const Point along = point_minus(from[side_is_x(side) ? row : 1], *from);
    const double length = sqrt(point_dot(along, along)), turn = side_is_x(side) != patches->mirrored ? 1 : -1;
    return (QuadFace){turn * along.y / length, -turn * along.x / length, length};
}

/* `planes` has room for three fields, and is zeroed. */
static QuadFaces upload_faces(Device *device, const Patchwork *patches, const Layout *layout, Side back, real *planes)
{
    const size_t size = (size_t)layout->size;
    real *x = planes, *y = x + size, *length = y + size;
    for (int64_t j = 0; j < patches->ny + !side_is_x(back); j++) {
        for (int64_t i = 0; i < patches->nx + side_is_x(back); i++) {
            const QuadFace face = patch_face(patches, i, j, back);
            const int64_t cell = layout_cell(layout, i, j);
            x[cell] = face.x;
            y[cell] = face.y;
            length[cell] = face.length;
        }
    }
    const QuadFaces faces = {device_clone(device, x, size, sizeof *x), device_clone(device, y, size, sizeof *y),
                             device_clone(device, length, size, sizeof *length)};
    memset(planes, 0, 3 * size * sizeof *planes);
    return faces;
}

Status quads_upload(Context *ctx, Device *device, const Patchwork *patches, const Layout *layout, Quads *quads)
{
    real *planes = context_alloc(ctx, 3 * (size_t)layout->size, sizeof *planes);
    NEED(planes);
    quads->along_i = upload_faces(device, patches, layout, SIDE_WEST, planes);
    quads->along_j = upload_faces(device, patches, layout, SIDE_SOUTH, planes);
    for (int64_t j = 0; j < patches->ny; j++)
        for (int64_t i = 0; i < patches->nx; i++)
            planes[layout_cell(layout, i, j)] = patch_area(patches, i, j);
    quads->area = device_clone(device, planes, (size_t)layout->size, sizeof *planes);
    context_free(ctx, planes);
    return device_status(device);
}
