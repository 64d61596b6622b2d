#include "grid/mesh.h"

#include "grid/quadrilateral.h"

enum { AXIS_ARRAYS = 5, BACK_LINKS = LINK_COUNT / 2 };

/* ---- Rectangles ---- */

static Point along_axis(const Grid *grid, bool along_x, double coordinate)
{
    return grid_to_map(grid, grid_clamp(grid, along_x ? (Point){coordinate, 0.5} : (Point){0.5, coordinate}));
}

static double axis_girth(const Grid *grid, bool along_x, double coordinate)
{
    return along_x == grid->radius_is_x ? grid_girth(grid, along_axis(grid, along_x, coordinate)) : 1;
}

static Axis axis_in(const double *memory, int64_t count)
{
    const int64_t apart = count + 2;
    return (Axis){memory + 1, memory + apart + 1, memory + 2 * apart + 1, memory + 3 * apart + 1,
                  memory + 4 * apart + 1};
}

static Status measure_axis(Context *ctx, const Grid *grid, bool along_x, bool wraps, Axis *axis)
{
    const int64_t count = along_x ? grid->layout.nx : grid->layout.ny, apart = count + 2;
    double *memory = context_alloc(ctx, (size_t)apart, AXIS_ARRAYS * sizeof *memory);
    NEED(memory);
    *axis = axis_in(memory, count);
    double *centre = memory + 1, *size = centre + apart, *face = size + apart, *weight = face + apart,
           *share = weight + apart;
    const double across_ends = grid_gap(grid, along_x, 0) + grid_gap(grid, along_x, count);
    for (int64_t k = 0; k <= count; k++) {
        const bool is_end = k == 0 || k == count;
        const double gap = is_end ? across_ends : grid_gap(grid, along_x, k);
        face[k] = axis_girth(grid, along_x, (double)k);
        weight[k] = is_end && !wraps ? 0 : face[k] / gap;
        share[k] = gap > 0 ? 0.5 * grid_size(grid, along_x, k < count ? k : 0) / gap : 0.5;
    }
    for (int64_t k = 0; k < count; k++) {
        const Point point = along_axis(grid, along_x, (double)k + 0.5);
        centre[k] = along_x != grid->upright ? point.x : point.y;
        size[k] = grid_size(grid, along_x, k) * (0.5 * (face[k] + face[k + 1]));
    }
    centre[-1] = centre[0] - across_ends;
    centre[count] = centre[count - 1] + across_ends;
    return RHEI_OK;
}

/* ---- Fitted grids ---- */

typedef struct {
    const Grid *grid;
    double *volume, *weights;
    Quadrilateral cell;
    int64_t first; /* its south-west node */
} Triangulation;

static double cotangent(const Quadrilateral *cell, int at, int first, int second)
{
    const Point a = point_minus(cell->corner[first], cell->corner[at]),
                b = point_minus(cell->corner[second], cell->corner[at]);
    return point_dot(a, b) / fabs(point_cross(a, b));
}

static int64_t corner_offset(const Layout *layout, int corner) { return (corner & 1) + (corner >> 1) * layout->stride; }

/* A weight is kept at the node with the higher index, from which its link leads back. */
static void add_weight(const Triangulation *t, int a, int b, double weight)
{
    const Layout *layout = &t->grid->layout;
    const int low = a < b ? a : b, high = a + b - low;
    const int link = (a ^ b) == 1   ? LINK_WEST
                     : (a ^ b) == 2 ? LINK_SOUTH
                     : low == 0     ? LINK_SOUTH_WEST
                                    : LINK_SOUTH_EAST;
    t->weights[(link >> 1) * layout->size + t->first + corner_offset(layout, high)] += weight;
}

static void add_triangle(const Triangulation *t, int a, int b, int c)
{
    const Point *p = t->cell.corner;
    const double girth = grid_girth(t->grid, (Point){(p[a].x + p[b].x + p[c].x) / 3, (p[a].y + p[b].y + p[c].y) / 3});
    add_weight(t, a, b, 0.5 * girth * cotangent(&t->cell, c, a, b));
    add_weight(t, b, c, 0.5 * girth * cotangent(&t->cell, a, b, c));
    add_weight(t, c, a, 0.5 * girth * cotangent(&t->cell, b, c, a));
}

