#include "registry/registry.h"

#include "model/builtin.h"

#include <string.h>

/* The entries of one CIRID. */
typedef struct {
    DaisId cirid;
    DaisNode *members;
    uint32_t count;
} Asset;

typedef struct {
    Asset *asset;
    uint32_t position;
} Membership;

struct DaisRegistry {
    DaisModel *model;
    DaisListener listener;
    GHashTable *assets;  /* A set, by CIRID. */
    GArray *memberships; /* By node number. */
};

static void free_asset(gpointer asset)
{
    g_free(((Asset *)asset)->members);
    g_free(asset);
}

static Asset *asset_of(const DaisRegistry *registry, DaisNode node)
{
    return node < registry->memberships->len
               ? g_array_index(registry->memberships, Membership, node).asset
               : NULL;
}

static void leave(DaisRegistry *registry, DaisNode entry)
{
    Asset *asset = asset_of(registry, entry);
    if (!asset)
        return;
    Membership *all = (Membership *)registry->memberships->data;
    const DaisNode last = asset->members[--asset->count];
    asset->members[all[entry].position] = last;
    all[last].position = all[entry].position;
    all[entry].asset = NULL;
    if (asset->count == 0)
        g_hash_table_remove(registry->assets, asset);
}

static void join(DaisRegistry *registry, DaisNode entry)
{
    const char *text = dais_entry_text(registry->model, entry, DAIS_ENTRY_CIRID);
    DaisId cirid;
    if (!text || !dais_id_parse(text, &cirid))
        return;
    Asset *asset = g_hash_table_lookup(registry->assets, &cirid);
    if (!asset) {
        asset = g_new0(Asset, 1);
        asset->cirid = cirid;
        g_hash_table_add(registry->assets, asset);
    }
    if ((asset->count & (asset->count - 1)) == 0)
        asset->members = g_renew(DaisNode, asset->members, MAX(asset->count * 2, 4));
    if (entry >= registry->memberships->len)
        g_array_set_size(registry->memberships, entry + 1);
    g_array_index(registry->memberships, Membership, entry) = (Membership){asset, asset->count};
    asset->members[asset->count++] = entry;
}

static void reindex(void *data, const DaisPlan *plan)
{
    DaisRegistry *registry = data;
    for (guint i = 0; i < plan->removed_nodes->len; i++)
        leave(registry, g_array_index(plan->removed_nodes, DaisNode, i));
    for (guint i = 0; i < plan->nodes->len; i++) {
        const DaisNodeRow *row = &g_array_index(plan->nodes, DaisNodeRow, i);
        if (row->spec->kind == DAIS_KIND_ENTRY) {
            leave(registry, row->node);
            join(registry, row->node);
        }
    }
}

DaisRegistry *dais_registry_new(DaisModel *model)
{
    DaisRegistry *registry = g_new0(DaisRegistry, 1);
    registry->model = model;
    registry->listener = (DaisListener){.reindex = reindex, .data = registry};
    registry->assets = g_hash_table_new_full(dais_id_key_hash, dais_id_key_equal, free_asset, NULL);
    registry->memberships = g_array_new(false, true, sizeof(Membership));
    DAIS_EDIT(model);
    for (DaisNode node = 1; node < dais_model_node_end(model); node++)
        if (dais_node_is_alive(model, node) && dais_node_kind(model, node) == DAIS_KIND_ENTRY)
            join(registry, node);
    dais_model_listen(model, &registry->listener);
    return registry;
}

void dais_registry_free(DaisRegistry *registry)
{
    dais_model_unlisten(registry->model, &registry->listener);
    g_hash_table_unref(registry->assets);
    g_array_unref(registry->memberships);
    g_free(registry);
}

DaisModel *dais_registry_model(const DaisRegistry *registry)
{
    return registry->model;
}

DaisNodes dais_registry_members(const DaisRegistry *registry, DaisId cirid)
{
    const Asset *asset = g_hash_table_lookup(registry->assets, &cirid);
    return asset ? (DaisNodes){asset->members, asset->count} : (DaisNodes){0};
}

/* One CIRID that a change affects. */
typedef struct {
    DaisId cirid;
    const char *element_id; /* Of the node it will be bound to, or NULL. */
} Binding;

typedef struct {
    const DaisRegistry *registry;
    DaisChange *change;
    GHashTable *bindings;
} Binder;

static Binding *binding_for(Binder *binder, DaisId cirid)
{
    Binding *binding = g_hash_table_lookup(binder->bindings, &cirid);
    if (!binding) {
        binding = g_memdup2(&(Binding){cirid, NULL}, sizeof *binding);
        g_hash_table_add(binder->bindings, binding);
    }
    return binding;
}

static void offer(Binding *binding, const char *source, const char *name)
{
    if (g_strcmp0(source, DAIS_OWN_SOURCE) == 0 &&
        (!binding->element_id || strcmp(name, binding->element_id) < 0))
        binding->element_id = name;
}

