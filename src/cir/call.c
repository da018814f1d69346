/* The operations, and what they share in reading their input. */
#include "cir/call.h"

#include "registry/query.h"

#include <string.h>

enum {
    NO_REGISTRY = 1 << DAIS_CIR_REGISTRY_NOT_FOUND,
    NO_CATEGORY = NO_REGISTRY | 1 << DAIS_CIR_CATEGORY_NOT_FOUND,
    NO_ENTRY = NO_CATEGORY | 1 << DAIS_CIR_ENTRY_NOT_FOUND,
    NO_PROPERTY = NO_ENTRY | 1 << DAIS_CIR_PROPERTY_NOT_FOUND,
    DUPLICATE = 1 << DAIS_CIR_DUPLICATE_ENTRY,
    NOT_CREATED = 1 << DAIS_CIR_CREATE_REGISTRY | 1 << DAIS_CIR_CREATE_CATEGORY | DUPLICATE |
                  1 << DAIS_CIR_DUPLICATE_PROPERTY,
};

const DaisCirOperation DAIS_CIR_OPERATIONS[] = {
    {"CreateRegistry", DAIS_CIR_ALL, false, dais_cir_create_registry, NOT_CREATED},
    {"CreateEquivalentEntries", DAIS_CIR_FINAL, false, dais_cir_create_equivalents,
     NO_ENTRY | DUPLICATE},
    {"CreateEquivalentEntry", DAIS_CIR_RC, false, dais_cir_create_equivalents,
     NO_ENTRY | DUPLICATE},
    {"UpdateRegistry", DAIS_CIR_ALL, false, dais_cir_update_registry, NO_PROPERTY},
    {"UpdateEntryCIRID", DAIS_CIR_ALL, false, dais_cir_update_cirid},
    {"DeleteRegistry", DAIS_CIR_ALL, false, dais_cir_delete_container, NO_REGISTRY},
    {"DeleteCategory", DAIS_CIR_ALL, false, dais_cir_delete_container, NO_CATEGORY},
    {"DeleteEntries", DAIS_CIR_ALL, false, dais_cir_delete_each, NO_ENTRY},
    {"DeleteProperties", DAIS_CIR_ALL, false, dais_cir_delete_each, NO_PROPERTY},
    {"GetRegistry", DAIS_CIR_ALL, true, dais_cir_get_registry},
    {"GetEquivalentEntries", DAIS_CIR_ALL, true, dais_cir_get_equivalents},
    {"GetEntriesByCIRID", DAIS_CIR_FINAL, true, dais_cir_get_by_cirid},
    {"GetEquivalentEntriesByCIRID", DAIS_CIR_RC, true, dais_cir_get_by_cirid},
    {"GetEquivalentEntryByCIRID", 0, true, dais_cir_get_by_cirid},
    {0},
};

const char *const DAIS_CIR_FAULT_NAMES[] = {"CreateRegistryFault",   "CreateCategoryFault",
                                            "RegistryNotFoundFault", "CategoryNotFoundFault",
                                            "EntryNotFoundFault",    "PropertyNotFoundFault",
                                            "DuplicateEntryFault",   "DuplicatePropertyFault"};

const char *const DAIS_CIR_KEY_NAMES[] = {"RegistryID",      "CategoryID",    "CategorySourceID",
                                          "EntryIDInSource", "EntrySourceID", "PropertyID"};

static const DaisCirOperation *operation_of(DaisCirCall *call)
{
    const char *space = dais_xml_namespace(call->element);
    call->candidate = strcmp(space, DAIS_CIR_RC_NAMESPACE) == 0;
    for (const DaisCirOperation *operation = DAIS_CIR_OPERATIONS; operation->name; operation++)
        if (dais_xml_is(call->element, operation->name) &&
            (call->candidate ||
             (strcmp(space, DAIS_CIR_NAMESPACE) == 0 && operation->versions & DAIS_CIR_FINAL)))
            return operation;
    return NULL;
}

bool dais_cir_perform(DaisCirCall *call, DaisRole role, GError **error)
{
    DaisModel *model = dais_registry_model(call->cir->registry);
    const DaisCirOperation *operation = operation_of(call);
    if (!operation)
        return dais_xml_fail(call->element, error,
                             "<%s> in the namespace \"%s\" is not an operation of CIR",
                             dais_xml_name(call->element), dais_xml_namespace(call->element));
    if (operation->is_query) {
        call->pin = dais_pin_new(model);
        call->hits = dais_cir_hits_new();
        DAIS_WALK(model);
        const bool ok = operation->handle(call, error);
        dais_cir_hits_sort(model, call->hits);
        return ok;
    }
    if (role < DAIS_ROLE_WRITE)
        return dais_refuse(error, 403, "%s needs the role write", operation->name);
    DAIS_EDIT(model);
    call->edit = dais_cir_edit_new(call->cir->registry, call->cir->policy);
    return operation->handle(call, error) && dais_cir_edit_commit(call->edit, error);
}

void dais_cir_call_clear(DaisCirCall *call)
{
    g_clear_pointer(&call->edit, dais_cir_edit_free);
    g_clear_pointer(&call->hits, g_array_unref);
    g_clear_pointer(&call->pin, dais_pin_free);
    g_free(call->cirid);
}

bool dais_cir_expect(const xmlNode *element, bool required, const char *const *names,
                     GError **error)
{
    DAIS_EACH_ELEMENT(child, element) {
        if (!g_strv_contains(names, dais_xml_name(child)))
            return dais_xml_fail(child, error, "%s has no place in %s", dais_xml_name(child),
                                 dais_xml_name(element));
    }
    return !required || dais_xml_child(element, names[0]) ||
           dais_xml_fail(element, error, "%s has no %s", dais_xml_name(element), names[0]);
}

bool dais_cir_read_key(const xmlNode *element, const char *const *names, unsigned count,
                       DaisCirHeldKey *held, GError **error)
{
    char **texts = held->texts;
    for (unsigned i = 0; i < count; i++) {
        texts[i] = dais_xml_token(dais_xml_child(element, names[i]));
        if (!texts[i] || !*texts[i])
            return dais_xml_fail(element, error, "%s has no %s", dais_xml_name(element), names[i]);
    }
    held->key = (DaisCirKey){texts[0], texts[1], texts[2], texts[3], texts[4], texts[5]};
    return true;
}

void dais_cir_held_key_clear(DaisCirHeldKey *held)
{
    for (size_t i = 0; i < G_N_ELEMENTS(held->texts); i++)
        g_free(held->texts[i]);
}
