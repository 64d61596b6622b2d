/* How a run that steers itself on the device tells the host where it stands, alone or as a member of a batch. */
#ifndef RHEI_KERNELS_PULSE_H
#define RHEI_KERNELS_PULSE_H

#include "kernels/real.h"

typedef enum {
    PULSE_GOING,
    PULSE_SETTLED,   /* a steady state is reached... */
    PULSE_EXHAUSTED, /* ...or not, in the steps allowed */
    PULSE_NOT_FINITE,
    PULSE_STALLED /* no step is both stable and allowed */
} PulseState;

typedef struct {
    PulseState state;
    double time; /* s */
    int64_t steps;
    double residual; /* of a march to a steady state */
} Pulse;

/* The arguments of a kernel that advances many runs of one model, each by itself. */
typedef struct {
    const void *members; /* of the model's type */
    Pulse *pulses;
} Batch;

enum { LOGGED_RESIDUALS = 512 };

/* A march to a steady state. Its log keeps the residual of one step in `stride`, and thins out when it is full. */
typedef struct {
    double tolerance;
    int64_t limit, stride, count;
    double log[LOGGED_RESIDUALS];
} Settling;

/* Judges the step that the pulse has just counted. */
KERNEL_FN void settling_note(Settling *settling, Pulse *pulse, double residual)
{
    pulse->residual = residual;
    if (pulse->state == PULSE_GOING)
        pulse->state = residual <= settling->tolerance   ? PULSE_SETTLED
                       : pulse->steps >= settling->limit ? PULSE_EXHAUSTED
                                                         : PULSE_GOING;
    if (pulse->steps < 1 + settling->count * settling->stride)
        return;
    if (settling->count == LOGGED_RESIDUALS) {
        settling->count /= 2;
        settling->stride *= 2;
        FOR_ROLLED (k, LOGGED_RESIDUALS / 2)
            settling->log[k] = settling->log[k + k];
    }
    settling->log[settling->count++] = residual;
}

#endif
