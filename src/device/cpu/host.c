#include "core/system.h"
#include "cpu/family.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CACHE_LINE = 64, PAGE = 4096, HUGE_PAGE = 2 << 20 };

/* Heads each allocation. */
typedef struct Mapping {
    struct Mapping *older;
} Mapping;

Failure host_open(void **self, int threads, DeviceInfo *info)
{
    Host *host = *self = calloc(1, sizeof *host);
    if (!host)
        return "out of memory";
    host->threads = threads;
    *info = (DeviceInfo){.free_bytes = available_host_bytes(), .is_host = true};
    return NULL;
}

void host_close(void *self)
{
    Host *host = self;
    while (host->newest) {
        Mapping *older = host->newest->older;
        free(host->newest);
        host->newest = older;
    }
    free(host);
}

Failure host_allocate(void *self, size_t bytes, void **memory)
{
    Host *host = self;
    /* Large blocks all start at one place in a page, so the same cell of every field would fall into
     * one cache set. Stagger them. */
    const size_t stagger = bytes < HUGE_PAGE / 16 ? 0 : host->allocations++ * 5 * CACHE_LINE % PAGE;
    Mapping *mapping = calloc(1, sizeof *mapping + CACHE_LINE + stagger + bytes);
    if (!mapping)
        return "out of memory";
    mapping->older = host->newest;
    host->newest = mapping;
    char *start = (char *)(mapping + 1);
    *memory = start + -(uintptr_t)start % CACHE_LINE + stagger;
    prefer_huge_pages(*memory, bytes);
    return NULL;
}

Failure host_copy(void *self, void *to, const void *from, size_t bytes)
{
    (void)self;
    memcpy(to, from, bytes);
    return NULL;
}

Failure host_scratch(Host *host, size_t bytes, void **memory)
{
    if (bytes > host->scratch_bytes) {
        const Failure failure = host_allocate(host, bytes, &host->scratch);
        if (failure)
            return failure;
        host->scratch_bytes = bytes;
    }
    *memory = host->scratch;
    return NULL;
}

#define TRY_FAMILY(family, prefix) kernel = kernel ? kernel : FAMILY_SYMBOL(family, prefix)(id);

const HostKernel *host_kernel(KernelId id)
{
    const HostKernel *kernel = NULL;
    KERNEL_FAMILIES(TRY_FAMILY, host_kernel)
    return kernel;
}
