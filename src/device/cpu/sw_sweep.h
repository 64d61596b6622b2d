#ifndef RHEI_CPU_SW_SWEEP_H
#define RHEI_CPU_SW_SWEEP_H

#include "cpu/host.h"

/* The kernel sw_step as one fused, vectorised pass that skips dry ground. */
Failure sw_sweep(Host *host, Extent extent, const void *args, void *result);

#endif
