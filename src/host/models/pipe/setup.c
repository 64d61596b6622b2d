/* From a case to a pipeline on the device. */
#include "case/timeline.h"
#include "grid/sample.h"
#include "models/pipe/conduit.h"
#include "models/sides.h"

static Status find_ends(Conduit *conduit)
{
    static const char *const names[PIPE_SIDES] = {"upstream", "downstream"};
    Context *ctx = conduit->ctx;
    TRY(line_ends_find(ctx, conduit->input, conduit->ends));
    for (PipeSide side = 0; side < PIPE_SIDES; side++) {
        const Section *section = conduit->ends[side];
        if (!section)
            return REJECT(ctx, conduit->division.pipes->section->place, "the line needs [boundary.%s]", names[side]);
        const PipeEndKind kind = end_kind(conduit, side);
        const char *needed = kind == END_RESERVOIR ? "head" : kind == END_DISCHARGE ? "discharge" : NULL;
        if (needed && !section_value(section, needed))
            (void)REJECT(ctx, section->place, "%s needs %s", section->label, needed);
        const bool sets_flow = kind == END_CLOSED || kind == END_DISCHARGE || kind == END_VELOCITY;
        if (conduit->division.courant > 0 && !(side == PIPE_UPSTREAM ? kind == END_RESERVOIR : sets_flow))
            (void)REJECT(ctx, section->place,
                         "scheme = staggered needs a reservoir upstream and a given flow downstream");
    }
    return ctx->error.status;
}

static Status check_pipe(const Conduit *conduit, const Pipe *pipe)
{
    Context *ctx = conduit->ctx;
    const Section *section = pipe->section;
    const Value *friction = NULL, *roughness = section_value(section, "roughness");
    TRY(section_one_of(ctx, section, (const char *const[]){"friction", "roughness", NULL}, false, &friction));
    if (roughness && roughness->numbers[0] > 0.1 * pipe->diameter)
        return REJECT(ctx, roughness->place, "roughness = %s is more than a tenth of the diameter; is it in mm?",
                      roughness->text);
    if (!friction)
        note(ctx, "%s has no friction", section->label);
    const double sound = sqrt(case_number(conduit->input, "physics", "bulk_modulus") /
                              case_number(conduit->input, "physics", "density"));
    const double change = pipe->speed / pipe->given_speed - 1;
    if (pipe->given_speed > sound)
        warn(ctx, section->place, "the wave speed of %s, %g m/s, is above that of sound in the liquid, %.0f m/s",
             section->label, pipe->given_speed, sound);
    if (fabs(change) > 0.01)
        warn(ctx, section->place, "the step changes the wave speed of %s by %+.3g %%; without it the limit is 1 %%",
             section->label, 100 * change);
    else if (fabs(change) > 1e-9)
        note(ctx, "the wave speed of %s is changed by %+.2g %% to fit the step", section->label, 100 * change);
    return RHEI_OK;
}

/* A junction belongs to the pipe after it. */
static int64_t end_of_nodes(const Conduit *conduit, const Pipe *pipe)
{
    return pipe == pipe_at_end(conduit, PIPE_DOWNSTREAM) ? conduit->division.nodes : pipe->first + pipe->reaches;
}

static Status sample_elevation(Conduit *conduit, const Pipe *pipe)
{
    return sample_along(conduit->ctx, section_value(pipe->section, "elevation"), conduit->positions + pipe->first,
                        end_of_nodes(conduit, pipe) - pipe->first, conduit->elevation + pipe->first);
}

static Status fill_nodes(Conduit *conduit)
{
    const Division *division = &conduit->division;
    const size_t count = (size_t)division->nodes;
    Reach *reaches = conduit->reaches = context_alloc(conduit->ctx, count, sizeof *reaches);
    PipeNode *nodes = conduit->nodes = context_alloc(conduit->ctx, 2 * count, sizeof *nodes);
    NEED(reaches && nodes && (conduit->envelope = context_alloc(conduit->ctx, count, sizeof *conduit->envelope)));
    double head = conduit->heads[PIPE_UPSTREAM];
    for (const Pipe *pipe = division->pipes; pipe < division->pipes + division->count; pipe++) {
        const double resistance = pipe_resistance(conduit, pipe);
        const double slope = resistance * conduit->discharge * fabs(conduit->discharge);
        for (int64_t i = pipe->first; i < end_of_nodes(conduit, pipe); i++) {
            reaches[i] = (Reach){pipe->speed / (conduit->gravity * pipe->area),
                                 resistance * reach_length(division, pipe), pipe->area};
            nodes[i] = (PipeNode){head - slope * (conduit->positions[i] - pipe->start), conduit->discharge};
            conduit->envelope[i] = (Envelope){{0, nodes[i].head}, {0, nodes[i].head}, HUGE_VAL};
        }
        head -= slope * pipe->length;
    }
    Pipeline *line = &conduit->line;
    line->reaches = device_clone(conduit->device, reaches, count, sizeof *reaches);
    line->nodes = device_clone(conduit->device, nodes, 2 * count, sizeof *nodes);
    line->envelope = device_clone(conduit->device, conduit->envelope, count, sizeof *conduit->envelope);
    line->elevation = device_clone(conduit->device, conduit->elevation, count, sizeof *conduit->elevation);

    return device_status(conduit->device);
}

