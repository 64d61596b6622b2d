/* From the case to its flow. That shapes the grid, so it is part of the set-up. */
#include "models/film/fall.h"

enum { MOST_UNKNOWNS = 6500 }; /* whose dense matrix has a third of a gigabyte */
static const double turbulent_reynolds = 400;

static Status read_numbers(Fall *f)
{
    const Section *film = case_section(f->input, "film"), *fluid = case_section(f->input, "fluid");
    const Value *rate = NULL;
    TRY(section_one_of(f->ctx, film, (const char *const[]){"reynolds", "discharge", NULL}, true, &rate));
    const double density = case_number(f->input, "fluid", "density"),
                 angle = case_number(f->input, "film", "inclination") * M_PI / 180;
    f->incline = (Incline){case_number(f->input, "fluid", "viscosity") / density,
                           case_number(f->input, "film", "gravity") * sin(angle), cos(angle) / sin(angle),
                           section_number_or(fluid, "surface_tension", 0) / density,
                           f->plan.wavelength > 0 ? f->plan.wavelength : f->plan.length};
    const double reynolds = section_number_or(film, "reynolds", rate->numbers[0] / f->incline.viscosity);
    f->numbers = film_numbers(&f->incline, reynolds);
    if (reynolds > turbulent_reynolds)
        warn(f->ctx, rate->place, "at Re = %g a real film is turbulent, and transfers far more than this laminar one",
             reynolds);
    else if (reynolds > 5.0 / 6 * f->incline.cotangent)
        note(f->ctx,
             "above Re = %.3g a real film carries travelling waves, which raise its transfer; this one is steady",
             5.0 / 6 * f->incline.cotangent);
    return RHEI_OK;
}

static Status read_resolution(const Fall *f, Resolution *resolution)
{
    const Section *solver = case_section(f->input, "solver");
    *resolution =
        (Resolution){(int)section_number_or(solver, "stations", case_value(f->input, "wall", "shape") ? 49 : 25),
                     (int)case_number(f->input, "solver", "levels")};
    if (resolution->stations % 2 == 0)
        return REJECT(f->ctx, section_value(solver, "stations")->place, "stations must be odd, such as %d",
                      resolution->stations + 1);
    if (state_size(*resolution) > MOST_UNKNOWNS)
        return REJECT(f->ctx, solver->place,
                      "these stations and levels give the flow %zu unknowns, and the limit is %d",
                      state_size(*resolution), MOST_UNKNOWNS);
    return RHEI_OK;
}

static Status describe_theory(const Fall *f, const Incline *incline, Resolution resolution, Stream *stream)
{
    Equations *equations = NULL;
    double *state = context_alloc(f->ctx, state_size(resolution), sizeof *state);
    NEED(state);
    TRY(equations_create(f->ctx, incline, resolution, &equations));
    TRY(small_wave_state(f->ctx, incline, f->numbers.reynolds, incline->amplitude > 0, resolution, state));
    return equations_describe(equations, state, stream);
}

static Status find_flows(Fall *f, Resolution resolution)
{
    const Value *theory = case_value(f->input, "solver", "flow"), *search = case_value(f->input, "solver", "search");
    f->flows = (Flows){.streams = {f->flat}, .count = 1};
    if (f->incline.amplitude == 0)
        return RHEI_OK;
    if (f->incline.capillarity == 0)
        return REJECT(f->ctx, case_section(f->input, "fluid")->place, "a wavy wall needs surface_tension in [fluid]");
    TRY(small_wave_response(f->ctx, f->numbers, &f->small_wave));
    if (theory->choice == 1)
        return describe_theory(f, &f->incline, resolution, &f->flows.streams[0]);
    const bool asks_for_branch = !search->given && case_value(f->input, "solver", "branch");
    return flows_find(f->ctx, &f->incline, f->numbers.reynolds, resolution,
                      asks_for_branch ? SEARCH_ALL : (Search)search->choice, &f->flows);
}

static Status choose_flow(Fall *f)
{
    const Flows *flows = &f->flows;
    const Section *solver = case_section(f->input, "solver");
    const Value *branch = section_value(solver, "branch"), *theory = section_value(solver, "flow");
    const int index = branch ? (int)branch->numbers[0] - 1 : flows->usual;
    if (branch && index >= flows->count)
        return FAIL(f->ctx, RHEI_DIVERGED, "there is no branch %d: at Re = %g, %d steady flow%s found", index + 1,
                    f->numbers.reynolds, flows->count, flows->count == 1 ? " was" : "s were");
    if (!branch && flows->count > 1)
        warn(
            f->ctx, case_section(f->input, "film")->place,
            "%d steady flows exist here, of unknown stability; this is number %d, and branch in [solver] takes another",
            flows->count, index + 1);
    f->stream = &flows->streams[index];
    for (int k = 0; k < flows->count; k++)
        f->summaries[k] = stream_summarise(&flows->streams[k]);
    if (f->summaries[index].least_thickness <= 0)
        return REJECT(f->ctx, theory->place,
                      "the wall is too steep for the linear theory, whose film runs dry; take flow = full");
    if (fabs(f->stream->dissipation - 1) > 1e-3)
        warn(f->ctx, solver->place, "the flow's dissipation differs from the work of gravity by %.2g %%; %s",
             100 * (f->stream->dissipation - 1),
             theory->choice == 1 ? "the wall is steep for the linear theory" : "raise stations and levels in [solver]");
    else if (f->summaries[index].ripple > 1e-3)
        warn(f->ctx, solver->place,
             "the shear on the wall ripples by %.2g %% from station to station, which may fake eddies; raise stations "
             "in [solver]",
             100 * f->summaries[index].ripple);
    return RHEI_OK;
}

Status flow_create(Fall *f)
{
    const Resolution cubic = {1, 5}; /* which holds Nusselt's profile exactly */
    Resolution resolution;
    TRY(read_numbers(f));
    TRY(read_resolution(f, &resolution));
    TRY(describe_theory(f, &f->incline, cubic, &f->flat));
    TRY(wall_read_shape(f->ctx, f->input, resolution.stations, &f->incline));
    TRY(find_flows(f, resolution));
    return choose_flow(f);
}
