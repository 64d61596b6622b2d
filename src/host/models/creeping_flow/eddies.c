/* The centres of the eddies, their strengths, and how those in a corner compare with Moffatt's (1964). */
#include "core/complex_numbers.h"
#include "models/creeping_flow/creep.h"

#include <stdio.h>
#include <stdlib.h>

enum { REPORTED_EDDIES = 4, DRAWN_EDDIES = 10, MOST_EDDIES = 1000 };
static const double widest_corner = 146.3 * M_PI / 180; /* that has eddies */

/* Newton's method, for a point of rest that the flow turns about. */
static bool find_centre(const Creep *c, int32_t triangle, Point *centre)
{
    enum { MOST_STEPS = 12 };
    const double size = point_distance(mesh_corner(c->mesh, triangle, 0), mesh_corner(c->mesh, triangle, 1));
    Shares shares = quadrature_point(0);
    *centre = mesh_point(c->mesh, triangle, shares);
    for (int k = 0; k < MOST_STEPS; k++) {
        const Motion m = flow_at(c, triangle, shares);
        const double turning = m.slope[0][0] * m.slope[1][1] - m.slope[0][1] * m.slope[1][0];
        const Point step = {(m.slope[1][1] * m.u[0] - m.slope[0][1] * m.u[1]) / turning,
                            (m.slope[0][0] * m.u[1] - m.slope[1][0] * m.u[0]) / turning};
        *centre = point_minus(*centre, step);
        shares = mesh_shares(c->mesh, triangle, *centre);
        const double inside = fmin(fmin(shares.of[0], shares.of[1]), shares.of[2]);
        if (!(inside > -3))
            return false;
        if (fabs(step.x) + fabs(step.y) < 1e-8 * size)
            return inside > -1e-7 && turning > 0;
    }
    return false;
}

static Point nearest_on_walls(const Creep *c, Point point)
{
    Point best = {NAN, NAN};
    FOR_EACH (const MeshEdge, edge, c->mesh->rim) {
        const Point a = edge_point(c->mesh, *edge, EDGE_START), b = edge_point(c->mesh, *edge, EDGE_END),
                    at = point_between(a, b, nearest_share(a, b, point));
        if (edge_type(c, *edge) == RIM_IS_WALL && !(point_distance(best, point) <= point_distance(at, point)))
            best = at;
    }
    return best;
}

/* The flow between it and the nearest wall. The field of the stream function is too coarse for a weak eddy. */
static double find_strength(const Creep *c, Point centre, int32_t triangle)
{
    enum { POINTS = 64 };
    const Point wall = nearest_on_walls(c, centre), way = point_minus(centre, wall);
    double sum = 0;
    for (int k = 0; k < POINTS && isfinite(wall.x); k++) {
        const Point at = point_between(centre, wall, ((k | 1) + (k & 1 ? 1 : -1) / sqrt(3)) / POINTS);
        if ((triangle = mesh_locate(c->mesh, at, triangle)) < 0)
            break;
        const Motion m = flow_at(c, triangle, mesh_shares(c->mesh, triangle, at));
        sum += (m.u[0] * way.y - m.u[1] * way.x) / POINTS;
    }
    return sum;
}

/* The nearest corner between two walls that opens towards it. */
static void find_corner(const Creep *c, Eddy *eddy)
{
    const Triangulation *mesh = c->mesh;
    for (size_t k = 0; k < mesh->rim.count; k++) {
        const MeshEdge edge = mesh->rim.items[k], next = mesh_next_on_rim(mesh, edge);
        const Point a = edge_point(mesh, edge, EDGE_START), b = edge_point(mesh, edge, EDGE_END),
                    d = edge_point(mesh, next, EDGE_END);
        const bool is_still = edge_type(c, edge) == RIM_IS_WALL && edge_type(c, next) == RIM_IS_WALL &&
                              !c->conditions[edge_rim(mesh, edge)].moves && !c->conditions[edge_rim(mesh, next)].moves;
        if (!is_still || turn_of(a, b, eddy->at) < 0 || turn_of(b, d, eddy->at) < 0 ||
            point_distance(eddy->corner, eddy->at) <= point_distance(b, eddy->at) ||
            interior_angle(a, b, d) > widest_corner)
            continue;
        eddy->corner = b;
        eddy->angle = interior_angle(a, b, d);
    }
}

