/* Nodes and items, to and from their tables. A row's number is the number that
 * the thing has in memory, so neither table needs an index. */
#include "store/internal.h"

#define PROGRESS_STEP 50000

static const char *column_text(DaisQuery *query, int column)
{
    return (const char *)sqlite3_column_text(query, column);
}

static uint32_t column_number(DaisQuery *query, int column)
{
    return (uint32_t)sqlite3_column_int64(query, column);
}

static double column_bound(DaisQuery *query, int column, double open)
{
    return sqlite3_column_type(query, column) == SQLITE_NULL ? open
                                                             : sqlite3_column_double(query, column);
}

static bool load_node(DaisStore *store, DaisQuery *query)
{
    const void *id = sqlite3_column_blob(query, 1);
    if (sqlite3_column_bytes(query, 1) != sizeof(DaisId))
        return false;
    const char *label = column_text(query, 6), *name = column_text(query, 7);
    const DaisRange range = {column_bound(query, 11, -INFINITY), column_bound(query, 12, INFINITY)};
    const DaisNodeSpec spec = {
        .id = dais_id_from_bytes(id),
        .kind = column_number(query, 2),
        .key = column_text(query, 5),
        .name = name ? name : label,
        .description = column_text(query, 8),
        .document = column_text(query, 9),
        .data_type = column_number(query, 10),
        .range = &range,
    };
    const DaisNodeRow row = {column_number(query, 0), column_number(query, 3),
                             column_number(query, 4), label, &spec};
    return dais_model_restore_node(store->model, &row);
}

static DaisValue column_value(DaisQuery *query, int column, DaisType type, DaisStringCache *strings)
{
    if (sqlite3_column_type(query, column) == SQLITE_BLOB && !dais_type_is_text(type)) {
        DaisPacked packed = {.type = type, .bytes = sqlite3_column_blob(query, column)};
        packed.size = (size_t)sqlite3_column_bytes(query, column);
        return packed.size ? dais_packed_sample(&packed).value : dais_value_zero(type);
    }
    if (dais_type_is_text(type)) {
        const char *text = column_text(query, column);
        DaisValue value = dais_string_cache_get(strings, text ? text : "");
        value.type = type;
        return value;
    }
    if (type == DAIS_TYPE_DOUBLE)
        return dais_value_double(sqlite3_column_double(query, column));
    return dais_type_is_boxed(type)
               ? dais_value_zero(type)
               : (DaisValue){type, {.integer = sqlite3_column_int64(query, column)}};
}

static bool load_item(DaisStore *store, DaisQuery *query, DaisStringCache *strings)
{
    const DaisNode property = column_number(query, 2);
    if (property >= dais_model_node_end(store->model))
        return false;
    g_auto(DaisValue) value =
        column_value(query, 6, dais_property_type(store->model, property), strings);
    const DaisItemRow row = {
        .item = column_number(query, 0),
        .node = column_number(query, 1),
        .property = property,
        .access = column_number(query, 3) & DAIS_ACCESS_READ_WRITE,
        .live = column_number(query, 4),
        .initial = column_number(query, 5),
        .sample = {value, (DaisTime)sqlite3_column_int64(query, 7), column_number(query, 8),
                   column_number(query, 9)},
    };
    return dais_model_restore_item(store->model, &row);
}

bool dais_rows_load(DaisStore *store, GError **error)
{
    DaisDb *db = store->db;
    g_autoptr(GError) failure = NULL;
    g_autoptr(DaisStringCache) strings = g_new0(DaisStringCache, 1);
    g_autoptr(DaisQuery) nodes = dais_db_query(
        db,
        "SELECT number, id, kind, parent, type, key, label, name, description, document,"
        " data_type, minimum, maximum FROM node",
        &failure);
    g_autoptr(DaisQuery) items =
        !nodes ? NULL
               : dais_db_query(
                     db,
                     "SELECT number, node, property, access, live, initial, value, time, quality,"
                     " user_quality FROM item",
                     &failure);

    bool sound = true;
    int64_t sequence = 0;
    while (sound && !failure && dais_db_next(db, nodes, &failure))
        sound = load_node(store, nodes);
    while (sound && !failure && dais_db_next(db, items, &failure))
        sound = load_item(store, items, strings);
    if (failure || !dais_db_integer(db, "SELECT sequence FROM state", &sequence, &failure)) {
        g_propagate_error(error, g_steal_pointer(&failure));
        return false;
    }
    return (sound && dais_model_restore_finish(store->model, (uint64_t)sequence)) ||
           dais_db_damaged(db, "its nodes and items do not fit together", error);
}

static void bind_text(DaisQuery *query, int parameter, const char *text)
{
    sqlite3_bind_text(query, parameter, text, -1, SQLITE_STATIC);
}

static void bind_bound(DaisQuery *query, int parameter, double bound)
{
    if (isfinite(bound))
        sqlite3_bind_double(query, parameter, bound);
    else
        sqlite3_bind_null(query, parameter);
}

