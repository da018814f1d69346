#include "isa95/select.h"

#include "base/clock.h"
#include "isa95/wildcard.h"

/* NOLINTBEGIN(misc-no-recursion): the depth of a tree is limited. */

static bool is_scope(const DaisElement *element)
{
    return dais_words_have("HierarchyScope Location", element->name);
}

static bool is_bound(const DaisElement *element)
{
    return dais_words_have("StartTime EndTime", element->name);
}

static bool has_text(const DaisElement *element)
{
    DAIS_EACH_CHILD(child, element) {
        if (has_text(child))
            return true;
    }
    return *element->text && !element->foreign;
}

/* Whether some child of `parent` says all that `asked` does. */
static bool has_attribute(const DaisElement *parent, const DaisElement *asked)
{
    if (!has_text(asked))
        return true;
    DAIS_EACH_CHILD(child, parent) {
        bool same = dais_element_is(child, asked->name) && g_str_equal(child->text, asked->text);
        DAIS_EACH_CHILD(part, asked) {
            same = same && has_attribute(child, part);
        }
        if (same)
            return true;
    }
    return false;
}

bool dais_select_names(const DaisElement *asked, const DaisElement *stored)
{
    if (!dais_element_is(stored, asked->name))
        return false;
    if (dais_element_id(asked))
        return dais_element_id(stored) &&
               dais_wildcard_match(dais_element_id(asked), dais_element_id(stored));
    DAIS_EACH_CHILD(child, asked) {
        if (dais_element_is_attribute(child) && !has_attribute(stored, child))
            return false;
    }
    return true;
}

static const char *value_of(const DaisElement *child)
{
    return dais_element_is(child, "Value") ? dais_element_get(child, "ValueString") : NULL;
}

bool dais_select_has_values(const DaisElement *asked, const DaisElement *stored)
{
    bool any = false;
    DAIS_EACH_CHILD(wanted, asked) {
        if (!value_of(wanted))
            continue;
        any = true;
        DAIS_EACH_CHILD(child, stored) {
            if (g_strcmp0(value_of(child), value_of(wanted)) == 0)
                return true;
        }
    }
    return !any;
}

static const char *innermost(const DaisElement *scope)
{
    DAIS_EACH_CHILD(child, scope) {
        if (is_scope(child) && innermost(child))
            return innermost(child);
    }
    return dais_element_get(scope, "EquipmentID");
}

static bool lies_in(const DaisElement *stored, const char *equipment)
{
    DAIS_EACH_CHILD(child, stored) {
        if (is_scope(child) && (g_strcmp0(dais_element_get(child, "EquipmentID"), equipment) == 0 ||
                                lies_in(child, equipment)))
            return true;
    }
    return false;
}

static bool is_named_selector(const DaisNoun *noun, const DaisElement *child)
{
    return *child->text && dais_words_have(noun->selectors, child->name);
}

static bool is_pattern(const DaisNoun *noun, const DaisElement *selector)
{
    return noun->flags & DAIS_NOUN_CAPABILITY && g_str_has_suffix(selector->name, "ID");
}

bool dais_select_is_selector(const DaisNoun *noun, const DaisElement *child)
{
    return is_named_selector(noun, child) || (is_scope(child) && innermost(child)) ||
           (noun->span && is_bound(child) && *child->text);
}

/* Gathers the named selectors of a request, from any depth. */
static GPtrArray *gather(const DaisNoun *noun, const DaisElement *asked, GPtrArray *selectors)
{
    DAIS_EACH_CHILD(child, asked) {
        if (is_named_selector(noun, child))
            g_ptr_array_add(selectors, child);
        else if (noun->selectors && !dais_element_is_attribute(child))
            gather(noun, child, selectors);
    }
    return selectors;
}

bool dais_select_has_selector(const DaisNoun *noun, const DaisElement *asked)
{
    g_autoptr(GPtrArray) selectors = gather(noun, asked, g_ptr_array_new());
    DAIS_EACH_CHILD(child, asked) {
        if (dais_select_is_selector(noun, child))
            return true;
    }
    return selectors->len > 0;
}

bool dais_select_check(const DaisNoun *noun, const DaisElement *asked, GError **error)
{
    DAIS_EACH_CHILD(child, asked) {
        DaisTime time = 0;
        if (noun->span && is_bound(child) && *child->text && !dais_time_parse(child->text, &time))
            return dais_element_fail(child, error, DAIS_ERROR_INVALID,
                                     "%s \"%s\" is not a time such as 2024-05-01T08:00:00Z",
                                     child->name, child->text);
    }
    g_autoptr(GPtrArray) selectors = gather(noun, asked, g_ptr_array_new());
    for (guint i = 0; i < selectors->len; i++) {
        const DaisElement *selector = selectors->pdata[i];
        if (is_pattern(noun, selector) && !dais_wildcard_check(selector->text, error)) {
            g_prefix_error(error, "%u: ", selector->line);
            return false;
        }
    }
    return true;
}

