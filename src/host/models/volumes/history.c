#include "models/volumes/history.h"

Status history_add(Context *ctx, History *history, double residual, double tolerance, rhei_progress *progress)
{
    double *added = LIST_ADD(ctx, *history);
    NEED(added);
    progress->residual = *added = residual;
    progress->steps = (int64_t)history->count;
    const double first = history->items[0];
    progress->share = residual <= tolerance ? 1 : fmin(fmax(log(residual / first) / log(tolerance / first), 0), 0.999);
    return RHEI_OK;
}

Status history_read(Context *ctx, const History *history, SolverHistory *read)
{
    *read = (SolverHistory){context_alloc(ctx, history->count, sizeof(double)), history->items, history->count};
    NEED(read->iterations);
    for (size_t k = 0; k < history->count; k++)
        read->iterations[k] = (double)k + 1;
    return RHEI_OK;
}

Status history_fail(Context *ctx, const History *history, const char *what, const char *advice)
{
    SolverHistory read;
    TRY(history_read(ctx, history, &read));
    char list[2 * RHEI_NAME_SIZE];
    solver_history_describe(&read, list, sizeof list);
    return FAIL(ctx, RHEI_DIVERGED, "%s did not converge in %zu iterations; the residual was %s; %s", what,
                history->count, list, advice);
}
