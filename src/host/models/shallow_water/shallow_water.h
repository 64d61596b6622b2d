/* Floods on a raster. The scheme is in src/device/kernels/shallow_water. */
#ifndef RHEI_MODELS_SHALLOW_WATER_H
#define RHEI_MODELS_SHALLOW_WATER_H

#include "models/model.h"

extern const Model shallow_water_model;

#endif
