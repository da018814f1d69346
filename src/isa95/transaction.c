#include "isa95/transaction.h"

#include "isa95/links.h"
#include "isa95/merge.h"
#include "isa95/outbox.h"
#include "isa95/select.h"
#include "isa95/wildcard.h"

#include <string.h>

/* NOLINTBEGIN(misc-no-recursion): the depth of a tree is limited. */

#define refuse(element, error, ...)                                                                \
    dais_element_fail(element, error, DAIS_ERROR_INVALID, __VA_ARGS__)

struct DaisTransaction {
    DaisObjects *objects;
    DaisOutbox *outbox;
    const char *origin; /* The sender of the message in hand. */
};

DaisTransaction *dais_transaction_new(const DaisModel *model)
{
    DaisTransaction *t = g_new(DaisTransaction, 1);
    *t = (DaisTransaction){dais_objects_new(model), dais_outbox_new(model)};
    return t;
}

void dais_transaction_free(DaisTransaction *transaction)
{
    dais_objects_free(transaction->objects);
    dais_outbox_free(transaction->outbox);
    g_free(transaction);
}

bool dais_transaction_save(DaisTransaction *transaction, DaisChange *change, GError **error)
{
    dais_objects_save(transaction->objects, change);
    return dais_outbox_save(transaction->outbox, change, error);
}

void dais_message_assign_ids(DaisMessage *message, DaisId seed)
{
    if (message->action != DAIS_ACTION_ADD && message->action != DAIS_ACTION_PUT)
        return;
    g_autoptr(GPtrArray) nouns = dais_message_nouns(message);
    for (guint i = 0; i < nouns->len; i++) {
        DaisElement *given = nouns->pdata[i];
        if (dais_element_id(given) || dais_noun_find(given->name)->family != DAIS_FAMILY_TIMED)
            continue;
        char id[DAIS_ID_TEXT_SIZE];
        g_snprintf(id, sizeof id, "%u", i);
        dais_element_set_id(given, dais_id_format(dais_id_within(seed, "isa95-id", id), id));
    }
}

/* Checks the IDs of an element and its contents. With `plain`, they must be exact, and
 * lose their escapes. */
static bool read_ids(DaisElement *element, bool plain, GError **error)
{
    DAIS_EACH_CHILD(child, element) {
        if (child->stray || child->foreign)
            continue;
        if (!dais_element_is(child, "ID")) {
            if (!read_ids(child, plain, error))
                return false;
        } else if (!dais_wildcard_check(child->text, error)) {
            g_prefix_error(error, "%u: ", child->line);
            return false;
        } else if (plain && !dais_wildcard_is_exact(child->text)) {
            return refuse(child, error,
                          "%s \"%s\" is a wildcard, which cannot be added or changed; a \\ before "
                          "*, %% or ? makes it a plain character",
                          element->name, child->text);
        } else if (plain) {
            dais_wildcard_unescape(child->text);
        }
    }
    return true;
}

static bool needs_id(const DaisElement *element, GError **error)
{
    return refuse(element, error, "%s needs an ID", element->name);
}

/* The objects that an ID matches and, if there are `criteria`, that those pick. */
static GPtrArray *pick(DaisTransaction *t, const DaisNoun *noun, const char *pattern,
                       const DaisElement *criteria)
{
    GPtrArray *objects = dais_objects_match(t->objects, noun, pattern ? pattern : "*");
    guint kept = 0;
    for (guint i = 0; criteria && i < objects->len; i++) {
        const DaisObject *object = objects->pdata[i];
        g_autoptr(DaisElement) linked =
            noun->family == DAIS_FAMILY_RESOURCE ? dais_links_with(t->objects, object) : NULL;
        if (dais_select_picks(noun, criteria, linked ? linked : object->tree))
            objects->pdata[kept++] = objects->pdata[i];
    }
    if (criteria)
        g_ptr_array_set_size(objects, (gint)kept);
    return objects;
}

