/* What the files of the groundwater model share. */
#ifndef RHEI_MODELS_AQUIFER_H
#define RHEI_MODELS_AQUIFER_H

#include "models/volumes/diffusion.h"
#include "models/volumes/march.h"

/* The fields are the quantities of Diffusion, but for this one in place of the last. */
enum { AQUIFER_STREAM_FUNCTION = DIFFUSION_GAIN, AQUIFER_FIELD_COUNT };

typedef struct {
    Domain domain;
    Ports ports;
    Diffusion d;
    March march;
    const char *volume_unit, *discharge_unit; /* a line has them per width */
    double greatest_k;
    bool has_warned; /* of a well that is cut back */
} Aquifer;

extern const SectionSpec *const aquifer_schema[];
extern const char aquifer_starter[];
extern const FieldSpec aquifer_fields[AQUIFER_FIELD_COUNT];

/* ---- setup.c ---- */
Footprint aquifer_footprint(const Case *input);
Status aquifer_create(const Setup *setup, void **self, Offer *offer);

/* ---- works.c: wells, rivers, drains, walls and sections ---- */
Status aquifer_read_works(Aquifer *a, Anchors *anchors);

/* ---- report.c ---- */
Status aquifer_report(void *self, Results *results);
Status aquifer_read_field(void *self, int field, double *packed);

#endif
