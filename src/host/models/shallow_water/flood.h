/* What the files of the shallow-water model share. */
#ifndef RHEI_MODELS_SW_FLOOD_H
#define RHEI_MODELS_SW_FLOOD_H

#include "case/timeline.h"
#include "grid/quads.h"
#include "grid/sample.h"
#include "grid/spread.h"
#include "kernels/fitted.h"
#include "kernels/flood.h"
#include "models/model.h"
#include "models/settling.h"
#include "models/sides.h"

DEFINE_LAUNCHERS(fitted)

/* Rain that varies with time and place is a new pattern for each interval, as it is at the middle, or for each grid of
 * a file. */
typedef struct {
    const Value *rate;     /* NULL for any other rain */
    double interval;       /* s */
    int64_t count;         /* of patterns so far */
    double until;          /* s, of the present grid of a file */
    double *bed, *scratch; /* packed */
    real *field;
} MovingRain;

typedef struct Split Split;

typedef struct {
    Setup setup;
    SwScheme scheme;
    bool is_single; /* the precision of its fields */
    SteadyMarch march;
    MovingRain rain;
    SwControlArgs args; /* all that is on the device */
    SwLedger ledger;    /* as last read */
    int64_t face_count, weir_count;
    SwCulvertArgs culverts;
    SwMouthCell *mouth_cells; /* the host's copy */
    uint32_t *limit_counts;   /* the whole field */
    double ground_checksum;   /* the sum of those of the bed's rows */
    LIST_OF(SwMeter) meters;  /* as last read; the offer's channels name them */
    const ChannelSpec *channels;
    const Owner *probes;
    double initial_volume, pit_volume; /* m^3; the first is NaN until it has been read */
    double area;                       /* m^2 of active cells */
                                       /* On quadrilaterals: */
    Patchwork patches;
    SwFitted fitted;
    int64_t rim_count;
    bool is_supplied; /* by rain or sources */
    Split *split;     /* NULL on one rank */
} Flood;

/* The set-up, while it lasts. */
typedef struct {
    Context *ctx;
    Crew *crew;
    const Case *input;
    const Layout *layout;
    Flood *flood;
    Offer *offer;
    Sampling sampling;
    Timeline timeline;
    double *bed, *scratch; /* packed; the bed is NaN outside */
    SwMark *marks;         /* in the layout of a field */
    LIST_OF(SwBoundary) boundaries;
    LIST_OF(SwFace) faces;
} Builder;

/* The first boundaries: the wall of obstacles inside the grid, and one for each side. */
enum { INNER_WALL = 0, FIRST_SIDE = 1 };

/* ---- keys.c ---- */
extern const SectionSpec *const flood_schema[];
extern const char *const flood_scheme_names[];
extern const char flood_starter[];
extern const Benchmark flood_benchmarks[];
enum { FIRST_EXTRA_MAP = SW_MAX_LEVEL }; /* [output] maps chooses among the quantities from here on */
bool flood_keeps_details(const Case *input);
bool flood_infiltrates(const Case *input);

/* ---- setup.c ---- */
Footprint flood_footprint(const Case *input);
Status flood_create(const Setup *setup, void **self, Offer *offer);

/* ---- fitted.c ---- */
Status flood_adapt(Context *ctx, const Ini *ini, Model *model);
Status flood_fit_grid(Flood *flood);
Status flood_upload_quads(Builder *b);
int flood_work_planes(SwScheme scheme);

/* For a scheme on nodes. NULL depths are dry. */
Status flood_check_wet(Builder *b, const double *depths);

/* The area of a cell is its weight times the unit. */
double flood_cell_weight(const Flood *flood, int64_t index);
double flood_unit_area(const Flood *flood);
double flood_face_length(const Flood *flood, CellIndex cell, Side side);
Point flood_cell_size(const Flood *flood, CellIndex cell); /* across it, along i and j */

/* ---- precision.c ---- */
bool flood_is_single(const Case *input);
Status flood_read_precision(Builder *b); /* once the bed is final */

