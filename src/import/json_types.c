/* Model JSON: namespaces, object types and relationship types.
 *
 * A type's document is its element as given. An object type's also has its
 * schema expanded, and the types it inherits from. */
#include "import/json_file.h"

#include <string.h>

#define DEFAULT_NAMESPACE "urn:daisd:model"

static bool exists(const DaisJsonFile *file, DaisId id)
{
    DaisNodeSpec spec;
    return dais_change_preview(file->import->change, file->import->model, id, &spec);
}

static bool read_namespace(DaisJsonFile *file, json_t *element, GError **error)
{
    const char *uri = NULL;
    if (!dais_json_element_id(element, "uri", &uri, error))
        return false;
    g_autofree char *name = dais_json_display_name(element, uri, error);
    if (name && strcmp(uri, DAIS_SCHEMA_URI) != 0)
        dais_change_put_schema(file->import->change, uri, name);
    return name != NULL;
}

/* Puts an object type or a relationship type, and its namespace if that is new. */
static bool put_type(DaisJsonFile *file, json_t *element, DaisKind kind, GError **error)
{
    DaisChange *change = file->import->change;
    const char *key = NULL, *uri = DEFAULT_NAMESPACE, *description = NULL;
    if (!dais_json_element_id(element, "elementId", &key, error) ||
        !dais_json_text(element, "namespaceUri", false, &uri, error) ||
        !dais_json_text(element, "description", false, &description, error))
        return false;
    const bool object_type = kind == DAIS_KIND_TYPE;
    const DaisId id = object_type ? dais_type_id(key) : dais_relationship_id(key);
    const DaisNodeChange *earlier = dais_import_earlier(file->import, id);
    if (earlier)
        return dais_fail(error, DAIS_ERROR_DUPLICATE, "elementId \"%s\" is already on line %u", key,
                         earlier->line);
    if (exists(file, dais_object_id(key)) ||
        exists(file, object_type ? dais_relationship_id(key) : dais_type_id(key)))
        return dais_fail(error, DAIS_ERROR_DUPLICATE,
                         "elementId \"%s\" belongs to something of another sort", key);
    g_autofree char *name = dais_json_display_name(element, key, error);
    if (!name)
        return false;

    if (!exists(file, dais_schema_id(uri)))
        dais_change_put_schema(change, uri, uri);
    g_autofree char *document = dais_document_text(element);
    const DaisNodeSpec spec = {
        id,
        dais_schema_id(uri),
        dais_builtin_id(object_type ? DAIS_BUILTIN_TYPE : DAIS_BUILTIN_RELATIONSHIP),
        kind,
        key,
        name,
        description ? description
                    : dais_member_text(json_object_get(element, "schema"), "description"),
        .document = document};
    dais_change_put(change, &spec);
    return true;
}

bool dais_json_knows_relationship(const DaisJsonFile *file, const char *element_id)
{
    return dais_standard_relationship(element_id) || exists(file, dais_relationship_id(element_id));
}

static bool read_relationship(DaisJsonFile *file, json_t *element, GError **error)
{
    return put_type(file, element, DAIS_KIND_RELATIONSHIP, error);
}

static json_t *document_of(const DaisJsonFile *file, DaisId id)
{
    DaisNodeSpec spec;
    return dais_change_preview(file->import->change, file->import->model, id, &spec)
               ? dais_document_parse(spec.document)
               : NULL;
}

/* A reverse that the file names but does not list is made for it. */
static bool pair_relationship(DaisJsonFile *file, json_t *element, GError **error)
{
    const char *key = dais_member_text(element, "elementId"), *reverse = NULL;
    if (!dais_json_element_id(element, "reverseOf", &reverse, error))
        return false;
    g_autoptr(json_t) other = document_of(file, dais_relationship_id(reverse));
    const char *back =
        other ? dais_member_text(other, "reverseOf") : dais_standard_relationship(reverse);
    if (back && strcmp(back, key) != 0)
        return dais_fail(error, DAIS_ERROR_INVALID,
                         "its reverse \"%s\" is the reverse of \"%s\", not of \"%s\"", reverse,
                         back, key);
    if (other || back)
        return true;
    g_autoptr(json_t) made = json_pack("{sssssO*}", "elementId", reverse, "reverseOf", key,
                                       "namespaceUri", json_object_get(element, "namespaceUri"));
    return put_type(file, made, DAIS_KIND_RELATIONSHIP, error);
}

static bool read_object_type(DaisJsonFile *file, json_t *element, GError **error)
{
    if (!json_object_get(element, "schema"))
        json_object_set_new(element, "schema", dais_schema_for_type(DAIS_TYPE_NONE));
    return put_type(file, element, DAIS_KIND_TYPE, error);
}

DaisId dais_json_find_type(const DaisJsonFile *file, const char *element_id)
{
    const DaisId id = dais_type_id(element_id);
    const DaisBuiltin builtin = dais_builtin_named(element_id);
    if (exists(file, id))
        return id;
    return builtin <= DAIS_BUILTIN_UNKNOWN ? dais_builtin_id(builtin) : DAIS_NULL_ID;
}

const DaisShape *dais_json_shape(DaisJsonFile *file, DaisId type)
{
    DaisShape *shape = g_hash_table_lookup(file->shapes, &type);
    if (shape)
        return shape;
    DaisNodeSpec spec;
    dais_change_preview(file->import->change, file->import->model, type, &spec);
    shape = dais_shape_of_type(&spec);
    g_hash_table_insert(file->shapes, g_memdup2(&type, sizeof type), shape);
    return shape;
}

static void add_object_type(json_t *types, const DaisNodeSpec *spec)
{
    if (spec->kind == DAIS_KIND_TYPE && spec->document &&
        dais_id_equal(spec->id, dais_type_id(spec->key)))
        json_object_set_new(types, spec->key, dais_document_parse(spec->document));
}

