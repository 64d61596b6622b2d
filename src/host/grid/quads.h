/* Finite volumes of any four-sided shape: their corners, and their measures on the device. */
#ifndef RHEI_GRID_QUADS_H
#define RHEI_GRID_QUADS_H

#include "device.h"
#include "grid/grid.h"
#include "kernels/quads.h"

/* nx by ny quadrilaterals, with one more corner along each axis. */
typedef struct {
    const Point *corners; /* packed; NULL on a raster */
    int64_t nx, ny;
    bool mirrored;
} Patchwork;

/* Gives a grid of rectangles on nodes the nodes of a fitted one. */
Status grid_spell_out(Context *ctx, Grid *grid);

/* Makes the meshes between the nodes of a fitted grid its points. */
Status grid_take_cells(Context *ctx, Grid *grid);

/* Of a fitted grid: the meshes between its nodes or corners; and the volumes around its nodes, which reach to the
 * centres of the meshes. */
Patchwork grid_meshes(const Grid *grid);
Status grid_volumes(Context *ctx, const Grid *grid, Patchwork *volumes);

double patch_area(const Patchwork *patches, int64_t i, int64_t j);
QuadFace patch_face(const Patchwork *patches, int64_t i, int64_t j, Side side);

Status quads_upload(Context *ctx, Device *device, const Patchwork *patches, const Layout *layout, Quads *quads);

#endif
