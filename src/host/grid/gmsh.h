/* Meshes of first-order triangles in Gmsh's text formats 2.2 and 4.1. The physical curves name the boundaries. */
#ifndef RHEI_GRID_GMSH_H
#define RHEI_GRID_GMSH_H

#include "grid/triangles.h"

/* `unit` is that of its coordinates. */
Status gmsh_read(Context *ctx, const char *path, Place origin, double unit, Triangulation *mesh);

/* The same from its text, which it spoils. */
Status gmsh_parse(Context *ctx, const char *path, char *text, double unit, Triangulation *mesh);

#endif
