/* Object types, and the names of objects. */
#include "objects/catalog.h"

#include "base/json_out.h"
#include "model/builtin.h"
#include "model/view.h"

#include <string.h>

bool dais_node_is_object(const DaisModel *model, DaisNode node)
{
    return dais_node_is_alive(model, node) && node != model->root && node != model->plant &&
           dais_kind_tree(dais_node_kind(model, node)) == DAIS_TREE_DEFAULT;
}

static uint64_t hash_key(const char *key)
{
    uint64_t hash = 0, word = 0;
    size_t left = strlen(key);
    for (; left >= sizeof word; key += sizeof word, left -= sizeof word) {
        memcpy(&word, key, sizeof word);
        hash = dais_id_hash((DaisId){hash, word});
    }
    for (word = 0; left > 0; left--)
        word = word << 8 | (unsigned char)*key++;
    return dais_id_hash((DaisId){hash, word});
}

static uint64_t hash_node(const void *model, uint32_t node)
{
    return hash_key(dais_node_key(model, node));
}

DaisNode dais_object_find(const DaisCatalog *catalog, const char *element_id)
{
    DaisModel *model = catalog->model;
    const uint64_t hash = hash_key(element_id);
    uint32_t cursor = 0;
    DaisNode node = 0;
    do
        node = dais_index_next(&catalog->by_key, hash, &cursor);
    while (node && strcmp(dais_node_key(model, node), element_id) != 0);
    if (node || *element_id != '/')
        return node;
    const DaisView view = dais_view_default(model);
    node = dais_view_resolve(&view, element_id);
    return dais_node_is_object(model, node) && !dais_node_key(model, node) ? node : 0;
}

const char *dais_object_element_id(DaisModel *model, DaisNode object, GString *scratch)
{
    if (dais_node_key(model, object))
        return dais_node_key(model, object);
    const DaisView view = dais_view_default(model);
    return dais_view_pathname(&view, object, true, scratch);
}

DaisNode dais_object_parent(const DaisModel *model, DaisNode object)
{
    const DaisNode parent = dais_node_parent(model, object);
    return dais_node_is_object(model, parent) ? parent : 0;
}

char *dais_catalog_free_id(const DaisCatalog *catalog, const char *uri, const char *wanted)
{
    const DaisModel *model = catalog->model;
    char *id = g_strdup(wanted);
    while (dais_object_find(catalog, id) || dais_model_find(model, dais_type_id(id)) ||
           dais_model_find(model, dais_relationship_id(id)) ||
           g_hash_table_contains(catalog->type_by_id, id) ||
           g_hash_table_contains(catalog->relationship_by_id, id)) {
        g_autofree char *taken = id;
        id = g_strconcat(uri, ":", taken, NULL);
    }
    return id;
}

GString *dais_listing_begin(const DaisListing *listing, const char *name)
{
    GString *out = g_string_new("{");
    dais_json_string(out, "elementId", listing->element_id);
    dais_json_string(out, "displayName", name);
    dais_json_string(out, "namespaceUri", listing->namespace_uri);
    return out;
}

static void clear_listing(DaisListing *listing)
{
    g_free(listing->element_id);
    g_free(listing->namespace_uri);
    g_free(listing->source_id);
    g_free(listing->json);
}

DaisObjectType *dais_object_type_ref(DaisObjectType *type)
{
    return g_atomic_rc_box_acquire(type);
}

static void clear_type(gpointer data)
{
    DaisObjectType *type = data;
    clear_listing(&type->listing);
    g_hash_table_unref(type->fields);
    dais_shape_free(type->shape);
}

void dais_object_type_unref(gpointer type)
{
    g_atomic_rc_box_release_full(type, clear_type);
}

/* Any property may be missing from a node, and one label may have several types. */
static DaisShape *derive_shape(const DaisModel *model, DaisNode type)
{
    g_autoptr(GArray) properties = dais_type_properties(model, type);
    json_t *members = json_object();
    g_autoptr(json_t) schema = json_pack("{sssosb}", "type", "object", "properties", members,
                                         "additionalProperties", false);
    for (guint i = 0; i < properties->len; i++) {
        const DaisNode property = g_array_index(properties, DaisNode, i);
        const char *label = dais_node_name(model, property);
        g_autoptr(json_t) scalar = dais_schema_for_type(dais_property_type(model, property));
        json_t *name = json_object_get(scalar, "type"),
               *names = json_object_get(json_object_get(members, label), "type");
        bool listed = strcmp(label, DAIS_EXTRA_LABEL) == 0;
        for (size_t j = 0; j < json_array_size(names); j++)
            listed |= json_equal(json_array_get(names, j), name);
        if (!listed && names)
            json_array_insert(names, 0, name);
        else if (!listed)
            json_object_set_new(members, label, json_pack("{s[Os]}", "type", name, "null"));
    }
    DaisShape *shape = dais_shape_new(schema, NULL);
    for (guint i = 0; i < shape->items->len; i++)
        ((DaisField *)shape->items->pdata[i])->is_json = false;
    return shape;
}

