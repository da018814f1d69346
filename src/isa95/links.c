#include "isa95/links.h"

#include "isa95/spelling.h"
#include "isa95/tested.h"

/* Whether its links are children of the object itself. */
static bool is_said(const DaisEnd *end)
{
    return end->shape != DAIS_END_UNSAID && end->shape != DAIS_END_HIDDEN &&
           end->shape != DAIS_END_TESTED;
}

static bool has_document(const DaisEnd *end)
{
    return end->shape == DAIS_END_MAPPING || end->shape == DAIS_END_TESTS;
}

const DaisEnd *dais_links_end(const DaisNoun *noun, const DaisElement *child)
{
    DAIS_EACH_END(end, noun) {
        if (is_said(end) && dais_element_is(child, end->element))
            return end;
    }
    return NULL;
}

const char *dais_links_target(const DaisEnd *end, const DaisElement *child)
{
    if (end->shape == DAIS_END_NESTED)
        return dais_element_id(child);
    if (!has_document(end))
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
    DAIS_EACH_END(end, noun) {
        DAIS_EACH_CHILD(child, copy) {
            if (end->shape == DAIS_END_TESTED && dais_element_is_property(child))
                dais_element_drop(child, end->element);
        }
    }
    return copy;
}

static void show_link(DaisObjects *objects, const DaisEnd *end, const char *id, const char *target,
                      DaisElement *shown)
{
    if (end->shape == DAIS_END_NESTED) {
        dais_element_set_id(dais_element_add(shown, dais_element_new(end->element, NULL)), target);
    } else if (end->shape == DAIS_END_TESTED) {
        dais_tested_show(objects, end, id, target, shown);
    } else if (has_document(end)) {
        g_autoptr(DaisElement) all = dais_element_unpack(dais_links_get(objects, end, id, target));
        for (guint i = 0; all && i < dais_element_count(all); i++)
            dais_element_add(shown, dais_element_copy(dais_element_at(all, i)));
    } else if (is_said(end)) {
        dais_element_add(shown, dais_element_new(end->element, target));
    }
}

DaisElement *dais_links_with(DaisObjects *objects, const DaisObject *object)
{
    DaisElement *shown = dais_element_copy(object->tree);
    DAIS_EACH_END(end, object->noun) {
        if (end->shape == DAIS_END_HIDDEN)
            continue;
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
        if (!target || !has_document(end))
            continue;
        DaisElement *mapping =
            dais_element_add(g_hash_table_lookup(links, target), dais_element_copy(child));
        if (end->shape != DAIS_END_MAPPING)
            continue;
        g_autofree char *own = g_strconcat(end->noun, "ID", NULL);
        dais_element_drop(mapping, own);
        dais_element_add(mapping, dais_element_new(own, id));
    }
    return links;
}

/* Makes or breaks the link that one Tested...Property of a specification stands for. */
static bool set_tested(DaisObjects *objects, const DaisEnd *end, const char *id,
                       const DaisElement *child, bool linked)
{
    const char *target =
        dais_element_is(child, end->element) ? dais_links_target(end, child) : NULL;
    const char *property = dais_element_get(child, "PropertyID");
    return target && property &&
           dais_tested_set(objects, dais_end_opposite(end), target, property, id, linked);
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
        if (end->shape == DAIS_END_TESTED)
            changed |= dais_tested_put(objects, end, object->id, given, !differs);
        else if (end->shape == DAIS_END_TESTS && differs)
            for (guint i = 0; i < dais_element_count(given); i++)
                changed |= set_tested(objects, end, object->id, dais_element_at(given, i), true);
        else if (is_said(end) && dais_element_child(given, end->element))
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
        if (!end || end->shape == DAIS_END_NESTED)
            continue;
        if (end->shape == DAIS_END_TESTS
                ? set_tested(objects, end, object->id, child, false)
                : dais_links_set(objects, end, object->id, dais_links_target(end, child), NULL)) {
            dais_element_add(taken, dais_element_copy(child));
            changed = true;
        }
    }
    DAIS_EACH_END(end, object->noun) {
        if (end->shape == DAIS_END_TESTED)
            dais_tested_forget(objects, end, object, taken);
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
