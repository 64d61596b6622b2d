/* The steps of [time], for the models whose host chooses them. */
#ifndef RHEI_CASE_CLOCK_H
#define RHEI_CASE_CLOCK_H

#include "case/case.h"

#define MOST_STEPS 1e10

// clang-format off
#define CLOCK_KEYS                                                                                       \
    {"end", KEY_NUMBER, "s", {true, true, 0, 1e15}, .help = "time at which the run stops; without [time] the case is steady"}, \
    {"step", KEY_NUMBER, "s", POSITIVE, .help = "a fixed step; by default the model chooses its steps"}, \
    {"steps", KEY_INTEGER, .range = BETWEEN(1, MOST_STEPS), .help = "number of steps, with either end or step"}, \
    {"grading", KEY_NUMBER, .range = BETWEEN(1, 5), .help = "with end and steps: step k ends at end*(k/steps)^grading"}, \
    {"max_step", KEY_NUMBER, "s", POSITIVE, .help = "limit of the steps that the model chooses"}
#define SNAPSHOT_STEPS_KEY {"steps", KEY_INTEGER, .range = BETWEEN(0, MOST_STEPS), .most = MOST_SNAPSHOTS, \
     .help = "further snapshots, by the number of a fixed step"}
// clang-format on

typedef struct {
    Context *ctx;
    double end;            /* 0 in a steady case */
    double count, grading; /* of fixed steps; the count need not be whole, and is 0 without them */
    double longest;        /* of the others; infinite if the case does not say */
    const Value *fixed_by;
    LIST_OF(double) stops; /* the times at which some value jumps or bends */
    size_t next_stop;
    LIST_OF(double) jumps; /* those of the stops at which it jumps */
} Clock;

/* From end, or from step and steps. A missing or empty section gives 0. */
Status clock_end(Context *ctx, const Section *time, double *end);

Status clock_create(Context *ctx, const Section *time, double end, Clock *clock);

static inline bool clock_is_fixed(const Clock *clock) { return clock->count > 0; }
double clock_time_of(const Clock *clock, double step);

/* Has steps land on the rows of a table, or on the jumps of an expression as seen at (x, y). Refuses a value
 * of time in a steady case, and one that leaves its range. */
Status clock_follow(Clock *clock, const Value *value, double x, double y);
void clock_start(Clock *clock); /* after the last of those */

/* Where the step from `time` ends: a fixed one, or one of at most `wanted` that divides the way to the next stop or
 * to `target` evenly. */
double clock_next(Clock *clock, double time, double target, double wanted);

/* Whether some value jumps at the start of a step. */
bool clock_jumps_at(const Clock *clock, double time);

/* Refuses fixed steps beyond the longest that a scheme allows, or that limit if it makes too many. */
Status clock_check_stable(const Clock *clock, const char *scheme, double allowed);

/* A time within a step, kept off its ends so that a jump there counts for the right step. */
double clock_within(double start, double end, double share);

#endif
