/* Chooses a back end, and turns its failures into errors. */
#include "device.h"

#include "backend.h"
#include "core/crew.h"
#include "core/system.h"

#include <string.h>

/* Below this a step is over before a GPU has launched it. An estimate: no card has been timed. */
enum { LEAST_GPU_CELLS = 40000 };

enum { MOST_ROUTINES = 64 };

typedef struct {
    void (*routine)(const Job *job);
    Job job;
    void *recording;
} Routine;

struct Device {
    Context *ctx;
    const char *name;
    const Backend *backend;
    void *self;
    DeviceInfo info;
    bool failed;
    void *staging;
    size_t staging_bytes;
    double used_bytes, stopwatch;
    Routine routines[MOST_ROUTINES];
    int routine_count;
    bool is_repeating;
};

static const char *const backend_names[] = {"cuda", "cpu", "reference"};

const char *device_backend_name(size_t index) { return index < COUNT_OF(backend_names) ? backend_names[index] : NULL; }

/* The module stays loaded: the CUDA runtime cannot be unloaded safely. */
static Failure load_cuda_module(const Backend **backend)
{
    if (!RHEI_HAS_CUDA)
        return "this build has no CUDA back end; install the CUDA toolkit (nvcc) and build again";
    BackendEntry *entry = NULL;
    const Failure failure = load_module("librhei_cuda.so", CUDA_ENTRY_NAME, false, &entry);
    if (failure)
        return failure;
    *backend = entry();
    return strcmp((*backend)->version, RHEI_VERSION) == 0 ? NULL : "the CUDA module belongs to another version";
}

static void close_device(void *handle)
{
    Device *device = handle;
    if (device->self)
        device->backend->close(device->self);
    device->self = NULL;
}

static Failure try_open(Device *device, const char *name, DeviceRequest request)
{
    close_device(device);
    device->name = name;
    device->backend = strcmp(name, "cpu") == 0 ? cpu_backend() : reference_backend();
    const Failure failure = strcmp(name, "cuda") == 0 ? load_cuda_module(&device->backend) : NULL;
    return failure ? failure : device->backend->open(&device->self, request, &device->info);
}

static Failure open_automatically(Device *device, DeviceRequest request, int64_t cells)
{
    const Failure no_gpu =
        cells < LEAST_GPU_CELLS ? "the case is too small to gain from a GPU" : try_open(device, "cuda", request);
    if (!no_gpu)
        return NULL;
    note(device->ctx, "running on the CPU: %s", no_gpu);
    return try_open(device, "cpu", request);
}

Status device_open(Context *ctx, const rhei_options *options, int64_t cells, Device **device)
{
    const char *name = NULL, *backend = options->backend;
    const int threads = options->threads;
    const DeviceRequest request = {threads, seat_of(options->ranks).local_index, seat_of(options->ranks).local_count};
    for (size_t i = 0; backend && i < COUNT_OF(backend_names); i++)
        if (strcmp(backend, backend_names[i]) == 0)
            name = backend_names[i];
    if (!name && backend && strcmp(backend, "auto") != 0)
        return FAIL(ctx, RHEI_BAD_INPUT, "unknown back end \"%s\"; choose auto, cuda, cpu or reference", backend);
    if (threads < 0 || threads > MOST_THREADS)
        return FAIL(ctx, RHEI_BAD_INPUT, "the number of threads must be from 1 to %d, not %d", MOST_THREADS, threads);
    NEED(*device = context_alloc(ctx, 1, sizeof **device));
    (*device)->ctx = ctx;
    NEED(context_defer(ctx, close_device, *device));
    const Failure failure = name ? try_open(*device, name, request) : open_automatically(*device, request, cells);
    return failure ? FAIL(ctx, RHEI_RESOURCE, "cannot use the %s back end: %s", (*device)->name, failure) : RHEI_OK;
}

const char *device_name(const Device *device) { return device->name; }

const DeviceInfo *device_info(const Device *device) { return &device->info; }

