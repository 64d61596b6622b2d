/* From [boundary] sections to the boundary of each cell outside, and a meter for each that is no wall. */
#include "models/shallow_water/flood.h"

/* A face between a cell inside and one outside. */
typedef struct {
    CellIndex cell;
    Side side;
    size_t boundary;
    double bed, manning;
} Border;

typedef struct {
    Builder *b;
    const double *manning;
    Segments segments;       /* boundary FIRST_SIDE + k comes from segment k */
    LIST_OF(Border) borders; /* of the whole grid, but for those of obstacles */
} Boundaries;

static Status add_boundary(Builder *b, const Section *section, Side side)
{
    SwBoundary *boundary = LIST_ADD(b->ctx, b->boundaries);
    NEED(boundary);
    *boundary = (SwBoundary){.kind = SW_WALL, .side = side, .lowest_bed = HUGE_VAL, .least_manning = HUGE_VAL};
    if (!section)
        return RHEI_OK;
    boundary->kind = (SwBoundaryKind)section_value(section, "type")->choice;
    const Value *value = section_value(section, boundary->kind == SW_LEVEL ? "level" : "discharge");
    TRY(timeline_series(&b->timeline, value, &boundary->value_series, NULL));
    return timeline_series(&b->timeline, section_value(section, "depth"), &boundary->depth_series, NULL);
}

/* On a fitted grid, the middle of the face to it. */
static Point centre_of_outside(const Grid *grid, CellIndex outside)
{
    const Point centre = {(double)outside.i + 0.5, (double)outside.j + 0.5};
    if (!grid->nodes)
        return centre;
    const Point low = grid_clamp(grid, (Point){centre.x - 0.5, centre.y - 0.5}),
                high = grid_clamp(grid, (Point){centre.x + 0.5, centre.y + 0.5});
    return (Point){0.5 * (low.x + high.x), 0.5 * (low.y + high.y)};
}

/* Hands the cell outside to the segment of its side that holds its centre. */
static Status add_border(Boundaries *all, CellIndex cell, Side side)
{
    const Builder *b = all->b;
    const CellIndex outside = cell_beside(cell, side);
    SwMark *mark = mark_at(b, outside);
    if (!(*mark & SW_OUTSIDE) || (*mark & SW_INDEX) == INNER_WALL)
        return RHEI_OK;
    size_t segment = 0;
    TRY(segments_find(b->ctx, &all->segments, b->sampling.grid, b->boundaries.items[*mark & SW_INDEX].side,
                      centre_of_outside(b->sampling.grid, outside), &segment));
    *mark = (SwMark)(SW_OUTSIDE | (FIRST_SIDE + segment));
    if (!part_owns(b->sampling.grid, cell.j))
        return RHEI_OK;
    Border *border = LIST_ADD(b->ctx, all->borders);
    NEED(border);
    const int64_t index = packed_index(b, cell);
    *border = (Border){{cell.i, cell.j + b->sampling.grid->rows_below},
                       side,
                       FIRST_SIDE + segment,
                       b->bed[index] - b->flood->args.fields.datum,
                       all->manning ? all->manning[index] : b->flood->args.fields.manning.uniform};
    return RHEI_OK;
}

static Status find_borders(Boundaries *all)
{
    const Builder *b = all->b;
    for (CellIndex cell = {0, 0}; cell.j < b->layout->ny; cell.j++)
        for (cell.i = 0; cell.i < b->layout->nx; cell.i++)
            for (Side side = 0; (*mark_at(b, cell) & SW_EDGE) && side < SIDE_COUNT; side++)
                TRY(add_border(all, cell, side));
    TRY(CREW_GATHER(b->crew, all->borders));
    for (size_t k = 0; k < all->borders.count; k++)
        all->borders.items[k].cell.j -= b->sampling.grid->rows_below;
    return RHEI_OK;
}

