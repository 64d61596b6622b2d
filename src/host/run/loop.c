/* The loop over time, or over the iterations of a steady case. */
#include "core/system.h"
#include "run/run.h"

static bool has_reached(const rhei_run *run, double target)
{
    return is_steady(run) ? run->info.progress.share >= 1 : run->info.progress.time >= target;
}

static Status follow_pulse(rhei_run *run)
{
    rhei_progress *progress = &run->info.progress;
    progress->time = is_steady(run) ? 0 : run->pulse.time;
    progress->steps = run->pulse.steps;
    return run->model->batching->follow(run->self, run->pulse, progress);
}

/* A member of a batch has taken all its steps by now. A steady one is launched towards infinity. */
static Status take_steps(rhei_run *run, double target)
{
    if (!run->model->batching)
        return run->model->advance(run->self, target, &run->info.progress);
    run->target = is_steady(run) ? HUGE_VAL : target;
    if (run->pulse.state == PULSE_GOING)
        TRY(convoy_launch(&run->alone, &run, 1));
    return follow_pulse(run);
}

bool run_wants_launch(rhei_run *run)
{
    if (run->pulse.state != PULSE_GOING)
        return false;
    (void)follow_pulse(run);
    if (!is_steady(run))
        run->info.progress.share = run->info.progress.time / run->info.progress.end;
    const double *times = run->snapshot_times.items;
    while (run->next_snapshot < run->snapshot_times.count && times[run->next_snapshot] <= run->info.progress.time)
        run->next_snapshot++;
    run->target = run->next_snapshot < run->snapshot_times.count ? times[run->next_snapshot] : HUGE_VAL;
    return !has_reached(run, run->info.progress.end);
}

Status run_output(rhei_run *run, Status (*write)(rhei_run *))
{
    const double started = wall_seconds();
    const Status status = run_lead(run, write);
    run->info.output_seconds += wall_seconds() - started;
    return status;
}

static Status save(rhei_run *run)
{
    const double started = wall_seconds();
    const Status status = checkpoint_save(run);
    run->info.output_seconds += wall_seconds() - started;
    return status;
}

/* Between two batches: a checkpoint if one is due, and the user's wish to stop. A run that is done needs neither. */
static Status pause_between(rhei_run *run)
{
    const double usual_interval = 600,
                 interval = run->options.checkpoint_seconds != 0 ? run->options.checkpoint_seconds : usual_interval;
    const rhei_progress *progress = &run->info.progress;
    struct {
        bool stops, saves;
    } wish = {run->options.on_progress && !run->options.on_progress(progress, run->options.user),
              run->shared_folder && interval > 0 && wall_seconds() - run->last_checkpoint >= interval};
    TRY(crew_merge(run->crew, &wish, sizeof wish));
    if (has_reached(run, progress->end))
        return RHEI_OK;
    if (run->shared_folder && (wish.stops || wish.saves))
        TRY(save(run));
    if (!wish.stops)
        return RHEI_OK;
    return FAIL(&run->ctx, RHEI_INTERRUPTED, "interrupted after %lld steps, at t = %.9g s%s",
                (long long)progress->steps, progress->time, run->shared_folder ? "; --restart goes on from here" : "");
}

static Status solve_to(rhei_run *run, double target)
{
    rhei_progress *progress = &run->info.progress;
    while (!has_reached(run, target)) {
        run->results_are_current = false;
        const double started = wall_seconds();
        const Status status = take_steps(run, target);
        run->info.solve_seconds += wall_seconds() - started;
        if (!is_steady(run))
            progress->share = progress->time / progress->end;
        TRY(status);
        TRY(filming_follow(run));
        TRY(pause_between(run));
    }
    return RHEI_OK;
}

