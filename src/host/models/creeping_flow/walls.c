/* Shear and pressure along the walls, where the flow leaves and meets them, and the forces on them. */
#include "models/creeping_flow/creep.h"

#include <stdio.h>

/* ---- Forces ---- */

/* What the boundary adds to the residual of one end of an edge, by Simpson's rule. */
static Point end_traction(const Creep *c, MeshEdge edge, int which)
{
    const Shares end = node_shares(which == EDGE_START ? edge.side : next_corner(edge.side));
    const Motion m = flow_at(c, edge.triangle, end);
    const Point way = edge_way(c->mesh, edge), out = {way.y / 6, -way.x / 6};
    const double p = pressure_at(c, edge.triangle, end);
    return (Point){(m.slope[0][0] - p) * out.x + m.slope[0][1] * out.y,
                   m.slope[1][0] * out.x + (m.slope[1][1] - p) * out.y};
}

static void add_residual(const Creep *c, int32_t node, Point *force)
{
    *force = point_minus(*force, (Point){c->forces[node], c->forces[c->nodes + node]});
}

/* From the residuals of their nodes, since the stress is singular at a tip. A node at an end also bears part of the
 * next boundary, which is taken off. */
Point force_on(const Creep *c, int32_t first, int32_t last)
{
    const Triangulation *mesh = c->mesh;
    Point force = {0, 0};
    for (size_t k = 0; k < mesh->rim.count; k++) {
        const MeshEdge edge = mesh->rim.items[k], next = mesh_next_on_rim(mesh, edge);
        const bool is_in = edge_rim(mesh, edge) >= first && edge_rim(mesh, edge) <= last,
                   next_is_in = edge_rim(mesh, next) >= first && edge_rim(mesh, next) <= last;
        if (is_in)
            add_residual(c, edge_node(mesh, edge, EDGE_MIDDLE), &force);
        if (is_in || next_is_in)
            add_residual(c, edge_node(mesh, edge, EDGE_END), &force);
        if (is_in != next_is_in && edge_type(c, is_in ? next : edge) != RIM_IS_OUTLET) {
            const Point other = is_in ? end_traction(c, next, EDGE_START) : end_traction(c, edge, EDGE_END);
            force = (Point){force.x + other.x, force.y + other.y};
        }
    }
    return force;
}

/* ---- Along a wall ---- */

typedef enum { ALONG_X, ALONG_Y, ALONG_SHEAR, ALONG_PRESSURE, ALONG_COUNT } AlongWall;

/* At the middle of an edge. */
typedef struct {
    size_t passed; /* edges so far, with this one */
    double distance, half, values[ALONG_COUNT];
} WallPoint;

static bool step_along(const Creep *c, const Stretch *s, WallPoint *p)
{
    if (p->passed == s->count)
        return false;
    const MeshEdge edge = s->edges[s->is_reversed ? s->count - 1 - p->passed : p->passed];
    const double size = edge_length(c->mesh, edge);
    const Point way = edge_way(c->mesh, edge), t = {way.x / size, way.y / size},
                at = edge_point(c->mesh, edge, EDGE_MIDDLE);
    const Motion m = flow_at(c, edge.triangle, node_shares(3 + edge.side));
    const double shear =
        t.x * (m.slope[0][1] * t.x - m.slope[0][0] * t.y) + t.y * (m.slope[1][1] * t.x - m.slope[1][0] * t.y);
    *p = (WallPoint){p->passed + 1,
                     p->distance + p->half + size / 2,
                     size / 2,
                     {at.x, at.y, c->viscosity * (s->is_reversed ? -shear : shear),
                      c->viscosity * pressure_at(c, edge.triangle, node_shares(3 + edge.side))}};
    return true;
}

static WallPoint point_along(const WallPoint *a, const WallPoint *b, double share)
{
    WallPoint p = {.distance = a->distance + share * (b->distance - a->distance)};
    for (AlongWall k = 0; k < ALONG_COUNT; k++)
        p.values[k] = a->values[k] + share * (b->values[k] - a->values[k]);
    return p;
}

enum { MOST_ZEROS = 256 };

/* The flow leaves the wall where the shear falls through 0, and meets it where that rises. */
typedef struct {
    int count;
    WallPoint at[MOST_ZEROS];
    bool meets[MOST_ZEROS];
} Zeros;

static void find_zeros(const Creep *c, const Stretch *s, Zeros *zeros)
{
    const double noise = 1e-7 * c->viscosity * c->speed / sqrt(c->area);
    zeros->count = 0;
    for (WallPoint p = {0}, last = {0}; step_along(c, s, &p) && zeros->count < MOST_ZEROS;) {
        const double before = last.values[ALONG_SHEAR], now = p.values[ALONG_SHEAR];
        if (fabs(now) < noise)
            continue;
        if (before * now < 0) {
            zeros->at[zeros->count] = point_along(&last, &p, before / (before - now));
            zeros->meets[zeros->count++] = now > 0;
        }
        last = p;
    }
}

/* The distance of the first or the last of one kind; or NaN. */
static double outermost(const Zeros *zeros, bool meets, bool last)
{
    double distance = NAN;
    for (int k = 0; k < zeros->count; k++)
        if (zeros->meets[k] == meets && (last || isnan(distance)))
            distance = zeros->at[k].distance;
    return distance;
}

static bool is_wall(const Creep *c, const Stretch *s) { return c->conditions[s->rim].type == RIM_IS_WALL; }

