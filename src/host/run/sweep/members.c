/* Runs the members of a sweep: in batches where the model allows, and otherwise in turn. */
#include "core/system.h"
#include "output/files.h"
#include "run/sweep/sweep.h"

enum { MOST_IN_BATCH = 4096 };

typedef struct {
    rhei_sweep *sweep;
    Crew *crew;
    rhei_error error;  /* of the last member */
    size_t next, done; /* members */
    bool is_stopped;   /* by the user */
    bool has_checked;  /* the names of the results to show */
    /* The batch that is being gathered: */
    size_t count;
    rhei_run *runs[MOST_IN_BATCH], *going[MOST_IN_BATCH];
    size_t indices[MOST_IN_BATCH];
} Work;

/* `underway` is how much of the members that are not done has been run. */
static bool report_progress(Work *work, double underway)
{
    const rhei_options *options = &work->sweep->options;
    const double count = (double)work->sweep->count, ranks = work->crew->count; /* the others are taken to keep pace */
    const rhei_progress progress = {0, 0, (int64_t)fmin(ranks * (double)work->done, count),
                                    fmin(ranks * ((double)work->done + underway) / count, 1), 0};
    work->is_stopped |= options->on_progress && !options->on_progress(&progress, options->user);
    return !work->is_stopped;
}

static bool on_member_progress(const rhei_progress *progress, void *user)
{
    return report_progress(user, progress->share);
}

static Status set_up_member(Work *work, size_t index, Commons *commons, rhei_run **run)
{
    rhei_sweep *sweep = work->sweep;
    const size_t own = sweep->base.settings.count;
    FOR_EACH (const Input, input, sweep->inputs) {
        if (input->is_label || !sweep_input(sweep, index, input)[0])
            continue;
        IniEntry *setting = LIST_ADD(&sweep->ctx, sweep->base.settings);
        NEED(setting);
        *setting = (IniEntry){input->key, sweep_input(sweep, index, input), {input->origin}};
    }
    rhei_options options = sweep->options;
    options.on_progress = on_member_progress;
    options.user = work;
    options.restart = false;
    sweep->setup_seconds -= wall_seconds();
    (void)run_create_member(&sweep->base, &options, commons, run, &work->error);
    sweep->setup_seconds += wall_seconds();
    sweep->base.settings.count = own;
    return commons->ctx->error.status;
}

/* A misspelt result must not cost the time of a whole sweep. */
static Status check_names(Work *work, rhei_run *run)
{
    const Messages *plotted = &work->sweep->plotted;
    const Result *result = NULL;
    for (size_t k = 0; k < plotted->count && !work->has_checked; k++)
        if (run_find_result(run, plotted->items[k].text, (Place){"--show", 0}, &result) != RHEI_OK)
            return FAIL(&work->sweep->ctx, RHEI_BAD_INPUT, "%s", run->ctx.error.message);
    work->has_checked = true;
    return RHEI_OK;
}

static Status finish_member(Work *work, size_t index, rhei_run *run)
{
    if (run)
        (void)rhei_run_finish(run, &work->error);
    work->done++;
    return sweep_record(work->sweep, index, run, &work->error);
}

static bool has_room(const Work *work, const Commons *commons)
{
    const double bytes_per_run = 1e5, share = 0.25; /* the host has a copy of most */
    if (!commons->device)
        return true;
    const double used = device_used_bytes(commons->device) + bytes_per_run * (double)work->count;
    return work->count < MOST_IN_BATCH && used < share * commons->free_bytes;
}

/* Members that cannot go into a batch are done on the way. */
static Status gather_batch(Work *work, Commons *commons)
{
    while (work->next < work->sweep->count && has_room(work, commons) && report_progress(work, 0)) {
        const size_t index = work->next;
        work->next += (size_t)work->crew->count;
        rhei_run *run = NULL;
        Status status = set_up_member(work, index, commons, &run);
        if (status == RHEI_OK && run)
            status = check_names(work, run);
        if (status == RHEI_OK && run && run->model->batching) {
            work->indices[work->count] = index;
            work->runs[work->count++] = run;
            continue;
        }
        if (status == RHEI_OK)
            status = finish_member(work, index, run);
        rhei_run_destroy(run);
        TRY(status);
    }
    return RHEI_OK;
}

/* Those that need another launch; `underway` gets the sum of the shares that all have run. */
static size_t select_going(Work *work, double *underway)
{
    size_t going = 0;
    *underway = 0;
    for (size_t k = 0; k < work->count; k++) {
        const bool goes_on = run_wants_launch(work->runs[k]);
        if (goes_on)
            work->going[going++] = work->runs[k];
        *underway += goes_on ? work->runs[k]->info.progress.share : 1;
    }
    return going;
}

