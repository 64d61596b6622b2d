/* The small numerical methods behind `rhei calc`: one integral, root, matrix or system of ODEs, on the host. */
#ifndef RHEI_CALC_CALC_H
#define RHEI_CALC_CALC_H

#include "case/case.h"
#include "models/results.h"

enum { MOST_CALC_STEPS = 1000000 };

typedef struct {
    Context *ctx;
    Case *input;
    const Section *keys; /* [calc] */
    const Ini *ini;
    Results results;
    /* The table of samples, iterations or steps: */
    Messages columns;
    LIST_OF(double) cells; /* row by row */
} Calc;

typedef struct {
    const char *name;
    SectionSpec keys;
    Status (*run)(Calc *calc);
} CalcTask;

extern const CalcTask integrate_task, root_task, solve_task, ode_task;

/* The sections that ode_task reads beside [calc]. */
extern const SectionSpec rates_section, initial_section, series_section;

Status calc_add_column(Calc *calc, const char *name);
Status calc_add_columns(Calc *calc, const char *const *names); /* up to a NULL */
Status calc_add_cells(Calc *calc, const double *cells, size_t count);

/* The first number of a key, or `otherwise`. */
double calc_number(const Calc *calc, const char *key, double otherwise);

/* Fails unless the keys, up to a NULL, are there. */
Status calc_require(const Calc *calc, const char *const *keys);

/* A function of one variable, which the user may call x or t. */
double calc_function(const Value *function, double x);

#endif
