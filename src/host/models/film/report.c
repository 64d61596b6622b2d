/* The results and tables of a film, in SI units. */
#include "models/film/fall.h"

#include <stdio.h>

enum { FLOW_ROWS = 257 };

/* ---- The flow ---- */

typedef enum { AT_WALL, AT_SURFACE, AT_THICKNESS, AT_SHEAR, AT_SPEED, FLOW_CURVES } FlowCurve;

static const Trace flow_curves[FLOW_CURVES] = {{"wall", "m", TRACE_DRAWN},
                                               {"surface", "m", TRACE_JOINED},
                                               {"thickness", "m", TRACE_LISTED},
                                               {"shear", "Pa", TRACE_DRAWN},
                                               {"surface_speed", "m/s", TRACE_DRAWN}};

static void find_flow_curves(const Fall *f, double x, double values[FLOW_CURVES])
{
    const double unit = f->numbers.thickness, speed = fall_discharge(f) / unit;
    Slice s;
    stream_slice(f->stream, x / unit, &s);
    values[AT_WALL] = unit * s.curves[CURVE_WALL];
    values[AT_THICKNESS] = unit * s.curves[CURVE_THICKNESS];
    values[AT_SURFACE] = values[AT_WALL] + values[AT_THICKNESS];
    values[AT_SHEAR] = case_number(f->input, "fluid", "viscosity") * speed / unit * s.fields[STREAM_VORTICITY][0];
    values[AT_SPEED] = speed * hypot(s.fields[STREAM_U][s.levels - 1], s.fields[STREAM_V][s.levels - 1]);
}

static void report_stream(const Fall *f, Owner owner, const StreamSummary *s, Results *results)
{
    const bool is_wavy = f->incline.amplitude > 0;
    results_add_owned(results, owner, "", "thickness_ratio", NULL, s->mean_thickness);
    results_add_owned(results, owner, "", "surface_ratio", NULL, is_wavy ? s->surface_ratio : (double)NAN);
    results_add_owned(results, owner, "", "phase", "deg", is_wavy ? s->phase : (double)NAN);
    results_add_owned(results, owner, "min_", "shear_ratio", NULL, s->least_shear);
    results_add_owned(results, owner, "max_", "shear_ratio", NULL, s->most_shear);
    results_add_owned(results, owner, "", "eddies", NULL, s->eddies);
    results_add_owned(results, owner, "", "separation", "m", s->separation * f->incline.wavelength);
    results_add_owned(results, owner, "", "reattachment", "m", s->reattachment * f->incline.wavelength);
}

static void report_flows(const Fall *f, Results *results)
{
    const Flows *flows = &f->flows;
    const StreamSummary *chosen = &f->summaries[f->stream - flows->streams];
    const double unit = f->numbers.thickness;
    results_add(results, "reynolds", NULL, f->numbers.reynolds);
    results_add(results, "discharge", "m2/s", fall_discharge(f));
    results_add(results, "flat_thickness", "m", unit);
    results_add(results, "thickness", "m", unit * chosen->mean_thickness);
    results_add(results, "min_thickness", "m", unit * chosen->least_thickness);
    results_add(results, "max_thickness", "m", unit * chosen->most_thickness);
    report_stream(f, (Owner){0}, chosen, results);
    if (f->incline.amplitude == 0)
        return;
    results_add(results, "dissipation_error", NULL, f->stream->dissipation - 1);
    results_add(results, "linear_ratio", NULL, cabs(f->small_wave));
    results_add(results, "linear_phase", "deg", carg(f->small_wave) * 180 / M_PI);
    results_add(results, "flows", NULL, flows->count);
    results_add(results, "branch", NULL, (double)(f->stream - flows->streams + 1));
    char prefix[RHEI_NAME_SIZE];
    for (size_t k = 0; k < flows->folds.count; k++) {
        snprintf(prefix, sizeof prefix, "fold.%zu", k + 1);
        results_add_owned(results, (Owner){prefix, NULL}, "", "reynolds", NULL, flows->folds.items[k]);
    }
    for (int k = 0; flows->count > 1 && k < flows->count; k++) {
        snprintf(prefix, sizeof prefix, "flow.%d", k + 1);
        report_stream(f, (Owner){prefix, NULL}, &f->summaries[k], results);
    }
}

/* ---- Heat and solute ---- */

typedef enum { SIDE_VALUE, SIDE_FLUX, SIDE_TRANSFER, SIDE_NUMBER, SIDE_CURVES } SideCurve;

