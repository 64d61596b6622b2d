/* The kernels that the cpu back end runs in a form of its own. */
#ifndef RHEI_CPU_FUSED_H
#define RHEI_CPU_FUSED_H

#include "cpu/host.h"

/* sw_step as one vectorised pass that skips dry ground. */
Failure sw_sweep(Host *host, Extent extent, const void *args, void *result);

/* tridiagonal_solve, vectorised across the systems. */
Failure tridiagonal_sweep(Host *host, Extent extent, const void *args, void *result);

#endif
