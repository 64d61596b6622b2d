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
    CellIndex cell; /* of the whole grid */
    Side side;
    double sign;
} Crossing;

typedef struct {
    const Builder *b;
    LIST_OF(Crossing) list;
} Crossings;

static Status take_face(void *user, CellIndex cell, Side side, double sign)
{
    Crossings *all = user;
    Crossing *added = LIST_ADD(all->b->ctx, all->list);
    NEED(added);
    *added = (Crossing){{cell.i, cell.j + all->b->sampling.grid->rows_below}, side, sign};
    return RHEI_OK;
}

static Status read_section(Builder *b, const Section *section)
{
    const size_t first_face = b->faces.count;
    Crossings all = {b};
    TRY(staircase_walk(b->crew, b->sampling.grid, section, take_face, &all));
    TRY(CREW_GATHER(b->crew, all.list));
    for (const Crossing *face = all.list.items; face < all.list.items + all.list.count; face++)
        TRY(flood_add_face(b, (CellIndex){face->cell.i, face->cell.j - b->sampling.grid->rows_below}, face->side,
                           face->sign));
    context_free(b->ctx, all.list.items);
    return flood_add_meter(b, context_format(b->ctx, "section.%s", section->name), -1, first_face);
}

Status flood_read_sections(Builder *b)
{
    FOR_EACH_SECTION (section, b->input, "section")
        (void)read_section(b, section);
    return b->ctx->error.status;
}
