/* Measures the roofs of a back end, against which the benchmarks are held. */
#include "run/run.h"

enum { ROW = 4096, MOST_ROWS = 4096, TRIALS = 5, PASSES = 4 }; /* three arrays of 128 MB outgrow any cache */

typedef struct {
    Device *device;
    Extent extent;
    double *arrays[3];
} Yard;

static Status yard_create(Context *ctx, const rhei_options *options, Yard *yard)
{
    const rhei_options complete = options_or_defaults(options);
    TRY(device_open(ctx, &complete, (int64_t)ROW * MOST_ROWS, &yard->device));
    const double fitting_rows = 0.5 * device_info(yard->device)->free_bytes / (3.0 * ROW * sizeof(double));
    yard->extent = (Extent){ROW, (int64_t)fmax(1, fmin(MOST_ROWS, fitting_rows))};
    for (size_t k = 0; k < COUNT_OF(yard->arrays); k++)
        yard->arrays[k] = device_alloc(yard->device, (size_t)(ROW * yard->extent.ny), sizeof(double));
    return device_status(yard->device);
}

/* The best of a few trials, in `each` per second. The triad takes the arrays in turn, so that every page is really
 * there. */
static Status measure(const Yard *yard, KernelId kernel, double each, double *rate)
{
    double *const *arrays = yard->arrays;
    const Extent extent = {ROW, kernel == KERNEL_triad ? yard->extent.ny : yard->extent.ny / 16 + 1};
    *rate = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        device_start_stopwatch(yard->device);
        for (int pass = 0; pass < PASSES; pass++) {
            if (kernel == KERNEL_triad)
                launch_triad(yard->device, extent,
                             &(TriadArgs){ROW, arrays[pass % 3], arrays[(pass + 1) % 3], arrays[(pass + 2) % 3]});
            else
                device_launch(yard->device, kernel, extent, &(ChurnArgs){ROW, arrays[0]}, NULL);
        }
        double seconds = 0;
        TRY(device_read_stopwatch(yard->device, &seconds));
        *rate = fmax(*rate, PASSES * each * ROW * (double)extent.ny / seconds);
    }
    return RHEI_OK;
}

rhei_status rhei_measure_bandwidth(const rhei_options *options, double *bandwidth, rhei_error *error)
{
    if (!bandwidth)
        return refuse(error, RHEI_BAD_INPUT, "rhei_measure_bandwidth needs a place for the value");
    Context ctx = {0};
    Yard yard;
    if (yard_create(&ctx, options, &yard) == RHEI_OK)
        (void)measure(&yard, KERNEL_triad, 3 * sizeof(double), bandwidth);
    return context_close(&ctx, error);
}

rhei_status rhei_measure_flops(const rhei_options *options, double *in_double, double *in_single, rhei_error *error)
{
    if (!in_double || !in_single)
        return refuse(error, RHEI_BAD_INPUT, "rhei_measure_flops needs places for the values");
    Context ctx = {0};
    Yard yard;
    if (yard_create(&ctx, options, &yard) == RHEI_OK &&
        measure(&yard, KERNEL_churn_double, CHURN_FLOPS, in_double) == RHEI_OK)
        (void)measure(&yard, KERNEL_churn_single, CHURN_FLOPS, in_single);
    return context_close(&ctx, error);
}
