#include "isa95/merge.h"

#include "isa95/select.h"
#include "isa95/spelling.h"
#include "isa95/wildcard.h"

static GHashTable *table_new(void)
{
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
}

static char *dump(const DaisElement *element)
{
    GString *out = g_string_new(NULL);
    dais_element_dump(element, out);
    return g_string_free(out, false);
}

bool dais_element_equal(const DaisElement *a, const DaisElement *b)
{
    g_autofree char *first = dump(a), *second = dump(b);
    return g_str_equal(first, second);
}

/* Siblings may share an ID, so a key also says which of those this one is. One without
 * an ID is known by all that it says. */
static char *key_of(const DaisElement *child, GHashTable *counts)
{
    const char *id = dais_element_id(child);
    char *base = id ? g_strconcat(child->name, " ", id, NULL) : dump(child);
    const guint count = GPOINTER_TO_UINT(g_hash_table_lookup(counts, base)) + 1;
    char *key = g_strdup_printf("%u %s", count, base);
    g_hash_table_insert(counts, base, GUINT_TO_POINTER(count));
    return key;
}

static GHashTable *index_children(const DaisElement *parent)
{
    GHashTable *index = table_new();
    g_autoptr(GHashTable) counts = table_new();
    DAIS_EACH_CHILD(child, parent) {
        g_hash_table_insert(index, key_of(child, counts), child);
    }
    return index;
}

static bool is_listed(const DaisElement *child)
{
    return !dais_element_id(child) && !dais_element_is(child, "ID");
}

static bool is_not_replaced(DaisElement *child, void *names)
{
    return !is_listed(child) || !g_hash_table_contains(names, child->name);
}

/* The children without an ID that have one of these names, as text. */
static GString *dump_lists(const DaisElement *parent, GHashTable *names)
{
    GString *out = g_string_new(NULL);
    DAIS_EACH_CHILD(child, parent) {
        if (!is_not_replaced(child, names))
            dais_element_dump(child, out);
    }
    return out;
}

/* NOLINTNEXTLINE(misc-no-recursion): the depth of a tree is limited. */
bool dais_element_merge(DaisElement *stored, const DaisElement *given)
{
    g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
    DAIS_EACH_CHILD(child, given) {
        if (is_listed(child))
            g_hash_table_add(names, child->name);
    }
    g_autoptr(GString) before = dump_lists(stored, names), after = dump_lists(given, names);
    bool changed = !g_string_equal(before, after);
    dais_element_filter(stored, is_not_replaced, names);

    g_autoptr(GHashTable) index = index_children(stored), counts = table_new();
    DAIS_EACH_CHILD(child, given) {
        if (dais_element_is(child, "ID"))
            continue;
        g_autofree char *key = is_listed(child) ? NULL : key_of(child, counts);
        DaisElement *match = key ? g_hash_table_lookup(index, key) : NULL;
        if (match)
            changed |= dais_element_merge(match, child);
        else
            dais_element_add(stored, dais_element_copy(child));
        changed |= key && !match;
    }
    return changed;
}

/* NOLINTNEXTLINE(misc-no-recursion): the depth of a tree is limited. */
bool dais_element_extend(DaisElement *stored, const DaisElement *given, bool *differs)
{
    g_autoptr(GHashTable) index = index_children(stored), counts = table_new();
    bool changed = false;
    DAIS_EACH_CHILD(child, given) {
        if (dais_element_is(child, "ID"))
            continue;
        g_autofree char *key = key_of(child, counts);
        DaisElement *match = g_hash_table_lookup(index, key);
        if (match && dais_element_id(child)) {
            changed |= dais_element_extend(match, child, differs);
        } else if (!match && dais_element_is_attribute(child)) {
            *differs = true;
        } else if (!match) {
            dais_element_add(stored, dais_element_copy(child));
            changed = true;
        }
    }
    return changed;
}

/* NOLINTNEXTLINE(misc-no-recursion): the depth of a tree is limited. */
bool dais_element_names_contents(const DaisElement *asked)
{
    DAIS_EACH_CHILD(child, asked) {
        if (!child->stray && (dais_element_id(child) || dais_element_names_contents(child)))
            return true;
    }
    return false;
}

/* What it takes to name an element again: its ID, or else its texts. */
static DaisElement *path_step(const DaisElement *element)
{
    DaisElement *step = dais_element_new(element->name, NULL);
    const bool keyed = dais_element_id(element) != NULL;
    DAIS_EACH_CHILD(child, element) {
        if (keyed ? dais_element_is(child, "ID") : !child->children)
            dais_element_add(step, dais_element_copy(child));
    }
    return step;
}

static bool is_spared(DaisElement *child, void *doomed)
{
    return !g_hash_table_contains(doomed, child);
}

/* NOLINTNEXTLINE(misc-no-recursion): the depth of a tree is limited. */
bool dais_element_subtract(DaisElement *stored, const DaisElement *asked, DaisElement *taken,
                           const DaisElement **missing)
{
    g_autoptr(GHashTable) doomed = g_hash_table_new(NULL, NULL);
    bool changed = false;
    DAIS_EACH_CHILD(wanted, asked) {
        const char *pattern = dais_element_id(wanted);
        const bool deeper = dais_element_names_contents(wanted);
        const bool exact = pattern && dais_wildcard_is_exact(pattern);
        if (wanted->stray || (!pattern && !deeper))
            continue;
        bool found = false;
        DAIS_EACH_CHILD(child, stored) {
            if (!dais_select_names(wanted, child))
                continue;
            found = true;
            g_autoptr(DaisElement) step = path_step(child);
            const DaisElement *ignored = NULL;
            if (deeper ? dais_element_subtract(child, wanted, step, exact ? missing : &ignored)
                       : dais_select_has_values(wanted, child) && g_hash_table_add(doomed, child)) {
                dais_element_add(taken, g_steal_pointer(&step));
                changed = true;
            }
        }
        if (exact && !found)
            *missing = wanted;
    }
    dais_element_filter(stored, is_spared, doomed);
    return changed;
}