/* The cut is along the diagonal whose weight is not negative: Delaunay's. */
static void add_cell(Triangulation *t, int64_t i, int64_t j)
{
    t->cell = quadrilateral_at(t->grid, i, j);
    t->first = layout_cell(&t->grid->layout, i, j);
    const bool rising = cotangent(&t->cell, 1, 0, 3) + cotangent(&t->cell, 2, 0, 3) >= 0;
    add_triangle(t, 0, 1, rising ? 3 : 2);
    add_triangle(t, 3, 2, rising ? 0 : 1);
    const double volume = fabs(quadrilateral_area(&t->cell)) *
                          grid_girth(t->grid, grid_to_map(t->grid, (Point){(double)i + 1, (double)j + 1}));
    for (int corner = 0; corner < CORNER_COUNT; corner++)
        t->volume[t->first + corner_offset(&t->grid->layout, corner)] += volume / CORNER_COUNT;
}

static Status measure_fitted(Context *ctx, const Grid *grid, Mesh *mesh)
{
    const Layout *layout = &grid->layout;
    double *memory = context_alloc(ctx, (size_t)layout->size, (3 + BACK_LINKS) * sizeof *memory);
    NEED(memory);
    double *x = memory + layout->size, *y = x + layout->size;
    Triangulation t = {.grid = grid, .volume = memory, .weights = y + layout->size};
    for (int64_t j = 0; j < layout->ny; j++) {
        for (int64_t i = 0; i < layout->nx; i++) {
            x[layout_cell(layout, i, j)] = grid->nodes[j * layout->nx + i].x;
            y[layout_cell(layout, i, j)] = grid->nodes[j * layout->nx + i].y;
            if (i > 0 && j > 0)
                add_cell(&t, i - 1, j - 1);
        }
    }
    mesh->volume = t.volume;
    mesh->node_x = x;
    mesh->node_y = y;
    mesh->weights = t.weights;
    return RHEI_OK;
}

int64_t mesh_count_negative(const Mesh *host)
{
    int64_t count = 0;
    for (int64_t cell = 0; host->weights && cell < host->layout.size; cell++) {
        double size = 0;
        for (int back = 0; back < BACK_LINKS; back++)
            size += fabs(host->weights[back * host->layout.size + cell]);
        for (int back = 0; back < 2; back++) /* a diagonal never is */
            count += host->weights[back * host->layout.size + cell] < -1e-6 * size;
    }
    return count;
}

/* ---- Both ---- */

Status mesh_measure(Context *ctx, const Grid *grid, Wrap wrap, Mesh *mesh)
{
    const Layout *layout = &grid->layout;
    *mesh = (Mesh){.layout = *layout,
                   .wrap = wrap,
                   .on_nodes = grid->on_nodes,
                   .upright = grid->upright,
                   .axisymmetric = grid->axisymmetric,
                   .radius_is_x = grid->radius_is_x};
    if (grid->active) {
        real *active = context_alloc(ctx, (size_t)layout->size, sizeof *active);
        NEED(mesh->active = active);
        for (int64_t j = 0; j < layout->ny; j++)
            for (int64_t i = 0; i < layout->nx; i++)
                active[layout_cell(layout, i, j)] = grid_is_active(grid, i, j);
    }
    if (grid->nodes)
        return measure_fitted(ctx, grid, mesh);
    TRY(measure_axis(ctx, grid, true, wrap.x, &mesh->x));
    return measure_axis(ctx, grid, false, wrap.y, &mesh->y);
}

static double size_ratio(const double *faces, int64_t count)
{
    double least = HUGE_VAL, most = 0;
    for (int64_t k = 0; faces && k < count; k++) {
        least = fmin(least, faces[k + 1] - faces[k]);
        most = fmax(most, faces[k + 1] - faces[k]);
    }
    return faces ? most / least : 1;
}

bool mesh_shapes_vary(const Grid *grid)
{
    const double most_ratio = 2;
    const Layout *layout = &grid->layout;
    if (!grid->nodes)
        return size_ratio(grid->x_faces, layout->nx - grid->on_nodes) *
                   size_ratio(grid->y_faces, layout->ny - grid->on_nodes) >
               most_ratio;
    double least = HUGE_VAL, most = 0;
    for (int64_t k = 0; k < (layout->nx - 1) * (layout->ny - 1); k++) {
        const Quadrilateral cell = quadrilateral_at(grid, k % (layout->nx - 1), k / (layout->nx - 1));
        const Point along = point_minus(cell.corner[1], cell.corner[0]),
                    across = point_minus(cell.corner[2], cell.corner[0]);
        const double aspect = sqrt(point_dot(along, along) / point_dot(across, across));
        least = fmin(least, aspect);
        most = fmax(most, aspect);
    }
    return most > most_ratio * least;
}

