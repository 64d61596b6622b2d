/* A model is a table: its keys, its fields and a few functions. It does no I/O and has no loop over time
 * of its own; the runner gives it probes, progress, expectations and files. */
#ifndef RHEI_MODELS_MODEL_H
#define RHEI_MODELS_MODEL_H

#include "device.h"
#include "grid/part.h"
#include "grid/streamlines.h"
#include "kernels/pulse.h"
#include "kernels/recorder.h"
#include "linear/solver.h"
#include "models/chart.h"
#include "models/results.h"

typedef enum {
    FIELD_STATE,  /* changes with time, and goes into every snapshot */
    FIELD_SUMMARY /* constant, or sums up the run so far; written at the end */
} FieldRole;

typedef struct {
    const char *name, *unit, *title;
    FieldRole role;
    const char *vector; /* the name of the vector that this field makes with the next, or NULL */
} FieldSpec;

/* A value that the model records in every step, beside the probes. */
typedef struct {
    Owner owner;
    const char *name, *unit;
} ChannelSpec;

/* What a model offers in one case. Sets of fields have a bit for each index. */
typedef struct {
    unsigned fields, maps;     /* those that exist, and those that go out as GeoTIFF */
    unsigned probed, pictures; /* those that a probe records, and those that are drawn; by default the model's */
    unsigned overlaid;         /* those that share the first panel of a profile */
    int streamlines;           /* a field whose contours are drawn over the first picture, or NO_FIELD */
    bool walls;                /* the first and the last row are walls, along which the fields matter most */
    bool exaggerates;          /* a long grid is drawn with its width enlarged, and not as a profile */
    Box close_up;              /* a part of a mesh that gets pictures of its own, or empty */
    double picture_floor;      /* values of the pictured field up to this are left out */
    LIST_OF(ChannelSpec) channels;
} Offer;

/* All of it outlives the model. */
typedef struct {
    Context *ctx;
    const Case *input;
    Grid *grid;
    Device *device;
    double end; /* s; 0 in a steady case */
    Crew *crew; /* that shares the grid, of which this is a part */
} Setup;

/* Per cell of the padded layout. */
typedef struct {
    double device_bytes, setup_bytes; /* the latter on the host */
} Footprint;

/* The part of the padded layout that a line uses. */
static inline double line_share(void) { return 1.0 / (1 + 2 * HALO); }

typedef struct {
    rhei_benchmark about;
    /* Queues the work once, and returns how often it updates each cell. NULL times the case's own steps. */
    int64_t (*repeat)(void *self);
} Benchmark;

/* For a model whose runs are small, and take many steps in one launch. Many of them make one batch. Such a model
 * launches nothing itself, and records time 0 in its first launch. */
typedef struct {
    KernelId kernel; /* takes a Batch, and has a row for each member */
    size_t member_size;
    /* The member for a launch that goes towards `target`, for about `effort` cell-steps at most. */
    const void *(*prepare)(void *self, double target, double effort);
    /* Says what a pulse means. In a steady case it sets progress->share. */
    Status (*follow)(void *self, Pulse pulse, rhei_progress *progress);
} Batching;

enum { NO_FIELD = -1, MOST_FIELDS = 32 };

typedef struct Model {
    const char *name, *summary;
    Schema schema;
    const char *starter;         /* the case that `rhei new` begins with */
    const Benchmark *benchmarks; /* optional; ends with a NULL name */

    const FieldSpec *fields;
    int field_count;
    int probed_count;             /* a probe records this many fields, from the first */
    int picture, profile, ground; /* fields: for the map, for a long profile, and under both (or none) */

    bool is_animated; /* its first field is a depth over `ground`, and `picture` the greatest */
    bool on_nodes;    /* even where the case counts cells */
    bool finds_grid;  /* lay_out gives only its size, and create the rest */

    /* Optional: changes a copy of the model, where the case's text adds keys or fields. */
    Status (*adapt)(Context *ctx, const Ini *ini, struct Model *model);
    /* Optional, in place of the usual reading of [grid]. */
    Status (*lay_out)(Context *ctx, const Case *input, Grid *grid);
    /* Optional, for a model that can be split over ranks: NULL, or why this case cannot. */
    const char *(*why_whole)(const Case *input, const Grid *grid);
    Footprint (*footprint)(const Case *input);
    /* Reads the case and fills the device. All memory belongs to the context or the device. */
    Status (*create)(const Setup *setup, void **self, Offer *offer);
    /* Records time 0. The recorder has the probes' channels, then those of the offer. */
    Status (*start)(void *self, const Recorder *recorder, const Owner *probes);
    /* Takes some steps towards `target`, as many as suit the device, and never passes it. In a steady
     * case it iterates instead, and sets progress->share, to 1 once it has converged. */
    Status (*advance)(void *self, double target, rhei_progress *progress);
    const Batching *batching; /* in place of `advance` */
    /* Saves or restores all that `advance` changes, but for the recorder. */
    void (*keep)(void *self, Archive *archive);
    Status (*read_field)(void *self, int field, double *packed);
    /* First called at time 0. */
    Status (*report)(void *self, Results *results);
    Status (*read_history)(void *self, SolverHistory *history); /* of a steady case, unless a chart has it */
    Status (*read_charts)(void *self, Charts *charts);          /* optional */
    /* Optional: the least and the greatest stream function on the boundary. Eddies beyond them get lines of their own.
     */
    Status (*read_stream_edges)(void *self, double edges[2]);
    Status (*read_stream_levels)(void *self, Streamlines *lines); /* on a mesh, in its place */
} Model;

/* The components of a vector that a grid has, from the field of the first. */
static inline unsigned flux_fields(const Grid *grid, int along_x)
{
    return (grid->upright ? 2U : grid->is_line ? 1U : 3U) << along_x;
}

/* NULL past the last. */
const Model *model_at(size_t index);

Status model_find(Context *ctx, const char *name, Place place, const Model **model);

/* ---- What the runner reads, and every schema therefore has ---- */

extern const SectionSpec case_section_spec, probe_section, probes_section, exact_section, expect_section;

typedef enum {
    FORMAT_NONE,
    FORMAT_ALL,
    FORMAT_NETCDF,
    FORMAT_GEOTIFF,
    FORMAT_CSV,
    FORMAT_PNG,
    FORMAT_VTK,
    FORMAT_HTML,
    FORMAT_COUNT
} Format;
extern const char *const format_names[FORMAT_COUNT + 1];

enum { MOST_SNAPSHOTS = 100000 };

// clang-format off
#define END_KEY {"end", KEY_NUMBER, "s", {true, true, 0, 1e15}, .required = true, .help = "time at which the run stops"}
#define FORMATS_KEY {"formats", KEY_CHOICE, .fallback = "all", .most = FORMAT_COUNT, .choices = format_names, \
     .help = "files to write beside the summary"}
#define PROBE_EVERY_KEY {"probe_every", KEY_NUMBER, "s", POSITIVE, .help = "interval of the rows of probes.csv; by default a round one that gives about 500"}
#define OUTPUT_KEYS                                                                                      \
    FORMATS_KEY,                                                                                         \
    {"every", KEY_NUMBER, "s", POSITIVE, .help = "interval of field snapshots; the start and the end always have one"}, \
    {"times", KEY_NUMBER, "s", NOT_NEGATIVE, .most = MOST_SNAPSHOTS, .help = "further times of snapshots"}, \
    PROBE_EVERY_KEY
// clang-format on

#endif
