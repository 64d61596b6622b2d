/* What the shallow-water kernels keep in device memory. */
#ifndef RHEI_KERNELS_SW_FIELDS_H
#define RHEI_KERNELS_SW_FIELDS_H

#include "kernels/quads.h"
#include "kernels/series.h"
#include "kernels/shallow_water/scheme.h"

/* One word per cell says how it differs from an ordinary one. */
typedef uint16_t SwMark;
enum {
    SW_OUTSIDE = 1 << 15, /* halo or no-data; always dry */
    SW_EDGE = 1 << 14,    /* inside, beside a cell outside or a weir */
    SW_FED = 1 << 13,     /* a source or a boundary can wet it, so it is never skipped */
    SW_PIT = 1 << 12,     /* in a closed depression */
    SW_INDEX = SW_PIT - 1 /* outside: its boundary. Inside: its zone of sources, 0 for none */
};

typedef enum { SW_WALL, SW_OPEN, SW_FREE_FALL, SW_LEVEL, SW_INFLOW } SwBoundaryKind;

typedef struct {
    SwBoundaryKind kind;
    Side side;
    double lowest_bed, least_manning; /* among the cells along it */
    double lowest_count, width;       /* how many lie that low; m of faces */
    double per_dx, per_dy;            /* 1/m, of the smallest */
    Series value_series, depth_series;
    /* During the present step: */
    double value;       /* the level above the datum, or the discharge in m^3/s */
    double depth;       /* of a supercritical inflow; 0 if not given */
    double share_depth; /* of the level surface by which an inflow is shared, above lowest_bed */
    double conveyance;  /* of the whole inflow under that surface */
} SwBoundary;

/* A face of a weir: the west or south side of a cell. */
typedef struct {
    int64_t cell;
    Side side;
    double crest, coefficient;       /* m above the datum; m^(1/2)/s per metre of this face */
    double mass, left, right, shear; /* its SwFlux in the planned step */
} SwWeir;

/* The step to take next. */
typedef struct {
    union {
        SwScales scales; /* dt = 0: none, the target is reached or the run has failed */
        double scales_room[8];
    };
    Constant rain; /* m/s, before the pattern */
    double end;    /* s */
    bool odd;      /* the present state is in the second buffer */
} SwPlan;

typedef struct {
    real *h, *qx, *qy;
} SwState;

/* What has happened in each cell. Speeds are kept squared, and count only above the threshold. */
typedef struct {
    Constant threshold; /* m of depth that make a flood */
    real *max_depth, *max_speed2, *arrival;
    real *max_flow2, *peak_time, *hazard; /* these four, or none */
    double *duration;
} SwHistory;

/* Cells along a row for each word of SwFields.activity. */
enum { SW_ACTIVITY_GRAIN = 16 };

typedef struct {
    Layout layout;
    SwState even, odd; /* a step reads one and writes the other */
    Quads quads;
    const real *bed; /* above the datum */
    double datum;    /* m; it keeps the digits of high ground in single precision */
    const SwMark *marks;
    SwTerms terms;
    SwOrder order;
    Coefficient manning, conductivity, suction, rain_pattern;
    double *soaked; /* m taken by the ground; NULL without infiltration */
    real *carry;    /* as sw_deepen has it, or NULL */
    SwHistory history;
    const SwPlan *plan;
    SwBoundary *boundaries;
    SwWeir *weirs;
    const int32_t *weir_numbers; /* from 1, for the west and the south side of each cell; NULL without weirs */
    real *zone_supply;           /* m/s from the sources of each zone */
    /* Where a back end notes, in a form of its own, what it may skip. Zero means nothing. */
    uint32_t *activity_even, *activity_odd;
    bool joins_south, joins_north; /* these are some rows of a grid, and water may come from beyond them */
} SwFields;

KERNEL_FN SwState sw_state(const SwFields *f, bool odd) { return odd ? f->odd : f->even; }
KERNEL_FN uint32_t *sw_activity(const SwFields *f, bool odd) { return odd ? f->activity_odd : f->activity_even; }

KERNEL_FN SwCell sw_load(SwState state, int64_t cell)
{
    const SwCell value = {state.h[cell], state.qx[cell], state.qy[cell]};
    return value;
}

KERNEL_FN void sw_store(SwState state, int64_t cell, SwCell value)
{
    state.h[cell] = value.h;
    state.qx[cell] = value.qx;
    state.qy[cell] = value.qy;
}

KERNEL_FN real sw_rain(const SwPlan *plan) { return constant_value(plan->rain); }
KERNEL_FN real sw_threshold(const SwHistory *history) { return constant_value(history->threshold); }
KERNEL_FN real *sw_carry(const SwFields *f, int64_t cell) { return f->carry ? f->carry + cell : NULL; }

/* Rain and sources on a cell inside, in m/s. */
KERNEL_FN real sw_supply(const SwFields *f, const SwPlan *plan, int64_t cell, SwMark mark)
{
    const real rain = sw_rain(plan) > 0 ? sw_rain(plan) * coefficient_at(f->rain_pattern, cell) : 0;
    return mark & SW_INDEX ? rain + f->zone_supply[mark & SW_INDEX] : rain;
}

/* Whether the next step can change this cell or its neighbours, rain apart. Where it is false for all
 * five, both buffers hold the same dry state, and a back end may skip the cell. */
KERNEL_FN bool sw_is_live(real h_before, real h_after, SwMark mark)
{
    return !sw_is_dry(h_after) || h_after != h_before || (mark & SW_FED);
}

/* What a step leaves for the choice of the next one. */
typedef struct {
    real rate;    /* the greatest wave rate... */
    int64_t cell; /* ...and the first cell that has it */
    real max_speed2, min_depth;
} SwExtremes;

KERNEL_FN SwExtremes sw_extremes_none(void)
{
    const SwExtremes none = {0, 0, 0, REAL_MAX};
    return none;
}

KERNEL_FN SwExtremes sw_extremes_merge(SwExtremes a, SwExtremes b)
{
    const bool second = b.rate > a.rate || (b.rate == a.rate && b.cell < a.cell);
    const SwExtremes both = {second ? b.rate : a.rate, second ? b.cell : a.cell, real_max(b.max_speed2, a.max_speed2),
                             real_min(b.min_depth, a.min_depth)};
    return both;
}

#endif