static Trace side_trace(Cargo kind, SideCurve curve)
{
    const LoadNames *n = &load_names[kind];
    const Trace traces[SIDE_CURVES] = {{n->value, ANY_UNIT, TRACE_DRAWN},
                                       {n->flux, n->flux_unit, TRACE_DRAWN},
                                       {n->transfer, n->transfer_unit, TRACE_LISTED},
                                       {n->number, "", TRACE_DRAWN}};
    return traces[curve];
}

/* The coefficient is on the difference from the bulk, and its number on Nusselt's thickness. */
static void find_side_curves(const Fall *f, const Load *load, const FilmReading *r, FilmSide side,
                             double values[SIDE_CURVES])
{
    const double conductance = load->conductivity / f->numbers.thickness;
    const double flux = exchange_is_open(&load->sides[side]) ? r->flux[side] : 0;
    values[SIDE_VALUE] = load->inlet + r->value[side];
    values[SIDE_FLUX] = conductance * flux;
    values[SIDE_NUMBER] = flux == 0 ? 0 : flux / (r->value[side] - r->bulk);
    values[SIDE_TRANSFER] = conductance * values[SIDE_NUMBER];
}

static void add_reading(FilmReading *sum, const FilmReading *r, FilmSide side, double weight)
{
    sum->flux[side] += weight * r->flux[side];
    sum->value[side] += weight * r->value[side];
    sum->bulk += weight * r->bulk;
}

static void report_side(const Fall *f, Cargo kind, const FilmReading *r, FilmSide side, Owner owner,
                        const char *qualifier, Results *results)
{
    double values[SIDE_CURVES];
    find_side_curves(f, &f->loads[kind], r, side, values);
    for (SideCurve c = 0; c < (exchange_is_open(&f->loads[kind].sides[side]) ? SIDE_CURVES : 1); c++)
        results_add_owned(results, owner, qualifier, side_trace(kind, c).name,
                          c == SIDE_NUMBER ? NULL : side_trace(kind, c).unit, values[c]);
}

/* Means over the part that is open. Returns what enters, over the conductivity. */
static double report_mean(const Fall *f, Cargo kind, FilmSide side, Results *results)
{
    const Load *load = &f->loads[kind];
    const Value *range = load->sides[side].range;
    FilmReading sum = {0}, mean = {0};
    double length = 0;
    for (int64_t i = 0; i < f->plan.columns; i++) {
        const double x = f->rungs[i].ends[side].x * f->numbers.thickness;
        const double weight = !range || (x >= range->numbers[0] && x <= range->numbers[1] * (1 + 1e-12))
                                  ? load->readings[i].length[side]
                                  : 0;
        add_reading(&sum, &load->readings[i], side, weight);
        length += weight;
    }
    add_reading(&mean, &sum, side, 1 / length);
    const Owner owner = {film_side_names[side], NULL};
    const double entering = exchange_is_open(&load->sides[side]) ? sum.flux[side] : 0;
    report_side(f, kind, &mean, side, owner, "", results);
    results_add_owned(results, owner, "", load_names[kind].name, load_names[kind].rate_unit,
                      load->conductivity * entering);
    return entering;
}

static void report_load(const Fall *f, Cargo kind, Results *results)
{
    const Load *load = &f->loads[kind];
    const LoadNames *names = &load_names[kind];
    const Owner none = {0};
    const double bulk = load->readings[f->plan.columns - 1].bulk, uptake = load->capacity * fall_discharge(f) * bulk;
    const double wall = load->conductivity * report_mean(f, kind, FILM_WALL, results),
                 surface = load->conductivity * report_mean(f, kind, FILM_SURFACE, results);
    const double scale = fmax(fabs(wall) + fabs(surface), fabs(uptake));
    results_add_owned(results, none, "bulk_", names->value, ANY_UNIT, load->inlet + bulk);
    results_add_owned(results, none, names->name, "_uptake", names->rate_unit, uptake);
    results_add_owned(results, none, names->name, "_ratio", NULL, load->ratio);
    results_add_owned(results, none, names->name, "_error", NULL, scale > 0 ? (wall + surface - uptake) / scale : 0);
}

static FilmReading reading_at(const Fall *f, const Load *load, FilmSide side, double x)
{
    int64_t i = 1;
    while (i + 1 < f->plan.columns && f->rungs[i].ends[side].x < x)
        i++;
    const double from = f->rungs[i - 1].ends[side].x, share = (x - from) / (f->rungs[i].ends[side].x - from);
    FilmReading reading = {0};
    add_reading(&reading, &load->readings[i - 1], side, 1 - share);
    add_reading(&reading, &load->readings[i], side, share);
    return reading;
}

