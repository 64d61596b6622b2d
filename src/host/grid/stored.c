#include "grid/stored.h"

#include <errno.h>
#include <netcdf.h>
#include <stdlib.h>

enum { MOST_RANK = 3 };

static Status check(Context *ctx, const char *path, int code)
{
    return code == NC_NOERR ? RHEI_OK : FAIL(ctx, RHEI_BAD_INPUT, "cannot read \"%s\": %s", path, nc_strerror(code));
}

static void close_file(void *id) { nc_close(*(const int *)id); }

static Status add_variable(Context *ctx, StoredVariable variable, StoredVariables *variables)
{
    TRY(check(ctx, variable.path, nc_inq_varndims(variable.file, variable.id, &variable.rank)));
    if (variable.rank < 1 || variable.rank > MOST_RANK)
        return RHEI_OK;
    char name[NC_MAX_NAME + 1];
    int dimensions[MOST_RANK];
    TRY(check(ctx, variable.path, nc_inq_var(variable.file, variable.id, name, NULL, NULL, dimensions, NULL)));
    variable.slices = variable.slice_size = 1;
    for (int d = 0; d < variable.rank; d++) {
        TRY(check(ctx, variable.path, nc_inq_dimlen(variable.file, dimensions[d], &variable.shape[d])));
        if (variable.rank == MOST_RANK && d == 0) {
            variable.slices = variable.shape[0];
            variable.shape[0] = 1;
        }
        if (__builtin_mul_overflow(variable.slice_size, variable.shape[d], &variable.slice_size))
            return check(ctx, variable.path, NC_EVARSIZE);
    }
    NEED(variable.name = context_copy(ctx, name, strlen(name)));
    StoredVariable *added = LIST_ADD(ctx, *variables);
    NEED(added);
    *added = variable;
    return RHEI_OK;
}

Status stored_open(Context *ctx, const char *path, StoredVariables *variables)
{
    *variables = (StoredVariables){0};
    int *id = context_alloc(ctx, 1, sizeof *id), count = 0;
    NEED(id);
    /* NetCDF would fetch a path that looks like an address. */
    char *local = realpath(path, NULL);
    const int code = local ? nc_open(local, NC_NOWRITE, id) : errno;
    free(local);
    TRY(check(ctx, path, code));
    NEED(context_defer(ctx, close_file, id));
    TRY(check(ctx, path, nc_inq_nvars(*id, &count)));
    for (int variable = 0; variable < count; variable++)
        TRY(add_variable(ctx, (StoredVariable){.path = path, .file = *id, .id = variable}, variables));
    return RHEI_OK;
}

Status stored_read(Context *ctx, const StoredVariable *variable, size_t slice, double *values)
{
    const size_t start[MOST_RANK] = {slice, variable->first_row, 0};
    return check(ctx, variable->path, nc_get_vara_double(variable->file, variable->id, start, variable->shape, values));
}

const StoredVariable *stored_find(const StoredVariables *variables, const char *name)
{
    for (size_t k = 0; k < variables->count; k++)
        if (strcmp(variables->items[k].name, name) == 0)
            return &variables->items[k];
    return NULL;
}

static Status check_axis(Context *ctx, const StoredVariables *variables, const Grid *grid, bool is_x, const Value *file)
{
    const StoredVariable *axis = stored_find(variables, is_x ? "x" : "y");
    const size_t count = (size_t)(is_x ? grid_columns(grid) : grid_rows(grid));
    if (!axis || axis->rank != 1 || axis->slice_size != count)
        return REJECT(ctx, file->place,
                      "\"%s\" has %zu points along %s, and [grid] has %zu; give both runs the same grid", file->path,
                      axis && axis->rank == 1 ? axis->slice_size : 0, is_x ? "x" : "y", count);
    double *positions = context_alloc(ctx, count, sizeof *positions);
    NEED(positions);
    TRY(stored_read(ctx, axis, 0, positions));
    for (size_t k = 0; k < count; k++) {
        const Point own = grid_to_map(grid, (Point){(double)k + 0.5, (double)k + 0.5});
        if (!(fabs(positions[k] - (is_x ? own.x : own.y)) <= 1e-6 * (is_x ? grid->dx : grid->dy)))
            return REJECT(
                ctx, file->place,
                "\"%s\" has a point at %s = %.10g where [grid] has one at %.10g; give both runs the same grid",
                file->path, axis->name, positions[k], is_x ? own.x : own.y);
    }
    context_free(ctx, positions);
    return RHEI_OK;
}

Status stored_check_grid(Context *ctx, const StoredVariables *variables, const Grid *grid, const Value *file)
{
    TRY(check_axis(ctx, variables, grid, true, file));
    return check_axis(ctx, variables, grid, false, file);
}
