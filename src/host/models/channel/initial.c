/* The water in a channel at time 0, or at the start of a steady solution. */
#include "models/channel/canal.h"

static void fill_steady_flow(const Canal *canal, const River *r)
{
    const double inflow = canal_end_value(canal, RIVER_UPSTREAM, "discharge", 0);
    for (int64_t i = 0; i < r->count; i++)
        r->rows.flow[i] = inflow + canal_joined_flow(canal, i + 1 < r->count ? r->positions[i] : HUGE_VAL);
}

static void set_controls(const Canal *canal, const River *r, RiverLedger *ledger)
{
    for (int side = 0; side < RIVER_SIDES; side++) {
        const int64_t i = river_end_point(r, side);
        ledger->ends[side].depth = canal_control_depth(canal, side, r->rows.flow[i], r->rows.bed[i]);
    }
}

/* It is found at the faces, where the controls are. */
static Status start_from_backwater(Canal *canal)
{
    TRY(canal_check_steady_ends(canal, "profile = backwater"));
    RiverLedger ledger = canal->ledger;
    River faces = canal->host;
    faces.count = canal->face_count;
    faces.positions = canal->face_positions;
    faces.cells = faces.faces;
    faces.ledger = &ledger;
    TRY(canal_new_rows(canal->ctx, faces.count, &faces.rows));
    memcpy(faces.rows.bed, canal->face_bed, (size_t)faces.count * sizeof(double));
    fill_steady_flow(canal, &faces);
    set_controls(canal, &faces, &ledger);
    backwater_solve(&faces, (Team){0, 1});
    const RiverRows *rows = &canal->host.rows, *at = &faces.rows;
    for (int64_t i = 0; i < canal->host.count; i++) {
        const int64_t next = i + canal_has_cells(canal);
        const double level = 0.5 * ((at->bed[i] + at->depth[i]) + (at->bed[next] + at->depth[next]));
        rows->depth[i] = fmax(level - rows->bed[i], 0.5 * fmin(at->depth[i], at->depth[next]));
        rows->flow[i] = 0.5 * (at->flow[i] + at->flow[next]);
    }
    context_free(canal->ctx, faces.rows.area);
    return RHEI_OK;
}

static Status start_from_uniform_flow(Canal *canal, const Value *profile)
{
    const River *r = &canal->host;
    if (canal_end_kind(canal, RIVER_UPSTREAM) != RIVER_INFLOW)
        return REJECT(canal->ctx, profile->place, "profile = uniform needs [boundary.upstream] of type inflow");
    fill_steady_flow(canal, r);
    for (int64_t i = 0; i < r->count; i++) {
        const int64_t f = i + 1 < canal->face_count ? i : i - 1;
        const double slope =
            (canal->face_bed[f] - canal->face_bed[f + 1]) / (canal->face_positions[f + 1] - canal->face_positions[f]);
        const Crossing crossing = river_crossing(r, i);
        r->rows.depth[i] = normal_depth(&crossing, slope);
        if (isnan(r->rows.depth[i]))
            return REJECT(canal->ctx, profile->place,
                          "there is no uniform flow at x = %.10g m, where the bed does not fall or has no friction; "
                          "choose profile = backwater",
                          r->positions[i]);
    }
    return RHEI_OK;
}

/* A march to a steady state that has no [initial]: the depth of the control everywhere, or else the critical one. */
static void start_from_control(Canal *canal)
{
    const River *r = &canal->host;
    const int inlet = river_inlet(&canal->ledger);
    const double flow =
        canal_end_kind(canal, inlet) == RIVER_INFLOW ? canal_end_value(canal, inlet, "discharge", 0) : 0;
    double depth = 0;
    for (int k = 0; k < RIVER_SIDES && depth == 0; k++) {
        const int side = k ? inlet : !inlet;
        depth = canal_control_depth(canal, side, flow, canal->face_bed[side * (canal->face_count - 1)]);
    }
    for (int64_t i = 0; i < r->count; i++) {
        r->rows.flow[i] = -river_outward(inlet) * flow;
        const Crossing crossing = river_crossing(r, i);
        r->rows.depth[i] = depth > 0 ? depth : critical_depth(&crossing);
    }
}