/* These take a kernel of the family of double precision, or a field, in the flood's precision. */
void flood_launch(const Flood *flood, KernelId kernel, Extent extent, const void *args, void *result);
size_t flood_real_size(const Flood *flood);
real *flood_new_field(const Flood *flood);
void flood_upload(const Flood *flood, real *field, double *packed, double uniform);

/* Zones may set it too. One that varies, or any with `as_field`, is also left in b->scratch. */
Status flood_read_coefficient(Builder *b, const Value *value, bool as_field, Coefficient *coefficient);
SwPlan flood_first_plan(const Flood *flood, SwScales scales);

/* ---- steps.c ---- */
void flood_launch_start(Flood *flood);
void flood_launch_works(const Flood *flood);      /* what comes before a step on equal cells */
void flood_launch_step(Flood *flood, int queued); /* after so many since the ledger was read */

/* ---- split.c ---- */
const char *flood_why_whole(const Case *input, const Grid *grid);
Status flood_split(Builder *b); /* once all else is on the device; it uploads the faces */
Status flood_split_start(Flood *flood);
Status flood_split_step(Flood *flood);
Status flood_share_bulletin(const Flood *flood, int finding_count);
SwFields flood_own_fields(const Flood *flood);
SwControlArgs flood_mirrored_control(const Flood *flood);
Status flood_merge_ledgers(Flood *flood); /* the host's copy becomes that of the whole flood */

/* From a cell of this rank to the same one of the whole grid. */
static inline int64_t flood_cell_shift(const Flood *flood)
{
    return flood->setup.grid->rows_below * flood->setup.grid->layout.stride;
}

/* Of each row. */
static inline int64_t flood_activity_words(const Layout *layout)
{
    return (layout->nx + SW_ACTIVITY_GRAIN - 1) / SW_ACTIVITY_GRAIN;
}

/* ---- ground.c ---- */
Status flood_read_ground(Builder *b); /* bed, marks and the grid's active cells */

static inline SwMark *mark_at(const Builder *b, CellIndex cell)
{
    return &b->marks[layout_cell(b->layout, cell.i, cell.j)];
}
static inline int64_t packed_index(const Builder *b, CellIndex cell) { return cell.j * b->layout->nx + cell.i; }

static inline CellIndex unpacked(const Builder *b, int64_t index)
{
    return (CellIndex){index % b->layout->nx, index / b->layout->nx};
}

/* ---- pits.c ---- */
Status flood_survey_pits(Builder *b);

/* ---- boundaries.c ---- */
Status flood_read_boundaries(Builder *b, const double *manning /* packed, or NULL if uniform */);

/* ---- meters.c ---- */
Status flood_add_face(Builder *b, CellIndex cell, Side side, double sign);
Status flood_add_meter(Builder *b, const char *prefix, int64_t boundary, size_t first_face); /* of the faces since */
Status flood_meter_line(Builder *b, const Section *section);
Status flood_read_sections(Builder *b);

/* ---- weirs.c, culverts.c ---- */
Status flood_read_weirs(Builder *b);
Status flood_read_culverts(Builder *b);

/* ---- zones.c ---- */
typedef struct {
    const char *key;
    double (*apply)(double value, double bed); /* NULL takes the value itself */
} ZoneRule;

bool flood_zones_set(const Case *input, const char *key);
Status flood_apply_zones(Builder *b, const ZoneRule *rules, size_t count, double *packed);

/* ---- sources.c ---- */
Status flood_read_sources(Builder *b);

/* ---- rain.c ---- */
Status flood_read_rain(Builder *b);

/* Brings moving rain up to the present, and holds *target within its interval. */
Status flood_renew_rain(Flood *flood, double *target);

/* ---- initial.c ---- */
Status flood_read_initial_state(Builder *b);

/* ---- keep.c ---- */
void flood_keep(void *self, Archive *archive);

/* ---- report.c ---- */
Status flood_report(void *self, Results *results);
CellIndex flood_cell_index(const Flood *flood, int64_t cell); /* from one of the ledger */

#endif
