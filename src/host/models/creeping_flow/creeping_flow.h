/* Slow viscous flow past obstacles, by finite elements. */
#ifndef RHEI_MODELS_CREEPING_FLOW_H
#define RHEI_MODELS_CREEPING_FLOW_H

#include "models/model.h"

extern const Model creeping_flow_model;

#endif
