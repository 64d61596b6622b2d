/* [zone.NAME]: an area in which some values of the case are others. Later zones cover earlier ones. */
#include "models/shallow_water/flood.h"

bool flood_zones_set(const Case *input, const char *key)
{
    FOR_EACH_SECTION (zone, input, "zone")
        if (section_given(zone, key))
            return true;
    return false;
}

static Status sample_area(Builder *b, const Section *zone, const Value *value, double *inside)
{
    const Value *area = section_value(zone, "area");
    const int64_t cells = grid_cell_count(b->sampling.grid);
    if (!area && value->kind != VALUE_RASTER)
        return REJECT(b->ctx, zone->place, "%s needs an area, unless its values come from files", zone->label);
    if (area)
        TRY(sample_raw(&b->sampling, area, inside));
    bool any = false;
    for (int64_t k = 0; k < cells; k++)
        any |= (inside[k] = b->sampling.grid->active[k] && (!area || inside[k] > 0)) > 0;
    TRY(crew_any(b->crew, &any));
    return any ? RHEI_OK
               : REJECT(b->ctx, zone->place, "the area of %s holds the centre of no active cell", zone->label);
}

/* Leaves NaN where the zone says nothing. */
static Status sample_zone(Builder *b, const Section *zone, const Value *value, double *values)
{
    const int64_t cells = grid_cell_count(b->sampling.grid);
    double *inside = context_alloc(b->ctx, (size_t)cells, sizeof *inside);
    NEED(inside);
    TRY(sample_area(b, zone, value, inside));
    if (value->kind != VALUE_CHOICE)
        TRY(sample_raw(&b->sampling, value, values));
    for (int64_t k = 0; k < cells; k++) {
        if (value->kind == VALUE_CHOICE)
            values[k] = value->choice;
        if (inside[k] == 0 || (value->kind == VALUE_RASTER && isnan(values[k])))
            values[k] = NAN;
        else if (!range_allows(value->key->range, values[k]))
            return sample_reject(&b->sampling, value, k % b->layout->nx, k / b->layout->nx, values[k]);
    }
    context_free(b->ctx, inside);
    return RHEI_OK;
}

static Status apply_key(Builder *b, const Section *zone, ZoneRule rule, double *packed)
{
    const Value *value = section_given(zone, rule.key);
    if (!value)
        return RHEI_OK;
    const int64_t cells = grid_cell_count(b->sampling.grid);
    double *values = context_alloc(b->ctx, (size_t)cells, sizeof *values);
    NEED(values);
    TRY(sample_zone(b, zone, value, values));
    for (int64_t k = 0; k < cells; k++)
        if (!isnan(values[k]))
            packed[k] = rule.apply ? rule.apply(values[k], b->bed[k]) : values[k];
    context_free(b->ctx, values);
    return RHEI_OK;
}

Status flood_apply_zones(Builder *b, const ZoneRule *rules, size_t count, double *packed)
{
    FOR_EACH_SECTION (zone, b->input, "zone")
        for (size_t k = 0; k < count; k++)
            TRY(apply_key(b, zone, rules[k], packed));
    return RHEI_OK;
}
