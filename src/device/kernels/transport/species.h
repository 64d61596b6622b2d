/* One species in a flow, and what the present launch does with it. */
#ifndef RHEI_KERNELS_SPECIES_H
#define RHEI_KERNELS_SPECIES_H

#include "kernels/volumes/balance.h"
#include "kernels/volumes/convection.h"

/* Each is given a concentration, but a load its rate. */
typedef enum { TRANSPORT_OPEN = 1, TRANSPORT_FIXED, TRANSPORT_INFLOW, TRANSPORT_LOAD, TRANSPORT_WELL } TransportPort;

/* What transport_limit finds: the inverse of the longest step of some kind of scheme, or the cell Peclet number. */
typedef enum {
    LIMIT_BOUNDED,
    LIMIT_MONOTONE,
    LIMIT_CENTRED,
    LIMIT_LAX,
    LIMIT_COURANT,
    LIMIT_RUNGE_KUTTA,
    LIMIT_DIFFUSION,
    LIMIT_PECLET
} TransportLimit;

/* Faces belong to the point ahead of them, so the last of each line lies in the halo. */
typedef struct {
    const real *x, *y; /* discharges, but for these factors */
    double x_factor, y_factor;
    const real *drain;    /* the water that leaves a cell other than by its faces or a well; or NULL */
    Coefficient capacity; /* m */
    real *per_volume;     /* 1 over m times the volume; 0 in inactive cells, and not 0 where the halo has a ghost */
} Flow;

/* E along the flow and across it, each a constant part and one in proportion to the speed. */
typedef struct {
    Coefficient along, across, along_per_speed, across_per_speed;
    Coefficient along_y; /* in place of all but the first, if `by_axes` */
    bool by_axes;
    real *faces;     /* conductances of the links that lead back: two fields, or four on a fitted grid */
    real *cross;     /* m Exy times the area of the x faces, and of the y faces; or NULL */
    real *gradients; /* with those: of the value along x, and along y */
} Dispersion;

enum { STAGE_FIELDS = 4 };

typedef struct {
    Balance b;
    Flow flow;
    Dispersion dispersion;
    Coefficient decay, source;
    bool burgers; /* the flow carries C^2/2 */
    const real *parent;
    Coefficient parent_decay;
    double yield;
    const int64_t *rim_ports; /* by rim_index: the port that gives a face its value, or NO_PORT */
    real *exposure, *added;   /* integrals over time of C, and of the sources; NULL if not needed */
    real *highest, *arrival;
    double threshold, time;

    /* Which terms count, by factors of 1 or 0, and how. */
    double carries, spreads, reacts;
    Convection convection;
    double lax_x, lax_y;       /* m E, of the averaging in Lax's scheme */
    double booked_x, booked_y; /* shares of the flows along each axis; the others take the mean */
    bool adds;                 /* the ports add their flows to the right side, or to `out` */
    /* A matrix is assembled if either share of it is not 0. */
    double implicit_x, implicit_y;
    Convection implicit_convection;
    /* out = fields[0] + the sum of mix[k] (fields[k] - fields[0]) + step times the rate of change */
    real *out;
    const real *fields[STAGE_FIELDS];
    double mix[STAGE_FIELDS], step;
    TransportLimit limit;
    double speed; /* the greatest |C|, for Burgers's equation; otherwise 1 */
} Transport;

KERNEL_FN double face_discharge(const Transport *t, int back, int64_t cell)
{
    return back == LINK_WEST ? t->flow.x_factor * t->flow.x[cell] : t->flow.y_factor * t->flow.y[cell];
}

/* Where the face of a link is kept. */
KERNEL_FN int64_t link_face(const Transport *t, int link, int64_t cell)
{
    return link_is_ahead(link) ? layout_linked(&t->b.mesh.layout, cell, link) : cell;
}

KERNEL_FN double side_discharge(const Transport *t, int side, int64_t cell)
{
    return face_discharge(t, side & ~1, link_face(t, side, cell));
}

KERNEL_FN double link_conductance(const Transport *t, int link, int64_t cell)
{
    return t->dispersion.faces[(link >> 1) * t->b.mesh.layout.size + link_face(t, link, cell)];
}

#endif
