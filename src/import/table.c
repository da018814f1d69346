#include "import/table.h"

#include "base/convert.h"
#include "import/numbers.h"

#include <string.h>

#define SNIFFED_ROWS 60
#define PROGRESS_ROWS 20000

bool dais_header_is(const char *header, const char *name)
{
    for (; *header; header++)
        if (!strchr(" _-", *header) && g_ascii_tolower(*header) != g_ascii_tolower(*name++))
            return false;
    return !*name;
}

static unsigned filled_cells(const DaisRow *row)
{
    unsigned count = 0;
    for (unsigned i = 0; i < row->count; i++)
        count += *row->cells[i] != '\0';
    return count;
}

static int first_filled(const DaisRow *row)
{
    int column = 0;
    while (!*row->cells[column])
        column++;
    return column;
}

/* Only a column that is called so may hold times as plain numbers. */
static bool is_time_header(const char *header)
{
    g_autofree char *lower = g_ascii_strdown(header, -1);
    return strstr(lower, "time") || strstr(lower, "date") || strstr(lower, "epoch") ||
           strstr(lower, "zeit") || strstr(lower, "datum") || strcmp(lower, "ts") == 0;
}

static bool scan_stamp(const char *header, const char *date, const char *clock, DaisStamp *stamp)
{
    g_autofree char *joined = clock && *clock ? g_strconcat(date, " ", clock, NULL) : NULL;
    if (dais_stamp_scan(joined ? joined : date, stamp))
        return true;
    DaisNumber number;
    return !joined && dais_number_read(date, '.', &number) == DAIS_NUMBER_OK &&
           is_time_header(header) &&
           dais_stamp_from_number(g_ascii_strtod(number.plain, NULL), stamp);
}

bool dais_table_stamp(const DaisTable *table, const DaisRow *row, DaisStamp *stamp)
{
    return scan_stamp(table->header[table->first], dais_cell(row, table->first),
                      table->time_columns == 2 ? dais_cell(row, table->first + 1) : NULL, stamp);
}

/* One reading of the top of the file. */
typedef struct {
    GPtrArray *rows;
    char delimiter;
    DaisTableKind kind;
    const DaisRow *header, *first_data;
    unsigned score;
} Guess;

static void free_row(gpointer row)
{
    g_strfreev(((DaisRow *)row)->cells);
    g_free(row);
}

static bool keep_row(const DaisRow *row, void *rows, GError **error)
{
    DaisRow *copy = g_memdup2(row, sizeof *row);
    copy->cells = g_new0(char *, row->count + 1);
    for (unsigned i = 0; i < row->count; i++)
        copy->cells[i] = g_strdup(row->cells[i]);
    g_ptr_array_add(rows, copy);
    return ((GPtrArray *)rows)->len < SNIFFED_ROWS;
}

static void consider(Guess *guess, DaisTableKind kind, const DaisRow *header, unsigned score)
{
    if (score > guess->score) {
        guess->kind = kind;
        guess->header = header;
        guess->score = score;
    }
}

/* The header of a series is the fullest row above the first that starts with a time. */
static void guess_series(Guess *guess)
{
    const DaisRow *fullest = NULL;
    for (guint i = 0; i < guess->rows->len; i++) {
        const DaisRow *row = guess->rows->pdata[i];
        const int column = first_filled(row);
        DaisStamp stamp;
        if (!scan_stamp(fullest ? dais_cell(fullest, column) : "", row->cells[column], NULL,
                        &stamp)) {
            if (!fullest || row->count > fullest->count ||
                (row->count == fullest->count && filled_cells(row) > filled_cells(fullest) &&
                 first_filled(fullest) == 0))
                fullest = row;
        } else if (fullest && fullest->count > (unsigned)column + 1 &&
                   row->count <= fullest->count &&
                   !dais_header_is(dais_cell(fullest, column), "name") &&
                   !dais_header_is(dais_cell(fullest, column), "tag") &&
                   first_filled(fullest) <= column + 1) {
            guess->first_data = row;
            consider(guess, DAIS_TABLE_SERIES, fullest, 1000000 + fullest->count);
            return;
        }
    }
}

