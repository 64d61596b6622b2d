/* From a case to a run that stands at time 0. Each stage finds all the mistakes that it can. */
#include "case/clock.h"
#include "core/system.h"
#include "run/run.h"

#include <stdlib.h>

rhei_options options_or_defaults(const rhei_options *options)
{
    rhei_options complete = RHEI_OPTIONS_INIT;
    if (options)
        memcpy(&complete, options, options->size && options->size < sizeof complete ? options->size : sizeof complete);
    return complete;
}

static Status read_case(rhei_run *run, const rhei_case *problem)
{
    Context *ctx = &run->ctx;
    TRY(case_compose(ctx, problem, &run->ini));
    const IniSection *head = ini_section(&run->ini, "case", NULL);
    const IniEntry *model = ini_entry(head, "model"), *title = ini_entry(head, "title");
    if (!model)
        return REJECT(ctx, head ? head->place : ((Place){run->ini.path, 0}),
                      "a case needs a section [case] with a key such as \"model = %s\"", model_at(0)->name);
    TRY(model_find(ctx, model->text, model->place, &run->model));
    run->adapted = *run->model;
    run->model = &run->adapted;
    if (run->model->adapt)
        TRY(run->model->adapt(ctx, &run->ini, &run->adapted));
    run->info.model = run->model->name;
    run->info.title = title ? title->text : run->model->name;
    if (case_read(ctx, &run->ini, run->model->schema, run->commons ? run->commons->units : NULL, &run->input) !=
        RHEI_RESOURCE) {
        (void)exact_read(run);
        (void)expect_read(run);
    }
    return ctx->error.status;
}

static Status check_fit(rhei_run *run, const char *where, double needed, double available)
{
    if (needed <= available)
        return RHEI_OK;
    record_error(&run->ctx, RHEI_RESOURCE, case_section(&run->input, run->model->lay_out ? "case" : "grid")->place,
                 "a grid of %lld x %lld cells needs %.4g GB of %s, and %.4g GB are available; choose larger cells or a "
                 "smaller area",
                 (long long)run->info.nx, (long long)run->info.ny, 1e-9 * needed, where, 1e-9 * available);
    return RHEI_RESOURCE;
}

/* Fields pass through one array on the device, and the output holds no more on the host than the set-up. */
static Status check_memory(rhei_run *run)
{
    const Footprint footprint = run->model->footprint(&run->input);
    const DeviceInfo *device = device_info(run->device);
    const double cells = (double)run->part->layout.size,
                 node_bytes = grid_fitting(case_section(&run->input, "grid")) ? sizeof(Point) : 0;
    const double on_host = cells * (footprint.setup_bytes + node_bytes);
    const double on_device = cells * (footprint.device_bytes + (device->is_host ? 0 : (double)sizeof(double)));
    run->info.bytes = on_device + (device->is_host ? on_host : 0);
    const double sharers = seat_of(run->crew->ranks).local_count;
    TRY(crew_agree(run->crew)); /* none has taken its memory yet */
    TRY(device->is_host ? check_fit(run, "memory", sharers * run->info.bytes, device->free_bytes)
                        : check_fit(run, "GPU memory", run->info.bytes, device->free_bytes));
    return check_fit(run, "host memory", sharers * on_host,
                     run->commons && run->commons->device ? run->commons->free_bytes : available_host_bytes());
}

/* A member of a batch is one block of threads, so only many of them gain from a GPU. */
static Status find_device(rhei_run *run)
{
    enum { LEAST_GPU_MEMBERS = 32 };
    const rhei_options *options = &run->options;
    const Batching *batching = run->model->batching;
    const int64_t cells = grid_cell_count(run->part);
    Commons *commons = run->commons;
    if (!batching || !commons)
        return device_open(&run->ctx, options, batching ? 1 : cells, &run->device);
    if (!commons->device) {
        const int64_t all = commons->count < LEAST_GPU_MEMBERS ? 1 : cells * (int64_t)commons->count;
        TRY(device_open(commons->ctx, options, all, &commons->device));
        commons->batching = batching;
        commons->free_bytes = fmin(device_info(commons->device)->free_bytes, available_host_bytes());
    }
    run->device = commons->device;
    return RHEI_OK;
}

static void measure_grid(rhei_run *run)
{
    run->info.nx = grid_columns(&run->grid);
    run->info.ny = grid_rows(&run->grid);
    run->info.is_mesh = run->grid.triangles;
}

static Status open_device(rhei_run *run)
{
    measure_grid(run);
    TRY(find_device(run));
    run->options.backend = run->info.backend = device_name(run->device);
    run->info.device = device_info(run->device)->description;
    run->info.simulated = device_info(run->device)->simulated;
    return check_memory(run);
}

static Status count_active_cells(rhei_run *run)
{
    measure_grid(run);
    double count = 0;
    FOR_OWN_CELLS (k, run->part)
        count += !run->part->active || run->part->active[k];
    TRY(crew_sum(run->crew, &count));
    run->info.cells = (int64_t)count;
    return RHEI_OK;
}

