#include "grid/staircase.h"

#include "grid/shapes.h"

#include <stdlib.h>

typedef struct {
    Context *ctx;
    const Grid *grid;
    const Section *section;
    TakeStair *take;
    void *user;
    double share, level; /* at the present face */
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
    const Stair stair = {from_ahead ? ahead : behind, from_ahead ? back : side_opposite(back), sign, walk->share,
                         walk->level};
    walk->has_face = true;
    return walk->take(walk->user, &stair);
}

static Status walk_straight(Walk *walk, CellIndex from, CellIndex to, const double levels[2])
{
    const double across = (double)llabs(to.i - from.i), up = (double)llabs(to.j - from.j);
    for (CellIndex corner = from; corner.i != to.i || corner.j != to.j;) {
        const bool along_x =
            ((double)llabs(corner.i - from.i) + 0.5) * up < ((double)llabs(corner.j - from.j) + 0.5) * across;
        const Side direction =
            along_x ? (to.i > from.i ? SIDE_EAST : SIDE_WEST) : (to.j > from.j ? SIDE_NORTH : SIDE_SOUTH);
        const double done = ((double)(llabs(corner.i - from.i) + llabs(corner.j - from.j)) + 0.5) / (across + up);
        walk->level = levels[0] + done * (levels[1] - levels[0]);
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

/* Between two points in grid coordinates. A line may overshoot the grid. */
static Status walk_segment(Walk *walk, Point a, Point b, const double levels[2])
{
    const Grid *grid = walk->grid;
    const double reach = 1000 + 2 * (double)(grid->layout.nx + grid_whole_rows(grid)), below = (double)grid->rows_below;
    if (!(fabs(a.x) < reach && fabs(b.x) < reach && fabs(a.y + below) < reach && fabs(b.y + below) < reach))
        return reject_line(walk->ctx, grid, walk->section,
                           grid->nodes ? "has a point off the grid" : "has a point far away");
    const Point span = {fabs(b.x - a.x) * grid->dx, fabs(b.y - a.y) * grid->dy};
    walk->share = hypot(span.x, span.y) / (span.x + span.y);
    return walk_straight(
        walk, (CellIndex){nearest_corner(grid, a.x), nearest_corner(grid, a.y + below) - grid->rows_below},
        (CellIndex){nearest_corner(grid, b.x), nearest_corner(grid, b.y + below) - grid->rows_below}, levels);
}

static Status walk_numbers(Walk *walk, const Value *line)
{
    Point from, to;
    TRY(grid_point(walk->ctx, walk->grid, line, 0, &from));
    for (size_t k = 1; 2 * k < line->count; k++, from = to) {
        TRY(grid_point(walk->ctx, walk->grid, line, k, &to));
        TRY(walk_segment(walk, from, to, (const double[]){NAN, NAN}));
    }
    return RHEI_OK;
}

static bool misses_grid(const Grid *grid, Point a, Point b)
{
    return fmax(a.x, b.x) < -1 || fmin(a.x, b.x) > (double)grid->layout.nx + 1 ||
           fmax(a.y, b.y) < (double)-grid->rows_below - 1 ||
           fmin(a.y, b.y) > (double)(grid->layout.ny + grid->rows_above) + 1;
}

static Status walk_file(Walk *walk, const Value *file)
{
    Shapes shapes;
    TRY(shapes_read(walk->ctx, file, walk->grid, &shapes));
    FOR_EACH (const Shape, shape, shapes.list) {
        const Vertex *first = shapes.vertices.items + shape->first;
        for (const Vertex *v = first + 1; v < first + shape->count; v++) {
            const Point a = grid_from_map(walk->grid, v[-1].at), b = grid_from_map(walk->grid, v->at);
            const double levels[] = {file->factor * (shapes.has_attribute ? shape->number : v[-1].z),
                                     file->factor * (shapes.has_attribute ? shape->number : v->z)};
            if (!v->begins && !misses_grid(walk->grid, a, b))
                TRY(walk_segment(walk, a, b, levels));
        }
    }
    shapes_free(walk->ctx, &shapes);
    return RHEI_OK;
}

Status staircase_walk(Crew *crew, const Grid *grid, const Section *section, TakeStair *take, void *user)
{
    const Value *line = section_value(section, "line");
    if ((grid->nodes && !grid->corners) || grid->upright)
        return REJECT(crew->ctx, line->place, "%s needs a grid of rectangles that has x", section->label);
    Walk walk = {crew->ctx, grid, section, take, user};
    TRY(line->path ? walk_file(&walk, line) : walk_numbers(&walk, line));
    TRY(crew_any(crew, &walk.has_face));
    return walk.has_face ? RHEI_OK : reject_line(crew->ctx, grid, section, "passes along no face of an active cell");
}
