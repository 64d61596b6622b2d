/* The velocities of the boundary. Where two conditions share a node, a wall at rest wins, then one that slides. */
#include "models/creeping_flow/creep.h"

typedef enum { RANK_FREE, RANK_INLET, RANK_GIVEN, RANK_SLIDING, RANK_RESTING } Rank;

static Rank rank_of(const RimCondition *condition)
{
    static const Rank ranks[] = {[RIM_IS_WALL] = RANK_SLIDING,
                                 [RIM_IS_INLET] = RANK_INLET,
                                 [RIM_IS_OUTLET] = RANK_FREE,
                                 [RIM_IS_GIVEN] = RANK_GIVEN};
    return condition->type == RIM_IS_WALL && !condition->moves ? RANK_RESTING : ranks[condition->type];
}

/* At a share of an edge that begins `walked` along its stretch. */
static Status velocity_at(const Creep *c, const Stretch *s, MeshEdge edge, double walked, double share, Point *velocity)
{
    const RimCondition *condition = &c->conditions[s->rim];
    const Point at = point_between(edge_point(c->mesh, edge, EDGE_START), edge_point(c->mesh, edge, EDGE_END), share),
                way = edge_way(c->mesh, edge);
    if (condition->type == RIM_IS_INLET && !condition->velocity[0] && !condition->velocity[1]) {
        const Value *profile = section_value(condition->section, "profile");
        const double size = edge_length(c->mesh, edge), t = (walked + share * size) / s->length;
        const bool is_uniform = profile ? profile->choice == 1 : c->shape.kind == SHAPE_TUNNEL;
        const double speed = section_number_or(condition->section, "speed", 1) * (is_uniform ? 1 : 6 * t * (1 - t));
        *velocity = (Point){-speed * way.y / size, speed * way.x / size};
        return RHEI_OK;
    }
    double parts[2] = {0, 0};
    for (int axis = 0; axis < 2; axis++) {
        const Value *value = condition->velocity[axis];
        parts[axis] = value ? value_at(value, (double[VAR_COUNT]){[VAR_X] = at.x, [VAR_Y] = at.y}) : 0;
        if (value && !isfinite(parts[axis]))
            return REJECT(c->ctx, value->place, "%s has no value at x = %g, y = %g", value->key->name, at.x, at.y);
    }
    *velocity = (Point){parts[0], parts[1]};
    return RHEI_OK;
}

static Point velocity_of_node(const Creep *c, int32_t node)
{
    return (Point){c->state[node], c->state[c->nodes + node]};
}

static double simpson(int which) { return which == EDGE_MIDDLE ? 4.0 / 6 : 1.0 / 6; }

double edge_inflow(const Creep *c, MeshEdge edge)
{
    double inflow = 0;
    for (int which = 0; which < EDGE_NODES; which++)
        inflow +=
            simpson(which) * point_cross(edge_way(c->mesh, edge), velocity_of_node(c, edge_node(c->mesh, edge, which)));
    return inflow;
}

static Status impose(const Creep *c, const Stretch *s, Rank *ranks)
{
    const RimCondition *condition = &c->conditions[s->rim];
    const Rank rank = rank_of(condition);
    double walked = 0;
    for (const MeshEdge *edge = s->edges; edge < s->edges + s->count; walked += edge_length(c->mesh, *edge++)) {
        for (int which = 0; which < EDGE_NODES; which++) {
            const int32_t node = edge_node(c->mesh, *edge, which);
            Point velocity;
            if (rank <= ranks[node])
                continue;
            TRY(velocity_at(c, s, *edge, walked, 0.5 * which, &velocity));
            const Point way = edge_way(c->mesh, *edge), at = c->mesh->nodes.items[node];
            if (rank == RANK_SLIDING && which == EDGE_MIDDLE &&
                fabs(point_cross(way, velocity)) > 0.2 * fabs(point_dot(way, velocity)))
                return REJECT(
                    c->ctx, condition->section->place,
                    "at (%g, %g) this velocity would pass through the wall %s; give it type = inlet or velocity", at.x,
                    at.y, s->name);
            ranks[node] = rank;
            c->state[node] = velocity.x;
            c->state[c->nodes + node] = velocity.y;
        }
    }
    return RHEI_OK;
}