bool dais_transaction_get(DaisTransaction *transaction, const DaisMessage *message,
                          DaisElement *found, GError **error)
{
    g_autoptr(GPtrArray) nouns = dais_message_nouns(message);
    g_autoptr(GHashTable) earlier = g_hash_table_new(NULL, NULL);
    for (guint n = 0; n < nouns->len; n++) {
        DaisElement *asked = nouns->pdata[n];
        const DaisNoun *noun = dais_noun_find(asked->name);
        const char *pattern = dais_element_id(asked);
        if (!pattern && noun->family != DAIS_FAMILY_RESOURCE && noun->family != DAIS_FAMILY_TIMED)
            return needs_id(asked, error);
        if (!read_ids(asked, false, error) || !dais_select_check(noun, asked, error))
            return false;
        g_autoptr(GPtrArray) objects = pick(transaction, noun, pattern, NULL);
        for (guint i = 0; i < objects->len; i++) {
            g_autoptr(DaisElement) shown = dais_links_with(transaction->objects, objects->pdata[i]);
            const DaisElement *before = g_hash_table_lookup(earlier, objects->pdata[i]);
            if (dais_select_picks(noun, asked, shown) && dais_select_narrow(noun, asked, shown) &&
                !(before && dais_element_equal(before, shown)))
                g_hash_table_insert(earlier, objects->pdata[i],
                                    dais_element_add(found, g_steal_pointer(&shown)));
        }
    }
    return true;
}

/* A property that a CHANGE gives nothing to set. */
static const DaisElement *find_valueless(const DaisElement *given)
{
    DAIS_EACH_CHILD(child, given) {
        if (!dais_element_is_property(child))
            continue;
        if (!dais_element_child(child, "Value") && !dais_element_child(child, "TestResult") &&
            !dais_element_names_contents(child))
            return child;
        if (find_valueless(child))
            return find_valueless(child);
    }
    return NULL;
}

static bool is_nested(const DaisNoun *noun, const DaisElement *child)
{
    const DaisEnd *end = dais_links_end(noun, child);
    return end && end->shape == DAIS_END_NESTED;
}

static bool is_id(DaisElement *child, void *data)
{
    return dais_element_is(child, "ID");
}

/* Nested objects are told of by themselves, so here they have only their IDs. */
static void announce(DaisTransaction *t, DaisObject *object, DaisAction action,
                     const DaisElement *told)
{
    g_autoptr(DaisElement) brief =
        object->noun->family == DAIS_FAMILY_RESOURCE ? dais_element_copy(told) : NULL;
    for (guint i = 0; brief && i < dais_element_count(brief); i++)
        if (is_nested(object->noun, dais_element_at(brief, i)))
            dais_element_filter(dais_element_at(brief, i), is_id, NULL);
    object->dirty = true;
    dais_outbox_tell(t->outbox, action, brief ? brief : told, t->origin);
}

static bool check_links(const DaisNoun *noun, const DaisElement *given, GError **error)
{
    DAIS_EACH_CHILD(child, given) {
        const DaisEnd *end = dais_links_end(noun, child);
        const char *target = end ? dais_links_target(end, child) : NULL;
        if (target && strlen(target) > DAIS_MAX_NAME)
            return refuse(child, error, "an ID is longer than %d bytes", DAIS_MAX_NAME);
        if (end && end->shape == DAIS_END_TESTS && !dais_element_get(child, "PropertyID"))
            return refuse(child, error, "%s needs a PropertyID", child->name);
        if (end && !target && end->shape != DAIS_END_ONE && end->shape != DAIS_END_MANY)
            return refuse(child, error, "%s needs the ID of the %s", child->name,
                          dais_end_opposite(end)->noun);
    }
    return true;
}

/* Adds to or changes one object. The IDs in `given` are plain. */
static bool put(DaisTransaction *t, DaisObject *object, const DaisElement *given, DaisAction action,
                bool replaces, bool *differs, GError **error)
{
    const DaisNoun *noun = object->noun;
    if (!check_links(noun, given, error))
        return false;
    DAIS_EACH_CHILD(child, given) {
        if (is_nested(noun, child) &&
            !put(t,
                 dais_objects_get(t->objects, dais_noun_find(child->name), dais_element_id(child)),
                 child, action, false, differs, error))
            return false;
    }
    const DaisElement *valueless =
        noun->family == DAIS_FAMILY_RESOURCE && object->tree ? find_valueless(given) : NULL;
    if (valueless && action == DAIS_ACTION_CHANGE)
        return refuse(valueless, error, "%s \"%s\" has no Value to change to", valueless->name,
                      dais_element_id(valueless));

    g_autoptr(DaisElement) own = dais_links_without(noun, given);
    const bool fresh = !object->tree, extends = action == DAIS_ACTION_ADD;
    bool changed = dais_links_put(t->objects, object, given, extends ? differs : NULL);
    if (fresh || (replaces && !extends)) {
        changed |= fresh || !dais_element_equal(object->tree, own);
        dais_element_free(object->tree);
        object->tree = g_steal_pointer(&own);
    } else {
        changed |= extends ? dais_element_extend(object->tree, own, differs)
                           : dais_element_merge(object->tree, own);
    }
    if (!changed)
        return true;
    /* A subscriber replaces a noun like this on an exact ID, so it is sent the whole. */
    if (!fresh && !extends && noun->flags & DAIS_NOUN_EXACT_REPLACES)
        given = object->tree;
    /* A SYNC CHANGE may not name a property without a value, but a bare SYNC may. */
    const DaisAction alters = valueless ? DAIS_ACTION_PUT : DAIS_ACTION_CHANGE;
    announce(t, object, fresh || extends ? DAIS_ACTION_ADD : alters, given);
    return true;
}

