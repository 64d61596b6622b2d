/* What a back end provides. Only src/device includes this. */
#ifndef RHEI_BACKEND_H
#define RHEI_BACKEND_H

#include "device_info.h"
#include "kernels/list.h"

#include <stddef.h>

/* NULL, or what went wrong; valid until the next call. */
typedef const char *Failure;

typedef struct {
    int threads;              /* 0 for as many as suit */
    int sharer, sharer_count; /* among the ranks on this machine */
} DeviceRequest;

typedef struct {
    const char *version; /* a module of another one would misread the kernels' arguments */
    /* `close` follows even if this fails, provided that it has set *self. */
    Failure (*open)(void **self, DeviceRequest request, DeviceInfo *info);
    void (*close)(void *self);
    Failure (*allocate)(void *self, size_t bytes, void **memory); /* zeroed, and held until close */
    Failure (*upload)(void *self, void *to, const void *from, size_t bytes);
    Failure (*download)(void *self, void *to, const void *from, size_t bytes); /* waits for all work */
    Failure (*launch)(void *self, KernelId kernel, Extent extent, const void *args, void *result);
    /* NULL launches the stages in turn. */
    Failure (*launch_chain)(void *self, const Stage *stages, int count, int64_t ny);
    /* Optional: the launches between the first two are not run, but kept until close. */
    Failure (*begin_recording)(void *self);
    Failure (*end_recording)(void *self, void **recording);
    Failure (*replay)(void *self, void *recording);
    /* Optional: a stopwatch on the device's own clock. NULL starts it. */
    Failure (*time)(void *self, double *seconds);
} Backend;

const Backend *reference_backend(void);
const Backend *cpu_backend(void);

/* The one symbol of the CUDA module. */
#define CUDA_ENTRY_NAME "rhei_cuda_backend"
typedef const Backend *BackendEntry(void);

#endif
