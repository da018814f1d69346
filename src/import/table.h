/* A CSV file as a table: its delimiter, its header, and which kind it is, all
 * found from the content. Titles and empty rows are passed over. */
#pragma once

#include "import/csv_rows.h"
#include "import/reader.h"
#include "import/stamps.h"

#define DAIS_NOT_A_TIME "\"%s\" is not a time, such as 2024-05-31 14:30:00"

typedef enum { DAIS_TABLE_TAGS, DAIS_TABLE_SERIES, DAIS_TABLE_NAMES } DaisTableKind;

typedef struct {
    DaisImport *import;
    DaisTableKind kind;
    char delimiter;
    char **header; /* Fit to be labels. A column with no name has "". */
    unsigned columns, header_line;

    /* Of a series. The clock's column is -1 unless the time of day stands apart from the date. */
    int date_column, clock_column;
    unsigned data_line; /* Of the first row that has a time. */

    /* The columns that hold numbers, which readers mark; and their decimal mark. */
    bool *numeric;
    char decimal;
    bool decimal_sought, mixed;
} DaisTable;

DaisTable *dais_table_open(DaisImport *import, GError **error);
void dais_table_free(DaisTable *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisTable, dais_table_free)

/* Visits the rows below the header. A cell outside the named columns is an error. */
bool dais_table_each(DaisTable *table, DaisRowVisit visit, void *data, GError **error);

/* Whether a header is `name`, but for case, spaces, hyphens and underscores. */
bool dais_header_is(const char *header, const char *name);

/* Whether it is the word with which a spreadsheet starts a row of totals. */
bool dais_cell_says_total(const char *cell);

/* Reads a cell as `type`, or says why it cannot be. */
bool dais_table_value(DaisTable *table, const DaisRow *row, int column, DaisType type,
                      DaisValue *value, GError **error);

/* Fills in a new table. In layout.c. */
bool dais_table_find_layout(DaisTable *table, GError **error);

/* How well a row would do as the header of a tag list; 0 is not at all. In tags.c. */
unsigned dais_tags_score(const DaisRow *row);

bool dais_read_names(DaisTable *table, GError **error);
bool dais_read_tags(DaisTable *table, GError **error);
DaisSeries *dais_read_series(DaisTable *table, bool store, GError **error);
