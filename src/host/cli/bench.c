#include "cli/cli.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_BACKENDS = 3, SMALLEST_SIDE = 16, SIZES = 7 };

typedef struct {
    rhei_backend about;
    double bandwidth, flops[2]; /* per second, in double and single precision; NaN on a simulator */
} Machine;

typedef struct {
    const Arguments *arguments;
    Machine machines[MOST_BACKENDS];
    int count;
    bool prints, has_gpu; /* a real one */
    json_t *rows, *sizes;
    rhei_error error;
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

static bool is_named(const rhei_backend *backend, const char *name) { return strcmp(backend->name, name) == 0; }

/* Large enough to fill the device and outgrow its caches, and small enough to wait for. */
static int side_for(const rhei_backend *backend, const rhei_benchmark *benchmark)
{
    if (backend->simulated)
        return benchmark->varied_key ? 2 : 64;
    return is_named(backend, "cuda") ? 2000 : is_named(backend, "cpu") ? 1000 : 250;
}

static rhei_status measure_roofs(Bench *bench, Machine *machine)
{
    rhei_options options = run_options(bench->arguments);
    options.backend = machine->about.name;
    machine->bandwidth = machine->flops[0] = machine->flops[1] = NAN;
    if (machine->about.simulated || rhei_measure_bandwidth(&options, &machine->bandwidth, &bench->error) != RHEI_OK ||
        rhei_measure_flops(&options, &machine->flops[0], &machine->flops[1], &bench->error) != RHEI_OK)
        return bench->error.status;
    if (bench->prints)
        printf("%s: %.1f GB/s; %.1f Gflop/s in double precision, %.1f in single\n", machine->about.name,
               1e-9 * machine->bandwidth, 1e-9 * machine->flops[0], 1e-9 * machine->flops[1]);
    return RHEI_OK;
}

static void report(Bench *bench, const Machine *machine, const Trial *trial, double speed_up)
{
    const rhei_benchmark *about = trial->benchmark;
    const double traffic = trial->rate * about->bytes_per_cell, peak = machine->flops[about->is_single];
    const double of_memory = traffic / machine->bandwidth, of_arithmetic = trial->rate * about->flops_per_cell / peak;
    const char *bound = machine->about.simulated ? NULL : of_memory > of_arithmetic ? "memory" : "arithmetic";
    const bool is_gpu = is_named(&machine->about, "cuda");
    // clang-format off
    json_array_append_new(bench->rows, json_pack("{ss ss so sb sI sI sf sf so so so so so so so ss? so so}",
        "name", about->name, "backend", machine->about.name, "device", json_text(trial->device),
        "simulated", machine->about.simulated, "cells", (json_int_t)trial->cells, "steps", (json_int_t)trial->steps,
        "bytes_per_cell", about->bytes_per_cell, "flops_per_cell", about->flops_per_cell,
        "cell_updates_per_second", json_number(trial->rate), "bytes_per_second", json_number(traffic),
        "bandwidth", json_number(machine->bandwidth), "bandwidth_share", json_number(of_memory),
        "peak_flops", json_number(peak), "roofline_share", json_number(fmax(of_memory, of_arithmetic)),
        "speed_up", json_number(speed_up), "bound", bound,
        "launches_per_step", json_number(is_gpu ? trial->launches : (double)NAN),
        "waits_per_step", json_number(is_gpu ? trial->waits : (double)NAN)));
    // clang-format on
    if (!bench->prints)
        return;
    printf("%-12s %-10s %9lld %6lld %6.0f %6.0f", about->name, machine->about.name, (long long)trial->cells,
           (long long)trial->steps, about->bytes_per_cell, about->flops_per_cell);
    if (bound)
        printf(" %12.1f %7.1f %5.0f %% of %s", 1e-6 * trial->rate, 1e-9 * traffic, 100 * fmax(of_memory, of_arithmetic),
               bound);
    else
        printf("  simulated: no times");
    if (is_gpu && !isnan(trial->launches))
        printf("; %.3g launches and %.3g waits a step", trial->launches, trial->waits);
    printf(isnan(speed_up) ? "\n" : "; %.3g times the CPU\n", speed_up);
    fflush(stdout);
}

static rhei_status time_benchmark(Bench *bench, const rhei_benchmark *benchmark)
{
    Trial trials[MOST_BACKENDS] = {{0}};
    double on_cpu = NAN;
    for (int m = 0; m < bench->count; m++) {
        const rhei_backend *backend = &bench->machines[m].about;
        trials[m] = (Trial){benchmark, side_for(backend, benchmark)};
        if (run_trial(bench->arguments, backend, &trials[m], &bench->error) != RHEI_OK)
            return bench->error.status;
        on_cpu = is_named(backend, "cpu") ? trials[m].rate : on_cpu;
    }
    for (int m = 0; m < bench->count; m++)
        report(bench, &bench->machines[m], &trials[m],
               is_named(&bench->machines[m].about, "cuda") ? trials[m].rate / on_cpu : (double)NAN);
    return RHEI_OK;
}

/* The cells from which the GPU stays ahead, or null. */
static json_t *find_crossover(const json_t *rates, const int64_t cells[SIZES])
{
    const json_t *gpu = json_object_get(rates, "cuda"), *cpu = json_object_get(rates, "cpu");
    size_t first = SIZES;
    while (gpu && cpu && first > 0 &&
           json_number_value(json_array_get(gpu, first - 1)) > json_number_value(json_array_get(cpu, first - 1)))
        first--;
    return first < SIZES ? json_integer(cells[first]) : json_null();
}

static rhei_status sweep_sizes(Bench *bench, const rhei_benchmark *benchmark)
{
    json_t *rates = json_object();
    json_object_set_new(json_object_get(bench->sizes, "rates"), benchmark->name, rates);
    int64_t cells[SIZES] = {0};
    for (const Machine *machine = bench->machines; machine < bench->machines + bench->count; machine++) {
        if (machine->about.simulated || is_named(&machine->about, "reference"))
            continue;
        json_object_set_new(rates, machine->about.name, json_array());
        for (int k = 0; k < SIZES; k++) {
            Trial trial = {benchmark, SMALLEST_SIDE << k};
            if (run_trial(bench->arguments, &machine->about, &trial, &bench->error) != RHEI_OK)
                return bench->error.status;
            cells[k] = trial.cells;
            json_array_append_new(json_object_get(rates, machine->about.name), json_number(trial.rate));
        }
    }
    json_t *crossover = find_crossover(rates, cells);
    if (bench->prints && json_is_integer(crossover))
        printf("%s: the GPU is ahead from %lld cells on\n", benchmark->name, (long long)json_integer_value(crossover));
    json_object_set_new(json_object_get(bench->sizes, "gpu_ahead_from_cells"), benchmark->name, crossover);
    if (json_object_size(rates) == 0)
        json_object_del(json_object_get(bench->sizes, "rates"), benchmark->name);
    return RHEI_OK;
}

/* Two typical benchmarks, or those that are named if there is a GPU to compare. */
static bool is_swept(const Bench *bench, const rhei_benchmark *benchmark)
{
    if (bench->arguments->setting_count > 0)
        return false;
    if (bench->arguments->operand_count > 0)
        return bench->has_gpu && is_chosen(bench->arguments, benchmark->name);
    return strcmp(benchmark->name, "dam-break") == 0 || strcmp(benchmark->name, "multigrid") == 0;
}

static rhei_status measure(Bench *bench)
{
    for (int m = 0; m < bench->count; m++)
        if (measure_roofs(bench, &bench->machines[m]) != RHEI_OK)
            return bench->error.status;
    if (bench->prints)
        printf("%-12s %-10s %9s %6s %6s %6s %12s %7s  share of the roofline\n", "benchmark", "back end", "cells",
               "steps", "bytes", "flops", "M updates/s", "GB/s");
    for (size_t k = 0; rhei_benchmark_at(k); k++)
        if (is_chosen(bench->arguments, rhei_benchmark_at(k)->name) &&
            time_benchmark(bench, rhei_benchmark_at(k)) != RHEI_OK)
            return bench->error.status;
    for (int k = 0; k < SIZES; k++)
        json_array_append_new(json_object_get(bench->sizes, "sides"), json_integer(SMALLEST_SIDE << k));
    for (size_t k = 0; rhei_benchmark_at(k); k++)
        if (is_swept(bench, rhei_benchmark_at(k)) && sweep_sizes(bench, rhei_benchmark_at(k)) != RHEI_OK)
            return bench->error.status;
    return RHEI_OK;
}

/* Only a folder that the user has named must be writable. */
static void publish(Bench *bench)
{
    json_t *report =
        json_pack("{ss sO sO}", "version", rhei_version(), "benchmarks", bench->rows, "sizes", bench->sizes);
    char *text = json_dumps(report, JSON_INDENT(2));
    json_decref(report);
    const char *folder = bench->arguments->out ? bench->arguments->out : "out/bench";
    if (text && !bench->prints)
        puts(text);
    if (rhei_bench_write(text, folder, &bench->error) == RHEI_OK && bench->prints)
        printf("bench.json, which holds all of this, and its plots are in %s\n", folder);
    if (bench->error.status != RHEI_OK && !bench->arguments->out) {
        fprintf(stderr, "warning: %s\n", bench->error.message);
        bench->error.status = RHEI_OK;
    }
    free(text);
}

rhei_status command_bench(const Arguments *arguments)
{
    if (check_names(arguments) != RHEI_OK)
        return RHEI_BAD_INPUT;
    const bool all = !arguments->backend || strcmp(arguments->backend, "auto") == 0;
    Bench bench = {.arguments = arguments, .prints = !(arguments->given & FLAG_JSON)};
    rhei_backend backend;
    for (size_t i = 0; i < MOST_BACKENDS && rhei_backend_at(i, &backend); i++) {
        if (!(all ? backend.available : is_named(&backend, arguments->backend)))
            continue;
        bench.machines[bench.count++].about = backend;
        bench.has_gpu |= is_named(&backend, "cuda") && !backend.simulated;
    }
    if (bench.count == 0)
        return usage_error("unknown back end \"%s\"; `rhei devices` lists them", arguments->backend);
    bench.rows = json_array();
    bench.sizes = json_pack("{s[] s{} s{}}", "sides", "rates", "gpu_ahead_from_cells");
    if (measure(&bench) == RHEI_OK)
        publish(&bench);
    json_decref(bench.rows);
    json_decref(bench.sizes);
    return print_error(&bench.error);
}
