/* Finds from the top of a CSV file its delimiter, its header, and which kind of table it is. */
#include "import/numbers.h"
#include "import/table.h"

#include <string.h>

#define SNIFFED_ROWS 60
#define ROWS_UNDER_HEADER 3 /* Such as one of units, before a series starts. */

/* A later kind wins over an earlier one; within a kind, the fuller header does. */
enum {
    BY_TIME_ELSEWHERE = 1,
    BY_TAG_COLUMN = 100,
    BY_TIME_FIRST = 2000000,
    BY_OWN_SOURCE = 3000000,
    BY_NAMED_TIME_FIRST = 4000000,
};

/* One reading of the top of the file. */
typedef struct {
    GPtrArray *rows;
    char delimiter;
    DaisTableKind kind;
    const DaisRow *header, *first_data;
    int date_column;
    unsigned score;
} Guess;

static unsigned filled_cells(const DaisRow *row)
{
    unsigned count = 0;
    for (unsigned i = 0; i < row->count; i++)
        count += *row->cells[i] != '\0';
    return count;
}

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

static bool consider(Guess *guess, DaisTableKind kind, const DaisRow *header, unsigned score)
{
    if (score <= guess->score)
        return false;
    guess->kind = kind;
    guess->header = header;
    guess->score = score;
    return true;
}

static void consider_series(Guess *guess, const DaisRow *header, const DaisRow *data, int column,
                            unsigned score)
{
    if (consider(guess, DAIS_TABLE_SERIES, header, score)) {
        guess->first_data = data;
        guess->date_column = column;
    }
}

/* The first column from `from` on that has a date written out; or -1. */
static int find_date(const DaisRow *row, int from)
{
    DaisStamp stamp;
    for (int column = from; column < (int)row->count; column++)
        if (dais_stamp_scan(row->cells[column], &stamp))
            return column;
    return -1;
}

/* Whether the row calls that column its time, as "Date/Time (UTC)" does and "Run time" does
 * not. A line of a title, such as "Date,2024-05-31", does not count. */
static bool names_time(const DaisRow *row, int column)
{
    static const char *const names[] = {"time",  "timestamp", "ts",   "date",        "datetime",
                                        "epoch", "datum",     "zeit", "zeitstempel", "date/time"};
    const char *cell = dais_cell(row, column);
    g_autofree char *word = g_strndup(cell, strcspn(cell, "(["));
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        if (dais_header_is(word, names[i]))
            return filled_cells(row) > 1 && find_date(row, 0) < 0 &&
                   !dais_stamp_is_clock(dais_cell(row, column + 1));
    return false;
}

static void guess_by_header(Guess *guess)
{
    for (guint i = 0; i < guess->rows->len; i++) {
        const DaisRow *row = guess->rows->pdata[i];
        const unsigned tags = dais_tags_score(row), filled = MIN(filled_cells(row), 99);
        DaisStamp stamp;
        if (dais_stamp_scan(row->cells[dais_row_start(row)], &stamp))
            continue;
        consider(guess, DAIS_TABLE_TAGS, row, tags ? tags * BY_TAG_COLUMN + filled : 0);
        for (unsigned column = 0; column < row->count && filled > 1; column++)
            if (dais_header_is(row->cells[column], DAIS_OWN_SOURCE) &&
                (i == 0 || guess->score <= BY_TAG_COLUMN + 1 || tags))
                consider(guess, DAIS_TABLE_NAMES, row, BY_OWN_SOURCE);
    }
}

/* Whether a row that starts with a time is only part of a title, above the real header. */
static bool is_in_title(const Guess *guess, guint index, int column)
{
    const DaisRow *row = guess->rows->pdata[index];
    for (guint i = index + 1; i < guess->rows->len; i++)
        if (names_time(guess->rows->pdata[i], column))
            return true;
    return guess->header && guess->header->line > row->line;
}

/* Of the rows above the first that starts with a time, the header is the one that calls that
 * column a time, or else the fullest. */
static void guess_time_first(Guess *guess)
{
    const DaisRow *header = NULL;
    for (guint i = 0; i < guess->rows->len; i++) {
        const DaisRow *row = guess->rows->pdata[i];
        const int column = dais_row_start(row);
        const char *name = header ? dais_cell(header, column) : "";
        const bool named = header && names_time(header, dais_row_start(header));
        DaisStamp stamp;
        if (!dais_stamp_read(name, row->cells[column], "", &stamp)) {
            if (!header || (!named && names_time(row, column)) ||
                (row->count > header->count && (!named || names_time(row, column))) ||
                (!named && row->count == header->count &&
                 filled_cells(row) > filled_cells(header) && dais_row_start(header) == 0))
                header = row;
        } else if (header && header->count > (unsigned)column + 1 && row->count <= header->count &&
                   !dais_tags_score(&(DaisRow){(char **)&name, 1}) &&
                   dais_row_start(header) <= column + 1 &&
                   (named || !is_in_title(guess, i, column))) {
            consider_series(guess, header, row, column,
                            (named ? BY_NAMED_TIME_FIRST : BY_TIME_FIRST) + header->count);
            return;
        }
    }
}

