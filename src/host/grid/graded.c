#include "grid/graded.h"

typedef struct {
    const Value *ends, *counts, *grading, *spacing;
    const double *cells; /* of each segment */
    size_t segments;
} GradedAxis;

static GradedAxis axis_of(const Section *section, int index)
{
    static const char *const keys[2][4] = {{"x", "x_cells", "x_grading", "x_spacing"},
                                           {"y", "y_cells", "y_grading", "y_spacing"}};
    const Value *both = section_value(section, "cells");
    GradedAxis axis = {section_value(section, keys[index][0]), section_value(section, keys[index][1]),
                       section_value(section, keys[index][2]), section_value(section, keys[index][3])};
    axis.segments = axis.ends->count - 1;
    axis.cells = axis.counts ? axis.counts->numbers : both && axis.segments == 1 ? both->numbers + index : NULL;
    return axis;
}

static Status check_per_segment(Context *ctx, const GradedAxis *axis, const Value *list)
{
    if (!list || list->count == axis->segments)
        return RHEI_OK;
    return REJECT(ctx, list->place, "%s needs one number for each segment of %s, which has %zu", list->key->name,
                  axis->ends->key->name, axis->segments);
}

static Status count_cells(Context *ctx, const Section *section, const GradedAxis *axis, int64_t *count)
{
    const char *name = axis->ends->key->name;
    if (!axis->cells)
        return REJECT(ctx, axis->segments > 1 ? axis->ends->place : section->place,
                      axis->segments > 1 ? "an axis with segments needs %s_cells" : "[grid] needs cells, or %s_cells",
                      name);
    if (axis->counts && section_value(section, "cells"))
        return REJECT(ctx, axis->counts->place, "give either cells, or x_cells and y_cells");
    if (axis->spacing && (axis->grading || axis->segments > 1))
        return REJECT(ctx, axis->spacing->place, "%s_spacing goes with neither segments nor %s_grading", name, name);
    TRY(check_per_segment(ctx, axis, axis->counts));
    TRY(check_per_segment(ctx, axis, axis->grading));
    for (size_t s = 0; s < axis->segments; s++) {
        const double length = axis->ends->numbers[s + 1] - axis->ends->numbers[s];
        if (!(length > 0 && isfinite(length)))
            return REJECT(ctx, axis->ends->place, "%s must go from the lower edge to the higher", name);
        *count += (int64_t)axis->cells[s];
    }
    if (*count > MOST_CELLS_PER_SIDE)
        return REJECT(ctx, axis->ends->place, "an axis may have at most %d cells", MOST_CELLS_PER_SIDE);
    return RHEI_OK;
}

Status graded_lay_out(Context *ctx, const Section *section, Grid *grid)
{
    const GradedAxis x = axis_of(section, 0), y = axis_of(section, 1);
    int64_t nx = 0, ny = 0;
    TRY(count_cells(ctx, section, &x, &nx));
    TRY(count_cells(ctx, section, &y, &ny));
    const Box box = {{x.ends->numbers[0], y.ends->numbers[0]},
                     {x.ends->numbers[x.segments], y.ends->numbers[y.segments]}};
    grid_of_box(box, nx, ny, grid);
    return RHEI_OK;
}

/* Sizes grow geometrically. faces[0] is known. */
static void grade_segment(double *faces, int64_t count, double end, double grading)
{
    const double rate = count > 1 ? log(grading) / (double)(count - 1) : 0;
    for (int64_t k = 1; k < count; k++) {
        const double share =
            rate != 0 ? expm1(rate * (double)k) / expm1(rate * (double)count) : (double)k / (double)count;
        faces[k] = faces[0] + share * (end - faces[0]);
    }
    faces[count] = end;
}

static Status place_axis(Context *ctx, GradedAxis axis, int64_t count, const double **placed)
{
    if (axis.segments == 1 && !axis.grading)
        return RHEI_OK;
    double *faces = context_alloc(ctx, (size_t)count + 1, sizeof *faces);
    NEED(*placed = faces);
    faces[0] = axis.ends->numbers[0];
    for (size_t s = 0; axis.cells && s < axis.segments; faces += (int64_t)axis.cells[s++])
        grade_segment(faces, (int64_t)axis.cells[s], axis.ends->numbers[s + 1],
                      axis.grading ? axis.grading->numbers[s] : 1);
    return RHEI_OK;
}

Status graded_place_faces(Context *ctx, const Section *section, Grid *grid)
{
    TRY(grid_stretch(ctx, section, grid));
    TRY(place_axis(ctx, axis_of(section, 0), grid->layout.nx, &grid->x_faces));
    return place_axis(ctx, axis_of(section, 1), grid->layout.ny, &grid->y_faces);
}
