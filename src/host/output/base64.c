#include "output/base64.h"

#include <stdint.h>

void base64_write(FILE *out, const void *head, size_t head_size, const void *body, size_t body_size)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    const unsigned char *first = head, *second = body;
    for (size_t start = 0, total = head_size + body_size; start < total; start += 3) {
        uint32_t word = 0;
        for (size_t k = start; k < start + 3; k++)
            word = word << 8 | (k >= total ? 0U : k < head_size ? first[k] : second[k - head_size]);
        for (size_t k = 0; k < 4; k++)
            putc_unlocked(start + k > total ? '=' : digits[word >> (18 - 6 * k) & 63], out);
    }
}
