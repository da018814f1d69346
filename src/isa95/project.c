/* Shows an object in the address space. Its attributes and properties are items, and the
 * objects that it contains are child nodes. docs/isa95.md has the rules. */
#include "base/convert.h"
#include "isa95/objects.h"
#include "isa95/spelling.h"
#include "model/view.h"

#include <string.h>

/* NOLINTBEGIN(misc-no-recursion): the depth of a tree is limited. */

#define SCHEMA "urn:daisd:isa95"

/* Values of DataType, in lower case. Any other is text. */
static const struct {
    DaisType type;
    const char *codes;
} DATA_TYPES[] = {
    {DAIS_TYPE_DOUBLE, "decimal double float amount measure numeric quantity"},
    {DAIS_TYPE_INT64, "integer int long short byte positiveinteger negativeinteger "
                      "nonnegativeinteger nonpositiveinteger unsignedint unsignedlong "
                      "unsignedshort unsignedbyte"},
    {DAIS_TYPE_BOOLEAN, "boolean indicator"},
    {DAIS_TYPE_TIME, "datetime"},
    {DAIS_TYPE_URI, "urireference anyuri"},
};

typedef struct {
    DaisChange *change;
    DaisNodeChange *node;
    GHashTable *labels;
    unsigned count;
} Items;

char *dais_isa95_pathname(const char *noun, const char *id)
{
    GString *pathname = g_string_new("/isa95");
    dais_pathname_append(pathname, noun, true);
    if (id)
        dais_pathname_append(pathname, id, true);
    return g_string_free(pathname, false);
}

static GHashTable *labels_new(void)
{
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
}

/* `name`, then name~2 and so on. The table owns the result. */
static const char *take_label(GHashTable *labels, const char *name)
{
    guint count = GPOINTER_TO_UINT(g_hash_table_lookup(labels, name));
    char *label = g_strdup(name);
    while (g_hash_table_contains(labels, label)) {
        g_free(label);
        label = g_strdup_printf("%s~%u", name, ++count);
    }
    g_hash_table_insert(labels, label, GUINT_TO_POINTER(1));
    if (count)
        g_hash_table_insert(labels, g_strdup(name), GUINT_TO_POINTER(count));
    return label;
}

/* Takes over the value. Returns the item's label, or NULL if the node cannot hold it. */
static const char *put_sample(Items *items, const char *name, DaisSample sample)
{
    if (items->count == DAIS_MAX_NODE_ITEMS || strlen(name) > DAIS_MAX_NAME - 8 ||
        (dais_type_is_text(sample.value.type) &&
         strlen(dais_value_text(sample.value)) > DAIS_MAX_TEXT)) {
        dais_value_clear(&sample.value);
        return NULL;
    }
    items->count++;
    const DaisProperty property =
        dais_change_put_property(items->change, items->node->spec.type,
                                 take_label(items->labels, name), sample.value.type, NULL, NULL);
    dais_change_put_item(items->change, items->node, property, DAIS_ITEM_CONSTANT, DAIS_ACCESS_READ,
                         sample, NULL);
    return property.label;
}

/* A text that is not of the type stays text. */
static const char *put_text(Items *items, const char *name, const char *text, DaisType type)
{
    g_autofree char *trimmed = type == DAIS_TYPE_STRING ? NULL : g_strstrip(g_strdup(text));
    if (trimmed && !*trimmed)
        return put_sample(items, name, dais_sample_no_data(type));
    DaisValue value = dais_value_string(trimmed ? trimmed : text);
    dais_value_convert(&value, type, DAIS_CONVERT_EXACT);
    return put_sample(items, name, dais_sample_good(value, dais_change_time(items->change)));
}

static DaisType type_of_value(const DaisElement *value)
{
    const char *code = dais_element_get(value, "DataType");
    if (!code)
        return dais_element_child(value, "QuantityString") ? DAIS_TYPE_DOUBLE : DAIS_TYPE_STRING;
    g_autofree char *lower = g_strstrip(g_ascii_strdown(code, -1));
    for (size_t i = 0; i < G_N_ELEMENTS(DATA_TYPES); i++)
        if (dais_words_have(DATA_TYPES[i].codes, lower))
            return DATA_TYPES[i].type;
    return DAIS_TYPE_STRING;
}

static void put_attribute(Items *items, const char *name, const DaisElement *element)
{
    if (element->foreign)
        return;
    if (dais_element_value(element)) {
        const char *label =
            put_text(items, name, dais_element_value(element), type_of_value(element));
        const char *unit = dais_element_get(element, "UnitOfMeasure");
        g_autofree char *inner = label && unit ? g_strconcat(label, ".UnitOfMeasure", NULL) : NULL;
        if (inner)
            put_text(items, inner, unit, DAIS_TYPE_STRING);
        return;
    }
    if (!element->children)
        put_text(items, name, element->text,
                 dais_names_time(name) ? DAIS_TYPE_TIME : DAIS_TYPE_STRING);
    DAIS_EACH_CHILD(child, element) {
        g_autofree char *inner = g_strconcat(name, ".", child->name, NULL);
        put_attribute(items, inner, child);
    }
}

static bool is_named_value(const DaisElement *element)
{
    return dais_element_is_property(element) ||
           (dais_element_id(element) && (g_str_has_suffix(element->name, "Parameter") ||
                                         g_str_has_suffix(element->name, "Data")));
}

