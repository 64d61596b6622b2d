/* The family of kernels of shallow water on boundary-fitted grids. */
#ifndef RHEI_KERNELS_FITTED_H
#define RHEI_KERNELS_FITTED_H

#include "kernels/fitted/beam_warming.h"
#include "kernels/fitted/hancock.h"
#include "kernels/fitted/maccormack.h"
#include "kernels/fitted/ni.h"

#endif
