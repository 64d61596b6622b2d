/* What the files of the unsaturated model share. */
#ifndef RHEI_MODELS_GROUND_H
#define RHEI_MODELS_GROUND_H

#include "kernels/soil.h"
#include "models/volumes/march.h"

DEFINE_LAUNCHERS(soil)

typedef enum { EDGE_CLOSED, EDGE_FIXED, EDGE_FLUX, EDGE_RAIN, EDGE_DRAINAGE, EDGE_SEEPAGE } EdgeType;
typedef enum { STEP_IMPLICIT, STEP_EXPLICIT, STEP_BY_CENTRES } SoilScheme;

typedef struct {
    Domain domain;
    Ports ports;
    Soil soil;
    March march;
    double *residual, *saturated; /* packed, during the set-up */
    SoilTable table;              /* on the host */
    double typical_conductivity;
    bool is_out_of_range;
    const char *volume_unit, *discharge_unit; /* a column has them per area, and a section per width */
} Ground;

extern const SectionSpec *const ground_schema[];
extern const char ground_starter[];

/* ---- soils.c ---- */
Status ground_read_soils(Ground *g);

/* ---- setup.c ---- */
Footprint ground_footprint(const Case *input);
Status ground_create(const Setup *setup, void **self, Offer *offer);

#endif
