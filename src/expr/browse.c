#include "expr/browse.h"

#include "base/pattern.h"
#include "expr/expr.h"

#include <string.h>

#define WORK_PER_LOCK 20000               /* Steps of an expression before writers get a turn. */
#define WORK_PER_NODE 200                 /* A filter may take this much for each candidate... */
#define WORK_BESIDES (10 * DAIS_MAX_WORK) /* ...and this much more in all. */

struct DaisFilter {
    DaisExpr *expr;
    DaisPattern *pattern; /* NULL passes all. */
    bool encoded;         /* It is matched against encoded pathnames. */
};

DaisFilter *dais_filter_new(const char *criteria, GError **error)
{
    g_autoptr(DaisFilter) filter = g_new0(DaisFilter, 1);
    if (!*criteria)
        return g_steal_pointer(&filter);
    if (g_str_has_prefix(criteria, "xpath:")) {
        filter->expr = dais_expr_new(criteria + strlen("xpath:"), error);
        return filter->expr ? g_steal_pointer(&filter) : NULL;
    }
    g_autofree char *text = g_strdup(criteria);
    for (char *c = strchr(text, '%'); c; c = strchr(c + 1, '%')) {
        if (g_ascii_isxdigit(c[1]) && g_ascii_isxdigit(c[2])) {
            filter->encoded = true;
            c[1] = g_ascii_toupper(c[1]);
            c[2] = g_ascii_toupper(c[2]);
        }
    }
    filter->pattern = dais_pattern_new(text, DAIS_PATTERN_FILTER, error);
    return filter->pattern ? g_steal_pointer(&filter) : NULL;
}

void dais_filter_free(DaisFilter *filter)
{
    g_clear_pointer(&filter->pattern, dais_pattern_free);
    g_clear_pointer(&filter->expr, dais_expr_free);
    g_free(filter);
}

typedef struct {
    const DaisBrowse *browse;
    GString *path; /* Of the node being visited; kept only if there is a pattern. */
    GArray *found;

    DaisEvaluator *evaluator; /* If there is an expression. */
    uint64_t allowance, unlock_at;
    bool locked;
    GError *error;
} Walk;

static void unlock(Walk *walk)
{
    if (walk->locked)
        pthread_rwlock_unlock(&walk->browse->view->model->state_lock);
    walk->locked = false;
}

/* Values need the read lock, which is kept for a few candidates at a time. */
static bool expression_passes(Walk *walk, DaisNode node)
{
    if (!walk->locked) {
        pthread_rwlock_rdlock(&walk->browse->view->model->state_lock);
        walk->locked = true;
        walk->unlock_at = dais_evaluator_work(walk->evaluator) + WORK_PER_LOCK;
    }
    const bool passes =
        dais_expr_test(walk->browse->filter->expr, walk->evaluator, node, &walk->error);
    const uint64_t work = dais_evaluator_work(walk->evaluator);
    walk->allowance += WORK_PER_NODE;
    if (work > walk->allowance && !walk->error)
        g_set_error(&walk->error, DAIS_ERROR, DAIS_ERROR_LIMIT,
                    "the expression takes too much work on this many nodes; avoid // and .. in it");
    if (work >= walk->unlock_at)
        unlock(walk);
    return passes;
}

static void extend_path(Walk *walk, size_t length, const char *label)
{
    const DaisFilter *filter = walk->browse->filter;
    if (filter->pattern)
        dais_pathname_append(g_string_truncate(walk->path, length), label, filter->encoded);
}

static bool path_passes(const Walk *walk)
{
    const DaisPattern *pattern = walk->browse->filter->pattern;
    return !pattern || dais_pattern_match(pattern, walk->path->str);
}

static bool is_among(GHashTable *set, DaisNode node)
{
    return !set || g_hash_table_contains(set, GUINT_TO_POINTER(node));
}

