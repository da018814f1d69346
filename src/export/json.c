/* Model JSON, as the importer reads it. */
#include "alarms/spaces.h"
#include "base/json_out.h"
#include "export/export.h"
#include "model/builtin.h"
#include "model/upstream.h"
#include "objects/describe.h"

#include <string.h>

typedef struct {
    DaisCatalog *catalog;
    GString *text;
    FILE *out;
    bool first;
} Export;

static void begin_list(Export *export, const char *name)
{
    g_string_append_printf(export->text, ",\n\"%s\":[", name);
    export->first = true;
}

/* Each element has a line of its own. */
static void begin_element(Export *export)
{
    dais_export_flush(export->text, export->out, false);
    g_string_append(export->text, export->first ? "\n" : ",\n");
    export->first = false;
}

/* A type's document is its element as it was given. */
static void write_types(Export *export, const char *name, DaisKind kind, DaisId (*id)(const char *))
{
    const DaisModel *model = export->catalog->model;
    begin_list(export, name);
    for (DaisNode node = 1; node < dais_model_node_end(model); node++) {
        if (!dais_node_is_alive(model, node) || dais_node_kind(model, node) != kind ||
            !dais_node_document(model, node) || !dais_node_key(model, node) ||
            !dais_id_equal(dais_node_id(model, node), id(dais_node_key(model, node))))
            continue;
        g_autoptr(json_t) document = dais_document_parse(dais_node_document(model, node));
        json_object_del(document, DAIS_EXPANDED_SCHEMA);
        json_object_del(document, DAIS_BASE_TYPES);
        begin_element(export);
        dais_document_write(document, export->text);
    }
    dais_json_close(export->text, ']');
}

/* Whether the object has items that reading its type and value back would not make. */
static bool has_more_than_its_value(const DaisModel *model, DaisNode object, const DaisShape *shape)
{
    const DaisField *top = shape->top;
    DAIS_EACH_ITEM(item, model, object) {
        if (!dais_item_is_live(model, item) ||
            (!top->fields && (dais_item_type(model, item) != top->type ||
                              dais_item_access(model, item) != top->access)))
            return true;
    }
    return false;
}

/* False for a value that the importer would refuse. */
static bool write_value(Export *export, const DaisReading *reading)
{
    g_autoptr(GString) member = g_string_new("{");
    dais_reading_write_value(reading, member);
    g_autoptr(json_t) holder = dais_document_parse(g_string_append_c(member, '}')->str);
    const json_t *value = json_object_get(holder, "value");
    g_autoptr(GArray) samples =
        value ? dais_shape_split(reading->type->shape, value, &(DaisSample){0}, NULL) : NULL;
    if (samples && !json_is_null(value))
        dais_json_raw(export->text, NULL, g_string_truncate(member, member->len - 1)->str + 1);
    return samples != NULL;
}

static void open_property(const DaisModel *model, DaisNode property, GString *out)
{
    dais_json_open(out, NULL, '{');
    dais_json_string(out, "name", dais_node_name(model, property));
    dais_json_string(out, "type", dais_type_name(dais_property_type(model, property)));
    if (dais_standard_of(dais_node_id(model, property)) != DAIS_N_STANDARD)
        dais_json_boolean(out, "standard", true);
}

/* An item with no `access` is a constant. Values are text, which is exact for every type. */
static void write_items(const DaisModel *model, DaisNode object, GString *out)
{
    g_autoptr(GString) text = g_string_new(NULL);
    dais_json_open(out, "items", '[');
    DAIS_EACH_ITEM(item, model, object) {
        const DaisSample sample = dais_item_sample(model, item);
        open_property(model, dais_item_property(model, item), out);
        if (dais_item_is_live(model, item))
            dais_json_string(out, "access", dais_access_name(dais_item_access(model, item)));
        dais_value_format(sample.value, g_string_truncate(text, 0));
        if (dais_quality_is_usable(sample.quality))
            dais_json_string(out, "value", text->str);
        dais_json_close(out, '}');
    }
    dais_json_close(out, ']');
}

