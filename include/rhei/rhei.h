/* rhei: hydraulics and transport on the GPU and the CPU.
 *
 * A case holds the text of a problem. A run is that problem set up on a back end:
 *
 *     rhei_error error;
 *     rhei_case *dam = NULL;
 *     rhei_run *run = NULL;
 *     if (rhei_case_load("dam.ini", &dam, &error) || rhei_run_create(dam, NULL, &run, &error) ||
 *         rhei_run_finish(run, &error))
 *         fprintf(stderr, "%s\n", error.message);
 *     rhei_run_destroy(run);
 *     rhei_case_destroy(dam);
 *
 * The library never prints or exits. Every `error` may be NULL, and so may the argument of a destroy
 * function. Values are in SI units. Runs are independent of each other, but create one at a time and
 * let only one write files at a time: UDUNITS and NetCDF are not thread-safe.
 */
#ifndef RHEI_H
#define RHEI_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define RHEI_API __attribute__((visibility("default")))

/* ---- Errors ---- */

/* The values are also the exit codes of the command. */
typedef enum rhei_status {
    RHEI_OK = 0,
    RHEI_MISMATCH = 1,  /* an expectation or a comparison failed */
    RHEI_BAD_INPUT = 2, /* a mistake in a case, a file or a call */
    RHEI_DIVERGED = 3,  /* the solution blew up or did not converge */
    RHEI_RESOURCE = 4,  /* the device, the memory or the disk failed */
    RHEI_INTERRUPTED = 130
} rhei_status;

enum { RHEI_MESSAGE_SIZE = 16384, RHEI_NAME_SIZE = 256 };

typedef struct rhei_error {
    rhei_status status;
    char message[RHEI_MESSAGE_SIZE]; /* UTF-8, one line per problem */
} rhei_error;

RHEI_API const char *rhei_version(void);

/* ---- Cases ---- */

typedef struct rhei_case rhei_case;

/* Reads a case file. Its content is judged by rhei_run_create, when all keys have been set. */
RHEI_API rhei_status rhei_case_load(const char *path, rhei_case **loaded, rhei_error *error);

/* The same from UTF-8 text. `path` names the case in messages and anchors its relative paths. */
RHEI_API rhei_status rhei_case_parse(const char *text, const char *path, rhei_case **parsed, rhei_error *error);

/* Sets "section.key" to a value written as in a case file. An empty value removes the key. */
RHEI_API rhei_status rhei_case_set(rhei_case *problem, const char *key, const char *value, rhei_error *error);

RHEI_API void rhei_case_destroy(rhei_case *problem);

/* ---- Several processes ---- */

/* The processes that mpirun has started. Given to a run or a sweep in its options, they share its work. All must then
 * make the same calls in the same order. A failure of one is returned by all, and only the first writes files. */
typedef struct rhei_ranks rhei_ranks;

/* Starts MPI, unless the program has. Outside mpirun it loads nothing and gives NULL, which stands for one process. */
RHEI_API rhei_status rhei_ranks_join(rhei_ranks **ranks, rhei_error *error);
RHEI_API int rhei_ranks_index(const rhei_ranks *ranks);
RHEI_API int rhei_ranks_count(const rhei_ranks *ranks);

/* After work that each rank has done by itself: if the `error` of any holds a failure, all do afterwards. */
RHEI_API rhei_status rhei_ranks_agree(rhei_ranks *ranks, rhei_error *error);

/* After the last run is destroyed. It ends MPI, unless the program has started that. */
RHEI_API void rhei_ranks_leave(rhei_ranks *ranks);

/* ---- Runs ---- */

typedef struct rhei_run rhei_run;

typedef struct rhei_progress {
    double time, end; /* simulated seconds; both 0 in a steady case */
    int64_t steps;    /* or iterations */
    double share;     /* of the way, from 0 to 1 */
    double residual;  /* of a steady case */
} rhei_progress;

/* Start from RHEI_OPTIONS_INIT: later releases may add members at the end. */
typedef struct rhei_options {
    size_t size;         /* of this struct */
    const char *backend; /* "auto" (or NULL), "cuda", "cpu" or "reference" */
    int threads;         /* for "cpu"; 0 takes OpenMP's default */
    const char *folder;  /* for the output files; NULL writes none */
    /* Called between batches of steps. Returning false ends the run with RHEI_INTERRUPTED. */
    bool (*on_progress)(const rhei_progress *progress, void *user);
    void *user;
    rhei_ranks *ranks;
    /* Of wall time between checkpoints in the folder: 0 for ten minutes, and less for none but that of an interruption.
     */
    double checkpoint_seconds;
    bool restart; /* the run goes on from the checkpoint in the folder */
} rhei_options;

