/* One V-cycle, as an approximate inverse. It is symmetric if the matrix is. */
#ifndef RHEI_LINEAR_MULTIGRID_H
#define RHEI_LINEAR_MULTIGRID_H

#include "linear/matrix.h"

typedef struct Multigrid Multigrid;

/* Builds the levels from the assembled matrix, down to a single cell. */
Status multigrid_create(Context *ctx, Device *device, const Matrix *matrix, Multigrid **created);

/* Follows a new assembly of the matrix, with the same levels. */
void multigrid_refresh(const Multigrid *multigrid);

/* x = V(b), whatever x held. A stage may follow in the same pass. */
void multigrid_cycle(const Multigrid *multigrid, const double *b, double *x, const Stage *after);

#endif
