/* Advection, dispersion and decay of one or several species in a given flow. See kernels/transport.h. */
#ifndef RHEI_MODELS_TRANSPORT_H
#define RHEI_MODELS_TRANSPORT_H

#include "models/model.h"

extern const Model transport_model;

#endif