static bool does_not_exist(const DaisElement *asked, GError **error)
{
    return dais_element_fail(asked, error, DAIS_ERROR_NOT_FOUND, "there is no %s \"%s\"",
                             asked->name, dais_element_id(asked));
}

static bool put_exact(DaisTransaction *t, const DaisNoun *noun, DaisElement *given,
                      DaisAction action, bool *modified, GError **error)
{
    if (!read_ids(given, true, error))
        return false;
    DaisObject *object = dais_objects_get(t->objects, noun, dais_element_id(given));
    if (!object->tree && action == DAIS_ACTION_CHANGE)
        return does_not_exist(given, error);
    bool differs = false;
    if (!put(t, object, given, action,
             noun->family == DAIS_FAMILY_WHOLE || noun->flags & DAIS_NOUN_EXACT_REPLACES, &differs,
             error))
        return false;
    if (differs) {
        g_autoptr(DaisElement) stored = dais_links_with(t->objects, object);
        GPtrArray *sent = given->children;
        given->children = stored->children;
        stored->children = sent;
        *modified = true;
    }
    return true;
}

static bool is_selector(DaisElement *child, void *noun)
{
    return dais_select_is_selector(noun, child);
}

static bool is_no_selector(DaisElement *child, void *noun)
{
    return !dais_select_is_selector(noun, child);
}

static bool check_selectors(const DaisNoun *noun, const DaisElement *criteria, GError **error)
{
    if (!dais_select_has_selector(noun, criteria))
        return refuse(criteria, error, "%s needs an ID, or a selector such as StartTime",
                      noun->name);
    return dais_select_check(noun, criteria, error);
}

/* A CHANGE by wildcard, or by selectors. */
static bool change_each(DaisTransaction *t, const DaisNoun *noun, const DaisElement *given,
                        GError **error)
{
    const char *pattern = dais_element_id(given);
    g_autoptr(DaisElement) rest = dais_element_copy(given),
                           criteria = pattern ? NULL : dais_element_copy(given);
    dais_element_drop(rest, "ID");
    if (criteria) {
        dais_element_filter(criteria, is_selector, (void *)noun);
        dais_element_filter(rest, is_no_selector, (void *)noun);
    }
    if ((criteria && !check_selectors(noun, criteria, error)) || !read_ids(rest, true, error))
        return false;
    g_autoptr(GPtrArray) objects = pick(t, noun, pattern, criteria);
    for (guint i = 0; i < objects->len; i++) {
        DaisObject *object = objects->pdata[i];
        bool differs = false;
        dais_element_set_id(rest, object->id);
        if (!put(t, object, rest, DAIS_ACTION_CHANGE, false, &differs, error))
            return false;
    }
    return true;
}

static bool remove_from(DaisTransaction *t, DaisObject *object, const DaisElement *asked,
                        bool exact, GError **error);

/* Removes the nested objects that `wanted` names, or the parts of them that it lists. */
static bool remove_nested(DaisTransaction *t, const DaisObject *object, const DaisElement *wanted,
                          bool exact, GError **error)
{
    const char *pattern = dais_element_id(wanted);
    g_autoptr(GPtrArray) ids =
        dais_links_list(t->objects, dais_links_end(object->noun, wanted), object->id);
    bool found = false;
    exact &= dais_wildcard_is_exact(pattern);
    for (guint i = 0; i < ids->len; i++) {
        if (!dais_wildcard_match(pattern, ids->pdata[i]))
            continue;
        DaisObject *inner =
            dais_objects_get(t->objects, dais_noun_find(wanted->name), ids->pdata[i]);
        found |= inner->tree != NULL;
        if (inner->tree && !remove_from(t, inner, wanted, exact, error))
            return false;
    }
    return found || !exact || does_not_exist(wanted, error);
}

