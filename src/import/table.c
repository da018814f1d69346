#include "import/table.h"

#include "base/convert.h"
#include "import/numbers.h"

#include <string.h>

#define PROGRESS_ROWS 20000

static bool is_word(const char *text, const char *ignored, const char *word)
{
    for (; *text; text++)
        if (!strchr(ignored, *text) && g_ascii_tolower(*text) != g_ascii_tolower(*word++))
            return false;
    return !*word;
}

bool dais_header_is(const char *header, const char *name)
{
    return is_word(header, " _-", name);
}

bool dais_cell_says_total(const char *cell)
{
    static const char *const words[] = {"total",
                                        "totals",
                                        "grandtotal",
                                        "subtotal",
                                        "sum",
                                        "summe",
                                        "gesamt",
                                        "gesamtergebnis",
                                        "totaal",
                                        "totale",
                                        "totalg\u00e9n\u00e9ral"};
    for (size_t i = 0; i < G_N_ELEMENTS(words); i++)
        if (is_word(cell, " _-:", words[i]))
            return true;
    return false;
}

DaisTable *dais_table_open(DaisImport *import, GError **error)
{
    g_autoptr(DaisTable) table = g_new0(DaisTable, 1);
    table->import = import;
    table->decimal = import->options->decimal;
    return dais_table_find_layout(table, error) ? g_steal_pointer(&table) : NULL;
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

/* The rule under a header, and the "(3 rows)" at the end, of Markdown and of SQL tools. */
static bool is_decoration(const DaisRow *row)
{
    size_t longest = 0;
    if (row->count == 1 && *row->cells[0] == '(')
        return g_regex_match_simple("^\\(\\d+ row(s|\\(s\\))?( affected)?\\)$", row->cells[0], 0,
                                    0);
    for (unsigned i = 0; i < row->count; i++) {
        const size_t length = strspn(row->cells[i], "-:+");
        if (row->cells[i][length])
            return false;
        longest = MAX(longest, length);
    }
    return longest >= 3;
}

static bool visit_body(const DaisRow *row, void *data, GError **error)
{
    Pass *pass = data;
    const DaisTable *table = pass->table;
    const DaisImport *import = table->import;
    if (row->line <= table->header_line || repeats_header(table, row) || is_decoration(row))
        return true;
    if (++pass->seen % PROGRESS_ROWS == 0 && import->options->progress)
        import->options->progress(import->file, (double)row->offset / (double)import->length);
    if (row->count > table->columns)
        return dais_fail_at(error, row->line,
                            "the row has %u cells, but the header on line %u has %u; a cell that "
                            "holds the delimiter needs quotes",
                            row->count, table->header_line, table->columns);
    /* A spreadsheet that expects another delimiter takes the line for one cell, and saves it so. */
    if (row->count == 1 && table->columns > 1 && strchr(row->cells[0], '"') &&
        strchr(row->cells[0], table->delimiter))
        return dais_fail_at(error, row->line,
                            "the whole row is in quotes, as one cell; split it into columns in "
                            "the spreadsheet, and save it again");
    return pass->visit(row, pass->data, error);
}

bool dais_table_each(DaisTable *table, DaisRowVisit visit, void *data, GError **error)
{
    GError *failure = NULL;
    Pass pass = {table, visit, data, 0};
    if (!dais_csv_each(table->import->text, table->import->length, table->delimiter, visit_body,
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
