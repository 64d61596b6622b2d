/* Makes a LevelCurve of a value of h, or of a formula, from the bottom up. */
#ifndef RHEI_MODELS_LEVEL_FIT_H
#define RHEI_MODELS_LEVEL_FIT_H

#include "case/value.h"
#include "device.h"
#include "kernels/level_curve.h"

typedef struct {
    Context *ctx;
    const Value *value; /* or NULL, with a formula */
    double (*formula)(const void *data, double level);
    const void *data;
    double top, integral; /* reached so far; start `top` at the bottom */
    LIST_OF(LevelPiece) pieces;
} LevelFit;

/* Does nothing if the fit has got there. */
Status level_fit_extend(LevelFit *fit, double top);

Status level_fit_upload(const LevelFit *fit, Device *device, LevelCurve *curve);

#endif
