/* The command line. It uses the public API alone. */
#ifndef RHEI_CLI_H
#define RHEI_CLI_H

#include "rhei/rhei.h"

#include <jansson.h>
#include <stdio.h>

typedef enum {
    FLAG_BACKEND = 1 << 0,
    FLAG_THREADS = 1 << 1,
    FLAG_SET = 1 << 2,
    FLAG_JSON = 1 << 3,
    FLAG_QUIET = 1 << 4,
    FLAG_OUT = 1 << 5,
    FLAG_BACKENDS = 1 << 6,
    FLAG_TOLERANCE = 1 << 7,
    FLAG_TABLE = 1 << 8,
    FLAG_HELP = 1 << 9,
    FLAG_VARY = 1 << 10,
    FLAG_MEMBERS = 1 << 11,
    FLAG_SHOW = 1 << 12,
    FLAG_RESTART = 1 << 13,
    FLAG_CHECKPOINT = 1 << 14
} Flag;

typedef struct {
    unsigned given; /* flags */
    const char *backend, *backends, *out, *members;
    int threads;
    double tolerance, checkpoint_seconds;
    char **operands, **settings, **variations, **shown;
    int operand_count, setting_count, variation_count, shown_count;
    rhei_ranks *ranks;
} Arguments;

typedef struct {
    const char *name, *operands, *summary;
    unsigned flags;
    int least, most; /* operands */
    bool is_shared;  /* among the ranks of mpirun */
    rhei_status (*run)(const Arguments *arguments);
} Command;

/* ---- main.c ---- */
const Command *command_at(size_t index);
const Command *command_find(const char *name);

/* ---- arguments.c ---- */

enum { ARGUMENT_LISTS = 4 };

/* `words` follow the command's name. `space` has room for all of them in each list. */
rhei_status arguments_parse(const Command *command, int count, char **words, char **space, Arguments *arguments);
void print_usage(FILE *out, const Command *command);

/* ---- common.c ---- */

rhei_status usage_error(const char *format, ...) __attribute__((format(printf, 1, 2)));
rhei_status print_error(const rhei_error *error);
void print_messages(const rhei_run *run, bool with_notes);

/* Prints and releases it. */
void print_json(json_t *json);
json_t *json_number(double value);
json_t *json_text(const char *text);

rhei_options run_options(const Arguments *arguments);

rhei_status load_case(const char *path, const Arguments *arguments, rhei_case **problem, rhei_error *error);
rhei_status apply_settings(rhei_case *problem, const Arguments *arguments, rhei_error *error);

/* Applies --set, and sets the case up; takes the case over. */
rhei_status create_run(rhei_case *problem, const Arguments *arguments, const rhei_options *options, rhei_run **run,
                       rhei_error *error);
rhei_status load_run(const char *path, const Arguments *arguments, const rhei_options *options, rhei_run **run,
                     rhei_error *error);

bool is_folder(const char *path);

/* out/ and the name of a case. */
void default_folder(const char *path, char *folder, size_t size);

/* ---- progress.c ---- */

typedef struct {
    bool shown, on_terminal, counts_members;
    double started, first_share, last_shown, last_polled;
} Progress;

void progress_attach(Progress *progress, bool shown, rhei_options *options);

/* Between these two, SIGINT and SIGTERM end the work in good order. */
void progress_begin(void);
void progress_end(const Progress *progress);

/* rhei_run_finish between them. It prints the messages that come up. */
rhei_status finish_with_progress(rhei_run *run, const Progress *progress, rhei_error *error);

/* ---- timing.c ---- */

typedef struct {
    const rhei_benchmark *benchmark;
    int side; /* its n, or the members of a sweep */
    int64_t cells, steps;
    double rate;            /* cell updates per second; NaN on a simulator */
    double launches, waits; /* in a step; NaN for a sweep */
    char device[2 * RHEI_NAME_SIZE];
} Trial;

rhei_status run_trial(const Arguments *arguments, const rhei_backend *backend, Trial *trial, rhei_error *error);

/* ---- The commands ---- */
rhei_status command_run(const Arguments *arguments);
rhei_status command_check(const Arguments *arguments);
rhei_status command_compare(const Arguments *arguments);
rhei_status command_verify(const Arguments *arguments);
rhei_status command_bench(const Arguments *arguments);
rhei_status command_sweep(const Arguments *arguments);
rhei_status command_calc(const Arguments *arguments);
rhei_status command_devices(const Arguments *arguments);
rhei_status command_help(const Arguments *arguments);
rhei_status command_new(const Arguments *arguments);

#endif