/* Steps land on the times of snapshots whether or not files are written, so the answer is the same. */
static Status advance_to(rhei_run *run, double time)
{
    for (; run->next_snapshot < run->snapshot_times.count; run->next_snapshot++) {
        const double snapshot = run->snapshot_times.items[run->next_snapshot];
        if (snapshot > time)
            break;
        if (!is_steady(run)) /* whose only snapshot just opens the output */
            TRY(solve_to(run, snapshot));
        TRY(run_output(run, publish_snapshot));
        if (snapshot == 0)
            TRY(filming_follow(run));
    }
    return solve_to(run, time);
}

static Status advance(rhei_run *run, double time)
{
    const rhei_progress *progress = &run->info.progress;
    if (run->outcome == RUN_DIVERGED) /* the model says again why */
        return take_steps(run, progress->end);
    if (run->outcome == RUN_FAILED)
        return FAIL(&run->ctx, RHEI_RESOURCE, "the run has failed earlier");
    const Status status = advance_to(run, time);
    run->outcome = status == RHEI_OK            ? RUN_GOING
                   : status == RHEI_DIVERGED    ? RUN_DIVERGED
                   : status == RHEI_INTERRUPTED ? RUN_INTERRUPTED
                                                : RUN_FAILED;
    return status;
}

rhei_status rhei_run_advance(rhei_run *run, double time, rhei_error *error)
{
    if (!run || run->summary)
        return refuse(error, RHEI_BAD_INPUT, "rhei_run_advance needs a run that has not been finished");
    const rhei_progress *progress = &run->info.progress;
    if (!(time >= progress->time && time <= progress->end)) {
        (void)FAIL(&run->ctx, RHEI_BAD_INPUT, "cannot advance to %.9g s: the run is at %.9g s and ends at %.9g s", time,
                   progress->time, progress->end);
        return context_hand_over(&run->ctx, error);
    }
    if (!is_idle(run))
        (void)advance(run, time);
    (void)crew_agree(&run->all);
    return context_hand_over(&run->ctx, error);
}

rhei_status rhei_run_checkpoint(rhei_run *run, rhei_error *error)
{
    if (!run || run->summary || !run->shared_folder || run->outcome == RUN_DIVERGED || run->outcome == RUN_FAILED)
        return refuse(error, RHEI_BAD_INPUT, "rhei_run_checkpoint needs a run with a folder, that can go on");
    const rhei_progress *progress = &run->info.progress;
    if (!is_idle(run) && progress->steps > 0 && !has_reached(run, progress->end))
        (void)save(run);
    else if (!is_idle(run))
        (void)FAIL(&run->ctx, RHEI_BAD_INPUT, "a checkpoint needs a run that has begun and has not ended");
    (void)crew_agree(&run->all);
    return context_hand_over(&run->ctx, error);
}

static Status finish(rhei_run *run)
{
    if (advance(run, run->info.progress.end) == RHEI_OK)
        run->outcome = RUN_FINISHED;
    if (run->outcome == RUN_FAILED)
        return RHEI_RESOURCE;
    run->info.output_seconds -= wall_seconds();
    const Status status = run_update_results(run);
    run->info.output_seconds += wall_seconds();
    TRY(status);
    if (run_output(run, publish_final) != RHEI_OK && run->outcome == RUN_FINISHED)
        run->outcome = RUN_FAILED;
    if (run->outcome != RUN_FAILED && publish_report(run) != RHEI_OK && run->outcome == RUN_FINISHED)
        run->outcome = RUN_FAILED;
    TRY(summary_publish(run));
    if (run->outcome == RUN_FINISHED)
        checkpoint_discard(run);
    segments_discard(run);
    if (run->ctx.error.status != RHEI_RESOURCE && run->outcome != RUN_FAILED) /* or drafts may be left */
        folder_release(run->claim);
    return run->outcome == RUN_FINISHED ? expect_check(run) : RHEI_OK;
}

rhei_status rhei_run_finish(rhei_run *run, rhei_error *error)
{
    if (!run || run->summary)
        return refuse(error, RHEI_BAD_INPUT, "rhei_run_finish needs a run that has not been finished");
    if (!is_idle(run))
        (void)finish(run);
    (void)crew_agree(&run->all);
    return context_hand_over(&run->ctx, error);
}
