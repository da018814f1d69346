/* The series CSV: a time, then one column for each tag. A first pass learns the
 * columns' types and the order of the dates; the second reads the samples. */
#include "import/series.h"

#include "import/numbers.h"
#include "import/table.h"

#include <string.h>

typedef struct {
    unsigned numbers, truths, others;
    DaisType type;
    DaisAccess access;
    DaisNodeChange *tag;
    GArray *samples;
} Column;

typedef struct {
    DaisTable *table;
    Column *columns;
    unsigned rows, unnamed_line;
    DaisDateOrder order;
    unsigned order_line; /* Where the order was proved. */
    DaisTime previous;
} Reader;

static bool note_order(Reader *reader, const DaisRow *row, const DaisStamp *stamp, GError **error)
{
    const DaisDateOrder proved = dais_stamp_evidence(stamp);
    if (!proved || reader->table->import->options->date_order || proved == reader->order)
        return true;
    if (reader->order)
        return dais_fail_at(error, row->line,
                            "the day and month are not in the same order as on line %u",
                            reader->order_line);
    reader->order = proved;
    reader->order_line = row->line;
    return true;
}

static bool is_time(const DaisTable *table, unsigned column)
{
    return (int)column == table->date_column || (int)column == table->clock_column;
}

static bool read_stamp(const DaisTable *table, const DaisRow *row, DaisStamp *stamp)
{
    return dais_stamp_read(table->header[table->date_column], dais_cell(row, table->date_column),
                           dais_cell(row, table->clock_column), stamp);
}

static bool has_number(const DaisRow *row)
{
    DaisNumber number;
    for (unsigned i = 0; i < row->count; i++)
        if (dais_number_read(row->cells[i], '.', &number))
            return true;
    return false;
}

static bool is_summary(const char *cell)
{
    static const char *const words[] = {"average", "avg",     "mean", "count",
                                        "min",     "minimum", "max",  "maximum"};
    for (size_t i = 0; i < G_N_ELEMENTS(words); i++)
        if (dais_header_is(cell, words[i]))
            return true;
    return dais_cell_says_total(cell);
}

/* Units may stand under the header, and totals under the samples. */
static bool pass_over(const DaisTable *table, const DaisRow *row, GError **error)
{
    const char *cell = dais_cell(row, table->date_column), *first = row->cells[dais_row_start(row)];
    if (is_summary(cell) || (!*cell && is_summary(first)))
        dais_import_warn(table->import, row->line, "the row \"%s\" is left out",
                         *cell ? cell : first);
    else if (row->line < table->data_line && !has_number(row))
        dais_import_warn(table->import, row->line, "a further row of the header is left out");
    else if (!*cell)
        return dais_fail_at(error, row->line, "the row has no time");
    else if (table->clock_column >= 0 && dais_stamp_scan(cell, &(DaisStamp){0}))
        return dais_fail_at(error, row->line, "\"%s\" is not a time of day, such as 14:30:00",
                            dais_cell(row, table->clock_column));
    else
        return dais_fail_at(error, row->line, DAIS_NOT_A_TIME, cell);
    return true;
}

static bool survey_row(const DaisRow *row, void *data, GError **error)
{
    Reader *reader = data;
    const DaisTable *table = reader->table;
    DaisStamp stamp;
    if (!read_stamp(table, row, &stamp))
        return pass_over(table, row, error);
    for (unsigned i = 0; i < row->count; i++) {
        Column *column = &reader->columns[i];
        DaisNumber number;
        bool truth = false;
        if (is_time(table, i) || dais_number_is_missing(row->cells[i]))
            continue;
        /* pandas and R number the rows in a first column that has no name. */
        if (!*table->header[i] && i > 0)
            return dais_fail_at(error, row->line,
                                "column %u has a value, but no name in the header", i + 1);
        if (!*table->header[i] && !reader->unnamed_line)
            reader->unnamed_line = row->line;
        if (dais_number_read(row->cells[i], '.', &number))
            column->numbers++;
        else if (dais_truth_read(row->cells[i], &truth))
            column->truths++;
        else
            column->others++;
    }
    reader->rows++;
    return note_order(reader, row, &stamp, error);
}

/* A few words in a column of numbers are mistakes, and reading them will say so. */
static DaisType type_of(const Column *column)
{
    if (column->numbers >= column->truths + column->others)
        return DAIS_TYPE_DOUBLE;
    return column->numbers + column->others == 0 ? DAIS_TYPE_BOOLEAN : DAIS_TYPE_STRING;
}

static DaisPlace put_folder(DaisImport *import)
{
    g_autofree char *base = g_filename_display_basename(import->file);
    char *dot = strrchr(base, '.');
    if (dot && dot != base)
        *dot = '\0';
    g_autofree char *stem = dais_plant_name(base);
    return dais_plant_folder(import, dais_plant_top(import), stem);
}

