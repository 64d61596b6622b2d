/* The steady flow from which a run starts. */
#include "models/pipe/conduit.h"

static const double laminar_reynolds = 2300, fastest = 1e3; /* m/s */

static double at_start(const Value *value, double otherwise)
{
    return value ? value_at(value, (const double[VAR_COUNT]){0}) : otherwise;
}

/* Colebrook (1939). The fixed point gains about a digit in each round. */
static double darcy_factor(double relative_roughness, double reynolds)
{
    if (reynolds < laminar_reynolds)
        return 64 / reynolds;
    double inverse_root = 7;
    for (int round = 0; round < 30; round++)
        inverse_root = -2 * log10(relative_roughness / 3.7 + 2.51 * inverse_root / reynolds);
    return 1 / (inverse_root * inverse_root);
}

double pipe_resistance(const Conduit *conduit, const Pipe *pipe)
{
    return pipe->friction / (2 * conduit->gravity * pipe->diameter * pipe->area * pipe->area);
}

/* Sets the friction factors for a discharge, and returns the head that it loses. Still water gets those of 1 m/s. */
static double apply_friction(const Conduit *conduit, double discharge)
{
    const double viscosity = case_number(conduit->input, "physics", "viscosity");
    double resistance = 0;
    for (Pipe *pipe = conduit->division.pipes; pipe < conduit->division.pipes + conduit->division.count; pipe++) {
        const Value *roughness = section_value(pipe->section, "roughness");
        const double speed = discharge == 0 ? 1 : fabs(discharge) / pipe->area;
        pipe->friction = roughness
                             ? darcy_factor(roughness->numbers[0] / pipe->diameter, speed * pipe->diameter / viscosity)
                             : section_number_or(pipe->section, "friction", 0);
        resistance += pipe_resistance(conduit, pipe) * pipe->length;
    }
    return resistance * discharge * fabs(discharge);
}

/* What an end says of the steady flow: its discharge, or a head beyond a resistance, or nothing. */
typedef struct {
    double discharge, head; /* or NaN */
    double resistance;      /* s2/m5 */
} EndState;

static double head_beyond(const Conduit *conduit, PipeSide side)
{
    return at_start(section_value(conduit->ends[side], "head"),
                    conduit->elevation[side == PIPE_UPSTREAM ? 0 : conduit->division.nodes - 1]);
}

static EndState end_state(const Conduit *conduit, PipeSide side)
{
    const Section *end = conduit->ends[side];
    const double unknown = (double)NAN, area = section_number_or(end, "effective_area", unknown);
    const double open_area = area * at_start(section_value(end, "opening"), 0);
    switch (end_kind(conduit, side)) {
    case END_RESERVOIR: return (EndState){unknown, head_beyond(conduit, side), 0};
    case END_VALVE:
        return open_area > 0
                   ? (EndState){unknown, head_beyond(conduit, side), 1 / (2 * conduit->gravity * open_area * open_area)}
                   : (EndState){open_area, unknown, 0};
    case END_VELOCITY:
        return (EndState){at_start(section_value(end, "velocity"), 0) * pipe_at_end(conduit, side)->area, unknown, 0};
    default: return (EndState){at_start(section_value(end, "discharge"), 0), unknown, 0};
    }
}

/* By bisection, which the jump of the friction factor at the onset of turbulence does not upset. */
static Status balance_heads(Conduit *conduit, const EndState ends[PIPE_SIDES])
{
    const double fall = ends[PIPE_UPSTREAM].head - ends[PIPE_DOWNSTREAM].head;
    const double valves = ends[PIPE_UPSTREAM].resistance + ends[PIPE_DOWNSTREAM].resistance;
    const Place place = conduit->ends[PIPE_DOWNSTREAM]->place;
    if (isnan(fall))
        return REJECT(
            conduit->ctx, place,
            "the initial flow is unknown; give discharge or velocity in [initial], or the valve's effective_area");
    double low = 0, high = fall == 0 ? 0 : fastest * conduit->division.pipes->area;
    if (apply_friction(conduit, high) + valves * high * high < fabs(fall))
        return REJECT(conduit->ctx, place,
                      "no steady flow uses up the fall of %g m; give the pipes friction, or a discharge in [initial]",
                      fall);
    for (int halving = 0; halving < 100; halving++) {
        const double middle = 0.5 * (low + high);
        *(apply_friction(conduit, middle) + valves * middle * middle < fabs(fall) ? &low : &high) = middle;
    }
    conduit->discharge = copysign(high, fall);
    return RHEI_OK;
}

