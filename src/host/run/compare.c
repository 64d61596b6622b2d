/* Differences between two runs, or between what two runs wrote. */
#include "grid/stored.h"
#include "run/run.h"

typedef struct {
    double largest, squares, count;
} Tally;

/* Two gaps agree. A gap and a number are infinitely far apart. */
static void tally_add(Tally *tally, double a, double b, double scale)
{
    if (isnan(a) && isnan(b))
        return;
    const double difference = a == b ? 0 : fabs(a - b) / scale;
    const double size = isnan(difference) ? HUGE_VAL : difference;
    tally->largest = fmax(tally->largest, size);
    tally->squares += size * size;
    tally->count++;
}

static void tally_arrays(Tally *tally, const double *a, const double *b, size_t count)
{
    for (size_t k = 0; k < count; k++)
        tally_add(tally, a[k], b[k], 1);
}

static void tally_report(Tally tally, const char *name, rhei_difference_handler *handler, void *user)
{
    handler(&(rhei_difference){name, tally.largest, sqrt(tally.squares / fmax(tally.count, 1))}, user);
}

static Status compare_runs(Context *ctx, rhei_run *a, rhei_run *b, rhei_difference_handler *handler, void *user)
{
    if (a->model->name != b->model->name || a->info.nx != b->info.nx || a->info.ny != b->info.ny ||
        a->offer.fields != b->offer.fields)
        return FAIL(ctx, RHEI_BAD_INPUT, "the two runs differ in their model, grid or fields");
    const size_t count = (size_t)grid_cell_count(&a->grid);
    double *values = context_alloc(ctx, 2 * count, sizeof *values);
    NEED(values);
    for (int field = 0; field < a->model->field_count; field++) {
        if (!run_has_field(a, field))
            continue;
        TRY(a->model->read_field(a->self, field, values));
        TRY(b->model->read_field(b->self, field, values + count));
        Tally tally = {0};
        tally_arrays(&tally, values, values + count, count);
        tally_report(tally, a->model->fields[field].name, handler, user);
    }
    TRY(run_update_results(a));
    TRY(run_update_results(b));
    Tally tally = {0};
    for (size_t i = 0; i < a->results.list.count; i++) {
        const Result *first = &a->results.list.items[i], *second = results_find(&b->results, first->name);
        if (!first->is_effort)
            tally_add(&tally, first->value, second ? second->value : (double)NAN, fmax(fabs(first->value), 1));
    }
    tally_report(tally, "results", handler, user);
    return RHEI_OK;
}

rhei_status rhei_compare_runs(rhei_run *a, rhei_run *b, rhei_difference_handler *handler, void *user, rhei_error *error)
{
    if (!a || !b || !handler)
        return refuse(error, RHEI_BAD_INPUT, "rhei_compare_runs needs two runs and a handler");
    Context own = {0};
    (void)compare_runs(&own, a, b, handler, user);
    context_release(&own);
    return context_hand_over(own.error_count ? &own : a->ctx.error_count ? &a->ctx : &b->ctx, error);
}

static Status compare_variable(Context *ctx, const StoredVariable *a, const StoredVariable *b, Tally *tally)
{
    if (a->slices != b->slices || a->slice_size != b->slice_size)
        return FAIL(
            ctx, RHEI_BAD_INPUT,
            "the runs have different grids or snapshots: %s has %zu x %zu values in one and %zu x %zu in the other",
            a->name, a->slices, a->slice_size, b->slices, b->slice_size);
    double *values = context_alloc(ctx, a->slice_size, 2 * sizeof *values);
    NEED(values);
    for (size_t slice = 0; slice < a->slices; slice++) {
        TRY(stored_read(ctx, a, slice, values));
        TRY(stored_read(ctx, b, slice, values + a->slice_size));
        tally_arrays(tally, values, values + a->slice_size, a->slice_size);
    }
    context_free(ctx, values);
    return RHEI_OK;
}

static Status open_folder(Context *ctx, const char *folder, StoredVariables *variables)
{
    const char *path = context_format(ctx, "%s/fields.nc", folder);
    NEED(path);
    return stored_open(ctx, path, variables);
}

/* A map that only one of the runs was asked for is no difference. */
static Status compare_folders(Context *ctx, const char *a, const char *b, rhei_difference_handler *handler, void *user)
{
    StoredVariables first, second;
    TRY(open_folder(ctx, a, &first));
    TRY(open_folder(ctx, b, &second));
    bool any_field = false;
    for (size_t i = 0; i < first.count; i++) {
        for (size_t k = 0; k < second.count; k++) {
            if (strcmp(first.items[i].name, second.items[k].name) != 0)
                continue;
            Tally tally = {0};
            TRY(compare_variable(ctx, &first.items[i], &second.items[k], &tally));
            tally_report(tally, first.items[i].name, handler, user);
            any_field |= first.items[i].rank > 1;
        }
    }
    return any_field ? RHEI_OK : FAIL(ctx, RHEI_BAD_INPUT, "\"%s\" and \"%s\" have no field in common", a, b);
}

rhei_status rhei_compare_folders(const char *a, const char *b, rhei_difference_handler *handler, void *user,
                                 rhei_error *error)
{
    if (!a || !b || !handler)
        return refuse(error, RHEI_BAD_INPUT, "rhei_compare_folders needs two folders and a handler");
    Context ctx = {0};
    (void)compare_folders(&ctx, a, b, handler, user);
    return context_close(&ctx, error);
}
