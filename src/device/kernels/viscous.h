/* The family of kernels of incompressible flow. Each equation is solved for the change of its value. */
#ifndef RHEI_KERNELS_VISCOUS_H
#define RHEI_KERNELS_VISCOUS_H

#include "kernels/linear/vector.h"
#include "kernels/viscous/momentum.h"
#include "kernels/viscous/pressure.h"
#include "kernels/viscous/readings.h"
#include "kernels/viscous/scalars.h"

#endif