Status device_status(const Device *device)
{
    if (device->failed && device->ctx->error_count == 0)
        return FAIL(device->ctx, RHEI_RESOURCE, "the %s back end has failed earlier", device->name);
    return device->failed ? RHEI_RESOURCE : RHEI_OK;
}

double device_used_bytes(const Device *device) { return device->used_bytes; }

static void check(Device *device, Failure failure)
{
    if (!failure)
        return;
    device->failed = true;
    (void)FAIL(device->ctx, RHEI_RESOURCE, "the %s back end failed: %s", device->name, failure);
}

void *device_alloc(Device *device, size_t count, size_t size)
{
    void *memory = NULL;
    device->used_bytes += (double)count * (double)size;
    if (!device->failed)
        check(device, device->backend->allocate(device->self, (count ? count : 1) * size, &memory));
    return device->failed ? NULL : memory;
}

void *device_clone(Device *device, const void *host, size_t count, size_t size)
{
    void *copy = device_alloc(device, count, size);
    device_upload(device, copy, host, count * size);
    return copy;
}

void device_upload(Device *device, void *to, const void *from, size_t bytes)
{
    if (!device->failed && bytes && to != from)
        check(device, device->backend->upload(device->self, to, from, bytes));
}

Status device_download(Device *device, void *to, const void *from, size_t bytes)
{
    if (!device->failed && bytes && to != from)
        check(device, device->backend->download(device->self, to, from, bytes));
    return device_status(device);
}

void *device_staging(Device *device, void *host, size_t bytes)
{
    if (device->info.is_host)
        return host;
    if (bytes > device->staging_bytes) {
        device->staging = device_alloc(device, bytes, 1);
        device->staging_bytes = bytes;
    }
    return device->staging;
}

void device_launch(Device *device, KernelId kernel, Extent extent, const void *args, void *result)
{
    if (!device->failed && extent.nx > 0 && extent.ny > 0)
        check(device, device->backend->launch(device->self, kernel, extent, args, result));
}

void device_launch_chain(Device *device, const Stage *stages, size_t count, int64_t ny)
{
    if (device->backend->launch_chain && !device->failed)
        check(device, device->backend->launch_chain(device->self, stages, (int)count, ny));
    for (size_t k = 0; !device->backend->launch_chain && k < count; k++)
        device_launch(device, stages[k].kernel, (Extent){stages[k].nx, ny}, stages[k].args, stages[k].result);
}

static Routine *find_routine(Device *device, void (*routine)(const Job *job), Job job)
{
    for (Routine *known = device->routines; known < device->routines + device->routine_count; known++)
        if (known->routine == routine && known->job.self == job.self && known->job.in == job.in &&
            known->job.out == job.out && known->job.number == job.number)
            return known;
    if (device->routine_count < MOST_ROUTINES)
        device->routines[device->routine_count++] = (Routine){routine, job};
    return NULL;
}

/* The first call is not recorded, since a launch may allocate its workspace. */
void device_repeat(Device *device, void (*routine)(const Job *job), Job job)
{
    const Backend *backend = device->backend;
    if (!backend->replay || device->is_repeating || device->failed) {
        routine(&job);
        return;
    }
    Routine *known = find_routine(device, routine, job);
    device->is_repeating = true;
    if (!known) {
        routine(&job);
    } else if (!known->recording) {
        check(device, backend->begin_recording(device->self));
        routine(&job);
        check(device, backend->end_recording(device->self, &known->recording));
    }
    device->is_repeating = false;
    if (known && !device->failed)
        check(device, backend->replay(device->self, known->recording));
}

void device_start_stopwatch(Device *device)
{
    if (device->backend->time && !device->failed)
        check(device, device->backend->time(device->self, NULL));
    device->stopwatch = wall_seconds();
}

Status device_read_stopwatch(Device *device, double *seconds)
{
    *seconds = wall_seconds() - device->stopwatch;
    if (device->backend->time && !device->failed)
        check(device, device->backend->time(device->self, seconds));
    return device_status(device);
}
