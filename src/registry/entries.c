#include "registry/entries.h"

#include "base/convert.h"
#include "model/builtin.h"

#include <string.h>
#include <uuid.h>

static const struct {
    const char *label;
    DaisType type;
    const char *description;
} ITEMS[DAIS_N_ENTRY_ITEMS] = {
    {"IDInSource", DAIS_TYPE_STRING, "The name that the source system uses"},
    {"SourceID", DAIS_TYPE_STRING, "The source system"},
    {"CIRID", DAIS_TYPE_STRING, "Shared by all entries for one thing"},
    {"SourceOwnerID", DAIS_TYPE_STRING, "Who owns the source system"},
    {"Name", DAIS_TYPE_STRING, "A name for people"},
    {"Inactive", DAIS_TYPE_BOOLEAN, "True once the source has retired the name"},
    {"Object", DAIS_TYPE_RESOURCE, "The plant node that the entry is bound to"},
    {"Properties", DAIS_TYPE_STRING, "All the entry's properties, as JSON"},
};

/* Codes for DataType. Any other is text. */
static const struct {
    const char *code;
    DaisType type;
} DATA_TYPES[] = {
    {"double", DAIS_TYPE_DOUBLE}, {"float", DAIS_TYPE_DOUBLE},    {"decimal", DAIS_TYPE_DOUBLE},
    {"real", DAIS_TYPE_DOUBLE},   {"number", DAIS_TYPE_DOUBLE},   {"numeric", DAIS_TYPE_DOUBLE},
    {"int", DAIS_TYPE_INT64},     {"integer", DAIS_TYPE_INT64},   {"long", DAIS_TYPE_INT64},
    {"short", DAIS_TYPE_INT64},   {"boolean", DAIS_TYPE_BOOLEAN}, {"bool", DAIS_TYPE_BOOLEAN},
    {"dateTime", DAIS_TYPE_TIME}, {"anyURI", DAIS_TYPE_URI},      {"uri", DAIS_TYPE_URI},
};

const char *dais_field_text(const json_t *field)
{
    return json_is_object(field) ? dais_member_text(field, "text") : json_string_value(field);
}

const char *dais_cir_field(const json_t *document, const char *name)
{
    return dais_field_text(json_object_get(document, name));
}

json_t *dais_cir_document(const DaisChange *change, const DaisModel *model, DaisId id)
{
    DaisNodeSpec spec;
    return dais_change_preview(change, model, id, &spec) ? dais_document_parse(spec.document)
                                                         : NULL;
}

DaisId dais_cir_registry_id(const char *registry)
{
    return dais_id_of("cir-registry", registry);
}

static DaisId source_folder_id(DaisId owner, const char *source)
{
    return dais_id_within(owner, "cir-source", source);
}

DaisId dais_cir_category_id(DaisId registry, const char *source, const char *category)
{
    return dais_id_within(source_folder_id(registry, source), "cir-category", category);
}

DaisId dais_cir_entry_id(DaisId category, const char *source, const char *id_in_source)
{
    return dais_id_within(source_folder_id(category, source), "cir-entry", id_in_source);
}

DaisProperty dais_entry_property(DaisId type, DaisEntryItem item)
{
    return (DaisProperty){dais_property_id(type, ITEMS[item].label, ITEMS[item].type),
                          ITEMS[item].label, ITEMS[item].type};
}

DaisCategory dais_cir_category(DaisId id)
{
    DaisCategory category = {.id = id, .type = dais_id_within(id, "cir-type", "")};
    for (DaisEntryItem item = 0; item < DAIS_N_ENTRY_ITEMS; item++)
        category.properties[item] = dais_entry_property(category.type, item);
    return category;
}

/* Puts a node that carries `document`, and is described by its first Description. */
static DaisNodeChange *put_described(DaisChange *change, DaisNodeSpec spec, const json_t *document)
{
    g_autofree char *text = dais_document_text(document);
    spec.document = text;
    spec.description = dais_field_text(json_array_get(json_object_get(document, "Description"), 0));
    return dais_change_put(change, &spec);
}

