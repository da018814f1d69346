/* The CIR data model, kept as nodes below /cir.
 *
 * A registry, a category and an entry each carry a document with all their own
 * fields, under the names of ws-CIR 1.0. A field is a string; or, if its XML had
 * attributes, {"text": ..., "attributes": {...}}. Repeated fields are arrays:
 *
 *   registry  ID, Description[]
 *   category  ID, CategorySourceID, Description[], ISO15926ReferenceURI
 *   entry     IDInSource, SourceID, CIRID, SourceOwnerID, Name, Description[],
 *             Inactive (a boolean), Property[]
 *   property  ID, PropertyValue[] of {Key, Value, UnitOfMeasure}, DataType
 *
 * An entry's items are a view of its document, for DAIS and i3X. */
#pragma once

#include "base/document.h"
#include "model/change.h"

#define DAIS_CIR_NAMESPACE "http://www.openoandm.org/ws-cir/"
#define DAIS_CIR_RC_NAMESPACE "http://www.openoandm.org/xml/CIR/"

/* Entries of this source name plant nodes, by elementId. */
#define DAIS_OWN_SOURCE "daisd"

/* The text of a field, or NULL if it is absent. */
const char *dais_field_text(const json_t *field);
const char *dais_cir_field(const json_t *document, const char *name);

/* The document of a registry, a category or an entry as it will be after `change`; or NULL. */
json_t *dais_cir_document(const DaisChange *change, const DaisModel *model, DaisId id);

/* The ID of a property that an entry has twice, or NULL. */
const char *dais_cir_repeated_property(const json_t *entry);

/* The schema that holds the types of a registry's entries. */
DaisId dais_cir_schema_id(const char *registry);
DaisId dais_cir_registry_id(const char *registry);
DaisId dais_cir_category_id(DaisId registry, const char *source, const char *category);
DaisId dais_cir_entry_id(DaisId category, const char *source, const char *id_in_source);

typedef enum {
    DAIS_ENTRY_ID_IN_SOURCE,
    DAIS_ENTRY_SOURCE_ID,
    DAIS_ENTRY_CIRID,
    DAIS_ENTRY_SOURCE_OWNER_ID,
    DAIS_ENTRY_NAME,
    DAIS_ENTRY_INACTIVE,
    DAIS_ENTRY_OBJECT,
    DAIS_ENTRY_PROPERTIES,
    DAIS_N_ENTRY_ITEMS
} DaisEntryItem;

/* A category that entries can be put into. */
typedef struct {
    DaisId id, type;
    DaisProperty properties[DAIS_N_ENTRY_ITEMS];
} DaisCategory;

DaisCategory dais_cir_category(DaisId id);
DaisProperty dais_entry_property(DaisId type, DaisEntryItem item);

/* Each creates or replaces one thing, and leaves what it contains alone. The
 * keys in the document must be present and not empty. */
DaisId dais_cir_put_registry(DaisChange *change, const json_t *document);
DaisCategory dais_cir_put_category(DaisChange *change, const char *registry,
                                   const json_t *document);
DaisId dais_cir_put_entry(DaisChange *change, const DaisCategory *category, const json_t *document);

/* The text of one of an entry's items, or NULL if it has no value. */
const char *dais_entry_text(const DaisModel *model, DaisNode entry, DaisEntryItem item);
/* The same for an entry that a change puts. */
const char *dais_entry_new_text(const DaisChange *change, const DaisNodeChange *entry,
                                DaisEntryItem item);

/* The node that an entry is bound to, or 0. */
DaisNode dais_entry_object(const DaisModel *model, DaisNode entry);

/* Of an entry or a category: its source, and the category or registry that it is in. */
static inline const char *dais_cir_source(const DaisModel *model, DaisNode node)
{
    return dais_node_name(model, dais_node_parent(model, node));
}

static inline DaisNode dais_cir_owner(const DaisModel *model, DaisNode node)
{
    return dais_node_parent(model, dais_node_parent(model, node));
}

/* A registry, a category or an entry, with what it is in. The levels below it are 0. */
typedef struct {
    DaisNode registry, category, entry;
} DaisCirPlace;

DaisCirPlace dais_cir_place(const DaisModel *model, DaisNode node);

/* A new CIRID: a time-based UUID. Returns `text`. */
char *dais_cirid_new(char text[DAIS_ID_TEXT_SIZE]);
