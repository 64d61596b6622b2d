#include "models/transport/faces.h"

#include "grid/quadrilateral.h"

/* The face behind a point along an axis, which may be one beyond the last point. */
typedef struct {
    int back;
    CellIndex ahead;
    Point start, end; /* grid coordinates; the axis points to the right of the way between them */
} FacePlace;

static FacePlace face_place(const Grid *grid, int back, int64_t i, int64_t j)
{
    const Point corner = {(double)i, (double)j},
                other = {corner.x + (back == LINK_SOUTH), corner.y + (back == LINK_WEST)};
    return (FacePlace){back,
                       {i, j},
                       grid_clamp(grid, back == LINK_WEST ? corner : other),
                       grid_clamp(grid, back == LINK_WEST ? other : corner)};
}

/* Of a packed field, over the active cells of a face. */
static double mean_beside(const Grid *grid, const double *packed, FacePlace face)
{
    const CellIndex cells[] = {face.ahead, cell_beside(face.ahead, (Side)face.back)};
    double sum = 0, count = 0;
    for (size_t k = 0; k < COUNT_OF(cells); k++) {
        count += grid_is_active(grid, cells[k].i, cells[k].j);
        sum += grid_is_active(grid, cells[k].i, cells[k].j) ? packed[cells[k].j * grid->layout.nx + cells[k].i] : 0;
    }
    return count > 0 ? sum / count : 0;
}

/* The area of a face as seen along x or y of the map. */
static double area_along(const Domain *domain, FacePlace face, bool along_y)
{
    const Grid *grid = domain->grid;
    if (!grid->nodes)
        return (along_y != grid->upright) == (face.back == LINK_SOUTH)
                   ? mesh_area(&domain->host_mesh, face.back, face.ahead.i, face.ahead.j)
                   : 0;
    const Point start = grid_to_map(grid, face.start), end = grid_to_map(grid, face.end);
    return (grid->mirrored ? -1 : 1) * grid_girth(grid, point_between(start, end, 0.5)) *
           (along_y ? start.x - end.x : end.y - start.y);
}

/* A raster is in the scratch. */
static Status add_velocity(const Domain *domain, const Discharges *d, const Value *velocity, FacePlace face,
                           double *discharge)
{
    const double area = area_along(domain, face, velocity == d->v),
                 capacity = mean_beside(domain->grid, d->capacity, face);
    double speed = 1;
    if (area == 0 || capacity == 0)
        return RHEI_OK;
    if (velocity->kind == VALUE_RASTER)
        speed = mean_beside(domain->grid, domain->scratch, face);
    else if (!d->by_factors)
        TRY(sample_point(&domain->sampling, velocity, point_between(face.start, face.end, 0.5), &speed));
    *discharge += d->is_discharge ? speed : speed * capacity * area;
    return RHEI_OK;
}

static Status add_stream_function(const Domain *domain, const Discharges *d, const Value *psi, FacePlace face,
                                  double *discharge)
{
    double start = 0, end = 0;
    if (mean_beside(domain->grid, d->capacity, face) == 0)
        return RHEI_OK;
    TRY(sample_point(&domain->sampling, psi, face.start, &start));
    TRY(sample_point(&domain->sampling, psi, face.end, &end));
    *discharge = domain->grid->mirrored ? start - end : end - start;
    return RHEI_OK;
}

static Status add_value(Domain *domain, Discharges *d, const Value *value)
{
    const Grid *grid = domain->grid;
    if (value && value->kind == VALUE_RASTER)
        TRY(sample_field(&domain->sampling, value, domain->scratch));
    for (int back = LINK_WEST; value && back <= (grid->is_line ? LINK_WEST : LINK_SOUTH); back += 2)
        for (int64_t j = 0; j < grid->layout.ny + (back == LINK_SOUTH); j++)
            for (int64_t i = 0; i < grid->layout.nx + (back == LINK_WEST); i++)
                TRY((value == d->stream_function ? add_stream_function : add_velocity)(
                    domain, d, value, face_place(grid, back, i, j),
                    (back == LINK_WEST ? d->x : d->y) + layout_cell(&grid->layout, i, j)));
    return RHEI_OK;
}

Status faces_sample(Domain *domain, Discharges *discharges)
{
    const double time = domain->sampling.time;
    memset(discharges->x, 0, 2 * (size_t)domain->grid->layout.size * sizeof *discharges->x);
    domain->sampling.time = discharges->time;
    TRY(add_value(domain, discharges, discharges->u));
    TRY(add_value(domain, discharges, discharges->v));
    TRY(add_value(domain, discharges, discharges->stream_function));
    domain->sampling.time = time;
    return RHEI_OK;
}

void faces_close(const Domain *domain, Discharges *discharges)
{
    const Mesh *mesh = &domain->host_mesh;
    for (int64_t j = 0; (mesh->active || mesh->wrap.x || mesh->wrap.y) && j < mesh->layout.ny; j++) {
        for (int64_t i = 0; i < mesh->layout.nx; i++) {
            const int64_t cell = mesh_cell(mesh, i, j);
            for (int side = 0; side < SIDE_COUNT; side++) {
                double *faces = side < SIDE_SOUTH ? discharges->x : discharges->y;
                double *face = faces + (link_is_ahead(side) ? layout_linked(&mesh->layout, cell, side) : cell);
                const bool ends = mesh_ends(mesh, side, i, j);
                if (!mesh_is_active(mesh, cell) || (!ends && !mesh_is_active(mesh, mesh_beside(mesh, side, i, j))))
                    *face = 0;
                else if (link_is_ahead(side) && !ends)
                    *face = faces[mesh_beside(mesh, side, i, j)];
            }
        }
    }
}
