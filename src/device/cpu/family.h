/* The loops that are generated for each kernel, from which the reference and cpu back ends make their launches. */
#ifndef RHEI_CPU_FAMILY_H
#define RHEI_CPU_FAMILY_H

#include "cpu/host.h"

/* A part of a row. */
typedef struct {
    int64_t first, last, j;
} Piece;

/* A reduction leaves its value in partials[index]. */
typedef void PieceLoop(const void *args, Piece piece, void *partials, int64_t index);

typedef struct {
    PieceLoop *plain, *fastest;
    void (*merge)(const void *partials, int64_t count, void *result); /* NULL for a map */
    size_t value_size;

} HostKernel;

/* Each is NULL for the kernels of other families. */
#define DECLARE_FAMILY(family, prefix) const HostKernel *FAMILY_SYMBOL(family, prefix)(KernelId id);
KERNEL_FAMILIES(DECLARE_FAMILY, host_kernel)

const HostKernel *host_kernel(KernelId id);

#endif
