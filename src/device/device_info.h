/* What a back end says of its device. */
#ifndef RHEI_DEVICE_INFO_H
#define RHEI_DEVICE_INFO_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    char description[320];
    double free_bytes;
    bool is_host; /* it works in the host's memory, and waiting for it costs nothing */
    bool simulated;
    int64_t launches, waits; /* by the host so far, on a device that is not the host; a graph is one launch */
} DeviceInfo;

#endif
