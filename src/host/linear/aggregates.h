/* V-cycles on blocks of 2 x 2 equations, for a regular five-point matrix with leaks that is assembled again and again.
 */
#ifndef RHEI_LINEAR_AGGREGATES_H
#define RHEI_LINEAR_AGGREGATES_H

#include "linear/matrix.h"

typedef struct Aggregates Aggregates;

Status aggregates_create(Context *ctx, Device *device, const Conductances *matrix, Aggregates **created);

/* Follows a new assembly. A `scale` of 1 gives a cycle that converges by itself; 1/2 suits diffusion, within conjugate
 * gradients. */
void aggregates_refresh(const Aggregates *aggregates, double scale);

/* Improves x. From x = 0 the cycle is symmetric if the matrix is. */
void aggregates_cycle(const Aggregates *aggregates, const double *b, double *x);

/* The same by zebra passes on the finest level alone, which needs no refreshing. */
void aggregates_sweep(const Aggregates *aggregates, const double *b, double *x, int passes);

#endif