/* A centre on an edge is found from both sides. */
static bool is_known(const Creep *c, Point centre, int32_t triangle)
{
    for (size_t k = 0; k < c->eddies.count; k++)
        if (point_distance(c->eddies.items[k].at, centre) <
            1e-3 * point_distance(mesh_corner(c->mesh, triangle, 0), mesh_corner(c->mesh, triangle, 1)))
            return true;
    return false;
}

static int compare_eddies(const void *first, const void *second)
{
    const Eddy *a = first, *b = second;
    const double gain = fabs(b->strength) - fabs(a->strength);
    const double order = fabs(gain) > 1e-6 * fabs(a->strength)
                             ? gain
                             : a->at.x + a->at.y - b->at.x - b->at.y; /* twins go by their places */
    return (order > 0) - (order < 0);
}

Status eddies_find(Creep *c)
{
    const double noise = 1e-13 * c->discharge;
    c->eddies.count = 0;
    for (int32_t t = 0; t < (int32_t)c->mesh->triangles.count && c->eddies.count < MOST_EDDIES; t++) {
        const int32_t *node = c->mesh->triangles.items[t].node;
        Point centre;
        if (c->is_given[node[0]] || c->is_given[node[1]] || c->is_given[node[2]] || !find_centre(c, t, &centre) ||
            is_known(c, centre, t))
            continue;
        Eddy eddy = {centre, {NAN, NAN}, find_strength(c, centre, t), NAN, t};
        if (fabs(eddy.strength) < noise)
            continue;
        find_corner(c, &eddy);
        NEED(LIST_ADD(c->ctx, c->eddies));
        c->eddies.items[c->eddies.count - 1] = eddy;
    }
    if (c->eddies.count > 0)
        qsort(c->eddies.items, c->eddies.count, sizeof *c->eddies.items, compare_eddies);
    return RHEI_OK;
}

static void report_eddy(const Creep *c, const char *name, const Eddy *eddy, Results *results)
{
    const Eddy none = {{NAN, NAN}, .strength = NAN}, *shown = eddy ? eddy : &none;
    results_add_owned(results, (Owner){name, NULL}, "", "x", unit_if_si(c, "m"), shown->at.x);
    results_add_owned(results, (Owner){name, NULL}, "", "y", unit_if_si(c, "m"), shown->at.y);
    results_add_owned(results, (Owner){name, NULL}, "", "strength", unit_if_si(c, "m2/s"), shown->strength);
}

/* The strongest on one side that turns one way, in the lower half of the tunnel. */
static const Eddy *beside_fence(const Creep *c, bool behind, bool clockwise)
{
    const Preset *s = &c->shape;
    for (size_t k = 0; k < c->eddies.count; k++) {
        const Eddy *eddy = &c->eddies.items[k];
        const bool is_behind = turn_of(s->feet[behind], s->tips[behind], eddy->at) < 0;
        if (is_behind == behind && (eddy->strength < 0) == clockwise && eddy->at.x > s->start &&
            eddy->at.y < fmax(s->height / 2, s->tips[0].y))
            return eddy;
    }
    return NULL;
}

void eddies_report(const Creep *c, Results *results)
{
    if (c->shape.has_fence) {
        report_eddy(c, "upstream_eddy", beside_fence(c, false, true), results);
        report_eddy(c, "downstream_eddy", beside_fence(c, true, true), results);
        report_eddy(c, "second_eddy", beside_fence(c, true, false), results);
    }
    for (size_t k = 0; !c->shape.has_fence && k < REPORTED_EDDIES; k++) {
        char name[RHEI_NAME_SIZE];
        snprintf(name, sizeof name, "eddy.%zu", k + 1);
        report_eddy(c, name, k < c->eddies.count ? &c->eddies.items[k] : NULL, results);
    }
}

