/* What a Gmsh file says, in its own numbers. */
#ifndef RHEI_GRID_GMSH_TEXT_H
#define RHEI_GRID_GMSH_TEXT_H

#include "grid/triangles.h"

typedef struct {
    int64_t id;
    double at[3];
    int line;
} GmshNode;

typedef struct {
    int64_t id, nodes[3], physical; /* the last is that of a line, or 0 */
    int line;
} GmshElement;

typedef struct {
    LIST_OF(GmshNode) nodes;
    LIST_OF(GmshElement) triangles, lines;
    LIST_OF(RimName) names; /* of physical curves */
} GmshText;

Status gmsh_scan(Context *ctx, const char *path, char *text, GmshText *content);

/* Refuses a file that begins as a binary one does. `start` may have any bytes, and ends with a 0. */
Status gmsh_refuse_binary(Context *ctx, const char *path, const char *start);

#endif
