#include "output/vtk.h"

#include "core/text.h"
#include "grid/triangles.h"
#include "output/base64.h"

#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
#define BYTE_ORDER_NAME "BigEndian"
#else
#define BYTE_ORDER_NAME "LittleEndian"
#endif

/* A header of 8 bytes counts the others. */
static void write_binary(FILE *out, const void *values, uint64_t size)
{
    base64_write(out, &size, sizeof size, values, size);
}

/* Names are ours or have passed as those of parameters, so they need no escaping. */
static void write_array(FILE *out, const char *name, size_t components, const double *values, size_t count)
{
    fprintf(out, "<DataArray type=\"Float64\" Name=\"%s\" NumberOfComponents=\"%zu\" format=\"binary\">\n", name,
            components);
    write_binary(out, values, components * count * sizeof *values);
    fputs("\n</DataArray>\n", out);
}

static Status write_points(Draft *draft, const Grid *grid)
{
    const size_t count = (size_t)grid_cell_count(grid);
    double *points = context_alloc(draft->ctx, count, 3 * sizeof *points), *next = points;
    NEED(points);
    for (int64_t j = 0; j < grid->layout.ny; j++) {
        for (int64_t i = 0; i < grid->layout.nx; i++, next += 3) {
            const Point point = grid_to_map(grid, (Point){(double)i + 0.5, (double)j + 0.5});
            next[0] = point.x;
            next[1] = point.y;
        }
    }
    write_array(draft->stream, "points", 3, points, count);
    context_free(draft->ctx, points);
    return RHEI_OK;
}

static void write_integers(FILE *out, const char *name, const int64_t *values, int64_t count)
{
    fprintf(out, "<DataArray type=\"Int64\" Name=\"%s\" format=\"binary\">\n", name);
    write_binary(out, values, (size_t)count * sizeof *values);
    fputs("\n</DataArray>\n", out);
}

/* The cells between the points of a grid, with VTK's number for their type. */
typedef struct {
    int64_t count, corners, type;
} Cells;

static Cells cells_of(const Grid *grid)
{
    enum { VERTEX = 1, LINE = 3, QUAD = 9, QUADRATIC_TRIANGLE = 22 };
    const int64_t nx = grid->layout.nx, ny = grid->layout.ny;
    if (grid->triangles)
        return (Cells){(int64_t)grid->triangles->triangles.count, TRIANGLE_NODES, QUADRATIC_TRIANGLE};
    if (nx > 1 && ny > 1)
        return (Cells){(nx - 1) * (ny - 1), 4, QUAD};
    return nx * ny > 1 ? (Cells){nx * ny - 1, 2, LINE} : (Cells){1, 1, VERTEX};
}

static int64_t corner_of(const Grid *grid, Cells cells, int64_t cell, int64_t corner)
{
    if (grid->triangles)
        return grid->triangles->triangles.items[cell].node[corner];
    if (cells.corners < 4)
        return cell + corner;
    const int64_t nx = grid->layout.nx, around[] = {0, 1, nx + 1, nx};
    return cell + cell / (nx - 1) + around[corner];
}

static Status write_cells(Draft *draft, const Grid *grid)
{
    const Cells cells = cells_of(grid);
    int64_t *points = context_alloc(draft->ctx, (size_t)cells.count, (size_t)(cells.corners + 2) * sizeof *points);
    NEED(points);
    int64_t *ends = points + cells.corners * cells.count, *types = ends + cells.count;
    for (int64_t cell = 0; cell < cells.count; cell++) {
        for (int64_t corner = 0; corner < cells.corners; corner++)
            points[cell * cells.corners + corner] = corner_of(grid, cells, cell, corner);
        ends[cell] = cells.corners * (cell + 1);
        types[cell] = cells.type;
    }
    fputs("<Cells>\n", draft->stream);
    write_integers(draft->stream, "connectivity", points, cells.corners * cells.count);
    write_integers(draft->stream, "offsets", ends, cells.count);
    write_integers(draft->stream, "types", types, cells.count);
    fputs("</Cells>\n", draft->stream);
    context_free(draft->ctx, points);
    return RHEI_OK;
}

/* Even a structured grid is written as an unstructured one, which more programs read. */
Status vtk_open(Context *ctx, const char *path, const Grid *grid, Draft **draft)
{
    TRY(draft_open(ctx, path, draft));
    FILE *out = (*draft)->stream;
    fprintf(out,
            "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"" BYTE_ORDER_NAME
            "\" header_type=\"UInt64\">\n<UnstructuredGrid>\n<Piece NumberOfPoints=\"%lld\" NumberOfCells=\"%lld\">\n",
            (long long)grid_cell_count(grid), (long long)cells_of(grid).count);
    fputs("<Points>\n", out);
    TRY(write_points(*draft, grid));
    fputs("</Points>\n", out);
    TRY(write_cells(*draft, grid));
    fputs("<PointData>\n", out);
    return RHEI_OK;
}

void vtk_put(Draft *draft, const Grid *grid, const char *name, const double *packed)
{
    write_array(draft->stream, name, 1, packed, (size_t)grid_cell_count(grid));
}

Status vtk_put_pair(Draft *draft, const Grid *grid, const char *name, const double *x, const double *y)
{
    const size_t count = (size_t)grid_cell_count(grid);
    double *vectors = context_alloc(draft->ctx, count, 3 * sizeof *vectors);
    NEED(vectors);
    for (size_t k = 0; k < count; k++) {
        vectors[3 * k] = x[k];
        vectors[3 * k + 1] = y[k];
    }
    write_array(draft->stream, name, 3, vectors, count);
    context_free(draft->ctx, vectors);
    return RHEI_OK;
}

Status vtk_commit(Draft *draft)
{
    fputs("</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n", draft->stream);
    return draft_commit(draft);
}

Status vtk_write_collection(Context *ctx, const char *path, const double *times, size_t count)
{
    Draft *draft = NULL;
    TRY(draft_open(ctx, path, &draft));
    fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n", draft->stream);
    for (size_t k = 0; k < count; k++)
        text_print(draft->stream, "<DataSet timestep=\"%.15g\" file=\"" VTK_SNAPSHOT_NAME ".vtu\"/>\n", times[k], k);
    fputs("</Collection>\n</VTKFile>\n", draft->stream);
    return draft_commit(draft);
}