static bool put_tags(Reader *reader, GError **error)
{
    DaisTable *table = reader->table;
    DaisImport *import = table->import;
    dais_import_at(import, table->header_line);
    const DaisPlace folder = put_folder(import);
    g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
    for (unsigned i = 0; i < table->columns; i++) {
        Column *column = &reader->columns[i];
        const char *name = table->header[i];
        if (!*name || is_time(table, i))
            continue;
        if (!g_hash_table_add(names, (gpointer)name))
            return dais_fail_at(error, table->header_line, "the header has \"%s\" twice", name);
        g_autofree char *path = dais_plant_path(folder, name);
        const DaisId id = dais_object_id(path);
        /* A tag that exists keeps its type and rights. */
        column->type = dais_plant_tag_type(import, id, &column->access);
        if (!column->type) {
            column->type = type_of(column);
            column->access = DAIS_ACCESS_READ_WRITE;
        }
        table->numeric[i] = dais_type_is_number(column->type);
        column->samples = dais_samples_new();
        column->tag =
            dais_plant_tag(import, folder, name, id, column->type, table->header_line, error);
        if (!column->tag)
            return false;
    }
    return true;
}

static bool read_row(const DaisRow *row, void *data, GError **error)
{
    Reader *reader = data;
    DaisTable *table = reader->table;
    DaisStamp stamp;
    if (!read_stamp(table, row, &stamp))
        return true;
    if (!dais_stamp_time(&stamp, reader->order, table->import->zone, reader->previous,
                         &reader->previous, error)) {
        g_prefix_error(error, "%u: \"%s\" ", row->line, dais_cell(row, table->date_column));
        return false;
    }
    for (unsigned i = 0; i < row->count; i++) {
        const Column *column = &reader->columns[i];
        const char *text = row->cells[i];
        if (!column->tag ||
            (column->type == DAIS_TYPE_STRING ? !*text : dais_number_is_missing(text)))
            continue;
        DaisSample sample = dais_sample_good(dais_value_zero(column->type), reader->previous);
        if (!dais_table_value(table, row, (int)i, column->type, &sample.value, error))
            return false;
        g_array_append_val(column->samples, sample);
    }
    return true;
}

static void put_samples(DaisChange *change, const Column *column, bool store)
{
    GArray *history = store && column->samples->len > 0 ? g_array_ref(column->samples) : NULL;
    const DaisSample last =
        history ? dais_sample_copy(g_array_index(history, DaisSample, history->len - 1))
                : dais_sample_no_data(column->type);
    const DaisProperty value =
        dais_change_put_property(change, column->tag->spec.type, "value", column->type, NULL, NULL);
    dais_change_put_item(change, column->tag, value, DAIS_ITEM_NEWER, column->access, last,
                         history);
}

/* Historians also export a time, a tag's name and a value. */
static bool has_sample_a_row(const DaisTable *table)
{
    return dais_tags_score(&(DaisRow){table->header, table->columns}) > 1;
}

DaisSeries *dais_read_series(DaisTable *table, bool store, GError **error)
{
    DaisImport *import = table->import;
    g_autofree Column *columns = g_new0(Column, table->columns);
    Reader reader = {table, columns, .order = import->options->date_order};
    const bool ok = dais_table_each(table, survey_row, &reader, error) &&
                    put_tags(&reader, error) && dais_table_each(table, read_row, &reader, error);

    g_autoptr(DaisSeries) series = g_new0(DaisSeries, 1);
    series->columns = g_new0(DaisSeriesColumn, table->columns);
    guint replaced = 0;
    for (unsigned i = 0; i < table->columns; i++) {
        if (!columns[i].samples)
            continue;
        DaisSeriesColumn *column = &series->columns[series->count++];
        column->samples = columns[i].samples;
        if (!ok)
            continue;
        column->tag = columns[i].tag->spec.id;
        replaced += dais_samples_sort(column->samples);
        put_samples(import->change, &columns[i], store);
    }
    if (!ok)
        return NULL;
    if (reader.unnamed_line)
        dais_import_warn(import, reader.unnamed_line, "a column that has no header is left out");
    if (has_sample_a_row(table))
        dais_import_warn(import, table->header_line,
                         "each column is read as a tag. If a row is one sample of the tag that it "
                         "names, give each tag a column of its own instead");
    if (replaced)
        dais_import_warn(import, 0, "%u samples have the time of a later row, which replaces them",
                         replaced);
    dais_import_summarize(import, "%u tags, %u rows%s", series->count, reader.rows,
                          store ? "" : " to replay");
    return g_steal_pointer(&series);
}

void dais_series_free(DaisSeries *series)
{
    for (unsigned i = 0; i < series->count; i++)
        g_array_unref(series->columns[i].samples);
    g_free(series->columns);
    g_free(series);
}
