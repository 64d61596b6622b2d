/* The kernels that the cpu back end runs in a form of its own. */
#ifndef RHEI_CPU_FUSED_H
#define RHEI_CPU_FUSED_H

#include "cpu/family.h"

/* Points below which a launch stays on one thread. More would gain little, and on a busy machine each waits for all. */
enum { LEAST_SHARED = 32768 };

/* sw_step as one vectorised pass that skips dry ground. */
HostLauncher sw_sweep, single_sw_sweep;

/* tridiagonal_solve, vectorised across the systems. */
Failure tridiagonal_sweep(Host *host, Extent extent, const void *args, void *result);

/* line_solve, likewise. */
Failure line_sweep(Host *host, Extent extent, const void *args, void *result);

/* Rows of stencil_relax, mg_smooth, mg_restrict_red and vector_dot, in vectors written by hand. */
PieceLoop relax_row, smooth_row, restrict_row, dot_row;

/* Rows of the incompressible model's kernels, in vectors away from the boundaries; NULL for any other kernel. */
PieceLoop *viscous_row(KernelId id);

#endif
