/* A case of the creeping-flow model, as its files see it. Pressures and stresses are divided by the viscosity. */
#ifndef RHEI_MODELS_CREEPING_FLOW_CREEP_H
#define RHEI_MODELS_CREEPING_FLOW_CREEP_H

#include "grid/triangles.h"
#include "kernels/creeping.h"
#include "linear/amg.h"
#include "linear/gmres.h"
#include "linear/sparse_lu.h"
#include "models/model.h"

DEFINE_LAUNCHERS(creeping)

typedef enum { CREEP_U, CREEP_V, CREEP_PRESSURE, CREEP_VORTICITY, CREEP_SPEED, CREEP_STREAM, CREEP_FIELDS } CreepField;

extern const SectionSpec *const creeping_schema[];
extern const char creeping_starter[];

typedef enum { SHAPE_TUNNEL, SHAPE_CHANNEL, SHAPE_POLYGON, SHAPE_FILE } ShapeKind;

/* The boundaries of a tunnel or a channel. */
typedef enum {
    RIM_INLET,
    RIM_OUTLET,
    RIM_FLOOR,
    RIM_ROOF,
    RIM_FLARE,
    RIM_FRONT,
    RIM_TIP,
    RIM_BACK,
    PRESET_RIMS
} PresetRim;

typedef struct {
    ShapeKind kind;
    bool has_fence;
    double start, end, height, unit; /* of a tunnel or channel; the last is the fence's length */
    Point feet[2], tips[2];          /* front and back */
} Preset;

/* In the order of the key's choices. */
typedef enum { RIM_IS_WALL, RIM_IS_INLET, RIM_IS_OUTLET, RIM_IS_GIVEN } RimType;

typedef struct {
    RimType type;
    const Section *section; /* or NULL */
    const Value *velocity[2];
    bool moves;
} RimCondition;

/* Edges of one boundary that follow each other. */
typedef struct {
    const char *name;
    int32_t rim;
    const MeshEdge *edges;
    size_t count;
    double length;
    bool is_reversed; /* distances and the shear count against the order of the edges */
} Stretch;

typedef struct {
    Point at, corner; /* the latter is the one that it lies in, or NaN */
    double strength, angle;
    int32_t triangle;
} Eddy;

typedef struct {
    Csr gradient; /* the scaled Jacobian's block of velocity by pressure */
    Amg *momentum, *pressure;
    double *unscales, *mass_weights, *room[3];
    Gmres gmres;
} Krylov;

typedef struct {
    Context *ctx;
    const Case *input;
    Device *device;
    const Triangulation *mesh;
    Preset shape;
    bool is_si;
    double viscosity, inertia; /* the latter is the density over the former */

    RimCondition *conditions; /* for each name of the mesh */
    LIST_OF(Stretch) stretches;
    bool *is_given, is_closed;
    double *entering;        /* at each vertex, as Creeping has it */
    double discharge, speed; /* that drive the flow */
    double area;
    int32_t anchor; /* a vertex of the largest triangle, whose pressure a closed domain holds */

    int32_t nodes, unknowns;
    Csr neighbours, jacobian; /* on the host */
    Creeping kernel;
    double *device_state, *kept_state, *change, *square; /* on the device */
    double *state, *forces;                              /* on the host, as of the last stage */

    SparseLu *factors;
    double *factored_state, factored_inertia; /* at which those were found; the first is on the device */
    bool has_factors, is_iterative;
    Krylov krylov;
    double first_residual, residual, reached, aim; /* the last two are inertias */
    int halvings, factorings;
    LIST_OF(double) history; /* the residual after each step, over the first */
    const char *failure;

    double *stream;       /* NULL until it is asked for */
    LIST_OF(Eddy) eddies; /* the strongest first */
    Recorder recorder;
} Creep;

static inline const char *unit_if_si(const Creep *c, const char *unit) { return c->is_si ? unit : NULL; }
static inline RimType edge_type(const Creep *c, MeshEdge edge) { return c->conditions[edge_rim(c->mesh, edge)].type; }
static inline Point edge_way(const Triangulation *mesh, MeshEdge edge)
{
    return point_minus(edge_point(mesh, edge, EDGE_END), edge_point(mesh, edge, EDGE_START));
}

/* ---- shapes.c ---- */
Status shape_read(Context *ctx, const Case *input, Preset *shape);
Status creep_lay_out(Context *ctx, const Case *input, Grid *grid);

/* ---- conditions.c ---- */
Status conditions_read(Creep *c);

/* ---- velocities.c ---- */

/* Puts those of the boundaries into the state. */
Status velocities_impose(Creep *c);
double edge_inflow(const Creep *c, MeshEdge edge);

/* ---- system.c ---- */
Status system_create(Creep *c);
void system_assemble(const Creep *c);

/* ---- krylov.c ---- */
Status krylov_create(Creep *c);
Status krylov_refresh(Creep *c);

/* ---- stages.c ---- */
Status stages_create(Creep *c);
Status creep_advance(void *self, double target, rhei_progress *progress);
void creep_keep(void *self, Archive *archive);
Status creep_read_history(void *self, SolverHistory *history);

/* ---- fields.c ---- */
Motion flow_at(const Creep *c, int32_t triangle, Shares shares);
double pressure_at(const Creep *c, int32_t triangle, Shares shares);
Status stream_find(Creep *c);
Status creep_read_field(void *self, int field, double *packed);
Status probes_record(Creep *c);

/* ---- walls.c ---- */
Status creep_check_stations(const Creep *c);
void creep_report_walls(const Creep *c, Results *results);
Status creep_chart_walls(const Creep *c, Charts *charts);

/* On the boundaries from `first` to `last`, over the viscosity. */
Point force_on(const Creep *c, int32_t first, int32_t last);

/* ---- eddies.c ---- */
Status eddies_find(Creep *c);
void eddies_report(const Creep *c, Results *results);
Status eddies_chart(const Creep *c, Charts *charts);
Status creep_read_stream_levels(void *self, Streamlines *lines);

/* ---- report.c ---- */
Status creep_report(void *self, Results *results);
void creep_warn(Creep *c);

#endif
