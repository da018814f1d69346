#include "registry/query.h"

#include "base/text.h"
#include "model/builtin.h"

#include <string.h>

static void clear_test(void *test)
{
    dais_pattern_free(((DaisCirTest *)test)->pattern);
}

GArray *dais_cir_query_add(DaisCirQuery *query, DaisCirLevel level)
{
    GArray *tests = g_array_new(false, false, sizeof(DaisCirTest));
    g_array_set_clear_func(tests, clear_test);
    if (!query->filters[level])
        query->filters[level] = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    g_ptr_array_add(query->filters[level], tests);
    return tests;
}

void dais_cir_query_clear(DaisCirQuery *query)
{
    for (DaisCirLevel level = 0; level < DAIS_CIR_N_LEVELS; level++)
        g_clear_pointer(&query->filters[level], g_ptr_array_unref);
}

GArray *dais_cir_hits_new(void)
{
    return g_array_new(false, false, sizeof(DaisNode));
}

/* What is being tested: a document; or an entry, whose items spare parsing its own. */
typedef struct {
    const json_t *document;
    const DaisModel *model;
    DaisNode entry;
} Subject;

static const char *field_of(const Subject *subject, const char *member)
{
    if (subject->document)
        return dais_cir_field(subject->document, member);
    const DaisItem item =
        dais_node_item_named(subject->model, subject->entry, member, strlen(member));
    const DaisSample sample = dais_item_sample(subject->model, item);
    if (sample.value.type == DAIS_TYPE_BOOLEAN)
        return sample.value.as.integer ? "true" : "false";
    return sample.quality == DAIS_QUALITY_NO_DATA ? NULL : dais_value_text(sample.value);
}

static bool passes(const GPtrArray *filters, const Subject *subject)
{
    bool passed = !filters;
    for (guint i = 0; !passed && i < filters->len; i++) {
        const GArray *tests = filters->pdata[i];
        passed = true;
        for (guint t = 0; passed && t < tests->len; t++) {
            const DaisCirTest *test = &g_array_index(tests, DaisCirTest, t);
            const char *text = field_of(subject, test->member);
            passed = text && dais_pattern_match(test->pattern, text);
        }
    }
    return passed;
}

static bool container_passes(const DaisModel *model, DaisNode node, const GPtrArray *filters)
{
    g_autoptr(json_t) document =
        filters ? dais_document_parse(dais_node_document(model, node)) : NULL;
    return passes(filters, &(Subject){document, model});
}

static bool entry_passes(const DaisModel *model, DaisNode entry, const DaisCirQuery *query)
{
    const GPtrArray *filters = query->filters[DAIS_CIR_PROPERTY];
    if (!passes(query->filters[DAIS_CIR_ENTRY], &(Subject){NULL, model, entry}))
        return false;
    g_autoptr(json_t) properties =
        filters ? dais_document_parse(dais_entry_text(model, entry, DAIS_ENTRY_PROPERTIES)) : NULL;
    bool passed = !filters;
    for (size_t i = 0; !passed && i < json_array_size(properties); i++)
        passed = passes(filters, &(Subject){json_array_get(properties, i), model});
    return passed;
}

void dais_cir_add_members(const DaisRegistry *registry, DaisId cirid, const DaisCirQuery *query,
                          GArray *hits)
{
    const DaisNodes members = dais_registry_members(registry, cirid);
    for (uint32_t i = 0; i < members.count; i++)
        if (entry_passes(dais_registry_model(registry), members.at[i], query))
            g_array_append_val(hits, members.at[i]);
}

void dais_cir_add_equivalents(const DaisRegistry *registry, DaisNode entry,
                              const DaisCirQuery *query, GArray *hits)
{
    const char *text = dais_entry_text(dais_registry_model(registry), entry, DAIS_ENTRY_CIRID);
    DaisId cirid;
    g_array_append_val(hits, entry);
    if (text && dais_id_parse(text, &cirid))
        dais_cir_add_members(registry, cirid, query, hits);
}

static void add_children(const DaisModel *model, const GArray *parents, GArray *children)
{
    for (guint i = 0; i < parents->len; i++) {
        const DaisNodes below = dais_node_children(model, g_array_index(parents, DaisNode, i));
        g_array_append_vals(children, below.at, below.count);
    }
}

/* So many levels below one node. */
static GArray *descendants(const DaisModel *model, DaisNode top, unsigned levels)
{
    GArray *nodes = g_array_append_vals(dais_cir_hits_new(), &top, 1);
    while (levels-- > 0) {
        g_autoptr(GArray) parents = nodes;
        add_children(model, parents, nodes = dais_cir_hits_new());
    }
    return nodes;
}

static DaisNode top_of(const DaisModel *model)
{
    return dais_model_find(model, dais_folder_id("/cir"));
}

GArray *dais_cir_source_folders(const DaisModel *model)
{
    return descendants(model, top_of(model), 4);
}

GPtrArray *dais_cir_sources(const DaisModel *model)
{
    g_autoptr(GArray) folders = dais_cir_source_folders(model);
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    GPtrArray *sources = g_ptr_array_new();
    for (guint i = 0; i < folders->len; i++) {
        gpointer source = (gpointer)dais_node_name(model, g_array_index(folders, DaisNode, i));
        if (g_hash_table_add(seen, source))
            g_ptr_array_add(sources, source);
    }
    g_ptr_array_sort(sources, dais_compare_texts);
    return sources;
}