static DaisId put_source_folder(DaisChange *change, DaisId owner, const char *source)
{
    const DaisNodeSpec spec = {.id = source_folder_id(owner, source),
                               .parent = owner,
                               .type = dais_builtin_id(DAIS_BUILTIN_FOLDER),
                               .kind = DAIS_KIND_FOLDER,
                               .name = source};
    const DaisNodeChange *known = dais_change_find(change, spec.id);
    if (!known || known->action != DAIS_NODE_PUT)
        dais_change_put(change, &spec);
    return spec.id;
}

/* A registry's types are in a schema of its own. */
static char *schema_uri(const char *registry)
{
    g_autofree char *escaped = g_uri_escape_string(registry, NULL, false);
    return g_strconcat("urn:daisd:cir:", escaped, NULL);
}

DaisId dais_cir_schema_id(const char *registry)
{
    g_autofree char *uri = schema_uri(registry);
    return dais_schema_id(uri);
}

DaisId dais_cir_put_registry(DaisChange *change, const json_t *document)
{
    const char *name = dais_cir_field(document, "ID");
    const DaisNodeSpec spec = {.id = dais_cir_registry_id(name),
                               .parent = dais_folder_id("/cir"),
                               .type = dais_builtin_id(DAIS_BUILTIN_FOLDER),
                               .kind = DAIS_KIND_REGISTRY,
                               .name = name};
    g_autofree char *uri = schema_uri(name), *title = g_strconcat("CIR ", name, NULL);
    dais_change_put_schema(change, uri, title);
    return put_described(change, spec, document)->spec.id;
}

static void put_entry_type(DaisChange *change, const DaisCategory *category, const char *registry,
                           const char *source, const char *name)
{
    g_autofree char *uri = schema_uri(registry);
    g_autoptr(GString) key = g_string_new(uri);
    g_string_append_uri_escaped(g_string_append_c(key, ':'), source, NULL, false);
    g_string_append_uri_escaped(g_string_append_c(key, ':'), name, NULL, false);
    const DaisNodeSpec spec = {.id = category->type,
                               .parent = dais_schema_id(uri),
                               .type = dais_builtin_id(DAIS_BUILTIN_TYPE),
                               .kind = DAIS_KIND_TYPE,
                               .key = key->str,
                               .name = name};
    dais_change_put(change, &spec);
    for (DaisEntryItem item = 0; item < DAIS_N_ENTRY_ITEMS; item++)
        dais_change_put_property(change, category->type, ITEMS[item].label, ITEMS[item].type,
                                 ITEMS[item].description, NULL);
}

DaisCategory dais_cir_put_category(DaisChange *change, const char *registry, const json_t *document)
{
    const char *name = dais_cir_field(document, "ID");
    const char *source = dais_cir_field(document, "CategorySourceID");
    const DaisId registry_id = dais_cir_registry_id(registry);
    const DaisCategory category =
        dais_cir_category(dais_cir_category_id(registry_id, source, name));
    const DaisNodeSpec spec = {.id = category.id,
                               .parent = put_source_folder(change, registry_id, source),
                               .type = dais_builtin_id(DAIS_BUILTIN_FOLDER),
                               .kind = DAIS_KIND_CATEGORY,
                               .name = name};
    put_described(change, spec, document);
    put_entry_type(change, &category, registry, source, name);
    return category;
}

static DaisType type_of_code(const char *code)
{
    const char *local = code && strchr(code, ':') ? strrchr(code, ':') + 1 : code;
    for (size_t i = 0; local && i < G_N_ELEMENTS(DATA_TYPES); i++)
        if (g_ascii_strcasecmp(local, DATA_TYPES[i].code) == 0)
            return DATA_TYPES[i].type;
    return DAIS_TYPE_STRING;
}

/* An item with no data where `text` is NULL. A text that is not of the type stays text. */
static DaisSample sample_of(const DaisChange *change, const char *text, DaisType type)
{
    if (!text)
        return dais_sample_no_data(type);
    DaisValue value = dais_value_string(text);
    dais_value_convert(&value, type, DAIS_CONVERT_EXACT);
    return dais_sample_good(value, dais_change_time(change));
}

static void put_sample(DaisChange *change, DaisNodeChange *entry, DaisProperty property,
                       DaisSample sample)
{
    dais_change_put_item(change, entry, property, DAIS_ITEM_CONSTANT, DAIS_ACCESS_READ, sample,
                         NULL);
}

