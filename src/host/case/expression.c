#include "case/expression.h"

#include "case/ini.h"
#include "core/text.h"

#include <muParserDLL.h>
#include <string.h>

const char *variable_name(Variable variable)
{
    static const char *const names[VAR_COUNT] = {"x", "y", "z", "t", "theta", "h"};
    return names[variable];
}

bool parameter_name_is_sound(const char *name)
{
    static const char allowed[] = "0123456789_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    return name[0] && !text_is_digit(name[0]) && !name[strspn(name, allowed)] && strlen(name) < LONGEST_NAME;
}

const Parameter *parameter_find(const Parameters *parameters, const char *name)
{
    for (size_t i = 0; i < parameters->count; i++)
        if (strcmp(name, parameters->items[i].name) == 0)
            return &parameters->items[i];
    return NULL;
}

static void release_parser(void *parser) { mupRelease(parser); }

/* exp(x^2) erfc(x), by its asymptotic series where the two factors would overflow and underflow. */
static double scaled_erfc(double x)
{
    if (x < 25)
        return exp(x * x) * erfc(x);
    double sum = 1;
    for (int k = 8; k > 0; k--)
        sum = 1 - (2 * k - 1) / (2 * x * x) * sum;
    return sum / (x * sqrt(M_PI));
}

static void define_functions(muParserHandle_t parser)
{
    mupDefineConst(parser, "pi", M_PI);
    mupDefineConst(parser, "_pi", M_PI); /* muParser's own has 13 digits */
    mupDefineFun1(parser, "floor", floor, true);
    mupDefineFun1(parser, "ceil", ceil, true);
    mupDefineFun1(parser, "erf", erf, true);
    mupDefineFun1(parser, "erfc", erfc, true);
    mupDefineFun1(parser, "erfcx", scaled_erfc, true);
    mupDefineFun2(parser, "hypot", hypot, true);
    mupDefineFun2(parser, "mod", fmod, true);
}

static bool has_assignment(const char *text)
{
    for (const char *c = strchr(text, '='); c; c = strchr(c + 1, '='))
        if (c[1] != '=' && (c == text || !strchr("<>!=", c[-1])))
            return true;
    return false;
}

static Status reject_name(Context *ctx, const char *name, const Parameters *parameters, Place place, const char *what)
{
    for (int v = 0; v < VAR_COUNT; v++)
        if (v != VAR_H && strcmp(name, variable_name((Variable)v)) == 0) /* a stray h is more often the hour */
            return REJECT(ctx, place, "%s cannot depend on %s", what, name);
    Suggestion suggestion = {.word = name};
    for (size_t i = 0; i < parameters->count; i++)
        suggestion_offer(&suggestion, parameters->items[i].name);
    return REJECT(ctx, place, "unknown name \"%.80s\" in %s%s", name, what,
                  suggestion_hint(&suggestion, "; define it in [parameters], or put a unit in [brackets]"));
}

/* A parameter hides a variable of its name. */
static Status bind_name(Context *ctx, Expression *expression, const char *name, const Parameters *parameters,
                        unsigned allowed, Place place, const char *what)
{
    const Parameter *parameter = parameter_find(parameters, name);
    if (parameter && parameter->variable)
        mupDefineVar(expression->parser, name, parameter->variable);
    else if (parameter)
        mupDefineConst(expression->parser, name, parameter->value);
    if (parameter)
        return isnan(parameter->value) ? RHEI_BAD_INPUT : RHEI_OK; /* reported on its own line */
    for (int v = 0; v < VAR_COUNT; v++) {
        if (!(allowed & (1U << v)) || strcmp(name, variable_name((Variable)v)) != 0)
            continue;
        mupDefineVar(expression->parser, name, &expression->variables[v]);
        expression->uses |= 1U << v;
        return RHEI_OK;
    }
    return reject_name(ctx, name, parameters, place, what);
}

static Status check_syntax(Context *ctx, muParserHandle_t parser, const char *text, Place place, const char *what)
{
    if (!mupError(parser))
        return RHEI_OK;
    return REJECT(ctx, place, "cannot read %s = %.120s: %s", what, text, mupGetErrorMsg(parser));
}

static Status bind_names(Context *ctx, Expression *expression, const Parameters *parameters, unsigned allowed,
                         Place place, const char *what)
{
    /* Binding a name changes muParser's list of the unbound ones, so copy that first. */
    const unsigned count = (unsigned)mupGetExprVarNum(expression->parser);
    const char **names = context_alloc(ctx, count, sizeof *names);
    NEED(names);
    for (unsigned i = 0; i < count; i++) {
        double *address = NULL;
        mupGetExprVar(expression->parser, i, &names[i], &address);
        NEED(names[i] = context_copy(ctx, names[i], strlen(names[i])));
    }
    for (unsigned i = 0; i < count; i++)
        TRY(bind_name(ctx, expression, names[i], parameters, allowed, place, what));
    return RHEI_OK;
}

static int nesting_of(const char *text)
{
    int depth = 0, deepest = 0;
    for (; *text; text++) {
        depth += (*text == '(') - (*text == ')');
        deepest = depth > deepest ? depth : deepest;
    }
    return deepest;
}

Status expression_compile(Context *ctx, const char *text, const Parameters *parameters, unsigned allowed, Place place,
                          const char *what, Expression **compiled)
{
    if (strlen(text) > LONGEST_EXPRESSION)
        return REJECT(ctx, place, "the expression of %s is longer than %d characters", what, LONGEST_EXPRESSION);
    if (nesting_of(text) > DEEPEST_EXPRESSION)
        return REJECT(ctx, place, "the expression of %s nests more than %d parentheses", what, DEEPEST_EXPRESSION);
    if (has_assignment(text))
        return REJECT(ctx, place, "the expression of %s has a single \"=\"; compare with ==, <= or >=", what);
    Expression *expression = *compiled = context_alloc(ctx, 1, sizeof *expression);
    NEED(expression);
    expression->parser = mupCreate(muBASETYPE_FLOAT);
    NEED(context_defer(ctx, release_parser, expression->parser));
    define_functions(expression->parser);
    mupSetExpr(expression->parser, text);
    TRY(bind_names(ctx, expression, parameters, allowed, place, what));
    TRY(check_syntax(ctx, expression->parser, text, place, what));
    int count = 0;
    mupEvalMulti(expression->parser, &count);
    TRY(check_syntax(ctx, expression->parser, text, place, what));
    if (count != 1)
        return REJECT(ctx, place, "%s takes one value, not \"%.80s\"; write decimals with a point", what, text);
    return RHEI_OK;
}

double expression_evaluate(Expression *expression, const double variables[VAR_COUNT])
{
    for (int v = 0; v < VAR_COUNT; v++) /* one by one: a wide copy would stall on the caller's fresh stores */
        if (expression->uses & (1U << v))
            expression->variables[v] = variables[v];
    return mupEval(expression->parser);
}
