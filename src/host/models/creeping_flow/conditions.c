/* Which condition each boundary has, and the stretches that it is made of. */
#include "core/text.h"
#include "models/creeping_flow/creep.h"

#include <stdlib.h>

static bool is_named(const RimName *rim, const char *name)
{
    char tag[RHEI_NAME_SIZE];
    snprintf(tag, sizeof tag, "%lld", (long long)rim->tag);
    return text_equal(rim->name, name) || (rim->tag != 0 && strcmp(tag, name) == 0);
}

static bool is_on_rim(const Triangulation *mesh, int32_t rim)
{
    for (size_t k = 0; k < mesh->rim.count; k++)
        if (edge_rim(mesh, mesh->rim.items[k]) == rim)
            return true;
    return false;
}

static Status attach(Creep *c, const Section *section)
{
    const Triangulation *mesh = c->mesh;
    Suggestion suggestion = {.word = section->name};
    bool is_found = false;
    for (int32_t rim = 0; rim < (int32_t)mesh->names.count; rim++) {
        if (!is_on_rim(mesh, rim))
            continue;
        suggestion_offer(&suggestion, mesh->names.items[rim].name);
        if (!is_named(&mesh->names.items[rim], section->name))
            continue;
        if (c->conditions[rim].section)
            return REJECT(c->ctx, section->place, "%s and %s are the same boundary", c->conditions[rim].section->label,
                          section->label);
        c->conditions[rim].section = section;
        is_found = true;
    }
    return is_found ? RHEI_OK
                    : REJECT(c->ctx, section->place, "the domain has no boundary \"%s\"%s", section->name,
                             suggestion_hint(&suggestion, ""));
}

static Status check_keys(const Creep *c, const RimCondition *condition, const char *name)
{
    const Section *section = condition->section;
    const Value *vector = condition->velocity[0] ? condition->velocity[0] : condition->velocity[1];
    const Value *mean =
        section_value(section, "speed") ? section_value(section, "speed") : section_value(section, "profile");
    if (mean && (condition->type != RIM_IS_INLET || vector))
        return REJECT(c->ctx, mean->place, "%s goes with type = inlet, in place of u and v", mean->key->name);
    if (vector && condition->type == RIM_IS_OUTLET)
        return REJECT(c->ctx, vector->place, "an outlet takes no velocity");
    if (condition->type == RIM_IS_INLET && c->is_si && !vector && !section_value(section, "speed"))
        return REJECT(c->ctx, (section ? section : case_section(c->input, "fluid"))->place,
                      "in SI units, [boundary.%s] needs a speed, or u and v", name);
    for (int axis = 0; axis < 2; axis++)
        if (condition->velocity[axis] && condition->velocity[axis]->kind == VALUE_RASTER)
            return REJECT(c->ctx, condition->velocity[axis]->place,
                          "a velocity here is a number, a formula or a table, not a raster");
    return RHEI_OK;
}

static Status settle(const Creep *c, int32_t rim)
{
    RimCondition *condition = &c->conditions[rim];
    const char *name = c->mesh->names.items[rim].name;
    const RimType by_name = text_equal(name, "inlet")    ? RIM_IS_INLET
                            : text_equal(name, "outlet") ? RIM_IS_OUTLET
                                                         : RIM_IS_WALL;
    const Section *rest = case_section(c->input, "boundary");
    if (!condition->section && by_name == RIM_IS_WALL && rest && rest->source)
        condition->section = rest;
    if (!condition->section && by_name == RIM_IS_WALL && c->shape.kind == SHAPE_FILE &&
        strncasecmp(name, "wall", 4) != 0)
        return REJECT(c->ctx, case_value(c->input, "geometry", "mesh")->place,
                      "the mesh's boundary \"%.80s\" has no condition; give it a section such as [boundary.%.80s] with "
                      "type = wall",
                      name, name);
    const Value *type = section_value(condition->section, "type");
    condition->type = type ? (RimType)type->choice : by_name;
    condition->velocity[0] = section_value(condition->section, "u");
    condition->velocity[1] = section_value(condition->section, "v");
    condition->moves = !value_is_zero(condition->velocity[0]) || !value_is_zero(condition->velocity[1]);
    return check_keys(c, condition, name);
}

/* ---- Stretches ---- */

