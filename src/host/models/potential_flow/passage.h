/* What the files of the potential-flow model share. */
#ifndef RHEI_MODELS_PASSAGE_H
#define RHEI_MODELS_PASSAGE_H

#include "kernels/potential.h"
#include "models/volumes/history.h"
#include "models/volumes/ports.h"

DEFINE_LAUNCHERS(potential)

/* The fields are the quantities of Potential, and this one. */
enum { PASSAGE_STREAM_FUNCTION = POTENTIAL_QUANTITY_COUNT, PASSAGE_FIELD_COUNT };

typedef enum { OPENING_WALL, OPENING_FIXED, OPENING_INFLOW, OPENING_OUTFLOW } OpeningType;

typedef struct {
    const Section *section; /* NULL in a duct */
    int64_t leading_edge, trailing_edge;
    double pitch, speed, u, v; /* the last three at the inlet */
} Cascade;

typedef struct {
    Domain domain;
    Ports ports;
    Potential p;
    Cascade cascade;
    double flow;          /* that is given, over the density at rest */
    bool finds_reference; /* the speed to which pressures refer */
    Solver *solver;
    Peaks *peaks; /* on the device: of the Mach number, and of the change of density */
    History history;
    bool has_failed;
} Passage;

extern const SectionSpec *const passage_schema[];
extern const char passage_starter[];
extern const FieldSpec passage_fields[PASSAGE_FIELD_COUNT];

/* ---- fluid.c ---- */
Status fluid_read(const Case *input, Context *ctx, Fluid *fluid);

/* From a key that gives a speed or, if it has no unit, a Mach number. */
Status fluid_read_speed(Context *ctx, const Fluid *fluid, const Value *speed_or_mach, double *speed);

/* The greatest flow per area, and the subsonic u that carries one beside a given v; NaN if none does. */
double fluid_most_flux(const Fluid *fluid);
double fluid_speed_of_flux(const Fluid *fluid, double flux, double v);

/* ---- openings.c ---- */
Status passage_read_openings(Passage *passage);

/* ---- cascade.c ---- */
Status cascade_read(Passage *passage);

/* The jumps across the ties, as the first potential and the first unit flow; and the ties themselves. */
Status cascade_create(Passage *passage, const real **tied);
Status cascade_report(const Passage *passage, Results *results);

/* ---- setup.c ---- */
Footprint passage_footprint(const Case *input);
Status passage_create(const Setup *setup, void **self, Offer *offer);
void passage_assemble(const Passage *passage);

/* ---- report.c ---- */
Status passage_read_field(void *self, int field, double *packed);
Status passage_report(void *self, Results *results);
Status passage_warn(Passage *passage);

#endif