static Status advance_batch(Work *work, const Commons *commons)
{
    if (work->count == 0)
        return RHEI_OK;
    Convoy convoy;
    TRY(convoy_create(commons->ctx, commons->device, commons->batching, work->count, &convoy));
    work->sweep->solve_seconds -= wall_seconds();
    Status status = RHEI_OK;
    double underway = 0;
    for (size_t going = select_going(work, &underway);
         status == RHEI_OK && going > 0 && report_progress(work, underway); going = select_going(work, &underway))
        status = convoy_launch(&convoy, work->going, going);
    work->sweep->solve_seconds += wall_seconds();
    for (size_t k = 0; status == RHEI_OK && k < work->count; k++)
        if (!run_wants_launch(work->runs[k]))
            status = finish_member(work, work->indices[k], work->runs[k]);
    return status;
}

/* A device holds its memory until it closes, so each batch has its own. */
static Status run_batch(Work *work)
{
    Context scope = {0};
    Commons commons = {&scope, &work->sweep->units,
                       (work->sweep->count - work->next - 1) / (size_t)work->crew->count + 1};
    Status status = gather_batch(work, &commons);
    if (status == RHEI_OK)
        status = advance_batch(work, &commons);
    while (work->count > 0)
        rhei_run_destroy(work->runs[--work->count]);
    if (context_close(&scope, &work->error) != RHEI_OK)
        return FAIL(&work->sweep->ctx, work->error.status, "%s", work->error.message);
    return status;
}

/* The worst failure decides the status. */
static Status tell_failures(rhei_sweep *sweep)
{
    size_t failed = 0, worst = 0;
    for (size_t k = 0; k < sweep->count; k++) {
        failed += sweep->members[k].failure != RHEI_OK;
        worst = sweep->members[k].failure > sweep->members[worst].failure ? k : worst;
    }
    if (failed == 0)
        return RHEI_OK;
    return FAIL(&sweep->ctx, sweep->members[worst].failure, "%zu of %zu members failed; member %zu: %s", failed,
                sweep->count, worst + 1, sweep->members[worst].error);
}

static Status run_sweep(rhei_sweep *sweep, Crew *crew)
{
    Context *ctx = &sweep->ctx;
    if (sweep->axes.count == 0)
        return FAIL(ctx, RHEI_BAD_INPUT, "a sweep needs something to vary, as in --vary physics.manning=0.02,0.03");
    Work *work = context_alloc(ctx, 1, sizeof *work);
    NEED(work && (sweep->members = context_alloc(ctx, sweep->count, sizeof *sweep->members)));
    work->sweep = sweep;
    work->crew = crew;
    work->next = (size_t)crew->index;
    if (sweep->options.folder)
        TRY(folder_claim(ctx, sweep->options.folder, &sweep->claim));
    TRY(crew_check_task(crew, case_checksum(&sweep->base) + (uint32_t)sweep->count));
    Status status = RHEI_OK;
    while (status == RHEI_OK && work->next < sweep->count && !work->is_stopped)
        status = run_batch(work);
    double done = (double)work->done;
    TRY(sweep_share_rows(sweep, crew));
    TRY(crew_sum(crew, &done));
    TRY(crew_any(crew, &work->is_stopped));
    if (work->is_stopped)
        (void)FAIL(ctx, RHEI_INTERRUPTED, "interrupted after %.0f of %zu members", done, sweep->count);
    if (status != RHEI_OK && !sweep->model)
        return status;
    TRY(sweep_summarise(sweep));
    /* If no member got as far as a run, the files of an earlier sweep are worth more. */
    if (sweep->options.folder && sweep->model && sweep_write_tables(sweep) == RHEI_OK)
        (void)sweep_plot(sweep);
    return ctx->error_count ? ctx->error.status : tell_failures(sweep);
}

rhei_status rhei_sweep_run(rhei_sweep *sweep, const rhei_options *options, rhei_error *error)
{
    if (!sweep || sweep->members)
        return refuse(error, RHEI_BAD_INPUT, "rhei_sweep_run needs a sweep that has not run");
    sweep->options = options_or_defaults(options);
    Crew crew = crew_of(&sweep->ctx, sweep->options.ranks);
    sweep->options.folder = crew.index == 0 ? sweep->options.folder : NULL;
    (void)run_sweep(sweep, &crew);
    (void)crew_agree(&crew);
    if (sweep->ctx.error.status != RHEI_RESOURCE) /* or drafts may be left */
        folder_release(sweep->claim);
    return context_hand_over(&sweep->ctx, error);
}

const char *rhei_sweep_summary(const rhei_sweep *sweep) { return sweep ? sweep->summary : NULL; }
