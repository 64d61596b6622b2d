/* The progress of a run on standard error, and its interruption. */
#include "cli/cli.h"

#include <math.h>
#include <signal.h>
#include <time.h>
#include <unistd.h>

enum { BAR = 30 };

static double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The handler does nothing, but the kernel removes it as it is called. Its absence is the flag, and a
 * second signal ends the process at once. */
static void on_signal(int number) { (void)number; }

static const int interrupts[] = {SIGINT, SIGTERM};

void progress_begin(void)
{
    const struct sigaction action = {.sa_handler = on_signal, .sa_flags = (int)(SA_RESETHAND | SA_RESTART)};
    for (size_t i = 0; i < sizeof interrupts / sizeof *interrupts; i++)
        sigaction(interrupts[i], &action, NULL);
}

static bool was_interrupted(void)
{
    for (size_t i = 0; i < sizeof interrupts / sizeof *interrupts; i++) {
        struct sigaction action;
        if (sigaction(interrupts[i], NULL, &action) == 0 && action.sa_handler == SIG_DFL)
            return true;
    }
    return false;
}

static void show(const Progress *progress, const rhei_progress *state, double elapsed)
{
    const double share = state->share;
    const long left = (long)fmin(elapsed * (1 - share) / (share - progress->first_share), 1e8);
    if (progress->on_terminal)
        fprintf(stderr, "\r[%-*.*s] ", BAR, (int)(BAR * share), "##############################");
    if (progress->counts_members)
        fprintf(stderr, "%3.0f%%  %lld members done", floor(100 * share), (long long)state->steps);
    else if (state->end > 0)
        fprintf(stderr, "%3.0f%%  t = %.6g s  %lld steps", floor(100 * share), state->time, (long long)state->steps);
    else
        fprintf(stderr, "%3.0f%%  residual %.2e  %lld iterations", floor(100 * share), state->residual,
                (long long)state->steps);
    if (share > progress->first_share)
        fprintf(stderr, "  %ld:%02ld:%02ld left", left / 3600, left / 60 % 60, left % 60);
    fputs(progress->on_terminal ? "\033[K" : "\n", stderr);
}

static bool on_progress(const rhei_progress *state, void *user)
{
    Progress *progress = user;
    const double now = seconds_now();
    if (progress->started == 0) {
        progress->started = progress->last_shown = now;
        progress->first_share = state->share;
    }
    if (progress->shown && now - progress->last_shown > (progress->on_terminal ? 0.2 : 10)) {
        show(progress, state, now - progress->started);
        progress->last_shown = now;
    }
    if (now - progress->last_polled < 0.01) /* a small step takes less than a system call */
        return true;
    progress->last_polled = now;
    return !was_interrupted();
}

void progress_attach(Progress *progress, bool shown, rhei_options *options)
{
    *progress = (Progress){.shown = shown, .on_terminal = isatty(STDERR_FILENO)};
    options->on_progress = on_progress;
    options->user = progress;
}

void progress_end(const Progress *progress)
{
    if (progress->on_terminal && progress->last_shown > progress->started)
        fputs("\r\033[K", stderr);
    for (size_t i = 0; i < sizeof interrupts / sizeof *interrupts; i++)
        signal(interrupts[i], SIG_DFL);
}

rhei_status finish_with_progress(rhei_run *run, const Progress *progress, rhei_error *error)
{
    size_t note = 0, warning = 0; /* those of the set-up have been printed */
    while (rhei_run_note(run, note))
        note++;
    while (rhei_run_warning(run, warning))
        warning++;
    progress_begin();
    const rhei_status status = rhei_run_finish(run, error);
    progress_end(progress);
    for (; progress->shown && rhei_run_note(run, note); note++)
        fprintf(stderr, "note: %s\n", rhei_run_note(run, note));
    for (; rhei_run_warning(run, warning); warning++)
        fprintf(stderr, "warning: %s\n", rhei_run_warning(run, warning));
    return status;
}
