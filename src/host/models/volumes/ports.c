/* Lays out ports. */
#include "models/volumes/ports.h"

/* Of the way to the next node: too thin to matter, and thick enough to leave the matrix sound. */
static const double skin = 1e-3;

Status ports_begin(Ports *ports, PortGroup group)
{
    Context *ctx = ports->domain->ctx;
    PortGroup *added = LIST_ADD(ctx, ports->groups);
    NEED(added);
    group.first = ports->list.count;
    if (!group.name)
        NEED(group.name = context_format(ctx, "%s.%s", group.section->spec->kind, group.section->name));
    *added = group;
    return RHEI_OK;
}

Status ports_add(Ports *ports, Port port, Point place)
{
    Port *added = LIST_ADD(ports->domain->ctx, ports->list);
    Point *added_place = LIST_ADD(ports->domain->ctx, ports->places);
    NEED(added && added_place);
    PortGroup *group = ports_last(ports);
    group->count++;
    port.kind = group->kind;
    port.holds = group->fixes && port.half == 0;
    port.y = grid_to_map(ports->domain->grid, place).y;
    *added = port;
    *added_place = place;
    return RHEI_OK;
}

Status ports_add_channel(Ports *ports, PortGroup *group, const char *name, const char *unit, double factor,
                         bool of_level)
{
    Offer *offer = ports->domain->offer;
    Gauge *gauge = LIST_ADD(ports->domain->ctx, ports->gauges);
    ChannelSpec *channel = LIST_ADD(ports->domain->ctx, offer->channels);
    NEED(gauge && channel && name);
    *gauge =
        (Gauge){(int64_t)group->first, (int64_t)group->count, (int64_t)offer->channels.count - 1, factor, of_level};
    *channel = (ChannelSpec){{group->name, NULL}, name, unit};
    return RHEI_OK;
}

/* ---- Inside the grid ---- */

/* The details are the chances that two shares lie in different columns, and in different rows. */
Status ports_add_point(Ports *ports)
{
    const Grid *grid = ports->domain->grid;
    const Section *section = ports_last(ports)->section;
    Point at;
    TRY(grid_locate(ports->domain->ctx, grid, section_value(section, "at"), section->label, &at));
    const Weights weights = grid_weights(grid, at);
    const double *w = weights.weight, east = w[1] + w[3], north = w[2] + w[3];
    for (int k = 0; k < CORNER_COUNT; k++) {
        const Port port = {weights.index[k] % grid->layout.nx, weights.index[k] / grid->layout.nx, .side = SIDE_COUNT,
                           .area = w[k], .detail = {2 * east * fmax(1 - east, 0), 2 * north * fmax(1 - north, 0)}};
        if (w[k] > 1e-9)
            TRY(ports_add(ports, port, at));
    }
    return RHEI_OK;
}

static Status add_cell(Ports *ports, int64_t index)
{
    const int64_t i = index % ports->domain->grid->layout.nx, j = index / ports->domain->grid->layout.nx;
    return ports_add(ports, (Port){i, j, .side = SIDE_COUNT, .area = mesh_volume(&ports->domain->host_mesh, i, j)},
                     (Point){(double)i + 0.5, (double)j + 0.5});
}

Status ports_add_region(Ports *ports)
{
    Domain *domain = ports->domain;
    const Section *section = ports_last(ports)->section;
    const Value *region = NULL;
    TRY(section_one_of(domain->ctx, section, (const char *const[]){"area", "at", NULL}, true, &region));
    if (region->key->type == KEY_NUMBER) {
        Point at;
        TRY(grid_locate(domain->ctx, domain->grid, region, section->label, &at));
        return add_cell(ports, grid_index_at(domain->grid, at));
    }
    bool *inside = NULL;
    TRY(domain_area(domain, section, &inside));
    for (int64_t k = 0; k < grid_cell_count(domain->grid); k++)
        if (inside[k])
            TRY(add_cell(ports, k));
    context_free(domain->ctx, inside);
    return RHEI_OK;
}

/* ---- On its edge ---- */

