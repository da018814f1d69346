/* The cross-reference CSV: each header is a SourceID, and each row one asset's names. */
#include "base/text.h"
#include "import/numbers.h"
#include "import/table.h"
#include "registry/query.h"

#include <string.h>

#define REGISTRY "Default"
#define CATEGORY "Asset"

typedef struct {
    DaisTable *table;
    DaisCategory category;
    const char **sources; /* By column; NULL for one with no header. */
    int own_column;
    GHashTable *objects; /* The name in the column `daisd`, by CIRID, of the rows so far. */
    unsigned rows;
} Reader;

/* What a row's cells are known as already. */
typedef struct {
    char *cirid, *witness;
} Asset;

static const char *unguarded(const char *cell)
{
    return *cell == '\'' && dais_cell_needs_guard(cell + 1) ? cell + 1 : cell;
}

static char *name_in(const DaisRow *row, int column)
{
    static const char *const blanks[] = {"-", "\u2013", "\u2014", "n/a", "#n/a", "#nv", "null"};
    const char *cell = dais_cell(row, column);
    for (size_t i = 0; i < G_N_ELEMENTS(blanks); i++)
        cell = g_ascii_strcasecmp(cell, blanks[i]) == 0 ? "" : cell;
    return dais_text_collapse(dais_plant_name(unguarded(cell)));
}

/* What a spreadsheet leaves of a formula that has failed, and of a long number. */
static bool check_intact(const DaisRow *row, const char *name, GError **error)
{
    if (*name == '#' && g_regex_match_simple("^#([A-Z/0]+!|NAME\\?)$", name, 0, 0))
        return dais_fail_at(error, row->line, "\"%s\" is a spreadsheet's error, not a name", name);
    if (strstr(name, "E+") && g_regex_match_simple("^\\d([.,]\\d+)?E\\+\\d\\d$", name, 0, 0))
        return dais_fail_at(error, row->line,
                            "\"%s\" is a number that a spreadsheet has rounded; format the column "
                            "as text, and enter it again",
                            name);
    return true;
}

static json_t *document_of(const Reader *reader, DaisId id)
{
    const DaisImport *import = reader->table->import;
    return dais_cir_document(import->change, import->model, id);
}

/* An elementId is one node whatever registry names it. Other sources' names count
 * only in this file's own category. */
static char *known_cirid(const Reader *reader, int column, const char *name)
{
    const DaisModel *model = reader->table->import->model;
    g_autoptr(json_t) entry =
        document_of(reader, dais_cir_entry_id(reader->category.id, reader->sources[column], name));
    const char *cirid = dais_cir_field(entry, "CIRID");
    g_autoptr(GArray) elsewhere = dais_cir_hits_new();
    if (!cirid && column == reader->own_column)
        dais_cir_add_named(model, DAIS_OWN_SOURCE, name, elsewhere);
    for (guint i = 0; !cirid && i < elsewhere->len; i++)
        cirid = dais_entry_text(model, g_array_index(elsewhere, DaisNode, i), DAIS_ENTRY_CIRID);
    return g_strdup(cirid);
}

static bool refuse_join(const DaisRow *row, const char *first, const char *second, GError **error)
{
    return dais_fail_at(
        error, row->line,
        "the row would join two distinct assets: %s and %s. If they are one, use UpdateEntryCIRID",
        first, second);
}

static bool find_asset(const Reader *reader, const DaisRow *row, Asset *asset, GError **error)
{
    for (int column = 0; column < (int)reader->table->columns; column++) {
        g_autofree char *name = name_in(row, column);
        if (*name && !reader->sources[column])
            return dais_fail_at(error, row->line, "\"%s\" is in a column that has no header", name);
        if (!check_intact(row, name, error))
            return false;
        g_autofree char *cirid = *name ? known_cirid(reader, column, name) : NULL;
        g_autofree char *witness =
            cirid ? g_strdup_printf("%s \"%s\" (CIRID %s)", reader->sources[column], name, cirid)
                  : NULL;
        if (cirid && asset->cirid && strcmp(cirid, asset->cirid) != 0)
            return refuse_join(row, asset->witness, witness, error);
        if (cirid && !asset->cirid)
            *asset = (Asset){g_steal_pointer(&cirid), g_steal_pointer(&witness)};
    }
    return true;
}

/* The plant node that a CIRID is bound to already, or NULL. */
static const char *object_of(const Reader *reader, const char *cirid)
{
    const DaisImport *import = reader->table->import;
    const char *object = g_hash_table_lookup(reader->objects, cirid);
    DaisId id = DAIS_NULL_ID;
    dais_id_parse(cirid, &id);
    const DaisNodes members = dais_registry_members(import->registry, id);
    for (uint32_t i = 0; !object && i < members.count; i++)
        if (strcmp(dais_cir_source(import->model, members.at[i]), DAIS_OWN_SOURCE) == 0)
            object = dais_node_name(import->model, members.at[i]);
    return object;
}