#define RHEI_OPTIONS_INIT                                               \
    {                                                                   \
        sizeof(rhei_options), NULL, 0, NULL, NULL, NULL, NULL, 0, false \
    }

/* Validates the case, reads its files and sets up the initial state; writes nothing yet. All mistakes
 * found are reported together. `options` may be NULL. The run does not refer to the case afterwards. */
RHEI_API rhei_status rhei_run_create(const rhei_case *problem, const rhei_options *options, rhei_run **created,
                                     rhei_error *error);

/* Advances to exactly `time`, which lies between the present time and the end of the case. A steady
 * case has only time 0, and is solved. */
RHEI_API rhei_status rhei_run_advance(rhei_run *run, double time, rhei_error *error);

/* Advances to the end and writes the output, also that of a run that diverged or was interrupted.
 * Returns RHEI_MISMATCH if an [expect] line fails. */
RHEI_API rhei_status rhei_run_finish(rhei_run *run, rhei_error *error);

/* Writes a checkpoint now. A run that finishes removes its own. */
RHEI_API rhei_status rhei_run_checkpoint(rhei_run *run, rhei_error *error);

RHEI_API void rhei_run_destroy(rhei_run *run);

/* The library owns this struct and its strings; later releases may add members at the end. */
typedef struct rhei_info {
    const char *model, *title, *backend, *device;
    bool simulated; /* the device is a simulator, so its times mean nothing */
    int64_t nx, ny;
    int64_t cells; /* those that take part in the solution */
    double bytes;  /* of memory that the run needs */
    rhei_progress progress;
    double setup_seconds, solve_seconds, output_seconds;
    int ranks;                           /* that share the grid; `bytes` is of this one */
    int64_t timed_launches, timed_waits; /* of the host for a GPU, in rhei_run_benchmark */
    bool is_mesh;                        /* its "cells" are the nodes of triangles, in one row */
} rhei_info;

RHEI_API const rhei_info *rhei_run_info(const rhei_run *run);

/* Lists are read by index from 0, until NULL or false comes back. */

/* What the run did with its input that the user may want to know, and what may spoil the answer. */
RHEI_API const char *rhei_run_note(const rhei_run *run, size_t index);
RHEI_API const char *rhei_run_warning(const rhei_run *run, size_t index);

RHEI_API const char *rhei_run_field_name(const rhei_run *run, size_t index);

/* Copies a field at the present time to `values`, which has room for count = nx * ny of them. x varies
 * fastest, and the first row is the southernmost. Cells without a value hold NaN. */
RHEI_API rhei_status rhei_run_field(rhei_run *run, const char *name, double *values, size_t count, rhei_error *error);

/* Where those cells lie, in the coordinates of the output files. */
RHEI_API rhei_status rhei_run_positions(rhei_run *run, double *x, double *y, size_t count, rhei_error *error);

/* The keys to which the case gives the value "input": "rain" of a flood, "recharge" of an aquifer. Each is 0 until it
 * is set, like a field and between two advances, and then holds. A checkpoint does not keep it. */
RHEI_API const char *rhei_run_input_name(const rhei_run *run, size_t index);
RHEI_API rhei_status rhei_run_set_input(rhei_run *run, const char *name, const double *values, size_t count,
                                        rhei_error *error);

/* Of a field or an input: "" for a pure number, and NULL if there is none of that name. */
RHEI_API const char *rhei_run_unit(const rhei_run *run, const char *name);

/* A result at the present time, by its name in [expect]: "volume_error", "probe.bridge.depth". */
RHEI_API rhei_status rhei_run_result(rhei_run *run, const char *name, double *value, rhei_error *error);

typedef struct rhei_result {
    const char *name, *unit;
    double value; /* NaN if there is none, such as the arrival time at a dry point */
} rhei_result;

/* The results that rhei_run_result or rhei_run_finish has computed; none once the run has moved on. */
RHEI_API bool rhei_run_result_at(const rhei_run *run, size_t index, rhei_result *result);

typedef struct rhei_expectation {
    const char *name, *wanted; /* the two sides of the [expect] line */
    double value;
    bool met;
} rhei_expectation;

RHEI_API bool rhei_run_expectation(const rhei_run *run, size_t index, rhei_expectation *expectation);

/* The text of summary.json; NULL before rhei_run_finish. */
RHEI_API const char *rhei_run_summary(const rhei_run *run);

/* ---- Sweeps ---- */

/* A case, run for many values of its keys. Its members are all combinations of what the calls below add. */
typedef struct rhei_sweep rhei_sweep;

/* The sweep does not refer to the case afterwards. */
RHEI_API rhei_status rhei_sweep_create(const rhei_case *problem, rhei_sweep **created, rhei_error *error);

