/* What the kernels of the channel model keep in device memory. x points downstream. */
#ifndef RHEI_KERNELS_CHANNEL_RIVER_H
#define RHEI_KERNELS_CHANNEL_RIVER_H

#include "kernels/channel/depths.h"
#include "kernels/channel/transport_laws.h"
#include "kernels/level_curve.h"
#include "kernels/pulse.h"
#include "kernels/recorder.h"
#include "kernels/team.h"

/* The first has cells, and the others nodes. */
typedef enum {
    RIVER_FINITE_VOLUME,
    RIVER_MACCORMACK,
    RIVER_IMPLICIT_MACCORMACK,
    RIVER_EXNER,
    RIVER_EXNER_UPWIND,
    RIVER_STANDARD_STEP,
    RIVER_DIRECT_STEP
} RiverScheme;

typedef enum { RIVER_UPSTREAM, RIVER_DOWNSTREAM, RIVER_SIDES } RiverSide;
typedef enum {
    RIVER_WALL,
    RIVER_INFLOW,
    RIVER_DEPTH,
    RIVER_LEVEL,
    RIVER_NORMAL,
    RIVER_RATING,
    RIVER_OPEN
} RiverEndKind;

/* What the flow has made of a given depth at an inflow. */
typedef enum { INLET_HOLDS, INLET_DROWNED, INLET_SUBCRITICAL } InletState;

typedef struct {
    RiverEndKind kind;
    Series value_series, depth_series, feed_series;
    double root_slope; /* for normal depth */
    LevelCurve rating;
    /* During the present step: */
    double value; /* the discharge, the depth or the level */
    double depth; /* of a supercritical inflow, or 0; in a backwater profile, of either control */
    double feed;  /* m3/s of solids */
    double flow;  /* m3/s along x, as last seen */
    InletState inlet;
    Sum water_in, water_out, solids_in, solids_out; /* m3 */
} RiverEnd;

/* Water that joins evenly between two places, which are counted in cells. */
typedef struct {
    Series series;
    double from, to;
    double factor; /* from the series to m3/s */
    double flow;   /* m3/s in the present step */
    int64_t narrowest;
} Lateral;

typedef struct {
    Pulse pulse;
    double dt, end; /* s, of the present step; dt = 0: there is none */
    double allowed; /* s: the longest stable step, as last found */
    int64_t next_stop;
    RiverEnd ends[RIVER_SIDES];
    Sum joined; /* m3 */
} RiverLedger;

/* Face i lies upstream of cell i. The schemes on nodes give the working rows other uses. */
typedef struct {
    double *area, *flow, *bed;
    double *depth, *velocity, *speed; /* that follow from them; the last is that of the fastest wave */
    double *peak_level, *peak_time, *peak_flow;
    double *supply; /* m2/s */
    /* Working rows: */
    double *old_area, *old_flow, *old_bed, *drag;
    double *level_slope, *depth_slope, *velocity_slope, *bed_slope; /* changes from the centre to the face ahead */
    double *left_celerity, *right_celerity;
    double *mass, *left, *right, *solids; /* through the faces */
} RiverRows;

typedef struct {
    LoadLaw law;
    const double *width; /* m of movable bed at the faces, or the nodes; NULL if the bed is fixed */
    const double *floor; /* m: the level that cannot be eroded */
    double bulking;      /* bed per solids: the speed-up over 1 - porosity */
    double start;        /* s */
} Sediment;

typedef struct {
    RiverScheme scheme;
    int64_t count; /* of cells or nodes */
    double gravity, dx;
    double cfl, fixed_step, max_step, min_step;
    Sections cells, faces; /* on nodes the two are the same */
    const double *positions;
    RiverRows rows;
    Sediment sediment;
    Lateral *laterals;
    int lateral_count;
    const double *stops;
    RiverLedger *ledger;
    Settling *settling; /* NULL unless it marches to a steady state */
    Recorder recorder;  /* the probes' channels, then the discharge at each end */
    int64_t first_cell; /* what the probes call point 0 */

    bool is_new;   /* this is its first launch */
    double target; /* s */
    int64_t most_steps;
} River;

KERNEL_FN bool river_is_dry(double depth) { return depth <= RIVER_DRY; }
KERNEL_FN double river_outward(int side) { return side == RIVER_UPSTREAM ? -1 : 1; }
KERNEL_FN int64_t river_end_point(const River *r, int side) { return side == RIVER_UPSTREAM ? 0 : r->count - 1; }

/* The end of the inflow, if there is one. */
KERNEL_FN int river_inlet(const RiverLedger *ledger)
{
    return ledger->ends[RIVER_UPSTREAM].kind == RIVER_INFLOW ? RIVER_UPSTREAM : RIVER_DOWNSTREAM;
}

KERNEL_FN bool river_has_fixed_surface(const River *r)
{
    return r->scheme == RIVER_EXNER || r->scheme == RIVER_EXNER_UPWIND;
}

/* Half of van Leer's slope, from the backward and forward differences. */
KERNEL_FN double van_leer(double a, double b)
{
    const double product = a * b, harmonic = product / (a + b);
    return product > 0 ? harmonic : 0;
}

KERNEL_FN void river_note_peaks(const RiverRows *rows, int64_t i, double level, double flow, double time)
{
    const double old_level = rows->peak_level[i], old_flow = rows->peak_flow[i];
    store_if(level > old_level, &rows->peak_time[i], time, rows->peak_time[i]);
    store_if(level > old_level, &rows->peak_level[i], level, old_level);
    store_if(fabs(flow) > old_flow, &rows->peak_flow[i], fabs(flow), old_flow);
}

/* Ends the step of a point that has its area, depth and flow, with all that follows from them. */
KERNEL_FN void river_commit(const River *r, bool surveyed, int64_t i, double time)
{
    const RiverRows *rows = &r->rows;
    const double area = rows->area[i], depth = rows->depth[i], flow = rows->flow[i];
    const double kept = river_is_dry(depth) ? 0 : flow, u = kept / (area + RIVER_TINY);
    const Wetted wetted = {area, section_wetted(&r->cells, surveyed, i, depth).width, 0};
    const double speed = fabs(u) + celerity_of(r->gravity, wetted);
    rows->flow[i] = kept;
    rows->velocity[i] = u;
    rows->speed[i] = speed < REAL_MAX ? speed : REAL_MAX; /* NaN too */
    river_note_peaks(rows, i, rows->bed[i] + depth, kept, time);
}

/* The same for one that has its depth and flow. */
KERNEL_CALL void river_commit_depth(const River *r, int64_t i, double time)
{
    r->rows.area[i] = wetted_at(&r->cells, i, r->rows.depth[i]).area;
    river_commit(r, r->cells.outlines != NULL, i, time);
}

/* Adds what has left by an end, or entered if it is negative. */
KERNEL_FN void river_book(Sum *in, Sum *out, double leaving)
{
    Sum *sum = leaving > 0 ? out : in;
    *sum = sum_add(*sum, fabs(leaving));
}

/* m3/s that an end of type normal or rating lets out of a section. */
KERNEL_FN double river_rated_flow(const RiverEnd *end, const Sections *s, int64_t i, double depth, double level)
{
    if (end->kind == RIVER_NORMAL)
        return wetted_at(s, i, depth).area * end->root_slope / sqrt(friction_at(s, i, depth).drag);
    return level < end->rating.pieces[0].level ? 0 : level_curve_at(end->rating, level);
}

#endif
