/* Multigrid by smoothed aggregation (Vanek, Mandel and Brezina, 1996): built on the host, and applied on the device.
 *
 * A row of zeros stands for a value that is given, and yields 0.
 */
#ifndef RHEI_LINEAR_AMG_H
#define RHEI_LINEAR_AMG_H

#include "linear/csr.h"

typedef struct Amg Amg;

/* The matrix has a symmetric pattern. `first` is NULL, or the prolongation from the second level, which it takes over.
 */
Status amg_create(Context *ctx, Device *device, const Csr *a, Csr *first, Amg **created);

/* For other values in the same pattern. Their convection is upwinded, as the smoother needs. */
Status amg_refresh(Amg *amg, const Csr *a);

/* One W-cycle from 0. */
void amg_cycle(const Amg *amg, const double *b, double *x);

#endif
