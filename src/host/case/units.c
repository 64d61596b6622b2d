#include "case/units.h"

#include "core/text.h"

#include <math.h>
#include <string.h>
#include <udunits2.h>

enum { LONGEST_UNIT = 64 };

static void free_system(void *system) { ut_free_system(system); }

static void add_symbol(ut_system *system, const char *symbol, const char *definition)
{
    ut_unit *unit = ut_parse(system, definition, UT_ASCII);
    if (unit)
        ut_map_symbol_to_unit(symbol, UT_ASCII, unit);
    ut_free(unit);
}

static Status load_system(Context *ctx, Units *units)
{
    if (units->system)
        return RHEI_OK;
    ut_system *system = ut_read_xml(NULL);
    if (!system)
        return FAIL(ctx, RHEI_RESOURCE, "cannot read the database of units; install libudunits2-data");
    NEED(context_defer(units->keeper ? units->keeper : ctx, free_system, system));
    add_symbol(system, "deg", "arc_degree");
    add_symbol(system, "cfs", "ft3/s");
    add_symbol(system, "cms", "m3/s");
    add_symbol(system, "hrs", "h");
    add_symbol(system, "mins", "min");
    units->system = system;
    return RHEI_OK;
}

/* UDUNITS would also convert a unit to its reciprocal, and read "10 20" as a unit. */
static ut_unit *parse_unit(ut_system *system, const char *text)
{
    const bool plausible =
        text_is_letter(text[0]) || text[0] == '%' || text[0] == '(' || (text[0] == '1' && (!text[1] || text[1] == '/'));
    return plausible && strlen(text) <= LONGEST_UNIT ? ut_parse(system, text, UT_UTF8) : NULL;
}

/* NaN unless one unit is a multiple of the other. */
static double ratio(const ut_unit *from, const ut_unit *to)
{
    ut_unit *quotient = ut_divide(from, to);
    cv_converter *converter =
        quotient && ut_is_dimensionless(quotient) ? ut_get_converter((ut_unit *)from, (ut_unit *)to) : NULL;
    const double factor =
        converter && cv_convert_double(converter, 0) == 0 ? cv_convert_double(converter, 1) : (double)NAN;
    cv_free(converter);
    ut_free(quotient);
    return factor;
}

/* A definition reads "0.001 m.s-1": a factor, if any, and then base units. */
static ut_unit *base_unit(ut_system *system, const ut_unit *unit)
{
    char definition[2 * LONGEST_UNIT] = "";
    ut_format(unit, definition, sizeof definition - 1, UT_ASCII | UT_DEFINITION);
    const char *blank = strchr(definition, ' ');
    const char *base = blank && text_is_digit(definition[0]) ? blank + 1 : definition;
    return ut_parse(system, strcmp(base, "rad") == 0 ? "deg" : base, UT_ASCII);
}

/* NaN if the unit is unknown or does not fit. */
static double find_factor(ut_system *system, const char *from, const char *to)
{
    ut_unit *given = parse_unit(system, from);
    if (!given)
        return NAN;
    ut_unit *wanted = strcmp(to, ANY_UNIT) == 0 ? base_unit(system, given) : parse_unit(system, to);
    const double factor = wanted ? ratio(given, wanted) : (double)NAN;
    ut_free(wanted);
    ut_free(given);
    return factor;
}

/* A heading in capitals, such as RAIN [MM/H], says nothing by their case. */
static double find_factor_in_capitals(ut_system *system, const char *from, const char *to)
{
    char lower[LONGEST_UNIT + 1] = "";
    if (strlen(from) > LONGEST_UNIT || strpbrk(from, "abcdefghijklmnopqrstuvwxyz"))
        return NAN;
    for (size_t k = 0; from[k]; k++)
        lower[k] = (char)(from[k] >= 'A' && from[k] <= 'Z' ? from[k] - 'A' + 'a' : from[k]);
    return find_factor(system, lower, to);
}

static Status convert(Context *ctx, ut_system *system, const char *from, const char *to, Place place, const char *what,
                      double *factor)
{
    const char *target = to ? to : "1";
    *factor = find_factor(system, from, target);
    if (isnan(*factor))
        *factor = find_factor_in_capitals(system, from, target);
    if (isfinite(*factor))
        return RHEI_OK;
    if (isnan(find_factor(system, from, ANY_UNIT)))
        return REJECT(ctx, place, "unknown unit \"%.80s\" for %s", from, what);
    return REJECT(ctx, place, "wrong unit \"%s\" for %s: it does not convert to %s", from, what,
                  to ? to : "a pure number");
}

Status unit_factor(Context *ctx, Units *units, const char *from, const char *to, Place place, const char *what,
                   double *factor)
{
    *factor = 1;
    if (to && from[0] && strcmp(from, to) == 0)
        return RHEI_OK;
    const ut_error_message_handler printer = ut_set_error_message_handler(ut_ignore);

    Status status = load_system(ctx, units);
    if (status == RHEI_OK)
        status = convert(ctx, units->system, from, to, place, what, factor);
    ut_set_error_message_handler(printer);
    return status;
}

bool unit_converts(Context *ctx, Units *units, const char *from, const char *to, double *factor)
{
    const ut_error_message_handler printer = ut_set_error_message_handler(ut_ignore);
    *factor = load_system(ctx, units) == RHEI_OK ? find_factor(units->system, from, to) : (double)NAN;
    ut_set_error_message_handler(printer);
    return isfinite(*factor);
}