/* Each is counted from the nearer foot. The floor's stretches are in order. */
static void report_fence(const Creep *c, Results *results)
{
    const Stretch *floor = c->stretches.items, *front = floor;
    while (floor->rim != RIM_FLOOR)
        floor++;
    while (front->rim != RIM_FRONT)
        front++;
    const char *metres = unit_if_si(c, "m");
    Zeros zeros;
    find_zeros(c, floor, &zeros);
    results_add(results, "separation", metres, floor->length - outermost(&zeros, false, false));
    find_zeros(c, front, &zeros);
    results_add(results, "attachment", metres, outermost(&zeros, true, true));
    find_zeros(c, floor + 1, &zeros);
    results_add(results, "reattachment", metres, outermost(&zeros, true, true));
    zeros.count -= zeros.count > 0 && !zeros.meets[zeros.count - 1]; /* the outlet's own */
    results_add(results, "second_reattachment", metres, outermost(&zeros, false, true));
    const Point force = force_on(c, RIM_FRONT, RIM_BACK);
    results_add(results, "force_x", unit_if_si(c, "N/m"), c->viscosity * force.x);
    results_add(results, "force_y", unit_if_si(c, "N/m"), c->viscosity * force.y);
}

/* Between the middles of two edges. Returns how far the point is from the walls, in edges. */
static double find_station(const Creep *c, Point at, WallPoint *found)
{
    double least = HUGE_VAL, miss = HUGE_VAL;
    FOR_EACH (const Stretch, s, c->stretches) {
        for (WallPoint p = {0}, last = {0}; is_wall(c, s) && step_along(c, s, &p); last = p) {
            const WallPoint *from = last.passed ? &last : &p;
            const Point a = {from->values[ALONG_X], from->values[ALONG_Y]}, b = {p.values[ALONG_X], p.values[ALONG_Y]};
            const double share = nearest_share(a, b, at), distance = point_distance(at, point_between(a, b, share));
            if (distance < least) {
                least = distance;
                miss = distance / (2 * p.half);
                *found = point_along(from, &p, share);
            }
        }
    }
    return miss;
}

static Point station_point(const Section *station) { return *(const Point *)section_value(station, "at")->numbers; }

Status creep_check_stations(const Creep *c)
{
    WallPoint found;
    FOR_EACH_SECTION (section, c->input, "station")
        if (find_station(c, station_point(section), &found) > 1)
            (void)REJECT(c->ctx, section_value(section, "at")->place,
                         "%s lies on no wall; within the fluid, use a probe", section->label);
    return c->ctx->error.status;
}

void creep_report_walls(const Creep *c, Results *results)
{
    if (c->shape.has_fence)
        report_fence(c, results);
    FOR_EACH (const Stretch, s, c->stretches) {
        if (!is_wall(c, s) || (c->shape.has_fence && s->rim >= RIM_FRONT))
            continue;
        if (s == c->stretches.items || s[-1].rim != s->rim) {
            const Owner boundary = {c->mesh->names.items[s->rim].name, NULL};
            const Point force = force_on(c, s->rim, s->rim);
            results_add_owned(results, boundary, "", "force_x", unit_if_si(c, "N/m"), c->viscosity * force.x);
            results_add_owned(results, boundary, "", "force_y", unit_if_si(c, "N/m"), c->viscosity * force.y);
        }
        Zeros zeros;
        find_zeros(c, s, &zeros);
        results_add_owned(results, (Owner){s->name, NULL}, "", "separation", unit_if_si(c, "m"),
                          outermost(&zeros, false, false));
        results_add_owned(results, (Owner){s->name, NULL}, "", "reattachment", unit_if_si(c, "m"),
                          outermost(&zeros, true, true));
    }
    FOR_EACH_SECTION (section, c->input, "station") {
        char prefix[2 * RHEI_NAME_SIZE];
        snprintf(prefix, sizeof prefix, "station.%s", section->name);
        WallPoint found = {0};
        find_station(c, station_point(section), &found);
        results_add_owned(results, (Owner){prefix, NULL}, "", "shear", unit_if_si(c, "Pa"), found.values[ALONG_SHEAR]);
        results_add_owned(results, (Owner){prefix, NULL}, "", "pressure", unit_if_si(c, "Pa"),
                          found.values[ALONG_PRESSURE]);
    }
}

static Status chart_wall(const Creep *c, const Stretch *s, Charts *charts)
{
    const char *metres = c->is_si ? "m" : "", *pascals = c->is_si ? "Pa" : "";
    Chart outline =
              {"wall",
               s->name,
               {"distance", metres},
               {{"x", metres}, {"y", metres}, {"shear", pascals, TRACE_DRAWN}, {"pressure", pascals, TRACE_DRAWN}},
               .rows = s->count},
          *chart = NULL;
    TRY(charts_add(c->ctx, charts, outline, &chart));
    for (WallPoint p = {0}; step_along(c, s, &p);)
        chart_put(chart, p.passed - 1, p.distance, p.values);
    Zeros zeros;
    find_zeros(c, s, &zeros);
    outline = (Chart){"zeros",
                      s->name,
                      {"distance", metres},
                      {{"x", metres}, {"y", metres}, {"reattaches", ""}},
                      .rows = (size_t)zeros.count};
    TRY(charts_add(c->ctx, charts, outline, &chart));
    for (int k = 0; k < zeros.count; k++)
        chart_put(chart, (size_t)k, zeros.at[k].distance,
                  (double[]){zeros.at[k].values[ALONG_X], zeros.at[k].values[ALONG_Y], zeros.meets[k]});
    return RHEI_OK;
}

Status creep_chart_walls(const Creep *c, Charts *charts)
{
    FOR_EACH (const Stretch, s, c->stretches)
        if (is_wall(c, s))
            TRY(chart_wall(c, s, charts));
    return RHEI_OK;
}
