/* The host's side of a march to a steady state. */
#ifndef RHEI_MODELS_SETTLING_H
#define RHEI_MODELS_SETTLING_H

#include "kernels/pulse.h"
#include "linear/solver.h"

// clang-format off
#define SETTLING_KEYS(default_tolerance)                                                                  \
    {"tolerance", KEY_NUMBER, .range = POSITIVE, .fallback = (default_tolerance),                         \
     .help = "without [time]: the flow is steady once no depth or discharge per width changes by this in a step"}, \
    {"max_iterations", KEY_INTEGER, .range = BETWEEN(1, 1e10), .fallback = "200000", .help = "steps after which it gives up"}
// clang-format on

#define ENDLESS 1e15 /* s: how far the constant series of a march reach */

typedef struct {
    Context *ctx;
    Device *device;
    Settling *settling; /* on the device; NULL in a case that has [time] */
    double tolerance;
    Pulse last;
} SteadyMarch;

/* From the SETTLING_KEYS of [solver]. */
Status steady_march_create(Context *ctx, Device *device, const Case *input, SteadyMarch *march);

/* Sets the share of the way, and fails if the march has given up. */
Status steady_march_follow(SteadyMarch *march, Pulse pulse, rhei_progress *progress);

Status steady_march_history(const SteadyMarch *march, SolverHistory *history);

void steady_march_keep(SteadyMarch *march, Archive *archive);

/* Refuses a value of time. */
Status steady_check(Context *ctx, const Value *value);

#endif
