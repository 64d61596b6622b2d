/* How a field lies in device memory, and the kernels that fill one. */
#ifndef RHEI_KERNELS_FIELD_H
#define RHEI_KERNELS_FIELD_H

#include "kernels/real.h"

enum {
    HALO = 2,          /* cells beyond each side */
    ROW_ALIGNMENT = 4, /* cells */
    FIELD_SLACK = 32   /* cells before the first row and after the last, for vector loops to stray into */
};

/* Cell (i, j) is at origin + j * stride + i; x runs east with i, and y north with j. */
typedef struct {
    int64_t nx, ny, stride, origin, size;
} Layout;

/* Opposite sides differ in the lowest bit. */
typedef enum { SIDE_WEST, SIDE_EAST, SIDE_SOUTH, SIDE_NORTH, SIDE_COUNT } Side;

KERNEL_FN Layout layout_make(int64_t nx, int64_t ny)
{
    const int64_t stride = (nx + HALO + HALO + ROW_ALIGNMENT - 1) / ROW_ALIGNMENT * ROW_ALIGNMENT;
    const int64_t origin = FIELD_SLACK + HALO * stride;
    const Layout layout = {nx, ny, stride, origin, origin + (ny + HALO) * stride + FIELD_SLACK};
    return layout;
}

KERNEL_FN int64_t layout_cell(const Layout *layout, int64_t i, int64_t j)
{
    return layout->origin + j * layout->stride + i;
}

KERNEL_FN bool side_is_x(Side side) { return side == SIDE_WEST || side == SIDE_EAST; }
KERNEL_FN bool side_is_ahead(Side side) { return side == SIDE_EAST || side == SIDE_NORTH; }
KERNEL_FN Side side_opposite(Side side) { return (Side)((int)side ^ 1); }

KERNEL_FN int64_t layout_neighbour(const Layout *layout, int64_t cell, Side side)
{
    const int64_t distance = side_is_x(side) ? 1 : layout->stride;
    return side_is_ahead(side) ? cell + distance : cell - distance;
}

/* The ways to the eight points around one, beginning with the sides. A link and its opposite differ in the lowest
 * bit, which is set for the one that leads ahead. */
typedef enum {
    LINK_WEST,
    LINK_EAST,
    LINK_SOUTH,
    LINK_NORTH,
    LINK_SOUTH_WEST,
    LINK_NORTH_EAST,
    LINK_SOUTH_EAST,
    LINK_NORTH_WEST,
    LINK_COUNT
} Link;

KERNEL_FN bool link_is_ahead(int link) { return link & 1; }
KERNEL_FN int link_opposite(int link) { return link ^ 1; }

KERNEL_FN int link_di(int link)
{
    return (link >> 1 == 1 ? 0 : link >> 1 == 3 ? -1 : 1) * (link_is_ahead(link) ? 1 : -1);
}

KERNEL_FN int link_dj(int link) { return link < LINK_SOUTH ? 0 : link_is_ahead(link) ? 1 : -1; }

KERNEL_FN int64_t layout_linked(const Layout *layout, int64_t cell, int link)
{
    return cell + link_di(link) + link_dj(link) * layout->stride;
}

/* Whether a link leaves the grid. */
KERNEL_FN bool link_is_outward(const Layout *layout, int link, int64_t i, int64_t j)
{
    return (link_di(link) && i == (link_di(link) < 0 ? 0 : layout->nx - 1)) ||
           (link_dj(link) && j == (link_dj(link) < 0 ? 0 : layout->ny - 1));
}

/* Where the ends of an axis are joined. */
typedef struct {
    bool x, y;
} Wrap;

KERNEL_FN int64_t wrapped(int64_t index, int64_t count)
{
    return index < 0 ? index + count : index >= count ? index - count : index;
}

KERNEL_FN int64_t layout_wrapped(const Layout *layout, Wrap wrap, int64_t i, int64_t j)
{
    return layout_cell(layout, wrap.x ? wrapped(i, layout->nx) : i, wrap.y ? wrapped(j, layout->ny) : j);
}

/* A property of the cells that costs no memory and no traffic while it is uniform. */
typedef struct {
    const real *cells; /* NULL if uniform */
    double uniform;
    float narrow; /* the same, where kernels of single precision read it */
} Coefficient;

KERNEL_FN real coefficient_at(Coefficient coefficient, int64_t cell)
{
    return coefficient.cells ? coefficient.cells[cell] : BY_PRECISION(coefficient.uniform, coefficient.narrow);
}

typedef struct {
    Layout layout;
    real *field;
    const double *packed; /* nx * ny values without a halo, or NULL */
    double uniform;       /* used without `packed` */
} FieldFillArgs;

/* Cells without a value get 0, so that no NaN enters the arithmetic. */
KERNEL_FN void field_fill(const FieldFillArgs *args, int64_t i, int64_t j)
{
    const double value = args->packed ? args->packed[j * args->layout.nx + i] : args->uniform;
    args->field[layout_cell(&args->layout, i, j)] = isnan(value) ? 0 : (real)value;
}

typedef struct {
    Layout layout;
    real *to;
    const real *from;
} FieldCopyArgs;

KERNEL_FN void field_copy(const FieldCopyArgs *args, int64_t i, int64_t j)
{
    const int64_t cell = layout_cell(&args->layout, i, j);
    args->to[cell] = args->from[cell];
}

#endif
