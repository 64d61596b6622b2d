/* [culvert.NAME]: a pipe or a box that joins two places of the grid. */
#include "models/shallow_water/flood.h"

enum { MOST_MOUTH_CELLS = 10000 };

typedef struct {
    CellIndex cell; /* of the whole grid */
    double bed;
} Spot;

typedef LIST_OF(Spot) Spots;

typedef struct {
    Builder *b;
    LIST_OF(SwCulvert) list;
    Spots spots; /* of all mouths */
} Culverts;

/* The cell under the point, and those with centres within `radius`. */
static Status find_mouth(const Builder *b, Point at, double radius, Spots *spots)
{
    const Grid *grid = b->sampling.grid;
    const Rows own = part_own_rows(grid);
    const CellIndex under = {(int64_t)fmin(at.x, (double)(b->layout->nx - 1)), part_row_at(grid, at)};
    const int64_t columns = (int64_t)(radius / grid->dx) + 1, rows = (int64_t)(radius / grid->dy) + 1;
    for (int64_t j = under.j - rows; j <= under.j + rows; j++) {
        for (int64_t i = under.i - columns; j >= own.first && j < own.end && i <= under.i + columns; i++) {
            const double distance = hypot(((double)i + 0.5 - at.x) * grid->dx, ((double)j + 0.5 - at.y) * grid->dy);
            if (!grid_is_active(grid, i, j) || (distance > radius && (i != under.i || j != under.j)))
                continue;
            Spot *added = LIST_ADD(b->ctx, *spots);
            NEED(added);
            *added = (Spot){{i, j + grid->rows_below}, b->bed[packed_index(b, (CellIndex){i, j})]};
        }
    }
    return CREW_GATHER(b->crew, *spots);
}

static Status read_mouth(Culverts *all, const Section *section, const char *key, double width, SwMouth *mouth)
{
    Builder *b = all->b;
    const Grid *grid = b->sampling.grid;
    if ((width / grid->dx) * (width / grid->dy) > MOST_MOUTH_CELLS)
        return REJECT(b->ctx, section->place, "a mouth of %s would span more than %d cells", section->label,
                      MOST_MOUTH_CELLS);
    Point at;
    Spots own = {0};
    TRY(grid_locate(b->ctx, grid, section_value(section, key), section->label, &at));
    TRY(find_mouth(b, at, 0.5 * width, &own));
    *mouth = (SwMouth){(int64_t)all->spots.count, (int64_t)own.count, HUGE_VAL};
    for (size_t k = 0; k < own.count; k++) {
        Spot *added = LIST_ADD(b->ctx, all->spots);
        NEED(added);
        *added = own.items[k];
        mouth->invert = fmin(mouth->invert, added->bed);
    }
    context_free(b->ctx, own.items);
    return RHEI_OK;
}

static Status read_barrel(const Builder *b, const Section *section, SwCulvert *c)
{
    const Value *diameter = section_value(section, "diameter"), *width = section_value(section, "width"),
                *height = section_value(section, "height");
    if (diameter ? width || height : !width || !height)
        return REJECT(b->ctx, section->place, "%s needs either a diameter, or a width and a height", section->label);
    const Grid *grid = b->sampling.grid;
    Point from, to;
    TRY(grid_point(b->ctx, grid, section_value(section, "from"), 0, &from));
    TRY(grid_point(b->ctx, grid, section_value(section, "to"), 0, &to));
    *c = (SwCulvert){
        .width = (diameter ? diameter : width)->numbers[0],
        .height = (diameter ? diameter : height)->numbers[0],
        .barrels = section_number_or(section, "barrels", 0),
        .length = section_number_or(section, "length", hypot((to.x - from.x) * grid->dx, (to.y - from.y) * grid->dy)),
        .manning = section_number_or(section, "manning", 0),
        .entrance_loss = section_number_or(section, "entrance_loss", 0),
        .is_round = diameter,
        .has_flap = section_value(section, "flap")->choice};
    return RHEI_OK;
}

