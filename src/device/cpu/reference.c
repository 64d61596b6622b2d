/* The reference back end: each kernel as it is defined, in a serial loop. It judges the others. */
#include "cpu/host.h"

#include <stdio.h>

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and names
#define SERIAL_MAP(name, Args)                                                           \
    static Failure run_##name(Host *host, Extent extent, const void *args, void *result) \
    {                                                                                    \
        (void)host, (void)result;                                                        \
        for (int64_t j = 0; j < extent.ny; j++)                                          \
            for (int64_t i = 0; i < extent.nx; i++)                                      \
                name(args, i, j);                                                        \
        return NULL;                                                                     \
    }

#define SERIAL_REDUCE(name, Args, Value, prefix)                                         \
    static Failure run_##name(Host *host, Extent extent, const void *args, void *result) \
    {                                                                                    \
        (void)host;                                                                      \
        Value total = prefix##_none();                                                   \
        for (int64_t j = 0; j < extent.ny; j++)                                          \
            for (int64_t i = 0; i < extent.nx; i++)                                      \
                total = prefix##_merge(total, name(args, i, j));                         \
        *(Value *)result = total;                                                        \
        return NULL;                                                                     \
    }
// NOLINTEND(bugprone-macro-parentheses)

KERNEL_LIST(SERIAL_MAP, SERIAL_REDUCE, HOST_TEAM_LAUNCHER)

static Failure launch(void *self, KernelId kernel, Extent extent, const void *args, void *result)
{
    static HostLauncher *const launchers[] = {
        KERNEL_LIST(HOST_LAUNCHER_ENTRY, HOST_LAUNCHER_ENTRY, HOST_LAUNCHER_ENTRY)};
    return launchers[kernel](self, extent, args, result);
}

static Failure open_reference(void **self, int threads, DeviceInfo *info)
{
    (void)threads;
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
