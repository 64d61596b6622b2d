/* Measures the control volumes of a grid; see kernels/volumes/mesh.h. */
#ifndef RHEI_GRID_MESH_H
#define RHEI_GRID_MESH_H

#include "device.h"
#include "grid/grid.h"
#include "grid/spread.h"

/* In the host's memory, where the same functions read it. */
Status mesh_measure(Context *ctx, const Grid *grid, Wrap wrap, Mesh *mesh);

Mesh mesh_upload(Device *device, const Mesh *host);

/* Of the links of a fitted grid: how many have a negative weight, as strong shear gives. */
int64_t mesh_count_negative(const Mesh *host);

/* Whether the cells differ so much in shape that multigrid must smooth by lines. */
bool mesh_shapes_vary(const Grid *grid);

/* A face on the edge of the grid. A node has one along each half of the edges to its neighbours. */
typedef struct {
    CellIndex cell;
    Side side;
    Point at, middle;  /* grid coordinates of where its values hold, and of its centre */
    double area, flat; /* the latter as seen from above */
    double half, gap;  /* the ways from the point to the face, and to the next point inward */
    bool is_inset;     /* inactive cells lie between it and the edge */
} RimFace;

typedef LIST_OF(RimFace) RimFaces;

/* Of the first active cell of each row or column, if it has an area. */
Status mesh_rim(Context *ctx, const Grid *grid, Side side, RimFaces *faces);

#endif
