/* Heat and mass transfer in a liquid film that runs down a flat or periodic wall. */
#ifndef RHEI_MODELS_FILM_H
#define RHEI_MODELS_FILM_H

#include "models/model.h"

extern const Model film_model;

#endif
