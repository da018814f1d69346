/* Keeping each node's children in label order. internal.h has the idea. */
#include "model/internal.h"

#include <string.h>

/* Up to this many children are cut out at once; past it, one sweep is cheaper. */
#define MOST_CUTS 16

static DaisChildren *disturb(DaisModel *model, DaisNode parent)
{
    DaisChildren *children = &dais_node_extra(model, parent)->children;
    if (!children->unsettled)
        g_array_append_val(model->unsettled, parent);
    children->unsettled = true;
    return children;
}

/* Where `node` belongs among the first `count` of `sorted`. */
static uint32_t position(const DaisModel *model, const DaisNode *sorted, uint32_t count,
                         DaisNode node)
{
    uint32_t low = 0, high = count;
    while (low < high) {
        const uint32_t middle = low + (high - low) / 2;
        if (strcmp(dais_node_label(model, sorted[middle]), dais_node_label(model, node)) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void dais_children_link(DaisModel *model, DaisNode node)
{
    dais_index_add(&model->by_label, node);
    DaisChildren *children = disturb(model, dais_node_parent(model, node));
    if (children->count == children->capacity) {
        children->capacity += children->capacity / 2 + 4;
        children->at = g_renew(DaisNode, children->at, children->capacity);
    }
    children->at[children->count++] = node;
    model->nodes[node].fresh = true;
}

void dais_children_unlink(DaisModel *model, DaisNode node)
{
    dais_index_remove(&model->by_label, node);
    DaisChildren *children = disturb(model, dais_node_parent(model, node));
    if (children->cuts == MOST_CUTS) {
        children->stale = true;
        return;
    }
    children->cuts++;
    const uint32_t at = position(model, children->at, children->sorted, node);
    memmove(children->at + at, children->at + at + 1, (children->count - at - 1) * sizeof node);
    children->count--;
    children->sorted--;
}

/* Drops from the sorted part what has died, or has been linked anew somewhere. */
static void sweep(const DaisModel *model, DaisChildren *children)
{
    uint32_t kept = 0;
    for (uint32_t i = 0; i < children->sorted; i++) {
        const DaisNodeSlot *child = &model->nodes[children->at[i]];
        if (child->alive && !child->fresh)
            children->at[kept++] = children->at[i];
    }
    const uint32_t waiting = children->count - children->sorted;
    memmove(children->at + kept, children->at + children->sorted, waiting * sizeof(DaisNode));
    children->sorted = kept;
    children->count = kept + waiting;
}

static gint compare_labels(gconstpointer a, gconstpointer b, gpointer model)
{
    return strcmp(dais_node_label(model, *(const DaisNode *)a),
                  dais_node_label(model, *(const DaisNode *)b));
}

void dais_children_settle(DaisModel *model, DaisNode parent)
{
    DaisChildren *children = &model->nodes[parent].extra->children;
    if (children->stale)
        sweep(model, children);

    DaisNode *at = children->at;
    uint32_t waiting = children->count - children->sorted;
    g_autofree DaisNode *arrivals = g_memdup2(at + children->sorted, waiting * sizeof *at);
    if (waiting > 1)
        g_qsort_with_data(arrivals, (gint)waiting, sizeof *at, compare_labels, model);

    /* Merge from the back, so that each old child moves at most once. */
    for (uint32_t old = children->sorted; waiting > 0; waiting--) {
        const uint32_t place = position(model, at, old, arrivals[waiting - 1]);
        memmove(at + place + waiting, at + place, (old - place) * sizeof *at);
        at[place + waiting - 1] = arrivals[waiting - 1];
        old = place;
    }
    *children = (DaisChildren){at, children->count, children->capacity, .sorted = children->count};
}
