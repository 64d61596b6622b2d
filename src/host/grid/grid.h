/* A grid of rectangles, and where it lies on the map.
 *
 * There are three frames. The solver works in metres. Output is in the grid's map coordinates. The user
 * gives positions in those of the terrain file, which differ from the map's if the file is in degrees.
 */
#ifndef RHEI_GRID_GRID_H
#define RHEI_GRID_GRID_H

#include "case/case.h"
#include "kernels/field.h"

enum { MOST_CELLS_PER_SIDE = 1000000000 };

typedef struct {
    double x, y;
} Point;

typedef struct {
    Point low, high;
} Box;

typedef struct {
    Layout layout;
    double dx, dy;                   /* m; means, along an axis that is stretched */
    const double *x_faces, *y_faces; /* m, along such an axis; otherwise NULL */
    bool is_line;                    /* the case gives no y */

    double geotransform[6]; /* GDAL's, of the files that we write; it is never rotated */
    const char *crs;        /* WKT of the map coordinates; NULL if they are local */
    double map_unit;        /* m */

    const char *user_crs; /* WKT, or NULL */
    Box user_extent;
    bool user_metres;       /* positions may carry a unit */
    void *to_map, *to_user; /* OGR transformations; NULL where the two frames are one */

    const Value *terrain;  /* NULL on a plain grid */
    double height_unit;    /* m, of the terrain's values */
    double terrain_nodata; /* the user's marker, or NaN */
    bool *active;          /* per cell, set by a model that leaves some out; NULL means all */
} Grid;

/* The keys of [grid] that grid_create reads. A model adds its own. */
// clang-format off
#define PLAIN_GRID_KEYS                                                                                  \
    {"x", KEY_NUMBER, "m", .least = 2, .help = "west and east edge; on terrain, of a window in its coordinates"}, \
    {"y", KEY_NUMBER, "m", .least = 2, .help = "south and north edge, likewise"},                        \
    {"cells", KEY_INTEGER, .range = BETWEEN(1, MOST_CELLS_PER_SIDE), .least = 1, .most = 2,              \
     .help = "cells along x and y; without y, one row of square cells"},                                 \
    {"crs", KEY_TEXT, .help = "coordinate system, such as EPSG:32616, where no file names one; local for plain metres"}
#define SPACING_KEYS                                                                                     \
    {"x_spacing", KEY_FUNCTION, .range = POSITIVE, .variables = OF_X,                                    \
     .help = "relative width of each column, as a function of where it would lie if all were equal"},    \
    {"y_spacing", KEY_FUNCTION, .range = POSITIVE, .variables = OF_Y, .help = "likewise, of each row"}
#define TERRAIN_KEYS                                                                                     \
    {"terrain", KEY_RASTER, "m", .help = "ground levels, in any raster format that GDAL reads; it sets the grid"}, \
    {"resolution", KEY_NUMBER, "m", POSITIVE, .help = "cell size to resample the terrain to; by default about the file's"}, \
    {"nodata", KEY_NUMBER, .help = "value that marks gaps in a terrain file that does not say so itself"}
// clang-format on

/* Lays out the grid of [grid]. It allocates nothing per cell. */
Status grid_create(Context *ctx, const Section *section, Grid *grid);

/* Applies the SPACING_KEYS, if the model has them. */
Status grid_stretch(Context *ctx, const Section *section, Grid *grid);
bool grid_is_stretched(const Grid *grid);
double grid_width(const Grid *grid, int64_t i);
double grid_height(const Grid *grid, int64_t j);

/* Between a position and a grid coordinate, along an axis of `count` cells with these faces. */
double faces_position(const double *faces, int64_t count, double coordinate);
double faces_coordinate(const double *faces, int64_t count, double position);

int64_t grid_cell_count(const Grid *grid);
bool grid_is_active(const Grid *grid, int64_t i, int64_t j); /* false beyond the edges */

/* Grid coordinates count cells from the south-west corner: the centre of cell (i, j) is (i + 0.5, j + 0.5). */
Point grid_to_map(const Grid *grid, Point at);
Point grid_from_map(const Grid *grid, Point point);
Point grid_to_user(const Grid *grid, Point at);

/* The user's coordinates of the centres of row j. */
void grid_row_to_user(const Grid *grid, int64_t j, double *x, double *y);

/* The grid coordinates of the index-th point of a value, which may lie off the grid. */
Status grid_point(Context *ctx, const Grid *grid, const Value *value, size_t index, Point *at);

/* The same for a point that must lie on an active cell. `owner` names it in errors. */
Status grid_locate(Context *ctx, const Grid *grid, const Value *value, const char *owner, Point *at);

/* The packed index, j * nx + i, of the cell under a point of the grid. */
int64_t grid_index_at(const Grid *grid, Point at);

enum { CORNER_COUNT = 4 };

typedef struct {
    int64_t index[CORNER_COUNT]; /* packed */
    double weight[CORNER_COUNT];
} Weights;

/* Bilinear between the centres of the active cells around a point on an active cell. */
Weights grid_weights(const Grid *grid, Point at);

/* "x = 12.5, y = 40 (cell 2, 8)" */
void grid_describe_cell(const Grid *grid, int64_t i, int64_t j, char *text, size_t size);

#endif