static Point stretch_start(const Triangulation *mesh, const Stretch *s)
{
    return s->is_reversed ? edge_point(mesh, s->edges[s->count - 1], EDGE_END)
                          : edge_point(mesh, s->edges[0], EDGE_START);
}

/* It counts along x, or upwards if it is steep; on a fence, towards the tip. A ring runs with the fluid on its left. */
static Status add_stretch(Creep *c, const MeshEdge *edges, size_t count)
{
    Stretch *s = LIST_ADD(c->ctx, c->stretches);
    NEED(s);
    *s = (Stretch){NULL, edge_rim(c->mesh, edges[0]), edges, count};
    for (size_t k = 0; k < count; k++)
        s->length += edge_length(c->mesh, edges[k]);
    const Point way =
        point_minus(edge_point(c->mesh, edges[count - 1], EDGE_END), edge_point(c->mesh, edges[0], EDGE_START));
    const bool is_face = c->shape.has_fence && (s->rim == RIM_FRONT || s->rim == RIM_BACK);
    s->is_reversed = (is_face || fabs(way.y) > fabs(way.x) ? way.y : way.x) < 0;
    return RHEI_OK;
}

/* Where the boundary changes; or, if it never does, the point farthest upstream. */
static size_t find_beginning(const Triangulation *mesh, const MeshEdge *loop, size_t count)
{
    size_t leftmost = 0;
    for (size_t k = 0; k < count; k++) {
        if (edge_rim(mesh, loop[k]) != edge_rim(mesh, loop[(k + count - 1) % count]))
            return k;
        leftmost =
            edge_point(mesh, loop[k], EDGE_START).x < edge_point(mesh, loop[leftmost], EDGE_START).x ? k : leftmost;
    }
    return leftmost;
}

static Status divide_loop(Creep *c, const MeshEdge *loop, size_t count)
{
    MeshEdge *edges = context_alloc(c->ctx, count, sizeof *edges);
    NEED(edges);
    const size_t beginning = find_beginning(c->mesh, loop, count);
    for (size_t k = 0; k < count; k++)
        edges[k] = loop[(beginning + k) % count];
    for (size_t first = 0, last = 0; first < count; first = last) {
        while (last < count && edge_rim(c->mesh, edges[last]) == edge_rim(c->mesh, edges[first]))
            last++;
        TRY(add_stretch(c, edges + first, last - first));
    }
    return RHEI_OK;
}

static int compare_stretches(const void *first, const void *second, void *mesh)
{
    const Stretch *a = first, *b = second;
    const Point way = point_minus(stretch_start(mesh, a), stretch_start(mesh, b));
    const double order = a->rim != b->rim ? a->rim - b->rim : way.x != 0 ? way.x : way.y;
    return (order > 0) - (order < 0);
}

/* Several of one boundary are numbered, from upstream and from below. */
static Status find_stretches(Creep *c)
{
    const Triangulation *mesh = c->mesh;
    for (size_t loop = 0, first = 0; loop < mesh->loop_ends.count; first = mesh->loop_ends.items[loop++])
        TRY(divide_loop(c, mesh->rim.items + first, mesh->loop_ends.items[loop] - first));
    Stretch *all = c->stretches.items;
    qsort_r(all, c->stretches.count, sizeof *all, compare_stretches, (void *)mesh);
    for (size_t k = 0, number = 0; k < c->stretches.count; k++) {
        number = k > 0 && all[k - 1].rim == all[k].rim ? number + 1 : 1;
        const bool is_alone = number == 1 && (k + 1 == c->stretches.count || all[k + 1].rim != all[k].rim);
        const char *name = mesh->names.items[all[k].rim].name;
        NEED(all[k].name = is_alone ? name : context_format(c->ctx, "%s.%zu", name, number));
    }
    return RHEI_OK;
}

Status conditions_read(Creep *c)
{
    NEED(c->conditions = context_alloc(c->ctx, c->mesh->names.count, sizeof *c->conditions));
    FOR_EACH_SECTION (section, c->input, "boundary")
        if (section->name)
            (void)attach(c, section);
    c->is_closed = true;
    for (int32_t rim = 0; rim < (int32_t)c->mesh->names.count; rim++) {
        if (is_on_rim(c->mesh, rim))
            (void)settle(c, rim);
        c->is_closed &= c->conditions[rim].type != RIM_IS_OUTLET;
    }
    TRY(c->ctx->error.status);
    return find_stretches(c);
}
