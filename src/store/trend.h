/* An item's history, thinned for drawing. */
#pragma once

#include "store/store.h"

#define DAIS_MAX_TREND_SAMPLES 4000000 /* Looked at for one trend. */

typedef struct {
    DaisTime start, end; /* Inclusive. A start of 0 is the time of the first sample. */
    unsigned columns;
} DaisTrendQuery;

/* Parts the span into columns, and keeps of each its first, lowest, highest and last sample,
 * and its first that is not good. A line through these covers the same pixels as one through all.
 * The last sample before the start comes first. Returns an array of DaisSample, and sets `cut` if
 * the limit was reached before the end. Waits on the disk; hold no lock. */
GArray *dais_store_trend(DaisStore *store, DaisItem item, DaisTrendQuery query, bool *cut,
                         GError **error);
