/* Tanks and reservoirs with a level surface. See kernels/tank.h. */
#ifndef RHEI_MODELS_TANK_H
#define RHEI_MODELS_TANK_H

#include "models/model.h"

extern const Model tank_model;

#endif