static void put_property(DaisChange *change, DaisNodeChange *entry, const json_t *property)
{
    const char *id = dais_cir_field(property, "ID");
    bool reserved = false;
    for (DaisEntryItem item = 0; item < DAIS_N_ENTRY_ITEMS; item++)
        reserved |= strcmp(id, ITEMS[item].label) == 0;
    g_autofree char *label = g_strconcat(reserved ? "Property." : "", id, NULL);

    const json_t *first = json_array_get(json_object_get(property, "PropertyValue"), 0);
    const DaisSample sample = sample_of(change, dais_cir_field(first, "Value"),
                                        type_of_code(dais_cir_field(property, "DataType")));
    put_sample(
        change, entry,
        dais_change_put_property(change, entry->spec.type, label, sample.value.type, NULL, NULL),
        sample);
}

DaisId dais_cir_put_entry(DaisChange *change, const DaisCategory *category, const json_t *document)
{
    const char *name = dais_cir_field(document, "IDInSource");
    const DaisId folder =
        put_source_folder(change, category->id, dais_cir_field(document, "SourceID"));
    const DaisNodeSpec spec = {.id = dais_id_within(folder, "cir-entry", name),
                               .parent = folder,
                               .type = category->type,
                               .kind = DAIS_KIND_ENTRY,
                               .name = name};
    DaisNodeChange *entry = put_described(change, spec, document);
    entry->replace_items = true;
    entry->first_item = 0;

    const json_t *properties = json_object_get(document, "Property");
    g_autofree char *all = properties ? dais_document_text(properties) : g_strdup("[]");
    for (DaisEntryItem item = 0; item < DAIS_N_ENTRY_ITEMS; item++) {
        const char *text = dais_cir_field(document, ITEMS[item].label);
        if (item == DAIS_ENTRY_INACTIVE)
            text = json_is_true(json_object_get(document, "Inactive")) ? "true" : "false";
        else if (item == DAIS_ENTRY_PROPERTIES)
            text = all;
        put_sample(change, entry, category->properties[item],
                   sample_of(change, text, ITEMS[item].type));
    }
    for (size_t i = 0; i < json_array_size(properties); i++)
        put_property(change, entry, json_array_get(properties, i));
    return spec.id;
}

static const char *text_of(DaisSample sample)
{
    return sample.quality == DAIS_QUALITY_NO_DATA ? NULL : dais_value_text(sample.value);
}

const char *dais_entry_text(const DaisModel *model, DaisNode entry, DaisEntryItem item)
{
    const char *label = ITEMS[item].label;
    return text_of(
        dais_item_sample(model, dais_node_item_named(model, entry, label, strlen(label))));
}

const char *dais_entry_new_text(const DaisChange *change, const DaisNodeChange *entry,
                                DaisEntryItem item)
{
    return text_of(dais_change_find_item(change, entry, ITEMS[item].label)->sample);
}

char *dais_cirid_new(char text[DAIS_ID_TEXT_SIZE])
{
    uuid_t uuid;
    uuid_generate_time(uuid);
    return dais_id_format(dais_id_from_bytes(uuid), text);
}

const char *dais_cir_repeated_property(const json_t *entry)
{
    const json_t *properties = json_object_get(entry, "Property");
    if (json_array_size(properties) < 2)
        return NULL;
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    for (size_t i = 0; i < json_array_size(properties); i++) {
        const char *id = dais_cir_field(json_array_get(properties, i), "ID");
        if (!g_hash_table_add(seen, (gpointer)id))
            return id;
    }
    return NULL;
}

DaisNode dais_entry_object(const DaisModel *model, DaisNode entry)
{
    const char *label = ITEMS[DAIS_ENTRY_OBJECT].label;
    const DaisSample sample =
        dais_item_sample(model, dais_node_item_named(model, entry, label, strlen(label)));
    return dais_quality_is_good(sample.quality)
               ? dais_model_find(model, dais_value_id(sample.value))
               : 0;
}

DaisCirPlace dais_cir_place(const DaisModel *model, DaisNode node)
{
    DaisCirPlace place = {.entry = dais_node_kind(model, node) == DAIS_KIND_ENTRY ? node : 0};
    node = place.entry ? dais_cir_owner(model, node) : node;
    place.category = dais_node_kind(model, node) == DAIS_KIND_CATEGORY ? node : 0;
    place.registry = place.category ? dais_cir_owner(model, node) : node;
    return place;
}
