#include "isa95/tested.h"

#include "isa95/spelling.h"

static bool tests_another(DaisElement *entry, void *property)
{
    return g_strcmp0(dais_element_get(entry, "PropertyID"), property) != 0;
}

bool dais_tested_set(DaisObjects *objects, const DaisEnd *end, const char *resource,
                     const char *property, const char *specification, bool linked)
{
    const char *present = dais_links_get(objects, end, resource, specification);
    g_autoptr(DaisElement) list = present ? dais_element_unpack(present) : NULL;
    if (!list)
        list = dais_element_new("Mappings", NULL);
    if (dais_element_filter(list, tests_another, (void *)property) == linked)
        return false;
    if (linked) {
        g_autofree char *name = g_strconcat(end->noun, "ID", NULL);
        DaisElement *entry =
            dais_element_add(list, dais_element_new(dais_end_opposite(end)->element, NULL));
        dais_element_add(entry, dais_element_new(name, resource));
        dais_element_add(entry, dais_element_new("PropertyID", property));
    }
    g_autofree char *document = dais_element_count(list) ? dais_element_pack(list) : NULL;
    return dais_links_set(objects, end, resource, specification, document);
}

/* Breaks a property's links, but for those that `kept` names. */
static bool unlink_property(DaisObjects *objects, const DaisEnd *end, const char *resource,
                            const char *property, const DaisElement *kept)
{
    g_autoptr(GPtrArray) specifications = dais_links_list(objects, end, resource);
    bool changed = false;
    for (guint i = 0; i < specifications->len; i++) {
        bool named = false;
        DAIS_EACH_CHILD(child, kept) {
            named |= dais_element_is(child, end->element) &&
                     g_str_equal(child->text, specifications->pdata[i]);
        }
        if (!named)
            changed |=
                dais_tested_set(objects, end, resource, property, specifications->pdata[i], false);
    }
    return changed;
}

bool dais_tested_put(DaisObjects *objects, const DaisEnd *end, const char *resource,
                     const DaisElement *given, bool replace)
{
    bool changed = false;
    DAIS_EACH_CHILD(property, given) {
        if (!dais_element_is_property(property) || !dais_element_child(property, end->element))
            continue;
        const char *id = dais_element_id(property);
        if (replace)
            changed |= unlink_property(objects, end, resource, id, property);
        DAIS_EACH_CHILD(child, property) {
            if (dais_element_is(child, end->element) && *child->text)
                changed |= dais_tested_set(objects, end, resource, id, child->text, true);
        }
    }
    return changed;
}

static DaisElement *property_named(const DaisElement *parent, const char *id)
{
    DAIS_EACH_CHILD(child, parent) {
        if (dais_element_is_property(child) && g_strcmp0(dais_element_id(child), id) == 0)
            return child;
    }
    return NULL;
}

void dais_tested_forget(DaisObjects *objects, const DaisEnd *end, const DaisObject *object,
                        const DaisElement *taken)
{
    DAIS_EACH_CHILD(child, taken) {
        if (dais_element_is_property(child) &&
            !property_named(object->tree, dais_element_id(child)))
            unlink_property(objects, end, object->id, dais_element_id(child), &(DaisElement){0});
    }
}

void dais_tested_show(DaisObjects *objects, const DaisEnd *end, const char *resource,
                      const char *specification, DaisElement *shown)
{
    g_autoptr(DaisElement) list =
        dais_element_unpack(dais_links_get(objects, end, resource, specification));
    for (guint i = 0; list && i < dais_element_count(list); i++) {
        DaisElement *property =
            property_named(shown, dais_element_get(dais_element_at(list, i), "PropertyID"));
        if (property)
            dais_element_add(property, dais_element_new(end->element, specification));
    }
}
