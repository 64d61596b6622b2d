#include "models/sides.h"

#include "core/text.h"

const char *const side_names[2 * SIDE_COUNT + 1] = {"left", "right", "bottom", "top", "west",
                                                    "east", "south", "north",  NULL};

/* SIDE_COUNT if the section is not named after a side. */
static Side named_side(const Section *section)
{
    for (int k = 0; section->name && side_names[k]; k++)
        if (text_equal(section->name, side_names[k]))
            return (Side)(k % SIDE_COUNT);
    return SIDE_COUNT;
}

/* A line along y is stored as a row, which swaps its axes. */
static Side turned(const Grid *grid, Side side) { return grid->upright ? (Side)(side ^ SIDE_SOUTH) : side; }

static Status set_side(Context *ctx, const Section *section, const Grid *grid, Segments *segments)
{
    const Value *side = section_value(section, "side"), *stray = side ? side : section_value(section, "range");
    if (stray)
        return REJECT(ctx, stray->place, "%s sets whole sides; give a part a name of its own, as in [boundary.inlet]",
                      section->label);
    if (!section->name)
        return RHEI_OK;
    Segment *segment = &segments->items[turned(grid, named_side(section))];
    if (grid->upright && !side_is_x(segment->side))
        return REJECT(ctx, section->place, "a line along y has only a bottom and a top");
    if (segment->section && segment->section->name)
        return REJECT(ctx, section->place, "%s and %s are the same side", segment->section->label, section->label);
    segment->section = section;
    segment->name = section->name;
    return RHEI_OK;
}

static Status add_part(Context *ctx, const Section *section, const Grid *grid, Segments *segments)
{
    const Value *side = section_value(section, "side"), *range = section_value(section, "range");
    Suggestion suggestion = {.word = section->name};
    for (const char *const *name = side_names; *name; name++)
        suggestion_offer(&suggestion, *name);
    if (!side)
        return REJECT(ctx, section->place, "%s is not named after a side, so it needs the key \"side\"%s",
                      section->label, suggestion_hint(&suggestion, ""));
    if (range && range->has_unit && !grid->user_metres)
        return REJECT(ctx, range->place, "range is in the coordinates of the terrain file; leave out the unit");
    Segment *part = LIST_ADD(ctx, *segments);
    NEED(part);
    *part = (Segment){section, section->name, turned(grid, (Side)(side->choice % SIDE_COUNT)), range};
    return RHEI_OK;
}

/* [boundary] means the two ends of a grid that has no y. */
Status segments_read(Context *ctx, const Case *input, const Grid *grid, Segments *segments)
{
    *segments = (Segments){0};
    for (Side side = 0; side < SIDE_COUNT; side++) {
        Segment *segment = LIST_ADD(ctx, *segments);
        NEED(segment);
        *segment = (Segment){side_is_x(side) || !grid->is_line ? case_section(input, "boundary") : NULL,
                             side_names[turned(grid, side)], side, NULL};
    }
    const size_t earlier_errors = ctx->error_count;
    FOR_EACH_SECTION (section, input, "boundary")
        (void)(section->name && named_side(section) == SIDE_COUNT ? add_part(ctx, section, grid, segments)
                                                                  : set_side(ctx, section, grid, segments));
    return ctx->error_count > earlier_errors ? ctx->error.status : RHEI_OK;
}

Status segments_find(Context *ctx, const Segments *segments, const Grid *grid, Side side, Point at, size_t *index)
{
    *index = side;
    if (segments->count == SIDE_COUNT)
        return RHEI_OK;
    const Point point = grid_to_user(grid, at);
    const double along = side_is_x(side) ? point.y : point.x;
    for (size_t k = SIDE_COUNT; k < segments->count; k++) {
        const Segment *part = &segments->items[k];
        const double *ends = part->range ? part->range->numbers : NULL;
        if (part->side != side || (ends && (along < fmin(ends[0], ends[1]) || along >= fmax(ends[0], ends[1]))))
            continue;
        if (*index >= SIDE_COUNT)
            return REJECT(ctx, part->section->place, "%s overlaps %s", part->section->label,
                          segments->items[*index].section->label);
        *index = k;
    }
    return RHEI_OK;
}

bool segment_has_node(const Segment *segment, const Grid *grid, Side side, Point at)
{
    if (segment->side != side || !segment->range)
        return segment->side == side;
    const Point point = grid_to_user(grid, at);
    const double along = side_is_x(side) ? point.y : point.x, *ends = segment->range->numbers;
    const double slack =
        0.01 * (side_is_x(side) ? grid->dy : grid->dx); /* for positions that were typed with a few digits */
    return along >= fmin(ends[0], ends[1]) - slack && along <= fmax(ends[0], ends[1]) + slack;
}

Status segment_reject_empty(Context *ctx, const Segment *segment, const Grid *grid)
{
    const Box box = grid->user_extent;
    const bool along_y = side_is_x(segment->side);
    return REJECT(ctx, segment->section->place,
                  "%s touches the centre of no active cell; its side spans %s = %.10g to %.10g",
                  segment->section->label, along_y ? "y" : "x", along_y ? box.low.y : box.low.x,
                  along_y ? box.high.y : box.high.x);
}

Status line_ends_find(Context *ctx, const Case *input, const Section *ends[2])
{
    FOR_EACH_SECTION (section, input, "boundary") {
        const bool is_last = text_equal(section->name, "downstream");
        if (!is_last && !text_equal(section->name, "upstream"))
            return REJECT(ctx, section->place, "the ends are [boundary.upstream] and [boundary.downstream], not %s",
                          section->label);
        ends[is_last] = section;
    }
    return RHEI_OK;
}
