/* The address space, in memory: nodes, and the items that hold their values.
 *
 * Schemas, types and properties are nodes too. Inside the process a node or an
 * item is known by its number, an index into a flat table; 0 is none.
 *
 * There are three ways to look at the model. Take them only in the order
 * EDIT, WALK, READ, and neither of the last two twice.
 *
 *   DAIS_READ   For short work. Structure and values stand still.
 *   DAIS_WALK   For long work. Structure stands still, while values go on being
 *               written; take DAIS_READ inside it, briefly, to see them.
 *   DAIS_EDIT   For deciding on a change and committing it. Only this thread can
 *               change anything. It may be taken again, and may wait on the disk.
 *
 * Numbers and strings are good until the lock is let go. To keep a number
 * longer, pin the model or hold the node. A node or item that is removed
 * meanwhile keeps its number, id and label, reads as CONFIG_ERROR, and comes
 * back to life if it is put again. */
#pragma once

#include "model/tables.h"

DaisModel *dais_model_new(void);
void dais_model_free(DaisModel *model);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisModel, dais_model_free)

/* Locks */

static inline void dais_rwlock_unlock_at_exit(pthread_rwlock_t **lock)
{
    pthread_rwlock_unlock(*lock);
}

#define DAIS_SHARE(lock)                                                                           \
    pthread_rwlock_t *G_PASTE(held_, __LINE__)                                                     \
        __attribute__((cleanup(dais_rwlock_unlock_at_exit), unused)) = (lock);                     \
    pthread_rwlock_rdlock(G_PASTE(held_, __LINE__))

/* Each lasts until the end of the enclosing block. */
#define DAIS_READ(model) DAIS_SHARE(&(model)->state_lock)
#define DAIS_WALK(model) DAIS_SHARE(&(model)->structure_lock)
#define DAIS_EDIT(model) DAIS_LOCK(&(model)->edit_lock)

/* While a pin lasts, no number that was in use when it was made is used again.
 * Both calls are quick, and may be made under any lock or none. */
typedef struct DaisPin DaisPin;
DaisPin *dais_pin_new(DaisModel *model);
DaisPin *dais_pin_copy(const DaisPin *pin);
void dais_pin_free(DaisPin *pin);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisPin, dais_pin_free)

/* The same for one node and its items, for as long as one likes. Needs a lock. */
static inline void dais_node_hold(DaisModel *model, DaisNode node)
{
    atomic_fetch_add(&model->nodes[node].holds, 1);
}

static inline void dais_node_release(DaisModel *model, DaisNode node)
{
    atomic_fetch_sub(&model->nodes[node].holds, 1);
}

/* Nodes */

DaisNode dais_model_find(const DaisModel *model, DaisId id);
/* The same, but 0 unless the node is of this kind. */
DaisNode dais_model_find_kind(const DaisModel *model, DaisId id, DaisKind kind);
DaisNode dais_node_child(const DaisModel *model, DaisNode parent, const char *label, size_t length);

static inline void dais_node_prefetch(const DaisModel *model, DaisNode node)
{
    __builtin_prefetch(&model->nodes[node]);
}

/* One more than the highest node number, for loops over all of them. */
static inline DaisNode dais_model_node_end(const DaisModel *model)
{
    return model->n_nodes;
}

static inline DaisId dais_node_id(const DaisModel *model, DaisNode node)
{
    return model->nodes[node].id;
}

static inline DaisKind dais_node_kind(const DaisModel *model, DaisNode node)
{
    return (DaisKind)model->nodes[node].kind;
}

static inline bool dais_node_is_alive(const DaisModel *model, DaisNode node)
{
    return model->nodes[node].alive;
}

static inline DaisNode dais_node_parent(const DaisModel *model, DaisNode node)
{
    return model->nodes[node].parent;
}

static inline DaisNode dais_node_type(const DaisModel *model, DaisNode node)
{
    return model->nodes[node].type;
}

/* Unique among siblings. */
static inline const char *dais_node_label(const DaisModel *model, DaisNode node)
{
    return model->nodes[node].label;
}

/* The display name: the label, unless a sibling had that first. */
static inline const char *dais_node_name(const DaisModel *model, DaisNode node)
{
    const DaisNodeSlot *slot = &model->nodes[node];
    return slot->extra && slot->extra->name ? slot->extra->name : slot->label;
}

