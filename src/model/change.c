#include "model/change.h"

#include "base/convert.h"
#include "model/builtin.h"

#include <string.h>

#define BLOCK 256 /* Node entries are allocated in blocks, so that none ever moves. */

struct DaisChange {
    GPtrArray *blocks;
    uint32_t count;
    GHashTable *by_id;      /* A set of entries: each starts with its id. */
    GHashTable *properties; /* Those entries that put one, by type, label and data type. */
    GArray *items;
    GStringChunk *strings;
    DaisTime time;
    const char *file;
    unsigned line;
};

static void clear_item(gpointer data)
{
    DaisItemChange *item = data;
    dais_value_clear(&item->sample.value);
    g_clear_pointer(&item->history, g_array_unref);
}

static guint hash_property(gconstpointer key)
{
    const DaisNodeSpec *spec = key;
    return (guint)dais_id_hash(spec->parent) ^ g_str_hash(spec->name);
}

static gboolean same_property(gconstpointer a, gconstpointer b)
{
    const DaisNodeSpec *first = a, *second = b;
    return dais_id_equal(first->parent, second->parent) && first->data_type == second->data_type &&
           strcmp(first->name, second->name) == 0;
}

DaisChange *dais_change_new(void)
{
    DaisChange *change = g_new0(DaisChange, 1);
    change->blocks = g_ptr_array_new_with_free_func(g_free);
    change->by_id = g_hash_table_new(dais_id_key_hash, dais_id_key_equal);
    change->properties = g_hash_table_new(hash_property, same_property);
    change->items = g_array_new(false, false, sizeof(DaisItemChange));
    g_array_set_clear_func(change->items, clear_item);
    change->strings = g_string_chunk_new((gsize)32 * 1024);
    change->time = dais_time_now();
    return change;
}

void dais_change_free(DaisChange *change)
{
    g_ptr_array_unref(change->blocks);
    g_hash_table_unref(change->by_id);
    g_hash_table_unref(change->properties);
    g_array_unref(change->items);
    g_string_chunk_free(change->strings);
    g_free(change);
}

void dais_change_set_origin(DaisChange *change, const char *file, unsigned line)
{
    change->file = file;
    change->line = line;
}

const char *dais_change_keep(DaisChange *change, const char *text)
{
    return text ? g_string_chunk_insert(change->strings, text) : NULL;
}

DaisTime dais_change_time(const DaisChange *change)
{
    return change->time;
}

uint32_t dais_change_count(const DaisChange *change)
{
    return change->count;
}

DaisNodeChange *dais_change_at(const DaisChange *change, uint32_t index)
{
    return (DaisNodeChange *)change->blocks->pdata[index / BLOCK] + index % BLOCK;
}

DaisNodeChange *dais_change_find(const DaisChange *change, DaisId id)
{
    return g_hash_table_lookup(change->by_id, &id);
}

DaisItemChange *dais_change_item(const DaisChange *change, uint32_t number)
{
    return number ? &g_array_index(change->items, DaisItemChange, number - 1) : NULL;
}

DaisNodeChange *dais_change_touch(DaisChange *change, DaisId id)
{
    DaisNodeChange *node = dais_change_find(change, id);
    if (node)
        return node;
    if (change->count % BLOCK == 0)
        g_ptr_array_add(change->blocks, g_new(DaisNodeChange, BLOCK));
    node = dais_change_at(change, change->count);
    *node = (DaisNodeChange){.spec.id = id,
                             .action = DAIS_NODE_ITEMS_ONLY,
                             .index = change->count++,
                             .file = change->file,
                             .line = change->line};
    g_hash_table_add(change->by_id, node);
    return node;
}

DaisNodeChange *dais_change_put(DaisChange *change, const DaisNodeSpec *spec)
{
    DaisNodeSpec kept = *spec;
    kept.key = dais_change_keep(change, spec->key);
    kept.name = dais_change_keep(change, spec->name);
    kept.document = dais_change_keep(change, spec->document);
    const bool described = spec->description && *spec->description;
    kept.description = described ? dais_change_keep(change, spec->description) : NULL;
    if (spec->range) {
        /* The chunk has no alignment of its own, so ask for room to spare. */
        const char room[sizeof(DaisRange) + sizeof(double)] = {0};
        char *bytes = g_string_chunk_insert_len(change->strings, room, sizeof room);
        bytes += sizeof(double) - (uintptr_t)bytes % sizeof(double);
        kept.range = memcpy(bytes, spec->range, sizeof(DaisRange));
    }

    DaisNodeChange *node = dais_change_touch(change, spec->id);
    node->replace_items |= node->action == DAIS_NODE_REMOVE;
    node->spec = kept;
    node->action = DAIS_NODE_PUT;
    node->file = change->file;
    node->line = change->line;
    return node;
}

void dais_change_remove(DaisChange *change, DaisId id)
{
    DaisNodeChange *node = dais_change_touch(change, id);
    node->action = DAIS_NODE_REMOVE;
    node->first_item = 0;
}

DaisId dais_property_id(DaisId type, const char *label, DaisType data_type)
{
    char kind[16];
    g_snprintf(kind, sizeof kind, "property-%d", data_type);
    return dais_id_within(type, kind, label);
}

