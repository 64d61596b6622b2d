/* The VTK files of a run: fields.vtu, or one for each snapshot and fields.pvd. */
#include "output/vtk.h"
#include "run/run.h"

static Status put_field(rhei_run *run, Draft *draft, int field)
{
    const FieldSpec *spec = &run->model->fields[field];
    double *values = NULL, *second = NULL;
    TRY(run_fetch_field(run, field, &values));
    vtk_put(draft, &run->grid, spec->name, values);
    if (spec->vector && run_has_field(run, field + 1)) {
        TRY(run_fetch_field(run, field + 1, &second));
        TRY(vtk_put_pair(draft, &run->grid, spec->vector, values, second));
    }
    context_free(&run->ctx, values);
    context_free(&run->ctx, second);
    return RHEI_OK;
}

static Status write_grid(rhei_run *run, const char *name)
{
    const char *path = name ? publish_path(run, name, "vtu") : NULL;
    NEED(path);
    Draft *draft = NULL;
    TRY(vtk_open(&run->ctx, path, &run->grid, &draft));
    for (int field = 0; field < run->model->field_count; field++)
        if (run_has_field(run, field))
            TRY(put_field(run, draft, field));
    return vtk_commit(draft);
}

Status publish_vtk(rhei_run *run, bool final)
{
    if (!publishes(run, FORMAT_VTK))
        return RHEI_OK;
    if (is_steady(run))
        return final ? write_grid(run, "fields") : RHEI_OK;
    if (final) {
        const char *path = publish_path(run, "fields", "pvd");
        NEED(path);
        return vtk_write_collection(&run->ctx, path, run->vtk_times.items, run->vtk_times.count);
    }
    TRY(write_grid(run, context_format(&run->ctx, VTK_SNAPSHOT_NAME, run->vtk_times.count)));
    double *time = LIST_ADD(&run->ctx, run->vtk_times);
    NEED(time);
    *time = run->info.progress.time;
    return RHEI_OK;
}