static void guess_header(Guess *guess)
{
    for (guint i = 0; i < guess->rows->len; i++) {
        const DaisRow *row = guess->rows->pdata[i];
        const unsigned tags = dais_tags_score(row);
        consider(guess, DAIS_TABLE_TAGS, row, tags ? tags * 100 + MIN(filled_cells(row), 99) : 0);
        for (unsigned column = 0; column < row->count && filled_cells(row) > 1; column++)
            if (dais_header_is(row->cells[column], DAIS_OWN_SOURCE) &&
                (i == 0 || guess->score <= 101 || tags))
                consider(guess, DAIS_TABLE_NAMES, row, 100000);
    }
    guess_series(guess);
}

static void take_header(DaisTable *table, const Guess *guess)
{
    const DaisRow *row = guess->header;
    table->kind = guess->kind;
    table->delimiter = guess->delimiter;
    table->header_line = row->line;
    table->columns = row->count;
    table->numeric = g_new0(bool, row->count);
    table->header = g_new0(char *, row->count + 1);
    for (unsigned i = 0; i < row->count; i++)
        table->header[i] = dais_plant_name(row->cells[i]);
    table->first = first_filled(guess->kind == DAIS_TABLE_SERIES ? guess->first_data : row);
    if (guess->kind == DAIS_TABLE_SERIES)
        table->time_columns =
            !strchr(dais_cell(guess->first_data, table->first), ':') &&
                    dais_stamp_is_clock(dais_cell(guess->first_data, table->first + 1))
                ? 2
                : 1;
}

DaisTable *dais_table_open(DaisImport *import, GError **error)
{
    g_autoptr(GPtrArray) kept = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    g_autoptr(GError) first_error = NULL;
    Guess best = {0};
    for (const char *delimiter = ",;\t|"; *delimiter; delimiter++) {
        Guess guess = {g_ptr_array_new_with_free_func(free_row), *delimiter, .score = 0};
        g_autoptr(GError) failure = NULL;
        g_ptr_array_add(kept, guess.rows);
        dais_csv_each(import->text, import->length, 1, *delimiter, keep_row, guess.rows, &failure);
        if (*delimiter == ',')
            first_error = g_steal_pointer(&failure);
        guess_header(&guess);
        if (guess.score > best.score)
            best = guess;
    }
    if (best.score == 0 && first_error) {
        g_propagate_error(error, g_steal_pointer(&first_error));
        return NULL;
    }
    if (best.score == 0) {
        g_set_error(
            error, DAIS_ERROR, DAIS_ERROR_INVALID,
            "1: cannot tell what this file holds: a tag list needs a header with a path, "
            "tag or name column; a series needs a header, then rows that start with a time");
        return NULL;
    }
    DaisTable *table = g_new0(DaisTable, 1);
    table->import = import;
    table->decimal = import->options->decimal;
    take_header(table, &best);
    return table;
}

void dais_table_free(DaisTable *table)
{
    g_strfreev(table->header);
    g_free(table->numeric);
    g_free(table);
}

typedef struct {
    DaisTable *table;
    DaisRowVisit visit;
    void *data;
    unsigned seen;
} Pass;

static bool repeats_header(const DaisTable *table, const DaisRow *row)
{
    if (row->count != table->columns || table->columns < 2)
        return false;
    for (unsigned i = 0; i < row->count; i++)
        if (g_ascii_strcasecmp(row->cells[i], table->header[i]) != 0)
            return false;
    return true;
}

