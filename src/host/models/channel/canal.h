/* What the files of the channel model share. */
#ifndef RHEI_MODELS_CHANNEL_CANAL_H
#define RHEI_MODELS_CHANNEL_CANAL_H

#include "case/timeline.h"
#include "grid/sample.h"
#include "kernels/channel.h"
#include "models/channel/survey.h"
#include "models/model.h"
#include "models/settling.h"

/* They follow those that a probe records. */
typedef enum {
    CANAL_AREA = RIVER_PROBED,
    CANAL_TOP_WIDTH,
    CANAL_ENERGY_LEVEL,
    CANAL_CRITICAL_LEVEL,
    CANAL_FRICTION_SLOPE,
    CANAL_SHEAR,
    CANAL_MAX_LEVEL,
    CANAL_PEAK_TIME,
    CANAL_MAX_DISCHARGE,
    CANAL_BED_CHANGE,
    CANAL_LOAD,
    CANAL_FIELDS
} CanalField;

typedef enum { SHAPE_TRAPEZOID, SHAPE_RECTANGLE, SHAPE_WIDE, SHAPE_SURVEYED } SectionShape;

typedef struct {
    Context *ctx;
    const Case *input;
    Device *device;
    Timeline timeline;
    bool is_steady;
    double density;
    const Stations *survey; /* NULL for trapezoids */
    Outlines outlines;

    River host, river;  /* the same, with arrays on the host and on the device */
    RiverLedger ledger; /* as last read, like the host's rows */
    int64_t launches, read_at;
    SteadyMarch march;

    int64_t face_count; /* on nodes, the faces are the nodes */
    const double *face_positions, *face_bed;
    const double *banks; /* m above the lowest point, of a surveyed section; otherwise NULL */
    const double *first_bed;
    bool is_prismatic;
    const Section *ends[RIVER_SIDES]; /* NULL for a wall that the case does not name */
    double first_volume;
    bool warned_of_banks;
} Canal;

static inline bool canal_has_cells(const Canal *canal) { return canal->host.scheme == RIVER_FINITE_VOLUME; }

static inline bool is_step_method(RiverScheme scheme)
{
    return scheme == RIVER_STANDARD_STEP || scheme == RIVER_DIRECT_STEP;
}

static inline bool is_maccormack(RiverScheme scheme)
{
    return scheme == RIVER_MACCORMACK || scheme == RIVER_IMPLICIT_MACCORMACK;
}

/* ---- keys.c ---- */
extern const SectionSpec *const canal_schema[];
extern const char *const canal_scheme_names[];
extern const char canal_starter[];
extern const Benchmark canal_benchmarks[];

/* ---- layout.c ---- */
Status canal_lay_out(Context *ctx, const Case *input, Grid *grid);

/* What holds for any grid: the scheme, the survey, and the sections of the ends. */
Status canal_begin(Context *ctx, const Case *input, Canal *canal);

/* ---- geometry.c ---- */

/* Fills in the host's sections at the positions of the points and of the faces. */
Status canal_read_sections(Canal *canal);
Status canal_upload_sections(Canal *canal);
Status canal_read_bed(const Canal *canal, const double *positions, int64_t count, double *bed);

/* NaN unless the bed is straight. */
double canal_even_slope(const double *positions, const double *bed, int64_t count);

/* ---- direct_step.c ---- */
typedef struct {
    RiverSide control;
    double x, bed, depth; /* there */
    double slope, flow, depth_step;
    int64_t steps;
} DirectStep;

Status direct_step_read(const Canal *canal, DirectStep *method);
Status direct_step_lay_out(Canal *canal, Grid *grid);

/* ---- ends.c ---- */
Status canal_find_ends(Canal *canal);
Status canal_read_ends(Canal *canal);

static inline RiverEndKind canal_end_kind(const Canal *canal, int side)
{
    return (RiverEndKind)section_choice_or(canal->ends[side], "type", RIVER_WALL);
}

/* A key of an end at a time, or a rating at a level; 0 if it is not given. */
double canal_end_value(const Canal *canal, int side, const char *key, double argument);

/* The depth that an end imposes on a discharge at time 0; 0 if none. */
double canal_control_depth(const Canal *canal, int side, double flow, double bed);

/* ---- regime.c ---- */

/* Refuses ends that contradict the flow or the scheme. */
Status canal_check_ends(const Canal *canal);
Status canal_check_steady_ends(const Canal *canal, const char *purpose);
Status canal_check_control(const Canal *canal, int side, const Crossing *crossing, double depth);

/* ---- laterals.c ---- */
Status canal_read_laterals(Canal *canal);

/* m3/s that join upstream of a place at time 0. */
double canal_joined_flow(const Canal *canal, double x);

/* ---- sediment.c ---- */
Status canal_read_sediment(Canal *canal);

/* ---- initial.c ---- */
Status canal_read_initial_state(Canal *canal);

/* ---- setup.c ---- */
Status canal_create(const Setup *setup, void **self, Offer *offer);
Status canal_new_rows(Context *ctx, int64_t count, RiverRows *rows);

/* Brings the host's rows and ledger up to date. */
void canal_keep(void *self, Archive *archive);
Status canal_refresh(Canal *canal);

/* ---- jumps.c ---- */
typedef struct {
    double x, before, after; /* m: its place, and the depths in the order of the flow */
} Jump;

typedef struct {
    int count;
    Jump first, last; /* NaN without any */
} Jumps;

Jumps canal_find_jumps(const Canal *canal);

/* Notes the types of the curves of a steady profile in a prismatic channel. */
void canal_name_curves(const Canal *canal, double slope);

/* ---- report.c ---- */
double canal_volume(const Canal *canal);
Status canal_report(void *self, Results *results);

#endif