DaisProperty dais_change_put_property(DaisChange *change, DaisId type, const char *label,
                                      DaisType data_type, const char *description,
                                      const DaisRange *range)
{
    DaisNodeSpec spec = {
        .parent = type,
        .type = dais_builtin_id(DAIS_BUILTIN_PROPERTY),
        .kind = DAIS_KIND_PROPERTY,
        .name = label,
        .description = description,
        .data_type = data_type,
        .range = range,
    };
    /* Importers ask once for each item, so a repeat must be cheap. */
    const DaisNodeChange *entry = g_hash_table_lookup(change->properties, &spec);
    if (!entry || description || range || entry->spec.description || entry->spec.range ||
        entry->action != DAIS_NODE_PUT) {
        spec.id = dais_property_id(type, label, data_type);
        entry = dais_change_put(change, &spec);
        g_hash_table_add(change->properties, (gpointer)entry);
    }
    return (DaisProperty){entry->spec.id, entry->spec.name, data_type};
}

DaisProperty dais_change_name_property(DaisChange *change, DaisId type, const char *label,
                                       DaisType data_type)
{
    const DaisNodeSpec key = {.parent = type, .name = label, .data_type = data_type};
    const DaisNodeChange *entry = g_hash_table_lookup(change->properties, &key);
    if (entry)
        return (DaisProperty){entry->spec.id, entry->spec.name, data_type};
    return (DaisProperty){dais_property_id(type, label, data_type),
                          g_string_chunk_insert_const(change->strings, label), data_type};
}

DaisItemChange *dais_change_find_item(const DaisChange *change, const DaisNodeChange *node,
                                      const char *label)
{
    DaisItemChange *item = dais_change_item(change, node->first_item);
    while (item && strcmp(item->property.label, label) != 0)
        item = dais_change_item(change, item->next);
    return item;
}

/* Two files may speak of one live item. Their histories join, and of their
 * samples a recorded one beats an initial one, and the later beats the earlier. */
static void merge(DaisItemChange *item, DaisItemChange *earlier)
{
    if (earlier->history && item->history) {
        for (guint i = 0; i < earlier->history->len; i++)
            dais_sample_copy(g_array_index(earlier->history, DaisSample, i));
        g_array_prepend_vals(item->history, earlier->history->data, earlier->history->len);
        dais_samples_sort(item->history);
    } else if (earlier->history) {
        item->history = g_steal_pointer(&earlier->history);
    }
    const bool recorded =
        earlier->action == DAIS_ITEM_NEWER &&
        (item->action == DAIS_ITEM_INITIAL || earlier->sample.time > item->sample.time);
    if (earlier->sample.quality == DAIS_QUALITY_NO_DATA ||
        (!recorded && item->sample.quality != DAIS_QUALITY_NO_DATA))
        return;
    if (dais_value_convert(&earlier->sample.value, item->property.type, DAIS_CONVERT_EXACT))
        return;
    dais_value_clear(&item->sample.value);
    item->sample = dais_sample_copy(earlier->sample);
    item->action = earlier->action;
}

static bool is_live(const DaisItemChange *item)
{
    return item->action == DAIS_ITEM_INITIAL || item->action == DAIS_ITEM_NEWER;
}

void dais_change_put_item(DaisChange *change, DaisNodeChange *node, DaisProperty property,
                          DaisItemAction action, DaisAccess access, DaisSample sample,
                          GArray *history)
{
    DaisItemChange item = {property, sample, history, action, access, 0};
    uint32_t *link = &node->first_item;
    for (DaisItemChange *old; (old = dais_change_item(change, *link)); link = &old->next) {
        if (strcmp(old->property.label, property.label) != 0)
            continue;
        if (is_live(old) && is_live(&item))
            merge(&item, old);
        item.next = old->next;
        clear_item(old);
        *old = item;
        return;
    }
    *link = change->items->len + 1;
    g_array_append_val(change->items, item);
}

void dais_change_put_constant(DaisChange *change, DaisNodeChange *node, DaisProperty property,
                              DaisValue value)
{
    dais_change_put_item(change, node, property, DAIS_ITEM_CONSTANT, DAIS_ACCESS_READ,
                         dais_sample_good(value, change->time), NULL);
}

void dais_change_remove_item(DaisChange *change, DaisNodeChange *node, const char *label)
{
    dais_change_put_item(change, node, (DaisProperty){.label = label}, DAIS_ITEM_REMOVE,
                         DAIS_ACCESS_READ, dais_sample_no_data(DAIS_TYPE_NONE), NULL);
}

DaisNodeSpec dais_node_spec(const DaisModel *model, DaisNode node)
{
    const DaisNodeSlot *slot = &model->nodes[node];
    const DaisNodeExtra *extra = slot->extra;
    const bool ranged =
        slot->kind == DAIS_KIND_PROPERTY && extra &&
        (isfinite(extra->schema->range.minimum) || isfinite(extra->schema->range.maximum));
    return (DaisNodeSpec){
        .id = slot->id,
        .parent = dais_node_id(model, slot->parent),
        .type = dais_node_id(model, slot->type),
        .kind = slot->kind,
        .key = slot->key,
        .name = dais_node_name(model, node),
        .description = extra ? extra->description : NULL,
        .document = dais_node_document(model, node),
        .data_type = slot->data_type,
        .range = ranged ? &extra->schema->range : NULL,
    };
}

bool dais_change_preview(const DaisChange *change, const DaisModel *model, DaisId id,
                         DaisNodeSpec *spec)
{
    const DaisNodeChange *entry = dais_change_find(change, id);
    if (entry && entry->action != DAIS_NODE_ITEMS_ONLY) {
        *spec = entry->spec;
        return entry->action == DAIS_NODE_PUT;
    }
    const DaisNode node = dais_model_find(model, id);
    if (node)
        *spec = dais_node_spec(model, node);
    return node != 0;
}
