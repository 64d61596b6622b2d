/* The named numbers that a run reports. */
#ifndef RHEI_MODELS_RESULTS_H
#define RHEI_MODELS_RESULTS_H

#include "core/context.h"

/* What a result belongs to, such as a probe or a boundary. */
typedef struct {
    const char *prefix; /* "probe.bridge" */
    const char *probe;  /* "bridge", if it is a probe */
} Owner;

typedef struct {
    const char *name; /* in full: "probe.bridge.max_depth" */
    const char *short_name, *probe, *unit;
    double value;
    bool is_effort; /* it tells of the solver, not of the solution, so two runs may differ in it */
} Result;

/* A run reports the same results in the same order each time, so only the first round allocates. Set
 * `next` to 0 to begin a round. */
typedef struct {
    Context *ctx;
    LIST_OF(Result) list;
    size_t next;
    bool names_only; /* the round at set-up; a value that is costly to find may be left out */
} Results;

/* `unit` is NULL for a pure number. A failure is recorded in the context. */
void results_add(Results *results, const char *name, const char *unit, double value);

void results_add_effort(Results *results, const char *name, double value);

/* The name is the owner's prefix, a dot, `qualifier` and `name`. */
void results_add_owned(Results *results, Owner owner, const char *qualifier, const char *name, const char *unit,
                       double value);

const Result *results_find(const Results *results, const char *name);

#endif