static Status find_discharge(Conduit *conduit, const EndState ends[PIPE_SIDES])
{
    const Section *initial = case_section(conduit->input, "initial");
    const Value *given = NULL;
    TRY(section_one_of(conduit->ctx, initial, (const char *const[]){"discharge", "velocity", NULL}, false, &given));
    for (int side = 0; given && side < PIPE_SIDES; side++)
        if (section_value(conduit->ends[side], "effective_area"))
            return REJECT(conduit->ctx, given->place, "the effective_area of %s sets the initial flow; give only one",
                          conduit->ends[side]->label);
    if (given)
        conduit->discharge =
            given->numbers[0] * (section_value(initial, "velocity") ? conduit->division.pipes->area : 1);
    else if (isnan(ends[PIPE_UPSTREAM].discharge) && isnan(ends[PIPE_DOWNSTREAM].discharge))
        return balance_heads(conduit, ends);
    else
        conduit->discharge = ends[isnan(ends[PIPE_UPSTREAM].discharge) ? PIPE_DOWNSTREAM : PIPE_UPSTREAM].discharge;
    return RHEI_OK;
}

Status conduit_find_steady_flow(Conduit *conduit)
{
    const EndState ends[PIPE_SIDES] = {end_state(conduit, PIPE_UPSTREAM), end_state(conduit, PIPE_DOWNSTREAM)};
    TRY(find_discharge(conduit, ends));
    const double loss = apply_friction(conduit, conduit->discharge);
    const double squared = conduit->discharge * fabs(conduit->discharge);
    const double from_above = ends[PIPE_UPSTREAM].head - ends[PIPE_UPSTREAM].resistance * squared,
                 from_below = ends[PIPE_DOWNSTREAM].head + ends[PIPE_DOWNSTREAM].resistance * squared + loss;
    const double head =
        section_number_or(case_section(conduit->input, "initial"), "head", isnan(from_above) ? from_below : from_above);
    if (isnan(head))
        return REJECT(conduit->ctx, conduit->ends[PIPE_UPSTREAM]->place,
                      "neither end sets the initial head; give head in [initial]");
    conduit->heads[PIPE_UPSTREAM] = head;
    conduit->heads[PIPE_DOWNSTREAM] = head - loss;
    return RHEI_OK;
}

Status conduit_rate_valve(const Conduit *conduit, PipeSide side, double *conductance)
{
    const Section *end = conduit->ends[side];
    const Value *area = section_value(end, "effective_area");
    const double discharge = conduit->discharge, inside = conduit->heads[side], beyond = head_beyond(conduit, side);
    const double drop = side == PIPE_UPSTREAM ? beyond - inside : inside - beyond;
    *conductance = area ? 2 * conduit->gravity * pow(area->numbers[0], 2) : discharge * fabs(discharge) / drop;
    if (!area && discharge == 0)
        return REJECT(conduit->ctx, end->place, "with no initial flow, the valve of %s needs its effective_area",
                      end->label);
    if (!(*conductance > 0 && isfinite(*conductance)))
        return REJECT(conduit->ctx, end->place,
                      "the initial flow cannot pass the valve of %s: the head is %.6g m in the pipe and %.6g m beyond",
                      end->label, inside, beyond);
    return RHEI_OK;
}
