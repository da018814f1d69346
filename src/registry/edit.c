#include "registry/edit.h"

#include <string.h>

struct DaisCirEdit {
    DaisRegistry *registry;
    DaisModel *model;
    DaisCirPolicy policy;
    DaisChange *change;
    DaisCategory category; /* The last one used, for its ids are costly. */
    GHashTable *losses;    /* How many children each source folder loses. */
    DaisCirKey culprit;
};

GQuark dais_cir_fault_quark(void)
{
    return g_quark_from_static_string("dais-cir-fault");
}

DaisCirEdit *dais_cir_edit_new(DaisRegistry *registry, DaisCirPolicy policy)
{
    const DaisCirEdit edit = {registry, dais_registry_model(registry), policy, dais_change_new(),
                              .losses = g_hash_table_new(NULL, NULL)};
    return g_memdup2(&edit, sizeof edit);
}

void dais_cir_edit_free(DaisCirEdit *edit)
{
    dais_change_free(edit->change);
    g_hash_table_unref(edit->losses);
    g_free(edit);
}

bool dais_cir_edit_commit(DaisCirEdit *edit, GError **error)
{
    dais_registry_bind(edit->registry, edit->change);
    return dais_model_commit(edit->model, edit->change, error);
}

const DaisCirKey *dais_cir_edit_culprit(const DaisCirEdit *edit)
{
    return &edit->culprit;
}

DaisId dais_cir_key_id(const DaisCirKey *key)
{
    DaisId id = dais_cir_registry_id(key->registry);
    if (key->category)
        id = dais_cir_category_id(id, key->category_source, key->category);
    return key->entry ? dais_cir_entry_id(id, key->source, key->entry) : id;
}

static DaisCirKey category_of(const DaisCirKey *key)
{
    return (DaisCirKey){key->registry, key->category, key->category_source};
}

static bool fault(DaisCirEdit *edit, DaisCirFault code, DaisCirKey key, GError **error)
{
    static const char *const verdicts[DAIS_CIR_N_FAULTS] = {"may not be created on this server",
                                                            "may not be created on this server",
                                                            "does not exist",
                                                            "does not exist",
                                                            "does not exist",
                                                            "does not exist",
                                                            "exists already",
                                                            "is given twice"};
    DaisChange *change = edit->change;
    edit->culprit = (DaisCirKey){
        dais_change_keep(change, key.registry),        dais_change_keep(change, key.category),
        dais_change_keep(change, key.category_source), dais_change_keep(change, key.entry),
        dais_change_keep(change, key.source),          dais_change_keep(change, key.property)};
    g_autofree char *what =
        key.property
            ? g_strdup_printf("property \"%s\" of the entry \"%s\"", key.property, key.entry)
        : key.entry    ? g_strdup_printf("entry \"%s\" of %s", key.entry, key.source)
        : key.category ? g_strdup_printf("category \"%s\" of %s", key.category, key.category_source)
                       : g_strdup_printf("registry \"%s\"", key.registry);
    g_set_error(error, DAIS_CIR_FAULT, code, "the %s %s", what, verdicts[code]);
    return false;
}

static bool exists(const DaisCirEdit *edit, const DaisCirKey *key)
{
    DaisNodeSpec spec;
    return dais_change_preview(edit->change, edit->model, dais_cir_key_id(key), &spec);
}

/* The document of what the key names, or the fault of the first level that is missing. */
static json_t *find(DaisCirEdit *edit, const DaisCirKey *key, GError **error)
{
    json_t *document = dais_cir_document(edit->change, edit->model, dais_cir_key_id(key));
    if (document)
        return document;
    const DaisCirKey registry = {key->registry}, category = category_of(key);
    DaisCirKey entry = *key;
    entry.property = NULL;
    if (!exists(edit, &registry))
        fault(edit, DAIS_CIR_REGISTRY_NOT_FOUND, registry, error);
    else if (!exists(edit, &category))
        fault(edit, DAIS_CIR_CATEGORY_NOT_FOUND, category, error);
    else
        fault(edit, DAIS_CIR_ENTRY_NOT_FOUND, entry, error);
    return NULL;
}

static void put_entry(DaisCirEdit *edit, DaisId category, const json_t *document)
{
    if (!dais_id_equal(edit->category.id, category))
        edit->category = dais_cir_category(category);
    dais_cir_put_entry(edit->change, &edit->category, document);
}

static void put(DaisCirEdit *edit, const DaisCirKey *key, const json_t *document)
{
    const DaisCirKey category = category_of(key);
    if (key->entry)
        put_entry(edit, dais_cir_key_id(&category), document);
    else if (key->category)
        dais_cir_put_category(edit->change, key->registry, document);
    else
        dais_cir_put_registry(edit->change, document);
}

