/* Which of heat and a solute the film carries, and their conditions on the wall and the surface. */
#include "core/text.h"
#include "grid/sample.h"
#include "models/film/fall.h"

typedef enum { TYPE_FIXED, TYPE_FLUX, TYPE_TRANSFER, TYPE_INSULATED } ExchangeType; /* as the key has them */

static ExchangeType type_of(const Exchange *e)
{
    return e->transfer ? TYPE_TRANSFER : e->value ? TYPE_FIXED : e->flux ? TYPE_FLUX : TYPE_INSULATED;
}

static Status read_exchange(Context *ctx, const Section *section, const LoadNames *names, Exchange *e)
{
    *e = (Exchange){section_value(section, names->value), section_value(section, names->flux),
                    section_value(section, names->transfer), section_value(section, "range")};
    const Value *type = section_value(section, "type");
    if (e->transfer && !e->value)
        return REJECT(ctx, e->transfer->place, "%s needs the %s outside", names->transfer, names->value);
    if (e->value && e->flux && !e->transfer)
        return REJECT(ctx, e->flux->place, "%s cannot hold a %s and pass a given %s; leave one out, or give %s",
                      section->label, names->value, names->flux, names->transfer);
    if (type && exchange_is_open(e) && type->choice != (int)type_of(e))
        return REJECT(ctx, type->place, "%s has type = %s, but its keys for %s are those of type = %s%s%s",
                      section->label, type->text, names->name, type->key->choices[type_of(e)],
                      type->choice == TYPE_TRANSFER ? "; give " : "",
                      type->choice == TYPE_TRANSFER ? names->transfer : "");
    return RHEI_OK;
}

static Status read_side(Fall *f, const Section *section, FilmSide side)
{
    const Value *type = section_value(section, "type"), *range = section_value(section, "range");
    bool is_open = false;
    for (Cargo k = 0; k < CARGOES; k++) {
        TRY(read_exchange(f->ctx, section, &load_names[k], &f->loads[k].sides[side]));
        is_open |= exchange_is_open(&f->loads[k].sides[side]);
    }
    if (type && type->choice != TYPE_INSULATED && !is_open)
        return REJECT(f->ctx, type->place, "type = %s needs %s", type->text,
                      type->choice == TYPE_FLUX ? "a heat_flux or a mass_flux" : "a temperature or a concentration");
    if (range && range->numbers[0] >= fmin(range->numbers[1], f->plan.length))
        return REJECT(f->ctx, range->place, "range must rise, and begin before the wall ends at %g m", f->plan.length);
    return RHEI_OK;
}

static Status check_inlet(Context *ctx, const Section *inlet)
{
    for (const KeySpec *key = inlet->spec->keys; key->name; key++) {
        const Value *value = section_value(inlet, key->name);
        const bool is_value = strcmp(key->name, "temperature") == 0 || strcmp(key->name, "concentration") == 0;
        if (value && (is_value ? value->uses != 0 : strcmp(key->name, "type") != 0 || value->choice != TYPE_FIXED))
            return REJECT(ctx, value->place, "the inlet takes only a temperature and a concentration, each one number");
    }
    return RHEI_OK;
}

static Status read_properties(Fall *f, const Section *inlet, Cargo kind)
{
    Load *load = &f->loads[kind];
    const Section *fluid = case_section(f->input, "fluid");
    const bool is_heat = kind == CARGO_HEAT;
    load->is_carried = exchange_is_open(&load->sides[FILM_WALL]) || exchange_is_open(&load->sides[FILM_SURFACE]);
    if (!load->is_carried)
        return RHEI_OK;
    load->inlet = section_number_or(inlet, load_names[kind].value, is_heat ? (double)NAN : 0);
    load->conductivity = section_number_or(fluid, is_heat ? "conductivity" : "diffusivity", 0);
    load->capacity =
        is_heat ? section_number_or(fluid, "heat_capacity", 0) * case_number(f->input, "fluid", "density") : 1;
    if (load->conductivity == 0 || load->capacity == 0)
        return REJECT(f->ctx, fluid->place, "%s in [fluid]",
                      is_heat ? "heat needs conductivity and heat_capacity" : "a solute needs diffusivity");
    if (isnan(load->inlet))
        return REJECT(f->ctx, (inlet ? inlet : fluid)->place, "heat needs a temperature in [boundary.inlet]");
    return RHEI_OK;
}

Status loads_read(Fall *f)
{
    const Section *inlet = NULL;
    FOR_EACH_SECTION (section, f->input, "boundary") {
        const bool is_surface = text_equal(section->name, "surface");
        if (text_equal(section->name, "inlet"))
            (void)check_inlet(f->ctx, inlet = section);
        else if (is_surface || text_equal(section->name, "wall"))
            (void)read_side(f, section, is_surface ? FILM_SURFACE : FILM_WALL);
        else
            (void)REJECT(f->ctx, section->place, "a film has no %s; its boundaries are inlet, wall and surface",
                         section->label);
    }
    for (Cargo kind = 0; kind < CARGOES; kind++)
        (void)read_properties(f, inlet, kind);
    return f->ctx->error.status;
}

Status load_edge(const Fall *f, const Load *load, FilmSide side, double x, FilmEdge *edge)
{
    const Exchange *e = &load->sides[side];
    *edge = (FilmEdge){0};
    if (e->range && (x < e->range->numbers[0] || x > e->range->numbers[1] * (1 + 1e-12)))
        return RHEI_OK;
    const Value *const given[] = {e->value, e->transfer, e->flux};
    double numbers[COUNT_OF(given)] = {0};
    for (size_t k = 0; k < COUNT_OF(given); k++)
        if (given[k])
            TRY(sample_along(f->ctx, given[k], &x, 1, &numbers[k]));
    const double resistance = f->numbers.thickness / load->conductivity;
    *edge = (FilmEdge){type_of(e) == TYPE_FIXED, numbers[0] - load->inlet, numbers[1] * resistance,
                       numbers[2] * resistance};
    return RHEI_OK;
}