static bool is_same_cell(const Culverts *all, int64_t k, int64_t other)
{
    const CellIndex a = all->spots.items[k].cell, b = all->spots.items[other].cell;
    return a.i == b.i && a.j == b.j;
}

static Status read_culvert(Culverts *all, const Section *section)
{
    Builder *b = all->b;
    if (b->flood->patches.corners || b->flood->args.settling)
        return REJECT(b->ctx, section->place, "%s needs a grid of equal cells, the default scheme, and [time]",
                      section->label);
    SwCulvert c;
    TRY(read_barrel(b, section, &c));
    TRY(read_mouth(all, section, "from", c.width * c.barrels, &c.from));
    TRY(read_mouth(all, section, "to", c.width * c.barrels, &c.to));
    for (int64_t k = 0; k < c.from.count * c.to.count; k++)
        if (is_same_cell(all, c.from.first + k % c.from.count, c.to.first + k / c.from.count))
            return REJECT(b->ctx, section->place, "the two mouths of %s share a cell; move them apart", section->label);
    const Value *inverts = section_value(section, "inverts");
    c.from.invert = (inverts ? inverts->numbers[0] : c.from.invert) - b->flood->args.fields.datum;
    c.to.invert = (inverts ? inverts->numbers[inverts->count - 1] : c.to.invert) - b->flood->args.fields.datum;
    SwCulvert *added = LIST_ADD(b->ctx, all->list);
    NEED(added);
    *added = c;
    return flood_add_meter(b, context_format(b->ctx, "culvert.%s", section->name), -1, b->faces.count);
}

/* Together, the culverts of a cell may take half of its water in a step. */
static void share_water(const Culverts *all, SwCulvert *c)
{
    double most = 1;
    for (int64_t k = c->from.first; k < c->to.first + c->to.count; k++) {
        double sharers = 0;
        for (size_t other = 0; other < all->spots.count; other++)
            sharers += is_same_cell(all, k, (int64_t)other);
        most = fmax(most, sharers);
    }
    c->most_share = 0.5 / most;
}

static Status upload(const Culverts *all)
{
    Builder *b = all->b;
    Flood *flood = b->flood;
    const size_t count = all->spots.count;
    NEED(flood->mouth_cells = context_alloc(b->ctx, count, sizeof(SwMouthCell)));
    for (size_t k = 0; k < count; k++) {
        const CellIndex cell = {all->spots.items[k].cell.i, all->spots.items[k].cell.j - b->sampling.grid->rows_below};
        const bool is_held = cell.j >= 0 && cell.j < b->layout->ny;
        const int64_t index = is_held ? layout_cell(b->layout, cell.i, cell.j) : -1;
        flood->mouth_cells[k] = (SwMouthCell){index, part_owns(b->sampling.grid, cell.j) ? index : -1};
        if (is_held)
            *mark_at(b, cell) |= SW_FED;
    }
    flood->culverts = (SwCulvertArgs){
        .seen_bed = flood->args.fields.bed,
        .culverts = device_clone(b->timeline.device, all->list.items, all->list.count, sizeof(SwCulvert)),
        .cells = device_clone(b->timeline.device, flood->mouth_cells, count, sizeof(SwMouthCell)),
        .culvert_count = (int64_t)all->list.count,
        .cell_count = (int64_t)count};
    TRY(device_status(b->timeline.device));
    for (size_t c = 0; c < all->list.count; c++)
        flood->meters.items[flood->meters.count - all->list.count + c].flow = &flood->culverts.culverts[c].flow;
    return RHEI_OK;
}

Status flood_read_culverts(Builder *b)
{
    Culverts all = {b};
    FOR_EACH_SECTION (section, b->input, "culvert")
        (void)read_culvert(&all, section);
    TRY(b->ctx->error.status);
    for (size_t c = 0; c < all.list.count; c++)
        share_water(&all, &all.list.items[c]);
    return all.list.count ? upload(&all) : RHEI_OK;
}
