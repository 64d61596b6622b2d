/* The residuals of an outer iteration, kept on the host. */
#ifndef RHEI_MODELS_HISTORY_H
#define RHEI_MODELS_HISTORY_H

#include "linear/solver.h"

typedef LIST_OF(double) History;

/* Notes one more iteration. Its share of the way is in decades, and 1 once the tolerance is met. */
Status history_add(Context *ctx, History *history, double residual, double tolerance, rhei_progress *progress);

Status history_read(Context *ctx, const History *history, SolverHistory *read);

/* Records that `what` has not converged, with some of the residuals and then the advice. */
Status history_fail(Context *ctx, const History *history, const char *what, const char *advice);

#endif