/* The first root of sin(z angle) = -z sin(angle), followed from that of a narrow gap. */
static double complex moffatt_exponent(double angle)
{
    enum { STAGES = 40, STEPS = 8 };
    double complex product = CMPLX(4.212, 2.251);
    for (int k = 0; k < STAGES * STEPS; k++) {
        const int stage = k / STEPS + 1;
        const double now = angle * stage / STAGES, ratio = sin(now) / now;
        product -= (csin(product) + ratio * product) / (ccos(product) + ratio);
    }
    return product / angle;
}

/* The ratios are those of the next stronger eddy in the same corner. */
Status eddies_chart(const Creep *c, Charts *charts)
{
    const char *metres = c->is_si ? "m" : "";
    Chart *chart = NULL;
    TRY(charts_add(c->ctx, charts,
                   (Chart){"eddies",
                           NULL,
                           {"number", ""},
                           {{"x", metres},
                            {"y", metres},
                            {"strength", c->is_si ? "m2/s" : ""},
                            {"corner_x", metres},
                            {"corner_y", metres},
                            {"distance_ratio", ""},
                            {"moffatt_distance_ratio", ""},
                            {"strength_ratio", ""},
                            {"moffatt_strength_ratio", ""}},
                           .rows = c->eddies.count},
                   &chart));
    for (size_t k = 0; k < c->eddies.count; k++) {
        const Eddy *eddy = &c->eddies.items[k], none = {{NAN, NAN}, .strength = NAN}, *outer = &none;
        for (const Eddy *other = c->eddies.items; other < eddy; other++)
            outer = point_distance(other->corner, eddy->corner) == 0 ? other : outer;
        const double complex z = moffatt_exponent(eddy->angle);
        chart_put(chart, k, (double)k + 1,
                  (double[]){eddy->at.x, eddy->at.y, eddy->strength, eddy->corner.x, eddy->corner.y,
                             point_distance(outer->at, eddy->corner) / point_distance(eddy->at, eddy->corner),
                             exp(M_PI / cimag(z)), fabs(outer->strength / eddy->strength),
                             exp(M_PI * (creal(z) + 1) / cimag(z))});
    }
    return RHEI_OK;
}

/* Even tubes of the flow that passes, closer near the wall; and the same few in every eddy, however weak. */
Status creep_read_stream_levels(void *self, Streamlines *lines)
{
    static const double tubes[] = {0,   1e-3, 3e-3, 0.01, 0.02, 0.04, 0.07, 0.1, 0.2,
                                   0.3, 0.4,  0.5,  0.6,  0.7,  0.8,  0.9,  0.96},
                        rings[] = {0.2, 0.5, 0.85};
    Creep *c = self;
    TRY(stream_find(c));
    double farthest = 0;
    for (size_t k = 0; k < c->mesh->rim.count; k++) {
        const double value = c->stream[edge_node(c->mesh, c->mesh->rim.items[k], EDGE_START)];
        farthest = fabs(value) > fabs(farthest) ? value : farthest;
    }
    lines->count = 0;
    for (size_t k = 0; k < (farthest == 0 ? 1 : COUNT_OF(tubes)); k++)
        lines->levels[lines->count++] = tubes[k] * farthest;
    for (size_t k = 0; k < c->eddies.count && k < DRAWN_EDDIES; k++) {
        const Eddy *eddy = &c->eddies.items[k];
        const double core =
            mesh_value(c->mesh, c->stream, eddy->triangle, mesh_shares(c->mesh, eddy->triangle, eddy->at));
        for (size_t ring = 0; ring < COUNT_OF(rings); ring++)
            lines->levels[lines->count++] = core - (1 - rings[ring]) * eddy->strength;
    }
    return RHEI_OK;
}