/* `values` is "a,b,c", "from:to:count" or "from:to:count:log". Semicolons part values that hold commas. */
RHEI_API rhei_status rhei_sweep_vary(rhei_sweep *sweep, const char *key, const char *values, rhei_error *error);

/* Reads a CSV file with a column for each key and a row for each member. */
RHEI_API rhei_status rhei_sweep_load_members(rhei_sweep *sweep, const char *path, rhei_error *error);

/* Chooses a result for the plot. */
RHEI_API rhei_status rhei_sweep_show(rhei_sweep *sweep, const char *result, rhei_error *error);

/* Runs all members, and writes sweep.csv, sweep.json and sweep.png. One that fails does not stop the others; the
 * status is then that of the worst failure. A missed [expect] line is only counted. In the progress, `steps` is the
 * number of members that are done. */
RHEI_API rhei_status rhei_sweep_run(rhei_sweep *sweep, const rhei_options *options, rhei_error *error);

/* The text of sweep.json; NULL before rhei_sweep_run. */
RHEI_API const char *rhei_sweep_summary(const rhei_sweep *sweep);

RHEI_API void rhei_sweep_destroy(rhei_sweep *sweep);

/* ---- Comparisons ---- */

typedef struct rhei_difference {
    const char *name;
    double largest, rms; /* infinite where only one side has a value */
} rhei_difference;

typedef void rhei_difference_handler(const rhei_difference *difference, void *user);

/* Reports the absolute difference in each field of two runs, then that over all their "results"
 * (relative for values above 1). */
RHEI_API rhei_status rhei_compare_runs(rhei_run *a, rhei_run *b, rhei_difference_handler *handler, void *user,
                                       rhei_error *error);

/* The same for the fields, at all times, in two output folders. */
RHEI_API rhei_status rhei_compare_folders(const char *a, const char *b, rhei_difference_handler *handler, void *user,
                                          rhei_error *error);

/* ---- Small numerical methods ---- */

/* Runs the task "integrate", "root", "solve" or "ode" on the keys in a case's section [calc]; an ODE also
 * has [rates], [start] and [series]. The answer is JSON with "results", and a table in "columns" and
 * "rows", which also comes with RHEI_DIVERGED. Release it, and the help, with free(). */
RHEI_API rhei_status rhei_calculate(const rhei_case *problem, const char *task, char **answer, rhei_error *error);
RHEI_API rhei_status rhei_calculate_help(char **text, rhei_error *error);

/* ---- Models, back ends and benchmarks ---- */

RHEI_API const char *rhei_model_name(size_t index);
RHEI_API const char *rhei_model_summary(size_t index);

/* The reference of a model's keys, and a commented case to start from. Release the text with free(). */
RHEI_API rhei_status rhei_model_help(const char *model, char **text, rhei_error *error);
RHEI_API rhei_status rhei_model_template(const char *model, char **text, rhei_error *error);

typedef struct rhei_backend {
    const char *name;
    bool available, simulated;
    double free_bytes;
    char description[2 * RHEI_NAME_SIZE]; /* the device, or why there is none */
} rhei_backend;

RHEI_API bool rhei_backend_at(size_t index, rhei_backend *backend);

/* Measures a back end's memory bandwidth, in bytes per second, with the STREAM triad. */
RHEI_API rhei_status rhei_measure_bandwidth(const rhei_options *options, double *bandwidth, rhei_error *error);

/* Measures its arithmetic, in unfused products and sums per second. */
RHEI_API rhei_status rhei_measure_flops(const rhei_options *options, double *in_double, double *in_single,
                                        rhei_error *error);

typedef struct rhei_benchmark {
    const char *name, *summary;
    const char *text;      /* a case whose parameter `n` is the number of cells along a side */
    double bytes_per_cell; /* the least that one update must read and write */
    /* If not NULL, it is a sweep, whose key goes over a span written "from:to", and has no `n`. */
    const char *varied_key, *varied_span;
    double flops_per_cell; /* in an update on a GPU; a division or a root counts as one */
    bool is_single;        /* their precision */
} rhei_benchmark;

RHEI_API const rhei_benchmark *rhei_benchmark_at(size_t index);

typedef struct rhei_timing {
    int64_t updates; /* of each cell */
    double seconds;
} rhei_timing;

/* Times a benchmark, after a warm-up, on a new run of its text. The run is then good only to destroy. */
RHEI_API rhei_status rhei_run_benchmark(rhei_run *run, const char *name, rhei_timing *timing, rhei_error *error);

/* Writes the JSON that `rhei bench` prints as bench.json, and draws it. */
RHEI_API rhei_status rhei_bench_write(const char *report, const char *folder, rhei_error *error);

#ifdef __cplusplus
}
#endif
#endif
