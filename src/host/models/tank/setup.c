/* From a case to a tank on the device. */
#include "case/clock.h"
#include "case/timeline.h"
#include "models/level_fit.h"
#include "models/tank/pool.h"

static const double deepest = 1e6; /* m */

typedef struct {
    Shape shape;
    double bottom, top; /* m; the top may be infinite */
    double diameter, length;
} Vessel;

static double plan_area(const void *data, double level)
{
    const Vessel *vessel = data;
    const double depth = level - vessel->bottom, circle = M_PI / 4 * vessel->diameter * vessel->diameter;
    const double half_chord_squared = fmax(depth * (vessel->diameter - depth), 0);
    switch (vessel->shape) {
    case SHAPE_CONE: return circle * pow(depth / (vessel->top - vessel->bottom), 2);
    case SHAPE_SPHERE: return M_PI * half_chord_squared;
    case SHAPE_LYING_CYLINDER: return 2 * vessel->length * sqrt(half_chord_squared);
    default: return circle;
    }
}

static Status read_vessel(Context *ctx, const Section *section, Vessel *vessel)
{
    const Value *area = section_value(section, "area"), *top = section_value(section, "top");
    const Table *table = area && area->kind == VALUE_TABLE ? &area->table : NULL;
    *vessel = (Vessel){.shape = (Shape)section_value(section, "type")->choice,
                       .bottom = section_number_or(section, "bottom", table ? table->rows[0].at : 0),
                       .diameter = section_number_or(section, "diameter", 0),
                       .length = section_number_or(section, "length", 0)};
    if (!area && vessel->diameter == 0)
        return REJECT(ctx, section->place, "a tank needs [tank] with its area, or with a type and a diameter");
    const bool is_closed = vessel->shape == SHAPE_SPHERE || vessel->shape == SHAPE_LYING_CYLINDER;
    const double highest = is_closed ? vessel->bottom + vessel->diameter
                           : table   ? table->rows[table->count - 1].at
                                     : HUGE_VAL;
    vessel->top = top ? top->numbers[0] : highest;
    if (vessel->shape == SHAPE_CONE && !top)
        return REJECT(ctx, section->place, "a cone needs top, the level at which it has its diameter");
    if (vessel->top <= vessel->bottom)
        return REJECT(ctx, (top ? top->place : section->place), "the top, %g m, must lie above the bottom, %g m",
                      vessel->top, vessel->bottom);
    if (top && vessel->top > highest + 1e-12 * fabs(highest))
        return REJECT(ctx, top->place, "top = %s lies above %g m, where the shape ends", top->text, highest);
    return RHEI_OK;
}

/* A tank without a brim is as high as it takes to hold all the water of the run. */
static Status fit_shape(Pool *pool, const Vessel *vessel, double entering, LevelFit *fit)
{
    const Section *initial = case_section(pool->input, "initial");
    const double level = pool->state.level = section_number_or(initial, "level", vessel->bottom);
    if (level < vessel->bottom || level > vessel->top)
        return REJECT(pool->ctx, section_value(initial, "level")->place, "level = %g m lies %s the tank's %s, %g m",
                      level, level > vessel->top ? "above" : "below", level > vessel->top ? "top" : "bottom",
                      level > vessel->top ? vessel->top : vessel->bottom);
    TRY(level_fit_extend(fit, level));
    pool->state.volume = pool->initial_volume = fit->integral;
    const double all = pool->initial_volume + entering;
    if (isfinite(vessel->top))
        TRY(level_fit_extend(fit, vessel->top));
    while (isinf(vessel->top) && (fit->integral < all || fit->integral == 0) && fit->top - vessel->bottom < deepest)
        TRY(level_fit_extend(fit, fit->top + fmax(0.25 * (fit->top - vessel->bottom), 1e-3 + 1e-9 * fabs(fit->top))));
    if (!(fit->integral > 0) || !isfinite(fit->integral + all) || (isinf(vessel->top) && fit->integral < all))
        return REJECT(pool->ctx, case_section(pool->input, "tank")->place,
                      "the tank holds %g m3 up to %g m, and gets %g m3; check its area, or give it a top",
                      fit->integral, fit->top, all);
    pool->tank.capacity = isfinite(vessel->top) ? fit->integral : HUGE_VAL;
    pool->volume_scale = fmin(all, fit->integral);
    return level_fit_upload(fit, pool->device, &pool->tank.area);
}

static Status read_outlet(const Pool *pool, const Section *section, double bottom, double top, Outlet *outlet)
{
    const Value *rating = section_value(section, "discharge"), *size = NULL;
    const double lowest = rating && rating->kind == VALUE_TABLE ? fmax(rating->table.rows[0].at, bottom) : bottom;
    *outlet = (Outlet){(OutletKind)section_value(section, "type")->choice, section_number_or(section, "level", lowest),
                       section_number_or(section, "coefficient", 0) * section_number_or(section, "width", 1)};
    if (outlet->level < bottom)
        return REJECT(pool->ctx, section_value(section, "level")->place,
                      "%s lies below the tank's bottom, %g m; a pipe that leads down is part of the tank's shape",
                      section->label, bottom);
    if (outlet->kind == OUTLET_ORIFICE) {
        TRY(section_one_of(pool->ctx, section, (const char *const[]){"area", "diameter", NULL}, true, &size));
        const double given = size->numbers[0], area = section_value(section, "area") ? given : M_PI / 4 * given * given;
        outlet->factor *= area * sqrt(2 * case_number(pool->input, "physics", "gravity"));
    }
    if (!rating || outlet->level >= top) {
        outlet->kind = rating ? OUTLET_ORIFICE : outlet->kind; /* out of the water's reach, with a factor of 0 */
        return RHEI_OK;
    }
    LevelFit fit = {pool->ctx, rating, .top = outlet->level};
    TRY(level_fit_extend(&fit, top));
    return level_fit_upload(&fit, pool->device, &outlet->rating);
}

