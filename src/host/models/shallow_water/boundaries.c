/* From [boundary] sections to the boundary of each cell outside, and a meter for each that is no wall. */
#include "core/text.h"
#include "models/shallow_water/flood.h"

/* Where one SwBoundary came from. */
typedef struct {
    const Section *section; /* NULL for a wall by default */
    const char *name;
    bool is_part;
    size_t face_count;
} Origin;

/* A face between a cell inside and one outside. */
typedef struct {
    CellIndex cell;
    Side side;
    size_t boundary;
} Border;

typedef struct {
    Builder *b;
    const double *manning;
    LIST_OF(Origin) origins;
    LIST_OF(Border) borders; /* but for those of obstacles */
} Boundaries;

static const char *const *side_names(const Section *section)
{
    const KeySpec *key = section->spec->keys;
    while (strcmp(key->name, "side") != 0)
        key++;
    return key->choices;
}

/* SIDE_COUNT if the section is not named after a side. */
static Side named_side(const Section *section)
{
    const char *const *names = side_names(section);
    for (int k = 0; section->name && names[k]; k++)
        if (text_equal(section->name, names[k]))
            return (Side)(k % SIDE_COUNT);
    return SIDE_COUNT;
}

static Status add_boundary(Boundaries *all, Origin origin, Side side)
{
    Builder *b = all->b;
    Origin *added = LIST_ADD(b->ctx, all->origins);
    SwBoundary *boundary = LIST_ADD(b->ctx, b->boundaries);
    NEED(added && boundary);
    *added = origin;
    *boundary = (SwBoundary){.kind = SW_WALL, .side = side, .lowest_bed = HUGE_VAL, .least_manning = HUGE_VAL};
    if (!origin.section)
        return RHEI_OK;
    boundary->kind = (SwBoundaryKind)section_value(origin.section, "type")->choice;
    const Value *value = section_value(origin.section, boundary->kind == SW_LEVEL ? "level" : "discharge");
    TRY(timeline_series(&b->timeline, value, &boundary->value_series, NULL));
    return timeline_series(&b->timeline, section_value(origin.section, "depth"), &boundary->depth_series, NULL);
}

static Status add_side(Boundaries *all, Side side)
{
    Builder *b = all->b;
    const Section *own = NULL, *general = case_section(b->input, "boundary");
    FOR_EACH_SECTION (section, b->input, "boundary") {
        if (named_side(section) == side && own)
            return REJECT(b->ctx, section->place, "%s and %s are the same side", own->label, section->label);
        own = named_side(section) == side ? section : own;
    }
    const char *name = own ? own->name : general ? side_names(general)[side] : NULL;
    return add_boundary(all, (Origin){.section = own ? own : general, .name = name}, side);
}

static Status find_borders(Boundaries *all)
{
    const Builder *b = all->b;
    for (CellIndex cell = {0, 0}; cell.j < b->layout->ny; cell.j++) {
        for (cell.i = 0; cell.i < b->layout->nx; cell.i++) {
            for (Side side = 0; (*mark_at(b, cell) & SW_EDGE) && side < SIDE_COUNT; side++) {
                const SwMark beside = *mark_at(b, cell_beside(cell, side));
                if (!(beside & SW_OUTSIDE) || (beside & SW_INDEX) == INNER_WALL)
                    continue;
                Border *border = LIST_ADD(b->ctx, all->borders);
                NEED(border);
                *border = (Border){cell, side, beside & SW_INDEX};
            }
        }
    }
    return RHEI_OK;
}

/* Hands the cells outside whose centres lie in the range to the newest boundary. */
static Status claim_range(Boundaries *all, const Section *section, const Value *range)
{
    const Builder *b = all->b;
    const size_t part = b->boundaries.count - 1;
    const Side side = b->boundaries.items[part].side;
    for (size_t k = 0; k < all->borders.count; k++) {
        Border *border = &all->borders.items[k];
        if (b->boundaries.items[border->boundary].side != side)
            continue;
        const CellIndex outside = cell_beside(border->cell, border->side);
        const Point centre = grid_to_user(b->sampling.grid, (Point){(double)outside.i + 0.5, (double)outside.j + 0.5});
        const double along = side_is_x(side) ? centre.y : centre.x;
        if (range &&
            (along < fmin(range->numbers[0], range->numbers[1]) || along >= fmax(range->numbers[0], range->numbers[1])))
            continue;
        const Origin *earlier = &all->origins.items[border->boundary];
        if (earlier->is_part)
            return REJECT(b->ctx, section->place, "%s overlaps %s", section->label, earlier->section->label);
        border->boundary = part;
        *mark_at(b, outside) = (SwMark)(SW_OUTSIDE | part);
    }
    return RHEI_OK;
}