static void put_property(Items *items, const char *prefix, const DaisElement *property)
{
    g_autofree char *name = g_strconcat(prefix, dais_element_id(property), NULL);
    g_autofree char *inner = g_strconcat(name, ".", NULL);
    bool shown = false;
    DAIS_EACH_CHILD(child, property) {
        g_autofree char *quantity =
            dais_element_is(child, "Quantity") ? g_strconcat(inner, child->name, NULL) : NULL;
        if (is_named_value(child))
            put_property(items, inner, child);
        else if (quantity || dais_element_is(child, "Value"))
            put_attribute(items, quantity ? quantity : name, child);
        else
            continue;
        shown = true;
    }
    if (!shown)
        put_sample(items, name, dais_sample_no_data(DAIS_TYPE_STRING));
}

static DaisId put_type(DaisChange *change, const char *name)
{
    g_autofree char *key = g_strconcat(SCHEMA ":", name, NULL);
    DaisNodeSpec spec = {.id = dais_type_id(key),
                         .type = dais_builtin_id(DAIS_BUILTIN_TYPE),
                         .kind = DAIS_KIND_TYPE,
                         .key = key,
                         .name = name};
    if (!dais_change_find(change, spec.id)) {
        spec.parent = dais_change_put_schema(change, SCHEMA, "ISA-95");
        dais_change_put(change, &spec);
    }
    return spec.id;
}

static void put_references(Items *items, const DaisObject *object, DaisObjects *objects)
{
    DAIS_EACH_END(end, object->noun) {
        g_autoptr(GPtrArray) targets =
            end->refers ? dais_links_list(objects, end, object->id) : NULL;
        for (guint i = 0; targets && i < targets->len; i++) {
            g_autofree char *pathname =
                dais_isa95_pathname(dais_end_opposite(end)->noun, targets->pdata[i]);
            put_sample(items, end->element,
                       dais_sample_good(dais_value_resource(dais_object_id(pathname)),
                                        dais_change_time(items->change)));
        }
    }
}

typedef struct {
    const DaisObject *object;
    DaisObjects *objects;
    const DaisModel *model;
    DaisChange *change;
    GString *pathname;
} Projection;

static void put_items(const Projection *p, DaisNodeChange *node, const DaisElement *element)
{
    g_autoptr(GHashTable) labels = labels_new(), taken = labels_new();
    Items items = {p->change, node, labels};
    node->replace_items = true;
    DAIS_EACH_CHILD(child, element) {
        if (dais_element_is_attribute(child)) {
            put_attribute(&items, child->name, child);
            g_hash_table_add(taken, g_strdup(child->name));
        }
    }
    if (element == p->object->tree)
        put_references(&items, p->object, p->objects);
    DAIS_EACH_CHILD(child, element) {
        if (is_named_value(child))
            put_property(&items,
                         g_hash_table_contains(taken, dais_element_id(child)) ? "Property." : "",
                         child);
    }
}

static void put_node(const Projection *p, DaisNodeSpec spec, const DaisElement *element)
{
    const char *description = dais_element_get(element, "Description");
    spec.id = dais_object_id(p->pathname->str);
    spec.type = put_type(p->change, element->name);
    spec.kind = DAIS_KIND_ISA95;
    spec.description = description && strlen(description) <= DAIS_MAX_TEXT ? description : NULL;
    put_items(p, dais_change_put(p->change, &spec), element);

    g_autoptr(GHashTable) labels = labels_new();
    const size_t length = p->pathname->len;
    DAIS_EACH_CHILD(child, element) {
        if (dais_element_is_attribute(child) || is_named_value(child))
            continue;
        const char *label =
            take_label(labels, dais_element_id(child) ? dais_element_id(child) : child->name);
        dais_pathname_append(p->pathname, label, true);
        put_node(p, (DaisNodeSpec){.parent = spec.id, .name = label}, child);
        g_string_truncate(p->pathname, length);
    }
    const DaisNode old = dais_model_find(p->model, spec.id);
    const DaisNodes children = old ? dais_node_children(p->model, old) : (DaisNodes){0};
    for (uint32_t i = 0; i < children.count; i++)
        if (!dais_change_find(p->change, dais_node_id(p->model, children.at[i])))
            dais_change_remove(p->change, dais_node_id(p->model, children.at[i]));
}

void dais_object_project(const DaisObject *object, DaisObjects *objects, const DaisModel *model,
                         DaisChange *change)
{
    g_autofree char *above = dais_isa95_pathname(object->noun->name, NULL);
    const DaisId folder = dais_folder_id(above);
    if (!dais_change_find(change, folder))
        dais_change_put(change, &(DaisNodeSpec){folder, dais_folder_id("/isa95"),
                                                dais_builtin_id(DAIS_BUILTIN_FOLDER),
                                                DAIS_KIND_FOLDER, .name = object->noun->name});
    g_autoptr(GString) pathname = g_string_new(object->pathname);
    g_autofree char *document = dais_element_pack(object->tree);
    put_node(&(Projection){object, objects, model, change, pathname},
             (DaisNodeSpec){.parent = folder, .name = object->id, .document = document},
             object->tree);
}

/* NOLINTEND(misc-no-recursion) */