bool dais_cir_create(DaisCirEdit *edit, const DaisCirKey *key, const json_t *document,
                     GError **error)
{
    if (exists(edit, key))
        return !key->entry || fault(edit, DAIS_CIR_DUPLICATE_ENTRY, *key, error);
    if (!key->category && edit->policy.no_new_registries)
        return fault(edit, DAIS_CIR_CREATE_REGISTRY, *key, error);
    if (key->category && !key->entry && edit->policy.no_new_categories)
        return fault(edit, DAIS_CIR_CREATE_CATEGORY, *key, error);
    DaisCirKey repeated = *key;
    repeated.property = dais_cir_repeated_property(document);
    if (repeated.property)
        return fault(edit, DAIS_CIR_DUPLICATE_PROPERTY, repeated, error);
    put(edit, key, document);
    return true;
}

bool dais_cir_link(DaisCirEdit *edit, const DaisCirKey *existing, json_t *entry, GError **error)
{
    g_autoptr(json_t) old = find(edit, existing, error);
    if (!old)
        return false;
    if (!json_object_get(old, "CIRID")) {
        char fresh[DAIS_ID_TEXT_SIZE];
        const char *given = dais_cir_field(entry, "CIRID");
        json_object_set_new(old, "CIRID", json_string(given ? given : dais_cirid_new(fresh)));
        put(edit, existing, old);
    }
    json_object_set(entry, "CIRID", json_object_get(old, "CIRID"));
    DaisCirKey key = *existing;
    key.entry = dais_cir_field(entry, "IDInSource");
    key.source = dais_cir_field(entry, "SourceID");
    return dais_cir_create(edit, &key, entry, error);
}

static bool find_property(DaisCirEdit *edit, DaisCirKey key, const json_t *properties,
                          size_t *index, GError **error)
{
    for (*index = 0; *index < json_array_size(properties); ++*index)
        if (strcmp(dais_cir_field(json_array_get(properties, *index), "ID"), key.property) == 0)
            return true;
    return fault(edit, DAIS_CIR_PROPERTY_NOT_FOUND, key, error);
}

bool dais_cir_update(DaisCirEdit *edit, const DaisCirKey *key, json_t *document, bool is_path,
                     const char *kept, GError **error)
{
    g_autoptr(json_t) old = find(edit, key, error);
    if (!old)
        return false;
    json_t *properties = json_object_get(old, "Property"),
           *given = json_object_get(document, "Property");
    for (size_t i = 0, index = 0; i < json_array_size(given); i++) {
        DaisCirKey property = *key;
        property.property = dais_cir_field(json_array_get(given, i), "ID");
        if (!find_property(edit, property, properties, &index, error))
            return false;
        json_array_set(properties, index, json_array_get(given, i));
    }
    g_autoptr(json_t) updated = json_copy(is_path ? old : document);
    json_object_del(updated, "Property");
    const char *const carried[] = {"Property", "CIRID", kept};
    for (size_t i = 0; i < G_N_ELEMENTS(carried) && carried[i]; i++)
        if (!json_object_get(updated, carried[i]) && json_object_get(old, carried[i]))
            json_object_set(updated, carried[i], json_object_get(old, carried[i]));
    if (!is_path || given)
        put(edit, key, updated);
    return true;
}

void dais_cir_replace_cirid(DaisCirEdit *edit, DaisId old_cirid, DaisId new_cirid)
{
    const DaisModel *model = edit->model;
    const DaisNodes members = dais_registry_members(edit->registry, old_cirid);
    char text[DAIS_ID_TEXT_SIZE];
    for (uint32_t i = 0; i < members.count; i++) {
        g_autoptr(json_t) document = dais_document_parse(dais_node_document(model, members.at[i]));
        json_object_set_new(document, "CIRID", json_string(dais_id_format(new_cirid, text)));
        put_entry(edit, dais_node_id(model, dais_cir_owner(model, members.at[i])), document);
    }
}

/* A source's folder goes with the last thing in it. */
static void remove_from_folder(DaisCirEdit *edit, DaisId id)
{
    const DaisNode folder = dais_node_parent(edit->model, dais_model_find(edit->model, id));
    const unsigned lost =
        GPOINTER_TO_UINT(g_hash_table_lookup(edit->losses, GUINT_TO_POINTER(folder))) + 1;
    g_hash_table_insert(edit->losses, GUINT_TO_POINTER(folder), GUINT_TO_POINTER(lost));
    dais_change_remove(edit->change, id);
    if (lost == dais_node_children(edit->model, folder).count)
        dais_change_remove(edit->change, dais_node_id(edit->model, folder));
}

bool dais_cir_delete(DaisCirEdit *edit, const DaisCirKey *key, GError **error)
{
    g_autoptr(json_t) old = find(edit, key, error);
    json_t *properties = json_object_get(old, "Property");
    size_t index = 0;
    if (!old || (key->property && !find_property(edit, *key, properties, &index, error)))
        return false;
    const DaisId id = dais_cir_key_id(key);
    if (key->property) {
        json_array_remove(properties, index);
        put(edit, key, old);
    } else if (key->category) {
        remove_from_folder(edit, id);
        if (!key->entry)
            dais_change_remove(edit->change, dais_cir_category(id).type);
    } else {
        dais_change_remove(edit->change, id);
        dais_change_remove(edit->change, dais_cir_schema_id(key->registry));
    }
    return true;
}
