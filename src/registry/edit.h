/* The commands of the registry. An edit gathers them into one change, and each sees
 * what those before it did. Hold DAIS_EDIT while it lasts. After a failure it can
 * only be freed. Documents are those of entries.h. */
#pragma once

#include "registry/registry.h"

/* Names a registry; or with more members, a category, an entry or a property. */
typedef struct {
    const char *registry, *category, *category_source, *entry, *source, *property;
} DaisCirKey;

/* Errors that the standard has a fault for. */
#define DAIS_CIR_FAULT (dais_cir_fault_quark())
GQuark dais_cir_fault_quark(void);

typedef enum {
    DAIS_CIR_CREATE_REGISTRY,
    DAIS_CIR_CREATE_CATEGORY,
    DAIS_CIR_REGISTRY_NOT_FOUND,
    DAIS_CIR_CATEGORY_NOT_FOUND,
    DAIS_CIR_ENTRY_NOT_FOUND,
    DAIS_CIR_PROPERTY_NOT_FOUND,
    DAIS_CIR_DUPLICATE_ENTRY,
    DAIS_CIR_DUPLICATE_PROPERTY,
    DAIS_CIR_N_FAULTS
} DaisCirFault;

typedef struct {
    bool no_new_registries, no_new_categories;
} DaisCirPolicy;

typedef struct DaisCirEdit DaisCirEdit;

DaisCirEdit *dais_cir_edit_new(DaisRegistry *registry, DaisCirPolicy policy);
void dais_cir_edit_free(DaisCirEdit *edit);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisCirEdit, dais_cir_edit_free)
bool dais_cir_edit_commit(DaisCirEdit *edit, GError **error);

/* What the fault was about. */
const DaisCirKey *dais_cir_edit_culprit(const DaisCirEdit *edit);

/* Adds what the key names. A registry or a category that exists is left as it is. */
bool dais_cir_create(DaisCirEdit *edit, const DaisCirKey *key, const json_t *document,
                     GError **error);

/* Adds an entry to the category of an existing one, and gives both one CIRID. */
bool dais_cir_link(DaisCirEdit *edit, const DaisCirKey *existing, json_t *entry, GError **error);

/* Rewrites what the key names. With `is_path`, its own fields stay as they are; so
 * does the member `kept`, unless that is NULL. */
bool dais_cir_update(DaisCirEdit *edit, const DaisCirKey *key, json_t *document, bool is_path,
                     const char *kept, GError **error);

void dais_cir_replace_cirid(DaisCirEdit *edit, DaisId old_cirid, DaisId new_cirid);
bool dais_cir_delete(DaisCirEdit *edit, const DaisCirKey *key, GError **error);

/* The id of the registry, category or entry that a key names or, for a property, is in. */
DaisId dais_cir_key_id(const DaisCirKey *key);
