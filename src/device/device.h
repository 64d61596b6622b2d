/* All that host code knows of a back end.
 *
 * Calls queue work and return. The first failure is recorded in the device's context and turns later
 * calls into no-ops, so it is enough to check device_download or device_status after a sequence.
 */
#ifndef RHEI_DEVICE_H
#define RHEI_DEVICE_H

#include "core/context.h"
#include "device_info.h"
#include "kernels/common.h"
#include "kernels/list.h"

typedef struct Device Device;

enum { MOST_THREADS = 1024 };

/* The names of the back ends, fastest first; NULL past the last. */
const char *device_backend_name(size_t index);

/* Opens a back end until the end of the context. "auto" or NULL chooses one for `cells` cells. */
Status device_open(Context *ctx, const rhei_options *options, int64_t cells, Device **device);

const char *device_name(const Device *device);
const DeviceInfo *device_info(const Device *device);
Status device_status(const Device *device);
double device_used_bytes(const Device *device);

/* Zeroed memory, held until the device closes; NULL after a failure. */
void *device_alloc(Device *device, size_t count, size_t size);

/* A new copy of host data. */
void *device_clone(Device *device, const void *host, size_t count, size_t size);

/* The host may reuse `from` at once. */
void device_upload(Device *device, void *to, const void *from, size_t bytes);

/* Waits for all queued work. */
Status device_download(Device *device, void *to, const void *from, size_t bytes);

/* Device memory through which a kernel reads or writes the host array `host`, given an upload before
 * or a download after. It is `host` itself where the device can reach that, and valid until the next call. */
void *device_staging(Device *device, void *host, size_t bytes);

static inline Extent extent_of(const Layout *layout) { return (Extent){layout->nx, layout->ny}; }

void device_launch(Device *device, KernelId kernel, Extent extent, const void *args, void *result);

/* Only the last stage may be a reduction. */
void device_launch_chain(Device *device, const Stage *stages, size_t count, int64_t ny);

/* What a routine works on. The same job must always give the same launches. */
typedef struct {
    const void *self, *in;
    void *out;
    double number;
} Job;

/* Calls a routine that does nothing but launch. From its second call with a job on, a GPU takes all as one graph. */
void device_repeat(Device *device, void (*routine)(const Job *job), Job job);

/* The time that the work queued between these two takes. */
void device_start_stopwatch(Device *device);
Status device_read_stopwatch(Device *device, double *seconds);

/* launch_NAME and stage_NAME for each kernel. The result of a reduction stays in device memory. */
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types
#define MAP_LAUNCHER(name, Args)                                                      \
    static inline void launch_##name(Device *device, Extent extent, const Args *args) \
    {                                                                                 \
        device_launch(device, KERNEL_##name, extent, args, NULL);                     \
    }                                                                                 \
    static inline Stage stage_##name(int64_t nx, const Args *args) { return (Stage){KERNEL_##name, nx, args, NULL}; }
#define REDUCE_LAUNCHER(name, Args, Value, prefix)                                                   \
    static inline void launch_##name(Device *device, Extent extent, const Args *args, Value *result) \
    {                                                                                                \
        device_launch(device, KERNEL_##name, extent, args, result);                                  \
    }                                                                                                \
    static inline Stage stage_##name(int64_t nx, const Args *args, Value *result)                    \
    {                                                                                                \
        return (Stage){KERNEL_##name, nx, args, result};                                             \
    }
#define TEAM_LAUNCHER(name, Args)                                         \
    static inline void launch_##name(Device *device, const Args *args)    \
    {                                                                     \
        device_launch(device, KERNEL_##name, (Extent){1, 1}, args, NULL); \
    }
// NOLINTEND(bugprone-macro-parentheses)

/* A model includes the header of its own family, and then says this. */
#define DEFINE_LAUNCHERS(family) KERNELS_##family(MAP_LAUNCHER, MAP_LAUNCHER, REDUCE_LAUNCHER, TEAM_LAUNCHER)
DEFINE_LAUNCHERS(common)

#endif
