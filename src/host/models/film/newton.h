/* Newton's method for the film's flow, bordered so that the Reynolds number is an unknown too. */
#ifndef RHEI_MODELS_FILM_NEWTON_H
#define RHEI_MODELS_FILM_NEWTON_H

#include "models/film/stream.h"

#include <lapacke.h>

typedef struct {
    Equations *equations;
    Resolution resolution;
    int size;
    double share;         /* of the wall's amplitude */
    double reynolds_unit; /* the change of it that counts as much as one of the film's thickness */
    double *normal;       /* every update is at right angles to this */
    double *matrix, *scales, *update, *spare;
    lapack_int *pivots;
    bool is_factored; /* perhaps at an earlier state */
} Newton;

Status newton_create(Context *ctx, const Incline *incline, Resolution resolution, double reynolds, Newton *newton);

/* Holds the Reynolds number from now on. */
void newton_hold_reynolds(Newton *newton);

/* From its next factoring on, the updates are at right angles to this direction. */
void newton_steer(Newton *newton, const double *along);

/* Whether it converges; if not, the state is spoilt. */
bool newton_solve(Newton *newton, double *state);

/* The direction of the branch through a solution, of length 1, and on the side that it is steered to. */
bool newton_tangent(Newton *newton, const double *state, double *tangent);

#endif
