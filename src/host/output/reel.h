/* The frames of an animation while a run gathers them: a byte for each cell, compressed. */
#ifndef RHEI_OUTPUT_REEL_H
#define RHEI_OUTPUT_REEL_H

#include "core/context.h"

typedef struct {
    double time, low, high;
    uint64_t offset, size; /* among the reel's bytes */
} Still;

/* Starts zeroed. */
typedef struct {
    LIST_OF(Still) stills;
    LIST_OF(uint8_t) bytes;
} Reel;

Status reel_add(Context *ctx, Reel *reel, double time, const double *values, size_t count);
Status reel_read(Context *ctx, const Reel *reel, size_t index, uint8_t *codes, size_t count);

/* NaN for 0, the code of a gap. */
double still_value(const Still *still, uint8_t code);

#endif
