/* Timing the hot kernels. */
#include "run/run.h"

static const Benchmark *benchmark_at(size_t index)
{
    for (size_t m = 0; model_at(m); m++)
        for (const Benchmark *benchmark = model_at(m)->benchmarks; benchmark && benchmark->about.name; benchmark++)
            if (index-- == 0)
                return benchmark;
    return NULL;
}

const rhei_benchmark *rhei_benchmark_at(size_t index)
{
    return benchmark_at(index) ? &benchmark_at(index)->about : NULL;
}

static void start_timing(rhei_run *run)
{
    run->info.timed_launches = -device_info(run->device)->launches;
    run->info.timed_waits = -device_info(run->device)->waits;
    device_start_stopwatch(run->device);
}

static Status stop_timing(rhei_run *run, rhei_timing *timing)
{
    run->info.timed_launches += device_info(run->device)->launches;
    run->info.timed_waits += device_info(run->device)->waits;
    return device_read_stopwatch(run->device, &timing->seconds);
}

/* The first tenth of the run warms up, and is not timed. */
static Status time_steps(rhei_run *run, rhei_timing *timing, rhei_error *error)
{
    const rhei_progress *progress = &run->info.progress;
    TRY(rhei_run_advance(run, 0.1 * progress->end, error));
    timing->updates = -progress->steps;
    start_timing(run);
    TRY(rhei_run_advance(run, progress->end, error));
    timing->updates += progress->steps;
    (void)stop_timing(run, timing);
    return context_hand_over(&run->ctx, error);
}

/* The second call records the graph. */
static Status time_repeats(rhei_run *run, const Benchmark *benchmark, rhei_timing *timing)
{
    enum { WARM_UPS = 2, REPEATS = 8 };
    for (int k = 0; k < WARM_UPS; k++)
        benchmark->repeat(run->self);
    timing->updates = 0;
    start_timing(run);
    for (int k = 0; k < REPEATS; k++)
        timing->updates += benchmark->repeat(run->self);
    return stop_timing(run, timing);
}

rhei_status rhei_run_benchmark(rhei_run *run, const char *name, rhei_timing *timing, rhei_error *error)
{
    const Benchmark *benchmark = run && name && timing ? run->model->benchmarks : NULL;
    while (benchmark && benchmark->about.name && strcmp(benchmark->about.name, name) != 0)
        benchmark++;
    if (!benchmark || !benchmark->about.name)
        return refuse(
            error, RHEI_BAD_INPUT,
            "rhei_run_benchmark needs a run, the name of a benchmark of its model, and a place for the timing");
    if (!benchmark->repeat)
        return time_steps(run, timing, error);
    (void)time_repeats(run, benchmark, timing);
    run->outcome = RUN_FAILED; /* its fields are spoilt */
    return context_hand_over(&run->ctx, error);
}
