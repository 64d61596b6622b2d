/* What the machine has: a clock, memory and modules. */
#ifndef RHEI_CORE_SYSTEM_H
#define RHEI_CORE_SYSTEM_H

#include <stdbool.h>
#include <stddef.h>

/* Seconds on a clock that never steps back. */
double wall_seconds(void);

/* Bytes that this process can still use, within the limits of its container and of `ulimit -v`. */
double available_host_bytes(void);

/* Fresh memory then costs fewer faults, and a sweep over many fields fewer misses of the TLB. Only advice. */
void prefer_huge_pages(void *start, size_t bytes);

/* Loads a module that lies beside this library, for good, and sets the function pointer at `entry_address`. Returns
 * NULL, or what went wrong. With `is_global`, what the module loads in turn sees its libraries. */
const char *load_module(const char *file, const char *entry_name, bool is_global, void *entry_address);

#endif
