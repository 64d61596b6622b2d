/* Whether the ends of a channel suit its flow and its scheme.
 *
 * Subcritical flow takes a discharge where it enters and a depth where it leaves. Supercritical flow takes both where
 * it enters, and nothing where it leaves.
 */
#include "models/channel/canal.h"

static const char *scheme_name(const Canal *canal) { return canal_scheme_names[canal->host.scheme]; }

static Place place_of_end(const Canal *canal, int side)
{
    return (canal->ends[side] ? canal->ends[side] : case_section(canal->input, "case"))->place;
}

Status canal_check_control(const Canal *canal, int side, const Crossing *crossing, double depth)
{
    const RiverEndKind kind = canal_end_kind(canal, side);
    const Value *value = section_value(canal->ends[side], kind == RIVER_LEVEL ? "level" : "depth");
    const double critical = critical_depth(crossing), slack = 1e-4; /* a critical depth may be typed in */
    if (value && kind == RIVER_INFLOW && depth > (1 + slack) * critical)
        return REJECT(canal->ctx, value->place,
                      "a depth of %.6g m is above the critical one of %.6g m3/s, %.6g m: the inflow is subcritical, "
                      "and takes only a discharge; leave out depth",
                      depth, crossing->flow, critical);
    if (value && kind != RIVER_INFLOW && depth < (1 - slack) * critical)
        return REJECT(canal->ctx, value->place,
                      "a depth of %.6g m is below the critical one of %.6g m3/s, %.6g m: supercritical flow cannot be "
                      "controlled where it leaves; choose type = open",
                      depth, crossing->flow, critical);
    return RHEI_OK;
}

static bool varies(const Section *section)
{
    for (const KeySpec *key = section->spec->keys; key->name; key++)
        if (section_value(section, key->name) && section_value(section, key->name)->uses)
            return true;
    return false;
}

/* Values that vary may pass through both regimes, which the default scheme follows. */
static Status check_controls(const Canal *canal, int inlet)
{
    const double inflow = canal_end_value(canal, inlet, "discharge", 0);
    for (int side = 0; side < RIVER_SIDES; side++) {
        if (!canal->ends[side] || (side != inlet && canal_end_kind(canal, side) == RIVER_INFLOW) ||
            (canal_has_cells(canal) && (varies(canal->ends[inlet]) || varies(canal->ends[side]))))
            continue;
        const int64_t face = side * (canal->face_count - 1);
        const double flow = side == inlet ? inflow : inflow + canal_joined_flow(canal, HUGE_VAL);
        const Crossing crossing = {&canal->host.faces, face, canal->host.gravity, flow};
        TRY(canal_check_control(canal, side, &crossing, canal_control_depth(canal, side, flow, canal->face_bed[face])));
    }
    return RHEI_OK;
}

static Status check_maccormack(const Canal *canal, int inlet)
{
    const int outlet = !inlet;
    const bool enters_fast = section_value(canal->ends[inlet], "depth");
    if (enters_fast && canal_end_kind(canal, outlet) != RIVER_OPEN)
        return REJECT(canal->ctx, place_of_end(canal, outlet),
                      "the inflow is supercritical, so the other end must be of type open; any other makes a jump, "
                      "which scheme = %s cannot hold and finite-volume can",
                      scheme_name(canal));
    if (!enters_fast && canal_end_kind(canal, outlet) == RIVER_OPEN)
        return REJECT(canal->ctx, place_of_end(canal, outlet),
                      "scheme = %s needs a control: a depth here for subcritical flow, or at the inflow for "
                      "supercritical flow",
                      scheme_name(canal));
    return RHEI_OK;
}

static Status check_fixed_surface(const Canal *canal, int inlet)
{
    const RiverEndKind outlet = canal_end_kind(canal, !inlet);
    if (canal_end_kind(canal, inlet) != RIVER_INFLOW || (canal->ends[!inlet] && outlet != RIVER_OPEN) ||
        section_value(canal->ends[inlet], "depth") || section_value(canal->ends[inlet], "sediment"))
        return REJECT(canal->ctx, place_of_end(canal, !inlet),
                      "scheme = %s takes an inflow with only a discharge at one end, and leaves the other open; "
                      "[initial] gives the surface",
                      scheme_name(canal));
    return RHEI_OK;
}

Status canal_check_steady_ends(const Canal *canal, const char *purpose)
{
    const RiverEndKind outlet = canal_end_kind(canal, RIVER_DOWNSTREAM);
    if (canal_end_kind(canal, RIVER_UPSTREAM) != RIVER_INFLOW ||
        !(canal_end_value(canal, RIVER_UPSTREAM, "discharge", 0) > 0))
        return REJECT(canal->ctx, place_of_end(canal, RIVER_UPSTREAM),
                      "%s needs [boundary.upstream] of type inflow, with a discharge above 0", purpose);
    if (outlet == RIVER_WALL || outlet == RIVER_INFLOW)
        return REJECT(canal->ctx, place_of_end(canal, RIVER_DOWNSTREAM),
                      "%s needs a way out: [boundary.downstream] of type depth, level, normal, rating or open",
                      purpose);
    return RHEI_OK;
}

Status canal_check_ends(const Canal *canal)
{
    const int inlet = river_inlet(&canal->ledger);
    const RiverScheme scheme = canal->host.scheme;
    if (river_has_fixed_surface(&canal->host))
        return check_fixed_surface(canal, inlet);
    if (scheme == RIVER_STANDARD_STEP)
        TRY(canal_check_steady_ends(canal, "a steady profile"));
    if (scheme == RIVER_DIRECT_STEP || canal_end_kind(canal, inlet) != RIVER_INFLOW)
        return RHEI_OK;
    const RiverEndKind outlet = canal_end_kind(canal, !inlet);
    if (canal->is_steady && (outlet == RIVER_WALL || outlet == RIVER_INFLOW))
        return REJECT(canal->ctx, place_of_end(canal, !inlet), "the inflow has no way out, so it cannot be steady");
    TRY(check_controls(canal, inlet));
    return is_maccormack(scheme) ? check_maccormack(canal, inlet) : RHEI_OK;
}
