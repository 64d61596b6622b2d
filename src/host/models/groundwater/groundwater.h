/* Flow in a confined or unconfined aquifer, in plan or in a section. See kernels/diffusion/flow.h. */
#ifndef RHEI_MODELS_GROUNDWATER_H
#define RHEI_MODELS_GROUNDWATER_H

#include "models/model.h"

extern const Model groundwater_model;

#endif
