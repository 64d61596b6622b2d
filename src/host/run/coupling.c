/* What a program needs to couple a run to another model: where its cells lie, and the values that it may set. */
#include "core/text.h"
#include "grid/sample.h"
#include "run/run.h"

Status run_check_count(rhei_run *run, size_t count)
{
    if (count == (size_t)grid_cell_count(&run->grid))
        return RHEI_OK;
    return FAIL(&run->ctx, RHEI_BAD_INPUT, "a field has %lld x %lld values, not %zu", (long long)run->info.nx,
                (long long)run->info.ny, count);
}

rhei_status rhei_run_positions(rhei_run *run, double *x, double *y, size_t count, rhei_error *error)
{
    if (!run || !x || !y)
        return refuse(error, RHEI_BAD_INPUT, "rhei_run_positions needs a run and places for x and y");
    const int64_t nx = run->grid.layout.nx;
    for (int64_t k = 0, end = run_check_count(run, count) == RHEI_OK ? (int64_t)count : 0; k < end; k++) {
        const int64_t i = k % nx, j = k / nx;
        const Point at = grid_to_map(&run->grid, (Point){(double)i + 0.5, (double)j + 0.5});
        x[k] = at.x;
        y[k] = at.y;
    }
    return context_hand_over(&run->ctx, error);
}

static Value *input_at(const rhei_run *run, size_t index)
{
    FOR_EACH (const Section, section, run->input.sections)
        for (size_t k = 0; section->spec->keys && section->spec->keys[k].name; k++)
            if (section->values[k].key && section->values[k].kind == VALUE_INPUT && index-- == 0)
                return &section->values[k];
    return NULL;
}

const char *rhei_run_input_name(const rhei_run *run, size_t index)
{
    const Value *input = run ? input_at(run, index) : NULL;
    return input ? input->key->input_name : NULL;
}

static Value *find_input(const rhei_run *run, const char *name)
{
    Value *input = NULL;
    for (size_t k = 0; (input = input_at(run, k)) && !text_equal(input->key->input_name, name);)
        k++;
    return input;
}

const char *rhei_run_unit(const rhei_run *run, const char *name)
{
    for (int field = 0; run && name && field < run->model->field_count; field++)
        if (run_has_field(run, field) && text_equal(run->model->fields[field].name, name))
            return run->model->fields[field].unit;
    const Value *input = run && name ? find_input(run, name) : NULL;
    return input ? input->key->unit : NULL;
}

static Status set_input(rhei_run *run, const char *name, const double *values, size_t count)
{
    Value *input = find_input(run, name);
    if (!input)
        return FAIL(&run->ctx, RHEI_BAD_INPUT,
                    "this case has no input \"%.80s\"; a key becomes one by the value \"input\"", name);
    TRY(run_check_count(run, count));
    const Grid *part = run->part;
    const size_t cells = (size_t)grid_cell_count(part);
    double *own = context_alloc(&run->ctx, cells, sizeof *own);
    NEED(own);
    memcpy(own, values + part->rows_below * part->layout.nx, cells * sizeof *own);
    const Status status = sample_check(&(Sampling){&run->ctx, part}, input, own);
    context_free(&run->ctx, status == RHEI_OK ? input->cells : own);
    TRY(status);
    input->cells = own;
    input->edition++;
    return RHEI_OK;
}

rhei_status rhei_run_set_input(rhei_run *run, const char *name, const double *values, size_t count, rhei_error *error)
{
    if (!run || !name || !values)
        return refuse(error, RHEI_BAD_INPUT, "rhei_run_set_input needs a run, a name and values");
    (void)set_input(run, name, values, count);
    (void)crew_agree(&run->all);
    return context_hand_over(&run->ctx, error);
}
