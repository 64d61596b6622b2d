/* A run, as the files of the runner see it. */
#ifndef RHEI_RUN_RUN_H
#define RHEI_RUN_RUN_H

#include "models/model.h"
#include "output/files.h"
#include "output/json.h"
#include "output/reel.h"

struct rhei_case {
    Context ctx;
    const char *path, *text;
    LIST_OF(IniEntry) settings; /* with dotted keys; their place is the option that has set them */
};

typedef struct {
    Recorder recorder; /* of device memory */
    Owner *probes;
    ChannelSpec *specs;
    Channel *channels; /* as last read */
} Watch;

typedef struct {
    const IniEntry *entry;
    size_t result;    /* its index */
    double low, high; /* a bound itself is out, the ends of a tolerance are in */
    bool is_bound;
} Expectation;

typedef struct {
    int field;
    KeySpec key;
    Value value;
} Exact;

typedef enum { RUN_GOING, RUN_FINISHED, RUN_DIVERGED, RUN_INTERRUPTED, RUN_FAILED } Outcome;

/* The buffers of a batch. */
typedef struct {
    Device *device;
    const Batching *batching;
    char *members, *device_members;
    Pulse *pulses, *device_pulses;
} Convoy;

/* What the members of a sweep share. The first one that can go into a batch opens the device. */
typedef struct {
    Context *ctx; /* of the device */
    Units *units;
    size_t count; /* of the members that may come */
    Device *device;
    const Batching *batching;
    double free_bytes; /* the less of the device's and the host's */
} Commons;

typedef struct {
    const char *path;
    int64_t bytes;
    uint32_t checksum;
} InputFile;

typedef struct {
    double next_time; /* a frame is due once both are reached */
    int64_t next_step;
    Reel reel;  /* on the first rank */
    char *page; /* its HTML, at the end */
} Filming;

struct rhei_run {
    Context ctx;
    Commons *commons; /* NULL outside a sweep */
    rhei_options options;
    rhei_info info;
    Ini ini;
    Case input;
    Grid grid, own_part;
    Grid *part;     /* what the model sees: `grid`, or `own_part` if that is split */
    Crew all, lone; /* the ranks of the job, and this one by itself */
    Crew *crew;     /* whichever of them shares the grid */
    Device *device;
    const Model *model; /* points to `adapted` */
    Model adapted;
    void *self;   /* the model's */
    Convoy alone; /* these three are for a model with batching */
    double target;
    Pulse pulse;
    Offer offer;
    Watch watch;
    Results results;
    bool results_are_current;
    LIST_OF(Expectation) expectations;
    size_t exact_count;
    Exact *exacts;

    LIST_OF(double) snapshot_times; /* from 0 to the end */
    size_t next_snapshot;
    unsigned formats; /* a bit for each Format */
    struct FieldsFile *fields_file;
    LIST_OF(double) vtk_times; /* of the snapshots written so far */
    Messages files;            /* written so far */
    FolderClaim *claim;
    const char *shared_folder; /* on all ranks; only the first has it in its options */
    LIST_OF(InputFile) inputs; /* these two on the first rank */
    Messages traits;           /* the settings that a restart must not change */
    const char *checkpoint_path;
    bool has_checkpoint;        /* of its own, or the one that it continues */
    double last_checkpoint;     /* by wall_seconds */
    LIST_OF(uint32_t) segments; /* their checksums */
    size_t kept_segments;       /* that the checkpoint needs */
    Filming filming;
    Outcome outcome;
    const char *summary;
};

/* The text of a case with its settings applied. */
Status case_compose(Context *ctx, const rhei_case *problem, Ini *ini);

/* Of the text and the settings. */
uint32_t case_checksum(const rhei_case *problem);

/* Fills in what the caller's version of the options lacks. */
rhei_options options_or_defaults(const rhei_options *options);

static inline bool is_steady(const rhei_run *run) { return run->info.progress.end == 0; }

/* A further rank of a run that is not split. It has no model, and only waits for the first. */
static inline bool is_idle(const rhei_run *run) { return run->all.index > run->crew->index; }

static inline bool in_set(unsigned fields, int field) { return fields & (1U << field); }

/* ---- create.c ---- */

/* A run that writes no files; if it can go into a batch, it has launched nothing yet. */
Status run_create_member(const rhei_case *problem, const rhei_options *options, Commons *commons, rhei_run **created,
                         rhei_error *error);

/* ---- batch.c ---- */
Status convoy_create(Context *ctx, Device *device, const Batching *batching, size_t room, Convoy *convoy);

/* Takes each run towards its target, and leaves it a new pulse. */
Status convoy_launch(const Convoy *convoy, rhei_run *const *runs, size_t count);

/* ---- loop.c ---- */

