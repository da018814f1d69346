#include "isa95/objects.h"

#include "base/text.h"
#include "isa95/spelling.h"
#include "isa95/wildcard.h"

#define LINK_SHELF "isa95-links"

/* The changes to the links at one end of one object. */
typedef struct {
    DaisId id;
    GHashTable *documents; /* By target. NULL for a link that is broken. */
} Edits;

struct DaisObjects {
    const DaisModel *model;
    GPtrArray *all;
    GHashTable *by_node, *edits;
};

static void free_object(gpointer data)
{
    DaisObject *object = data;
    g_free(object->id);
    g_free(object->pathname);
    dais_element_free(object->tree);
    g_free(object);
}

static void free_edits(gpointer edits)
{
    g_hash_table_unref(((Edits *)edits)->documents);
    g_free(edits);
}

DaisObjects *dais_objects_new(const DaisModel *model)
{
    DaisObjects *objects = g_new(DaisObjects, 1);
    *objects =
        (DaisObjects){model, g_ptr_array_new_with_free_func(free_object),
                      g_hash_table_new(dais_id_key_hash, dais_id_key_equal),
                      g_hash_table_new_full(dais_id_key_hash, dais_id_key_equal, NULL, free_edits)};
    return objects;
}

void dais_objects_free(DaisObjects *objects)
{
    g_hash_table_unref(objects->by_node);
    g_hash_table_unref(objects->edits);
    g_ptr_array_unref(objects->all);
    g_free(objects);
}

DaisObject *dais_objects_get(DaisObjects *objects, const DaisNoun *noun, const char *id)
{
    g_autofree char *pathname = dais_isa95_pathname(noun->name, id);
    const DaisId node_id = dais_object_id(pathname);
    DaisObject *object = g_hash_table_lookup(objects->by_node, &node_id);
    if (object)
        return object;
    const DaisNode node = dais_model_find_kind(objects->model, node_id, DAIS_KIND_ISA95);
    object = g_new(DaisObject, 1);
    *object =
        (DaisObject){noun, g_strdup(id), g_steal_pointer(&pathname), node_id,
                     node ? dais_element_unpack(dais_node_document(objects->model, node)) : NULL};
    g_ptr_array_add(objects->all, object);
    g_hash_table_insert(objects->by_node, &object->node, object);
    return object;
}

static DaisNodes children_of(const DaisModel *model, DaisId id)
{
    const DaisNode node = dais_model_find(model, id);
    return node ? dais_node_children(model, node) : (DaisNodes){0};
}

static gint compare_objects(gconstpointer a, gconstpointer b)
{
    return g_strcmp0((*(DaisObject *const *)a)->id, (*(DaisObject *const *)b)->id);
}

GPtrArray *dais_objects_match(DaisObjects *objects, const DaisNoun *noun, const char *pattern)
{
    GPtrArray *matches = g_ptr_array_new();
    if (dais_wildcard_is_exact(pattern)) {
        g_autofree char *id = dais_wildcard_unescape(g_strdup(pattern));
        DaisObject *object = dais_objects_get(objects, noun, id);
        if (object->tree)
            g_ptr_array_add(matches, object);
        return matches;
    }
    g_autoptr(DaisPattern) compiled = dais_pattern_new(pattern, DAIS_PATTERN_ISA95, NULL);
    if (!compiled)
        return matches;
    g_autofree char *folder = dais_isa95_pathname(noun->name, NULL);
    const DaisNodes stored = children_of(objects->model, dais_folder_id(folder));
    for (uint32_t i = 0; i < stored.count; i++)
        if (dais_pattern_match(compiled, dais_node_name(objects->model, stored.at[i])))
            dais_objects_get(objects, noun, dais_node_name(objects->model, stored.at[i]));
    for (guint i = 0; i < objects->all->len; i++) {
        DaisObject *object = objects->all->pdata[i];
        if (object->noun == noun && object->tree && dais_pattern_match(compiled, object->id))
            g_ptr_array_add(matches, object);
    }
    g_ptr_array_sort(matches, compare_objects);
    return matches;
}

static DaisId end_id(const DaisEnd *end, const char *id)
{
    const DaisEnd *other = dais_end_opposite(end);
    g_autofree char *key =
        g_strjoin(" ", end->noun, end->element, other->noun, other->element, id, NULL);
    return dais_id_of("isa95-end", key);
}

static DaisId link_id(DaisId end, const char *target)
{
    return dais_id_within(end, "isa95-link", target);
}

