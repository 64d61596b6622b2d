/* Steady flow without viscosity or rotation, of a liquid or a gas, in ducts and cascades. See kernels/potential.h. */
#ifndef RHEI_MODELS_POTENTIAL_FLOW_H
#define RHEI_MODELS_POTENTIAL_FLOW_H

#include "models/model.h"

extern const Model potential_flow_model;

#endif