/* The documents of all object types, stored or pending, by elementId. */
static json_t *all_object_types(const DaisImport *import)
{
    json_t *types = json_object();
    const DaisModel *model = import->model;
    const DaisNodes schemas = dais_node_children(model, model->root);
    for (uint32_t i = 0; i < schemas.count; i++) {
        const bool is_schema = dais_node_kind(model, schemas.at[i]) == DAIS_KIND_SCHEMA;
        const DaisNodes members = dais_node_children(model, schemas.at[i]);
        for (uint32_t j = 0; is_schema && j < members.count; j++) {
            const DaisNodeSpec spec = dais_node_spec(model, members.at[j]);
            add_object_type(types, &spec);
        }
    }
    for (uint32_t i = 0; i < dais_change_count(import->change); i++)
        add_object_type(types, &dais_change_at(import->change, i)->spec);
    return types;
}

static const json_t *schema_named(const char *name, void *types)
{
    return json_object_get(json_object_get(types, name), "schema");
}

static void warn_unenforced(DaisJsonFile *file, const char *key, const json_t *schema,
                            unsigned line)
{
    g_autoptr(GHashTable) keywords = g_hash_table_new(g_str_hash, g_str_equal);
    dais_schema_find_unenforced(schema, keywords);
    g_autoptr(GList) sorted = g_list_sort(g_hash_table_get_keys(keywords), (GCompareFunc)strcmp);
    for (const GList *keyword = sorted; keyword; keyword = keyword->next)
        dais_import_warn(file->import, line,
                         "the type \"%s\" uses the keyword \"%s\", which is not enforced", key,
                         (const char *)keyword->data);
}

static void put_properties(DaisJsonFile *file, DaisId type, const DaisShape *shape)
{
    DaisChange *change = file->import->change;
    const DaisModel *model = file->import->model;
    const DaisNode stored = dais_model_find(model, type);
    const DaisNodes old = stored ? dais_node_children(model, stored) : (DaisNodes){0};
    for (uint32_t i = 0; i < old.count; i++)
        if (strcmp(dais_node_name(model, old.at[i]), DAIS_EXTRA_LABEL) != 0)
            dais_change_remove(change, dais_node_id(model, old.at[i]));
    dais_change_put_fields(change, type, shape);
}

/* Expands one type anew. If that changes it, its id goes into `changed`. */
static bool finish_type(DaisJsonFile *file, json_t *types, const char *key, GHashTable *changed,
                        GError **error)
{
    DaisImport *import = file->import;
    json_t *document = json_object_get(types, key);
    const json_t *schema = json_object_get(document, "schema");
    const DaisId id = dais_type_id(key);
    const DaisNodeChange *own = dais_import_earlier(import, id);
    const unsigned line = own ? own->line : 1;
    g_autoptr(json_t) expanded = dais_schema_expand(schema, schema_named, types, error);
    g_autoptr(DaisShape) shape = expanded ? dais_shape_new(expanded, error) : NULL;
    if (!shape) {
        g_prefix_error(error, "%u: the type \"%s\": ", line, key);
        return false;
    }
    if (!own && json_equal(expanded, json_object_get(document, DAIS_EXPANDED_SCHEMA)))
        return true;
    if (own)
        warn_unenforced(file, key, expanded, line);

    json_object_set(document, DAIS_EXPANDED_SCHEMA, expanded);
    json_object_set_new(document, DAIS_BASE_TYPES, dais_schema_bases(schema, schema_named, types));
    g_autofree char *text = dais_document_text(document);
    DaisNodeSpec spec;
    dais_change_preview(import->change, import->model, id, &spec);
    spec.document = text;
    dais_import_at(import, line);
    g_hash_table_add(changed, &dais_change_put(import->change, &spec)->spec.id);
    put_properties(file, id, shape);
    return true;
}

/* Objects that the file does not mention must still follow their type. */
static void refit_objects(DaisJsonFile *file, GHashTable *changed)
{
    DaisChange *change = file->import->change;
    const DaisModel *model = file->import->model;
    for (DaisNode node = 1; node < dais_model_node_end(model); node++) {
        const DaisId type = dais_node_id(model, dais_node_type(model, node));
        if (dais_node_is_alive(model, node) && g_hash_table_contains(changed, &type))
            dais_change_touch(change, dais_node_id(model, node));
    }
    const uint32_t count = dais_change_count(change);
    for (uint32_t i = 0; i < count; i++) {
        DaisNodeChange *entry = dais_change_at(change, i);
        DaisNodeSpec spec;
        if (dais_change_preview(change, model, entry->spec.id, &spec) &&
            g_hash_table_contains(changed, &spec.type))
            dais_json_put_items(file, entry, spec.type, NULL, NULL);
    }
}

bool dais_json_read_types(DaisJsonFile *file, GError **error)
{
    if (!dais_json_each(file, "namespaces", read_namespace, error) ||
        !dais_json_each(file, "relationshipTypes", read_relationship, error) ||
        !dais_json_each(file, "relationshipTypes", pair_relationship, error) ||
        !dais_json_each(file, "objectTypes", read_object_type, error))
        return false;
    if (json_array_size(json_object_get(file->root, "objectTypes")) == 0)
        return true;

    /* A type changes with any that it refers to, so all are looked at. */
    g_autoptr(json_t) types = all_object_types(file->import);
    g_autoptr(GHashTable) changed = g_hash_table_new(dais_id_key_hash, dais_id_key_equal);
    const char *key = NULL;
    json_t *document = NULL;
    json_object_foreach(types, key, document) {
        if (!finish_type(file, types, key, changed, error))
            return false;
    }
    refit_objects(file, changed);
    return true;
}
