/* Water that joins a channel from the side. */
#include "models/channel/canal.h"

typedef struct {
    double from, to; /* m; the same for a tributary */
    const Value *series;
    double factor; /* to m3/s */
} Stretch;

static Stretch stretch_of(const Canal *canal, const Section *section)
{
    const Value *range = section_value(section, "range"), *rate = section_value(section, "rate");
    const double first = section_number_or(section, "at", canal->face_positions[0]),
                 last = section_number_or(section, "at", canal->face_positions[canal->face_count - 1]);
    const double from = range ? fmin(range->numbers[0], range->numbers[1]) : first,
                 to = range ? fmax(range->numbers[0], range->numbers[1]) : last;
    return (Stretch){from, to, rate ? rate : section_value(section, "discharge"), rate ? to - from : 1};
}

double canal_joined_flow(const Canal *canal, double x)
{
    double flow = 0;
    FOR_EACH_SECTION (section, canal->input, "lateral") {
        const Stretch s = stretch_of(canal, section);
        const double share = x <= s.from ? 0 : x >= s.to ? 1 : (x - s.from) / (s.to - s.from);
        flow += share * s.factor * value_at(s.series, (const double[VAR_COUNT]){0});
    }
    return flow;
}

static Status check_lateral(const Canal *canal, const Section *section)
{
    Context *ctx = canal->ctx;
    const Value *amount = NULL, *where = NULL;
    TRY(section_one_of(ctx, section, (const char *const[]){"discharge", "rate", NULL}, true, &amount));
    TRY(section_one_of(ctx, section, (const char *const[]){"at", "range", NULL}, false, &where));
    const Stretch s = stretch_of(canal, section);
    const double first = canal->face_positions[0], last = canal->face_positions[canal->face_count - 1];
    if (s.from < first || s.to > last)
        return REJECT(ctx, section->place, "%s lies beyond the channel, which spans %.10g to %.10g m", section->label,
                      first, last);
    if (s.factor == 0)
        return REJECT(ctx, amount->place, "a rate needs a range; at one place, give a discharge");
    if (river_has_fixed_surface(&canal->host))
        return REJECT(ctx, section->place, "a fixed surface takes no lateral inflow; choose scheme = finite-volume");
    return canal->is_steady ? steady_check(ctx, amount) : RHEI_OK;
}

/* A tributary fills one cell. On nodes, only the inner ones take water. */
static Status read_lateral(Canal *canal, const Section *section, Lateral *lateral)
{
    TRY(check_lateral(canal, section));
    const River *r = &canal->host;
    const Stretch s = stretch_of(canal, section);
    const double margin = canal_has_cells(canal) ? 0 : 1, most = (double)r->count - margin;
    const double from = (s.from - r->positions[0]) / r->dx + 0.5, to = (s.to - r->positions[0]) / r->dx + 0.5;
    *lateral = (Lateral){.from = fmax(from, margin), .to = fmin(to, most), .factor = s.factor};
    if (lateral->to <= lateral->from) {
        lateral->from = fmax(fmin(floor(from + 1e-9), most - 1), margin);
        lateral->to = lateral->from + 1;
    }
    lateral->narrowest = (int64_t)lateral->from;
    for (int64_t i = lateral->narrowest; (double)i < lateral->to && i < r->count; i++)
        if (wetted_at(&r->cells, i, 0.1).area < wetted_at(&r->cells, lateral->narrowest, 0.1).area)
            lateral->narrowest = i;
    return timeline_series(&canal->timeline, s.series, &lateral->series, NULL);
}

Status canal_read_laterals(Canal *canal)
{
    const size_t count = case_count(canal->input, "lateral");
    Lateral *laterals = context_alloc(canal->ctx, count, sizeof *laterals), *next = laterals;
    NEED(laterals);
    FOR_EACH_SECTION (section, canal->input, "lateral")
        TRY(read_lateral(canal, section, next++));
    canal->host.lateral_count = (int)count;
    canal->host.laterals = count ? device_clone(canal->device, laterals, count, sizeof *laterals) : NULL;
    return device_status(canal->device);
}