static Axis upload_axis(Device *device, Axis host, int64_t count)
{
    const double *memory =
        host.centre ? device_clone(device, host.centre - 1, (size_t)count + 2, AXIS_ARRAYS * sizeof *memory) : NULL;
    return memory ? axis_in(memory, count) : (Axis){0};
}

static const real *upload_fields(Device *device, const Layout *layout, const real *host, size_t count)
{
    return host ? device_clone(device, host, (size_t)layout->size, count * sizeof *host) : NULL;
}

Mesh mesh_upload(Device *device, const Mesh *host)
{
    Mesh mesh = *host;
    mesh.x = upload_axis(device, host->x, host->layout.nx);
    mesh.y = upload_axis(device, host->y, host->layout.ny);
    mesh.active = upload_fields(device, &host->layout, host->active, 1);
    mesh.volume = upload_fields(device, &host->layout, host->volume, 1);
    mesh.node_x = upload_fields(device, &host->layout, host->node_x, 1);
    mesh.node_y = upload_fields(device, &host->layout, host->node_y, 1);
    mesh.weights = upload_fields(device, &host->layout, host->weights, BACK_LINKS);
    return mesh;
}

/* ---- The edge ---- */

static double distance(const Grid *grid, Point a, Point b)
{
    const Point way = point_minus(grid_to_map(grid, a), grid_to_map(grid, b));
    return hypot(way.x, way.y);
}

/* The part of a cell's side from `from` to `to`, in cells from its middle. */
static Status add_rim_face(Context *ctx, const Grid *grid, RimFace face, double from, double to, RimFaces *faces)
{
    const bool across_x = side_is_x(face.side);
    const Point start = {face.at.x + (across_x ? 0 : from), face.at.y + (across_x ? from : 0)},
                end = {face.at.x + (across_x ? 0 : to), face.at.y + (across_x ? to : 0)};
    face.middle = point_between(start, end, 0.5);
    const Point inside = grid_clamp(grid, face.middle);
    if (inside.x != face.middle.x || inside.y != face.middle.y)
        return RHEI_OK;
    const double girth = grid_girth(grid, grid_to_map(grid, face.middle));
    const double length = grid->nodes || to - from < 1
                              ? distance(grid, start, end)
                              : grid_size(grid, !across_x, across_x ? face.cell.j : face.cell.i);
    face.area = girth * length;
    face.flat = grid->is_line ? face.area : girth * fabs(grid_to_map(grid, end).x - grid_to_map(grid, start).x);
    if (grid->axisymmetric && girth < 1e-9 * length)
        return RHEI_OK;
    RimFace *added = LIST_ADD(ctx, *faces);
    NEED(added);
    *added = face;
    return RHEI_OK;
}

static RimFace rim_face_at(const Grid *grid, Side side, int64_t k)
{
    const bool across_x = side_is_x(side), on_nodes = grid->on_nodes && (across_x || !grid->is_line);
    const int64_t count = across_x ? grid->layout.nx : grid->layout.ny, edge = side_is_ahead(side) ? count - 1 : 0;
    CellIndex cell = across_x ? (CellIndex){edge, k} : (CellIndex){k, edge};
    for (int64_t depth = 1; depth < count && !grid->on_nodes && !grid_is_active(grid, cell.i, cell.j); depth++)
        cell = cell_beside(cell, side_opposite(side));
    const int64_t across = across_x ? cell.i : cell.j;
    const Point centre = {(double)cell.i + 0.5, (double)cell.j + 0.5},
                outward = {link_di((int)side), link_dj((int)side)};
    const double reach = on_nodes ? 0 : 0.5, size = on_nodes ? distance(grid, centre, point_minus(centre, outward))
                                                             : grid_size(grid, across_x, across);
    return (RimFace){cell,
                     side,
                     {centre.x + reach * outward.x, centre.y + reach * outward.y},
                     .half = reach * size,
                     .gap = size,
                     .is_inset = across != edge};
}

Status mesh_rim(Context *ctx, const Grid *grid, Side side, RimFaces *faces)
{
    const bool in_halves = grid->on_nodes && !(grid->is_line && side_is_x(side));
    for (int64_t k = 0; k < (side_is_x(side) ? grid->layout.ny : grid->layout.nx); k++) {
        const RimFace face = rim_face_at(grid, side, k);
        if (!grid_is_active(grid, face.cell.i, face.cell.j))
            continue;
        TRY(add_rim_face(ctx, grid, face, -0.5, in_halves ? 0 : 0.5, faces));
        if (in_halves)
            TRY(add_rim_face(ctx, grid, face, 0, 0.5, faces));
    }
    return RHEI_OK;
}
