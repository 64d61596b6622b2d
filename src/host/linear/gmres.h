/* Restarted GMRES (Saad and Schultz, 1986), preconditioned on the right. The vectors stay on the device, and an
 * iteration reads back one column of Hessenberg's matrix. */
#ifndef RHEI_LINEAR_GMRES_H
#define RHEI_LINEAR_GMRES_H

#include "linear/csr.h"

enum { GMRES_RESTART = 100 };

typedef void Preconditioner(const void *self, const double *r, double *z);

typedef struct {
    Device *device;
    Csr a;
    Preconditioner *precondition;
    const void *self; /* the preconditioner's */
    double *basis, *direction, *sums;
    int64_t iterations; /* of all solves */
} Gmres;

Gmres gmres_create(Device *device, const Csr *a, Preconditioner *precondition, const void *self);

/* From x = 0 until the norm of the true residual is below `goal`, or for `limit` iterations. *left gets that norm. */
Status gmres_solve(Gmres *g, const double *b, double *x, double goal, int limit, double *left);

#endif
