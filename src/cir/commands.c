/* The eight commands: from their XML to edits of the registry. */
#include "cir/call.h"

typedef struct {
    DaisCirCall *call;
    bool updating, create_cirid;
} Walk;

static bool visit_one(const Walk *walk, const xmlNode *element, const DaisCirKey *key,
                      json_t *document, GError **error)
{
    DaisCirCall *call = walk->call;
    char fresh[DAIS_ID_TEXT_SIZE];
    if (walk->create_cirid && key->entry && !json_object_get(document, "CIRID"))
        json_object_set_new(document, "CIRID", json_string(dais_cirid_new(fresh)));
    if (!walk->updating)
        return dais_cir_create(call->edit, key, document, error);
    /* With only its keys and its children, an element is just the way to them. */
    const size_t keys =
        key->entry ? 3 : (key->category ? 2 : 1); /* An entry's properties are a member too. */
    const bool is_path =
        json_object_size(document) == keys &&
        dais_xml_child(element, key->entry ? "Property" : (key->category ? "Entry" : "Category"));
    return dais_cir_update(call->edit, key, document, is_path,
                           call->candidate ? NULL : "ISO15926ReferenceURI", error);
}

/* `key` is that of what the element is in. */
/* NOLINTNEXTLINE(misc-no-recursion): a registry, its categories, their entries. */
static bool visit(const Walk *walk, const xmlNode *parent, DaisCirKey key, GError **error)
{
    const char *name = key.category ? "Entry" : (key.registry ? "Category" : "Registry");
    DAIS_EACH_ELEMENT(element, parent) {
        if (!dais_xml_is(element, name))
            continue;
        g_autoptr(json_t) document =
            (key.category ? dais_cir_read_entry
                          : (key.registry ? dais_cir_read_category : dais_cir_read_registry))(
                element, error);
        if (!document)
            return false;
        DaisCirKey own = key;
        if (key.category) {
            own.entry = dais_cir_field(document, "IDInSource");
            own.source = dais_cir_field(document, "SourceID");
        } else {
            *(key.registry ? &own.category : &own.registry) = dais_cir_field(document, "ID");
            own.category_source = dais_cir_field(document, "CategorySourceID");
        }
        if (!visit_one(walk, element, &own, document, error) ||
            (!own.entry && !visit(walk, element, own, error)))
            return false;
    }
    return true;
}

bool dais_cir_create_registry(DaisCirCall *call, GError **error)
{
    Walk walk = {call};
    const xmlNode *flag = dais_xml_child(call->element, "CreateCIRID");
    return dais_cir_expect(call->element, true, DAIS_CIR_NAMES("Registry", "CreateCIRID"), error) &&
           (flag || dais_xml_fail(call->element, error, "CreateRegistry has no CreateCIRID")) &&
           dais_cir_read_boolean(flag, &walk.create_cirid, error) &&
           visit(&walk, call->element, (DaisCirKey){0}, error);
}

bool dais_cir_update_registry(DaisCirCall *call, GError **error)
{
    return dais_cir_expect(call->element, true, DAIS_CIR_NAMES("Registry"), error) &&
           visit(&(Walk){call, .updating = true}, call->element, (DaisCirKey){0}, error);
}

static bool create_equivalent(DaisCirCall *call, const xmlNode *element, GError **error)
{
    static const char *const names[] = {"Entry",
                                        "RegistryID",
                                        "CategoryID",
                                        "CategorySourceID",
                                        "ExistingIDInSource",
                                        "ExistingSourceID",
                                        NULL};
    g_auto(DaisCirHeldKey) existing = {0};
    if (!dais_cir_expect(element, true, names, error) ||
        !dais_cir_read_key(element, names + 1, 5, &existing, error))
        return false;
    g_autoptr(json_t) entry = dais_cir_read_entry(dais_xml_child(element, "Entry"), error);
    const char *repeated = dais_cir_repeated_property(entry);
    if (repeated)
        return dais_xml_fail(element, error, "the entry has the property \"%s\" twice", repeated);
    if (!entry || !dais_cir_link(call->edit, &existing.key, entry, error))
        return false;
    if (element == call->element)
        call->cirid = g_strdup(dais_cir_field(entry, "CIRID"));
    return true;
}

/* RC2 has the fields of just one, directly in the operation. */
bool dais_cir_create_equivalents(DaisCirCall *call, GError **error)
{
    if (call->candidate && dais_xml_child(call->element, "ExistingIDInSource"))
        return create_equivalent(call, call->element, error);
    bool ok = dais_cir_expect(call->element, true, DAIS_CIR_NAMES("EquivalentEntry"), error);
    DAIS_EACH_ELEMENT(child, call->element) {
        ok = ok && create_equivalent(call, child, error);
    }
    return ok;
}

bool dais_cir_update_cirid(DaisCirCall *call, GError **error)
{
    const xmlNode *given = dais_xml_child(call->element, "NewCIRID");
    DaisId old_cirid, new_cirid = DAIS_NULL_ID;
    if (!dais_cir_expect(call->element, true, DAIS_CIR_NAMES("OldCIRID", "NewCIRID"), error) ||
        !(given ? dais_cir_read_uuid(given, &new_cirid, error)
                : dais_xml_fail(call->element, error, "UpdateEntryCIRID has no NewCIRID")))
        return false;
    DAIS_EACH_ELEMENT(child, call->element) {
        if (!dais_xml_is(child, "OldCIRID"))
            continue;
        if (!dais_cir_read_uuid(child, &old_cirid, error))
            return false;
        dais_cir_replace_cirid(call->edit, old_cirid, new_cirid);
    }
    return true;
}

/* A stray member would mean that the client wants less deleted than this would. */
static bool delete_named(DaisCirCall *call, const xmlNode *element, unsigned members,
                         GError **error)
{
    const char *names[7] = {0};
    for (unsigned i = 0; i < members; i++)
        names[i] = DAIS_CIR_KEY_NAMES[i];
    g_auto(DaisCirHeldKey) held = {0};
    return dais_cir_expect(element, false, names, error) &&
           dais_cir_read_key(element, names, members, &held, error) &&
           dais_cir_delete(call->edit, &held.key, error);
}

bool dais_cir_delete_container(DaisCirCall *call, GError **error)
{
    return delete_named(call, call->element, dais_xml_is(call->element, "DeleteRegistry") ? 1 : 3,
                        error);
}

bool dais_cir_delete_each(DaisCirCall *call, GError **error)
{
    const bool entries = dais_xml_is(call->element, "DeleteEntries");
    bool ok =
        dais_cir_expect(call->element, true,
                        DAIS_CIR_NAMES(entries ? "EntryIdentifier" : "PropertyIdentifier"), error);
    DAIS_EACH_ELEMENT(child, call->element) {
        ok = ok && delete_named(call, child, entries ? 5 : 6, error);
    }
    return ok;
}
