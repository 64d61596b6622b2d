/* The reference back end: each kernel as it is defined, in a serial loop. It judges the others. */
#include "cpu/family.h"

#include <stdio.h>

static Failure launch(void *self, KernelId id, Extent extent, const void *args, void *result)
{
    const HostKernel *kernel = host_kernel(id);

    void *of_rows = NULL;
    const Failure failure = host_scratch(self, (size_t)extent.ny * kernel->value_size, &of_rows);
    for (int64_t j = 0; !failure && j < extent.ny; j++)
        kernel->plain(args, (Piece){0, extent.nx, j}, of_rows, j);
    if (kernel->merge && !failure)
        kernel->merge(of_rows, extent.ny, result);
    return failure;
}

static Failure open_reference(void **self, DeviceRequest request, DeviceInfo *info)
{
    (void)request;
    const Failure failure = host_open(self, 1, info);
    snprintf(info->description, sizeof info->description, "plain serial loops");
    return failure;
}

const Backend *reference_backend(void)
{
    static const Backend backend = {RHEI_VERSION, open_reference, host_close, host_allocate,
                                    host_copy,    host_copy,      launch,     NULL};
    return &backend;
}