/* Further right, a column must be called a time, and be the only one with dates. */
static void guess_time_elsewhere(Guess *guess)
{
    for (guint i = 0; i < guess->rows->len; i++) {
        const DaisRow *header = guess->rows->pdata[i];
        for (int column = 0; column < (int)header->count; column++) {
            const guint end = MIN(i + 2 + ROWS_UNDER_HEADER, guess->rows->len);
            for (guint below = i + 1; below < end && names_time(header, column); below++) {
                const DaisRow *row = guess->rows->pdata[below];
                const int other =
                    find_date(row, 0) == column ? find_date(row, column + 1) : find_date(row, 0);
                DaisStamp stamp;
                if (other < 0 &&
                    dais_stamp_read(header->cells[column], dais_cell(row, column), "", &stamp))
                    consider_series(guess, header, row, column,
                                    BY_TIME_ELSEWHERE + MIN(header->count, 98));
            }
        }
    }
}

static void take_header(DaisTable *table, const Guess *guess)
{
    const DaisRow *row = guess->header, *data = guess->first_data;
    table->kind = guess->kind;
    table->delimiter = guess->delimiter;
    table->header_line = row->line;
    table->columns = row->count;
    table->numeric = g_new0(bool, row->count);
    table->header = g_new0(char *, row->count + 1);
    for (unsigned i = 0; i < row->count; i++)
        table->header[i] = dais_plant_name(row->cells[i]);
    if (guess->kind != DAIS_TABLE_SERIES)
        return;
    const int date = table->date_column = guess->date_column;
    table->data_line = data->line;
    table->clock_column = -1;
    for (int column = date - 1; column <= date + 1 && !strchr(data->cells[date], ':'); column += 2)
        if (dais_stamp_is_clock(dais_cell(data, column)))
            table->clock_column = column;
}

/* Says what is nearest to a table in rows that are none. */
static bool explain(const GPtrArray *rows, GError **error)
{
    for (guint i = 1; rows && i < rows->len; i++) {
        const DaisRow *above = rows->pdata[i - 1], *row = rows->pdata[i];
        const int date = find_date(row, 0);
        if (*row->cells[0] == '<' || *row->cells[0] == '{')
            return dais_fail_at(error, row->line,
                                "%s starts here; remove the text or the comment before it",
                                *row->cells[0] == '<' ? "XML" : "JSON");
        if (date > dais_row_start(row) && *dais_cell(above, date))
            return dais_fail_at(error, above->line,
                                "the column \"%s\" holds times. If this is a series, move the "
                                "column of its times to the front; a tag list needs a path, tag "
                                "or name column",
                                above->cells[date]);
        if (date < 0 && names_time(above, dais_row_start(above)))
            return dais_fail_at(error, row->line, DAIS_NOT_A_TIME,
                                dais_cell(row, dais_row_start(above)));
    }
    return dais_fail_at(error, 1,
                        "cannot tell what this file holds: a tag list needs a header with a path, "
                        "tag or name column; a series needs a header, then rows that start with a "
                        "time");
}

static unsigned count_cells(const GPtrArray *rows)
{
    unsigned count = 0;
    for (guint i = 0; i < rows->len; i++)
        count += ((const DaisRow *)rows->pdata[i])->count;
    return count;
}

bool dais_table_find_layout(DaisTable *table, GError **error)
{
    const DaisImport *import = table->import;
    const char *text = import->text;
    /* Excel takes a first line such as sep=; for the delimiter. */
    const bool said = g_ascii_strncasecmp(text, "sep=", 4) == 0 &&
                      (text[4] == '\t' || (g_ascii_ispunct(text[4]) && text[4] != '"')) &&
                      (text[5] == '\r' || text[5] == '\n');
    g_autofree char *delimiters = said ? g_strndup(text + 4, 1) : g_strdup(",;\t|");
    g_autoptr(GPtrArray) kept = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    g_autoptr(GError) first_error = NULL;
    const GPtrArray *widest = NULL;
    Guess best = {0};
    for (const char *delimiter = delimiters; *delimiter; delimiter++) {
        Guess guess = {g_ptr_array_new_with_free_func(free_row), *delimiter};
        g_autoptr(GError) failure = NULL;
        g_ptr_array_add(kept, guess.rows);
        dais_csv_each(text, import->length, *delimiter, keep_row, guess.rows, &failure);
        if (delimiter == delimiters)
            first_error = g_steal_pointer(&failure);
        guess_by_header(&guess);
        guess_time_first(&guess);
        guess_time_elsewhere(&guess);
        if (guess.score > best.score)
            best = guess;
        if (!widest || count_cells(guess.rows) > count_cells(widest))
            widest = guess.rows;
    }
    if (!best.header)
        return dais_passed(g_steal_pointer(&first_error), error) && explain(widest, error);
    take_header(table, &best);
    return true;
}