static Status offer_channel(Context *ctx, Offer *offer, ChannelSpec spec)
{
    ChannelSpec *added = LIST_ADD(ctx, offer->channels);
    NEED(added);
    *added = spec;
    return RHEI_OK;
}

static Status add_outlets(Pool *pool, double bottom, double top, Offer *offer)
{
    static const ChannelSpec own[TANK_CHANNELS] = {[TANK_LEVEL] = {{0}, "level", "m"},
                                                   [TANK_VOLUME] = {{0}, "volume", "m3"},
                                                   [TANK_INFLOW] = {{0}, "inflow", "m3/s"},
                                                   [TANK_OUTFLOW] = {{0}, "outflow", "m3/s"}};
    for (size_t c = 0; c < TANK_CHANNELS; c++)
        TRY(offer_channel(pool->ctx, offer, own[c]));
    Outlet outlets[TANK_MOST_OUTLETS];
    int count = 0;
    FOR_EACH_SECTION (section, pool->input, "outlet") {
        if (count == TANK_MOST_OUTLETS)
            return REJECT(pool->ctx, section->place, "a tank takes at most %d outlets", TANK_MOST_OUTLETS);
        (void)read_outlet(pool, section, bottom, top, &outlets[count]);
        NEED(pool->outlets[count].prefix = context_format(pool->ctx, "outlet.%s", section->name));
        TRY(offer_channel(pool->ctx, offer, (ChannelSpec){pool->outlets[count++], "discharge", "m3/s"}));
    }
    TRY(pool->ctx->error.status);
    pool->tank.outlet_count = count;
    pool->tank.outlets = device_clone(pool->device, outlets, (size_t)count, sizeof *outlets);
    return device_status(pool->device);
}

static Status add_marks(Pool *pool)
{
    TankMark *marks = context_alloc(pool->ctx, case_count(pool->input, "mark"), sizeof *marks);
    NEED(marks);
    FOR_EACH_SECTION (section, pool->input, "mark")
        marks[pool->tank.mark_count++] = (TankMark){section_value(section, "level")->numbers[0], (double)NAN};
    pool->tank.marks = device_clone(pool->device, marks, (size_t)pool->tank.mark_count, sizeof *marks);
    return device_status(pool->device);
}

static Status choose_steps(Pool *pool, double end)
{
    const Section *time = case_section(pool->input, "time");
    const Value *scheme = case_value(pool->input, "solver", "scheme");
    Tank *tank = &pool->tank;
    Clock clock;
    TRY(clock_create(pool->ctx, time, end, &clock));
    tank->fixed_step = section_number_or(time, "step", 0);
    tank->by_euler = scheme->choice == 1;
    if (tank->by_euler && tank->fixed_step == 0)
        return REJECT(pool->ctx, scheme->place, "scheme = euler needs a step in [time]");
    /* Peaks and crossings are read off the steps, so these stay short even where the error would allow more. */
    pool->state.wanted_step = tank->longest_step = end / 2000;
    tank->shortest_step = 1e-8 * end;
    tank->tolerance = 1e-10 * pool->volume_scale;
    return RHEI_OK;
}

Status pool_create(const Setup *setup, void **self, Offer *offer)
{
    Context *ctx = setup->ctx;
    Pool *pool = *self = context_alloc(ctx, 1, sizeof *pool);
    NEED(pool);
    *pool =
        (Pool){ctx, setup->input, setup->device, .state = {.empty_time = (double)NAN, .overtopping_time = (double)NAN}};
    Vessel vessel;
    TRY(read_vessel(ctx, case_section(setup->input, "tank"), &vessel));
    Timeline timeline = {ctx, setup->device, setup->end};
    SeriesWindow inflow = {0, 0};
    TRY(timeline_series(&timeline, case_value(setup->input, "inflow", "discharge"), &pool->state.inflow, &inflow));
    TRY(timeline_stops(&timeline, &pool->tank.stops));
    LevelFit fit = {ctx, case_value(setup->input, "tank", "area"), plan_area, &vessel, .top = vessel.bottom};
    TRY(fit_shape(pool, &vessel, inflow.mean * setup->end, &fit));
    TRY(add_outlets(pool, vessel.bottom, fit.top, offer));
    TRY(add_marks(pool));
    TRY(choose_steps(pool, setup->end));
    pool->tank.state = device_clone(setup->device, &pool->state, 1, sizeof pool->state);
    return device_status(setup->device);
}
