#include "alarms/filter.h"

#define WORK_PER_LOCK 20000

static GHashTable *new_set(void)
{
    return g_hash_table_new_full(dais_id_key_hash, dais_id_key_equal, g_free, NULL);
}

void dais_id_set_add(GHashTable *set, DaisId id)
{
    g_hash_table_add(set, g_memdup2(&id, sizeof id));
}

DaisEventFilter *dais_event_filter_new(void)
{
    const DaisEventFilter all = {DAIS_EVENT_SIMPLE | DAIS_EVENT_TRACKING | DAIS_EVENT_CONDITION,
                                 1,
                                 1000,
                                 new_set(),
                                 new_set(),
                                 new_set(),
                                 new_set()};
    return g_memdup2(&all, sizeof all);
}

void dais_event_filter_free(DaisEventFilter *filter)
{
    g_hash_table_unref(filter->categories);
    g_hash_table_unref(filter->areas);
    g_hash_table_unref(filter->sources);
    g_hash_table_unref(filter->types);
    g_clear_pointer(&filter->category_expr, dais_expr_free);
    g_clear_pointer(&filter->source_expr, dais_expr_free);
    g_free(filter);
}

static bool is_listed(GHashTable *set, DaisId id)
{
    return g_hash_table_size(set) == 0 || g_hash_table_contains(set, &id);
}

/* Whether a node or one above it is listed. */
static bool is_within(GHashTable *set, const DaisView *view, DaisNode node)
{
    while (node && !is_listed(set, dais_node_id(view->model, node)))
        node = dais_view_parent(view, node);
    return node || g_hash_table_size(set) == 0;
}

typedef struct {
    const DaisEventFilter *filter;
    const DaisView *view;
    DaisView categories;
    DaisEvaluator *for_sources, *for_categories;
} Sieve;

/* An expression that takes too much work lets the event pass, lest an alarm be missed. */
static bool satisfies(const DaisExpr *expr, DaisEvaluator *evaluator, DaisNode node)
{
    g_autoptr(GError) error = NULL;
    return !expr || (node && dais_expr_test(expr, evaluator, node, &error)) || error;
}

static bool passes(const Sieve *sieve, const DaisEvent *event)
{
    const DaisEventFilter *filter = sieve->filter;
    const DaisModel *model = sieve->view->model;
    if (!(event->format & filter->formats) || event->severity < filter->low_severity ||
        event->severity > filter->high_severity || !is_listed(filter->sources, event->source))
        return false;
    const DaisNode source = dais_view_find_ever(sieve->view, event->source);
    const DaisNode category = dais_model_find(model, event->category);
    return (source || dais_view_is_default(sieve->view)) &&
           is_within(filter->areas, sieve->view, source) &&
           is_within(filter->categories, &sieve->categories, category) &&
           is_listed(filter->types, dais_node_id(model, dais_node_type(model, source))) &&
           satisfies(filter->category_expr, sieve->for_categories, category) &&
           satisfies(filter->source_expr, sieve->for_sources, source);
}

void dais_event_filter_apply(const DaisEventFilter *filter, const DaisView *view, GPtrArray *events)
{
    const DaisView categories = dais_view_of_tree(view->model, DAIS_TREE_EVENTS);
    g_autoptr(DaisEvaluator) for_sources = dais_evaluator_new(view),
                             for_categories = dais_evaluator_new(&categories);
    const Sieve sieve = {filter, view, categories, for_sources, for_categories};
    guint kept = 0;
    for (guint i = 0; i < events->len;) {
        DAIS_READ(view->model);
        const uint64_t until =
            dais_evaluator_work(for_sources) + dais_evaluator_work(for_categories) + WORK_PER_LOCK;
        for (const guint stop = MIN(events->len, i + 1000);
             i < stop &&
             dais_evaluator_work(for_sources) + dais_evaluator_work(for_categories) < until;
             i++) {
            if (passes(&sieve, events->pdata[i])) {
                gpointer passed = events->pdata[i];
                events->pdata[i] = events->pdata[kept];
                events->pdata[kept++] = passed;
            }
        }
    }
    g_ptr_array_set_size(events, (gint)kept);
}
