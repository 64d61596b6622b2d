/* Points, lines and outlines, from a GIS file or from the numbers of a key. */
#ifndef RHEI_GRID_SHAPES_H
#define RHEI_GRID_SHAPES_H

#include "grid/grid.h"

enum { MOST_VERTICES = 50000000 };

typedef enum { SHAPE_POINT, SHAPE_LINE, SHAPE_AREA } ShapeKind;

typedef struct {
    Point at;    /* on the map */
    double z;    /* NaN if it has none */
    bool begins; /* a line, or a ring of an area */
} Vertex;

typedef struct {
    ShapeKind kind;
    size_t first, count; /* its vertices; a ring ends where it began */
    double number;       /* the attribute that the case names, or NaN... */
    const char *text;    /* ...and the same as text, or NULL. A point has its "name" by default. */
} Shape;

typedef struct {
    LIST_OF(Shape) list;
    LIST_OF(Vertex) vertices;
    bool has_attribute;
} Shapes;

/* Whether a file holds shapes and not a raster. */
Status shapes_recognise(Context *ctx, const Value *file, bool *is_vector);

/* After the file's name may come ":layer", ":attribute" or both. Refuses a file that lies off the grid. */
Status shapes_read(Context *ctx, const Value *file, const Grid *grid, Shapes *shapes);
void shapes_free(Context *ctx, Shapes *shapes);

#endif
