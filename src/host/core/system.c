#include "core/system.h"

#include <dlfcn.h>
#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

double wall_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The number after `label` at the start of a line; NaN if there is none, which fmin passes over. */
static double read_figure(const char *path, const char *label)
{
    FILE *file = fopen(path, "re");
    if (!file)
        return NAN;
    double figure = NAN;
    char line[256];
    while (isnan(figure) && fgets(line, sizeof line, file)) {
        if (strncmp(line, label, strlen(label)) != 0)
            continue;
        const char *start = line + strlen(label);
        char *end = NULL;
        const unsigned long long number = strtoull(start, &end, 10);
        if (end != start)
            figure = (double)number;
    }
    fclose(file);
    return figure;
}

double available_host_bytes(void)
{
    double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    bytes = fmin(bytes, 1024 * read_figure("/proc/meminfo", "MemAvailable:"));
    bytes = fmin(bytes, read_figure("/sys/fs/cgroup/memory.max", ""));
    bytes = fmin(bytes, read_figure("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""));
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        bytes = fmin(bytes, (double)limit.rlim_cur - 1024 * read_figure("/proc/self/status", "VmSize:"));
    return fmax(bytes, 0);
}

void prefer_huge_pages(void *start, size_t bytes)
{
    enum { PAGE = 4096, LEAST_BYTES = 4 << 20 };
    const size_t skipped = -(uintptr_t)start % PAGE;
    if (bytes >= LEAST_BYTES)
        (void)madvise((char *)start + skipped, (bytes - skipped) / PAGE * PAGE, MADV_HUGEPAGE);
}

const char *load_module(const char *file, const char *entry_name, bool is_global, void *entry_address)
{
    static const char landmark = 0;
    Dl_info library;
    if (!dladdr(&landmark, &library))
        return "cannot locate the library";
    const char *slash = strrchr(library.dli_fname, '/');
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%.*s%s", slash ? (int)(slash + 1 - library.dli_fname) : 0, library.dli_fname, file);
    void *module = dlopen(path, RTLD_NOW | (is_global ? RTLD_GLOBAL : RTLD_LOCAL));
    void *symbol = module ? dlsym(module, entry_name) : NULL;
    if (!symbol) {
        const char *reason = dlerror();
        return reason ? reason : "cannot load the module";
    }
    memcpy(entry_address, &symbol, sizeof symbol);
    return NULL;
}
