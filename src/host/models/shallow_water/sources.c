/* Hydrographs that enter inside the grid. */
#include "models/shallow_water/flood.h"

typedef struct {
    Builder *b;
    LIST_OF(SwSource) sources;
    LIST_OF(SwZone) zones;
    LIST_OF(int64_t) cells; /* packed, of the source being read */
    double weight;          /* of those, over all ranks */
} Sources;

static Status add_cell(Sources *all, int64_t index)
{
    int64_t *added = LIST_ADD(all->b->ctx, all->cells);
    NEED(added);
    *added = index;
    if (part_owns(all->b->sampling.grid, unpacked(all->b, index).j))
        all->weight += flood_cell_weight(all->b->flood, index);
    return RHEI_OK;
}

/* Moves each of the cells to the zone that has the newest source beside those that it had. */
static Status feed_cells(Sources *all, const Section *section)
{
    Builder *b = all->b;
    SwMark successors[SW_INDEX + 1] = {0};
    for (size_t k = 0; k < all->cells.count; k++)
        successors[*mark_at(b, unpacked(b, all->cells.items[k])) & SW_INDEX] = 1;
    TRY(crew_merge(b->crew, successors, sizeof successors));
    for (int parent = 0; parent <= SW_INDEX; parent++) {
        if (!successors[parent])
            continue;
        if (all->zones.count > SW_INDEX)
            return REJECT(b->ctx, section->place, "with %s, the sources overlap in more than %d ways", section->label,
                          SW_INDEX);
        successors[parent] = (SwMark)all->zones.count;
        SwZone *added = LIST_ADD(b->ctx, all->zones);
        NEED(added);
        *added = (SwZone){parent, (int)all->sources.count};
    }
    for (size_t k = 0; k < all->cells.count; k++) {
        SwMark *mark = mark_at(b, unpacked(b, all->cells.items[k]));
        *mark = (SwMark)((*mark & ~SW_INDEX) | SW_FED | successors[*mark & SW_INDEX]);
    }
    return RHEI_OK;
}

static double distance_between(const Grid *grid, Point a, Point b)
{
    if (!grid->nodes)
        return hypot((a.x - b.x) * grid->dx, (a.y - b.y) * grid->dy);
    a = grid_to_map(grid, a);
    b = grid_to_map(grid, b);
    return hypot(a.x - b.x, a.y - b.y);
}

static Status find_circle(Sources *all, const Section *section)
{
    Builder *b = all->b;
    const Grid *grid = b->sampling.grid;
    const Value *given = section_value(section, "radius");
    const double radius = given ? given->numbers[0] : 0;
    Point at;
    TRY(grid_locate(b->ctx, grid, section_value(section, "at"), section->label, &at));
    const double reach = grid->nodes ? HUGE_VAL : radius; /* a fitted grid is searched whole */
    const CellIndex low = {(int64_t)fmax(at.x - reach / grid->dx, 0), (int64_t)fmax(at.y - reach / grid->dy, 0)};
    const CellIndex high = {(int64_t)fmin(at.x + reach / grid->dx, (double)b->layout->nx),
                            (int64_t)fmin(at.y + reach / grid->dy, (double)b->layout->ny)};
    for (int64_t j = low.j; j <= high.j; j++)
        for (int64_t i = low.i; i <= high.i; i++)
            if (grid_is_active(grid, i, j) &&
                distance_between(grid, (Point){(double)i + 0.5, (double)j + 0.5}, at) <= radius)
                TRY(add_cell(all, packed_index(b, (CellIndex){i, j})));
    TRY(crew_sum(b->crew, &all->weight));
    if (all->weight > 0)
        return RHEI_OK;
    if (part_row_at(grid, at) >= 0 && part_row_at(grid, at) < b->layout->ny)
        TRY(add_cell(all, grid_index_at(grid, at)));
    return crew_sum(b->crew, &all->weight);
}

static Status find_area(Sources *all, const Section *section, const Value *area)
{
    Builder *b = all->b;
    TRY(sample_raw(&b->sampling, area, b->scratch));
    for (int64_t k = 0; k < grid_cell_count(b->sampling.grid); k++)
        if (b->sampling.grid->active[k] && b->scratch[k] > 0)
            TRY(add_cell(all, k));
    TRY(crew_sum(b->crew, &all->weight));
    return all->weight > 0 ? RHEI_OK : REJECT(b->ctx, area->place, "the area of %s has no active cell", section->label);
}

static Status read_source(Sources *all, const Section *section)
{
    Builder *b = all->b;
    const Value *area = section_value(section, "area");
    if (area ? section_value(section, "at") || section_value(section, "radius") : !section_value(section, "at"))
        return REJECT(b->ctx, section->place, "%s needs either at, perhaps with a radius, or area", section->label);
    all->cells.count = 0;
    all->weight = 0;
    TRY(area ? find_area(all, section, area) : find_circle(all, section));
    TRY(feed_cells(all, section));
    SwSource *source = LIST_ADD(b->ctx, all->sources);
    NEED(source);
    source->per_area = 1 / (all->weight * flood_unit_area(b->flood));
    return timeline_series(&b->timeline, section_value(section, "discharge"), &source->series, NULL);
}

Status flood_read_sources(Builder *b)
{
    Sources all = {.b = b};
    NEED(LIST_ADD(b->ctx, all.zones)); /* zone 0 has no source */
    FOR_EACH_SECTION (section, b->input, "source")
        (void)read_source(&all, section);
    context_free(b->ctx, all.cells.items);
    Device *device = b->timeline.device;
    SwControlArgs *args = &b->flood->args;
    args->forcing.source_count = (int)all.sources.count;
    args->forcing.sources = device_clone(device, all.sources.items, all.sources.count, sizeof(SwSource));
    args->forcing.zone_count = (int)all.zones.count;
    args->forcing.zones = device_clone(device, all.zones.items, all.zones.count, sizeof(SwZone));
    args->fields.zone_supply = device_alloc(device, all.zones.count, sizeof(real));
    return b->ctx->error.status;
}