static void share_grid(rhei_run *run)
{
    const int count = run->all.count;
    if (count == 1)
        return;
    const char *reason = !run->model->why_whole ? "only floods can be split"
                         : run->grid.layout.ny < (int64_t)count * LEAST_OWN_ROWS
                             ? "the grid has too few rows to split"
                             : run->model->why_whole(&run->input, &run->grid);
    if (reason) {
        warn(&run->ctx, (Place){NULL, 0}, "%s, so the first of the %d ranks does all the work", reason, count);
        return;
    }
    run->own_part = part_create(&run->grid, run->all.index, count);
    run->part = &run->own_part;
    run->crew = &run->all;
    run->info.ranks = count;
}

static Status start(rhei_run *run)
{
    TRY(run->model->start(run->self, &run->watch.recorder, run->watch.probes));
    if (!run->model->batching || run->commons)
        return RHEI_OK;
    TRY(convoy_create(&run->ctx, run->device, run->model->batching, 1, &run->alone));
    return convoy_launch(&run->alone, &run, 1);
}

static Status begin(rhei_run *run)
{
    TRY(count_active_cells(run));
    TRY(watch_create(run));
    TRY(start(run));
    TRY(exact_check(run));
    run->results.names_only = true;
    TRY(run_update_results(run));
    run->results.names_only = false;
    TRY(expect_bind(run));
    if (!run->commons && run->all.index == 0)
        TRY(provenance_gather(run));
    run->last_checkpoint = wall_seconds();
    if (run->options.restart)
        return checkpoint_load(run);
    checkpoint_warn_of_older(run);
    return RHEI_OK;
}

static Status set_up(rhei_run *run, const rhei_case *problem)
{
    Context *ctx = &run->ctx;
    const char *folder = run->commons ? NULL : run->options.folder;
    if (folder)
        NEED(run->shared_folder = context_copy(ctx, folder, strlen(folder)));
    run->options.folder = run->all.index == 0 ? run->shared_folder : NULL;
    TRY(read_case(run, problem));
    TRY(clock_end(ctx, case_section(&run->input, "time"), &run->info.progress.end));
    const Section *grid = case_section(&run->input, "grid");
    TRY(run->model->lay_out ? run->model->lay_out(ctx, &run->input, &run->grid)
                            : grid_create(ctx, grid, run->model->on_nodes, &run->grid));
    TRY(crew_check_task(&run->all, case_checksum(problem)));
    share_grid(run);
    if (is_idle(run))
        return RHEI_OK;
    TRY(open_device(run));
    if (!run->model->lay_out) {
        TRY(grid_stretch(ctx, grid, &run->grid));
        TRY(grid_fit(&run->input.reader, grid, &run->grid));
    }
    TRY(gauges_read(run));
    run->offer = (Offer){
        .probed = (1U << run->model->probed_count) - 1, .pictures = 1U << run->model->picture, .streamlines = NO_FIELD};

    const Setup setup = {ctx, &run->input, run->part, run->device, run->info.progress.end, run->crew};
    if (run->model->create(&setup, &run->self, &run->offer) == RHEI_OK || !run->model->finds_grid)
        (void)watch_locate_probes(run);
    (void)publish_plan(run);
    TRY(ctx->error.status);
    return begin(run);
}

Status run_create_member(const rhei_case *problem, const rhei_options *options, Commons *commons, rhei_run **created,
                         rhei_error *error)
{
    const double started = wall_seconds();
    rhei_run *run = *created = calloc(1, sizeof *run);
    if (!run)
        return refuse(error, RHEI_RESOURCE, "out of memory");
    run->options = options_or_defaults(options);
    run->all = crew_of(&run->ctx, commons ? NULL : run->options.ranks);
    run->lone = crew_of(&run->ctx, NULL);
    run->crew = &run->lone;
    run->part = &run->grid;
    run->info.ranks = 1;
    run->info.backend = run->info.device = "none";
    run->commons = commons;
    run->results.ctx = &run->ctx;
    const Status reached = set_up(run, problem);
    if (reached != RHEI_OK && run->ctx.error_count == 0) /* what it shares has the cause */
        (void)FAIL(&run->ctx, reached, "the batch has failed");
    (void)crew_agree(&run->all);
    run->info.setup_seconds = wall_seconds() - started;
    const Status status = context_hand_over(&run->ctx, error);
    if (status != RHEI_OK) {
        rhei_run_destroy(run);
        *created = NULL;
    }
    return status;
}

rhei_status rhei_run_create(const rhei_case *problem, const rhei_options *options, rhei_run **created,
                            rhei_error *error)
{
    return problem && created ? run_create_member(problem, options, NULL, created, error)
                              : refuse(error, RHEI_BAD_INPUT, "rhei_run_create needs a case and a place for the run");
}

void rhei_run_destroy(rhei_run *run)
{
    if (run)
        context_release(&run->ctx);
    free(run);
}