static bool check_object(Reader *reader, const DaisRow *row, const Asset *asset, GError **error)
{
    g_autofree char *name = name_in(row, reader->own_column),
                    *known = *name ? known_cirid(reader, reader->own_column, name) : NULL;
    const char *bound = *name && !known ? object_of(reader, asset->cirid) : NULL;
    if (bound) {
        g_autofree char *first =
                            g_strdup_printf("%s, which is daisd \"%s\",", asset->witness, bound),
                        *second = g_strdup_printf("daisd \"%s\"", name);
        return refuse_join(row, first, second, error);
    }
    if (*name) {
        dais_import_expect(reader->table->import, name, row->line, false, DAIS_OWN_SOURCE);
        g_hash_table_insert(reader->objects, g_strdup(asset->cirid), g_steal_pointer(&name));
    }
    return true;
}

static void put_names(const Reader *reader, const DaisRow *row, const char *cirid)
{
    for (int column = 0; column < (int)reader->table->columns; column++) {
        const char *source = reader->sources[column];
        g_autofree char *name = name_in(row, column);
        if (!*name)
            continue;
        g_autoptr(json_t) entry =
            document_of(reader, dais_cir_entry_id(reader->category.id, source, name));
        entry = entry ? entry : json_pack("{ssss}", "IDInSource", name, "SourceID", source);
        json_object_set_new(entry, "CIRID", json_string(cirid));
        dais_cir_put_entry(reader->table->import->change, &reader->category, entry);
    }
}

/* The word, and then only numbers; unless the word is the elementId of an object. */
static bool is_total(const Reader *reader, const DaisRow *row)
{
    const DaisImport *import = reader->table->import;
    const int start = dais_row_start(row);
    DaisNumber number;
    DaisNodeSpec spec;
    if (!dais_cell_says_total(row->cells[start]))
        return false;
    for (int column = start + 1; column < (int)row->count; column++)
        if (*row->cells[column] && !dais_number_read(row->cells[column], '.', &number))
            return false;
    return !dais_change_preview(import->change, import->model,
                                dais_object_id(dais_cell(row, reader->own_column)), &spec);
}

static bool read_row(const DaisRow *row, void *data, GError **error)
{
    Reader *reader = data;
    Asset asset = {0};
    char fresh[DAIS_ID_TEXT_SIZE];
    if (is_total(reader, row)) {
        dais_import_warn(reader->table->import, row->line, "the row \"%s\" is left out",
                         row->cells[dais_row_start(row)]);
        return true;
    }
    dais_import_at(reader->table->import, row->line);
    bool ok = find_asset(reader, row, &asset, error);
    asset.cirid = asset.cirid ? asset.cirid : g_strdup(dais_cirid_new(fresh));
    ok = ok && check_object(reader, row, &asset, error);
    if (ok)
        put_names(reader, row, asset.cirid);
    g_free(asset.cirid);
    g_free(asset.witness);
    reader->rows++;
    return ok;
}

static DaisCategory put_category(const Reader *reader)
{
    DaisChange *change = reader->table->import->change;
    const DaisId registry_id = dais_cir_registry_id(REGISTRY);
    g_autoptr(json_t) registry = document_of(reader, registry_id),
                      category = document_of(
                          reader, dais_cir_category_id(registry_id, DAIS_OWN_SOURCE, CATEGORY));
    registry = registry ? registry : json_pack("{ss}", "ID", REGISTRY);
    category = category ? category
                        : json_pack("{ssss}", "ID", CATEGORY, "CategorySourceID", DAIS_OWN_SOURCE);
    dais_cir_put_registry(change, registry);
    return dais_cir_put_category(change, REGISTRY, category);
}

bool dais_read_names(DaisTable *table, GError **error)
{
    g_autofree const char **sources = g_new0(const char *, table->columns);
    g_autoptr(GHashTable) objects = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    Reader reader = {table, .sources = sources, .objects = objects};
    for (int column = (int)table->columns; column-- > 0;) {
        const char *header = dais_text_collapse(table->header[column]);
        sources[column] = *header ? unguarded(header) : NULL;
        if (dais_header_is(header, DAIS_OWN_SOURCE))
            sources[reader.own_column = column] = DAIS_OWN_SOURCE;
    }
    reader.category = put_category(&reader);
    if (!dais_table_each(table, read_row, &reader, error))
        return false;
    dais_import_summarize(table->import, "%u row%s of names", reader.rows,
                          reader.rows == 1 ? "" : "s");
    return true;
}
