#include "isa95/links.h"

#include "isa95/spelling.h"

const DaisEnd *dais_links_end(const DaisNoun *noun, const DaisElement *child)
{
    DAIS_EACH_END(end, noun) {
        if (end->shape != DAIS_END_UNSAID && dais_element_is(child, end->element))
            return end;
    }
    return NULL;
}

const char *dais_links_target(const DaisEnd *end, const DaisElement *child)
{
    if (end->shape == DAIS_END_NESTED)
        return dais_element_id(child);
    if (end->shape != DAIS_END_MAPPING)
        return *child->text ? child->text : NULL;
    g_autofree char *name = g_strconcat(dais_end_opposite(end)->noun, "ID", NULL);
    return dais_element_get(child, name);
}

static bool is_no_link(DaisElement *child, void *noun)
{
    return !dais_links_end(noun, child);
}

DaisElement *dais_links_without(const DaisNoun *noun, const DaisElement *given)
{
    DaisElement *copy = dais_element_copy(given);
    dais_element_filter(copy, is_no_link, (void *)noun);
    return copy;
}

static void show_link(DaisObjects *objects, const DaisEnd *end, const char *id, const char *target,
                      DaisElement *shown)
{
    if (end->shape == DAIS_END_NESTED) {
        dais_element_set_id(dais_element_add(shown, dais_element_new(end->element, NULL)), target);
    } else if (end->shape == DAIS_END_MAPPING) {
        g_autoptr(DaisElement) all = dais_element_unpack(dais_links_get(objects, end, id, target));
        for (guint i = 0; all && i < dais_element_count(all); i++)
            dais_element_add(shown, dais_element_copy(dais_element_at(all, i)));
    } else if (end->shape != DAIS_END_UNSAID) {
        dais_element_add(shown, dais_element_new(end->element, target));
    }
}

DaisElement *dais_links_with(DaisObjects *objects, const DaisObject *object)
{
    DaisElement *shown = dais_element_copy(object->tree);
    DAIS_EACH_END(end, object->noun) {
        g_autoptr(GPtrArray) targets = dais_links_list(objects, end, object->id);
        for (guint i = 0; i < targets->len; i++)
            show_link(objects, end, object->id, targets->pdata[i], shown);
    }
    return shown;
}

/* By target, an element that holds the mappings to it, if it is that kind of end. */
static GHashTable *gather(const DaisEnd *end, const char *id, const DaisElement *given)
{
    GHashTable *links =
        g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)dais_element_free);
    DAIS_EACH_CHILD(child, given) {
        const char *target =
            dais_element_is(child, end->element) ? dais_links_target(end, child) : NULL;
        if (target && !g_hash_table_contains(links, target))
            g_hash_table_insert(links, (gpointer)target, dais_element_new("Mappings", NULL));
        if (!target || end->shape != DAIS_END_MAPPING)
            continue;
        DaisElement *mapping =
            dais_element_add(g_hash_table_lookup(links, target), dais_element_copy(child));
        g_autofree char *own = g_strconcat(end->noun, "ID", NULL);
        dais_element_drop(mapping, own);
        dais_element_add(mapping, dais_element_new(own, id));
    }
    return links;
}

static bool put_end(DaisObjects *objects, const DaisEnd *end, const char *id,
                    const DaisElement *given, bool *differs)
{
    g_autoptr(GHashTable) links = gather(end, id, given);
    const bool replaces = !differs && end->shape != DAIS_END_NESTED;
    g_autoptr(GPtrArray) old =
        replaces || end->shape == DAIS_END_ONE ? dais_links_list(objects, end, id) : NULL;
    bool changed = false;
    for (guint i = 0; old && i < old->len; i++) {
        if (g_hash_table_contains(links, old->pdata[i]))
            continue;
        if (differs) {
            *differs = true;
            return false;
        }
        changed |= dais_links_set(objects, end, id, old->pdata[i], NULL);
    }
    GHashTableIter each;
    gpointer target = NULL, mappings = NULL;
    g_hash_table_iter_init(&each, links);
    while (g_hash_table_iter_next(&each, &target, &mappings)) {
        g_autofree char *document =
            dais_element_count(mappings) ? dais_element_pack(mappings) : g_strdup("");
        const char *present = dais_links_get(objects, end, id, target);
        if (differs && present)
            *differs |= !g_str_equal(present, document);
        else
            changed |= dais_links_set(objects, end, id, target, document);
    }
    return changed;
}

bool dais_links_put(DaisObjects *objects, const DaisObject *object, const DaisElement *given,
                    bool *differs)
{
    bool changed = false;
    DAIS_EACH_END(end, object->noun) {
        if (end->shape != DAIS_END_UNSAID && dais_element_child(given, end->element))
            changed |= put_end(objects, end, object->id, given, differs);
    }
    return changed;
}

static const DaisEnd *listed_end(const DaisNoun *noun, const DaisElement *child)
{
    const DaisEnd *end = dais_links_end(noun, child);
    return end && end->shape != DAIS_END_ONE && dais_links_target(end, child) ? end : NULL;
}

bool dais_links_are_listed(const DaisNoun *noun, const DaisElement *asked)
{
    DAIS_EACH_CHILD(child, asked) {
        if (listed_end(noun, child))
            return true;
    }
    return false;
}

bool dais_links_break(DaisObjects *objects, const DaisObject *object, const DaisElement *asked,
                      DaisElement *taken)
{
    bool changed = false;
    DAIS_EACH_CHILD(child, asked) {
        const DaisEnd *end = listed_end(object->noun, child);
        if (!end || end->shape == DAIS_END_NESTED ||
            !dais_links_set(objects, end, object->id, dais_links_target(end, child), NULL))
            continue;
        dais_element_add(taken, dais_element_copy(child));
        changed = true;
    }
    return changed;
}

void dais_links_break_all(DaisObjects *objects, const DaisObject *object)
{
    DAIS_EACH_END(end, object->noun) {
        g_autoptr(GPtrArray) targets = dais_links_list(objects, end, object->id);
        for (guint i = 0; i < targets->len; i++)
            dais_links_set(objects, end, object->id, targets->pdata[i], NULL);
    }
}
