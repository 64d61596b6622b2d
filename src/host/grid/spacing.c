/* Cells whose size varies along an axis. */
#include "grid/grid.h"

#include <stdio.h>

/* Sizes follow the value at the centres of equal cells, scaled to fill the span. */
static Status stretch_axis(Context *ctx, const Value *spacing, Variable variable, const Value *edges, int64_t count,
                           const double **stretched)
{
    if (!spacing)
        return RHEI_OK;
    if (!edges)
        return REJECT(ctx, spacing->place, "%s needs a grid that has %s", spacing->key->name, variable_name(variable));
    const double low = edges->numbers[0], span = edges->numbers[1] - low;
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
    TRY(stretch_axis(ctx, section_value(section, "x_spacing"), VAR_X, section_value(section, "x"), grid->layout.nx,
                     &grid->x_faces));
    return stretch_axis(ctx, section_value(section, "y_spacing"), VAR_Y, section_value(section, "y"), grid->layout.ny,
                        &grid->y_faces);
}

bool grid_is_stretched(const Grid *grid) { return grid->x_faces || grid->y_faces; }

double grid_width(const Grid *grid, int64_t i)
{
    return grid->x_faces ? grid->x_faces[i + 1] - grid->x_faces[i] : grid->dx;
}

double grid_height(const Grid *grid, int64_t j)
{
    return grid->y_faces ? grid->y_faces[j + 1] - grid->y_faces[j] : grid->dy;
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
