/* What the shallow-water schemes on quadrilaterals share. They keep the fields and the control of a flood. */
#ifndef RHEI_KERNELS_FITTED_WORK_H
#define RHEI_KERNELS_FITTED_WORK_H

#include "kernels/shallow_water/control.h"

/* The first has cells, and the others nodes. */
typedef enum { SW_MUSCL_HANCOCK, SW_MACCORMACK, SW_BEAM_WARMING, SW_NI } SwScheme;

typedef struct {
    int64_t i, j;
} RimCell;

typedef struct {
    SwFields fields;
    SwState now, next;  /* as the plan says; a CPU cannot vectorise a loop that asks it */
    real *work;         /* planes in the layout of a field; each scheme names its own */
    const RimCell *rim; /* the cells that have a neighbour outside */
    const SwFace *faces;
    double *face_flow;
    /* On nodes: */
    Quads meshes;   /* the quadrilaterals between them */
    real local_cfl; /* if above 0, each takes its own step towards a steady state */
    real least_depth;
    bool second; /* stage or sweep */
} SwFitted;

/* The first two planes have the discharge through the faces along i and j; on nodes, only at the boundary. */
enum { PLANE_MASS, FIRST_OWN_PLANE = 2 };

KERNEL_FN real *plane_at(const SwFitted *a, int plane, int64_t cell)
{
    return a->work + plane * a->fields.layout.size + cell;
}

KERNEL_FN real *face_mass(const SwFitted *a, int64_t cell, Side side)
{
    return plane_at(a, PLANE_MASS + !side_is_x(side), face_index(&a->fields.layout, cell, side));
}

/* A GPU is given spare steps, which must return at once. On a CPU the test would cost a loop its vectors, and the
 * work that it saves would change nothing that counts. */
KERNEL_FN bool step_is_spare(const SwFitted *a)
{
#ifdef __CUDACC__
    return a->fields.plan->scales.dt == 0;
#else
    (void)a;
    return false;
#endif
}

/* It follows the step. */
KERNEL_FN void fitted_meter(const SwFitted *a, int64_t index, int64_t unused)
{
    (void)unused;
    const SwFace face = a->faces[index];
    a->face_flow[index] = (face.length > 0 ? 1 : -1) * *face_mass(a, face.cell, face.side);
}

#endif
