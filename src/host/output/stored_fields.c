/* Reads a fields.nc back. */
#include "output/fields_file.h"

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
    const size_t start[MOST_RANK] = {slice, 0, 0};
    return check(ctx, variable->path, nc_get_vara_double(variable->file, variable->id, start, variable->shape, values));
}