/* run_lead, with the time counted as output. */
Status run_output(rhei_run *run, Status (*write)(rhei_run *));

/* For a member of a batch: heeds its pulse, and sets its next target. False once it needs no more launches. */
bool run_wants_launch(rhei_run *run);

/* ---- watch.c: probes and the model's other channels ---- */
Status watch_locate_probes(rhei_run *run);
Status watch_create(rhei_run *run);
Status watch_report(rhei_run *run);

/* ---- gauges.c ---- */
Status gauges_read(rhei_run *run);

/* ---- exact.c ---- */
Status exact_read(rhei_run *run);
Status exact_check(rhei_run *run); /* against the grid */
Status exact_report(rhei_run *run);

/* ---- expect.c ---- */
Status expect_read(rhei_run *run);
Status expect_bind(rhei_run *run); /* to the results, once there are some */
Status expect_check(rhei_run *run);

/* ---- query.c ---- */
Status run_update_results(rhei_run *run);
Status run_find_result(rhei_run *run, const char *name, Place place, const Result **result);

/* ---- fields.c. What is fetched is in new memory of the run's context, for the caller to free ---- */
bool run_has_field(const rhei_run *run, int field);
Status run_fetch_part(rhei_run *run, int field, double **packed);
Status run_share_field(rhei_run *run, int field, double *packed); /* all ranks get the whole */

/* The first rank does a task, in which it may use the functions below. The others serve it. */
Status run_lead(rhei_run *run, Status (*task)(rhei_run *));

typedef Status TakeRows(void *user, Rows rows, const double *values);
Status run_stream_field(rhei_run *run, int field, TakeRows *take, void *user);
Status run_read_field(rhei_run *run, int field, int64_t block,
                      double *packed); /* the greatest of each square of cells */
Status run_fetch_field(rhei_run *run, int field, double **packed);

/* ---- publish.c ---- */
Status publish_plan(rhei_run *run);
Status publish_snapshot(rhei_run *run);
Status publish_final(rhei_run *run);
bool publishes(const rhei_run *run, Format format);

/* The path of a file in the output folder, which the summary will list; NULL without memory. */
const char *publish_path(rhei_run *run, const char *name, const char *extension);

/* "depth [m]" */
const char *labelled(Context *ctx, const char *name, const char *unit);

/* ---- tables.c: the CSV files, and the pictures of what they hold ---- */
Status publish_series(rhei_run *run);
Status publish_history(rhei_run *run);
Status publish_field_tables(rhei_run *run);

/* ---- charts.c ---- */
Status publish_charts(rhei_run *run);

/* ---- paraview.c ---- */
Status publish_vtk(rhei_run *run, bool final);

/* ---- coupling.c ---- */
Status run_check_count(rhei_run *run, size_t count); /* of a caller's array for a field */

/* ---- filming.c ---- */
bool run_is_filmed(const rhei_run *run);
Status filming_follow(rhei_run *run); /* on all ranks, between steps */
void filming_keep(rhei_run *run, Archive *archive);
Status filming_develop(rhei_run *run);

/* ---- report_page.c ---- */
Status publish_report(rhei_run *run);

/* ---- pictures.c ---- */

/* What a map is drawn from: squares of cells. */
typedef struct {
    Grid grid;
    int64_t block;
    double *ground;
} Sketch;

/* With at most so many squares along a side, if the cells are equal. */
Sketch sketch_of(const rhei_run *run, int64_t most);
Status sketch_fetch(rhei_run *run, const Sketch *sketch, int field, double **values);
bool run_is_flume(const rhei_run *run);

Status publish_convergence(rhei_run *run, const SolverHistory *history);
Status publish_field_pictures(rhei_run *run);
Status publish_hydrographs(rhei_run *run, const double *times, const double *series, size_t rows);

/* ---- mesh_pictures.c ---- */
Status publish_mesh_pictures(rhei_run *run);

/* ---- provenance.c ---- */
bool file_checksum(const char *path, uint32_t *checksum, int64_t *bytes);
Status provenance_gather(rhei_run *run);
json_t *settings_json(const rhei_run *run);
json_t *inputs_json(const rhei_run *run);

/* ---- checkpoint.c ---- */
Status checkpoint_save(rhei_run *run);
Status checkpoint_load(rhei_run *run);
void checkpoint_warn_of_older(rhei_run *run);
void checkpoint_discard(rhei_run *run);

/* ---- segments.c ---- */
Status segment_seal(rhei_run *run);
Status segments_check(rhei_run *run);
Status segments_join(rhei_run *run);  /* into the fields file, which is new */
void segments_discard(rhei_run *run); /* those that no checkpoint needs */

/* ---- summary.c ---- */
const char *outcome_name(Outcome outcome);
Status summary_publish(rhei_run *run);

#endif
