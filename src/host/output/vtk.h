/* Fields as VTK XML, for ParaView: one grid or mesh for each time, and a collection of them. */
#ifndef RHEI_OUTPUT_VTK_H
#define RHEI_OUTPUT_VTK_H

#include "grid/grid.h"
#include "output/files.h"

/* Fields follow, and then vtk_commit. */
Status vtk_open(Context *ctx, const char *path, const Grid *grid, Draft **draft);
void vtk_put(Draft *draft, const Grid *grid, const char *name, const double *packed);

/* A vector in the plane. */
Status vtk_put_pair(Draft *draft, const Grid *grid, const char *name, const double *x, const double *y);
Status vtk_commit(Draft *draft);

/* The name of the file of a snapshot, from its index and without ".vtu". */
#define VTK_SNAPSHOT_NAME "fields_%04zu"

Status vtk_write_collection(Context *ctx, const char *path, const double *times, size_t count);

#endif