static bool lets_water_pass(const SwBoundary *boundary, Side side)
{
    return boundary->kind != SW_WALL && (boundary->kind != SW_INFLOW || side == boundary->side);
}

static void measure_borders(Boundaries *all)
{
    Builder *b = all->b;
    for (size_t k = 0; k < all->borders.count; k++) {
        const Border border = all->borders.items[k];
        SwBoundary *boundary = &b->boundaries.items[border.boundary];
        if (boundary->kind != SW_WALL && !lets_water_pass(boundary, border.side))
            continue;
        const Point size = flood_cell_size(b->flood, border.cell);
        boundary->per_dx = fmax(boundary->per_dx, 1 / size.x);
        boundary->per_dy = fmax(boundary->per_dy, 1 / size.y);
        boundary->width += flood_face_length(b->flood, border.cell, border.side);
        boundary->lowest_bed = fmin(boundary->lowest_bed, border.bed);
        boundary->least_manning = fmin(boundary->least_manning, border.manning);
    }
}

/* The default scheme can pass over a depth that contradicts the flow. */
static Status check_inflow(const Builder *b, const Section *section, double width)
{
    const Value *depth = section_value(section, "depth"), *discharge = section_value(section, "discharge");
    if (!depth || depth->uses || discharge->uses)
        return RHEI_OK;
    const double q = discharge->numbers[0] / width,
                 critical = cbrt(q * q / case_number(b->input, "physics", "gravity"));
    if (depth->numbers[0] <= critical)
        return RHEI_OK;
    const char *format =
        "depth = %.80s is above the critical one, %.6g m: the inflow is subcritical, and takes only a discharge";
    if (b->flood->scheme != SW_MUSCL_HANCOCK)
        return REJECT(b->ctx, depth->place, format, depth->text, critical);
    warn(b->ctx, depth->place, format, depth->text, critical);
    return RHEI_OK;
}

static Status meter_boundary(Boundaries *all, size_t index)
{
    Builder *b = all->b;
    SwBoundary *boundary = &b->boundaries.items[index];
    const Segment *origin = &all->segments.items[index - FIRST_SIDE];
    const bool feeds = boundary->kind == SW_LEVEL || boundary->kind == SW_INFLOW;
    if (boundary->width == 0 && (index >= FIRST_SIDE + SIDE_COUNT || boundary->kind == SW_INFLOW))
        return segment_reject_empty(b->ctx, origin, b->sampling.grid);
    if (boundary->kind == SW_WALL)
        return RHEI_OK;
    TRY(check_inflow(b, origin->section, boundary->width));
    const size_t first_face = b->faces.count;
    for (size_t k = 0; k < all->borders.count; k++) {
        const Border border = all->borders.items[k];
        if (border.boundary != index || !lets_water_pass(boundary, border.side))
            continue;
        TRY(flood_add_face(b, border.cell, border.side, side_is_ahead(border.side) ? 1 : -1));
        boundary->lowest_count += sw_is_dry(border.bed - boundary->lowest_bed);
        if (feeds && part_owns(b->sampling.grid, border.cell.j))
            *mark_at(b, border.cell) |= SW_FED;
    }
    return flood_add_meter(b, origin->name, (int64_t)index, first_face);
}

Status flood_read_boundaries(Builder *b, const double *manning)
{
    Boundaries all = {.b = b, .manning = manning};
    TRY(segments_read(b->ctx, b->input, b->sampling.grid, &all.segments));
    TRY(add_boundary(b, NULL, SIDE_WEST));
    for (size_t k = 0; k < all.segments.count; k++)
        TRY(add_boundary(b, all.segments.items[k].section, all.segments.items[k].side));
    TRY(find_borders(&all));
    Status status = RHEI_OK;
    measure_borders(&all);
    for (size_t index = FIRST_SIDE; index < b->boundaries.count; index++)
        if (meter_boundary(&all, index) != RHEI_OK)
            status = b->ctx->error.status;
    context_free(b->ctx, all.borders.items);
    return status;
}