static bool visit_body(const DaisRow *row, void *data, GError **error)
{
    Pass *pass = data;
    const DaisTable *table = pass->table;
    const DaisImport *import = table->import;
    if (row->line <= table->header_line || repeats_header(table, row))
        return true;
    if (++pass->seen % PROGRESS_ROWS == 0 && import->options->progress)
        import->options->progress(import->file, (double)row->offset / (double)import->length);
    if (row->count > table->columns)
        return dais_fail_at(error, row->line,
                            "the row has %u cells, but the header on line %u has %u; a cell that "
                            "holds the delimiter needs quotes",
                            row->count, table->header_line, table->columns);
    return pass->visit(row, pass->data, error);
}

bool dais_table_each(DaisTable *table, DaisRowVisit visit, void *data, GError **error)
{
    GError *failure = NULL;
    Pass pass = {table, visit, data, 0};
    if (!dais_csv_each(table->import->text, table->import->length, 1, table->delimiter, visit_body,
                       &pass, &failure))
        g_propagate_error(error, failure);
    return !failure;
}

typedef struct {
    const DaisTable *table;
    bool point, comma;
} Evidence;

static bool gather_marks(const DaisRow *row, void *data, GError **error)
{
    Evidence *evidence = data;
    DaisNumber number;
    for (unsigned i = 0; i < row->count; i++) {
        if (evidence->table->numeric[i] && dais_number_read(row->cells[i], 0, &number)) {
            evidence->point |= number.evidence == '.';
            evidence->comma |= number.evidence == ',';
        }
    }
    return true;
}

/* The mark by which to read a number that could be read both ways; or 0. */
static char mark_for(DaisTable *table, const char *text)
{
    if (!table->decimal && !table->decimal_sought) {
        Evidence evidence = {table, false, false};
        dais_table_each(table, gather_marks, &evidence, NULL);
        table->decimal_sought = true;
        table->mixed = evidence.point && evidence.comma;
        if (evidence.point != evidence.comma)
            table->decimal = evidence.point ? '.' : ',';
    }
    /* With nothing to go by, 1.234 is what it looks like, except between semicolons. */
    if (!table->decimal && !table->mixed && table->delimiter != ';' && strchr(text, '.'))
        return '.';
    return table->decimal;
}

static bool refuse_cell(const DaisTable *table, const DaisRow *row, int column, const char *why,
                        GError **error)
{
    const char *text = dais_cell(row, column);
    g_autofree char *shown = g_utf8_substring(text, 0, MIN(g_utf8_strlen(text, -1), 60));
    return dais_fail_at(error, row->line, "%s \"%s\" %s", table->header[column], shown, why);
}

bool dais_table_value(DaisTable *table, const DaisRow *row, int column, DaisType type,
                      DaisValue *value, GError **error)
{
    const char *text = dais_cell(row, column);
    bool truth = false;
    if (type == DAIS_TYPE_STRING) {
        *value = dais_string_cache_get(table->import->strings, text);
        return true;
    }
    if (type == DAIS_TYPE_BOOLEAN && dais_truth_read(text, &truth)) {
        *value = dais_value_boolean(truth);
        return true;
    }

    DaisNumber number;
    DaisNumberVerdict verdict = dais_number_read(text, table->decimal, &number);
    if (verdict == DAIS_NUMBER_AMBIGUOUS)
        verdict = dais_number_read(text, mark_for(table, text), &number);
    if (verdict == DAIS_NUMBER_AMBIGUOUS)
        return refuse_cell(table, row, column,
                           "is ambiguous: does the mark set off decimals or "
                           "thousands? Say which with --decimal comma or --decimal point",
                           error);
    g_auto(DaisValue) read = dais_value_string(verdict ? number.plain : "");
    const DaisFault fault = dais_value_convert(&read, type, DAIS_CONVERT_EXACT);
    if (fault && type == DAIS_TYPE_BOOLEAN)
        return refuse_cell(table, row, column, "is neither true nor false", error);
    if (fault == DAIS_FAULT_OUT_OF_RANGE)
        return refuse_cell(table, row, column, "is out of range for its type", error);
    if (fault)
        return refuse_cell(table, row, column,
                           verdict ? "is not a whole number" : "is not a number", error);
    *value = read;
    return true;
}