/* A class is a type with no document, whose elementId is its namespace and its name. */
static void write_classes(Export *export)
{
    const DaisModel *model = export->catalog->model;
    begin_list(export, "classes");
    for (DaisNode node = 1; node < dais_model_node_end(model); node++) {
        if (!dais_node_is_alive(model, node) || dais_node_kind(model, node) != DAIS_KIND_TYPE ||
            dais_node_document(model, node))
            continue;
        const char *uri = dais_node_key(model, dais_node_parent(model, node));
        g_autofree char *key = g_strconcat(uri, dais_node_name(model, node), NULL);
        if (!dais_id_equal(dais_node_id(model, node), dais_type_id(key)))
            continue;
        begin_element(export);
        dais_json_open(export->text, NULL, '{');
        dais_json_string(export->text, "namespaceUri", uri);
        dais_json_string(export->text, "name", dais_node_name(model, node));
        dais_json_open(export->text, "properties", '[');
        const DaisNodes properties = dais_node_children(model, node);
        for (uint32_t i = 0; i < properties.count; i++) {
            open_property(model, properties.at[i], export->text);
            dais_json_close(export->text, '}');
        }
        g_string_append(export->text, "]}");
    }
    dais_json_close(export->text, ']');
}

/* A registry, a category or an entry: its document, with what it holds as one more member. */
/* NOLINTNEXTLINE(misc-no-recursion): three levels. */
static void write_cir(Export *export, DaisNode node)
{
    const DaisModel *model = export->catalog->model;
    begin_element(export);
    g_string_append(export->text, dais_node_document(model, node));
    if (dais_node_kind(model, node) == DAIS_KIND_ENTRY)
        return;
    g_string_truncate(export->text, export->text->len - 1);
    begin_list(export, dais_node_kind(model, node) == DAIS_KIND_REGISTRY ? "Category" : "Entry");
    const DaisNodes folders = dais_node_children(model, node);
    for (uint32_t f = 0; f < folders.count; f++) {
        const DaisNodes contents = dais_node_children(model, folders.at[f]);
        for (uint32_t i = 0; i < contents.count; i++)
            write_cir(export, contents.at[i]);
    }
    g_string_append(export->text, "]}");
    export->first = false;
}

static void write_object(Export *export, DaisNode object, const DaisReading *reading)
{
    const DaisModel *model = export->catalog->model;
    const char *description = dais_node_description(model, object), *name = NULL;
    g_autoptr(json_t) document = dais_document_parse(dais_node_document(model, object));
    json_t *member = NULL;
    begin_element(export);
    dais_json_open(export->text, NULL, '{');
    dais_write_identity(export->catalog, object, export->text);
    if (*description)
        dais_json_string(export->text, "description", description);
    json_object_foreach(document, name, member) {
        dais_json_name(export->text, name);
        dais_document_write(member, export->text);
    }
    if (reading->type->derived || has_more_than_its_value(model, object, reading->type->shape) ||
        !write_value(export, reading))
        write_items(model, object, export->text);
    dais_json_close(export->text, '}');
}

/* Of siblings with one name the first keeps it as its label, and it sorts first too. */
/* NOLINTNEXTLINE(misc-no-recursion): as deep as the model. */
static void write_below(Export *export, DaisNode parent, DaisReading *reading)
{
    const DaisNodes children = dais_node_children(export->catalog->model, parent);
    for (uint32_t i = 0; i < children.count; i++) {
        if (dais_node_is_mirror(export->catalog->model, children.at[i]))
            continue; /* That is another server's model. */
        dais_reading_take(reading, export->catalog, children.at[i]);
        write_object(export, children.at[i], reading);
        write_below(export, children.at[i], reading);
    }
}

void dais_export_json(DaisModel *model, FILE *out)
{
    g_autoptr(DaisCatalog) catalog = dais_catalog_new(model);
    g_autoptr(GString) text = g_string_new("{\"namespaces\":");
    g_auto(DaisReading) reading = {0};
    Export export = {catalog, text, out};
    dais_write_namespaces(model, false, text);
    write_types(&export, "objectTypes", DAIS_KIND_TYPE, dais_type_id);
    write_types(&export, "relationshipTypes", DAIS_KIND_RELATIONSHIP, dais_relationship_id);
    write_classes(&export);
    begin_list(&export, "registries");
    const DaisNodes registries =
        dais_node_children(model, dais_model_find(model, dais_folder_id("/cir")));
    for (uint32_t i = 0; i < registries.count; i++)
        write_cir(&export, registries.at[i]);
    dais_json_close(text, ']');
    begin_list(&export, "objects");
    write_below(&export, model->plant, &reading);
    dais_json_close(text, ']');
    begin_list(&export, "conditionSpaces");
    const DaisNodes spaces = dais_shelf_records(model, DAIS_SPACE_SHELF);
    for (uint32_t i = 0; i < spaces.count; i++) {
        begin_element(&export);
        g_string_append(text, dais_node_document(model, spaces.at[i]));
    }
    dais_export_flush(g_string_append(text, "]}\n"), out, true);
}
