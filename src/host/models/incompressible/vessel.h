/* What the files of the incompressible model share. */
#ifndef RHEI_MODELS_INCOMPRESSIBLE_VESSEL_H
#define RHEI_MODELS_INCOMPRESSIBLE_VESSEL_H

#include "case/clock.h"
#include "grid/sample.h"
#include "kernels/viscous.h"
#include "models/model.h"
#include "models/sides.h"

DEFINE_LAUNCHERS(viscous)

enum { SIDE_PATCHES = SIDE_COUNT }; /* the first patches are the sides, in their order */

/* A [boundary] or a [block]. Its faces lie together, in the order of their sides and then along them. */
typedef struct {
    const Section *section; /* NULL for a side that the case does not name */
    const char *name;
    BorderKind kind;
    bool is_block, varies; /* with time */
    const Value *values[EQ_COUNT], *heat_flux, *roughness;
    size_t first, count;
} Patch;

/* The faces of a patch that look the same way. */
typedef struct {
    Owner owner;
    const Patch *patch;
    Side side; /* of the fluid cells */
    size_t first, count;
} Wall;

typedef struct {
    Owner owner;
    size_t faces[2];
    double share; /* of the second */
} Station;

typedef struct {
    Owner owner;
    const Section *section;
    size_t first, count; /* of the points */
} SampledLine;

/* By which the residuals are judged. They follow the boundaries, and never fall. */
typedef struct {
    double speed;            /* m/s of the boundaries or of buoyancy; 0 if neither drives the flow */
    double reached;          /* m/s of the fluid at the end of any step */
    double inflow;           /* kg/s per radian or metre */
    double heat_input;       /* W, likewise, of given fluxes and sources */
    double source;           /* the part of that in the cells */
    double coldest, hottest; /* of the given temperatures */
    double wall_span;        /* K between those of the walls */
    double pressure_span;    /* Pa */
} Scales;

typedef struct {
    double step; /* its number in a steady case, otherwise the time */
    double residuals[EQ_COUNT];
} Residuals;

/* Watches a steady iteration, window by window. */
typedef struct {
    double least, least_before, best; /* of the greatest residual: in this window, the last, and all but the first */
    int rises, idle_windows;
} StallGuard;

/* A steady turbulent flow on a fine grid takes a bolder relaxation for as long as that goes well. */
static const double turbulent_relaxation = 0.9, bold_relaxation = 0.95;
typedef enum { PACE_FIXED, PACE_WAITING, PACE_BOLD } PaceState;
typedef struct {
    PaceState state;
    int streak;   /* waiting: iterations in a row that have gained. Bold: those since the least residual */
    double least; /* of the greatest residual, while bold */
} Pace;

typedef struct {
    Context *ctx;
    const Case *input;
    Grid *grid;
    Device *device;
    Offer *offer;
    Viscous flow;
    Layout cells;    /* the flow's layout, without the last column and row */
    Ruler rulers[2]; /* on the host */
    bool solves[EQ_COUNT];

    LIST_OF(Patch) patches;
    LIST_OF(Wall) walls;
    LIST_OF(BorderFace) faces;
    LIST_OF(Ghost) borders;
    int32_t *marks; /* in the flow's layout */
    Ghost *device_borders;
    bool has_kind[BORDER_AXIS + 1], borders_vary;
    double ambient[EQ_COUNT]; /* of the start and of backflow, where the case gives none */
    double main_way[2];       /* 1 or -1: along each axis, where the inflow goes */
    Scales scales;

    Aggregates *cycle;
    Solver *pressure_solver;
    bool sweeps_lines; /* in place of multigrid */
    RowSums *sums;     /* on the device, for each equation */
    double tolerance;
    int64_t limit, iterations;

    Residuals last;
    double peak; /* m/s */
    LIST_OF(Residuals) history;
    StallGuard guard;
    Pace pace;
    Clock clock;
    double time, last_step;
    const char *failure; /* once it has diverged */

    ViscousView view;
    FaceReading *readings; /* these two as last read, for each face */
    CrossSection *sections;
    double *heating; /* on the device */
    LIST_OF(Station) stations;
    LIST_OF(SampledLine) lines;
    LIST_OF(Whereabouts) points; /* the probes, and then those of the lines */
    double *samples;             /* as last read */
} Vessel;

