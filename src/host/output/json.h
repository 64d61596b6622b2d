#ifndef RHEI_OUTPUT_JSON_H
#define RHEI_OUTPUT_JSON_H

#include "core/context.h"

#include <jansson.h>
#include <math.h>

/* JSON has no NaN. */
static inline json_t *number_json(double value) { return isfinite(value) ? json_real(value) : json_null(); }

json_t *messages_json(const Messages *messages);

/* Takes `json` over, which may be NULL after a lack of memory. The text lasts as long as the context. */
Status json_to_text(Context *ctx, json_t *json, const char **text);

#endif
