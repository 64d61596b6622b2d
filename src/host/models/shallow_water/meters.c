/* The faces whose discharge is measured, and the section lines among them. */
#include "models/shallow_water/flood.h"

#include <stdlib.h>

Status flood_add_face(Builder *b, CellIndex cell, Side side, double sign)
{
    const Grid *grid = b->sampling.grid;
    SwFace *face = LIST_ADD(b->ctx, b->faces);
    NEED(face);
    *face = (SwFace){layout_cell(b->layout, cell.i, cell.j), side, sign * (side_is_x(side) ? grid->dy : grid->dx)};
    return RHEI_OK;
}

Status flood_add_meter(Builder *b, const char *prefix, int64_t boundary, size_t first_face)
{
    SwMeter *meter = LIST_ADD(b->ctx, b->flood->meters);
    ChannelSpec *channel = LIST_ADD(b->ctx, b->offer->channels);
    NEED(meter && channel && prefix);
    *meter = (SwMeter){
        .first_face = (int64_t)first_face, .face_count = (int64_t)(b->faces.count - first_face), .boundary = boundary};
    *channel = (ChannelSpec){{prefix, NULL}, "discharge", "m3/s"};
    return RHEI_OK;
}

/* Walks along one face, from a corner of the grid in a direction. A corner has the index of the cell
 * north-east of it. */
static Status walk_face(Builder *b, CellIndex corner, Side direction)
{
    const CellIndex ahead = side_is_ahead(direction) ? corner : cell_beside(corner, direction);
    const Side back = side_is_x(direction) ? SIDE_SOUTH : SIDE_WEST;
    const CellIndex behind = cell_beside(ahead, back);
    const double sign = direction == SIDE_NORTH || direction == SIDE_WEST ? 1 : -1; /* of the axis to the right */
    if (grid_is_active(b->sampling.grid, ahead.i, ahead.j))
        return flood_add_face(b, ahead, back, sign);
    return grid_is_active(b->sampling.grid, behind.i, behind.j) ? flood_add_face(b, behind, side_opposite(back), sign)
                                                                : RHEI_OK;
}

/* The staircase of faces nearest to a straight line. No water can slip through it. */
static Status walk_line(Builder *b, CellIndex from, CellIndex to)
{
    const double across = (double)llabs(to.i - from.i), up = (double)llabs(to.j - from.j);
    for (CellIndex corner = from; corner.i != to.i || corner.j != to.j;) {
        const bool along_x =
            ((double)llabs(corner.i - from.i) + 0.5) * up < ((double)llabs(corner.j - from.j) + 0.5) * across;
        const Side direction =
            along_x ? (to.i > from.i ? SIDE_EAST : SIDE_WEST) : (to.j > from.j ? SIDE_NORTH : SIDE_SOUTH);
        TRY(walk_face(b, corner, direction));
        corner = cell_beside(corner, direction);
    }
    return RHEI_OK;
}

static Status reject_line(const Builder *b, const Section *section, const char *problem)
{
    const Box box = b->sampling.grid->user_extent;
    return REJECT(b->ctx, section_value(section, "line")->place,
                  "the line of %s %s; the grid spans x = %.10g to %.10g and y = %.10g to %.10g", section->label,
                  problem, box.low.x, box.high.x, box.low.y, box.high.y);
}

static Status read_section(Builder *b, const Section *section)
{
    const Value *line = section_value(section, "line");
    const size_t first_face = b->faces.count;
    const double reach = 1000 + 2 * (double)(b->layout->nx + b->layout->ny); /* cells: a line may overshoot the grid */
    CellIndex from = {0, 0};
    for (size_t k = 0; 2 * k < line->count; k++) {
        Point at;
        TRY(grid_point(b->ctx, b->sampling.grid, line, k, &at));
        if (!(fabs(at.x) < reach && fabs(at.y) < reach))
            return reject_line(b, section, "has a point far away");
        const CellIndex to = {llround(at.x), llround(at.y)};
        if (k > 0)
            TRY(walk_line(b, from, to));
        from = to;
    }
    if (b->faces.count == first_face)
        return reject_line(b, section, "passes along no face of an active cell");
    return flood_add_meter(b, context_format(b->ctx, "section.%s", section->name), -1, first_face);
}

Status flood_read_sections(Builder *b)
{
    FOR_EACH_SECTION (section, b->input, "section")
        (void)read_section(b, section);
    return b->ctx->error.status;
}
