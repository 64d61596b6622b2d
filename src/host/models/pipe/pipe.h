/* Water hammer and surges in pipes in series. See kernels/pipe.h. */
#ifndef RHEI_MODELS_PIPE_H
#define RHEI_MODELS_PIPE_H

#include "models/model.h"

extern const Model pipe_model;

#endif
