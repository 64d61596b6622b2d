/* What the files of the poisson model share. */
#ifndef RHEI_MODELS_POISSON_PROBLEM_H
#define RHEI_MODELS_POISSON_PROBLEM_H

#include "models/volumes/diffusion.h"

/* The problem is linear and starts from 0, so the solver works on the value itself. */
typedef struct {
    Domain domain;
    Ports ports;
    Diffusion d;
    Matrix matrix;
    Spread *spread; /* on the device */
    Solver *solver;
    SolverReport last;
} Poisson;

extern const SectionSpec *const poisson_schema[];
extern const char poisson_starter[];

Footprint poisson_footprint(const Case *input);
Status poisson_create(const Setup *setup, void **self, Offer *offer);
void poisson_assemble(const Poisson *p);

#endif