/* The elementId, or a schema's URI. NULL if it has none. */
static inline const char *dais_node_key(const DaisModel *model, DaisNode node)
{
    return model->nodes[node].key;
}

/* JSON that the node's owner keeps with it, and the model does not read. Or NULL. */
static inline const char *dais_node_document(const DaisModel *model, DaisNode node)
{
    return model->nodes[node].extra ? model->nodes[node].extra->document : NULL;
}

/* Never NULL. A tag's is its `description` item. */
const char *dais_node_description(const DaisModel *model, DaisNode node);

typedef struct {
    const DaisNode *at;
    uint32_t count;
} DaisNodes;

/* In label order. */
static inline DaisNodes dais_node_children(const DaisModel *model, DaisNode node)
{
    const DaisNodeExtra *extra = model->nodes[node].extra;
    return extra ? (DaisNodes){extra->children.at, extra->children.count} : (DaisNodes){0};
}

/* Types and properties */

static inline DaisType dais_property_type(const DaisModel *model, DaisNode property)
{
    return (DaisType)model->nodes[property].data_type;
}

/* The name of a type's elements, or the second part of that of a property's. */
static inline const char *dais_schema_xml_name(const DaisModel *model, DaisNode node)
{
    return model->nodes[node].extra->schema->xml_name;
}

/* Its own properties, then the standard ones that its nodes use. An array of DaisNode. */
GArray *dais_type_properties(const DaisModel *model, DaisNode type);

/* The types seen among the children of its nodes. */
DaisNodes dais_type_aggregated(const DaisModel *model, DaisNode type);

/* Items */

static inline DaisItem dais_item_skip_removed(const DaisModel *model, DaisItem item)
{
    while (item && model->items[item].removed)
        item = model->next_item[item];
    return item;
}

#define DAIS_EACH_ITEM(item, model, node)                                                          \
    for (DaisItem item = dais_item_skip_removed(model, (model)->nodes[node].first_item); item;     \
         (item) = dais_item_skip_removed(model, (model)->next_item[item]))

DaisItem dais_node_item(const DaisModel *model, DaisNode node, DaisNode property);
DaisItem dais_node_item_named(const DaisModel *model, DaisNode node, const char *label,
                              size_t length);
DaisItem dais_model_find_item(const DaisModel *model, DaisId node, DaisId property);

static inline DaisNode dais_item_node(const DaisModel *model, DaisItem item)
{
    return model->items[item].node;
}

static inline DaisNode dais_item_property(const DaisModel *model, DaisItem item)
{
    return model->items[item].property;
}

static inline const char *dais_item_label(const DaisModel *model, DaisItem item)
{
    return dais_node_name(model, model->items[item].property);
}

static inline DaisType dais_item_type(const DaisModel *model, DaisItem item)
{
    return (DaisType)model->items[item].type;
}

static inline DaisAccess dais_item_access(const DaisModel *model, DaisItem item)
{
    return (DaisAccess)model->items[item].access;
}

/* Live items take writes and have history. The others are constants of the model. */
static inline bool dais_item_is_live(const DaisModel *model, DaisItem item)
{
    return model->items[item].live;
}

static inline bool dais_item_is_removed(const DaisModel *model, DaisItem item)
{
    return model->items[item].removed;
}

/* The value is borrowed: copy it to keep it past the lock. Hot loops use the first,
 * for building a struct and then copying it whole stalls the processor. */
static inline void dais_item_peek(const DaisModel *model, DaisItem item, DaisSample *sample)
{
    const DaisItemSlot *slot = &model->items[item];
    sample->value.type = (DaisType)slot->type;
    sample->value.as = slot->payload;
    sample->time = slot->time;
    sample->quality = slot->quality;
    sample->user_quality = slot->user_quality;
}

static inline DaisSample dais_item_sample(const DaisModel *model, DaisItem item)
{
    DaisSample sample;
    dais_item_peek(model, item, &sample);
    return sample;
}

static inline void dais_item_prefetch(const DaisModel *model, DaisItem item)
{
    __builtin_prefetch(&model->items[item]);
}

/* The property's own range, or for a `value` its node's minValue and maxValue.
 * An open end is infinite. */
DaisRange dais_item_range(const DaisModel *model, DaisItem item);
