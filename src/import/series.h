/* A series CSV, read: for each column, its tag and its samples. */
#pragma once

#include "import/import.h"

typedef struct {
    DaisId tag;
    GArray *samples; /* Of DaisSample, oldest first. */
} DaisSeriesColumn;

struct DaisSeries {
    DaisSeriesColumn *columns;
    unsigned count;
};

void dais_series_free(DaisSeries *series);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisSeries, dais_series_free)
