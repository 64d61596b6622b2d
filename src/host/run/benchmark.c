/* Timing the hot kernels, and the memory bandwidth to hold them against. */
#include "core/system.h"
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

/* The first tenth of the run warms up, and is not timed. */
static Status time_steps(rhei_run *run, rhei_timing *timing, rhei_error *error)
{
    const rhei_info *info = &run->info;
    TRY(rhei_run_advance(run, 0.1 * info->progress.end, error));
    const rhei_info warm = *info;
    TRY(rhei_run_advance(run, info->progress.end, error));
    *timing = (rhei_timing){info->progress.steps - warm.progress.steps, info->solve_seconds - warm.solve_seconds};
    return RHEI_OK;
}

static Status time_repeats(rhei_run *run, const Benchmark *benchmark, rhei_timing *timing)
{
    enum { REPEATS = 8 };
    benchmark->repeat(run->self);
    TRY(device_wait(run->device));
    *timing = (rhei_timing){0, -wall_seconds()};
    for (int k = 0; k < REPEATS; k++)
        timing->updates += benchmark->repeat(run->self);
    TRY(device_wait(run->device));
    timing->seconds += wall_seconds();
    return RHEI_OK;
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

static Status measure_bandwidth(Context *ctx, rhei_options options, double *bandwidth)
{
    enum { ROW = 4096, MOST_ROWS = 4096, TRIALS = 5, PASSES = 4 }; /* three arrays of 128 MB outgrow any cache */
    Device *device = NULL;
    TRY(device_open(ctx, &options, (int64_t)ROW * MOST_ROWS, &device));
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
        TRY(device_wait(device));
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
