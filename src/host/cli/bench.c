#include "cli/cli.h"

#include <math.h>
#include <string.h>

typedef struct {
    const Arguments *arguments;
    rhei_options options;
    rhei_backend backend;
    double bandwidth; /* bytes/s; NaN on a simulator */
    json_t *rows;
} Bench;

static bool is_chosen(const Arguments *arguments, const char *name)
{
    for (int i = 0; i < arguments->operand_count; i++)
        if (strcmp(arguments->operands[i], name) == 0)
            return true;
    return arguments->operand_count == 0;
}

static rhei_status check_names(const Arguments *arguments)
{
    for (int i = 0; i < arguments->operand_count; i++) {
        size_t k = 0;
        while (rhei_benchmark_at(k) && strcmp(rhei_benchmark_at(k)->name, arguments->operands[i]) != 0)
            k++;
        if (rhei_benchmark_at(k))
            continue;
        usage_error("unknown benchmark \"%s\"; there are:", arguments->operands[i]);
        for (k = 0; rhei_benchmark_at(k); k++)
            fprintf(stderr, "  %-12s %s\n", rhei_benchmark_at(k)->name, rhei_benchmark_at(k)->summary);
        return RHEI_BAD_INPUT;
    }
    return RHEI_OK;
}

/* Large enough to fill the device and outgrow its caches, and small enough to wait for. */
static const char *side_for(const rhei_backend *backend)
{
    if (backend->simulated)
        return "64";
    return strcmp(backend->name, "cuda") == 0 ? "2000" : strcmp(backend->name, "cpu") == 0 ? "1000" : "250";
}

static void report(Bench *bench, const rhei_benchmark *benchmark, const rhei_info *info, rhei_timing timing)
{
    const int64_t steps = timing.updates;
    const double rate = info->simulated ? (double)NAN : (double)info->cells * (double)steps / timing.seconds;
    const double traffic = rate * benchmark->bytes_per_cell;
    json_array_append_new(bench->rows, json_pack("{ss ss ss sb sI sI so so so so}", "name", benchmark->name, "backend",
                                                 info->backend, "device", info->device, "simulated", info->simulated,
                                                 "cells", (json_int_t)info->cells, "steps", (json_int_t)steps,
                                                 "cell_updates_per_second", json_number(rate), "bytes_per_second",
                                                 json_number(traffic), "bandwidth", json_number(bench->bandwidth),
                                                 "bandwidth_share", json_number(traffic / bench->bandwidth)));
    if (bench->arguments->given & FLAG_JSON)
        return;
    printf("%-12s %-10s %10lld %6lld ", benchmark->name, info->backend, (long long)info->cells, (long long)steps);
    if (info->simulated)
        printf("  simulated: no times\n");
    else
        printf("%12.1f %8.2f %5.0f %% of %.1f GB/s (%s)\n", 1e-6 * rate, 1e-9 * traffic,
               100 * traffic / bench->bandwidth, 1e-9 * bench->bandwidth, info->device);
    fflush(stdout);
}

/* As one run of the cells of all members. */
static rhei_status time_sweep(Bench *bench, const rhei_benchmark *benchmark, rhei_case *problem, rhei_error *error)
{
    char range[RHEI_NAME_SIZE];
    snprintf(range, sizeof range, "%s:%s", benchmark->varied_span,
             bench->backend.simulated ? "2" : side_for(&bench->backend));
    rhei_sweep *sweep = NULL;
    if (apply_settings(problem, bench->arguments, error) == RHEI_OK &&
        rhei_sweep_create(problem, &sweep, error) == RHEI_OK &&
        rhei_sweep_vary(sweep, benchmark->varied_key, range, error) == RHEI_OK &&
        rhei_sweep_run(sweep, &bench->options, error) == RHEI_OK) {
        json_t *summary = json_loads(rhei_sweep_summary(sweep), 0, NULL);
        const json_t *seconds = json_object_get(json_object_get(summary, "seconds"), "solve");
        const rhei_info info = {.backend = bench->backend.name,
                                .device = json_string_value(json_object_get(summary, "device")),
                                .simulated = bench->backend.simulated,
                                .cells = json_integer_value(json_object_get(summary, "cells"))};
        const double steps = json_number_value(json_object_get(summary, "cell_updates")) / (double)info.cells;
        report(bench, benchmark, &info,
               (rhei_timing){llround(steps), json_number_value(seconds) * round(steps) / steps});
        json_decref(summary);
    }
    rhei_sweep_destroy(sweep);
    rhei_case_destroy(problem);
    return error->status;
}

static rhei_status time_benchmark(Bench *bench, const rhei_benchmark *benchmark, rhei_error *error)
{
    rhei_case *problem = NULL;
    rhei_run *run = NULL;
    if (rhei_case_parse(benchmark->text, benchmark->name, &problem, error) != RHEI_OK)
        return error->status;
    if (benchmark->varied_key)
        return time_sweep(bench, benchmark, problem, error);
    rhei_case_set(problem, "parameters.n", side_for(&bench->backend), NULL);
    if (create_run(problem, bench->arguments, &bench->options, &run, error) != RHEI_OK)
        return error->status;
    rhei_timing timing;
    if (rhei_run_benchmark(run, benchmark->name, &timing, error) == RHEI_OK)
        report(bench, benchmark, rhei_run_info(run), timing);
    rhei_run_destroy(run);
    return error->status;
}

static rhei_status time_backend(Bench *bench, rhei_error *error)
{
    bench->options.backend = bench->backend.name;
    bench->bandwidth = NAN;
    if (!bench->backend.simulated && rhei_measure_bandwidth(&bench->options, &bench->bandwidth, error) != RHEI_OK)
        return error->status;
    for (size_t k = 0; rhei_benchmark_at(k); k++)
        if (is_chosen(bench->arguments, rhei_benchmark_at(k)->name) &&
            time_benchmark(bench, rhei_benchmark_at(k), error) != RHEI_OK)
            return error->status;
    return RHEI_OK;
}

rhei_status command_bench(const Arguments *arguments)
{
    if (check_names(arguments) != RHEI_OK)
        return RHEI_BAD_INPUT;
    const bool all = !arguments->backend || strcmp(arguments->backend, "auto") == 0;
    Bench bench = {.arguments = arguments, .options = run_options(arguments), .rows = json_array()};
    rhei_error error = {RHEI_OK, ""};
    if (!(arguments->given & FLAG_JSON))
        printf("%-12s %-10s %10s %6s %12s %8s  share of the triad's bandwidth\n", "benchmark", "back end", "cells",
               "steps", "M updates/s", "GB/s");
    bool found = false;
    for (size_t i = 0; error.status == RHEI_OK && rhei_backend_at(i, &bench.backend); i++) {
        if (all ? bench.backend.available : strcmp(arguments->backend, bench.backend.name) == 0) {
            found = true;
            time_backend(&bench, &error);
        }
    }
    if (found && error.status == RHEI_OK && (arguments->given & FLAG_JSON))
        print_json(json_pack("{ss sO}", "version", rhei_version(), "benchmarks", bench.rows));
    json_decref(bench.rows);
    return found ? print_error(&error)
                 : usage_error("unknown back end \"%s\"; `rhei devices` lists them", arguments->backend);
}
