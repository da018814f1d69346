/* Whether a sample is news to a client, given the last one it was sent. */
#pragma once

#include "model/tables.h"

/* A change of quality always is. A change of value is, unless the item has a
 * range and the value has moved by no more than `percent` of it. A new time
 * stamp alone is not, as in OPC. */
static inline bool dais_is_news(const DaisSample *sent, const DaisSample *now, double percent,
                                DaisRange range)
{
    if (sent->quality != now->quality || sent->user_quality != now->user_quality ||
        sent->value.type != now->value.type)
        return true;
    if (!dais_type_is_number(now->value.type))
        return !dais_value_equal(sent->value, now->value);
    if (sent->value.as.bits == now->value.as.bits)
        return false;
    const double before = dais_value_number(sent->value), after = dais_value_number(now->value);
    if (isnan(before) || isnan(after))
        return isnan(before) != isnan(after);
    const double band = range.maximum * percent / 100 - range.minimum * percent / 100;
    return !(band > 0 && isfinite(band)) || fabs(after - before) > band;
}