/* By two points of Gauss on each of many parts, since a profile may have kinks. */
static Status exact_inflow(const Creep *c, const Stretch *s, double *inflow)
{
    enum { POINTS = 32 };
    double walked = 0;
    *inflow = 0;
    for (const MeshEdge *edge = s->edges; edge < s->edges + s->count; walked += edge_length(c->mesh, *edge++)) {
        for (int k = 0; k < POINTS; k++) {
            Point velocity;
            TRY(velocity_at(c, s, *edge, walked, ((k | 1) + (k & 1 ? 1 : -1) / sqrt(3)) / POINTS, &velocity));
            *inflow += point_cross(edge_way(c->mesh, *edge), velocity) / POINTS;
        }
    }
    return RHEI_OK;
}

/* The walls have taken its ends, so its own nodes are scaled until it passes what was asked. */
static Status make_exact(const Creep *c, const Stretch *s, const Rank *ranks)
{
    double wanted = 0, all = 0, own = 0, passing = 0;
    TRY(exact_inflow(c, s, &wanted));
    for (size_t k = 0; k < 2 * s->count; k++) {
        const MeshEdge edge = s->edges[k / 2];
        for (int which = (int)(k % 2); which < EDGE_NODES; which += 2) {
            const int32_t node = edge_node(c->mesh, edge, which);
            const double part = simpson(which) * point_cross(edge_way(c->mesh, edge), velocity_of_node(c, node));
            all += part;
            own += ranks[node] == RANK_INLET ? part : 0;
            passing += fabs(part);
        }
    }
    const double factor =
        fabs(own) > 0.1 * passing ? 1 + (wanted - all) / own : 1; /* unless it takes out what it lets in */
    const bool is_ring =
        edge_node(c->mesh, s->edges[0], EDGE_START) == edge_node(c->mesh, s->edges[s->count - 1], EDGE_END);
    for (size_t k = 0; k < 2 * s->count + !is_ring; k++) {
        const int32_t node = k < 2 * s->count ? edge_node(c->mesh, s->edges[k / 2], (int)(k % 2))
                                              : edge_node(c->mesh, s->edges[s->count - 1], EDGE_END);
        c->state[node] *= ranks[node] == RANK_INLET ? factor : 1;
        c->state[c->nodes + node] *= ranks[node] == RANK_INLET ? factor : 1;
    }
    return RHEI_OK;
}

static Status measure_drive(Creep *c)
{
    const Triangulation *mesh = c->mesh;
    double net = 0, passing = 0;
    FOR_EACH (const MeshEdge, edge, mesh->rim) {
        const double inflow = edge_type(c, *edge) == RIM_IS_OUTLET ? 0 : edge_inflow(c, *edge);
        net += inflow;
        passing += fabs(inflow);
        c->entering[edge_node(mesh, *edge, EDGE_START)] += 0.5 * fmax(inflow, 0);
        c->entering[edge_node(mesh, *edge, EDGE_END)] += 0.5 * fmax(inflow, 0);
    }
    for (int32_t node = 0; node < c->nodes; node++)
        c->speed = fmax(c->speed, point_distance(velocity_of_node(c, node), (Point){0, 0}));
    const double stirring = 0.5 * c->speed * sqrt(c->area);
    c->discharge = passing > 1e-3 * stirring ? 0.5 * (passing + fabs(net)) : stirring;
    c->kernel.swelling = c->is_closed ? -net / c->area : 0;
    const Place place = case_section(c->input, "geometry")->place;
    if (c->speed == 0)
        return REJECT(c->ctx, place, "nothing moves the fluid; give the domain an inlet, or a wall a velocity");
    if (c->is_closed && fabs(net) > 1e-3 * c->discharge)
        return REJECT(c->ctx, place,
                      "the boundaries let in a net flow of %g, and there is no outlet; give one type = outlet", net);
    return RHEI_OK;
}

Status velocities_impose(Creep *c)
{
    Rank *ranks = context_alloc(c->ctx, (size_t)c->nodes, sizeof *ranks);
    NEED(ranks && (c->is_given = context_alloc(c->ctx, (size_t)c->nodes, sizeof *c->is_given)));
    NEED(c->entering = context_alloc(c->ctx, (size_t)c->mesh->vertices, sizeof *c->entering));
    const Stretch *const first = c->stretches.items, *const last = first + c->stretches.count;
    for (const Stretch *s = first; s < last; s++)
        TRY(impose(c, s, ranks));
    for (const Stretch *s = first; s < last; s++)
        if (c->conditions[s->rim].type == RIM_IS_INLET)
            TRY(make_exact(c, s, ranks));
    for (int32_t node = 0; node < c->nodes; node++)
        c->is_given[node] = ranks[node] != RANK_FREE;
    context_free(c->ctx, ranks);
    return measure_drive(c);
}
