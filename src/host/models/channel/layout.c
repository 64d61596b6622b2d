/* The scheme of a channel, and the cells or nodes that it works on. */
#include "case/clock.h"
#include "models/channel/canal.h"

static Status choose_scheme(Canal *canal)
{
    const Value *named = case_value(canal->input, "solver", "scheme");
    const RiverScheme usual = canal->is_steady ? RIVER_STANDARD_STEP : RIVER_FINITE_VOLUME;
    canal->host.scheme = named ? (RiverScheme)named->choice : usual;
    if (named && is_step_method(canal->host.scheme) && !canal->is_steady)
        return REJECT(canal->ctx, named->place, "scheme = %s finds a steady profile; leave out [time]", named->text);
    if (named && river_has_fixed_surface(&canal->host) && canal->is_steady)
        return REJECT(canal->ctx, named->place, "scheme = %s needs [time]", named->text);
    const Value *to_depth = case_value(canal->input, "solver", "to_depth");
    if (to_depth && canal->host.scheme != RIVER_DIRECT_STEP)
        return REJECT(canal->ctx, to_depth->place, "to_depth goes with scheme = direct-step");
    return RHEI_OK;
}

Status canal_begin(Context *ctx, const Case *input, Canal *canal)
{
    double end = 0;
    TRY(clock_end(ctx, case_section(input, "time"), &end));
    *canal = (Canal){ctx, input, .is_steady = end == 0, .density = case_number(input, "physics", "density"),
                     .host.gravity = case_number(input, "physics", "gravity")};
    TRY(choose_scheme(canal));
    const Value *file = case_value(input, "section", "file");
    if (file) {
        Stations *survey = context_alloc(ctx, 1, sizeof *survey);
        NEED(canal->survey = survey);
        TRY(survey_read(ctx, input->reader.units, file, survey));
    }
    return canal_find_ends(canal);
}

static Status lay_out_stations(const Canal *canal, const Stations *survey, Grid *grid)
{
    double *positions = context_alloc(canal->ctx, survey->stations.count, sizeof *positions);
    NEED(positions);
    for (size_t k = 0; k < survey->stations.count; k++)
        positions[k] = survey->stations.items[k].x;
    grid_of_line(positions, (int64_t)survey->stations.count, grid);
    return RHEI_OK;
}

static Status lay_out_evenly(const Canal *canal, double from, double to, int64_t intervals, Grid *grid)
{
    grid_of_cells(from, to, intervals, grid);
    if (canal_has_cells(canal))
        return RHEI_OK;
    double *positions = context_alloc(canal->ctx, (size_t)intervals + 1, sizeof *positions);
    NEED(positions);
    for (int64_t i = 0; i <= intervals; i++)
        positions[i] = i == intervals ? to : from + (double)i * grid->dx;
    grid_of_line(positions, intervals + 1, grid);
    return RHEI_OK;
}

Status canal_lay_out(Context *ctx, const Case *input, Grid *grid)
{
    Canal canal;
    TRY(canal_begin(ctx, input, &canal));
    const Section *section = case_section(input, "grid");
    const Value *x = section_value(section, "x"), *counts = NULL;
    if (x && !(x->numbers[0] < x->numbers[1] && isfinite(x->numbers[1] - x->numbers[0])))
        return REJECT(ctx, x->place, "x must go from the upstream end to a greater value downstream");
    if (canal.host.scheme == RIVER_DIRECT_STEP)
        return direct_step_lay_out(&canal, grid);
    const size_t stations = canal.survey ? canal.survey->stations.count : 0;
    if (!x && stations < 2)
        return REJECT(ctx, section->place, "[grid] needs x, or [section] a file of several stations");
    const double first = stations < 2 ? -HUGE_VAL : canal.survey->stations.items[0].x,
                 last = stations < 2 ? HUGE_VAL : canal.survey->stations.items[stations - 1].x;
    const double from = x ? x->numbers[0] : first, to = x ? x->numbers[1] : last, slack = 1e-9 * (to - from);
    if (x && (from < first - slack || to > last + slack))
        return REJECT(ctx, x->place, "x reaches beyond the surveyed stations, which span %.10g to %.10g m", first,
                      last);
    TRY(section_one_of(ctx, section, (const char *const[]){"cells", "nodes", NULL},
                       x || canal.host.scheme != RIVER_STANDARD_STEP, &counts));
    if (!counts)
        return canal.survey ? lay_out_stations(&canal, canal.survey, grid) : RHEI_BAD_INPUT;
    return lay_out_evenly(&canal, from, to, (int64_t)counts->numbers[0] - !section_value(section, "cells"), grid);
}