static Status start_from_direct_step(Canal *canal)
{
    DirectStep method;
    TRY(direct_step_read(canal, &method));
    const River *r = &canal->host;
    for (int64_t i = 0; i < r->count; i++) {
        r->rows.bed[i] = method.bed - method.slope * (r->positions[i] - method.x);
        r->rows.depth[i] =
            method.depth + method.depth_step * (double)(method.control == RIVER_UPSTREAM ? i : method.steps - i);
        r->rows.flow[i] = method.flow;
    }
    return RHEI_OK;
}

static Status read_given_state(Canal *canal)
{
    const River *r = &canal->host;
    const Section *section = case_section(canal->input, "initial");
    const Value *water = NULL, *discharge = section_value(section, "discharge");
    TRY(section_one_of(canal->ctx, section, (const char *const[]){"depth", "level", "profile", NULL},
                       discharge || (!canal->is_steady && !canal_has_cells(canal)), &water));
    if (!water) {
        if (canal->is_steady)
            start_from_control(canal);
        return RHEI_OK;
    }
    if (water->kind == VALUE_CHOICE && discharge)
        return REJECT(canal->ctx, discharge->place, "a profile takes its discharge from the inflows");
    if (water->kind == VALUE_CHOICE)
        return water->choice ? start_from_backwater(canal) : start_from_uniform_flow(canal, water);
    TRY(sample_along(canal->ctx, water, r->positions, r->count, r->rows.depth));
    for (int64_t i = 0; section_value(section, "level") && i < r->count; i++)
        r->rows.depth[i] = fmax(r->rows.depth[i] - r->rows.bed[i], 0);
    return discharge ? sample_along(canal->ctx, discharge, r->positions, r->count, r->rows.flow) : RHEI_OK;
}

static Status commit(Canal *canal)
{
    const River *r = &canal->host;
    const int inlet = river_inlet(&canal->ledger);
    for (int64_t i = 0; i < r->count; i++) {
        if (river_is_dry(r->rows.depth[i]) && !canal_has_cells(canal))
            return REJECT(canal->ctx, case_section(canal->input, "initial")->place,
                          "the bed is dry at x = %.10g m, and scheme = %s needs it wet; finite-volume does not",
                          r->positions[i], canal_scheme_names[r->scheme]);
        r->rows.peak_level[i] = -HUGE_VAL;
        if (river_has_fixed_surface(r))
            exner_commit(r, i, -river_outward(inlet) * canal_end_value(canal, inlet, "discharge", 0), 0);
        else
            river_commit_depth(r, i, 0);
        if (canal_has_cells(canal) && r->sediment.width)
            bed_limit_step(r, i);
    }
    return RHEI_OK;
}

Status canal_read_initial_state(Canal *canal)
{
    const River *r = &canal->host;
    if (r->scheme == RIVER_STANDARD_STEP) {
        fill_steady_flow(canal, r);
        set_controls(canal, r, &canal->ledger);
    } else {
        TRY(r->scheme == RIVER_DIRECT_STEP ? start_from_direct_step(canal) : read_given_state(canal));
        TRY(commit(canal));
    }
    for (int side = 0; side < RIVER_SIDES; side++) {
        RiverEnd *end = &canal->ledger.ends[side];
        end->flow = end->kind == RIVER_INFLOW ? -river_outward(side) * canal_end_value(canal, side, "discharge", 0)
                    : end->kind == RIVER_WALL && canal_has_cells(canal) ? 0
                                                                        : r->rows.flow[river_end_point(r, side)];
    }
    return RHEI_OK;
}
