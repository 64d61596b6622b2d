/* A NetCDF file that is open does not survive a crash. So each checkpoint closes the snapshots since the last one as a
 * segment, which is named after its checksum, and the end of the run joins them. */
#include "grid/stored.h"
#include "output/fields_file.h"
#include "run/run.h"

#include <limits.h>
#include <unistd.h>

static void name_segment(const rhei_run *run, uint32_t checksum, char path[PATH_MAX])
{
    snprintf(path, PATH_MAX, "%s/checkpoint-%08x.nc", run->options.folder, checksum);
}

Status segment_seal(rhei_run *run)
{
    if (!run->fields_file || is_steady(run))
        return RHEI_OK;
    Draft *draft = NULL;
    FieldsFile *file = run->fields_file;
    run->fields_file = NULL;
    TRY(fields_file_close(file, &draft));
    uint32_t checksum = 0;
    int64_t bytes = 0;
    if (!file_checksum(draft->temporary, &checksum, &bytes))
        return draft_fail(draft, "it cannot be read back");
    char path[PATH_MAX];
    name_segment(run, checksum, path);
    NEED(draft->path = context_copy(&run->ctx, path, strlen(path)));
    TRY(draft_commit_durably(draft));
    uint32_t *added = LIST_ADD(&run->ctx, run->segments);
    NEED(added);
    *added = checksum;
    return RHEI_OK;
}

Status segments_check(rhei_run *run)
{
    for (size_t k = 0; k < run->segments.count; k++) {
        char path[PATH_MAX];
        name_segment(run, run->segments.items[k], path);
        uint32_t checksum = 0;
        int64_t bytes = 0;
        if (!file_checksum(path, &checksum, &bytes) || checksum != run->segments.items[k])
            return FAIL(&run->ctx, RHEI_BAD_INPUT,
                        "cannot restart: \"%s\", which holds snapshots of the run, is missing or damaged", path);
    }
    return RHEI_OK;
}

/* In as many parts as there are ranks, since this one may have no room for more. */
static Status copy_slice(rhei_run *run, Context *scope, StoredVariable variable, size_t slice, double *values)
{
    for (int part = 0; part < run->crew->count; part++) {
        const Rows rows = part_rows_of(&run->grid, part, run->crew->count);
        if (run->crew->count > 1) {
            variable.first_row = (size_t)rows.first;
            variable.shape[1] = (size_t)(rows.end - rows.first);
        }
        TRY(stored_read(scope, &variable, slice, values));
        TRY(fields_file_put(run->fields_file, variable.name, rows, values));
    }
    return RHEI_OK;
}

static Status copy_segment(rhei_run *run, Context *scope, const char *path)
{
    StoredVariables variables;
    TRY(stored_open(scope, path, &variables));
    const StoredVariable *clock = stored_find(&variables, "time");
    double *times = context_alloc(scope, clock->slice_size, sizeof *times);
    double *values = context_alloc(scope, (size_t)grid_cell_count(run->part), sizeof *values);
    NEED(times && values);
    TRY(stored_read(scope, clock, 0, times));
    for (size_t slice = 0; slice < clock->slice_size; slice++) {
        TRY(fields_file_add_time(run->fields_file, times[slice]));
        for (size_t k = 0; k < variables.count; k++)
            if (variables.items[k].rank == 3)
                TRY(copy_slice(run, scope, variables.items[k], slice, values));
    }
    return RHEI_OK;
}

Status segments_join(rhei_run *run)
{
    for (size_t k = 0; k < run->segments.count; k++) {
        char path[PATH_MAX];
        name_segment(run, run->segments.items[k], path);
        Context scope = {0};
        const Status status = copy_segment(run, &scope, path);
        TRY(context_merge(&run->ctx, &scope));
        TRY(status);
    }
    return RHEI_OK;
}

void segments_discard(rhei_run *run)
{
    for (; run->options.folder && run->segments.count > run->kept_segments; run->segments.count--) {
        char path[PATH_MAX];
        name_segment(run, run->segments.items[run->segments.count - 1], path);
        unlink(path);
    }
}
