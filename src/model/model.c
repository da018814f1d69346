/* The model's life, its pins, and finding things in it. */
#include "model/builtin.h"
#include "model/internal.h"

#include <string.h>

static uint64_t mix(uint64_t a, uint64_t b)
{
    __extension__ const unsigned __int128 product = (unsigned __int128)a * b;
    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

/* Seeded at random, so that no file can be made to collide. */
static inline uint64_t hash_label(const DaisModel *model, DaisNode parent, const char *label,
                                  size_t length)
{
    const uint64_t odd = UINT64_C(0x9e3779b97f4a7c15);
    uint64_t hash = mix(model->label_seed ^ parent, odd), word = 0;
    for (; length >= sizeof word; label += sizeof word, length -= sizeof word) {
        memcpy(&word, label, sizeof word);
        hash = mix(hash ^ word, odd);
    }
    for (word = 0; length > 0; length--)
        word = word << 8 | (unsigned char)*label++;
    return mix(hash ^ word, odd);
}

static uint64_t node_label_hash(const void *owner, uint32_t node)
{
    const DaisModel *model = owner;
    const DaisNodeSlot *slot = &model->nodes[node];
    return hash_label(model, slot->parent, slot->label, strlen(slot->label));
}

static uint64_t node_id_hash(const void *owner, uint32_t node)
{
    return dais_id_hash(dais_node_id(owner, node));
}

static void init_locks(DaisModel *model)
{
    /* A stream of readers must not keep a writer out. */
    pthread_rwlockattr_t shared;
    pthread_rwlockattr_init(&shared);
    pthread_rwlockattr_setkind_np(&shared, PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP);
    pthread_rwlock_init(&model->state_lock, &shared);
    pthread_rwlock_init(&model->structure_lock, &shared);
    pthread_rwlockattr_destroy(&shared);

    pthread_mutexattr_t recursive;
    pthread_mutexattr_init(&recursive);
    pthread_mutexattr_settype(&recursive, PTHREAD_MUTEX_RECURSIVE);
    pthread_mutex_init(&model->edit_lock, &recursive);
    pthread_mutexattr_destroy(&recursive);
    pthread_mutex_init(&model->pin_lock, NULL);
}

DaisModel *dais_model_new(void)
{
    DaisModel *model = g_new0(DaisModel, 1);
    init_locks(model);
    model->nodes = g_new0(DaisNodeSlot, 1);
    model->items = g_new0(DaisItemSlot, 1);
    model->next_item = g_new0(DaisItem, 1);
    model->marks = g_new0(uint8_t, 1);
    model->n_nodes = model->node_capacity = model->n_items = model->item_capacity = 1;
    model->label_seed = dais_id_random().fragment;
    dais_index_init(&model->by_id, node_id_hash, model);
    dais_index_init(&model->by_label, node_label_hash, model);
    model->free_nodes = g_array_new(false, false, sizeof(DaisNode));
    model->free_items = g_array_new(false, false, sizeof(DaisItem));
    model->touched = g_array_new(false, false, sizeof(DaisNode));
    model->unsettled = g_array_new(false, false, sizeof(DaisNode));
    model->graveyard = g_array_new(false, false, sizeof(DaisNode));
    for (DaisTree tree = 0; tree < DAIS_N_TREES; tree++)
        model->tops[tree] = g_array_new(false, false, sizeof(DaisNode));
    model->listeners = g_ptr_array_new();
    model->upstreams = g_ptr_array_new();
    return model;
}

void dais_node_slot_clear(DaisNodeSlot *slot)
{
    DaisNodeExtra *extra = slot->extra;
    if (extra) {
        if (extra->schema && extra->schema->aggregated)
            g_array_unref(extra->schema->aggregated);
        if (extra->schema)
            g_free(extra->schema->xml_name);
        g_free(extra->schema);
        g_free(extra->children.at);
        g_free(extra->name);
        g_free(extra->description);
        g_free(extra->document);
        g_free(extra);
    }
    if (slot->owns_label)
        g_free(slot->label);
    g_free(slot->key);
    memset(slot, 0, sizeof *slot);
}

void dais_model_free(DaisModel *model)
{
    for (DaisItem item = 1; item < model->n_items; item++) {
        DaisValue value = dais_item_sample(model, item).value;
        dais_value_clear(&value);
    }
    for (DaisNode node = 0; node < model->n_nodes; node++)
        dais_node_slot_clear(&model->nodes[node]);
    g_free(model->nodes);
    g_free(model->items);
    g_free(model->next_item);
    g_free(model->marks);
    dais_index_clear(&model->by_id);
    dais_index_clear(&model->by_label);
    g_array_unref(model->free_nodes);
    g_array_unref(model->free_items);
    g_array_unref(model->touched);
    g_array_unref(model->unsettled);
    g_array_unref(model->graveyard);
    for (DaisTree tree = 0; tree < DAIS_N_TREES; tree++)
        g_array_unref(model->tops[tree]);
    g_ptr_array_unref(model->listeners);
    g_ptr_array_unref(model->upstreams);
    pthread_rwlock_destroy(&model->state_lock);
    pthread_rwlock_destroy(&model->structure_lock);
    pthread_mutex_destroy(&model->edit_lock);
    pthread_mutex_destroy(&model->pin_lock);
    g_free(model);
}

struct DaisPin {
    GList link;
    DaisModel *model;
    uint64_t sequence;
};

DaisPin *dais_pin_new(DaisModel *model)
{
    DaisPin *pin = g_new(DaisPin, 1);
    DAIS_LOCK(&model->pin_lock);
    *pin = (DaisPin){{.data = pin}, model, model->sequence};
    g_queue_push_tail_link(&model->pins, &pin->link);
    return pin;
}

DaisPin *dais_pin_copy(const DaisPin *pin)
{
    DaisPin *copy = g_new(DaisPin, 1);
    DAIS_LOCK(&pin->model->pin_lock);
    *copy = (DaisPin){{.data = copy}, pin->model, pin->sequence};
    g_queue_insert_after_link(&pin->model->pins, (GList *)&pin->link, &copy->link);
    return copy;
}

void dais_pin_free(DaisPin *pin)
{
    DAIS_LOCK(&pin->model->pin_lock);
    g_queue_unlink(&pin->model->pins, &pin->link);
    g_free(pin);
}

uint64_t dais_model_oldest_pin(DaisModel *model)
{
    DAIS_LOCK(&model->pin_lock);
    const DaisPin *oldest = g_queue_peek_head(&model->pins);
    return oldest ? oldest->sequence : UINT64_MAX;
}

DaisNode dais_model_find_any(const DaisModel *model, DaisId id)
{
    const uint64_t hash = dais_id_hash(id);
    uint32_t cursor = 0;
    DaisNode node = 0;
    do
        node = dais_index_next(&model->by_id, hash, &cursor);
    while (node && !dais_id_equal(model->nodes[node].id, id));
    return node;
}

DaisNode dais_model_find(const DaisModel *model, DaisId id)
{
    const DaisNode node = dais_model_find_any(model, id);
    return dais_node_is_alive(model, node) ? node : 0;
}

DaisNode dais_model_find_kind(const DaisModel *model, DaisId id, DaisKind kind)
{
    const DaisNode node = dais_model_find(model, id);
    return dais_node_kind(model, node) == kind ? node : 0;
}

/* `wanted` may hold a NUL, which no label does. */
static inline bool is_label(const char *label, const char *wanted, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (label[i] != wanted[i] || !label[i])
            return false;
    return !label[length];
}

DaisNode dais_node_child(const DaisModel *model, DaisNode parent, const char *label, size_t length)
{
    const uint64_t hash = hash_label(model, parent, label, length);
    uint32_t cursor = 0;
    DaisNode node = 0;
    do
        node = dais_index_next(&model->by_label, hash, &cursor);
    while (node && !(model->nodes[node].parent == parent &&
                     is_label(model->nodes[node].label, label, length)));
    return node;
}

const char *dais_node_description(const DaisModel *model, DaisNode node)
{
    const DaisNodeExtra *extra = model->nodes[node].extra;
    if (extra && extra->description)
        return extra->description;
    const DaisItem item = dais_node_item(model, node, model->description);
    return item ? dais_value_text(dais_item_sample(model, item).value) : "";
}

GArray *dais_type_properties(const DaisModel *model, DaisNode type)
{
    GArray *properties = g_array_new(false, false, sizeof(DaisNode));
    const DaisNodes own = dais_node_children(model, type);
    g_array_append_vals(properties, own.at, own.count);
    for (DaisStandard i = 0; i < DAIS_N_STANDARD; i++) {
        const DaisNode property = dais_model_find(model, dais_standard(i).id);
        if (model->nodes[type].extra->schema->standard_in_use >> i & 1)
            g_array_append_val(properties, property);
    }
    return properties;
}

DaisNodes dais_type_aggregated(const DaisModel *model, DaisNode type)
{
    const GArray *types = model->nodes[type].extra->schema->aggregated;
    return types ? (DaisNodes){(const DaisNode *)types->data, types->len} : (DaisNodes){0};
}

DaisItem dais_node_item(const DaisModel *model, DaisNode node, DaisNode property)
{
    DAIS_EACH_ITEM(item, model, node) {
        if (dais_item_property(model, item) == property)
            return item;
    }
    return 0;
}

DaisItem dais_node_item_named(const DaisModel *model, DaisNode node, const char *label,
                              size_t length)
{
    DAIS_EACH_ITEM(item, model, node) {
        if (is_label(dais_item_label(model, item), label, length))
            return item;
    }
    return 0;
}

DaisItem dais_node_item_any(const DaisModel *model, DaisNode node, const char *label)
{
    DaisItem item = model->nodes[node].first_item;
    while (item && strcmp(dais_item_label(model, item), label) != 0)
        item = model->next_item[item];
    return item;
}

DaisItem dais_model_find_item(const DaisModel *model, DaisId node, DaisId property)
{
    return dais_node_item(model, dais_model_find(model, node), dais_model_find(model, property));
}

DaisRange dais_item_range(const DaisModel *model, DaisItem item)
{
    const DaisSchemaExtra *property = model->nodes[dais_item_property(model, item)].extra->schema;
    DaisRange range = property->range;
    if (!property->is_value)
        return range;
    DAIS_EACH_ITEM(sibling, model, dais_item_node(model, item)) {
        const DaisItemSlot *slot = &model->items[sibling];
        if (slot->property == model->min_value)
            range.minimum = slot->payload.real;
        else if (slot->property == model->max_value)
            range.maximum = slot->payload.real;
    }
    return range;
}
