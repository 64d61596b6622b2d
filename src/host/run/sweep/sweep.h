/* A sweep, as its files see it. */
#ifndef RHEI_RUN_SWEEP_H
#define RHEI_RUN_SWEEP_H

#include "run/run.h"

enum { MOST_MEMBERS = 100000 };

/* A key that the members set, or a column of names that only labels them. */
typedef struct {
    const char *key, *origin; /* the option that has brought it */
    bool is_label;
    const char **texts; /* one for each point of its axis; "" leaves the case as it is */
    size_t axis;
} Input;

typedef struct {
    const char *name, *unit;
    bool is_expected; /* by the case */
} Column;

typedef struct {
    const char *status; /* NULL until it has run */
    Status failure;
    const char *error;
    Messages warnings;
    int missed;     /* of the case's expectations */
    double *values; /* of the columns that were known by then */
    size_t value_count;
} Member;

/* The members are all combinations of the points of the axes, of which the last changes fastest. */
struct rhei_sweep {
    Context ctx;
    rhei_case base; /* its memory is the sweep's */
    Units units;
    LIST_OF(size_t) axes; /* the number of points of each */
    LIST_OF(Input) inputs;
    Messages plotted;

    rhei_options options;
    size_t count;
    Member *members;
    LIST_OF(Column) columns;
    const char *model, *title, *backend, *device;
    bool simulated;
    int64_t cells;
    double updates, setup_seconds, solve_seconds;
    const char *summary;
    FolderClaim *claim;
};

/* ---- plan.c ---- */
size_t sweep_point(const rhei_sweep *sweep, size_t member, size_t axis);
const char *sweep_input(const rhei_sweep *sweep, size_t member, const Input *input);

/* ---- table.c ---- */

/* Fills a member's row from its run, which is NULL if that could not be set up. */
Status sweep_record(rhei_sweep *sweep, size_t index, const rhei_run *run, const rhei_error *error);

Status sweep_find_column(rhei_sweep *sweep, const char *name, const char *unit, size_t *column); /* or adds it */
Status sweep_clear_values(rhei_sweep *sweep, size_t count, Member *member); /* with room for so many new columns */

static inline double sweep_value(const Member *member, size_t column)
{
    return column < member->value_count ? member->values[column] : (double)NAN;
}

Status sweep_summarise(rhei_sweep *sweep);
Status sweep_write_tables(rhei_sweep *sweep);

/* ---- ranks.c ---- */
Status sweep_share_rows(rhei_sweep *sweep, Crew *crew);

/* ---- plot.c ---- */

enum { MOST_PLOTTED = 6 };

/* The columns that are asked for, or else those that tell most. */
void sweep_choose_columns(const rhei_sweep *sweep, size_t columns[MOST_PLOTTED], size_t *count);
Status sweep_plot(rhei_sweep *sweep);

#endif