static Status add_part(Boundaries *all, const Section *section)
{
    Context *ctx = all->b->ctx;
    const Value *side = section_value(section, "side"), *range = section_value(section, "range");
    if (!section->name || named_side(section) != SIDE_COUNT) {
        const Value *stray = side ? side : range;
        return stray ? REJECT(ctx, stray->place,
                              "%s sets whole sides; give a part a name of its own, as in [boundary.inlet]",
                              section->label)
                     : RHEI_OK;
    }
    Suggestion suggestion = {.word = section->name};
    for (const char *const *name = side_names(section); *name; name++)
        suggestion_offer(&suggestion, *name);
    if (!side)
        return REJECT(ctx, section->place, "%s is not named after a side, so it needs the key \"side\"%s",
                      section->label, suggestion_hint(&suggestion, ""));
    if (range && range->has_unit && !all->b->sampling.grid->user_metres)
        return REJECT(ctx, range->place, "range is in the coordinates of the terrain file; leave out the unit");
    TRY(add_boundary(all, (Origin){section, section->name, true, 0}, (Side)(side->choice % SIDE_COUNT)));
    return claim_range(all, section, range);
}

static bool lets_water_pass(const SwBoundary *boundary, Side side)
{
    return boundary->kind != SW_WALL && (boundary->kind != SW_INFLOW || side == boundary->side);
}

static void measure_borders(Boundaries *all)
{
    Builder *b = all->b;
    for (size_t k = 0; k < all->borders.count; k++) {
        const Border border = all->borders.items[k];
        SwBoundary *boundary = &b->boundaries.items[border.boundary];
        if (boundary->kind != SW_WALL && !lets_water_pass(boundary, border.side))
            continue;
        const int64_t index = packed_index(b, border.cell);
        all->origins.items[border.boundary].face_count++;
        boundary->width += side_is_x(border.side) ? b->sampling.grid->dy : b->sampling.grid->dx;
        boundary->lowest_bed = fmin(boundary->lowest_bed, b->bed[index]);
        boundary->least_manning =
            fmin(boundary->least_manning, all->manning ? all->manning[index] : b->flood->args.fields.manning.uniform);
    }
}

static Status meter_boundary(Boundaries *all, size_t index)
{
    Builder *b = all->b;
    SwBoundary *boundary = &b->boundaries.items[index];
    const Origin *origin = &all->origins.items[index];
    const bool feeds = boundary->kind == SW_LEVEL || boundary->kind == SW_INFLOW;
    if (origin->face_count == 0 && (origin->is_part || boundary->kind == SW_INFLOW)) {
        const Box box = b->sampling.grid->user_extent;
        const bool along_y = side_is_x(boundary->side);
        return REJECT(b->ctx, origin->section->place,
                      "%s touches the centre of no active cell; its side spans %s = %.10g to %.10g",
                      origin->section->label, along_y ? "y" : "x", along_y ? box.low.y : box.low.x,
                      along_y ? box.high.y : box.high.x);
    }
    if (boundary->kind == SW_WALL)
        return RHEI_OK;
    const size_t first_face = b->faces.count;
    for (size_t k = 0; k < all->borders.count; k++) {
        const Border border = all->borders.items[k];
        if (border.boundary != index || !lets_water_pass(boundary, border.side))
            continue;
        TRY(flood_add_face(b, border.cell, border.side, side_is_ahead(border.side) ? 1 : -1));
        boundary->lowest_count += sw_is_dry(b->bed[packed_index(b, border.cell)] - boundary->lowest_bed);
        *mark_at(b, border.cell) |= feeds ? SW_FED : 0;
    }
    return flood_add_meter(b, origin->name, (int64_t)index, first_face);
}

Status flood_read_boundaries(Builder *b, const double *manning)
{
    Boundaries all = {.b = b, .manning = manning};
    TRY(add_boundary(&all, (Origin){0}, SIDE_WEST));
    for (Side side = 0; side < SIDE_COUNT; side++)
        TRY(add_side(&all, side));
    TRY(find_borders(&all));
    Status status = RHEI_OK;
    FOR_EACH_SECTION (section, b->input, "boundary")
        if (add_part(&all, section) != RHEI_OK)
            status = b->ctx->error.status;
    TRY(status);
    measure_borders(&all);
    for (size_t index = FIRST_SIDE; index < b->boundaries.count; index++)
        if (meter_boundary(&all, index) != RHEI_OK)
            status = b->ctx->error.status;
    context_free(b->ctx, all.borders.items);
    return status;
}
