/* The conditions at the two ends of a channel. */
#include "models/channel/canal.h"
#include "models/level_fit.h"
#include "models/sides.h"

static const double highest_rise = 1000; /* m above the bed, to which a rating is followed */

/* The two share a key, so the reader lets both be of either variable. */
static Status check_variable(const Canal *canal, const Section *section, RiverEndKind kind)
{
    const Value *discharge = section_value(section, "discharge");
    if (!discharge)
        return RHEI_OK;
    if (kind == RIVER_INFLOW && (discharge->uses & OF_H))
        return REJECT(canal->ctx, discharge->place, "an inflow varies with the time t, not with the level h");
    const bool is_unnamed_table = discharge->kind == VALUE_TABLE && !discharge->table.is_named;
    if (kind == RIVER_RATING && discharge->uses != OF_H && !is_unnamed_table)
        return REJECT(canal->ctx, discharge->place, "a rating is a table or an expression of the level h alone");
    return RHEI_OK;
}

Status canal_find_ends(Canal *canal)
{
    TRY(line_ends_find(canal->ctx, canal->input, canal->ends));
    for (int side = 0; side < RIVER_SIDES; side++) {
        const Section *section = canal->ends[side];
        if (!section)
            continue;
        const RiverEndKind kind = canal_end_kind(canal, side);
        if (kind == RIVER_DEPTH && !section_value(section, "depth"))
            return REJECT(canal->ctx, section->place, "%s needs depth", section->label);
        TRY(check_variable(canal, section, kind));
        for (const KeySpec *key = section->spec->keys; canal->is_steady && kind != RIVER_RATING && key->name; key++)
            TRY(steady_check(canal->ctx, section_value(section, key->name)));
    }
    return RHEI_OK;
}

double canal_end_value(const Canal *canal, int side, const char *key, double argument)
{
    const Value *value = section_value(canal->ends[side], key);
    return value ? value_at(value, (const double[VAR_COUNT]){[VAR_T] = argument, [VAR_H] = argument}) : 0;
}

/* The lowest level at which a rating passes a flow. For 0, that is where 1.7*(h - 2)^1.5 begins to have a value. */
static double rated_level(const Canal *canal, int side, double bed, double flow)
{
    const Value *rating = section_value(canal->ends[side], "discharge");
    double low = rating->kind == VALUE_TABLE ? rating->table.rows[0].at : bed, high = bed + highest_rise;
    if (canal_end_value(canal, side, "discharge", low) >= flow)
        return low;
    for (int halving = 0; halving < 64; halving++) {
        const double middle = 0.5 * (low + high);
        *(canal_end_value(canal, side, "discharge", middle) >= flow ? &high : &low) = middle;
    }
    return high;
}

double canal_control_depth(const Canal *canal, int side, double flow, double bed)
{
    const RiverEndKind kind = canal_end_kind(canal, side);
    if (kind == RIVER_NORMAL) {
        const Crossing crossing = {&canal->host.faces, side * (canal->face_count - 1), canal->host.gravity, flow};
        return normal_depth(&crossing, pow(canal->ledger.ends[side].root_slope, 2));
    }
    if (kind == RIVER_RATING)
        return fmax(rated_level(canal, side, bed, flow) - bed, 0);
    return kind == RIVER_LEVEL ? fmax(canal_end_value(canal, side, "level", 0) - bed, 0)
                               : canal_end_value(canal, side, "depth", 0);
}

static Status read_normal(Canal *canal, int side, RiverEnd *end)
{
    const Section *section = canal->ends[side];
    const int64_t outer = side * (canal->face_count - 1), inner = side ? outer - 1 : 1;
    const double fall = (canal->face_bed[inner] - canal->face_bed[outer]) /
                        fabs(canal->face_positions[inner] - canal->face_positions[outer]);
    const double slope = section_number_or(section, "slope", fall);
    if (!(slope > 0))
        return REJECT(canal->ctx, section->place,
                      "%s has no normal depth, since the bed does not fall towards it; give it a slope",
                      section->label);
    if (canal->host.faces.manning[outer] == 0)
        return REJECT(canal->ctx, section->place, "%s has no normal depth without friction; set manning in [physics]",
                      section->label);
    end->root_slope = sqrt(slope);
    return RHEI_OK;
}

/* A formula is fitted in stages of growing height, so that it is as close at low water as at high. */
static Status read_rating(Canal *canal, int side, RiverEnd *end)
{
    const Value *rating = section_value(canal->ends[side], "discharge");
    const double bed = canal->face_bed[side * (canal->face_count - 1)], foot = rated_level(canal, side, bed, 0);
    Value of_level = *rating; /* a table without headings has been taken for one of time */
    of_level.table.variable = VAR_H;
    LevelFit fit = {canal->ctx, &of_level, .top = foot};
    if (rating->kind == VALUE_TABLE)
        TRY(level_fit_extend(&fit, rating->table.rows[rating->table.count - 1].at + 1));
    for (int decade = 0; rating->kind != VALUE_TABLE && decade <= 3; decade++)
        TRY(level_fit_extend(&fit, foot + pow(10, decade)));
    return level_fit_upload(&fit, canal->device, &end->rating);
}

static Status read_end(Canal *canal, int side, RiverEnd *end)
{
    const Section *section = canal->ends[side];
    end->kind = canal_end_kind(canal, side);
    if (end->kind == RIVER_NORMAL)
        return read_normal(canal, side, end);
    if (end->kind == RIVER_RATING)
        return read_rating(canal, side, end);
    const char *key = end->kind == RIVER_INFLOW ? "discharge" : end->kind == RIVER_LEVEL ? "level" : "depth";
    TRY(timeline_series(&canal->timeline, section_value(section, key), &end->value_series, NULL));
    if (end->kind == RIVER_INFLOW)
        TRY(timeline_series(&canal->timeline, section_value(section, "depth"), &end->depth_series, NULL));
    return timeline_series(&canal->timeline, section_value(section, "sediment"), &end->feed_series, NULL);
}

Status canal_read_ends(Canal *canal)
{
    const Status upstream = read_end(canal, RIVER_UPSTREAM, &canal->ledger.ends[RIVER_UPSTREAM]);
    const Status downstream = read_end(canal, RIVER_DOWNSTREAM, &canal->ledger.ends[RIVER_DOWNSTREAM]);
    return upstream != RHEI_OK ? upstream : downstream;
}