static bool node_passes(Walk *walk, DaisNode node)
{
    const DaisBrowse *browse = walk->browse;
    return is_among(browse->types, dais_node_type(browse->view->model, node)) &&
           is_among(browse->nodes, node) && (!walk->evaluator || expression_passes(walk, node));
}

static void visit_node(Walk *walk, DaisNode node)
{
    if (node_passes(walk, node) && path_passes(walk))
        g_array_append_val(walk->found, node);
}

static gint compare_items(gconstpointer a, gconstpointer b, gpointer model)
{
    return strcmp(dais_item_label(model, *(const DaisItem *)a),
                  dais_item_label(model, *(const DaisItem *)b));
}

static void visit_items(Walk *walk, DaisNode node)
{
    const DaisBrowse *browse = walk->browse;
    DaisModel *model = browse->view->model;
    const guint first = walk->found->len;
    const size_t length = walk->path->len;
    if (!node_passes(walk, node))
        return;
    DAIS_EACH_ITEM(item, model, node) {
        if (!(dais_item_access(model, item) & browse->access) ||
            (browse->data_type &&
             dais_type_canonical(dais_item_type(model, item)) != browse->data_type))
            continue;
        extend_path(walk, length, dais_item_label(model, item));
        if (path_passes(walk))
            g_array_append_val(walk->found, item);
    }
    g_string_truncate(walk->path, length);
    if (walk->found->len > first + 1)
        g_qsort_with_data(&g_array_index(walk->found, DaisItem, first),
                          (gint)(walk->found->len - first), sizeof(DaisItem), compare_items, model);
}

/* One level of the descent: the children still to visit, and their parent's path. */
typedef struct {
    DaisNodes rest;
    size_t path_length;
} Level;

static void descend(Walk *walk, void (*visit)(Walk *, DaisNode))
{
    const DaisView *view = walk->browse->view;
    g_autoptr(GArray) above = g_array_new(false, false, sizeof(Level));
    Level level = {dais_view_children(view, walk->browse->start), walk->path->len};
    while (!walk->error && (level.rest.count > 0 || above->len > 0)) {
        if (level.rest.count == 0) {
            level = g_array_index(above, Level, above->len - 1);
            g_array_set_size(above, above->len - 1);
            continue;
        }
        /* Label order is seldom the order in memory. */
        if (level.rest.count > 8) {
            dais_node_prefetch(view->model, level.rest.at[8]);
            __builtin_prefetch(dais_node_label(view->model, level.rest.at[4]));
        }
        const DaisNode node = *level.rest.at++;
        level.rest.count--;
        extend_path(walk, level.path_length, dais_view_label(view, node));
        visit(walk, node);
        const DaisNodes children =
            walk->browse->deep ? dais_view_children(view, node) : (DaisNodes){0};
        if (children.count > 0) {
            g_array_append_val(above, level);
            level = (Level){children, walk->path->len};
        }
    }
}

static GArray *browse_for(const DaisBrowse *browse, bool items, GError **error)
{
    g_autoptr(GString) path = g_string_new(NULL);
    g_autoptr(GArray) found = g_array_new(false, false, sizeof(uint32_t));
    g_autoptr(DaisEvaluator) evaluator =
        browse->filter->expr ? dais_evaluator_new(browse->view) : NULL;
    Walk walk = {browse, path, found, evaluator, .allowance = WORK_BESIDES};
    dais_view_pathname(browse->view, browse->start, browse->filter->encoded, path);
    if (items)
        visit_items(&walk, browse->start);
    if (!items || browse->deep)
        descend(&walk, items ? visit_items : visit_node);
    unlock(&walk);
    return dais_passed(walk.error, error) ? g_steal_pointer(&found) : NULL;
}

GArray *dais_browse_nodes(const DaisBrowse *browse, GError **error)
{
    return browse_for(browse, false, error);
}

GArray *dais_browse_items(const DaisBrowse *browse, GError **error)
{
    return browse_for(browse, true, error);
}
