/* CRC-32, as zlib, gzip and Python's zlib.crc32 compute it. Start from 0. */
#ifndef RHEI_CORE_CHECKSUM_H
#define RHEI_CORE_CHECKSUM_H

#include <stdint.h>
#include <string.h>
#include <zlib.h>

static inline uint32_t checksum_add(uint32_t sum, const void *bytes, size_t count)
{
    return count ? (uint32_t)crc32_z(sum, bytes, count) : sum;
}

/* With its end, so that two texts do not run together. NULL is an empty one. */
static inline uint32_t checksum_add_text(uint32_t sum, const char *text)
{
    return checksum_add(sum, text ? text : "", text ? strlen(text) + 1 : 1);
}

#endif
