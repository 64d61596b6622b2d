/* A structured grid, and where it lies on the map.
 *
 * Its points are the centres of rectangles or, on a grid of nodes, their corners. Either way a point stands for
 * the "cell" around it, of which a node on the edge has half. A fitted grid follows its walls.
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

#define EMPTY_BOX ((Box){{HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, -HUGE_VAL}})

static inline Box box_including(Box box, Point p)
{
    return (Box){{fmin(box.low.x, p.x), fmin(box.low.y, p.y)}, {fmax(box.high.x, p.x), fmax(box.high.y, p.y)}};
}

typedef struct {
    Layout layout;
    int64_t rows_below, rows_above;  /* of the whole grid, that a part of it lacks; see part.h */
    double dx, dy;                   /* m; means, along an axis that is stretched */
    const double *x_faces, *y_faces; /* m, of the faces or the nodes along such an axis; otherwise NULL */
    bool is_line;                    /* the case gives only x, or only y; a line is stored as a row */
    bool upright;                    /* a line along y */
    bool on_nodes;
    const Point *nodes;                    /* the points of a fitted grid, packed; otherwise NULL */
    const Point *corners;                  /* of its cells, if those are its points */
    const struct Triangulation *triangles; /* if not NULL, the points are one row of all its nodes */
    bool mirrored;                         /* on a fitted grid: j runs to the right of i */
    bool axisymmetric, radius_is_x;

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
#define NODE_KEYS                                                                                        \
    {"nodes", KEY_INTEGER, .range = BETWEEN(2, MOST_CELLS_PER_SIDE), .least = 1, .most = 2,              \
     .help = "in place of cells: points along x and y, the outer ones on the boundary"},                 \
    {"lower", KEY_FUNCTION, "m", .variables = OF_X,                                                      \
     .help = "y of the lower wall of a fitted grid; without x, the rows of its table are the stations"}, \
    {"upper", KEY_FUNCTION, "m", .variables = OF_X, .help = "y of its upper wall"},                      \
    {"walls", KEY_CHOICE, .fallback = "straight", .choices = (const char *const[]){"straight", "spline", NULL}, \
     .help = "how a wall runs between the rows of its table"},                                           \
    {"corners", KEY_NUMBER, "m", .most = 100, .help = "x of the rows at which a spline may have a kink"}, \
    {"node_x", KEY_FUNCTION, "m", .variables = OF_XY, .help = "moves the node at x, y to this x, which makes a fitted grid"}, \
    {"node_y", KEY_FUNCTION, "m", .variables = OF_XY, .help = "and to this y"},                          \
    {"file", KEY_FILE, .help = "CSV file of the x and y of all nodes, row after row, or with their i and j"}
#define GEOMETRY_KEYS(default_radius)                                                                    \
    {"geometry", KEY_CHOICE, .fallback = "planar", .choices = (const char *const[]){"planar", "axisymmetric", NULL}, \
     .help = "flows and volumes are per unit width, or of the whole turn"},                              \
    {"radius", KEY_CHOICE, .fallback = (default_radius), .choices = (const char *const[]){"x", "y", NULL}, \
     .help = "the coordinate that is the radius; on a line it is x"}
#define ACTIVE_KEY {"active", KEY_FUNCTION, .variables = OF_XY, .help = "cells where this is 0 or has no value are left out, with closed faces"}
#define TERRAIN_KEYS                                                                                     \
    {"terrain", KEY_RASTER, "m", .help = "ground levels, in any raster format that GDAL reads; it sets the grid"}, \
    {"resolution", KEY_NUMBER, "m", POSITIVE, .help = "cell size to resample the terrain to; by default about the file's"}, \
    {"nodata", KEY_NUMBER, .help = "value that marks gaps in a terrain file that does not say so itself"}
// clang-format on

/* Lays out the grid of [grid]. It allocates nothing per cell. With `on_nodes`, or if the grid is fitted, the points
 * are nodes even where the case counts cells. */
Status grid_create(Context *ctx, const Section *section, bool on_nodes, Grid *grid);

void grid_of_box(Box box, int64_t nx, int64_t ny, Grid *grid);

/* A line of equal cells; and one of nodes at `positions`, which must outlive the grid. */
void grid_of_cells(double from, double to, int64_t count, Grid *grid);
void grid_of_line(const double *positions, int64_t count, Grid *grid);

/* A fitted grid of packed nodes, which must outlive it. Refuses one that is folded. */
Status grid_of_nodes(Context *ctx, Place place, const Point *nodes, int64_t nx, int64_t ny, Grid *grid);

void grid_of_triangles(const struct Triangulation *mesh, Grid *grid);

/* Applies the NODE_KEYS and GEOMETRY_KEYS, if the model has them. It follows grid_stretch. */
Status grid_fit(ValueReader *reader, const Section *section, Grid *grid);

/* The key that makes the grid a fitted one, or NULL. */
const Value *grid_fitting(const Section *section);

/* Applies the SPACING_KEYS, if the model has them. */
Status grid_stretch(Context *ctx, const Section *section, Grid *grid);
bool grid_is_stretched(const Grid *grid);
/* Along the layout's x or y, on a grid of rectangles: the size of a cell, and the way from point k - 1 to k. */
double grid_size(const Grid *grid, bool along_x, int64_t k);
double grid_gap(const Grid *grid, bool along_x, int64_t k);

/* Between a position and a grid coordinate, along an axis of `count` cells with these faces. */
double faces_position(const double *faces, int64_t count, double coordinate);
double faces_coordinate(const double *faces, int64_t count, double position);

int64_t grid_cell_count(const Grid *grid);
static inline int64_t grid_columns(const Grid *grid) { return grid->upright ? 1 : grid->layout.nx; }
static inline int64_t grid_rows(const Grid *grid) { return grid->upright ? grid->layout.nx : grid->layout.ny; }
static inline int64_t grid_whole_rows(const Grid *grid)
{
    return grid->rows_below + grid->layout.ny + grid->rows_above;
}
bool grid_is_active(const Grid *grid, int64_t i, int64_t j); /* false beyond the edges */

/* Grid coordinates count cells from the south-west corner: the centre of cell (i, j) is (i + 0.5, j + 0.5). */
Point grid_to_map(const Grid *grid, Point at);
Point grid_from_map(const Grid *grid, Point point); /* NaN off a fitted grid */
Box grid_bounds(const Grid *grid);                  /* of the domain, in grid coordinates */
Point grid_clamp(const Grid *grid, Point at);

/* The length of the circle through a point of the map; 1 on a planar grid. */
double grid_girth(const Grid *grid, Point point);
Point grid_to_user(const Grid *grid, Point at);
void grid_map_to_user(const Grid *grid, int64_t count, double *x, double *y); /* in place */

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
double grid_interpolate(const Grid *grid, const double *packed, Point at);

/* "x = 12.5, y = 40 (cell 2, 8)" */
void grid_describe_cell(const Grid *grid, int64_t i, int64_t j, char *text, size_t size);

#endif
