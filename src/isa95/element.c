#include "isa95/element.h"

#include "isa95/nouns.h"

DaisElement *dais_element_new(const char *name, const char *text)
{
    DaisElement *element = g_new(DaisElement, 1);
    *element = (DaisElement){g_strdup(name), g_strdup(text ? text : "")};
    return element;
}

/* NOLINTNEXTLINE(misc-no-recursion): the depth of a tree is limited. */
DaisElement *dais_element_copy(const DaisElement *element)
{
    DaisElement *copy = dais_element_new(element->name, element->text);
    copy->attributes = g_strdup(element->attributes);
    copy->line = element->line;
    copy->foreign = element->foreign;
    copy->stray = element->stray;
    DAIS_EACH_CHILD(child, element) {
        dais_element_add(copy, dais_element_copy(child));
    }
    return copy;
}

void dais_element_free(DaisElement *element)
{
    if (!element)
        return;
    g_free(element->name);
    g_free(element->text);
    g_free(element->attributes);
    g_clear_pointer(&element->children, g_ptr_array_unref);
    g_free(element);
}

DaisElement *dais_element_add(DaisElement *parent, DaisElement *child)
{
    if (!parent->children)
        parent->children = g_ptr_array_new_with_free_func((GDestroyNotify)dais_element_free);
    g_ptr_array_add(parent->children, child);
    return child;
}

bool dais_element_filter(DaisElement *parent, bool (*keep)(DaisElement *child, void *data),
                         void *data)
{
    const guint count = dais_element_count(parent);
    guint kept = 0;
    for (guint i = 0; i < count; i++) {
        DaisElement *child = g_steal_pointer(&parent->children->pdata[i]);
        if (keep(child, data))
            parent->children->pdata[kept++] = child;
        else
            dais_element_free(child);
    }
    if (kept < count)
        g_ptr_array_set_size(parent->children, (gint)kept);
    return kept < count;
}

static bool is_other(DaisElement *child, void *name)
{
    return !dais_element_is(child, name);
}

void dais_element_drop(DaisElement *parent, const char *name)
{
    dais_element_filter(parent, is_other, (void *)name);
}

DaisElement *dais_element_child(const DaisElement *parent, const char *name)
{
    if (!parent)
        return NULL;
    DAIS_EACH_CHILD(child, parent) {
        if (dais_element_is(child, name))
            return child;
    }
    return NULL;
}

const char *dais_element_get(const DaisElement *parent, const char *name)
{
    const DaisElement *child = dais_element_child(parent, name);
    return child && *child->text ? child->text : NULL;
}

void dais_element_set_id(DaisElement *element, const char *id)
{
    DaisElement *child = dais_element_child(element, "ID");
    char *text = g_strdup(id);
    if (!child)
        child = dais_element_add(element, dais_element_new("ID", NULL));
    g_free(child->text);
    child->text = text;
}

const char *dais_element_value(const DaisElement *element)
{
    const DaisElement *value = dais_element_child(element, "ValueString");
    value = value ? value : dais_element_child(element, "QuantityString");
    return value ? value->text : NULL;
}

bool dais_element_is_attribute(const DaisElement *element)
{
    return !dais_element_count(element) || dais_element_value(element) ||
           dais_words_have("Value Quantity HierarchyScope Location EquipmentLevel Any "
                           "SpatialDefinition OperationalLocation PhysicalLocation StorageLocation",
                           element->name);
}

bool dais_element_is_property(const DaisElement *element)
{
    return g_str_has_suffix(element->name, "Property") && dais_element_id(element);
}

bool dais_names_time(const char *name)
{
    return g_str_has_suffix(name, "Time") || g_str_has_suffix(name, "Date") ||
           g_str_equal(name, "TimeStamp");
}
