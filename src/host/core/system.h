/* What the machine has: a clock and memory. */
#ifndef RHEI_CORE_SYSTEM_H
#define RHEI_CORE_SYSTEM_H

#include <stddef.h>

/* Seconds on a clock that never steps back. */
double wall_seconds(void);

/* Bytes that this process can still use, within the limits of its container and of `ulimit -v`. */
double available_host_bytes(void);

/* Fresh memory then costs fewer faults, and a sweep over many fields fewer misses of the TLB. Only advice. */
void prefer_huge_pages(void *start, size_t bytes);

#endif
