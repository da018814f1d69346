#include "base/quality.h"

#include <glib.h>

static const struct {
    uint32_t status;
    const char *text;
} STATUSES[] = {
    {0x04, "bad (configuration error)"},
    {0x08, "bad (not connected)"},
    {0x0C, "bad (device failure)"},
    {0x10, "bad (sensor failure)"},
    {0x14, "bad (last known)"},
    {0x18, "bad (communication failure)"},
    {0x1C, "bad (out of service)"},
    {0x44, "uncertain (last usable)"},
    {0x50, "uncertain (sensor calibration)"},
    {0x54, "uncertain (range exceeded)"},
    {0x58, "uncertain (sub-normal)"},
    {0x5C, "uncertain (oscillating)"},
    {0xD8, "good (local override)"},
};

const char *dais_quality_text(uint32_t quality)
{
    if (quality == DAIS_QUALITY_NO_DATA)
        return "no data";
    for (size_t i = 0; i < G_N_ELEMENTS(STATUSES); i++)
        if (STATUSES[i].status == (quality & DAIS_QUALITY_STATUS_MASK))
            return STATUSES[i].text;
    if (dais_quality_is_good(quality))
        return "good";
    return dais_quality_is_usable(quality) ? "uncertain" : "bad";
}