extern const SectionSpec *const incompressible_schema[];
extern const char incompressible_starter[];
extern const FieldSpec vessel_fields[VISCOUS_FIELDS];
extern const char *const equation_keys[EQ_COUNT]; /* in [boundary] and [initial] */

static inline bool vessel_is_steady(const Vessel *v) { return v->clock.end == 0; }

/* From per radian to the whole turn. */
static inline double vessel_turn(const Vessel *v) { return v->grid->axisymmetric ? 2 * M_PI : 1; }
static inline double vessel_radius(const Vessel *v, double y) { return v->grid->axisymmetric ? y : 1; }
static inline Extent face_extent(const Vessel *v) { return (Extent){(int64_t)v->faces.count, 1}; }

static inline double vessel_length(const Vessel *v, int axis)
{
    const Box box = v->grid->user_extent;
    return axis ? box.high.y - box.low.y : box.high.x - box.low.x;
}

/* m: the centre of a face along its wall. */
static inline double face_position(const Vessel *v, BorderFace face)
{
    return side_is_x(face.side) ? v->rulers[1].centre[face.j] : v->rulers[0].centre[face.i];
}

/* ---- setup.c ---- */
Status vessel_lay_out(Context *ctx, const Case *input, Grid *grid);
Footprint vessel_footprint(const Case *input);
Status vessel_create(const Setup *setup, void **self, Offer *offer);

/* ---- fluid.c ---- */
Status vessel_read_fluid(Vessel *v);
double fluid_conductivity(const Newtonian *fluid); /* W/(m K) */
bool fluid_is_buoyant(const Newtonian *fluid);

/* ---- patches.c: what the sections say ---- */
Status patches_read(Vessel *v, Segments *segments);

/* ---- outline.c: which cells are fluid, and the faces around them ---- */
Status outline_create(Vessel *v, const Segments *segments);
Ghost *border_beyond(const Vessel *v, BorderFace face);
double border_area(const Vessel *v, BorderFace face); /* per radian or metre */

/* ---- borders.c: the values on those faces ---- */
Status borders_create(Vessel *v);
Status borders_impose(Vessel *v, double time);

/* ---- initial.c ---- */
Status initial_fill(Vessel *v);

/* ---- iterate.c ---- */
Status iteration_create(Vessel *v);
Status iteration_project(Vessel *v); /* makes the velocities keep the mass */
Status iteration_run(Vessel *v);     /* one, which leaves its residuals in `last` */

/* ---- march.c ---- */
Status vessel_advance(void *self, double target, rhei_progress *progress);
double greatest_residual(const Vessel *v, FlowEquation *equation);
Status residuals_add_chart(Vessel *v, Charts *charts);

/* ---- walls.c ---- */
Status walls_create(Vessel *v);
Status walls_read(Vessel *v);
void walls_report(const Vessel *v, Results *results);
Status walls_warn(Vessel *v);
Status walls_add_charts(Vessel *v, Charts *charts);

/* ---- points.c: probes and lines ---- */
Status points_create(Vessel *v);
void points_record(Vessel *v);
Status points_report(Vessel *v, Results *results);
Status points_add_charts(Vessel *v, Charts *charts);

/* ---- fields.c ---- */
Status vessel_read_stream_edges(void *self, double edges[2]);
Status vessel_read_field(void *self, int field, double *packed);
Status fields_report(Vessel *v, Results *results);

/* ---- keep.c ---- */
void vessel_keep(void *self, Archive *archive);

/* ---- report.c ---- */
Status vessel_report(void *self, Results *results);

#endif