void dais_cir_add_named(const DaisModel *model, const char *source, const char *name, GArray *hits)
{
    g_autoptr(GArray) folders = dais_cir_source_folders(model);
    for (guint i = 0; i < folders->len; i++) {
        const DaisNode folder = g_array_index(folders, DaisNode, i);
        const DaisNode entry = dais_node_child(model, folder, name, strlen(name));
        if (entry && (!source || strcmp(source, dais_node_name(model, folder)) == 0))
            g_array_append_val(hits, entry);
    }
}

/* Adds what an index finds for a filter; false if it has no literal that one serves. */
static bool look_up(const DaisRegistry *registry, const GArray *tests, GArray *candidates)
{
    for (guint i = 0; i < tests->len; i++) {
        const DaisCirTest *test = &g_array_index(tests, DaisCirTest, i);
        g_autofree char *literal = dais_pattern_literal(test->pattern);
        DaisId cirid;
        if (literal && strcmp(test->member, "IDInSource") == 0) {
            dais_cir_add_named(dais_registry_model(registry), NULL, literal, candidates);
            return true;
        }
        if (literal && strcmp(test->member, "CIRID") == 0) {
            if (dais_id_parse(literal, &cirid))
                dais_cir_add_members(registry, cirid, &(DaisCirQuery){0}, candidates);
            return true;
        }
    }
    return false;
}

static bool search_by_index(const DaisRegistry *registry, const DaisCirQuery *query, GArray *hits)
{
    const DaisModel *model = dais_registry_model(registry);
    const GPtrArray *filters = query->filters[DAIS_CIR_ENTRY];
    g_autoptr(GArray) candidates = dais_cir_hits_new();
    for (guint i = 0; filters && i < filters->len; i++)
        if (!look_up(registry, filters->pdata[i], candidates))
            return false;
    for (guint i = 0; i < candidates->len; i++) {
        const DaisNode entry = g_array_index(candidates, DaisNode, i),
                       category = dais_cir_owner(model, entry);
        if (entry_passes(model, entry, query) &&
            container_passes(model, category, query->filters[DAIS_CIR_CATEGORY]) &&
            container_passes(model, dais_cir_owner(model, category),
                             query->filters[DAIS_CIR_REGISTRY]))
            g_array_append_val(hits, entry);
    }
    return filters != NULL;
}

/* An empty container is a hit unless a filter asks about what is in it. */
/* NOLINTNEXTLINE(misc-no-recursion): a registry, its categories, their entries. */
static void scan(const DaisModel *model, DaisNode node, DaisCirLevel level,
                 const DaisCirQuery *query, GArray *hits)
{
    if (level == DAIS_CIR_ENTRY) {
        if (entry_passes(model, node, query))
            g_array_append_val(hits, node);
        return;
    }
    if (!container_passes(model, node, query->filters[level]))
        return;
    g_autoptr(GArray) contents = descendants(model, node, 2);
    bool alone = contents->len == 0;
    for (DaisCirLevel below = level + 1; below < DAIS_CIR_N_LEVELS; below++)
        alone &= !query->filters[below];
    if (alone)
        g_array_append_val(hits, node);
    for (guint i = 0; i < contents->len; i++)
        scan(model, g_array_index(contents, DaisNode, i), level + 1, query, hits);
}

void dais_cir_search(const DaisRegistry *registry, const DaisCirQuery *query, GArray *hits)
{
    const DaisModel *model = dais_registry_model(registry);
    const DaisNodes registries = dais_node_children(model, top_of(model));
    const bool indexed = search_by_index(registry, query, hits);
    for (uint32_t i = 0; !indexed && i < registries.count; i++)
        scan(model, registries.at[i], DAIS_CIR_REGISTRY, query, hits);
}

static gint compare_hits(gconstpointer first, gconstpointer second, gpointer model)
{
    const DaisCirPlace a = dais_cir_place(model, *(const DaisNode *)first),
                       b = dais_cir_place(model, *(const DaisNode *)second);
    const DaisNode pairs[][2] = {
        {a.registry, b.registry}, {a.category, b.category}, {a.entry, b.entry}};
    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++) {
        const DaisNode x = pairs[i][0], y = pairs[i][1];
        if (x == y)
            continue;
        if (!x || !y)
            return x ? 1 : -1;
        const int by_name = strcmp(dais_node_name(model, x), dais_node_name(model, y));
        return by_name ? by_name : strcmp(dais_cir_source(model, x), dais_cir_source(model, y));
    }
    return 0;
}

void dais_cir_hits_sort(const DaisModel *model, GArray *hits)
{
    g_array_sort_with_data(hits, compare_hits, (gpointer)model);
    DaisNode *at = (DaisNode *)hits->data;
    guint kept = 0;
    for (guint i = 0; i < hits->len; i++)
        if (kept == 0 || at[i] != at[kept - 1])
            at[kept++] = at[i];
    g_array_set_size(hits, kept);
}
