/* The direct solution of a sparse system on the host, by SuperLU. */
#ifndef RHEI_LINEAR_SPARSE_LU_H
#define RHEI_LINEAR_SPARSE_LU_H

#include "linear/csr.h"

enum { MOST_DIRECT_UNKNOWNS = 2000000 }; /* the factors of more may pass SuperLU's 32-bit indices */

/* Gives each row of a symmetric pattern its turn in an elimination that makes little fill. */
void sparse_order(const Csr *pattern, int32_t *turns);

typedef struct SparseLu SparseLu;

/* It takes the diagonal in the order of `turns`, wherever that is stable. */
Status sparse_lu_create(Context *ctx, int32_t size, const int32_t *turns, SparseLu **created);

/* It may be called again, for other values. */
Status sparse_lu_factor(SparseLu *lu, const Csr *a, bool *is_regular);

/* In place. */
void sparse_lu_solve(SparseLu *lu, double *vector);

#endif
