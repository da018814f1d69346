#include "registry/views.h"

#include "registry/arrange.h"
#include "registry/query.h"

#include <string.h>

typedef struct {
    char *source;
    _Atomic uint64_t version, arranged_version;
    pthread_mutex_t mutex; /* For arranging. */
    DaisArrangement *arrangement;
} Source;

struct DaisSourceViews {
    DaisModel *model;
    DaisListener listener;
    pthread_mutex_t mutex;
    GHashTable *sources; /* By SourceID; those that have been opened. */
};

/* The version moves only while readers are shut out, so none still uses what is replaced. */
static const DaisArrangement *arrangement_of(const DaisView *view)
{
    Source *source = view->data;
    if (source->arranged_version != source->version) {
        DAIS_LOCK(&source->mutex);
        if (source->arranged_version != source->version) {
            g_clear_pointer(&source->arrangement, dais_arrangement_free);
            source->arrangement = dais_arrangement_new(view->model, source->source);
            source->arranged_version = source->version;
        }
    }
    return source->arrangement;
}

static bool contains(const DaisView *view, DaisNode node)
{
    return dais_arrangement_spot(arrangement_of(view), node) != NULL;
}

static DaisNode parent_of(const DaisView *view, DaisNode node)
{
    const DaisSpot *spot = dais_arrangement_spot(arrangement_of(view), node);
    return spot ? spot->parent : 0;
}

/* An iterator may still hold a node that has left the view. */
static const char *label_of(const DaisView *view, DaisNode node)
{
    const DaisSpot *spot = dais_arrangement_spot(arrangement_of(view), node);
    return spot ? spot->label : dais_node_label(view->model, node);
}

static DaisNode child_of(const DaisView *view, DaisNode parent, const char *label, size_t length)
{
    return dais_arrangement_child(arrangement_of(view), parent, label, length);
}

static DaisNodes children_of(const DaisView *view, DaisNode parent)
{
    const DaisSpot *spot = dais_arrangement_spot(arrangement_of(view), parent);
    return spot ? spot->children : (DaisNodes){0};
}

static const DaisViewShape SHAPE = {contains, parent_of, label_of, child_of, children_of};

/* An entry concerns its own source. Anything that entries can be bound to concerns all. */
static bool note(DaisSourceViews *views, DaisNode node)
{
    const DaisKind kind = dais_node_kind(views->model, node);
    Source *source = kind == DAIS_KIND_ENTRY
                         ? g_hash_table_lookup(views->sources, dais_cir_source(views->model, node))
                         : NULL;
    if (source)
        source->version++;
    return dais_kind_tree(kind) == DAIS_TREE_DEFAULT && kind != DAIS_KIND_ENTRY &&
           kind != DAIS_KIND_FOLDER && kind != DAIS_KIND_CATEGORY && kind != DAIS_KIND_REGISTRY;
}

static void reindex(void *data, const DaisPlan *plan)
{
    DaisSourceViews *views = data;
    DAIS_LOCK(&views->mutex);
    bool all = false;
    if (g_hash_table_size(views->sources) == 0)
        return;
    g_autoptr(GArray) nodes = dais_plan_touched_nodes(views->model, plan);
    for (guint i = 0; i < nodes->len && !all; i++)
        all = note(views, g_array_index(nodes, DaisNode, i));
    GHashTableIter each;
    gpointer source = NULL;
    g_hash_table_iter_init(&each, views->sources);
    while (all && g_hash_table_iter_next(&each, NULL, &source))
        ((Source *)source)->version++;
}

static void free_source(void *data)
{
    Source *source = data;
    g_clear_pointer(&source->arrangement, dais_arrangement_free);
    pthread_mutex_destroy(&source->mutex);
    g_free(source->source);
    g_free(source);
}

DaisSourceViews *dais_source_views_new(DaisModel *model)
{
    DaisSourceViews *views = g_new(DaisSourceViews, 1);
    *views = (DaisSourceViews){
        model,
        {.reindex = reindex, .data = views},
        .sources = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, free_source)};
    pthread_mutex_init(&views->mutex, NULL);
    dais_model_listen(model, &views->listener);
    return views;
}

void dais_source_views_free(DaisSourceViews *views)
{
    dais_model_unlisten(views->model, &views->listener);
    g_hash_table_unref(views->sources);
    pthread_mutex_destroy(&views->mutex);
    g_free(views);
}

GPtrArray *dais_source_view_names(DaisModel *model)
{
    DAIS_WALK(model);
    g_autoptr(GPtrArray) sources = dais_cir_sources(model);
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; i < sources->len; i++)
        g_ptr_array_add(names, g_strconcat(DAIS_SOURCE_VIEW_PREFIX, sources->pdata[i], NULL));
    return names;
}

bool dais_source_view_open(DaisSourceViews *views, const char *name, DaisView *view)
{
    g_autoptr(GPtrArray) names = dais_source_view_names(views->model);
    if (!g_ptr_array_find_with_equal_func(names, name, g_str_equal, NULL))
        return false;
    name += strlen(DAIS_SOURCE_VIEW_PREFIX);
    DAIS_LOCK(&views->mutex);
    Source *source = g_hash_table_lookup(views->sources, name);
    if (!source) {
        source = g_new0(Source, 1);
        source->source = g_strdup(name);
        source->version = 1;
        pthread_mutex_init(&source->mutex, NULL);
        g_hash_table_insert(views->sources, source->source, source);
    }
    *view = (DaisView){&SHAPE, views->model, DAIS_N_TREES, source};
    return true;
}

uint64_t dais_source_view_version(const DaisView *view)
{
    return view->shape == &SHAPE ? ((const Source *)view->data)->version : 0;
}
