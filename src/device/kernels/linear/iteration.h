/* The scalars that steer an iterative solver. They stay on the device. Once it has stopped, all its step
 * lengths are 0, so iterations that the host has queued beyond that change nothing. */
#ifndef RHEI_KERNELS_ITERATION_H
#define RHEI_KERNELS_ITERATION_H

#include "kernels/team.h"

typedef enum { SOLVE_GOING, SOLVE_CONVERGED, SOLVE_EXHAUSTED, SOLVE_BROKE_DOWN } SolveState;

typedef struct {
    SolveState state;
    int64_t count, tests;
    double residual; /* its norm over that of the right side */
    /* Dot products: */
    double rhs2, residual2, rho, curvature, overlap, image2;
    /* Factors of the vector updates: */
    double old_rho, alpha, minus_alpha, beta, omega, minus_omega, relaxation;
} Iteration;

typedef enum {
    AFTER_RESIDUAL,   /* residual2 is new */
    AFTER_RHO,        /* of conjugate gradients */
    AFTER_SHADOW_RHO, /* of BiCGSTAB */
    AFTER_CURVATURE,
    AFTER_OVERLAP
} IterationPhase;

typedef struct {
    Iteration *it;
    double *history; /* the residual at each test */
    double tolerance;
    int64_t limit, per_test; /* iterations */
    IterationPhase phase;
} IterationArgs;

KERNEL_FN void iteration_test(const IterationArgs *args, Iteration *it)
{
    it->count = it->tests * args->per_test;
    it->rhs2 = it->tests ? it->rhs2 : it->residual2; /* it starts from 0 */
    it->residual = it->rhs2 > 0 ? sqrt(it->residual2 / it->rhs2) : it->residual2;
    args->history[it->tests++] = it->residual;
    if (!real_is_finite(it->residual))
        it->state = SOLVE_BROKE_DOWN;
    else if (it->residual <= args->tolerance)
        it->state = SOLVE_CONVERGED;
    else if (it->count >= args->limit)
        it->state = SOLVE_EXHAUSTED;
}

KERNEL_FN double iteration_ratio(Iteration *it, double above, double below)
{
    const double ratio = above / below;
    if (!real_is_finite(ratio))
        it->state = SOLVE_BROKE_DOWN;
    return ratio;
}

KERNEL_FN void iteration_advance(const IterationArgs *args, Iteration *it)
{
    switch (args->phase) {
    case AFTER_RESIDUAL: iteration_test(args, it); break;
    case AFTER_RHO: it->beta = it->count ? iteration_ratio(it, it->rho, it->old_rho) : 0; break;
    case AFTER_SHADOW_RHO:
        it->beta = it->count ? iteration_ratio(it, it->rho / it->old_rho * it->alpha, it->omega) : 0;
        break;
    case AFTER_CURVATURE:
        it->alpha = iteration_ratio(it, it->rho, it->curvature);
        it->old_rho = it->rho;
        break;
    default: it->omega = it->image2 > 0 ? it->overlap / it->image2 : 0; /* 0 if the half step has solved it */
    }
}

KERNEL_FN void iteration_update(const IterationArgs *args, Team team)
{
    Iteration *it = args->it;
    if (team.rank != 0 || it->state != SOLVE_GOING)
        return;
    iteration_advance(args, it);
    if (it->state != SOLVE_GOING)
        it->alpha = it->beta = it->omega = it->relaxation = 0;
    it->minus_alpha = -it->alpha;
    it->minus_omega = -it->omega;
}

#endif