GPtrArray *dais_links_list(DaisObjects *objects, const DaisEnd *end, const char *id)
{
    const DaisId at = end_id(end, id);
    const Edits *edits = g_hash_table_lookup(objects->edits, &at);
    const DaisNodes stored = children_of(objects->model, at);
    GPtrArray *targets = g_ptr_array_new_with_free_func(g_free);
    for (uint32_t i = 0; i < stored.count; i++) {
        const char *target = dais_node_name(objects->model, stored.at[i]);
        if (!edits || !g_hash_table_contains(edits->documents, target))
            g_ptr_array_add(targets, g_strdup(target));
    }
    if (!edits)
        return targets;
    GHashTableIter each;
    gpointer target = NULL, document = NULL;
    g_hash_table_iter_init(&each, edits->documents);
    while (g_hash_table_iter_next(&each, &target, &document))
        if (document)
            g_ptr_array_add(targets, g_strdup(target));
    g_ptr_array_sort(targets, dais_compare_texts);
    return targets;
}

const char *dais_links_get(DaisObjects *objects, const DaisEnd *end, const char *id,
                           const char *target)
{
    const DaisId at = end_id(end, id);
    const Edits *edits = g_hash_table_lookup(objects->edits, &at);
    gpointer edited = NULL;
    if (edits && g_hash_table_lookup_extended(edits->documents, target, NULL, &edited))
        return edited;
    const DaisNode node = dais_model_find(objects->model, link_id(at, target));
    if (!node)
        return NULL;
    return dais_node_document(objects->model, node) ? dais_node_document(objects->model, node) : "";
}

static void edit_end(DaisObjects *objects, const DaisEnd *end, const char *id, const char *target,
                     const char *document)
{
    const DaisId at = end_id(end, id);
    Edits *edits = g_hash_table_lookup(objects->edits, &at);
    if (!edits) {
        edits = g_new(Edits, 1);
        *edits = (Edits){at, g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free)};
        g_hash_table_insert(objects->edits, &edits->id, edits);
    }
    g_hash_table_insert(edits->documents, g_strdup(target), g_strdup(document));
    if (end->refers)
        dais_objects_get(objects, dais_noun_find(end->noun), id)->dirty = true;
}

static void edit_link(DaisObjects *objects, const DaisEnd *end, const char *id, const char *target,
                      const char *document)
{
    edit_end(objects, end, id, target, document);
    edit_end(objects, dais_end_opposite(end), target, id, document);
}

static void make_room(DaisObjects *objects, const DaisEnd *end, const char *id)
{
    if (end->shape != DAIS_END_ONE && end->shape != DAIS_END_UNSAID)
        return;
    g_autoptr(GPtrArray) targets = dais_links_list(objects, end, id);
    for (guint i = 0; i < targets->len; i++)
        edit_link(objects, end, id, targets->pdata[i], NULL);
}

bool dais_links_set(DaisObjects *objects, const DaisEnd *end, const char *id, const char *target,
                    const char *document)
{
    if (g_strcmp0(dais_links_get(objects, end, id, target), document) == 0)
        return false;
    if (document) {
        make_room(objects, end, id);
        make_room(objects, dais_end_opposite(end), target);
    }
    edit_link(objects, end, id, target, document);
    return true;
}

static void save_edits(const DaisModel *model, const Edits *edits, DaisChange *change)
{
    DaisNodeSpec spec = {.parent = edits->id,
                         .type = dais_builtin_id(DAIS_BUILTIN_FOLDER),
                         .kind = DAIS_KIND_RECORD};
    uint32_t left = children_of(model, edits->id).count;
    GHashTableIter each;
    gpointer target = NULL, document = NULL;
    g_hash_table_iter_init(&each, edits->documents);
    while (g_hash_table_iter_next(&each, &target, &document)) {
        spec.id = link_id(edits->id, target);
        spec.name = target;
        spec.document = document && *(char *)document ? document : NULL;
        left += (document != NULL) - (dais_model_find(model, spec.id) != 0);
        if (document)
            dais_change_put(change, &spec);
        else
            dais_change_remove(change, spec.id);
    }
    if (left == 0) {
        dais_change_remove(change, edits->id);
        return;
    }
    char name[DAIS_ID_TEXT_SIZE];
    spec = (DaisNodeSpec){dais_shelf_id(LINK_SHELF), DAIS_NULL_ID, spec.type, DAIS_KIND_RECORD,
                          .name = LINK_SHELF};
    if (!dais_change_find(change, spec.id))
        dais_change_put(change, &spec);
    dais_change_put(change, &(DaisNodeSpec){edits->id, spec.id, spec.type, DAIS_KIND_RECORD,
                                            .name = dais_id_format(edits->id, name)});
}

void dais_objects_save(DaisObjects *objects, DaisChange *change)
{
    for (guint i = 0; i < objects->all->len; i++) {
        const DaisObject *object = objects->all->pdata[i];
        if (object->dirty && object->tree)
            dais_object_project(object, objects, objects->model, change);
        else if (object->dirty &&
                 dais_model_find_kind(objects->model, object->node, DAIS_KIND_ISA95))
            dais_change_remove(change, object->node);
    }
    GHashTableIter each;
    gpointer edits = NULL;
    g_hash_table_iter_init(&each, objects->edits);
    while (g_hash_table_iter_next(&each, NULL, &edits))
        save_edits(objects->model, edits, change);
}
