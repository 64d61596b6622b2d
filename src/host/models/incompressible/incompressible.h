/* Steady and unsteady flow of constant density in two dimensions, with swirl, turbulence and heat. */
#ifndef RHEI_MODELS_INCOMPRESSIBLE_H
#define RHEI_MODELS_INCOMPRESSIBLE_H

#include "models/model.h"

extern const Model incompressible_model;

#endif
