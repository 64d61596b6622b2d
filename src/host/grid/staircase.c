#include "grid/staircase.h"

#include <stdlib.h>

typedef struct {
    const Grid *grid;
    TakeFace *take;
    void *user;
    bool has_face;
} Walk;

/* Walks along one face, from a corner of the grid in a direction. A corner has the index of the cell
 * north-east of it. */
static Status walk_face(Walk *walk, CellIndex corner, Side direction)
{
    const CellIndex ahead = side_is_ahead(direction) ? corner : cell_beside(corner, direction);
    const Side back = side_is_x(direction) ? SIDE_SOUTH : SIDE_WEST;
    const CellIndex behind = cell_beside(ahead, back);
    const double sign = (direction == SIDE_NORTH || direction == SIDE_WEST) != walk->grid->mirrored ? 1 : -1;
    const bool from_ahead = grid_is_active(walk->grid, ahead.i, ahead.j);
    if (!from_ahead && !grid_is_active(walk->grid, behind.i, behind.j))
        return RHEI_OK;
    if (!part_owns(walk->grid, from_ahead ? ahead.j : behind.j))
        return RHEI_OK;
    walk->has_face = true;
    return from_ahead ? walk->take(walk->user, ahead, back, sign)
                      : walk->take(walk->user, behind, side_opposite(back), sign);
}

static Status walk_straight(Walk *walk, CellIndex from, CellIndex to)
{
    const double across = (double)llabs(to.i - from.i), up = (double)llabs(to.j - from.j);
    for (CellIndex corner = from; corner.i != to.i || corner.j != to.j;) {
        const bool along_x =
            ((double)llabs(corner.i - from.i) + 0.5) * up < ((double)llabs(corner.j - from.j) + 0.5) * across;
        const Side direction =
            along_x ? (to.i > from.i ? SIDE_EAST : SIDE_WEST) : (to.j > from.j ? SIDE_NORTH : SIDE_SOUTH);
        TRY(walk_face(walk, corner, direction));
        corner = cell_beside(corner, direction);
    }
    return RHEI_OK;
}

static Status reject_line(Context *ctx, const Grid *grid, const Section *section, const char *problem)
{
    const Box box = grid->user_extent;
    return REJECT(ctx, section_value(section, "line")->place,
                  "the line of %s %s; the grid spans x = %.10g to %.10g and y = %.10g to %.10g", section->label,
                  problem, box.low.x, box.high.x, box.low.y, box.high.y);
}

/* A point on the first row of nodes is on the edge, not half a cell inside it. */
static int64_t nearest_corner(const Grid *grid, double coordinate)
{
    return grid->on_nodes && coordinate == 0.5 ? 0 : llround(coordinate);
}

Status staircase_walk(Crew *crew, const Grid *grid, const Section *section, TakeFace *take, void *user)
{
    Context *ctx = crew->ctx;
    const Value *line = section_value(section, "line");
    if ((grid->nodes && !grid->corners) || grid->upright)
        return REJECT(ctx, line->place, "%s needs a grid of rectangles that has x", section->label);
    Walk walk = {grid, take, user, false};
    const double reach =
        1000 + 2 * (double)(grid->layout.nx + grid_whole_rows(grid)); /* cells: a line may overshoot the grid */
    CellIndex from = {0, 0};
    for (size_t k = 0; 2 * k < line->count; k++) {
        Point at;
        TRY(grid_point(ctx, grid, line, k, &at));
        if (!(fabs(at.x) < reach && fabs(at.y) < reach))
            return reject_line(ctx, grid, section, grid->nodes ? "has a point off the grid" : "has a point far away");
        const CellIndex to = {nearest_corner(grid, at.x),
                              nearest_corner(grid, at.y + (double)grid->rows_below) - grid->rows_below};
        if (k > 0)
            TRY(walk_straight(&walk, from, to));
        from = to;
    }
    TRY(crew_any(crew, &walk.has_face));
    return walk.has_face ? RHEI_OK : reject_line(ctx, grid, section, "passes along no face of an active cell");
}
