/* Steady diffusion: Laplace's, Poisson's and the screened Poisson equation. See kernels/diffusion/flow.h. */
#ifndef RHEI_MODELS_POISSON_H
#define RHEI_MODELS_POISSON_H

#include "models/model.h"

extern const Model poisson_model;

#endif
