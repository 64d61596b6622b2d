#ifndef RHEI_OUTPUT_JSON_H
#define RHEI_OUTPUT_JSON_H

#include <jansson.h>
#include <math.h>

/* JSON has no NaN. */
static inline json_t *number_json(double value) { return isfinite(value) ? json_real(value) : json_null(); }

#endif
