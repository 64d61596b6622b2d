/* What a back end says of its device. */
#ifndef RHEI_DEVICE_INFO_H
#define RHEI_DEVICE_INFO_H

#include <stdbool.h>

typedef struct {
    char description[320];
    double free_bytes;
    bool is_host; /* it works in the host's memory, and waiting for it costs nothing */
    bool simulated;
} DeviceInfo;

#endif
