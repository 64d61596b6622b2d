/* What the files of the poisson model share. */
#ifndef RHEI_MODELS_POISSON_PROBLEM_H
#define RHEI_MODELS_POISSON_PROBLEM_H

#include "linear/solver.h"
#include "models/model.h"
#include "models/sides.h"

typedef enum { RIM_CLOSED, RIM_FIXED, RIM_FLUX, RIM_TRANSFER } RimKind;

typedef struct {
    Setup setup;
    Diffusion d;
    Matrix matrix;
    double *solution;
    DiffusionTotals *totals; /* on the device */
    Solver *solver;
    SolverReport last;
    Segments segments;
    size_t rim_count;
    uint16_t *rim_segments; /* of each face */
} Poisson;

extern const SectionSpec *const poisson_schema[];
extern const char poisson_starter[];

Footprint poisson_footprint(const Case *input);
Status poisson_create(const Setup *setup, void **self, Offer *offer);
void poisson_assemble(const Poisson *p);

#endif
