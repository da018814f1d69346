/* The cross-reference CSV, as spreadsheets like it: with a byte-order mark, and CRLF. */
#include "base/text.h"
#include "export/cir.h"
#include "export/export.h"
#include "registry/query.h"

#include <string.h>

static void write_row(GString *out, const char *const *cells, guint count)
{
    for (guint i = 0; i < count; i++) {
        g_string_append(out, i ? "," : "");
        if (!cells[i])
            continue;
        g_string_append(out, dais_cell_needs_guard(cells[i]) ? "\"'" : "\"");
        for (const char *c = cells[i]; *c; c++)
            g_string_append_c(*c == '"' ? g_string_append_c(out, '"') : out, *c);
        g_string_append_c(out, '"');
    }
    g_string_append(out, "\r\n");
}

/* Each further name in a source takes a further row, whose other cells are as before. */
static void write_asset(const DaisModel *model, const GArray *entries, const GPtrArray *sources,
                        GString *out)
{
    g_autofree const char **cells = g_new0(const char *, sources->len);
    for (int pass = 0; pass < 2; pass++) {
        for (guint i = 0, column = 0; i < entries->len; i++) {
            const DaisNode entry = g_array_index(entries, DaisNode, i);
            const char *name = dais_node_name(model, entry);
            g_ptr_array_find_with_equal_func((GPtrArray *)sources, dais_cir_source(model, entry),
                                             g_str_equal, &column);
            const char *first = cells[column] ? cells[column] : name;
            cells[column] = name;
            if (pass == 1 && strcmp(first, name) != 0)
                write_row(out, cells, sources->len);
            cells[column] = first;
        }
        if (pass == 0)
            write_row(out, cells, sources->len);
    }
}

void dais_export_names(const DaisRegistry *registry, FILE *out)
{
    const DaisModel *model = dais_registry_model(registry);
    g_autoptr(GPtrArray) sources = dais_cir_sources(model);
    guint own = 0;
    if (g_ptr_array_find_with_equal_func(sources, DAIS_OWN_SOURCE, g_str_equal, &own))
        g_ptr_array_remove_index(sources, own);
    g_ptr_array_insert(sources, 0, (gpointer)DAIS_OWN_SOURCE);
    g_autoptr(GString) text = g_string_new("\xEF\xBB\xBF");
    write_row(text, (const char *const *)sources->pdata, sources->len);

    g_autoptr(GArray) all = dais_cir_hits_new(), asset = dais_cir_hits_new();
    g_autoptr(GHashTable) written = g_hash_table_new(NULL, NULL);
    dais_cir_search(registry, &(DaisCirQuery){0}, all);
    dais_cir_hits_sort(model, all);
    for (guint i = 0; i < all->len; i++) {
        const DaisNode entry = g_array_index(all, DaisNode, i);
        if (dais_node_kind(model, entry) != DAIS_KIND_ENTRY ||
            g_hash_table_contains(written, GUINT_TO_POINTER(entry)))
            continue;
        dais_cir_add_equivalents(registry, entry, &(DaisCirQuery){0}, g_array_set_size(asset, 0));
        dais_cir_hits_sort(model, asset);
        for (guint m = 0; m < asset->len; m++)
            g_hash_table_add(written, GUINT_TO_POINTER(g_array_index(asset, DaisNode, m)));
        write_asset(model, asset, sources, text);
        dais_export_flush(text, out, false);
    }
    dais_export_flush(text, out, true);
}
