#include "grid/node_file.h"

#include "case/csv.h"

enum { X, Y, I, J, COLUMN_COUNT };

typedef struct {
    Csv *csv;
    size_t count, columns[COLUMN_COUNT]; /* count is 2 without i and j */
    double factors[2];
    double *numbers;
} NodeFile;

static Status choose_columns(ValueReader *reader, const Value *file, NodeFile *f)
{
    const Csv *csv = f->csv;
    const bool named = csv_find_column(csv, "x", &f->columns[X]) && csv_find_column(csv, "y", &f->columns[Y]);
    if (!named && csv->column_count - csv->first_column != 2)
        return REJECT(reader->ctx, file->place, "\"%s\" needs two columns, or ones with the headings x and y",
                      file->path);
    f->count = csv_find_column(csv, "i", &f->columns[I]) && csv_find_column(csv, "j", &f->columns[J]) ? 4 : 2;
    for (size_t k = X; k <= Y; k++) {
        f->columns[k] = named ? f->columns[k] : csv->first_column + k;
        f->factors[k] = 1;
        const char *unit = csv->columns[f->columns[k]].unit;
        if (unit)
            TRY(unit_factor(reader->ctx, reader->units, unit, "m", csv_header_place(csv), k == X ? "x" : "y",
                            &f->factors[k]));
    }
    return RHEI_OK;
}

static Status place_nodes(Context *ctx, const NodeFile *f, const Layout *layout, Point *nodes)
{
    const size_t rows = f->csv->rows.count;
    double first = 1;
    for (size_t r = 0; r < rows; r++) {
        nodes[r].x = NAN;
        first = f->count > I ? fmin(first, f->numbers[r * f->count + I]) : first;
    }
    for (size_t r = 0; r < rows; r++) {
        const double *row = f->numbers + r * f->count;
        const Place place = csv_row_place(f->csv, r);
        size_t index = r;
        if (f->count > I) {
            const double i = row[I] - first, j = row[J] - first;
            if (!(first >= 0 && i < (double)layout->nx && j >= 0 && j < (double)layout->ny && i == floor(i) &&
                  j == floor(j)))
                return REJECT(ctx, place, "a grid of %lld x %lld nodes has none with i = %g and j = %g",
                              (long long)layout->nx, (long long)layout->ny, row[I], row[J]);
            index = (size_t)(j * (double)layout->nx + i);
            if (!isnan(nodes[index].x))
                return REJECT(ctx, place, "this is the second node with i = %g and j = %g", row[I], row[J]);
        }
        nodes[index] = (Point){f->factors[X] * row[X], f->factors[Y] * row[Y]};
    }
    return RHEI_OK;
}

Status node_file_read(ValueReader *reader, const Value *file, const Layout *layout, Point *nodes)
{
    Context *ctx = reader->ctx;
    NodeFile f = {0};
    TRY(csv_open(ctx, file->path, file->place, &f.csv));
    TRY(choose_columns(reader, file, &f));
    if (f.csv->rows.count != (size_t)(layout->nx * layout->ny))
        return REJECT(ctx, file->place, "\"%s\" has %zu rows, but the grid has %lld x %lld nodes", file->path,
                      f.csv->rows.count, (long long)layout->nx, (long long)layout->ny);
    NEED(f.numbers = context_alloc(ctx, f.csv->rows.count, f.count * sizeof *f.numbers));
    TRY(csv_read(ctx, f.csv, f.columns, f.count, f.numbers));
    TRY(place_nodes(ctx, &f, layout, nodes));
    context_free(ctx, f.numbers);
    return RHEI_OK;
}
