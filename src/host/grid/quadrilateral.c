#include "grid/quadrilateral.h"

Box box_around(const Point *points, int64_t count)
{
    Box box = {points[0], points[0]};
    for (int64_t k = 1; k < count; k++)
        box = (Box){{real_min(box.low.x, points[k].x), real_min(box.low.y, points[k].y)},
                    {real_max(box.high.x, points[k].x), real_max(box.high.y, points[k].y)}};
    return box;
}

Quadrilateral quadrilateral_at(const Grid *grid, int64_t i, int64_t j)
{
    const int64_t row = quadrilateral_columns(grid) + 1;
    const Point *first = (grid->corners ? grid->corners : grid->nodes) + j * row + i, *above = first + row;
    return (Quadrilateral){{first[0], first[1], above[0], above[1]}};
}

double quadrilateral_area(const Quadrilateral *cell)
{
    return 0.5 *
           point_cross(point_minus(cell->corner[3], cell->corner[0]), point_minus(cell->corner[2], cell->corner[1]));
}

static Point image_of(const Quadrilateral *cell, Point share)
{
    const Point *c = cell->corner;
    return point_between(point_between(c[0], c[1], share.x), point_between(c[2], c[3], share.x), share.y);
}

/* Newton's method; a parallelogram takes one step. */
Point quadrilateral_shares(const Quadrilateral *cell, Point point)
{
    enum { MOST_STEPS = 12 };
    const Point *c = cell->corner;
    Point share = {0.5, 0.5};
    for (int k = 0; k < MOST_STEPS; k++) {
        const Point along = point_between(point_minus(c[1], c[0]), point_minus(c[3], c[2]), share.y),
                    across = point_between(point_minus(c[2], c[0]), point_minus(c[3], c[1]), share.x),
                    miss = point_minus(point, image_of(cell, share));
        const double jacobian = point_cross(along, across);
        const Point step = {point_cross(miss, across) / jacobian, point_cross(along, miss) / jacobian};
        share = (Point){share.x + step.x, share.y + step.y};
        if (fabs(step.x) + fabs(step.y) < 1e-7)
            return share;
    }
    return (Point){HUGE_VAL, HUGE_VAL};
}

Point fitted_position(const Grid *grid, Point at)
{
    at = point_minus(at, grid_bounds(grid).low);
    const double i = fmin(fmax(floor(at.x), 0), (double)quadrilateral_columns(grid) - 1),
                 j = fmin(fmax(floor(at.y), 0), (double)quadrilateral_rows(grid) - 1);
    const Quadrilateral cell = quadrilateral_at(grid, (int64_t)i, (int64_t)j);
    return image_of(&cell, (Point){at.x - i, at.y - j});
}

Point quadrilateral_coordinates(const Grid *grid, int64_t i, int64_t j, Point share)
{
    const Point first = grid_bounds(grid).low;
    return (Point){(double)i + first.x + share.x, (double)j + first.y + share.y};
}

static bool is_near(const Quadrilateral *cell, Point point)
{
    const Box box = box_around(cell->corner, CORNER_COUNT);
    const double reach = box.high.x - box.low.x + box.high.y - box.low.y;
    return point.x > box.low.x - reach && point.x < box.high.x + reach && point.y > box.low.y - reach &&
           point.y < box.high.y + reach;
}

Point fitted_coordinates(const Grid *grid, Point point)
{
    Point best = {NAN, NAN};
    double least_miss = 0.25; /* cells */
    for (int64_t j = 0; j < quadrilateral_rows(grid); j++) {
        for (int64_t i = 0; i < quadrilateral_columns(grid) && least_miss > 0; i++) {
            const Quadrilateral cell = quadrilateral_at(grid, i, j);
            if (!is_near(&cell, point))
                continue;
            const Point share = quadrilateral_shares(&cell, point);
            const double miss = fmax(fabs(share.x - 0.5), fabs(share.y - 0.5)) - 0.5;
            if (miss < least_miss) {
                least_miss = miss;
                best = grid_clamp(grid, quadrilateral_coordinates(grid, i, j, share));
            }
        }
    }
    return best;
}