/* Notes the CIRIDs that a node, and with `below` its descendants, have now. */
/* NOLINTNEXTLINE(misc-no-recursion): five levels at most. */
static void note_old(Binder *binder, DaisNode node, bool below)
{
    const Asset *asset = asset_of(binder->registry, node);
    if (asset)
        binding_for(binder, asset->cirid);
    const DaisNodes children = dais_node_children(binder->registry->model, node);
    for (uint32_t i = 0; below && i < children.count; i++)
        note_old(binder, children.at[i], true);
}

static bool puts_entry(const DaisNodeChange *entry)
{
    return entry->action == DAIS_NODE_PUT && entry->spec.kind == DAIS_KIND_ENTRY;
}

static Binding *new_binding_of(Binder *binder, const DaisNodeChange *entry)
{
    const char *text = dais_entry_new_text(binder->change, entry, DAIS_ENTRY_CIRID);
    DaisId cirid;
    return text && dais_id_parse(text, &cirid) ? binding_for(binder, cirid) : NULL;
}

/* Whether the change neither replaces nor removes a stored entry. */
static bool is_left_alone(const Binder *binder, DaisNode entry)
{
    const DaisModel *model = binder->registry->model;
    for (DaisNode node = entry; node; node = dais_node_parent(model, node)) {
        const DaisNodeChange *own = dais_change_find(binder->change, dais_node_id(model, node));
        if (own && (own->action == DAIS_NODE_REMOVE || puts_entry(own)))
            return false;
    }
    return true;
}

static void put_object(DaisChange *change, DaisNodeChange *entry, DaisProperty property,
                       const char *element_id)
{
    const DaisSample sample =
        element_id ? dais_sample_good(dais_value_resource(dais_object_id(element_id)),
                                      dais_change_time(change))
                   : dais_sample_no_data(DAIS_TYPE_RESOURCE);
    dais_change_put_item(change, entry, property, DAIS_ITEM_CONSTANT, DAIS_ACCESS_READ, sample,
                         NULL);
}

static void bind_stored(Binder *binder, Binding *binding)
{
    const DaisModel *model = binder->registry->model;
    const DaisNodes members = dais_registry_members(binder->registry, binding->cirid);
    const char *before = NULL;
    for (uint32_t i = 0; i < members.count; i++) {
        const DaisNode entry = members.at[i];
        const char *source = dais_node_name(model, dais_node_parent(model, entry));
        Binding old = {.element_id = before};
        offer(&old, source, dais_node_name(model, entry));
        before = old.element_id;
        if (is_left_alone(binder, entry))
            offer(binding, source, dais_node_name(model, entry));
    }
    for (uint32_t i = 0; i < members.count && g_strcmp0(before, binding->element_id) != 0; i++) {
        const DaisNode entry = members.at[i];
        const DaisId type = dais_node_id(model, dais_node_type(model, entry));
        if (is_left_alone(binder, entry))
            put_object(binder->change,
                       dais_change_touch(binder->change, dais_node_id(model, entry)),
                       dais_entry_property(type, DAIS_ENTRY_OBJECT), binding->element_id);
    }
}

void dais_registry_bind(const DaisRegistry *registry, DaisChange *change)
{
    g_autoptr(GHashTable) bindings =
        g_hash_table_new_full(dais_id_key_hash, dais_id_key_equal, g_free, NULL);
    Binder binder = {registry, change, bindings};
    const uint32_t count = dais_change_count(change);
    for (uint32_t i = 0; i < count; i++) {
        const DaisNodeChange *entry = dais_change_at(change, i);
        if (!puts_entry(entry) && entry->action != DAIS_NODE_REMOVE)
            continue;
        const DaisNode old = dais_model_find(registry->model, entry->spec.id);
        if (old && dais_node_kind(registry->model, old) != DAIS_KIND_OBJECT)
            note_old(&binder, old, entry->action == DAIS_NODE_REMOVE);
        Binding *binding = puts_entry(entry) ? new_binding_of(&binder, entry) : NULL;
        if (binding)
            offer(binding, dais_entry_new_text(change, entry, DAIS_ENTRY_SOURCE_ID),
                  entry->spec.name);
    }

    GHashTableIter each;
    gpointer affected = NULL;
    g_hash_table_iter_init(&each, bindings);
    while (g_hash_table_iter_next(&each, &affected, NULL))
        bind_stored(&binder, affected);

    for (uint32_t i = 0; i < count; i++) {
        DaisNodeChange *entry = dais_change_at(change, i);
        if (!puts_entry(entry))
            continue;
        /* An entry of our own source with no CIRID still names its node. */
        Binding alone = {0}, *binding = new_binding_of(&binder, entry);
        offer(&alone, dais_entry_new_text(change, entry, DAIS_ENTRY_SOURCE_ID), entry->spec.name);
        put_object(change, entry, dais_change_find_item(change, entry, "Object")->property,
                   (binding ? binding : &alone)->element_id);
    }
}
