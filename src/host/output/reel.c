#include "output/reel.h"

#include <math.h>
#include <zlib.h>

/* Codes go with the root of a value, so that shallow water beside a deep lake keeps its shades. */
enum { STEPS = UINT8_MAX - 1 };

double still_value(const Still *still, uint8_t code)
{
    const double root = (code - 1.0) / STEPS;
    return code ? still->low + root * root * (still->high - still->low) : (double)NAN;
}

Status reel_add(Context *ctx, Reel *reel, double time, const double *values, size_t count)
{
    Still still = {time, HUGE_VAL, -HUGE_VAL, reel->bytes.count};
    for (size_t k = 0; k < count; k++) {
        still.low = isfinite(values[k]) && values[k] < still.low ? values[k] : still.low;
        still.high = isfinite(values[k]) && values[k] > still.high ? values[k] : still.high;
    }
    uLongf size = compressBound(count);
    uint8_t *codes = context_alloc(ctx, count, 1);
    NEED(codes && context_reserve(ctx, &reel->bytes.items, &reel->bytes.capacity, reel->bytes.count + size, 1));
    const double span = still.high > still.low ? still.high - still.low : 1;
    for (size_t k = 0; k < count; k++)
        codes[k] = (uint8_t)(isfinite(values[k]) ? 1.5 + STEPS * sqrt((values[k] - still.low) / span) : 0);
    if (compress2(reel->bytes.items + still.offset, &size, codes, count, Z_BEST_SPEED) != Z_OK)
        return FAIL(ctx, RHEI_RESOURCE, "out of memory");
    context_free(ctx, codes);
    reel->bytes.count += still.size = size;
    Still *added = LIST_ADD(ctx, reel->stills);
    NEED(added);
    *added = still;
    return RHEI_OK;
}

Status reel_read(Context *ctx, const Reel *reel, size_t index, uint8_t *codes, size_t count)
{
    const Still *still = &reel->stills.items[index];
    uLongf size = count;
    const bool is_read = still->offset <= reel->bytes.count && still->size <= reel->bytes.count - still->offset &&
                         uncompress(codes, &size, reel->bytes.items + still->offset, still->size) == Z_OK &&
                         size == count;
    return is_read ? RHEI_OK : FAIL(ctx, RHEI_RESOURCE, "cannot unpack a frame of the animation");
}
