#include "objects/describe.h"

#include "base/json_out.h"
#include "model/builtin.h"
#include "model/view.h"

#include <string.h>

void dais_write_namespaces(DaisModel *model, bool with_builtin, GString *out)
{
    const DaisView view = dais_view_schema(model);
    const DaisNodes schemas = dais_view_children(&view, model->root);
    dais_json_open(out, NULL, '[');
    for (uint32_t i = 0; i < schemas.count; i++) {
        const char *uri = dais_node_key(model, schemas.at[i]);
        if (!with_builtin && strcmp(uri, DAIS_SCHEMA_URI) == 0)
            continue;
        dais_json_open(out, NULL, '{');
        dais_json_string(out, "uri", uri);
        dais_json_string(out, "displayName", dais_node_name(model, schemas.at[i]));
        dais_json_close(out, '}');
    }
    dais_json_close(out, ']');
}

void dais_write_identity(const DaisCatalog *catalog, DaisNode object, GString *out)
{
    DaisModel *model = catalog->model;
    const DaisNode parent = dais_object_parent(model, object);
    g_autoptr(GString) scratch = g_string_new(NULL);
    dais_json_string(out, "elementId", dais_object_element_id(model, object, scratch));
    dais_json_string(out, "displayName", dais_node_name(model, object));
    dais_json_string(out, "typeElementId",
                     dais_catalog_type_of(catalog, object)->listing.element_id);
    dais_json_string(out, "parentId",
                     parent ? dais_object_element_id(model, parent, scratch) : NULL);
}

typedef struct {
    DaisModel *model;
    GString *out, *scratch;
    const DaisRelationship *open; /* The one whose array is being written. */
} Links;

static bool write_link(const DaisRelationship *relationship, DaisNode other, void *data)
{
    Links *links = data;
    const bool single = relationship->place == DAIS_HAS_PARENT;
    if (relationship != links->open) {
        if (links->open)
            dais_json_close(links->out, ']');
        dais_json_name(links->out, relationship->listing.element_id);
        if (!single)
            dais_json_open(links->out, NULL, '[');
        links->open = single ? NULL : relationship;
    }
    dais_json_string(links->out, NULL, dais_object_element_id(links->model, other, links->scratch));
    return true;
}

/* The draft of i3X has the same under another name. */
static void write_extensions(json_t *extras, GString *out)
{
    static const char *const keys[] = {"schemaExtensions", "extendedAttributes"};
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++) {
        const char *name = NULL;
        json_t *member = NULL;
        dais_json_open(out, keys[i], '{');
        json_object_foreach(extras, name, member) {
            const unsigned type = dais_json_type_of(member);
            dais_json_name(out, name);
            dais_json_open(out, NULL, '{');
            dais_json_string(out, "type",
                             type & DAIS_JSON_NUMBER ? "number" : dais_json_type_name(type));
            dais_json_close(out, '}');
        }
        dais_json_close(out, '}');
    }
}

/* How DAIS names the node, and the items that are no part of its value, such as a unit. */
static void write_system(const DaisCatalog *catalog, DaisNode object, GString *scratch,
                         GString *out)
{
    DaisModel *model = catalog->model;
    const DaisView view = dais_view_default(model);
    GHashTable *fields = dais_catalog_type_of(catalog, object)->fields;
    dais_json_open(out, "system", '{');
    DAIS_EACH_ITEM(item, model, object) {
        const char *label = dais_item_label(model, item);
        if (dais_item_is_live(model, item) || g_hash_table_contains(fields, label) ||
            g_str_has_prefix(label, "daisd:"))
            continue;
        dais_json_name(out, label);
        dais_json_value(out, NULL, dais_item_sample(model, item).value);
    }
    const DaisItem value = dais_catalog_type_of(catalog, object)->shape->top->fields
                               ? 0
                               : dais_node_item_named(model, object, "value", 5);
    if (value) {
        dais_json_string(out, "daisd:type", dais_type_name(dais_item_type(model, value)));
        dais_json_string(out, "daisd:access", dais_access_name(dais_item_access(model, value)));
    }
    dais_json_string(out, "daisd:pathname", dais_view_pathname(&view, object, true, scratch));
    dais_json_id(out, "daisd:resourceId", dais_node_id(model, object));
    dais_json_close(out, '}');
}

static void write_metadata(const DaisCatalog *catalog, DaisNode object, json_t *extras,
                           GString *out)
{
    const DaisListing *type = &dais_catalog_type_of(catalog, object)->listing;
    const char *description = dais_node_description(catalog->model, object);
    g_autoptr(GString) scratch = g_string_new(NULL);
    Links links = {catalog->model, out, scratch};
    dais_json_open(out, "metadata", '{');
    dais_json_string(out, "typeNamespaceUri", type->namespace_uri);
    dais_json_string(out, "sourceTypeId", type->source_id);
    if (*description)
        dais_json_string(out, "description", description);
    dais_json_open(out, "relationships", '{');
    dais_object_each_edge(catalog, object, write_link, &links);
    g_string_append(out, links.open ? "]}" : "}");
    if (extras)
        write_extensions(extras, out);
    write_system(catalog, object, scratch, out);
    dais_json_close(out, '}');
}

void dais_write_object(const DaisCatalog *catalog, DaisNode object, bool with_metadata,
                       GString *out)
{
    g_auto(DaisReading) reading = {0};
    dais_reading_take(&reading, catalog, object);
    g_autoptr(json_t) extras = dais_reading_extras(&reading);
    dais_json_open(out, NULL, '{');
    dais_write_identity(catalog, object, out);
    dais_json_boolean(out, "isComposition", dais_object_is_composition(catalog, object));
    dais_json_boolean(out, "isExtended", extras != NULL);
    if (with_metadata)
        write_metadata(catalog, object, extras, out);
    dais_json_close(out, '}');
}
