/* The discharges through the faces, from velocities or a stream function. */
#ifndef RHEI_MODELS_FACES_H
#define RHEI_MODELS_FACES_H

#include "models/transport/plume.h"

/* At discharges->time; with factors, for u = v = 1. */
Status faces_sample(Domain *domain, Discharges *discharges);

/* Closes the faces of inactive cells, and gives the two ends of a periodic axis the same discharge. */
void faces_close(const Domain *domain, Discharges *discharges);

#endif