static char *type_json(const DaisObjectType *type, const char *name, const json_t *document)
{
    GString *out = dais_listing_begin(&type->listing, name);
    dais_json_string(out, "sourceTypeId", type->listing.source_id);
    if (dais_member_text(document, "version"))
        dais_json_string(out, "version", dais_member_text(document, "version"));
    dais_json_name(out, "schema");
    dais_document_write(type->shape->top->schema, out);
    json_t *bases = json_object_get(document, DAIS_BASE_TYPES);
    g_autoptr(json_t) related =
        json_array_size(bases) > 0
            ? json_pack("{sssO}", "relationshipType", "InheritsFrom", "types", bases)
            : json_incref(json_object_get(document, "related"));
    if (json_is_object(related)) {
        dais_json_name(out, "related");
        dais_document_write(related, out);
    }
    return g_string_free(g_string_append_c(out, '}'), false);
}

static void add_type(DaisCatalog *catalog, DaisNode node)
{
    const DaisModel *model = catalog->model;
    const DaisNodeSpec spec = dais_node_spec(model, node);
    const char *key = spec.key ? spec.key : spec.name;
    const DaisBuiltin named = dais_builtin_named(key);
    const bool builtin = named < DAIS_N_BUILTINS && dais_id_equal(spec.id, dais_builtin_id(named));
    if (builtin && named > DAIS_BUILTIN_UNKNOWN)
        return;
    g_autoptr(json_t) document = dais_document_parse(spec.document);
    const char *uri = dais_node_key(model, dais_node_parent(model, node)),
               *source = dais_member_text(document, "sourceTypeId");
    DaisObjectType *type = g_atomic_rc_box_new0(DaisObjectType);
    type->derived = !builtin && !json_object_get(document, DAIS_EXPANDED_SCHEMA);
    type->shape = type->derived ? derive_shape(model, node) : dais_shape_of_type(&spec);
    type->extensible = builtin ? named == DAIS_BUILTIN_UNKNOWN : !type->derived;
    type->fields = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < type->shape->items->len; i++) {
        DaisField *field = type->shape->items->pdata[i];
        g_hash_table_insert(type->fields, field->label, field);
    }
    type->listing = (DaisListing){dais_id_equal(spec.id, dais_type_id(key))
                                      ? g_strdup(key)
                                      : dais_catalog_free_id(catalog, uri, key),
                                  g_strdup(uri), g_strdup(source ? source : key)};
    type->listing.json = type_json(type, spec.name, document);
    g_ptr_array_add(catalog->types, type);
    g_hash_table_insert(catalog->type_by_node, GUINT_TO_POINTER(node), type);
    g_hash_table_insert(catalog->type_by_id, type->listing.element_id, type);
}

static void free_relationship(gpointer relationship)
{
    clear_listing(relationship);
    g_free(relationship);
}

DaisCatalog *dais_catalog_new(DaisModel *model)
{
    DaisCatalog *catalog = g_new(DaisCatalog, 1);
    *catalog = (DaisCatalog){model,
                             g_ptr_array_new_with_free_func(dais_object_type_unref),
                             g_ptr_array_new_with_free_func(free_relationship),
                             g_hash_table_new(NULL, NULL),
                             g_hash_table_new(g_str_hash, g_str_equal),
                             g_hash_table_new(g_str_hash, g_str_equal),
                             .edges = g_array_new(false, false, sizeof(DaisEdge))};
    dais_index_init(&catalog->by_key, hash_node, model);
    for (DaisNode node = 1; node < dais_model_node_end(model); node++)
        if (dais_node_is_object(model, node) && dais_node_key(model, node))
            dais_index_add(&catalog->by_key, node);
    for (DaisNode node = 1; node < dais_model_node_end(model); node++)
        if (dais_node_is_alive(model, node) && dais_node_kind(model, node) == DAIS_KIND_TYPE)
            add_type(catalog, node);
    dais_catalog_relate(catalog);
    return catalog;
}

void dais_catalog_free(DaisCatalog *catalog)
{
    g_hash_table_unref(catalog->type_by_node);
    g_hash_table_unref(catalog->type_by_id);
    g_hash_table_unref(catalog->relationship_by_id);
    g_ptr_array_unref(catalog->types);
    g_ptr_array_unref(catalog->relationships);
    dais_index_clear(&catalog->by_key);
    g_array_unref(catalog->edges);
    g_hash_table_unref(catalog->by_cirid);
    g_free(catalog);
}

bool dais_catalog_is_outdated_by(const DaisPlan *plan)
{
    bool outdated = plan->removed_nodes->len > 0 || plan->removed_items->len > 0;
    for (guint i = 0; !outdated && i < plan->nodes->len; i++)
        outdated = g_array_index(plan->nodes, DaisNodeRow, i).spec->kind != DAIS_KIND_RECORD;
    for (guint i = 0; !outdated && i < plan->items->len; i++)
        outdated = !g_array_index(plan->items, DaisItemRow, i).live;
    return outdated;
}