static Status build_end(const Conduit *conduit, Timeline *timeline, PipeSide side, PipeEnd *end)
{
    const Section *section = conduit->ends[side];
    *end = (PipeEnd){end_kind(conduit, side), .factor = 1};
    const char *control = end->kind == END_VALVE ? "opening" : end->kind == END_VELOCITY ? "velocity" : "discharge";
    const Value *head = section_value(section, "head");
    const Value open_air = {.kind = VALUE_NUMBERS,
                            .numbers = &conduit->elevation[side == PIPE_UPSTREAM ? 0 : conduit->division.nodes - 1]};
    TRY(timeline_series(timeline, head ? head : &open_air, &end->head, NULL));
    TRY(timeline_series(timeline, section_value(section, control), &end->control, NULL));
    if (end->kind == END_VELOCITY)
        end->factor = pipe_at_end(conduit, side)->area;
    if (end->kind == END_SURGE_TANK)
        end->factor = 0.5 * conduit->division.step / section_value(section, "area")->numbers[0];
    return end->kind == END_VALVE ? conduit_rate_valve(conduit, side, &end->factor) : RHEI_OK;
}

static Status build_line(Conduit *conduit, const Setup *setup)
{
    const Division *division = &conduit->division;
    const double weight = conduit->gravity * case_number(setup->input, "physics", "density");
    const double boiling = case_number(setup->input, "physics", "vapour_pressure") -
                           case_number(setup->input, "physics", "atmospheric_pressure");
    const double last_step = ceil(setup->end / division->step - 1e-6) * division->step;
    Timeline timeline = {setup->ctx, setup->device, last_step > (1 + 1e-12) * setup->end ? last_step : setup->end};
    PipeEnd ends[PIPE_SIDES];
    TRY(build_end(conduit, &timeline, PIPE_UPSTREAM, &ends[PIPE_UPSTREAM]));
    TRY(build_end(conduit, &timeline, PIPE_DOWNSTREAM, &ends[PIPE_DOWNSTREAM]));
    conduit->line = (Pipeline){.count = division->nodes,
                               .ends = device_clone(setup->device, ends, PIPE_SIDES, sizeof *ends),
                               .step = division->step,
                               .courant = division->courant,
                               .weight = weight,
                               .vapour_head = boiling / weight,
                               .first_cell = layout_cell(&setup->grid->layout, 0, 0)};
    return fill_nodes(conduit);
}

Status conduit_create(const Setup *setup, void **self, Offer *offer)
{
    Context *ctx = setup->ctx;
    Conduit *conduit = *self = context_alloc(ctx, 1, sizeof *conduit);
    NEED(conduit);
    *conduit = (Conduit){ctx, setup->input, setup->device, setup->grid->x_faces,
                         .gravity = case_number(setup->input, "physics", "gravity")};
    Division *division = &conduit->division;
    TRY(division_read(ctx, setup->input, division));
    NEED(conduit->elevation = context_alloc(ctx, (size_t)division->nodes, sizeof *conduit->elevation));
    for (const Pipe *pipe = division->pipes; pipe < division->pipes + division->count; pipe++) {
        (void)check_pipe(conduit, pipe);
        (void)sample_elevation(conduit, pipe);
    }
    TRY(find_ends(conduit));
    TRY(conduit_find_steady_flow(conduit));
    offer->fields = (1U << PIPE_FIELDS) - 1;
    offer->overlaid = 1U << PIPE_MAX_HEAD | 1U << PIPE_MIN_HEAD | 1U << PIPE_ELEVATION;
    return build_line(conduit, setup);
}
