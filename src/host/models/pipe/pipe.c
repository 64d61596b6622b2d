/* The model's table, and its results. */
#include "models/pipe/pipe.h"

#include "models/pipe/conduit.h"

static const FieldSpec fields[PIPE_FIELDS] = {
    [PIPE_HEAD] = {"head", "m", "head", FIELD_STATE},
    [PIPE_VELOCITY] = {"velocity", "m/s", "mean velocity", FIELD_STATE},
    [PIPE_PRESSURE] = {"pressure", "Pa", "gauge pressure", FIELD_STATE},
    [PIPE_DISCHARGE] = {"discharge", "m3/s", "discharge", FIELD_STATE},
    [PIPE_MAX_HEAD] = {"max_head", "m", "highest head", FIELD_SUMMARY},
    [PIPE_MIN_HEAD] = {"min_head", "m", "lowest head", FIELD_SUMMARY},
    [PIPE_MAX_HEAD_TIME] = {"max_head_time", "s", "time of the highest head", FIELD_SUMMARY},
    [PIPE_MIN_HEAD_TIME] = {"min_head_time", "s", "time of the lowest head", FIELD_SUMMARY},
    [PIPE_ELEVATION] = {"elevation", "m", "pipe", FIELD_SUMMARY},
};

static Footprint footprint(const Case *input)
{
    (void)input;
    const double bytes = (sizeof(Reach) + 2 * sizeof(PipeNode) + sizeof(Envelope) + sizeof(double)) * line_share();
    return (Footprint){bytes, bytes};
}

static Status start(void *self, const Recorder *recorder, const Owner *probes)
{
    (void)probes;
    ((Conduit *)self)->line.recorder = *recorder;
    return RHEI_OK;
}

/* Steps keep their length, so the last may pass the target. The run then shows the state between two steps. */
static const void *prepare(void *self, double target, double effort)
{
    const double slack = 1e-6;
    Pipeline *line = &((Conduit *)self)->line;
    const double needed = ceil(target / line->step - slack), lag = needed - target / line->step;
    const double last = fmin(needed, (double)line->to + ceil(effort / (double)line->count));
    line->from = line->to;
    line->to = (int64_t)last;
    line->shown = last < needed ? (PipeMoment){last * line->step, 0} : (PipeMoment){target, lag > slack ? lag : 0};
    return line;
}

static Status follow(void *self, Pulse pulse, rhei_progress *progress)
{
    (void)progress;
    if (pulse.state == PULSE_GOING)
        return RHEI_OK;
    return FAIL(((Conduit *)self)->ctx, RHEI_DIVERGED,
                "by t = %.9g s the head is not finite; check the values at the ends", pulse.time);
}

static Status read_envelope(Conduit *conduit)
{
    return device_download(conduit->device, conduit->envelope, conduit->line.envelope,
                           (size_t)conduit->line.count * sizeof(Envelope));
}

static Status read_field(void *self, int field, double *packed)
{
    Conduit *conduit = self;
    Pipeline copy = conduit->line;
    TRY(device_download(conduit->device, conduit->nodes, copy.nodes, 2 * (size_t)copy.count * sizeof(PipeNode)));
    TRY(read_envelope(conduit));
    copy.reaches = conduit->reaches;
    copy.elevation = conduit->elevation;
    copy.nodes = conduit->nodes;
    copy.envelope = conduit->envelope;
    for (int64_t i = 0; i < copy.count; i++)
        packed[i] = pipe_field_at(&copy, (PipeField)field, i);
    return RHEI_OK;
}

/* Nodes, of those from `first` to `last`. */
typedef struct {
    int64_t highest, lowest, most_pressed, least_pressed, first_boiling;
} Extremes;

static double pressure_of(const Conduit *conduit, int64_t node, bool highest)
{
    const Envelope *envelope = &conduit->envelope[node];
    return conduit->line.weight * ((highest ? envelope->highest : envelope->lowest).value - conduit->elevation[node]);
}

static Extremes find_extremes(const Conduit *conduit, int64_t first, int64_t last)
{
    const Envelope *at = conduit->envelope;
    Extremes found = {first, first, first, first, first};
    for (int64_t i = first; i <= last; i++) {
        if (at[i].highest.value >= at[found.highest].highest.value)
            found.highest = i;
        if (at[i].lowest.value <= at[found.lowest].lowest.value)
            found.lowest = i;
        if (pressure_of(conduit, i, true) >= pressure_of(conduit, found.most_pressed, true))
            found.most_pressed = i;
        if (pressure_of(conduit, i, false) <= pressure_of(conduit, found.least_pressed, false))
            found.least_pressed = i;
        if (at[i].vapour_time < at[found.first_boiling].vapour_time)
            found.first_boiling = i;
    }
    return found;
}