static void report_station(const Fall *f, const Section *station, Results *results)
{
    static const char *const qualifiers[FILM_SIDES] = {"wall_", "surface_"};
    char prefix[2 * RHEI_NAME_SIZE];
    snprintf(prefix, sizeof prefix, "station.%s", station->name);
    const Owner owner = {prefix, NULL};
    const double x = section_value(station, "at")->numbers[0];
    double values[FLOW_CURVES];
    find_flow_curves(f, x, values);
    for (FlowCurve c = AT_THICKNESS; c < FLOW_CURVES; c++)
        results_add_owned(results, owner, "", flow_curves[c].name, flow_curves[c].unit, values[c]);
    for (Cargo kind = 0; kind < CARGOES; kind++) {
        const Load *load = &f->loads[kind];
        for (FilmSide side = 0; load->is_carried && side < FILM_SIDES; side++) {
            const FilmReading reading = reading_at(f, load, side, x / f->numbers.thickness);
            if (side == FILM_WALL)
                results_add_owned(results, owner, "bulk_", load_names[kind].value, ANY_UNIT,
                                  load->inlet + reading.bulk);
            report_side(f, kind, &reading, side, owner, qualifiers[side], results);
        }
    }
}

Status stations_check(const Fall *f)
{
    FOR_EACH_SECTION (section, f->input, "station")
        if (section_value(section, "at")->numbers[0] > f->plan.length * (1 + 1e-9))
            (void)REJECT(f->ctx, section_value(section, "at")->place, "%s lies beyond the wall, which ends at %g m",
                         section->label, f->plan.length);
    return f->ctx->error.status;
}

Status fall_report(void *self, Results *results)
{
    const Fall *f = self;
    report_flows(f, results);
    for (Cargo kind = 0; kind < CARGOES; kind++)
        if (f->loads[kind].is_carried)
            report_load(f, kind, results);
    FOR_EACH_SECTION (section, f->input, "station")
        report_station(f, section, results);
    return f->ctx->error.status;
}

/* ---- Tables ---- */

static Status chart_flow(const Fall *f, Charts *charts)
{
    Chart outline = {"flow", NULL, {"x", "m"}, .rows = FLOW_ROWS}, *chart = NULL;
    memcpy(outline.columns, flow_curves, sizeof flow_curves);
    TRY(charts_add(f->ctx, charts, outline, &chart));
    for (size_t row = 0; row < FLOW_ROWS; row++) {
        const double x = f->incline.wavelength * (double)row / (FLOW_ROWS - 1);
        double values[FLOW_CURVES];
        find_flow_curves(f, x, values);
        chart_put(chart, row, x, values);
    }
    outline = (Chart){
        "branch", NULL, {"reynolds", ""}, {{"thickness_ratio", "", TRACE_DRAWN}}, .rows = f->flows.branch.count};
    TRY(charts_add(f->ctx, charts, outline, &chart));
    for (size_t row = 0; row < chart->rows; row++)
        chart_put(chart, row, f->flows.branch.items[row].reynolds, &f->flows.branch.items[row].thickness);
    return RHEI_OK;
}

/* It leaves out the inlet, where a held value's flux has no bound. */
static Status chart_side(const Fall *f, Cargo kind, FilmSide side, Charts *charts)
{
    const Load *load = &f->loads[kind];
    Chart outline = {film_side_names[side],
                     load_names[kind].name,
                     {"x", "m"},
                     {{"bulk", ANY_UNIT, TRACE_DRAWN}},
                     .rows = (size_t)f->plan.columns - 1},
          *chart = NULL;
    for (SideCurve c = 0; c < (exchange_is_open(&load->sides[side]) ? SIDE_CURVES : 1); c++)
        outline.columns[1 + c] = side_trace(kind, c);
    outline.columns[1 + SIDE_VALUE].use = TRACE_JOINED;
    TRY(charts_add(f->ctx, charts, outline, &chart));
    for (int64_t i = 1; i < f->plan.columns; i++) {
        double values[1 + SIDE_CURVES] = {load->inlet + load->readings[i].bulk};
        find_side_curves(f, load, &load->readings[i], side, values + 1);
        chart_put(chart, (size_t)i - 1, f->rungs[i].ends[side].x * f->numbers.thickness, values);
    }
    return RHEI_OK;
}

Status fall_read_charts(void *self, Charts *charts)
{
    const Fall *f = self;
    if (f->incline.amplitude > 0)
        TRY(chart_flow(f, charts));
    for (Cargo kind = 0; kind < CARGOES; kind++)
        for (FilmSide side = 0; f->loads[kind].is_carried && side < FILM_SIDES; side++)
            TRY(chart_side(f, kind, side, charts));
    return RHEI_OK;
}
