/* What the models that solve kernels/diffusion.h share. */
#ifndef RHEI_MODELS_DIFFUSION_H
#define RHEI_MODELS_DIFFUSION_H

#include "kernels/diffusion.h"
#include "models/volumes/ports.h"

DEFINE_LAUNCHERS(diffusion)

/* Sets k_x and k_y; the latter is the same if `along_y` is NULL. */
Status diffusion_read_conductivities(Domain *domain, const Value *along_x, const Value *along_y, Diffusion *d);

/* The boundary, whose types are closed and then the first kinds of DiffusionPort, and the sections [fixed.NAME].
 * The keys are those of a fixed value, a flux, and the two values of transfer. */
typedef struct {
    const char *fixed, *flux, *outside, *conductance;
    const char *unit; /* of a discharge */
} DiffusionKeys;

Status diffusion_read_ports(Ports *ports, const DiffusionKeys *keys);

/* The points whose value something ties down. */
typedef struct {
    const Domain *domain;
    const double *wall_x, *wall_y; /* packed, as in Diffusion, or NULL */
    bool *marks;                   /* packed */
    bool any;
} Anchors;

Status anchors_open(const Domain *domain, Anchors *anchors);

/* Marks where a coefficient is above 0. A field of it must be in the domain's scratch. */
void anchors_add_coefficient(Anchors *anchors, Coefficient coefficient);
void anchors_add_ports(Anchors *anchors, const Ports *ports);

/* Every region of active cells needs an anchor, unless the grid is one region without any. It ends the anchors. */
Status anchors_check(Anchors *anchors);

#endif