static void report_pipe(const Conduit *conduit, Pipe *pipe, Results *results)
{
    const int64_t last = pipe->first + pipe->reaches + (conduit->division.courant > 0);
    const int64_t node = find_extremes(conduit, pipe->first, last).most_pressed;
    const double pressure = pressure_of(conduit, node, true);
    results_add_owned(results, pipe->owner, "", "wave_speed", "m/s", pipe->speed);
    results_add_owned(results, pipe->owner, "", "speed_adjustment", NULL, pipe->speed / pipe->given_speed - 1);
    results_add_owned(results, pipe->owner, "", "friction", NULL, pipe->friction);
    results_add_owned(results, pipe->owner, "", "reaches", NULL, (double)pipe->reaches);
    results_add_owned(results, pipe->owner, "max_", "pressure", "Pa", pressure);
    const Value *rating = section_value(pipe->section, "pressure_rating");
    if (rating && pressure > rating->numbers[0] && !pipe->warned_of_rating) {
        pipe->warned_of_rating = true;
        warn(conduit->ctx, rating->place, "%s passes its pressure_rating, with %.6g Pa at x = %.6g m and t = %.6g s",
             pipe->section->label, pressure, conduit->positions[node], conduit->envelope[node].highest.time);
    }
}

static void report_vapour(Conduit *conduit, int64_t node, Results *results)
{
    const double time = conduit->envelope[node].vapour_time, position = conduit->positions[node];
    results_add(results, "vapour_time", "s", isfinite(time) ? time : (double)NAN);
    results_add(results, "vapour_x", "m", isfinite(time) ? position : (double)NAN);
    if (isfinite(time) && !conduit->warned_of_vapour) {
        conduit->warned_of_vapour = true;
        warn(conduit->ctx, (Place){NULL, 0},
             "the pressure falls to the vapour pressure at t = %.6g s, x = %.6g m; the column would part, so later "
             "results are not physical",
             time, position);
    }
}

static Status report(void *self, Results *results)
{
    Conduit *conduit = self;
    const Division *division = &conduit->division;
    const Envelope *envelope = conduit->envelope;
    TRY(read_envelope(conduit));
    const Extremes found = find_extremes(conduit, 0, division->nodes - 1);
    results_add(results, "max_head", "m", envelope[found.highest].highest.value);
    results_add(results, "max_head_x", "m", conduit->positions[found.highest]);
    results_add(results, "max_head_time", "s", envelope[found.highest].highest.time);
    results_add(results, "min_head", "m", envelope[found.lowest].lowest.value);
    results_add(results, "min_head_x", "m", conduit->positions[found.lowest]);
    results_add(results, "min_head_time", "s", envelope[found.lowest].lowest.time);
    results_add(results, "max_pressure", "Pa", pressure_of(conduit, found.most_pressed, true));
    results_add(results, "min_pressure", "Pa", pressure_of(conduit, found.least_pressed, false));
    report_vapour(conduit, found.first_boiling, results);
    double travel_time = 0;
    for (Pipe *pipe = division->pipes; pipe < division->pipes + division->count; pipe++) {
        travel_time += pipe->length / pipe->speed;
        report_pipe(conduit, pipe, results);
    }
    const Pipe *last = pipe_at_end(conduit, PIPE_DOWNSTREAM);
    results_add(results, "initial_discharge", "m3/s", conduit->discharge);
    results_add(results, "reflection_time", "s", 2 * travel_time);
    results_add(results, "joukowsky_head", "m",
                last->speed * fabs(conduit->discharge) / (conduit->gravity * last->area));
    results_add(results, "step", "s", division->step);
    return RHEI_OK;
}

static void keep(void *self, Archive *archive)
{
    Pipeline *line = &((Conduit *)self)->line;
    archive_device(archive, "nodes", line->nodes, 2 * (size_t)line->count * sizeof(PipeNode));
    archive_device(archive, "envelope", line->envelope, (size_t)line->count * sizeof(Envelope));
    ARCHIVE(archive, "pipe steps", line->to);
    ARCHIVE(archive, "shown moment", line->shown);
}

const Model pipe_model = {
    .name = "pipe",
    .summary = "water hammer and surges in a pipeline, with valves and surge tanks",
    .schema = conduit_schema,
    .starter = conduit_starter,
    .fields = fields,
    .field_count = PIPE_FIELDS,
    .probed_count = PIPE_MAX_HEAD,
    .picture = PIPE_HEAD,
    .ground = NO_FIELD,
    .lay_out = conduit_lay_out,
    .footprint = footprint,
    .create = conduit_create,
    .start = start,
    .batching = &(const Batching){KERNEL_pipe_advance, sizeof(Pipeline), prepare, follow},
    .read_field = read_field,
    .keep = keep,
    .report = report,
};
