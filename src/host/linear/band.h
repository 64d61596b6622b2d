/* The direct solution of a banded system that a kernel has assembled. */
#ifndef RHEI_LINEAR_BAND_H
#define RHEI_LINEAR_BAND_H

#include "device.h"

Band band_create(Device *device, int64_t size, int64_t half);

/* An assembly follows, which ends each row with band_close_row. */
void band_begin(Device *device, const Band *band);

/* On the device. It spoils the system. A singular one gives no numbers. */
void band_solve_on_device(Device *device, const Band *band);

/* The same by LAPACK, on the host, as a check. */
Status band_solve_by_lapack(Context *ctx, Device *device, const Band *band);

#endif
