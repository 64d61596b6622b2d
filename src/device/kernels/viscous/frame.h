/* What the kernels of incompressible flow keep in device memory, and the measures of their staggered grid.
 *
 * A velocity belongs to the face behind its cell. The layout has one more column and row than there are cells, for the
 * last faces. The cells around the grid have no width, and hold the values of the boundaries.
 */
#ifndef RHEI_KERNELS_VISCOUS_FRAME_H
#define RHEI_KERNELS_VISCOUS_FRAME_H

#include "kernels/linear/multigrid.h"
#include "kernels/recorder.h"
#include "kernels/team.h"

/* The swirl is solved as the angular velocity. An axis has the index of its velocity. */
typedef enum { EQ_U, EQ_V, EQ_SWIRL, EQ_K, EQ_EPSILON, EQ_HEAT, EQ_PRESSURE, EQ_COUNT } FlowEquation;

typedef enum { BORDER_WALL, BORDER_INLET, BORDER_PRESSURE, BORDER_OUTFLOW, BORDER_SYMMETRY, BORDER_AXIS } BorderKind;
typedef enum { FLOW_VAN_LEER, FLOW_CENTRAL, FLOW_HYBRID, FLOW_UPWIND } FlowScheme;

/* A cell that is not fluid. */
typedef struct {
    BorderKind kind;
    bool holds_temperature;  /* of a wall */
    double values[EQ_COUNT]; /* with the swirl as a velocity */
    double heat_flux;        /* W/m2 into the fluid */
    double roughness;        /* m */
} Ghost;

/* Each cell has one of these, or the index of its Ghost. An open one has only fluid within two cells. */
enum { CELL_OPEN = -2, CELL_BY_WALL = -1, CELL_FLUID = 0, CELL_BURIED = 1 };

/* A side of a fluid cell, towards a Ghost. */
typedef struct {
    int64_t i, j;
    Side side;
    int patch; /* for the host */
} BorderFace;

/* Indexed by the cell, from -2. */
typedef struct {
    const double *face, *centre, *size; /* m; the face is that behind */
    const double *per_size, *per_gap;   /* the latter from the centre behind; 0 where there is no length */
} Ruler;

typedef struct {
    double density, viscosity, prandtl, heat_capacity;
    double buoyancy[2];                /* m/s2 per kelvin: minus the expansion coefficient times gravity */
    double reference_temperature;      /* at which that vanishes */
    double viscous_edge, thermal_edge; /* y* at which the logarithmic laws begin */
    double sublayer_resistance;        /* Jayatilleke's P */
} Newtonian;

typedef struct {
    Layout layout;
    Ruler rulers[2];
    const double *face_radius, *centre_radius; /* by row; 1 on a planar grid */
    double curvature; /* 1 if it is axisymmetric, or 0; a CPU's vectors take a weight, but no flag */
    const int32_t *marks;
    const Ghost *borders;
    const BorderFace *faces;
    int64_t face_count, first_fluid; /* the latter is a cell whose pressure stays, or 0 if a boundary sets it */
    Newtonian fluid;
    double datum;            /* Pa; the pressures are counted from it, which keeps their digits */
    Coefficient heat_source; /* W/m3 */

    double *values[EQ_COUNT];                        /* NULL for an equation that is not solved */
    double *deferred[EQ_COUNT];                      /* what the scheme adds to upwind differences, or NULL */
    double *previous[EQ_COUNT], *history[EQ_COUNT];  /* in time: d/dt = time_rate * value - history */
    double *mobility[2];                             /* m/s of a face per Pa across it */
    double *eddy_viscosity, *production, *stability; /* the last is the buoyancy frequency */

    double *zeros; /* never written, so on a CPU it takes no memory */

    Conductances system;
    double *residual, *change, *first_change; /* the last is that of u, while v is solved */

    FlowScheme scheme;
    bool has_teach_walls;
    double consistency; /* 1 for SIMPLEC, 0 for SIMPLE */
    double relaxation[EQ_COUNT], viscosity_relaxation;
    double time_rate, last_weight, older_weight; /* 1/s */
    FlowEquation equation;                       /* of this launch */
} Viscous;

typedef struct {
    int64_t i, j, cell;
} Site;

KERNEL_FN Site site_at(const Viscous *f, int64_t i, int64_t j)
{
    const Site site = {i, j, layout_cell(&f->layout, i, j)};
    return site;
}

KERNEL_FN Site site_moved(const Viscous *f, Site p, int axis, int64_t by)
{
    const Site site = {p.i + (axis ? 0 : by), p.j + (axis ? by : 0), p.cell + (axis ? by * f->layout.stride : by)};
    return site;
}

KERNEL_FN int64_t site_index(Site p, int axis) { return axis ? p.j : p.i; }
KERNEL_FN int side_axis(int side) { return side >> 1; }
KERNEL_FN int side_way(int side) { return side & 1 ? 1 : -1; }
KERNEL_FN Site site_beside(const Viscous *f, Site p, int side)
{
    return site_moved(f, p, side_axis(side), side_way(side));
}

