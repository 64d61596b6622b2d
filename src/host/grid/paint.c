#include "grid/paint.h"

#include "grid/quadrilateral.h"
#include "grid/shapes.h"

typedef struct {
    Context *ctx;
    const Grid *grid;
    double *packed, value;
    const Vertex *first, *end;
    LIST_OF(double) crossings; /* x of the outline, at the present y */
} Brush;

static Status find_crossings(Brush *brush, double y)
{
    brush->crossings.count = 0;
    for (const Vertex *v = brush->first + 1; v < brush->end; v++) {
        const Point a = v[-1].at, b = v->at;
        if (v->begins || (a.y <= y) == (b.y <= y))
            continue;
        double *x = LIST_ADD(brush->ctx, brush->crossings);
        NEED(x);
        *x = a.x + (y - a.y) / (b.y - a.y) * (b.x - a.x);
    }
    return RHEI_OK;
}

static bool is_inside(const Brush *brush, double x)
{
    bool inside = false;
    for (size_t k = 0; k < brush->crossings.count; k++)
        inside ^= brush->crossings.items[k] <= x;
    return inside;
}

/* In grid coordinates. A fitted grid is searched whole. */
static Box reach_of(const Brush *brush)
{
    const Grid *grid = brush->grid;
    const Point size = {(double)grid->layout.nx, (double)grid->layout.ny};
    Box box = EMPTY_BOX;
    if (grid->nodes)
        return (Box){{0, 0}, size};
    for (const Vertex *v = brush->first; v < brush->end; v++)
        box = box_including(box, grid_from_map(grid, v->at));
    return (Box){{fmin(fmax(box.low.x, 0), size.x), fmin(fmax(box.low.y, 0), size.y)},
                 {fmax(fmin(box.high.x + 1, size.x), 0), fmax(fmin(box.high.y + 1, size.y), 0)}};
}

static Status paint_area(Brush *brush)
{
    const Box reach = reach_of(brush);
    double y = NAN;
    for (int64_t j = (int64_t)reach.low.y; j < (int64_t)reach.high.y; j++) {
        for (int64_t i = (int64_t)reach.low.x; i < (int64_t)reach.high.x; i++) {
            const Point centre = grid_to_map(brush->grid, (Point){(double)i + 0.5, (double)j + 0.5});
            if (centre.y != y)
                TRY(find_crossings(brush, y = centre.y));
            if (is_inside(brush, centre.x))
                brush->packed[j * brush->grid->layout.nx + i] = brush->value;
        }
    }
    return RHEI_OK;
}

static void paint_point(const Brush *brush, Point at)
{
    const Layout *layout = &brush->grid->layout;
    if (at.x >= 0 && at.x < (double)layout->nx && at.y >= 0 && at.y < (double)layout->ny)
        brush->packed[(int64_t)at.y * layout->nx + (int64_t)at.x] = brush->value;
}

/* Its cells touch at their corners at least, so no water passes between them. */
static void paint_segment(const Brush *brush, Point a, Point b)
{
    const Grid *grid = brush->grid;
    const Point from = grid_from_map(grid, a), to = grid_from_map(grid, b);
    const double most = 1e7, cells = fabs(to.x - from.x) + fabs(to.y - from.y);
    const double per_cell = grid_is_stretched(grid) || grid->nodes ? 64 : 4;
    const int64_t steps =
        1 + (int64_t)fmin(per_cell * (isnan(cells) ? (double)(grid->layout.nx + grid->layout.ny) : cells) + 0.37, most);
    for (int64_t k = 0; k <= steps; k++)
        paint_point(brush, grid_from_map(grid, point_between(a, b, (double)k / (double)steps)));
}

static Status find_value(Context *ctx, const Value *file, const Shapes *shapes, const Shape *shape, double *value)
{
    *value = shapes->has_attribute ? file->factor * shape->number : 1;
    if (file->classes && !shapes->has_attribute)
        return REJECT(ctx, file->place, "name the attribute of \"%s\" that holds the classes, after a colon",
                      file->path);
    if (file->classes && shape->text)
        return classes_look_up(ctx, file->classes, shape->text, shape->number, file->place, value);
    if (isnan(*value) && shape->text && shape->text[0])
        return REJECT(ctx, file->place,
                      "\"%s\" has \"%.80s\" for %s, which is no number; look classes up by adding: via table.csv",
                      file->path, shape->text, file->key->name);
    return RHEI_OK;
}

Status paint_shapes(Context *ctx, const Value *file, const Grid *grid, double *packed)
{
    Shapes shapes;
    TRY(shapes_read(ctx, file, grid, &shapes));
    if (!shapes.has_attribute && file->key->unit)
        return REJECT(ctx, file->place, "name the attribute of \"%s\" that holds %s, after a colon", file->path,
                      file->key->name);
    for (int64_t k = 0; k < grid_cell_count(grid); k++)
        packed[k] = shapes.has_attribute ? (double)NAN : 0;
    Brush brush = {ctx, grid, packed};
    FOR_EACH (const Shape, shape, shapes.list) {
        TRY(find_value(ctx, file, &shapes, shape, &brush.value));
        brush.first = shapes.vertices.items + shape->first;
        brush.end = brush.first + shape->count;
        if (isnan(brush.value))
            continue;
        if (shape->kind == SHAPE_AREA)
            TRY(paint_area(&brush));
        for (const Vertex *v = brush.first; shape->kind != SHAPE_AREA && v < brush.end; v++)
            paint_segment(&brush, v[v->begins ? 0 : -1].at, v->at);
    }
    context_free(ctx, brush.crossings.items);
    shapes_free(ctx, &shapes);
    return RHEI_OK;
}
