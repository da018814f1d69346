#include "import/csv_rows.h"

#include "base/value.h"

#include <csv.h>
#include <string.h>

typedef struct {
    GString *bytes; /* The row's cells, each with its NUL. */
    GArray *starts;
    GPtrArray *cells;
    DaisRow row;
    bool in_row, stopped;
    DaisRowVisit visit;
    void *data;
    GError **error;
} Reader;

/* The size of the blank at one end of `length` bytes, or 0. */
static size_t blank_at(const char *text, size_t length, bool at_end)
{
    static const char *const blanks[] = {"\u00a0", "\u200b", "\ufeff", "\u3000", "\u202f"};
    if (length == 0)
        return 0;
    const char edge = text[at_end ? length - 1 : 0];
    if ((unsigned char)edge < 0x80)
        return g_ascii_isspace(edge) ? 1 : 0;
    for (size_t i = 0; i < G_N_ELEMENTS(blanks); i++) {
        const size_t size = strlen(blanks[i]);
        if (size <= length && memcmp(at_end ? text + length - size : text, blanks[i], size) == 0)
            return size;
    }
    return 0;
}

static void take_cell(void *field, size_t length, void *data)
{
    Reader *reader = data;
    const char *text = field ? field : "";
    for (size_t blank; (blank = blank_at(text, length, false)); length -= blank)
        text += blank;
    for (size_t blank; (blank = blank_at(text, length, true));)
        length -= blank;
    /* Exporters write ="007" to keep a spreadsheet from making it a number. */
    if (length >= 3 && text[0] == '=' && text[1] == '"' &&
        memchr(text + 2, '"', length - 2) == text + length - 1) {
        text += 2;
        length -= 3;
    }
    if (reader->starts->len > DAIS_MAX_COLUMNS && length == 0)
        return;
    g_array_append_val(reader->starts, reader->bytes->len);
    g_string_append_len(reader->bytes, text, (gssize)length);
    g_string_append_c(reader->bytes, '\0');
    if (length > 0)
        reader->row.count = reader->starts->len;
}

static void take_row(int terminator, void *data)
{
    Reader *reader = data;
    DaisRow *row = &reader->row;
    if (row->count > DAIS_MAX_COLUMNS && !reader->stopped) {
        g_set_error(reader->error, DAIS_ERROR, DAIS_ERROR_LIMIT,
                    "%u: the row has more than %d columns", row->line, DAIS_MAX_COLUMNS);
        reader->stopped = true;
    }
    if (row->count > 0 && !reader->stopped) {
        g_ptr_array_set_size(reader->cells, (gint)row->count);
        row->cells = (char **)reader->cells->pdata;
        for (unsigned i = 0; i < row->count; i++)
            row->cells[i] = reader->bytes->str + g_array_index(reader->starts, gsize, i);
        reader->stopped = !reader->visit(row, reader->data, reader->error);
    }
    g_string_truncate(reader->bytes, 0);
    g_array_set_size(reader->starts, 0);
    row->count = 0;
    reader->in_row = false;
}

static int is_space(unsigned char c)
{
    return c == ' ';
}

bool dais_csv_each(const char *text, size_t length, char delimiter, DaisRowVisit visit, void *data,
                   GError **error)
{
    g_autoptr(GString) bytes = g_string_new(NULL);
    g_autoptr(GArray) starts = g_array_new(false, false, sizeof(gsize));
    g_autoptr(GPtrArray) cells = g_ptr_array_new();
    Reader reader = {bytes, starts, cells, .visit = visit, .data = data, .error = error};
    struct csv_parser parser;
    csv_init(&parser, CSV_REPALL_NL);
    csv_set_delim(&parser, (unsigned char)delimiter);
    csv_set_space_func(&parser, is_space);
    csv_set_blk_size(&parser, (size_t)64 * 1024);

    /* A line at a time, which is how a row's line is known. The last is given an
     * ending too, so a row that is still open afterwards is inside quotes. */
    size_t row_start = 0;
    unsigned line = 1;
    for (size_t at = 0; at < length && !reader.stopped; line++) {
        size_t size = 0;
        while (at + size < length && text[at + size] != '\n' && text[at + size] != '\r')
            size++;
        if (!reader.in_row) {
            reader.row.line = line;
            row_start = at;
        }
        reader.in_row = true;
        reader.row.offset = at + size;
        if (at + size - row_start > 16 * DAIS_MAX_TEXT)
            break;
        csv_parse(&parser, text + at, size, take_cell, take_row, &reader);
        csv_parse(&parser, "\n", 1, take_cell, take_row, &reader);
        at += size;
        at += at + 1 < length && text[at] == '\r' && text[at + 1] == '\n' ? 2 : 1;
    }
    csv_free(&parser);
    if (reader.in_row && !reader.stopped)
        return dais_fail(error, DAIS_ERROR_INVALID, "%u: %s", reader.row.line,
                         reader.row.offset - row_start > 16 * DAIS_MAX_TEXT
                             ? "the row is longer than 16 MiB; is a quote left open?"
                             : "a quote opens in this row and is never closed");
    return !*error;
}
