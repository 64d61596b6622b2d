/* One-dimensional flow in open channels, and the evolution of their beds. */
#ifndef RHEI_MODELS_CHANNEL_H
#define RHEI_MODELS_CHANNEL_H

#include "models/model.h"

extern const Model channel_model;

#endif