static bool remove_from(DaisTransaction *t, DaisObject *object, const DaisElement *asked,
                        bool exact, GError **error)
{
    const DaisNoun *noun = object->noun;
    g_autoptr(DaisElement) taken = dais_element_new(noun->name, NULL);
    dais_element_set_id(taken, object->id);
    if (!dais_element_names_contents(asked) && !dais_links_are_listed(noun, asked)) {
        dais_links_break_all(t->objects, object);
        g_clear_pointer(&object->tree, dais_element_free);
        announce(t, object, DAIS_ACTION_REMOVE, taken);
        return true;
    }
    g_autoptr(DaisElement) own = dais_links_without(noun, asked);
    const DaisElement *missing = NULL;
    bool changed = dais_element_subtract(object->tree, own, taken, &missing);
    if (missing && exact)
        return does_not_exist(missing, error);
    changed |= dais_links_break(t->objects, object, asked, taken);
    if (changed)
        announce(t, object, DAIS_ACTION_REMOVE, taken);
    DAIS_EACH_CHILD(child, asked) {
        if (is_nested(noun, child) && dais_element_id(child) &&
            !remove_nested(t, object, child, exact, error))
            return false;
    }
    return true;
}

static bool remove_each(DaisTransaction *t, const DaisNoun *noun, DaisElement *asked, bool exact,
                        GError **error)
{
    const char *pattern = dais_element_id(asked);
    if (!read_ids(asked, false, error) || (!pattern && !check_selectors(noun, asked, error)) ||
        (!exact && !dais_select_check(noun, asked, error)))
        return false;
    /* A property without an ID must not be taken to mean the whole object. */
    DAIS_EACH_CHILD(child, asked) {
        if (noun->family == DAIS_FAMILY_RESOURCE && !child->stray && !dais_element_id(child) &&
            (g_str_has_suffix(child->name, "Property") || is_nested(noun, child)))
            return needs_id(child, error);
    }
    g_autoptr(GPtrArray) objects = pick(t, noun, pattern, exact ? NULL : asked);
    if (exact && objects->len == 0)
        return does_not_exist(asked, error);
    for (guint i = 0; i < objects->len; i++) {
        DaisObject *object = objects->pdata[i];
        if (object->tree && !remove_from(t, object, asked, exact, error))
            return false;
    }
    return true;
}

static bool apply(DaisTransaction *t, DaisElement *given, DaisAction action, bool *modified,
                  GError **error)
{
    const DaisNoun *noun = dais_noun_find(given->name);
    const char *pattern = dais_element_id(given);
    if (!pattern && noun->family != DAIS_FAMILY_TIMED)
        return needs_id(given, error);
    if (pattern && !dais_wildcard_check(pattern, error)) {
        g_prefix_error(error, "%u: ", given->line);
        return false;
    }
    const bool exact = pattern && dais_wildcard_is_exact(pattern);
    if (action == DAIS_ACTION_REMOVE)
        return remove_each(t, noun, given, exact, error);
    if (!pattern || (!exact && action == DAIS_ACTION_CHANGE && dais_noun_changes_by_wildcard(noun)))
        return change_each(t, noun, given, error);
    return put_exact(t, noun, given, action, modified, error);
}

/* Only requests have patterns. The IDs of a SHOW or a bare noun mean what they say. */
static void escape_ids(DaisElement *element)
{
    DAIS_EACH_CHILD(child, element) {
        if (!child->stray)
            escape_ids(child);
    }
    if (dais_element_is(element, "ID")) {
        g_autofree char *plain = element->text;
        element->text = dais_wildcard_escape(plain);
    }
}

bool dais_transaction_apply(DaisTransaction *transaction, DaisMessage *message, bool *modified,
                            GError **error)
{
    if (g_str_equal(message->noun->name, "TransactionProfile"))
        return dais_fail(error, DAIS_ERROR_INVALID, "1: a TransactionProfile takes only Get");
    g_autoptr(GPtrArray) nouns = dais_message_nouns(message);
    transaction->origin = message->sender;
    if (!dais_message_is_request(message))
        escape_ids(message->data);
    for (guint i = 0; i < nouns->len; i++)
        if (!apply(transaction, nouns->pdata[i], message->action, modified, error))
            return false;
    return true;
}

/* NOLINTEND(misc-no-recursion) */
