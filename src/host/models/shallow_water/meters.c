/* The faces whose discharge is measured, and the section lines among them. */
#include "grid/staircase.h"
#include "models/shallow_water/flood.h"

Status flood_add_face(Builder *b, CellIndex cell, Side side, double sign)
{

    SwFace *face = LIST_ADD(b->ctx, b->faces);
    NEED(face);
    *face = (SwFace){layout_cell(b->layout, cell.i, cell.j), side, sign * flood_face_length(b->flood, cell, side)};
    return RHEI_OK;
}

Status flood_add_meter(Builder *b, const char *prefix, int64_t boundary, size_t first_face)
{
    SwMeter *meter = LIST_ADD(b->ctx, b->flood->meters);
    ChannelSpec *channel = LIST_ADD(b->ctx, b->offer->channels);
    NEED(meter && channel && prefix);
    *meter = (SwMeter){
        .first_face = (int64_t)first_face, .face_count = (int64_t)(b->faces.count - first_face), .boundary = boundary};
    *channel = (ChannelSpec){{prefix, NULL}, "discharge", "m3/s"};
    return RHEI_OK;
}

typedef struct {
    const Builder *b;
    LIST_OF(Stair) list; /* with cells of the whole grid */
} Crossings;

static Status take_face(void *user, const Stair *stair)
{
    Crossings *all = user;
    if (!part_owns(all->b->sampling.grid, stair->cell.j))
        return RHEI_OK;
    Stair *added = LIST_ADD(all->b->ctx, all->list);
    NEED(added);
    *added = *stair;
    added->cell.j += all->b->sampling.grid->rows_below;
    return RHEI_OK;
}

Status flood_meter_line(Builder *b, const Section *section)
{
    const size_t first_face = b->faces.count;
    Crossings all = {b};
    TRY(staircase_walk(b->crew, b->sampling.grid, section, take_face, &all));
    TRY(CREW_GATHER(b->crew, all.list));
    FOR_EACH (const Stair, face, all.list)
        TRY(flood_add_face(b, (CellIndex){face->cell.i, face->cell.j - b->sampling.grid->rows_below}, face->side,
                           face->sign));
    context_free(b->ctx, all.list.items);
    return flood_add_meter(b, context_format(b->ctx, "%s.%s", section->spec->kind, section->name), -1, first_face);
}

Status flood_read_sections(Builder *b)
{
    FOR_EACH_SECTION (section, b->input, "section")
        (void)flood_meter_line(b, section);
    return b->ctx->error.status;
}
