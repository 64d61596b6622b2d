/* What the library can tell without a case: its models, back ends and benchmarks. */
#include "case/describe.h"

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
        fprintf(out, "  %-20s %-32s %s\n", model->fields[field].name, model->fields[field].title,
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
    *backend = (rhei_backend){.name = name,
                              .available = device_open(&ctx, &(rhei_options){.backend = name}, 0, &device) == RHEI_OK};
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
