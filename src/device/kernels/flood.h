/* The family of kernels of the shallow-water model. */
#ifndef RHEI_KERNELS_FLOOD_H
#define RHEI_KERNELS_FLOOD_H

#include "kernels/shallow_water/control.h"
#include "kernels/shallow_water/step.h"
#include "kernels/shallow_water/survey.h"

#endif
