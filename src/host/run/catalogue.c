/* What the library can tell without a case: its models, back ends and benchmarks. */
#include "case/describe.h"
#include "core/system.h"
#include "run/run.h"

#include <stdlib.h>

const char *rhei_version(void) { return RHEI_VERSION; }

const char *rhei_model_name(size_t index) { return model_at(index) ? model_at(index)->name : NULL; }

const char *rhei_model_summary(size_t index) { return model_at(index) ? model_at(index)->summary : NULL; }

static Status write_help(Context *ctx, const Model *model, FILE *out)
{
    (void)ctx;
    fprintf(out, "%s: %s\n", model->name, model->summary);
    describe_schema(out, model->schema);
    fputs("\nFields\n", out);
    for (int field = 0; field < model->field_count; field++)
        fprintf(out, "  %-20s %s (%s)\n", model->fields[field].name, model->fields[field].title,
                model->fields[field].unit);
    return RHEI_OK;
}

static Status write_template(Context *ctx, const Model *model, FILE *out)
{
    Ini starter;
    TRY(ini_parse(ctx, model->starter, model->name, &starter));
    fprintf(out, "; This case runs as it stands. `rhei help %s` has the form and range of each key.\n", model->name);
    describe_starter(out, model->schema, &starter);
    return RHEI_OK;
}

typedef Status Writer(Context *ctx, const Model *model, FILE *out);

static Status describe(Context *ctx, const char *name, Writer *write, char **text)
{
    if (!name || !text)
        return FAIL(ctx, RHEI_BAD_INPUT, "a model's text needs its name and a place to go");
    *text = NULL;
    const Model *model = NULL;
    TRY(model_find(ctx, name, (Place){NULL, 0}, &model));
    size_t size = 0;
    FILE *out = open_memstream(text, &size);
    const bool written = out && write(ctx, model, out) == RHEI_OK;
    if (out && fclose(out) == 0 && written)
        return RHEI_OK;
    free(*text);
    *text = NULL;
    return FAIL(ctx, RHEI_RESOURCE, "out of memory");
}

rhei_status rhei_model_help(const char *model, char **text, rhei_error *error)
{
    Context ctx = {0};
    (void)describe(&ctx, model, write_help, text);
    return context_close(&ctx, error);
}

rhei_status rhei_model_template(const char *model, char **text, rhei_error *error)
{
    Context ctx = {0};
    (void)describe(&ctx, model, write_template, text);
    return context_close(&ctx, error);
}

bool rhei_backend_at(size_t index, rhei_backend *backend)
{
    const char *name = device_backend_name(index);
    if (!name)
        return false;
    Context ctx = {0};
    Device *device = NULL;
    *backend = (rhei_backend){.name = name, .available = device_open(&ctx, name, 0, 0, &device) == RHEI_OK};
    const char *cause = strstr(ctx.error.message, ": ");
    snprintf(backend->description, sizeof backend->description, "%.500s",
             backend->available ? device_info(device)->description
             : cause            ? cause + 2
                                : ctx.error.message);
    if (backend->available) {
        backend->simulated = device_info(device)->simulated;
        backend->free_bytes = device_info(device)->free_bytes;
    }
    context_release(&ctx);
    return true;
}

static Status measure_bandwidth(Context *ctx, rhei_options options, double *bandwidth)
{
    enum { ROW = 4096, MOST_ROWS = 4096, TRIALS = 5, PASSES = 4 }; /* three arrays of 128 MB outgrow any cache */
    Device *device = NULL;
    TRY(device_open(ctx, options.backend, options.threads, (int64_t)ROW * MOST_ROWS, &device));
    const double row_bytes = 3.0 * ROW * sizeof(double);
    const Extent extent = {ROW, (int64_t)fmax(1, fmin(MOST_ROWS, 0.5 * device_info(device)->free_bytes / row_bytes))};
    double *arrays[3];
    for (size_t k = 0; k < COUNT_OF(arrays); k++)
        arrays[k] = device_alloc(device, (size_t)(extent.nx * extent.ny), sizeof(double));
    *bandwidth = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        const double started = wall_seconds();
        for (int pass = 0; pass < PASSES; pass++) /* in turn, so that every page is really there */
            launch_triad(device, extent,
                         &(TriadArgs){ROW, arrays[pass % 3], arrays[(pass + 1) % 3], arrays[(pass + 2) % 3]});
        double first = 0;
        TRY(device_download(device, &first, arrays[0], sizeof first));
        *bandwidth = fmax(*bandwidth, PASSES * row_bytes * (double)extent.ny / (wall_seconds() - started));
    }
    return RHEI_OK;
}

rhei_status rhei_measure_bandwidth(const rhei_options *options, double *bandwidth, rhei_error *error)
{
    if (!bandwidth)
        return refuse(error, RHEI_BAD_INPUT, "rhei_measure_bandwidth needs a place for the value");
    Context ctx = {0};
    (void)measure_bandwidth(&ctx, options_or_defaults(options), bandwidth);
    return context_close(&ctx, error);
}

const rhei_benchmark *rhei_benchmark_at(size_t index)
{
    for (size_t m = 0; model_at(m); m++)
        for (const rhei_benchmark *benchmark = model_at(m)->benchmarks; benchmark && benchmark->name; benchmark++)
            if (index-- == 0)
                return benchmark;
    return NULL;
}
