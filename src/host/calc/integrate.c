/* Quadrature of a formula, a table or a list of samples. */
#include "calc/calc.h"

typedef enum { TRAPEZOID, SIMPSON } Rule;

typedef struct {
    size_t intervals;
    double *x, *f;
} Samples;

static Status space_evenly(Calc *calc, size_t intervals, double from, double step, Samples *samples)
{
    samples->intervals = intervals;
    NEED(samples->x = context_alloc(calc->ctx, intervals + 1, 2 * sizeof(double)));
    samples->f = samples->x + intervals + 1;
    for (size_t k = 0; k <= intervals; k++)
        samples->x[k] = from + step * (double)k;
    return RHEI_OK;
}

static Status sample_list(Calc *calc, const Value *values, Samples *samples)
{
    const double intervals = (double)values->count - 1, from = calc_number(calc, "from", 0),
                 spanned = (calc_number(calc, "to", NAN) - from) / intervals;
    const double step = calc_number(calc, "step", spanned);
    if (isnan(step))
        return REJECT(calc->ctx, values->place, "values need a step, or from and to");
    if (fabs(spanned - step) > 1e-9 * fabs(step))
        return REJECT(calc->ctx, values->place, "step is %g, but %zu values between from and to lie %g apart", step,
                      values->count, spanned);
    TRY(space_evenly(calc, values->count - 1, from, step, samples));
    for (size_t k = 0; k < values->count; k++)
        samples->f[k] = values->numbers[k];
    return RHEI_OK;
}

static Status sample_table(Calc *calc, const Value *f, Samples *samples)
{
    if (section_value(calc->keys, "from") || section_value(calc->keys, "to") ||
        section_value(calc->keys, "intervals")->given)
        return REJECT(calc->ctx, f->place, "a table is integrated over all its rows; leave out from, to and intervals");
    TRY(space_evenly(calc, f->table.count - 1, 0, 0, samples));
    for (size_t k = 0; k < f->table.count; k++) {
        samples->x[k] = f->table.rows[k].at;
        samples->f[k] = f->table.rows[k].value;
    }
    return RHEI_OK;
}

static Status sample_formula(Calc *calc, const Value *f, Samples *samples)
{
    TRY(calc_require(calc, (const char *[]){"from", "to", NULL}));
    const double from = calc_number(calc, "from", 0), intervals = calc_number(calc, "intervals", 0);
    TRY(space_evenly(calc, (size_t)intervals, from, (calc_number(calc, "to", 0) - from) / intervals, samples));
    samples->x[samples->intervals] = calc_number(calc, "to", 0);
    for (size_t k = 0; k <= samples->intervals; k++) {
        samples->f[k] = calc_function(f, samples->x[k]);
        if (!isfinite(samples->f[k]))
            return REJECT(calc->ctx, f->place, "f has no finite value at %.10g", samples->x[k]);
    }
    return RHEI_OK;
}

static bool is_even(const Samples *s)
{
    const double step = (s->x[s->intervals] - s->x[0]) / (double)s->intervals;
    for (size_t k = 0; k < s->intervals; k++)
        if (fabs(s->x[k + 1] - s->x[k] - step) > 1e-6 * fabs(step))
            return false;
    return true;
}

/* The integral up to sample k, from those up to the ones before. An odd count ends with the 3/8 rule. */
static double running_integral(const Samples *s, Rule rule, const double *before, size_t k)
{
    const double *x = s->x + k, *f = s->f + k;
    if (rule == TRAPEZOID || k == 1)
        return before[k - 1] + (x[0] - x[-1]) * (f[-1] + f[0]) / 2;
    if (k % 2 == 0)
        return before[k - 2] + (x[0] - x[-2]) * (f[-2] + 4 * f[-1] + f[0]) / 6;
    return before[k - 3] + (x[0] - x[-3]) * (f[-3] + 3 * f[-2] + 3 * f[-1] + f[0]) / 8;
}

static Status integrate(Calc *calc)
{
    const Value *f = section_value(calc->keys, "f"), *values = section_value(calc->keys, "values"),
                *method = section_value(calc->keys, "method");
    if (!f == !values)
        return REJECT(calc->ctx, calc->keys->place, "give either f or values");
    Samples samples;
    const bool is_table = f && f->kind == VALUE_TABLE;
    TRY(values     ? sample_list(calc, values, &samples)
        : is_table ? sample_table(calc, f, &samples)
                   : sample_formula(calc, f, &samples));
    const Rule rule = method ? (Rule)method->choice : is_table || samples.intervals < 2 ? TRAPEZOID : SIMPSON;
    if (method && rule == SIMPSON && (samples.intervals < 2 || !is_even(&samples)))
        return REJECT(calc->ctx, method->place,
                      "Simpson's rule needs three or more evenly spaced samples; use method=trapezoid");
    double *running = context_alloc(calc->ctx, samples.intervals + 1, sizeof *running);
    NEED(running);
    TRY(calc_add_columns(calc, (const char *[]){"x", "f", "integral", NULL}));
    for (size_t k = 0; k <= samples.intervals; k++) {
        running[k] = k ? running_integral(&samples, rule, running, k) : 0;
        TRY(calc_add_cells(calc, (const double[]){samples.x[k], samples.f[k], running[k]}, 3));
    }
    results_add(&calc->results, "integral", NULL, running[samples.intervals]);
    results_add(&calc->results, "intervals", NULL, (double)samples.intervals);
    return RHEI_OK;
}

static const KeySpec keys[] = {
    {"f", KEY_FUNCTION, ANY_UNIT, .variables = OF_X | OF_T, .help = "the integrand"},
    {"values", KEY_NUMBER, ANY_UNIT, .least = 2, .most = MOST_CALC_STEPS,
     .help = "in place of f: evenly spaced samples"},
    {"from", KEY_NUMBER, ANY_UNIT, .help = "lower limit"},
    {"to", KEY_NUMBER, ANY_UNIT, .help = "upper limit"},
    {"step", KEY_NUMBER, ANY_UNIT, POSITIVE, .help = "spacing of the values"},
    {"intervals", KEY_INTEGER, .range = BETWEEN(1, MOST_CALC_STEPS), .fallback = "1000",
     .help = "into which an expression is cut"},
    {"method", KEY_CHOICE, .choices = (const char *const[]){"trapezoid", "simpson", NULL},
     .help = "by default trapezoid for a table, and otherwise simpson"},
    {0},
};

const CalcTask integrate_task = {
    "integrate", {"calc", UNNAMED, "A definite integral. Its table has the running integral.", keys}, integrate};