/* An element's own value counts if it has one, and otherwise those of its contents. */
static bool satisfies(const DaisNoun *noun, const DaisElement *stored, const DaisElement *selector)
{
    const bool own =
        !g_str_has_suffix(selector->name, "ID") && dais_element_get(stored, selector->name) != NULL;
    DAIS_EACH_CHILD(child, stored) {
        if (!dais_element_is(child, selector->name)) {
            if (!own && !dais_element_is_attribute(child) && satisfies(noun, child, selector))
                return true;
        } else if (is_pattern(noun, selector) ? dais_wildcard_match(selector->text, child->text)
                                              : g_str_equal(selector->text, child->text)) {
            return true;
        }
    }
    return false;
}

static DaisTime time_of(const DaisElement *element, const char *name, DaisTime open)
{
    const char *text = dais_element_get(element, name);
    DaisTime time = 0;
    return text && dais_time_parse(text, &time) ? time : open;
}

static bool is_in_span(DaisSpan span, const DaisElement *asked, const DaisElement *stored)
{
    const bool stamp = span == DAIS_SPAN_STAMP;
    const DaisTime from = time_of(asked, "StartTime", 0),
                   to = time_of(asked, "EndTime", UINT64_MAX),
                   start = time_of(stored, stamp ? "TimeStamp" : "StartTime", 0),
                   end = time_of(stored, stamp ? "TimeStamp" : "EndTime", UINT64_MAX);
    return span == DAIS_SPAN_OVERLAP ? start <= to && end >= from : start >= from && end <= to;
}

bool dais_select_picks(const DaisNoun *noun, const DaisElement *asked, const DaisElement *stored)
{
    if (noun->span && !is_in_span(noun->span, asked, stored))
        return false;
    DAIS_EACH_CHILD(child, asked) {
        if (is_scope(child) && innermost(child) && !lies_in(stored, innermost(child)))
            return false;
        if (!dais_element_is(child, "ID") && !dais_select_is_selector(noun, child) &&
            dais_element_is_attribute(child) && !has_attribute(stored, child))
            return false;
    }
    g_autoptr(GPtrArray) selectors = gather(noun, asked, g_ptr_array_new());
    for (guint i = 0; i < selectors->len; i++)
        if (!satisfies(noun, stored, selectors->pdata[i]))
            return false;
    return true;
}

static bool names_property(const DaisElement *asked)
{
    DAIS_EACH_CHILD(child, asked) {
        if (dais_element_is_property(child))
            return true;
    }
    return false;
}

static bool names_value(const DaisElement *asked)
{
    DAIS_EACH_CHILD(child, asked) {
        if (value_of(child) || (dais_element_is_property(child) && names_value(child)))
            return true;
    }
    return false;
}

static bool has_asked_values(const DaisElement *asked, const DaisElement *stored)
{
    DAIS_EACH_CHILD(wanted, asked) {
        bool found = !dais_element_is_property(wanted) || !names_value(wanted);
        DAIS_EACH_CHILD(child, stored) {
            found =
                found || (dais_select_names(wanted, child) &&
                          dais_select_has_values(wanted, child) && has_asked_values(wanted, child));
        }
        if (!found)
            return false;
    }
    return true;
}

/* Several asked properties may name one stored one; it shows what any of them asks for. */
static bool keep_property(DaisElement *child, void *asked)
{
    if (!dais_element_is_property(child))
        return !dais_element_is(child, "EquipmentAssetMapping");
    g_autoptr(DaisElement) nested = dais_element_new(child->name, NULL);
    DAIS_EACH_CHILD(wanted, (const DaisElement *)asked) {
        if (!dais_select_names(wanted, child) || !dais_select_has_values(wanted, child))
            continue;
        if (!names_property(wanted))
            return true;
        DAIS_EACH_CHILD(part, wanted) {
            dais_element_add(nested, dais_element_copy(part));
        }
    }
    if (nested->children)
        dais_element_filter(child, keep_property, nested);
    return nested->children && names_property(child);
}

typedef struct {
    const DaisNoun *noun;
    GPtrArray *selectors;
} Narrowing;

/* Segment selectors limit the segments' capabilities, and the others the resources'. */
static bool keep_capability(DaisElement *child, void *data)
{
    const Narrowing *narrowing = data;
    if (!g_str_has_suffix(child->name, "Capability"))
        return true;
    const bool segment = dais_words_have(
        "ProcessSegmentCapability OperationsSegmentCapability WorkMasterCapability", child->name);
    bool limited = false, wanted = false;
    for (guint i = 0; i < narrowing->selectors->len; i++) {
        const DaisElement *selector = narrowing->selectors->pdata[i];
        if (!is_pattern(narrowing->noun, selector) ||
            segment != dais_words_have("ProcessSegmentID WorkMasterID", selector->name))
            continue;
        limited = true;
        wanted |= satisfies(narrowing->noun, child, selector);
    }
    if (segment)
        dais_element_filter(child, keep_capability, data);
    return wanted || !limited;
}

bool dais_select_narrow(const DaisNoun *noun, const DaisElement *asked, DaisElement *shown)
{
    if (noun->flags & DAIS_NOUN_CAPABILITY) {
        g_autoptr(GPtrArray) selectors = gather(noun, asked, g_ptr_array_new());
        dais_element_filter(shown, keep_capability, &(Narrowing){noun, selectors});
    }
    if (noun->family != DAIS_FAMILY_RESOURCE || !names_property(asked))
        return true;
    if (!has_asked_values(asked, shown))
        return false;
    dais_element_filter(shown, keep_property, (void *)asked);
    return true;
}

/* NOLINTEND(misc-no-recursion) */
