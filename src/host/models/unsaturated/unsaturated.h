/* Soil moisture and Richards's equation, in a column, a section or a plane. See kernels/soil/flow.h. */
#ifndef RHEI_MODELS_UNSATURATED_H
#define RHEI_MODELS_UNSATURATED_H

#include "models/model.h"

extern const Model unsaturated_model;

#endif
