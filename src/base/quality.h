/* The bits of DAIS's opc_quality that the server itself sets or tests. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum {
    DAIS_QUALITY_MASK = 0xC0,
    DAIS_QUALITY_STATUS_MASK = 0xFC,
    DAIS_QUALITY_SOURCE_MASK = 0x700,

    DAIS_QUALITY_NO_DATA = 0, /* Bad, with no source: there has never been a value. */
    DAIS_QUALITY_BAD = 0x00,
    DAIS_QUALITY_CONFIG_ERROR = 0x04,
    DAIS_QUALITY_LAST_KNOWN = 0x14,
    DAIS_QUALITY_COMM_FAILURE = 0x18,
    DAIS_QUALITY_OUT_OF_SERVICE = 0x1C,
    DAIS_QUALITY_UNCERTAIN = 0x40,
    DAIS_QUALITY_GOOD = 0xC0,

    DAIS_QUALITY_PROCESS = 0x100,
    DAIS_QUALITY_GOOD_PROCESS = DAIS_QUALITY_GOOD | DAIS_QUALITY_PROCESS,
};

static inline bool dais_quality_is_good(uint32_t quality)
{
    return (quality & DAIS_QUALITY_MASK) == DAIS_QUALITY_GOOD;
}

/* Good or uncertain. */
static inline bool dais_quality_is_usable(uint32_t quality)
{
    return (quality & DAIS_QUALITY_UNCERTAIN) != 0;
}

/* Usable, or the last value that was. */
static inline bool dais_quality_has_value(uint32_t quality)
{
    return dais_quality_is_usable(quality) ||
           (quality & DAIS_QUALITY_STATUS_MASK) == DAIS_QUALITY_LAST_KNOWN;
}

/* Replaces quality and substatus, and keeps the other bits. */
static inline uint32_t dais_quality_with_status(uint32_t quality, uint32_t status)
{
    return (quality & ~(uint32_t)DAIS_QUALITY_STATUS_MASK) | status;
}

/* Words for people, such as "good", "no data" or "bad (last known)". */
const char *dais_quality_text(uint32_t quality);
