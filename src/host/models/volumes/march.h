/* Takes a Balance that may be nonlinear through time, or to its steady state. */
#ifndef RHEI_MODELS_MARCH_H
#define RHEI_MODELS_MARCH_H

#include "models/volumes/history.h"
#include "models/volumes/ports.h"

#define NO_KERNEL KERNEL_COUNT

/* They all take the model's arguments, which begin with its Balance. */
typedef struct {
    KernelId prepare;                 /* optional, over the points: what follows from each value */
    KernelId assemble;                /* over the points */
    KernelId impose, attach, measure; /* over the ports: set held values, join the assembly, book the flows */
    KernelId spread;                  /* optional: what enters all over the grid */
    /* Adds `share` of the change; without one, takes an explicit step of that length. Its Peaks are the change over
     * its tolerance and, if the Balance has a trend, how far the step departs from that and the span of all change. */
    KernelId correct;
    KernelId store;     /* moves `stored` by `share` towards what is stored now; with all of it, also notes the trend */
    KernelId stiffness; /* after an assembly; an explicit step may be 1/(first * second + third) */
} MarchKernels;

typedef enum {
    MARCH_BACKWARD_EULER,
    MARCH_SDIRK2, /* of second order and L-stable, for linear problems */
    MARCH_EXPLICIT
} MarchScheme;

typedef struct {
    MarchScheme scheme;
    bool linear, symmetric;
    bool is_newton;        /* a change is halved after one that has not shrunk; for Picard, all after the tenth are */
    int most_iterations;   /* in a step */
    double accuracy;       /* of a step that is not fixed, which sets its length */
    double longest;        /* step, as a share of the run, where the case gives none */
    int direct_iterations; /* for a steady state; after these it starts again, by ever longer steps */
    double linear_tolerance;
    double tolerance; /* of a steady iteration, whose residual is its greatest change */
} MarchSettings;

typedef struct {
    Domain *domain;
    Ports *ports;
    Viewer viewer;
    MarchKernels kernels;
    MarchSettings settings;
    /* The rest is its own. */
    Solver *solver;
    Peaks *peaks;   /* on the device */
    Spread *spread; /* likewise: now, and in total */
    double wanted;  /* the next step */
    double last_change, fastest;
    bool stalls;
    int64_t iterations, retries;
    History history;
    const char *failure; /* NULL while it can go on */
} March;

/* Follows ports_complete. The Balance needs its initial value. */
Status march_create(March *march);

Status march_start(March *march, const Recorder *recorder);
Status march_advance(March *march, double target, rhei_progress *progress);

void march_keep(March *march, Archive *archive);
Status march_history(const March *march, SolverHistory *history);

/* Reads the ports and the spread totals, and reports the counts of iterations. */
Status march_report(March *march, Results *results, Spread *spread);

#endif
