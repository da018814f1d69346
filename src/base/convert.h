/* Conversion between types. Nothing wraps, saturates or changes its meaning:
 * docs/dais.md has the table. */
#pragma once

#include "base/value.h"

typedef enum {
    DAIS_CONVERT_EXACT,   /* For writes: 2.5 is not an integer. */
    DAIS_CONVERT_NEAREST, /* For reads: numbers are rounded, halves away from zero. */
} DaisRounding;

/* Whether any value of one type converts to the other. */
bool dais_type_converts(DaisType from, DaisType to);

/* Converts in place. After a fault the value is as it was. */
DaisFault dais_value_convert(DaisValue *value, DaisType to, DaisRounding rounding);

/* DAIS has no signed 64-bit type. This turns an INT64 into the first of INT,
 * UINT64, DOUBLE and STRING that holds it exactly, and leaves the rest alone. */
void dais_value_narrow(DaisValue *value);
