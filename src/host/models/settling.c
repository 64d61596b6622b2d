#include "models/settling.h"

Status steady_march_create(Context *ctx, Device *device, const Case *input, SteadyMarch *march)
{
    const Settling settling = {case_number(input, "solver", "tolerance"),
                               (int64_t)case_number(input, "solver", "max_iterations"), 1};
    *march = (SteadyMarch){ctx, device, device_clone(device, &settling, 1, sizeof settling), settling.tolerance};
    return device_status(device);
}

Status steady_march_history(const SteadyMarch *march, SolverHistory *history)
{
    *history = (SolverHistory){0};
    if (!march->settling)
        return RHEI_OK;
    Settling settling;
    TRY(device_download(march->device, &settling, march->settling, sizeof settling));
    const size_t room = LOGGED_RESIDUALS + 1;
    NEED(history->iterations = context_alloc(march->ctx, 2 * room, sizeof(double)));
    history->residuals = history->iterations + room;
    for (int64_t k = 0; k < settling.count && 1 + k * settling.stride < march->last.steps; k++) {
        history->iterations[history->count] = (double)(1 + k * settling.stride);
        history->residuals[history->count++] = settling.log[k];
    }
    history->iterations[history->count] = (double)march->last.steps;
    history->residuals[history->count++] = march->last.residual;
    return RHEI_OK;
}

Status steady_march_follow(SteadyMarch *march, Pulse pulse, rhei_progress *progress)
{
    march->last = pulse;
    progress->steps = pulse.steps;
    progress->residual = pulse.residual;
    const double decades = pulse.steps ? log(pulse.residual) / log(fmin(march->tolerance, 0.1)) : 0;
    progress->share = pulse.state == PULSE_SETTLED ? 1 : fmin(fmax(decades, 0), 0.999);
    if (pulse.state != PULSE_EXHAUSTED)
        return RHEI_OK;
    SolverHistory history;
    TRY(steady_march_history(march, &history));
    char list[2 * RHEI_NAME_SIZE];
    solver_history_describe(&history, list, sizeof list);
    return FAIL(march->ctx, RHEI_DIVERGED,
                "the flow did not settle in %lld steps; its change in a step was %s; raise max_iterations or "
                "tolerance in [solver], or give [time] an end",
                (long long)pulse.steps, list);
}

Status steady_check(Context *ctx, const Value *value)
{
    if (!value || !(value->uses & OF_T))
        return RHEI_OK;
    return REJECT(ctx, value->place, "%s varies with time, but a case without [time] is steady", value->key->name);
}

void steady_march_keep(SteadyMarch *march, Archive *archive)
{
    ARCHIVE(archive, "march pulse", march->last);
    archive_device(archive, "settling", march->settling, sizeof(Settling));
}
