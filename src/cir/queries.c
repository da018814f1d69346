/* The three queries: from their XML to hits. */
#include "cir/call.h"
#include "registry/query.h"

#include <string.h>

/* By DaisCirLevel. Mandatory is read and has no effect. */
static const struct {
    const char *name;
    const char *const fields[8];
} FILTERS[] = {
    {"RegistryFilter", {"ID"}},
    {"CategoryFilter", {"ID", "CategorySourceID", "ISO15926ReferenceURI"}},
    {"EntryFilter",
     {"IDInSource", "SourceID", "CIRID", "SourceOwnerID", "Name", "Tag", "Inactive"}},
    {"PropertyFilter", {"ID", "DataType", "Mandatory"}},
};

static char *pattern_in(const xmlNode *field, GError **error)
{
    bool truth = false;
    if (dais_xml_is(field, "Inactive"))
        return dais_cir_read_boolean(field, &truth, error) ? g_strdup(truth ? "true" : "false")
                                                           : NULL;
    g_autofree char *text =
        dais_xml_is(field, "Name") ? dais_xml_text(field) : dais_xml_token(field);
    return dais_xml_is(field, "CIRID") ? g_ascii_strdown(text, -1) : g_steal_pointer(&text);
}

static bool add_test(DaisCirCall *call, GArray *tests, const xmlNode *field, const char *member,
                     GError **error)
{
    if (++call->patterns > DAIS_CIR_MAX_PATTERNS)
        return dais_xml_fail(field, error, "the request has more than %d patterns",
                             DAIS_CIR_MAX_PATTERNS);
    g_autofree char *text = pattern_in(field, error);
    g_autoptr(GError) problem = NULL;
    if (!text)
        return false;
    const DaisCirTest test = {
        member,
        dais_pattern_new(text, call->candidate ? DAIS_PATTERN_CIR_RC : DAIS_PATTERN_CIR, &problem)};
    if (!test.pattern)
        return dais_xml_fail(field, error, "%s \"%.80s\": %s", dais_xml_name(field), text,
                             problem->message);
    g_array_append_val(tests, test);
    return true;
}

static bool read_filter(DaisCirCall *call, const xmlNode *element, DaisCirQuery *query,
                        GError **error)
{
    DaisCirLevel level = DAIS_CIR_REGISTRY;
    while (level < DAIS_CIR_PROPERTY && !dais_xml_is(element, FILTERS[level].name))
        level++;
    GArray *tests = dais_cir_query_add(query, level);
    bool ok = dais_cir_expect(element, false, FILTERS[level].fields, error);
    DAIS_EACH_ELEMENT(field, element) {
        if (ok && !dais_xml_is(field, "Mandatory") && !dais_cir_is_nil(field))
            ok = add_test(call, tests, field,
                          dais_xml_is(field, "Tag") ? "Name" : dais_xml_name(field), error);
    }
    return ok;
}

bool dais_cir_get_registry(DaisCirCall *call, GError **error)
{
    g_auto(DaisCirQuery) query = {0};
    bool ok = dais_cir_expect(call->element, false, DAIS_CIR_NAMES("Filter"), error);
    DAIS_EACH_ELEMENT(group, call->element) {
        ok = ok && dais_cir_expect(group, false,
                                   DAIS_CIR_NAMES(FILTERS[0].name, FILTERS[1].name, FILTERS[2].name,
                                                  FILTERS[3].name),
                                   error);
        DAIS_EACH_ELEMENT(filter, group) {
            ok = ok && (dais_cir_is_nil(filter) || read_filter(call, filter, &query, error));
        }
    }
    if (ok)
        dais_cir_search(call->cir->registry, &query, call->hits);
    return ok;
}

static bool read_targets(DaisCirCall *call, DaisCirQuery *query, GError **error)
{
    bool ok = true;
    DAIS_EACH_ELEMENT(child, call->element) {
        if (ok && dais_xml_is(child, "TargetSourceID") && !dais_cir_is_nil(child))
            ok =
                add_test(call, dais_cir_query_add(query, DAIS_CIR_ENTRY), child, "SourceID", error);
    }
    return ok;
}

/* RC2 starts from every entry with this name and source that has a CIRID. */
static bool start_from_pair(DaisCirCall *call, const xmlNode *element, const char *const *names,
                            const DaisCirQuery *targets, GError **error)
{
    const DaisRegistry *registry = call->cir->registry;
    const DaisModel *model = dais_registry_model(registry);
    g_auto(DaisCirHeldKey) pair = {0};
    g_autoptr(GArray) named = dais_cir_hits_new();
    if (!dais_cir_read_key(element, names, 2, &pair, error))
        return false;
    dais_cir_add_named(model, pair.texts[1], pair.texts[0], named);
    for (guint i = 0; i < named->len; i++)
        if (dais_entry_text(model, g_array_index(named, DaisNode, i), DAIS_ENTRY_CIRID))
            dais_cir_add_equivalents(registry, g_array_index(named, DaisNode, i), targets,
                                     call->hits);
    return true;
}

static bool start_from_key(DaisCirCall *call, const xmlNode *element, const DaisCirQuery *targets,
                           GError **error)
{
    g_auto(DaisCirHeldKey) held = {0};
    if (!dais_cir_read_key(element, DAIS_CIR_KEY_NAMES, 5, &held, error))
        return false;
    const DaisNode entry =
        dais_model_find(dais_registry_model(call->cir->registry), dais_cir_key_id(&held.key));
    if (entry)
        dais_cir_add_equivalents(call->cir->registry, entry, targets, call->hits);
    return true;
}

bool dais_cir_get_equivalents(DaisCirCall *call, GError **error)
{
    static const char *const of_rc2[] = {"ExistingIDInSource", "ExistingSourceID", "TargetSourceID",
                                         NULL};
    const xmlNode *element = call->element;
    g_auto(DaisCirQuery) targets = {0};
    if (!read_targets(call, &targets, error))
        return false;
    if (call->candidate && dais_xml_child(element, of_rc2[0]))
        return dais_cir_expect(element, true, of_rc2, error) &&
               start_from_pair(call, element, of_rc2, &targets, error);
    const bool pairs = call->candidate && dais_xml_child(element, "EntrySourceIdentifier");
    bool ok = dais_cir_expect(
        element, true,
        DAIS_CIR_NAMES(pairs ? "EntrySourceIdentifier" : "EntryIdentifier", "TargetSourceID"),
        error);
    DAIS_EACH_ELEMENT(child, element) {
        if (ok && !dais_xml_is(child, "TargetSourceID"))
            ok = pairs ? start_from_pair(call, child, DAIS_CIR_NAMES("IDInSource", "SourceID"),
                                         &targets, error)
                       : start_from_key(call, child, &targets, error);
    }
    return ok;
}

bool dais_cir_get_by_cirid(DaisCirCall *call, GError **error)
{
    g_auto(DaisCirQuery) targets = {0};
    DaisId cirid;
    if (!dais_cir_expect(call->element, true, DAIS_CIR_NAMES("ExistingCIRID", "TargetSourceID"),
                         error) ||
        !dais_cir_read_uuid(dais_xml_child(call->element, "ExistingCIRID"), &cirid, error) ||
        !read_targets(call, &targets, error))
        return false;
    dais_cir_add_members(call->cir->registry, cirid, &targets, call->hits);
    return true;
}
