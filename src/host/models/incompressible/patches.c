/* Reads [boundary] and [block], and from them which equations there are. */
#include "core/text.h"
#include "models/incompressible/vessel.h"

static bool lies_on_axis(const Vessel *v, Side side)
{
    return side == SIDE_SOUTH && v->grid->axisymmetric && v->grid->user_extent.low.y == 0;
}

static Status follow(Vessel *v, Patch *patch, const Value *value)
{
    const Point middle = grid_to_map(v->grid, (Point){0.5 * (double)v->cells.nx, 0.5 * (double)v->cells.ny});
    patch->varies |= value && (value->uses & OF_T);
    return clock_follow(&v->clock, value, middle.x, middle.y);
}

static Status read_values(Vessel *v, Patch *patch)
{
    const Value *thermal = NULL;
    TRY(section_one_of(v->ctx, patch->section, (const char *const[]){"temperature", "heat_flux", NULL}, false,
                       &thermal));
    for (FlowEquation e = 0; e < EQ_COUNT; e++)
        TRY(follow(v, patch, patch->values[e] = section_value(patch->section, equation_keys[e])));
    TRY(follow(v, patch, patch->heat_flux = section_value(patch->section, "heat_flux")));
    patch->roughness = section_value(patch->section, "roughness");
    v->solves[EQ_HEAT] |= thermal != NULL;
    v->solves[EQ_SWIRL] |= !value_is_zero(patch->values[EQ_SWIRL]);
    v->borders_vary |= patch->varies;
    return RHEI_OK;
}

static Status check_kind(const Vessel *v, const Patch *patch, Side side)
{
    const Section *section = patch->section;
    const Value *normal = patch->values[side_axis((int)side)];
    if (patch->kind == BORDER_AXIS && !lies_on_axis(v, side))
        return REJECT(v->ctx, section->place,
                      "%s is no axis: that is the bottom, at y = 0, with geometry = axisymmetric; use symmetry",
                      section->label);
    if (patch->kind != BORDER_AXIS && lies_on_axis(v, side))
        return REJECT(v->ctx, section->place, "%s lies on the axis, y = 0, and can only have type = axis",
                      section->label);
    if (patch->kind == BORDER_WALL && !value_is_zero(normal))
        return REJECT(v->ctx, normal->place,
                      "%s would pass through the wall %s, which can only slide; use type = inlet", normal->key->name,
                      section->label);
    if (patch->kind == BORDER_PRESSURE && normal)
        return REJECT(v->ctx, normal->place, "%s is found from the pressure on %s; leave it out, or use type = inlet",
                      normal->key->name, section->label);
    if (patch->kind == BORDER_INLET && !normal)
        return REJECT(v->ctx, section->place, "the inlet %s needs its velocity %s", section->label,
                      equation_keys[side_axis((int)side)]);
    const Value *chosen = NULL;
    TRY(section_one_of(v->ctx, section, (const char *const[]){"k", "intensity", NULL}, false, &chosen));
    return section_one_of(v->ctx, section, (const char *const[]){"epsilon", "diameter", NULL}, false, &chosen);
}

/* What [boundary] says of all sides leaves the axis alone, and a symmetry there is the same thing. */
static Status add_segment(Vessel *v, const Segment *segment)
{
    Patch *patch = LIST_ADD(v->ctx, v->patches);
    NEED(patch);
    const bool on_axis = lies_on_axis(v, segment->side);
    const Section *section = segment->section && (segment->section->name || !on_axis) ? segment->section : NULL;
    *patch = (Patch){section, segment->name, on_axis ? BORDER_AXIS : BORDER_WALL};
    if (!section)
        return RHEI_OK;
    const BorderKind kind = (BorderKind)section_value(section, "type")->choice;
    patch->kind = on_axis && kind == BORDER_SYMMETRY ? BORDER_AXIS : kind;
    TRY(read_values(v, patch));
    return check_kind(v, patch, segment->side);
}

static Status add_block(Vessel *v, const Section *section)
{
    if (!section_value(section, "x") && !section_value(section, "y") && !section_value(section, "area"))
        return REJECT(v->ctx, section->place, "%s needs x and y, or an area", section->label);
    for (size_t k = 0; k < v->patches.count; k++)
        if (text_equal(v->patches.items[k].name, section->name))
            return REJECT(v->ctx, section->place, "%s has the name of a boundary; choose another", section->label);
    Patch *patch = LIST_ADD(v->ctx, v->patches);
    NEED(patch);
    *patch = (Patch){section, section->name, BORDER_WALL, true};
    return read_values(v, patch);
}

static Status check_swirl(const Vessel *v, const Value *swirl)
{
    if (v->grid->axisymmetric || value_is_zero(swirl))
        return RHEI_OK;
    return REJECT(v->ctx, swirl->place, "w is a swirl around the axis, and needs geometry = axisymmetric in [grid]");
}

/* Laminar flow leaves the keys of turbulence unused, so that one --set can switch a case over. */
static void check_equations(const Vessel *v, const Patch *patch)
{
    (void)check_swirl(v, patch->values[EQ_SWIRL]);
    if (patch->kind == BORDER_INLET && v->solves[EQ_HEAT] && !patch->values[EQ_HEAT])
        (void)REJECT(v->ctx, patch->section->place, "this case has heat, so the inlet %s needs a temperature",
                     patch->section->label);
    if (!v->solves[EQ_K] && !value_is_zero(patch->roughness))
        warn(v->ctx, patch->roughness->place, "roughness has no effect on laminar flow");
}

Status patches_read(Vessel *v, Segments *segments)
{
    const Section *initial = case_section(v->input, "initial");
    v->solves[EQ_U] = v->solves[EQ_V] = v->solves[EQ_PRESSURE] = true;
    v->solves[EQ_K] = v->solves[EQ_EPSILON] = case_value(v->input, "physics", "turbulence")->choice == 1;
    v->solves[EQ_SWIRL] = !value_is_zero(section_value(initial, "w"));
    v->solves[EQ_HEAT] = section_value(initial, "temperature") || case_value(v->input, "physics", "heat_source");
    (void)check_swirl(v, section_value(initial, "w"));
    TRY(segments_read(v->ctx, v->input, v->grid, segments));
    for (size_t k = 0; k < segments->count; k++)
        (void)add_segment(v, &segments->items[k]);
    FOR_EACH_SECTION (section, v->input, "block")
        (void)add_block(v, section);
    for (size_t k = 0; k < v->patches.count; k++)
        check_equations(v, &v->patches.items[k]);
    clock_start(&v->clock);
    return v->ctx->error.status;
}
