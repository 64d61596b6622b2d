#include "grid/polygon.h"

static Point point_before(const Polygon *polygon, size_t k)
{
    return polygon_point(polygon, k + polygon->vertices.count - 1);
}

double polygon_angle(const Polygon *polygon, size_t k)
{
    return interior_angle(point_before(polygon, k), polygon_point(polygon, k), polygon_point(polygon, k + 1));
}

static double distance_to_line(Point from, Point to, Point point)
{
    return point_distance(point, point_between(from, to, nearest_share(from, to, point)));
}

/* Whether vertex k lies on edge e, or the edge that starts at it crosses that. */
static bool meets(const Polygon *polygon, size_t k, size_t e, double reach)
{
    const size_t count = polygon->vertices.count;
    const Point a = polygon_point(polygon, k), b = polygon_point(polygon, k + 1), c = polygon_point(polygon, e),
                d = polygon_point(polygon, e + 1);
    if (k == e || k == (e + 1) % count)
        return k == e && point_distance(a, b) <= reach;
    return distance_to_line(c, d, a) <= reach ||
           (turn_of(a, b, c) * turn_of(a, b, d) < 0 && turn_of(c, d, a) * turn_of(c, d, b) < 0);
}

static void reverse(Polygon *polygon)
{
    Vertex *v = polygon->vertices.items;
    const size_t count = polygon->vertices.count;
    for (size_t k = 0; k < count / 2; k++) {
        const Vertex kept = v[k];
        v[k] = v[count - 1 - k];
        v[count - 1 - k] = kept;
    }
    const int32_t first = v[0].rim;
    for (size_t k = 0; k < count; k++)
        v[k].rim = k + 1 < count ? v[k + 1].rim : first;
}

Status polygon_check(Context *ctx, Polygon *polygon)
{
    const size_t count = polygon->vertices.count;
    double area = 0, extent = 0;
    for (size_t k = 0; k < count; k++) {
        area += turn_of(polygon_point(polygon, 0), polygon_point(polygon, k), polygon_point(polygon, k + 1));
        extent = fmax(extent, point_distance(polygon_point(polygon, k), (Point){0, 0}));
    }
    for (size_t k = 0; k < count; k++)
        if (polygon->vertices.items[k].radius > 0 && polygon->vertices.items[k].radius < 1e-11 * extent)
            return REJECT(ctx, polygon->place, "a size of %g at a corner is lost in round-off",
                          polygon->vertices.items[k].radius);
    for (size_t k = 0; k < count; k++)
        for (size_t e = 0; e < count; e++)
            if (meets(polygon, k, e, 1e-10 * extent))
                return REJECT(ctx, polygon->place,
                              "the outline touches or crosses itself, on its edges from (%g, %g) and from (%g, %g)",
                              polygon_point(polygon, k).x, polygon_point(polygon, k).y, polygon_point(polygon, e).x,
                              polygon_point(polygon, e).y);
    if (area < 0)
        reverse(polygon);
    return RHEI_OK;
}

/* Within a corner the triangles are smaller still, so that its row of eddies is resolved. */
static double size_in_corner(const Polygon *polygon, size_t k, double angle, Point point, double distance)
{
    const Point at = polygon_point(polygon, k), before = point_before(polygon, k),
                after = polygon_point(polygon, k + 1);
    const double back = point_distance(before, at), ahead = point_distance(at, after);
    const double outside = real_max(-turn_of(before, at, point) / back, -turn_of(at, after, point) / ahead);
    return real_min(angle / 3, 0.4) * (distance + polygon->vertices.items[k].radius) +
           real_max(real_max(distance - real_min(back, ahead), outside), 0);
}

double polygon_size_at(const Polygon *polygon, const double *angles, Point point)
{
    double size = polygon->far_size;
    for (size_t k = 0; k < polygon->lines.count; k++) {
        const FineLine *line = &polygon->lines.items[k];
        size = real_min(size, line->size + distance_to_line(line->from, line->to, point));
    }
    for (size_t k = 0; k < polygon->vertices.count; k++) {
        const Vertex *vertex = &polygon->vertices.items[k];
        if (vertex->radius == 0)
            continue;
        const double distance = point_distance(point, vertex->at);
        size = real_min(size, distance + vertex->radius);
        if (angles[k] < 3)
            size = real_min(size, size_in_corner(polygon, k, angles[k], point, distance));
    }
    return polygon->fineness * size;
}
