#include "output/vtk.h"

#include "core/text.h"
#include "grid/triangles.h"

#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
#define BYTE_ORDER_NAME "BigEndian"
#else
#define BYTE_ORDER_NAME "LittleEndian"
#endif

/* Base 64 of a header of 8 bytes that counts the others, and then of those. */
static void write_binary(FILE *out, const void *values, uint64_t size)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

    const unsigned char *header = (const unsigned char *)&size, *bytes = (const unsigned char *)values;
    for (size_t start = 0, total = sizeof size + size; start < total; start += 3) {
        uint32_t word = 0;
        for (size_t k = start; k < start + 3; k++)
            word = word << 8 | (k >= total ? 0U : k < sizeof size ? header[k] : bytes[k - sizeof size]);
        for (size_t k = 0; k < 4; k++)
            putc_unlocked(start + k > total ? '=' : digits[word >> (18 - 6 * k) & 63], out);
    }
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

static void write_integers(FILE *out, const char *name, const int32_t *values, size_t count)
{
    fprintf(out, "<DataArray type=\"Int32\" Name=\"%s\" format=\"binary\">\n", name);
    write_binary(out, values, count * sizeof *values);
    fputs("\n</DataArray>\n", out);
}

static Status write_cells(Draft *draft, const Triangulation *mesh)
{
    enum { QUADRATIC_TRIANGLE = 22 };
    const size_t count = mesh->triangles.count;
    int32_t *nodes = context_alloc(draft->ctx, count, (TRIANGLE_NODES + 2) * sizeof *nodes);
    NEED(nodes);
    int32_t *ends = nodes + TRIANGLE_NODES * count, *types = ends + count;
    for (size_t t = 0; t < count; t++) {
        memcpy(nodes + TRIANGLE_NODES * t, mesh->triangles.items[t].node, TRIANGLE_NODES * sizeof *nodes);
        ends[t] = TRIANGLE_NODES * (int32_t)(t + 1);
        types[t] = QUADRATIC_TRIANGLE;
    }
    fputs("<Cells>\n", draft->stream);
    write_integers(draft->stream, "connectivity", nodes, TRIANGLE_NODES * count);
    write_integers(draft->stream, "offsets", ends, count);
    write_integers(draft->stream, "types", types, count);
    fputs("</Cells>\n", draft->stream);
    context_free(draft->ctx, nodes);
    return RHEI_OK;
}

static const char *kind_of(const Grid *grid) { return grid->triangles ? "UnstructuredGrid" : "StructuredGrid"; }

Status vtk_open(Context *ctx, const char *path, const Grid *grid, Draft **draft)
{
    TRY(draft_open(ctx, path, draft));
    FILE *out = (*draft)->stream;
    const long long last_i = grid->layout.nx - 1, last_j = grid->layout.ny - 1;
    fprintf(out,
            "<?xml version=\"1.0\"?>\n<VTKFile type=\"%s\" version=\"1.0\" byte_order=\"" BYTE_ORDER_NAME
            "\" header_type=\"UInt64\">\n",
            kind_of(grid));
    if (grid->triangles)
        fprintf(out, "<UnstructuredGrid>\n<Piece NumberOfPoints=\"%lld\" NumberOfCells=\"%zu\">\n", last_i + 1,
                grid->triangles->triangles.count);
    else
        fprintf(out, "<StructuredGrid WholeExtent=\"0 %lld 0 %lld 0 0\">\n<Piece Extent=\"0 %lld 0 %lld 0 0\">\n",
                last_i, last_j, last_i, last_j);
    fputs("<Points>\n", out);
    TRY(write_points(*draft, grid));
    fputs("</Points>\n", out);
    if (grid->triangles)
        TRY(write_cells(*draft, grid->triangles));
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

Status vtk_commit(Draft *draft, const Grid *grid)
{
    fprintf(draft->stream, "</PointData>\n</Piece>\n</%s>\n</VTKFile>\n", kind_of(grid));
    return draft_commit(draft);
}

Status vtk_write_collection(Context *ctx, const char *path, const double *times, size_t count)
{
    Draft *draft = NULL;
    TRY(draft_open(ctx, path, &draft));
    fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n", draft->stream);
    for (size_t k = 0; k < count; k++)
        text_print(draft->stream, "<DataSet timestep=\"%.15g\" file=\"" VTK_SNAPSHOT_NAME ".vts\"/>\n", times[k], k);
    fputs("</Collection>\n</VTKFile>\n", draft->stream);
    return draft_commit(draft);
}
