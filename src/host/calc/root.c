/* Roots of one equation. */
#include "calc/calc.h"

typedef enum { BRACKETED_NEWTON, NEWTON, BISECTION, FIXED_POINT } RootMethod;

typedef struct {
    const Value *f, *derivative, *polynomial;
    RootMethod method;
    double x, step;            /* how far the last iteration moved x; for bisection, the bracket's width */
    double negative, positive; /* the ends of the bracket at which f has these signs */
} Search;

/* Horner's rule gives the derivative on the way. */
static double polynomial_at(const Value *polynomial, double x, bool derivative)
{
    double value = 0, slope = 0;
    for (size_t k = polynomial->count; k-- > 0;) {
        slope = slope * x + value;
        value = value * x + polynomial->numbers[k];
    }
    return derivative ? slope : value;
}

static double f_at(const Search *s, double x)
{
    return s->polynomial ? polynomial_at(s->polynomial, x, false) : calc_function(s->f, x);
}

static double slope_at(const Search *s, double x)
{
    if (s->polynomial || s->derivative)
        return s->polynomial ? polynomial_at(s->polynomial, x, true) : calc_function(s->derivative, x);
    const double h = 1e-6 * (x != 0 ? fabs(x) : 1);
    return (f_at(s, x + h) - f_at(s, x - h)) / (2 * h);
}

static bool is_bracketed(RootMethod method) { return method == BRACKETED_NEWTON || method == BISECTION; }

static Status begin(Calc *calc, Search *s)
{
    if (!is_bracketed(s->method)) {
        s->x = calc_number(calc, "start", 0);
        return calc_require(calc, (const char *[]){"start", NULL});
    }
    TRY(calc_require(calc, (const char *[]){"from", "to", NULL}));
    const double a = calc_number(calc, "from", 0), b = calc_number(calc, "to", 0), f_a = f_at(s, a), f_b = f_at(s, b);
    if (!((f_a <= 0 && f_b >= 0) || (f_a >= 0 && f_b <= 0))) /* a product could underflow */
        return REJECT(calc->ctx, calc->keys->place,
                      "f must change sign between from and to, but it is %g at %g and %g at %g", f_a, a, f_b, b);
    s->negative = f_a < f_b ? a : b;
    s->positive = f_a < f_b ? b : a;
    s->x = f_a == 0 ? a : f_b == 0 ? b : (a + b) / 2;
    s->step = fabs(b - a);
    return RHEI_OK;
}

static void iterate(Search *s)
{
    const double f = f_at(s, s->x);
    double next = s->method == FIXED_POINT ? f : f == 0 || s->method == BISECTION ? s->x : s->x - f / slope_at(s, s->x);
    if (is_bracketed(s->method) && f != 0) {
        *(f < 0 ? &s->negative : &s->positive) = s->x;
        const bool trusted = next >= fmin(s->negative, s->positive) && next <= fmax(s->negative, s->positive) &&
                             fabs(next - s->x) <= s->step / 2;
        if (s->method == BISECTION || !trusted)
            next = isnan(f) ? f : (s->negative + s->positive) / 2;
    }
    s->step = (s->method == BISECTION ? 2 : 1) * fabs(next - s->x);
    s->x = next;
}

/* A sign change need not be a root: there f grows as the bracket closes. */
static Status finish(Calc *calc, const Search *s, int iterations)
{
    const double residual = s->method == FIXED_POINT ? f_at(s, s->x) - s->x : f_at(s, s->x);
    if (is_bracketed(s->method) && !(fabs(residual) <= fmax(fabs(f_at(s, calc_number(calc, "from", 0))),
                                                            fabs(f_at(s, calc_number(calc, "to", 0))))))
        return FAIL(calc->ctx, RHEI_DIVERGED, "f changes sign at %.12g, but by a pole: it is %g there", s->x, residual);
    results_add(&calc->results, "root", NULL, s->x);
    results_add(&calc->results, "residual", NULL, residual);
    results_add(&calc->results, "iterations", NULL, iterations);
    return RHEI_OK;
}

static Status find_root(Calc *calc)
{
    const Value *method = section_value(calc->keys, "method");
    Search s = {.f = section_value(calc->keys, "f"),
                .derivative = section_value(calc->keys, "derivative"),
                .polynomial = section_value(calc->keys, "polynomial"),
                .method = method                               ? (RootMethod)method->choice
                          : section_value(calc->keys, "start") ? NEWTON
                                                               : BRACKETED_NEWTON};
    if (!s.f == !s.polynomial)
        return REJECT(calc->ctx, calc->keys->place, "give either f or polynomial");
    TRY(begin(calc, &s));
    TRY(calc_add_columns(calc, (const char *[]){"iteration", "x", "f", "step", NULL}));
    const int limit = (int)calc_number(calc, "max_iterations", 0);
    for (int count = 1; count <= limit; count++) {
        const double before = s.x;
        iterate(&s);
        TRY(calc_add_cells(calc, (const double[]){count, s.x, f_at(&s, s.x), s.step}, 4));
        if (!isfinite(s.x))
            return FAIL(calc->ctx, RHEI_DIVERGED,
                        "iteration %d failed at x = %.12g: f is not finite there, or has no slope", count, before);
        if (s.step <= calc_number(calc, "tolerance", 1e-12 * (1 + fabs(s.x))))
            return finish(calc, &s, count);
    }
    return FAIL(calc->ctx, RHEI_DIVERGED, "no root after %d iterations; the last went by %.3g to x = %.12g", limit,
                s.step, s.x);
}

static const KeySpec keys[] = {
    {"f", KEY_FUNCTION, ANY_UNIT, .variables = OF_X | OF_T,
     .help = "the function whose root is wanted; for fixed-point, g in x = g(x)"},
    {"polynomial", KEY_NUMBER, .least = 2, .most = 1000, .help = "in place of f: coefficients, from the constant up"},
    {"derivative", KEY_FUNCTION, ANY_UNIT, .variables = OF_X | OF_T, .help = "of f; by default a difference quotient"},
    {"from", KEY_NUMBER, ANY_UNIT, .help = "one end of a bracket over which f changes sign"},
    {"to", KEY_NUMBER, ANY_UNIT, .help = "the other end"},
    {"start", KEY_NUMBER, ANY_UNIT, .help = "first guess of newton and fixed-point"},
    {"method", KEY_CHOICE,
     .choices = (const char *const[]){"bracketed-newton", "newton", "bisection", "fixed-point", NULL},
     .help = "by default bracketed-newton, or newton with a start"},
    {"tolerance", KEY_NUMBER, ANY_UNIT, POSITIVE, .help = "step at which it stops; by default 1e-12 (1 + |x|)"},
    {"max_iterations", KEY_INTEGER, .range = BETWEEN(1, MOST_CALC_STEPS), .fallback = "1000",
     .help = "after these it gives up"},
    {0},
};

const CalcTask root_task = {"root", {"calc", UNNAMED, "A root of f(x) = 0.", keys}, find_root};
