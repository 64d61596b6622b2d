/* What the two schemes of a film share. Lengths are in Nusselt's thickness, and values are counted from the inlet's. */
#ifndef RHEI_KERNELS_FILM_SHEET_H
#define RHEI_KERNELS_FILM_SHEET_H

#include "kernels/linear/band.h"

typedef enum { FILM_WALL, FILM_SURFACE, FILM_SIDES } FilmSide;

/* Unless it holds the ambient value, it lets in biot (ambient - value) + inflow. */
typedef struct {
    bool holds;
    double ambient, biot, inflow;
} FilmEdge;

typedef struct {
    double x, wall_slope, thickness, thickening;
} FilmCut;

typedef enum { FILM_X, FILM_Y, FILM_U, FILM_V, FILM_PSI, FILM_QUANTITIES } FilmQuantity;

/* Of a column of nodes. */
typedef struct {
    double flux[FILM_SIDES], value[FILM_SIDES]; /* inwards, per length */
    double length[FILM_SIDES];                  /* of the side that the column stands for */
    double bulk;
} FilmReading;

typedef struct {
    Band band;             /* the nodes of a column follow each other */
    int64_t columns, rows; /* of nodes, with the frame or the ghosts */
    double per_peclet;
    const FilmEdge *edges; /* those of the sides of each column */
    FilmReading *readings;

    const FilmCut *face_cuts, *node_cuts; /* these are of the finite volumes */
    const double *face_levels, *node_levels;
    const double *psi; /* at their corners, column by column */

    const double *nodes; /* Leonard's: the quantities of each */
} FilmSheet;

/* A weighted sum of nodes. The same code thus adds it to an equation, or finds its value. */
typedef struct {
    double *row;          /* or NULL */
    const double *values; /* then these, `stride` apart */
    int64_t stride;
    double sum;
} NodeSum;

KERNEL_FN NodeSum node_sum_into(const FilmSheet *s, int64_t i, int64_t j)
{
    const NodeSum sum = {band_row(&s->band, i * s->rows + j), NULL, 0, 0};
    return sum;
}

KERNEL_FN NodeSum node_sum_of(const double *values, int64_t stride)
{
    const NodeSum sum = {NULL, values, stride, 0};
    return sum;
}

KERNEL_FN void node_add(const FilmSheet *s, NodeSum *sum, int64_t i, int64_t j, double weight)
{
    if (sum->stride == 0)
        sum->row[i * s->rows + j] += weight;
    else
        sum->sum += weight * sum->values[(i * s->rows + j) * sum->stride];
}

/* Completes the equation of a side's node. Unless that is held, it has the inward flux already. Returns its right side.
 */
KERNEL_FN double edge_close(const FilmSheet *s, NodeSum *sum, int64_t i, int64_t j, FilmEdge edge)
{
    node_add(s, sum, i, j, edge.holds ? 1 : edge.biot);
    return edge.holds ? edge.ambient : edge.biot * edge.ambient + edge.inflow;
}

#endif
