/* The discharges that a groundwater run has stored. */
#ifndef RHEI_MODELS_STORED_FLOW_H
#define RHEI_MODELS_STORED_FLOW_H

#include "models/transport/plume.h"

/* Fills the faces and, as the capacity, the thickness. Cells that the run left out become inactive. */
Status stored_flow_read(Domain *domain, const Value *file, Discharges *discharges);

#endif
