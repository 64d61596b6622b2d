/* What the reference and cpu back ends share: the host's memory. */
#ifndef RHEI_CPU_HOST_H
#define RHEI_CPU_HOST_H

#include "backend.h"

/* Compiles a function once for each kind of vector unit. The loader picks the best. Clang refuses clones that pass
 * vectors. */
#if defined(__x86_64__) && !defined(__clang__)
#define VECTORISED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define VECTORISED
#endif

typedef struct {
    int threads;
    struct Mapping *newest;
    size_t allocations;
    void *scratch;
    size_t scratch_bytes;
} Host;

Failure host_open(void **self, int threads, DeviceInfo *info);
void host_close(void *self);
Failure host_allocate(void *self, size_t bytes, void **memory);
Failure host_copy(void *self, void *to, const void *from, size_t bytes);

/* Working memory for one launch, with stale content. Only a larger request than before allocates. */
Failure host_scratch(Host *host, size_t bytes, void **memory);

typedef Failure HostLauncher(Host *host, Extent extent, const void *args, void *result);

#endif