static bool save_node(DaisStore *store, const DaisNodeRow *row, GError **error)
{
    DaisQuery *query = dais_db_query(
        store->db,
        "INSERT OR REPLACE INTO node (number, id, kind, parent, type, key, label, name,"
        " description, document, data_type, minimum, maximum) VALUES (?,?,?,?,?,?,?,?,?,?,?,?,?)",
        error);
    if (!query)
        return false;
    const DaisNodeSpec *spec = row->spec;
    const DaisRange range = spec->range ? *spec->range : DAIS_NO_RANGE;
    unsigned char id[sizeof(DaisId)];
    dais_id_to_bytes(spec->id, id);
    sqlite3_bind_int64(query, 1, row->node);
    sqlite3_bind_blob(query, 2, id, sizeof id, SQLITE_STATIC);
    sqlite3_bind_int64(query, 3, spec->kind);
    sqlite3_bind_int64(query, 4, row->parent);
    sqlite3_bind_int64(query, 5, row->type);
    bind_text(query, 6, spec->key);
    bind_text(query, 7, row->label);
    bind_text(query, 8, strcmp(spec->name, row->label) != 0 ? spec->name : NULL);
    bind_text(query, 9, spec->description);
    bind_text(query, 10, spec->document);
    sqlite3_bind_int64(query, 11, spec->data_type);
    bind_bound(query, 12, range.minimum);
    bind_bound(query, 13, range.maximum);
    return dais_db_run(store->db, query, error);
}

/* Binds four parameters. SQLite would turn a NaN into NULL, so it goes as bytes. */
static void bind_sample(DaisQuery *query, int first, const DaisSample *sample)
{
    const DaisValue value = sample->value;
    if (dais_type_is_text(value.type)) {
        bind_text(query, first, dais_value_text(value));
    } else if (value.type == DAIS_TYPE_DOUBLE && !isnan(value.as.real)) {
        sqlite3_bind_double(query, first, value.as.real);
    } else if (value.type == DAIS_TYPE_DOUBLE || dais_type_is_boxed(value.type)) {
        uint64_t scratch[2];
        const DaisPacked packed = dais_packed_of(sample, scratch);
        sqlite3_bind_blob(query, first, packed.bytes, (int)packed.size, SQLITE_TRANSIENT);
    } else {
        sqlite3_bind_int64(query, first, value.as.integer);
    }
    sqlite3_bind_int64(query, first + 1, (int64_t)sample->time);
    sqlite3_bind_int64(query, first + 2, sample->quality);
    sqlite3_bind_int64(query, first + 3, sample->user_quality);
}

static bool save_item(DaisStore *store, const DaisItemRow *row, GError **error)
{
    DaisQuery *query =
        dais_db_query(store->db,
                      "INSERT OR REPLACE INTO item (number, node, property, access, live, initial,"
                      " value, time, quality, user_quality) VALUES (?,?,?,?,?,?,?,?,?,?)",
                      error);
    if (!query)
        return false;
    sqlite3_bind_int64(query, 1, row->item);
    sqlite3_bind_int64(query, 2, row->node);
    sqlite3_bind_int64(query, 3, row->property);
    sqlite3_bind_int64(query, 4, row->access);
    sqlite3_bind_int64(query, 5, row->live);
    sqlite3_bind_int64(query, 6, row->initial);
    bind_sample(query, 7, &row->sample);
    return dais_db_run(store->db, query, error);
}

bool dais_rows_set_sample(DaisStore *store, DaisItem item, const DaisSample *sample, GError **error)
{
    DaisQuery *query = dais_db_query(
        store->db,
        "UPDATE item SET value = ?, time = ?, quality = ?, user_quality = ?, initial = 0"
        " WHERE number = ?",
        error);
    if (!query)
        return false;
    bind_sample(query, 1, sample);
    sqlite3_bind_int64(query, 5, item);
    return dais_db_run(store->db, query, error);
}

static bool drop_rows(DaisStore *store, const DaisPlan *plan, GError **error)
{
    for (guint i = 0; i < plan->removed_nodes->len; i++)
        if (!dais_db_run_with(store->db, "DELETE FROM node WHERE number = ?",
                              g_array_index(plan->removed_nodes, DaisNode, i), error))
            return false;
    for (guint i = 0; i < plan->removed_items->len; i++) {
        const DaisItem item = g_array_index(plan->removed_items, DaisItem, i);
        if (!dais_db_run_with(store->db, "DELETE FROM item WHERE number = ?", item, error) ||
            (dais_item_is_live(store->model, item) && !dais_history_drop(store, item, error)))
            return false;
    }
    return true;
}

/* An item that stops being live has no history from then on. */
static bool end_history(DaisStore *store, const DaisItemRow *row, GError **error)
{
    return !row->existed || row->live || !dais_item_is_live(store->model, row->item) ||
           dais_history_drop(store, row->item, error);
}

bool dais_rows_save(DaisStore *store, const DaisPlan *plan, GError **error)
{
    const guint nodes = plan->nodes->len, total = nodes + plan->items->len;
    bool ok = drop_rows(store, plan, error);
    for (guint i = 0; ok && i < total; i++) {
        if (i < nodes) {
            ok = save_node(store, &g_array_index(plan->nodes, DaisNodeRow, i), error);
        } else {
            const DaisItemRow *row = &g_array_index(plan->items, DaisItemRow, i - nodes);
            ok = end_history(store, row, error) && save_item(store, row, error);
        }
        if (store->progress && (i + 1) % PROGRESS_STEP == 0)
            store->progress("storing", (double)i / total);
    }
    return ok;
}
