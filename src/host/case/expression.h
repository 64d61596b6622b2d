/* Formulas, by muParser. */
#ifndef RHEI_CASE_EXPRESSION_H
#define RHEI_CASE_EXPRESSION_H

#include "case/keys.h"
#include "core/context.h"

enum { DEEPEST_EXPRESSION = 250, LONGEST_EXPRESSION = 1500 };

typedef struct {
    const char *name;
    double value;     /* in SI units; NaN if its own line has a mistake */
    const char *text; /* as written, if that has a unit */
    double *variable; /* if set, it is read from here at each evaluation */
} Parameter;

typedef LIST_OF(Parameter) Parameters;

typedef struct {
    void *parser;
    unsigned uses; /* OF_X, ... */
    double variables[VAR_COUNT];
} Expression;

bool parameter_name_is_sound(const char *name);
const Parameter *parameter_find(const Parameters *parameters, const char *name);

const char *variable_name(Variable variable);

/* `allowed` is a set of variables, and `what` names the key in errors. */
Status expression_compile(Context *ctx, const char *text, const Parameters *parameters, unsigned allowed, Place place,
                          const char *what, Expression **compiled);

double expression_evaluate(Expression *expression, const double variables[VAR_COUNT]);

#endif
