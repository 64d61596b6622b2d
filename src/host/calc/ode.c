/* Systems of ordinary differential equations, by explicit Runge-Kutta methods. */
#include "calc/calc.h"

#include <string.h>

enum { MOST_STAGES = 7, MOST_UNKNOWNS = 32 };

typedef struct {
    int stages;
    double c[MOST_STAGES], a[MOST_STAGES][MOST_STAGES], b[MOST_STAGES];
    double error[MOST_STAGES]; /* b less the weights of the embedded method */
} Tableau;

// clang-format off
static const char *const method_names[] = {"dormand-prince", "euler", "heun", "ssp-rk3", "rk4", NULL};
static const Tableau tableaux[] = {
    {7, {0, 0.2, 0.3, 0.8, 8.0 / 9, 1, 1},
     {{0}, {0.2}, {3.0 / 40, 9.0 / 40}, {44.0 / 45, -56.0 / 15, 32.0 / 9},
      {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
      {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
      {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84}},
     {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84},
     {71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40}},
    {1, {0}, {{0}}, {1}, {0}},
    {2, {0, 1}, {{0}, {1}}, {0.5, 0.5}, {0}},
    {3, {0, 1, 0.5}, {{0}, {1}, {0.25, 0.25}}, {1.0 / 6, 1.0 / 6, 2.0 / 3}, {0}},
    {4, {0, 0.5, 0.5, 1}, {{0}, {0.5}, {0, 0.5}, {0, 0, 1}}, {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6}, {0}},
};
// clang-format on

const SectionSpec rates_section = {"rates", UNNAMED, "NAME = its rate of change; on the command line, NAME'=...", NULL};
const SectionSpec initial_section = {"start", UNNAMED, "NAME = its first value; on the command line, NAME0=...", NULL};
const SectionSpec series_section = {
    "series", UNNAMED, "NAME = a table over time that the rates may use, as in --set series.inflow=inflow.csv", NULL};

typedef struct {
    Calc *calc;
    const Tableau *method;
    size_t n, series_count;
    Expression *rates[MOST_UNKNOWNS];
    KeySpec series_keys[MOST_UNKNOWNS];
    Value series[MOST_UNKNOWNS];
    double seen[MOST_UNKNOWNS], series_seen[MOST_UNKNOWNS]; /* what the rates read */
    double t, y[MOST_UNKNOWNS];
} Ode;

/* ---- Reading ---- */

static Status add_variable(Ode *ode, const IniEntry *entry, double *address, size_t *count)
{
    if (++*count > MOST_UNKNOWNS)
        return REJECT(ode->calc->ctx, entry->place, "there may be at most %d of these", MOST_UNKNOWNS);
    if (!parameter_name_is_sound(entry->key) || strcmp(entry->key, "t") == 0 ||
        parameter_find(&ode->calc->input->reader.parameters, entry->key))
        return REJECT(ode->calc->ctx, entry->place, "\"%.80s\" is taken, or is no name", entry->key);
    Parameter *variable = LIST_ADD(ode->calc->ctx, ode->calc->input->reader.parameters);
    NEED(variable);
    variable->name = entry->key;
    variable->variable = address;
    return RHEI_OK;
}

static Status read_unknowns(Ode *ode, const IniSection *rates)
{
    Calc *calc = ode->calc;
    const IniSection *initial = ini_section(calc->ini, initial_section.kind, NULL);
    double first[MOST_UNKNOWNS] = {0};
    for (size_t k = 0; initial && k < initial->entries.count; k++) {
        const IniEntry *entry = &initial->entries.items[k], *rate = ini_entry(rates, entry->key);
        if (!rate || rate - rates->entries.items >= MOST_UNKNOWNS)
            return REJECT(calc->ctx, entry->place, "%.80s has a first value, but no rate %.80s'=...", entry->key,
                          entry->key);
        TRY(number_read(&calc->input->reader, entry->key, ANY_UNIT, entry->text, entry->place,
                        &first[rate - rates->entries.items]));
    }
    memcpy(ode->y, first, sizeof first);
    TRY(calc_add_column(calc, "t"));
    for (size_t k = 0; k < rates->entries.count; k++) {
        const IniEntry *entry = &rates->entries.items[k];
        if (!ini_entry(initial, entry->key))
            return REJECT(calc->ctx, entry->place, "%.80s needs a first value: %.80s0=...", entry->key, entry->key);
        TRY(add_variable(ode, entry, ode->seen + k, &ode->n));
        TRY(calc_add_column(calc, entry->key));
    }
    return RHEI_OK;
}

static Status read_system(Ode *ode)
{
    Calc *calc = ode->calc;
    ValueReader *reader = &calc->input->reader;
    const IniSection *rates = ini_section(calc->ini, rates_section.kind, NULL),
                     *series = ini_section(calc->ini, series_section.kind, NULL);
    if (!rates)
        return REJECT(calc->ctx, calc->keys->place, "give at least one equation, as in \"y'=-2*t*y\" y0=1");
    for (size_t k = 0; series && k < series->entries.count; k++) {
        const IniEntry *entry = &series->entries.items[k];
        TRY(add_variable(ode, entry, ode->series_seen + k, &ode->series_count));
        ode->series_keys[k] = (KeySpec){entry->key, KEY_FUNCTION, ANY_UNIT, .variables = OF_T};
        TRY(value_read(reader, &ode->series_keys[k], entry->text, entry->place, &ode->series[k]));
    }
    TRY(read_unknowns(ode, rates));
    for (size_t k = 0; k < ode->n; k++) {
        const IniEntry *entry = &rates->entries.items[k];
        TRY(expression_compile(calc->ctx, entry->text, &reader->parameters, OF_T, entry->place, entry->key,
                               &ode->rates[k]));
    }
    return RHEI_OK;
}

/* ---- Stepping ---- */

static double combine(const double *weights, double slopes[][MOST_UNKNOWNS], int stages, size_t unknown)
{
    double sum = 0;
    for (int stage = 0; stage < stages; stage++)
        sum += weights[stage] * slopes[stage][unknown];
    return sum;
}

/* Steps to `end`, into `next`. Returns the estimated error over the allowed one; infinity if not finite. */
static double try_step(Ode *ode, double end, double *next)
{
    const Tableau *method = ode->method;
    const double h = end - ode->t, tolerance = calc_number(ode->calc, "tolerance", 0);
    double slopes[MOST_STAGES][MOST_UNKNOWNS], worst = 0;
    for (int stage = 0; stage < method->stages; stage++) {
        /* A jump of a table at the end belongs to the next step. */
        const double t = fmin(ode->t + method->c[stage] * h, nextafter(end, ode->t));
        for (size_t k = 0; k < ode->series_count; k++)
            ode->series_seen[k] = calc_function(&ode->series[k], t);
        for (size_t k = 0; k < ode->n; k++)
            ode->seen[k] = ode->y[k] + h * combine(method->a[stage], slopes, stage, k);
        for (size_t k = 0; k < ode->n; k++)
            slopes[stage][k] = expression_evaluate(ode->rates[k], (const double[VAR_COUNT]){[VAR_T] = t});
    }
    for (size_t k = 0; k < ode->n; k++) {
        next[k] = ode->y[k] + h * combine(method->b, slopes, method->stages, k);
        const double error = fabs(h * combine(method->error, slopes, method->stages, k)) /
                             (tolerance * (1 + fmax(fabs(ode->y[k]), fabs(next[k]))));
        worst = isfinite(next[k] + error) ? fmax(worst, error) : HUGE_VAL;
    }
    return worst;
}

static Status accept(Ode *ode, double t, const double *next)
{
    ode->t = t;
    memmove(ode->y, next, ode->n * sizeof *next);
    TRY(calc_add_cells(ode->calc, &t, 1));
    return calc_add_cells(ode->calc, ode->y, ode->n);
}

static Status march_evenly(Ode *ode, double end, int steps)
{
    const double start = ode->t;
    double next[MOST_UNKNOWNS];
    for (int step = 1; step <= steps; step++) {
        const double t = step == steps ? end : start + (end - start) * step / steps;
        if (isinf(try_step(ode, t, next)))
            return FAIL(ode->calc->ctx, RHEI_DIVERGED, "the solution is not finite after t = %.10g; take more steps",
                        ode->t);
        TRY(accept(ode, t, next));
    }
    return RHEI_OK;
}

/* The next time that a step must land on: the end, a multiple of `every`, or a row of a table. */
static double next_stop(const Ode *ode, double start, double end)
{
    const double every = calc_number(ode->calc, "every", end - start),
                 due = start + every * (floor((ode->t - start) / every + 1e-9) + 1);
    double stop = due < end - 1e-9 * every ? due : end;
    for (size_t k = 0; k < ode->series_count; k++)
        if (ode->series[k].kind == VALUE_TABLE)
            stop = fmin(stop, table_next(&ode->series[k].table, ode->t));
    return stop;
}

static Status march_with_control(Ode *ode, double end)
{
    const double start = ode->t;
    double next[MOST_UNKNOWNS], h = (end - start) / 100;
    for (int attempt = 0; ode->t < end; attempt++) {
        if (attempt == MOST_CALC_STEPS || h < 1e-14 * (end - start) || ode->t + h == ode->t)
            return FAIL(ode->calc->ctx, RHEI_DIVERGED,
                        "stuck at t = %.10g with a step of %.3g: the system is stiff, or its solution blows up", ode->t,
                        h);
        const double t = fmin(ode->t + h, next_stop(ode, start, end)), taken = t - ode->t,
                     error = try_step(ode, t, next);
        const double proposed = taken * fmin(fmax(0.9 * pow(error, -0.2), 0.2), 5);
        /* A step that was cut short to land says nothing against a longer one. */
        h = error <= 1 && t < ode->t + h ? fmax(h, proposed) : proposed;
        if (error <= 1)
            TRY(accept(ode, t, next));
    }
    return RHEI_OK;
}

static Status integrate_system(Calc *calc)
{
    Ode *ode = context_alloc(calc->ctx, 1, sizeof *ode);
    NEED(ode);
    ode->calc = calc;
    ode->method = &tableaux[section_value(calc->keys, "method")->choice];
    const double start = calc_number(calc, "from", 0), end = calc_number(calc, "to", 0),
                 steps = calc_number(calc, "steps", 0);
    if (end <= start)
        return REJECT(calc->ctx, calc->keys->place, "to must lie after from");
    if (ode->method != tableaux) /* the others have no estimate of their error */
        TRY(calc_require(calc, (const char *[]){"steps", NULL}));
    TRY(read_system(ode));
    TRY(accept(ode, start, ode->y));
    TRY(steps > 0 ? march_evenly(ode, end, (int)steps) : march_with_control(ode, end));
    const size_t rows = calc->cells.count / calc->columns.count;
    results_add(&calc->results, "steps", NULL, (double)(rows - 1));
    for (size_t k = 0; k < ode->n; k++)
        results_add(&calc->results, calc->columns.items[k + 1].text, NULL, ode->y[k]);
    return RHEI_OK;
}

static const KeySpec keys[] = {
    {"from", KEY_NUMBER, ANY_UNIT, .fallback = "0", .help = "first time"},
    {"to", KEY_NUMBER, ANY_UNIT, .required = true, .help = "last time"},
    {"method", KEY_CHOICE, .fallback = "dormand-prince", .choices = method_names,
     .help = "all but the first need steps"},
    {"steps", KEY_INTEGER, .range = BETWEEN(1, MOST_CALC_STEPS), .help = "equal steps, in place of step control"},
    {"tolerance", KEY_NUMBER, .range = BETWEEN(1e-15, 1), .fallback = "1e-9",
     .help = "of step control, both absolute and relative"},
    {"every", KEY_NUMBER, ANY_UNIT, POSITIVE, .help = "controlled steps land on its multiples"},
    {0},
};

const CalcTask ode_task = {
    "ode",
    {"calc", UNNAMED, "Ordinary differential equations in t, each as NAME'=rate NAME0=first value.", keys},
    integrate_system};
