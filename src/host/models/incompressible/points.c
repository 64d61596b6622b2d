/* Probes and lines. They interpolate each velocity between its own faces, and reach the boundaries. */
#include "models/incompressible/vessel.h"

enum { SAMPLED = VISCOUS_EDDY_VISCOSITY, MOST_POINTS = 10000000 };

/* A point on the face of a block belongs to the fluid beside it. */
static Status add_point(Vessel *v, Point at)
{
    const double nudge = 1e-9;
    const Point place = grid_to_map(v->grid, at);
    Whereabouts *point = LIST_ADD(v->ctx, v->points);
    NEED(point);
    point->i = -1;
    for (int k = 0; k < CORNER_COUNT && point->i < 0; k++) {
        const int64_t i = (int64_t)floor(at.x + (k & 1 ? -nudge : nudge)),
                      j = (int64_t)floor(at.y + (k & 2 ? -nudge : nudge));
        if (grid_is_active(v->grid, i, j))
            *point = (Whereabouts){i, j, {place.x - v->rulers[0].centre[i], place.y - v->rulers[1].centre[j]}};
    }
    return RHEI_OK;
}

static Point point_along(const SampledLine *line, size_t k)
{
    const double *from = section_value(line->section, "from")->numbers,
                 *to = section_value(line->section, "to")->numbers;
    const double share = (double)k / (double)(line->count - 1);
    return (Point){from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])};
}

static Status add_line(Vessel *v, const Section *section)
{
    Grid unblocked = *v->grid;
    unblocked.active = NULL;
    Point from, to;
    TRY(grid_locate(v->ctx, &unblocked, section_value(section, "from"), section->label, &from));
    TRY(grid_locate(v->ctx, &unblocked, section_value(section, "to"), section->label, &to));
    if (from.x == to.x && from.y == to.y)
        return REJECT(v->ctx, section->place, "%s has no length", section->label);
    SampledLine *line = LIST_ADD(v->ctx, v->lines);
    NEED(line);
    *line = (SampledLine){{context_format(v->ctx, "line.%s", section->name), NULL},
                          section,
                          v->points.count,
                          (size_t)section_value(section, "points")->numbers[0]};
    if (line->first + line->count > MOST_POINTS)
        return REJECT(v->ctx, section->place, "the lines may have %d points in all", MOST_POINTS);
    for (size_t k = 0; k < line->count; k++)
        TRY(add_point(v, grid_clamp(v->grid, grid_from_map(v->grid, point_along(line, k)))));
    return RHEI_OK;
}

/* The runner has checked the probes. */
Status points_create(Vessel *v)
{
    FOR_EACH_SECTION (section, v->input, "probe") {
        Point at;
        TRY(grid_point(v->ctx, v->grid, section_value(section, "at"), 0, &at));
        TRY(add_point(v, at));
    }
    FOR_EACH_SECTION (section, v->input, "line")
        TRY(add_line(v, section));
    v->view.points = device_clone(v->device, v->points.items, v->points.count, sizeof *v->points.items);
    v->view.probed = v->offer->probed;
    NEED(v->samples = context_alloc(v->ctx, v->points.count, SAMPLED * sizeof *v->samples));
    return device_status(v->device);
}

void points_record(Vessel *v)
{
    v->view.flow = v->flow;
    v->view.time = v->time;
    launch_viscous_probe(v->device, (Extent){v->view.recorder.probe_count, 1}, &v->view);
}

static Status read_samples(Vessel *v)
{
    const size_t bytes = v->points.count * SAMPLED * sizeof *v->samples;
    if (v->lines.count == 0)
        return RHEI_OK;
    v->view.flow = v->flow;
    v->view.packed = device_staging(v->device, v->samples, bytes);
    launch_viscous_sample(v->device, (Extent){SAMPLED, (int64_t)v->points.count}, &v->view);
    return device_download(v->device, v->samples, v->view.packed, bytes);
}

static void report_extremes(const Vessel *v, const SampledLine *line, int field, Results *results)
{
    double least = NAN, most = NAN;
    for (size_t k = line->first; k < line->first + line->count; k++) {
        least = fmin(least, v->samples[k * SAMPLED + (size_t)field]);
        most = fmax(most, v->samples[k * SAMPLED + (size_t)field]);
    }
    results_add_owned(results, line->owner, "min_", vessel_fields[field].name, vessel_fields[field].unit, least);
    results_add_owned(results, line->owner, "max_", vessel_fields[field].name, vessel_fields[field].unit, most);
}

Status points_report(Vessel *v, Results *results)
{
    if (vessel_is_steady(v))
        points_record(v);
    TRY(read_samples(v));
    for (size_t k = 0; k < v->lines.count; k++)
        for (int field = 0; field < SAMPLED; field++)
            if (v->offer->probed >> field & 1)
                report_extremes(v, &v->lines.items[k], field, results);
    return RHEI_OK;
}

static Chart outline_of(const Vessel *v, const SampledLine *line)
{
    Chart outline = {"line", line->section->name, {"distance", "m"}, {{"x", "m"}, {"y", "m"}}, .rows = line->count};
    for (int field = 0; field < SAMPLED; field++) {
        const TraceUse use = field == VISCOUS_V || field == VISCOUS_W             ? TRACE_JOINED
                             : field == VISCOUS_EPSILON || field == VISCOUS_SPEED ? TRACE_LISTED
                                                                                  : TRACE_DRAWN;
        if (v->offer->probed >> field & 1)
            outline.columns[2 + field] = (Trace){vessel_fields[field].name, vessel_fields[field].unit, use};
    }
    return outline;
}

Status points_add_charts(Vessel *v, Charts *charts)
{
    TRY(read_samples(v));
    for (size_t k = 0; k < v->lines.count; k++) {
        const SampledLine *line = &v->lines.items[k];
        Chart *chart = NULL;
        TRY(charts_add(v->ctx, charts, outline_of(v, line), &chart));
        for (size_t row = 0; row < line->count; row++) {
            const Point start = point_along(line, 0), point = point_along(line, row);
            double values[2 + SAMPLED] = {point.x, point.y};
            memcpy(values + 2, v->samples + (line->first + row) * SAMPLED, SAMPLED * sizeof *values);
            chart_put(chart, row, hypot(point.x - start.x, point.y - start.y), values);
        }
    }
    return RHEI_OK;
}
