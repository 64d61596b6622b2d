/* Cells whose size varies along an axis. */
#include "grid/grid.h"

#include <stdio.h>

/* Sizes follow the value at the centres of equal cells, scaled to fill the span. */
static Status stretch_axis(Context *ctx, const Value *spacing, Variable variable, double low, double high,
                           int64_t count, const double **stretched)
{
    if (!spacing)
        return RHEI_OK;
    const double span = high - low;
    double *faces = context_alloc(ctx, (size_t)count + 1, sizeof *faces);
    NEED(*stretched = faces);
    for (int64_t k = 0; k < count; k++) {
        double variables[VAR_COUNT] = {0};
        variables[variable] = low + span * ((double)k + 0.5) / (double)count;
        const double size = value_at(spacing, variables);
        char where[RHEI_NAME_SIZE] = "";
        if (!range_allows(spacing->key->range, size))
            snprintf(where, sizeof where, " at %s = %.10g", variable_name(variable), variables[variable]);
        TRY(value_check(ctx, spacing->key, spacing->place, size, where));
        faces[k + 1] = faces[k] + size;
    }
    const double total = faces[count];
    for (int64_t k = 0; k <= count; k++) {
        faces[k] = low + span * (faces[k] / total);
        if (k > 0 && !(faces[k] > faces[k - 1]))
            return REJECT(ctx, spacing->place, "%s varies so much that cell %lld has no width", spacing->key->name,
                          (long long)k - 1);
    }
    return RHEI_OK;
}

Status grid_stretch(Context *ctx, const Section *section, Grid *grid)
{
    const Value *x_spacing = section_value(section, "x_spacing"), *y_spacing = section_value(section, "y_spacing");
    const Value *stray = !grid->is_line ? NULL : grid->upright ? x_spacing : y_spacing;
    if (stray)
        return REJECT(ctx, stray->place, "%s needs a grid that has %s", stray->key->name, grid->upright ? "x" : "y");
    const Box box = grid->user_extent;
    const int64_t nx = grid->layout.nx - grid->on_nodes, ny = grid->layout.ny - grid->on_nodes;
    TRY(stretch_axis(ctx, x_spacing, VAR_X, box.low.x, box.high.x, nx, &grid->x_faces));
    return stretch_axis(ctx, y_spacing, VAR_Y, box.low.y, box.high.y, grid->upright ? nx : ny,
                        grid->upright ? &grid->x_faces : &grid->y_faces);
}

bool grid_is_stretched(const Grid *grid) { return grid->x_faces || grid->y_faces || grid->nodes; }

/* From face k to k + 1 or, on a grid of nodes, from node k to k + 1; 0 beyond the ends. */
static double interval(const Grid *grid, bool along_x, int64_t k)
{
    const double *faces = along_x ? grid->x_faces : grid->y_faces;
    if (k < 0 || k >= (along_x ? grid->layout.nx : grid->layout.ny) - grid->on_nodes)
        return 0;
    return faces ? faces[k + 1] - faces[k] : along_x ? grid->dx : grid->dy;
}

static double around(const Grid *grid, bool along_x, int64_t k)
{
    return 0.5 * (interval(grid, along_x, k - 1) + interval(grid, along_x, k));
}

double grid_size(const Grid *grid, bool along_x, int64_t k)
{
    if (grid->is_line && !along_x)
        return 1;
    return grid->on_nodes ? around(grid, along_x, k) : interval(grid, along_x, k);
}

double grid_gap(const Grid *grid, bool along_x, int64_t k)
{
    if (grid->is_line && !along_x)
        return 0.5;
    return grid->on_nodes ? interval(grid, along_x, k - 1) : around(grid, along_x, k);
}

double faces_position(const double *faces, int64_t count, double coordinate)
{
    const int64_t cell = (int64_t)fmin(fmax(coordinate, 0), (double)(count - 1));
    return faces[cell] + (coordinate - (double)cell) * (faces[cell + 1] - faces[cell]);
}

double faces_coordinate(const double *faces, int64_t count, double position)
{
    int64_t cell = 0;
    for (int64_t last = count - 1; cell < last;) {
        const int64_t middle = (cell + last + 1) / 2;
        if (faces[middle] <= position)
            cell = middle;
        else
            last = middle - 1;
    }
    return (double)cell + (position - faces[cell]) / (faces[cell + 1] - faces[cell]);
}