/* The cell that a side is the face behind of. */
KERNEL_FN Site site_of_face(const Viscous *f, Site p, int side) { return site_moved(f, p, side_axis(side), side & 1); }

/* Code that is compiled for open cells alone loses all its tests for boundaries. */
#ifdef ONLY_OPEN_CELLS
KERNEL_FN int32_t site_mark(const Viscous *f, Site p) { return (void)f, (void)p, CELL_OPEN; }
#else
KERNEL_FN int32_t site_mark(const Viscous *f, Site p) { return f->marks[p.cell]; }
#endif

KERNEL_FN bool is_fluid(const Viscous *f, Site p) { return site_mark(f, p) <= CELL_FLUID; }
KERNEL_FN const Ghost *border_at(const Viscous *f, Site p) { return &f->borders[f->marks[p.cell]]; }

KERNEL_FN bool is_border(const Viscous *f, Site p, BorderKind kind)
{
    return !is_fluid(f, p) && border_at(f, p)->kind == kind;
}

KERNEL_FN Ruler ruler_of(const Viscous *f, int axis) { return axis ? f->rulers[1] : f->rulers[0]; }
KERNEL_FN double *velocity_of(const Viscous *f, int axis) { return axis ? f->values[EQ_V] : f->values[EQ_U]; }
KERNEL_FN double cell_size(const Viscous *f, Site p, int axis) { return ruler_of(f, axis).size[site_index(p, axis)]; }

/* Areas and volumes are per radian, or per metre of depth. */
KERNEL_FN double face_area(const Viscous *f, Site p, int axis)
{
    return axis ? f->face_radius[p.j] * f->rulers[0].size[p.i] : f->centre_radius[p.j] * f->rulers[1].size[p.j];
}

KERNEL_FN double cell_volume(const Viscous *f, Site p) { return face_area(f, p, 0) * f->rulers[0].size[p.i]; }

KERNEL_FN double side_radius(const Viscous *f, Site p, int side)
{
    return side_axis(side) ? f->face_radius[p.j + (side & 1)] : f->centre_radius[p.j];
}

/* kg/s along an axis, through the face behind a cell. */
KERNEL_FN double mass_flux(const Viscous *f, Site p, int axis)
{
    return f->fluid.density * face_area(f, p, axis) * velocity_of(f, axis)[p.cell];
}

KERNEL_FN double mass_leaving(const Viscous *f, Site p, int side)
{
    return side_way(side) * mass_flux(f, site_of_face(f, p, side), side_axis(side));
}

KERNEL_FN double eddy_viscosity_at(const Viscous *f, Site p)
{
    return f->eddy_viscosity ? f->eddy_viscosity[p.cell] : 0;
}

/* Whether the velocity of the face behind a cell is solved for. */
KERNEL_FN bool face_is_free(const Viscous *f, Site p, int axis)
{
    const Site behind = site_moved(f, p, axis, -1);
    return is_fluid(f, p) ? is_fluid(f, behind) || border_at(f, behind)->kind == BORDER_PRESSURE
                          : is_fluid(f, behind) && border_at(f, p)->kind == BORDER_PRESSURE;
}

/* At the centre of a fluid cell, with the swirl as a velocity. */
KERNEL_FN double centre_value(const Viscous *f, FlowEquation equation, Site p)
{
    const double *field = f->values[equation];
    if (!field)
        return 0;
    if (equation <= EQ_V)
        return 0.5 * (field[p.cell] + field[site_moved(f, p, (int)equation, 1).cell]);
    return equation == EQ_SWIRL ? field[p.cell] * f->centre_radius[p.j] : field[p.cell];
}

/* How far a side lies on the way from a cell's centre to the next. */
KERNEL_FN double side_share(const Viscous *f, Site p, int side)
{
    const int axis = side_axis(side);
    return 0.5 * cell_size(f, p, axis) * ruler_of(f, axis).per_gap[site_index(p, axis) + (side & 1)];
}

/* Only an inlet and the axis count as boundaries: a wall has its own law. */
KERNEL_FN double side_value(const Viscous *f, FlowEquation equation, Site p, int side, double own)
{
    const Site other = site_beside(f, p, side);
    if (is_fluid(f, other))
        return own + side_share(f, p, side) * (centre_value(f, equation, other) - own);
    const Ghost *border = border_at(f, other);
    return border->kind == BORDER_INLET                          ? border->values[equation]
           : border->kind == BORDER_AXIS && equation == EQ_SWIRL ? 0
                                                                 : own;
}

KERNEL_FN double centre_gradient(const Viscous *f, FlowEquation equation, Site p, int axis)
{
    const double own = centre_value(f, equation, p);
    return (side_value(f, equation, p, 2 * axis + 1, own) - side_value(f, equation, p, 2 * axis, own)) *
           ruler_of(f, axis).per_size[site_index(p, axis)];
}

#endif
