/* The water at time 0. */
#include "models/shallow_water/flood.h"

/* Into b->scratch. Where a raster has no data, there is no water. */
static Status sample_with_gaps(Builder *b, const Value *value, const double *in_gaps)
{
    TRY(sample_raw(&b->sampling, value, b->scratch));
    for (int64_t k = 0; value->kind == VALUE_RASTER && k < grid_cell_count(b->sampling.grid); k++)
        if (isnan(b->scratch[k]))
            b->scratch[k] = in_gaps ? in_gaps[k] : 0;
    return sample_check(&b->sampling, value, b->scratch);
}

static double depth_under(double level, double bed) { return fmax(level - bed, 0); }

static Status read_level(Builder *b, const Value *level)
{
    TRY(sample_with_gaps(b, level, b->bed));
    for (int64_t k = 0; k < grid_cell_count(b->sampling.grid); k++)
        b->scratch[k] = depth_under(b->scratch[k], b->bed[k]);
    return RHEI_OK;
}

/* A negative depth marks the cells that have been reached. */
static bool claim_water(void *user, CellIndex cell, Side entry)
{
    (void)entry;
    Builder *b = user;
    if ((*mark_at(b, cell) & SW_OUTSIDE) || b->scratch[packed_index(b, cell)] <= 0)
        return false;
    b->scratch[packed_index(b, cell)] *= -1;
    return true;
}

static bool is_reached(void *user, CellIndex cell)
{
    const Builder *b = user;
    return b->scratch[packed_index(b, cell)] < 0;
}

static Status keep_connected(Builder *b, const Value *point)
{
    const Grid *grid = b->sampling.grid;
    Point at;
    TRY(grid_locate(b->ctx, grid, point, "connected_to", &at));
    if (part_owns(grid, part_row_at(grid, at))) {
        const int64_t index = grid_index_at(grid, at);
        if (!claim_water(b, unpacked(b, index), SIDE_COUNT))
            return REJECT(b->ctx, point->place, "connected_to (%s) is on dry ground, at level %.6g m", point->text,
                          b->bed[index]);
        TRY(spread(b->ctx, unpacked(b, index), claim_water, b));
    }
    TRY(part_spread_across(b->crew, grid, claim_water, is_reached, b));
    for (int64_t k = 0; k < grid_cell_count(b->sampling.grid); k++)
        b->scratch[k] = b->scratch[k] < 0 ? -b->scratch[k] : 0;
    return RHEI_OK;
}

static Status read_depth(Builder *b)
{
    const Section *initial = case_section(b->input, "initial");
    const Value *depth = section_value(initial, "depth"), *level = section_value(initial, "level");
    const Value *point = section_value(initial, "connected_to");
    if (depth && level)
        return REJECT(b->ctx, level->place, "give the initial depth or the level, not both");
    const bool on_nodes = b->flood->scheme != SW_MUSCL_HANCOCK;
    const bool is_dry = !depth && !level && !flood_zones_set(b->input, "depth") && !flood_zones_set(b->input, "level");
    if (is_dry && on_nodes)
        return flood_check_wet(b, NULL);
    if (is_dry)
        return point ? REJECT(b->ctx, point->place, "connected_to needs an initial depth or level") : RHEI_OK;
    memset(b->scratch, 0, (size_t)grid_cell_count(b->sampling.grid) * sizeof *b->scratch);
    if (depth || level)
        TRY(depth ? sample_with_gaps(b, depth, NULL) : read_level(b, level));
    TRY(flood_apply_zones(b, (const ZoneRule[]){{"depth"}, {"level", depth_under}}, 2, b->scratch));
    if (point)
        TRY(keep_connected(b, point));
    if (on_nodes)
        TRY(flood_check_wet(b, b->scratch));
    flood_upload(b->flood, b->flood->args.fields.even.h, b->scratch, 0);
    return RHEI_OK;
}

/* sw_start multiplies it by the depth. */
static Status read_velocity(Builder *b, const char *key, real *field)
{
    const Value *velocity = case_value(b->input, "initial", key);
    if (velocity->uses)
        TRY(sample_with_gaps(b, velocity, NULL));
    if (velocity->given)
        flood_upload(b->flood, field, velocity->uses ? b->scratch : NULL, velocity->uses ? 0 : velocity->numbers[0]);
    return RHEI_OK;
}

Status flood_read_initial_state(Builder *b)
{
    const SwState state = b->flood->args.fields.even;
    (void)read_depth(b);
    (void)read_velocity(b, "u", state.qx);
    (void)read_velocity(b, "v", state.qy);
    return b->ctx->error.status;
}
