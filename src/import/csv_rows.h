/* Rows of CSV, through libcsv, with line numbers and trimmed cells. */
#pragma once

#include "base/error.h"

#define DAIS_MAX_COLUMNS 16384

typedef struct {
    char **cells;
    unsigned count; /* Up to the last cell that is not empty. */
    unsigned line;
    size_t offset; /* Of the row's end in the text. */
} DaisRow;

static inline const char *dais_cell(const DaisRow *row, int column)
{
    return column >= 0 && (unsigned)column < row->count ? row->cells[column] : "";
}

/* The first column that is not empty. */
static inline int dais_row_start(const DaisRow *row)
{
    int column = 0;
    while (!*row->cells[column])
        column++;
    return column;
}

/* Returns false to stop, with or without setting `error`. */
typedef bool (*DaisRowVisit)(const DaisRow *row, void *data, GError **error);

/* Visits each row that is not empty. False if `error`, which must not be NULL, was set. */
bool dais_csv_each(const char *text, size_t length, char delimiter, DaisRowVisit visit, void *data,
                   GError **error);
