/* Reads the pipes, and cuts them into reaches that share one time step. */
#include "case/clock.h"
#include "models/pipe/conduit.h"

enum { MOST_NODES = 2000000, USUAL_REACHES = 100, USUAL_STEPS = 200 };

static Status read_wave_speed(Context *ctx, const Case *input, Pipe *pipe)
{
    const Value *given = NULL, *modulus = section_value(pipe->section, "wall_modulus");
    TRY(section_one_of(ctx, pipe->section, (const char *const[]){"wave_speed", "wall_thickness", NULL}, true, &given));
    if (!modulus != !section_value(pipe->section, "wall_thickness"))
        return REJECT(ctx, (modulus ? modulus : given)->place, "wall_thickness and wall_modulus go together");
    pipe->given_speed = given->numbers[0];
    if (modulus) {
        const double bulk = case_number(input, "physics", "bulk_modulus");
        const double softening = 1 + bulk * pipe->diameter / (modulus->numbers[0] * given->numbers[0]);
        pipe->given_speed = sqrt(bulk / case_number(input, "physics", "density") / softening);
    }
    return RHEI_OK;
}

static Status read_pipes(Context *ctx, const Case *input, Division *division)
{
    NEED(division->pipes = context_alloc(ctx, case_count(input, "pipe"), sizeof *division->pipes));
    double start = 0;
    FOR_EACH_SECTION (section, input, "pipe") {
        Pipe *pipe = &division->pipes[division->count++];
        *pipe = (Pipe){section, .start = start, .length = section_number_or(section, "length", 0),
                       .diameter = section_number_or(section, "diameter", 0)};
        NEED(pipe->owner.prefix = section->name ? context_format(ctx, "pipe.%s", section->name) : "pipe");
        pipe->area = M_PI / 4 * pipe->diameter * pipe->diameter;
        start += pipe->length;
        (void)read_wave_speed(ctx, input, pipe);
    }
    if (division->count == 0)
        return REJECT(ctx, case_section(input, "case")->place, "the case needs a section [pipe] or [pipe.NAME]");
    return ctx->error.status;
}

static double travel_time(const Pipe *pipe) { return pipe->length / pipe->given_speed; }
static double reaches_for(const Pipe *pipe, double step) { return fmax(1, round(travel_time(pipe) / step)); }

static double worst_adjustment(const Division *division, double step)
{
    double worst = 0;
    for (const Pipe *pipe = division->pipes; pipe < division->pipes + division->count; pipe++)
        worst = fmax(worst, fabs(travel_time(pipe) / (reaches_for(pipe, step) * step) - 1));
    return worst;
}

/* From 50 reaches in the quickest pipe, no rounding costs more than 1 %, so the search ends. */
static double choose_step(const Division *division, const Value *reaches, double end)
{
    double quickest = HUGE_VAL, whole = 0;
    for (const Pipe *pipe = division->pipes; pipe < division->pipes + division->count; pipe++) {
        quickest = fmin(quickest, travel_time(pipe));
        whole += travel_time(pipe);
    }
    if (reaches)
        return quickest / reaches->numbers[0];
    double count = fmax(1, ceil(quickest / fmin(whole / USUAL_REACHES, end / USUAL_STEPS) - 1e-9));
    while (count < 50 && worst_adjustment(division, quickest / count) > 0.01)
        count++;
    return quickest / count;
}

static Status divide_for_characteristics(Context *ctx, const Section *time, const Value *reaches, Division *division)
{
    const Value *step = section_value(time, "step");
    if (step && reaches)
        return REJECT(ctx, reaches->place, "a wave crosses one reach in one step, so give reaches or step, not both");
    division->step = step ? step->numbers[0] : choose_step(division, reaches, section_number_or(time, "end", 0));
    division->nodes = 1;
    for (Pipe *pipe = division->pipes; pipe < division->pipes + division->count; pipe++) {
        const double count = reaches_for(pipe, division->step);
        if (!((double)division->nodes + count <= MOST_NODES))
            return REJECT(
                ctx, pipe->section->place,
                "a step of %.3g s cuts %s into %.3g reaches, and the line's limit is %d; choose a longer step",
                division->step, pipe->section->label, count, MOST_NODES);
        pipe->first = division->nodes - 1;
        pipe->reaches = (int64_t)count;
        pipe->speed = pipe->length / (count * division->step);
        division->nodes += pipe->reaches;
    }
    return RHEI_OK;
}

static Status divide_staggered(Context *ctx, const Section *time, const Value *reaches, Division *division)
{
    Pipe *pipe = division->pipes;
    if (division->count > 1)
        return REJECT(ctx, pipe[1].section->place, "scheme = staggered takes one pipe; characteristics take several");
    pipe->reaches = reaches ? (int64_t)reaches->numbers[0] : USUAL_REACHES;
    pipe->speed = pipe->given_speed;
    const double longest = travel_time(pipe) / ((double)pipe->reaches + 0.5);
    division->nodes = pipe->reaches + 2;
    division->step = section_number_or(time, "step", longest);
    division->courant = division->step / longest;
    if (division->courant > 1 + 1e-12)
        return REJECT(ctx, section_value(time, "step")->place,
                      "the staggered scheme is unstable at a Courant number of %.4g; the longest step is %.6g s",
                      division->courant, longest);
    return RHEI_OK;
}

Status division_read(Context *ctx, const Case *input, Division *division)
{
    *division = (Division){0};
    TRY(read_pipes(ctx, input, division));
    const Section *time = case_section(input, "time");
    const bool is_staggered = case_value(input, "solver", "scheme")->choice == 1;
    TRY((is_staggered ? divide_staggered
                      : divide_for_characteristics)(ctx, time, case_value(input, "solver", "reaches"), division));
    const double steps = section_number_or(time, "end", 0) / division->step;
    if (!(steps <= MOST_STEPS))
        return REJECT(ctx, time->place, "a step of %.3g s makes %.3g steps, and the limit is %.0e", division->step,
                      steps, MOST_STEPS);
    return RHEI_OK;
}

Status conduit_lay_out(Context *ctx, const Case *input, Grid *grid)
{
    Division division;
    TRY(division_read(ctx, input, &division));
    double *positions = context_alloc(ctx, (size_t)division.nodes, sizeof *positions);
    NEED(positions);
    for (const Pipe *pipe = division.pipes; pipe < division.pipes + division.count; pipe++) {
        for (int64_t k = 0; k <= pipe->reaches; k++)
            positions[pipe->first + k] = pipe->start + (double)k * reach_length(&division, pipe);
        positions[division.nodes - 1] = pipe->start + pipe->length;
    }
    grid_of_line(positions, division.nodes, grid);
    return RHEI_OK;
}
