/* [weir.NAME]: a levee or a wall that is thinner than a cell, as the faces along its line. */
#include "grid/staircase.h"
#include "models/shallow_water/flood.h"

typedef struct {
    Builder *b;
    const Section *section;
    int32_t *numbers;
    LIST_OF(SwWeir) faces;
    bool stands; /* this weir is above the ground somewhere */
} Weirs;

static Status find_crest(const Weirs *all, const Stair *stair, double ground, double *crest)
{
    const Builder *b = all->b;
    const Value *given = section_value(all->section, "crest");
    *crest = stair->level;
    if (!given)
        return isfinite(*crest) ? RHEI_OK
                                : REJECT(b->ctx, all->section->place,
                                         "%s needs a crest, or lines that all have one as an attribute or as their z",
                                         all->section->label);
    if (given->kind == VALUE_RASTER)
        return REJECT(b->ctx, given->place,
                      "crest takes a number or an expression; name an attribute after the file of the line");
    const double along_x = side_is_x(stair->side) ? 0 : 0.5;
    const Point at =
        grid_to_user(b->sampling.grid, (Point){(double)stair->cell.i + along_x, (double)stair->cell.j + 0.5 - along_x});
    *crest = value_at(given, (const double[VAR_COUNT]){[VAR_X] = at.x, [VAR_Y] = at.y, [VAR_Z] = ground});
    return value_check(b->ctx, given->key, given->place, *crest, " on its line");
}

/* Where the ground is higher than the crest, it does the weir's work. Of two weirs on one face, the higher counts. */
static Status take_face(void *user, const Stair *stair)
{
    Weirs *all = user;
    Builder *b = all->b;
    const CellIndex behind = cell_beside(stair->cell, stair->side);
    if (!grid_is_active(b->sampling.grid, behind.i, behind.j))
        return RHEI_OK;
    const double ground = fmax(b->bed[packed_index(b, stair->cell)], b->bed[packed_index(b, behind)]);
    SwWeir weir = {layout_cell(b->layout, stair->cell.i, stair->cell.j), stair->side, 0,
                   stair->share * section_number_or(all->section, "coefficient", 0)};
    TRY(find_crest(all, stair, ground, &weir.crest));
    if (weir.crest <= ground)
        return RHEI_OK;
    weir.crest -= b->flood->args.fields.datum;
    all->stands = true;
    int32_t *number = &all->numbers[2 * weir.cell + !side_is_x(weir.side)];
    if (*number == 0) {
        NEED(LIST_ADD(b->ctx, all->faces));
        *number = (int32_t)all->faces.count;
    } else if (all->faces.items[*number - 1].crest >= weir.crest) {
        return RHEI_OK;
    }
    all->faces.items[*number - 1] = weir;
    *mark_at(b, stair->cell) |= SW_EDGE;
    *mark_at(b, behind) |= SW_EDGE;
    return RHEI_OK;
}

static Status read_weir(Weirs *all)
{
    Builder *b = all->b;
    if (b->flood->patches.corners)
        return REJECT(b->ctx, all->section->place, "%s needs a grid of equal cells, and the default scheme",
                      all->section->label);
    all->stands = false;
    TRY(staircase_walk(b->crew, b->sampling.grid, all->section, take_face, all));
    TRY(crew_any(b->crew, &all->stands));
    if (!all->stands)
        warn(b->ctx, all->section->place,
             "%s is nowhere above the ground, and has no effect; its crest is a level, so write z + 2 for a height",
             all->section->label);
    return flood_meter_line(b, all->section);
}

Status flood_read_weirs(Builder *b)
{
    if (case_count(b->input, "weir") == 0)
        return RHEI_OK;
    const size_t sides = 2 * (size_t)b->layout->size;
    Weirs all = {b, NULL, context_alloc(b->ctx, sides, sizeof(int32_t))};
    NEED(all.numbers);
    FOR_EACH_SECTION (section, b->input, "weir") {
        all.section = section;
        (void)read_weir(&all);
    }
    SwFields *f = &b->flood->args.fields;
    b->flood->weir_count = (int64_t)all.faces.count;
    f->weirs = device_clone(b->timeline.device, all.faces.items, all.faces.count, sizeof(SwWeir));
    f->weir_numbers = device_clone(b->timeline.device, all.numbers, sides, sizeof(int32_t));
    context_free(b->ctx, all.numbers);
    return b->ctx->error.status;
}