/* A node is fixed if it lies in the range of a part, ends included. All else goes by the middle of the face. */
static Status find_segment(const Domain *domain, const PortGroup *groups, const RimFace *face, size_t *index)
{
    const Segments *segments = &domain->segments;
    TRY(segments_find(domain->ctx, segments, domain->grid, face->side, face->middle, index));
    if (!domain->grid->on_nodes)
        return RHEI_OK;
    *index = groups[*index].fixes ? face->side : *index;
    for (size_t k = SIDE_COUNT; k < segments->count; k++)
        if (groups[k].fixes && segment_has_node(&segments->items[k], domain->grid, face->side, face->at))
            *index = k;
    return RHEI_OK;
}

static Status add_face(Ports *ports, const RimFace *face)
{
    const Mesh *mesh = &ports->domain->host_mesh;
    const double half = face->half == 0 && ports_last(ports)->needs_gap ? skin * face->gap : face->half;
    const bool is_corner =
        mesh_ends(mesh, side_is_x(face->side) ? SIDE_SOUTH : SIDE_WEST, face->cell.i, face->cell.j) ||
        mesh_ends(mesh, side_is_x(face->side) ? SIDE_NORTH : SIDE_EAST, face->cell.i, face->cell.j);
    const double share = !mesh->on_nodes || is_corner ? 1
                         : mesh->weights              ? 0.5
                                         : face->area / mesh_area(mesh, (int)face->side, face->cell.i, face->cell.j);
    const Port port = {face->cell.i,
                       face->cell.j,
                       .side = face->side,
                       .area = face->area,
                       .half = half / face->area,
                       .detail = {face->flat, share}};
    return ports_add(ports, port, ports_last(ports)->fixes || ports_last(ports)->needs_gap ? face->at : face->middle);
}

static Status add_segment(Ports *ports, PortGroup group, size_t index, const RimFaces *faces, const size_t *owners)
{
    TRY(ports_begin(ports, group));
    const Domain *domain = ports->domain;
    const Value *reach = section_value(group.section, "reach");
    const bool to_surface = reach && reach->choice == 1;
    if (to_surface && domain->grid->on_nodes)
        return REJECT(domain->ctx, reach->place,
                      "reach = surface needs a grid of cells; nodes can be fitted to the surface");
    size_t touched = 0;
    for (size_t k = 0; k < faces->count; k++) {
        if (owners[k] != index || (faces->items[k].is_inset && !to_surface))
            continue;
        touched++;
        ports->anchors |= faces->items[k].is_inset;
        if (group.kind != PORT_IDLE)
            TRY(add_face(ports, &faces->items[k]));
    }
    if (!touched && index < SIDE_COUNT && group.section && group.section->name)
        warn(domain->ctx, group.section->place,
             "%s has no face: it is an axis, or its cells are inactive or belong to parts", group.section->label);
    return touched || index < SIDE_COUNT
               ? RHEI_OK
               : segment_reject_empty(domain->ctx, &domain->segments.items[index], domain->grid);
}

Status ports_add_rim(Ports *ports, DescribeSegment *describe, void *user)
{
    const Domain *domain = ports->domain;
    Context *ctx = domain->ctx;
    const Segments *segments = &domain->segments;
    PortGroup *groups = context_alloc(ctx, segments->count, sizeof *groups);
    NEED(groups);
    bool is_open[SIDE_COUNT] = {false};
    for (size_t k = 0; k < segments->count; k++) {
        const Segment *segment = &segments->items[k];
        groups[k] = (PortGroup){.name = segment->name, .section = segment->section, .side = segment->side};
        if (segment->section || side_is_x(segment->side) || !domain->grid->is_line)
            TRY(describe(user, segment->section, &groups[k]));
        is_open[segment->side] |= groups[k].kind != PORT_IDLE || k >= SIDE_COUNT;
    }
    RimFaces faces = {0};
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (is_open[side])
            TRY(mesh_rim(ctx, domain->grid, side, &faces));
    size_t *owners = context_alloc(ctx, faces.count, sizeof *owners);
    NEED(owners);
    for (size_t k = 0; k < faces.count; k++)
        TRY(find_segment(domain, groups, &faces.items[k], &owners[k]));
    for (size_t k = 0; k < segments->count; k++)
        TRY(add_segment(ports, groups[k], k, &faces, owners));
    context_free(ctx, faces.items);
    context_free(ctx, owners);
    return RHEI_OK;
}
