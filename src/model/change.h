/* A change set: what the model should look like afterwards, said by id.
 *
 * It is plain data, and holds the net effect: putting a node twice leaves the
 * later version with the items of both. Order matters only to labels, where the
 * earlier of two siblings keeps the plain name. dais_model_commit does all of
 * it or nothing. */
#pragma once

#include "model/model.h"

#define DAIS_MAX_NAME 2048       /* Bytes in a name or key. */
#define DAIS_MAX_DEPTH 128       /* Levels below the root. */
#define DAIS_MAX_NODE_ITEMS 4096 /* Items on one node. */

typedef struct DaisChange DaisChange;

typedef struct {
    DaisId id, parent, type;
    DaisKind kind;
    const char *key, *name, *description, *document; /* All but the name may be NULL. */
    DaisType data_type;                              /* Of a property. */
    const DaisRange *range;                          /* Of a property, or NULL. */
} DaisNodeSpec;

/* What it takes to name a property. The label must outlive the change. */
typedef struct {
    DaisId id;
    const char *label;
    DaisType type;
} DaisProperty;

typedef enum {
    DAIS_ITEM_CONSTANT, /* Not live. A value equal to the present one keeps its time. */
    DAIS_ITEM_INITIAL,  /* Live. The sample counts only if nothing has been written. */
    DAIS_ITEM_NEWER,    /* Live. The sample counts unless a later one was written. */
    DAIS_ITEM_REMOVE,
} DaisItemAction;

typedef struct {
    DaisProperty property;
    DaisSample sample; /* Of the property's type. */
    GArray *history;   /* Of DaisSample, sorted; or NULL. */
    uint8_t action, access;
    uint32_t next;
} DaisItemChange;

typedef enum { DAIS_NODE_PUT, DAIS_NODE_ITEMS_ONLY, DAIS_NODE_REMOVE } DaisNodeAction;

typedef struct {
    DaisNodeSpec spec;
    DaisNodeAction action;
    bool replace_items; /* Remove the node's items that this change does not put. */
    uint32_t index, first_item;
    const char *file; /* For errors; or NULL. */
    unsigned line;
} DaisNodeChange;

DaisChange *dais_change_new(void);
void dais_change_free(DaisChange *change);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisChange, dais_change_free)

/* Says where the nodes put from now on come from. `file` must outlive the change. */
void dais_change_set_origin(DaisChange *change, const char *file, unsigned line);

/* A copy of `text` that lasts as long as the change. Accepts NULL. */
const char *dais_change_keep(DaisChange *change, const char *text);

/* Each returns the change's entry for the node, which stays where it is. */
DaisNodeChange *dais_change_put(DaisChange *change, const DaisNodeSpec *spec);
/* For putting items on a node and leaving the node itself alone. */
DaisNodeChange *dais_change_touch(DaisChange *change, DaisId id);
/* Removes a node and what is below it, but for nodes that this change puts. */
void dais_change_remove(DaisChange *change, DaisId id);

/* Puts a property of `type`. Its id covers its label and data type. */
DaisProperty dais_change_put_property(DaisChange *change, DaisId type, const char *label,
                                      DaisType data_type, const char *description,
                                      const DaisRange *range);
/* Names one that the model has or the change puts, and leaves it as it is. */
DaisProperty dais_change_name_property(DaisChange *change, DaisId type, const char *label,
                                       DaisType data_type);
DaisId dais_property_id(DaisId type, const char *label, DaisType data_type);

/* A node has one item for each label. These take over the value and the history. */
void dais_change_put_constant(DaisChange *change, DaisNodeChange *node, DaisProperty property,
                              DaisValue value);
void dais_change_put_item(DaisChange *change, DaisNodeChange *node, DaisProperty property,
                          DaisItemAction action, DaisAccess access, DaisSample sample,
                          GArray *history);
void dais_change_remove_item(DaisChange *change, DaisNodeChange *node, const char *label);

/* When the change was begun: the time of its constants. */
DaisTime dais_change_time(const DaisChange *change);

/* Reading a change. Items are a list from `first_item`, where 0 gives NULL. */
uint32_t dais_change_count(const DaisChange *change);
DaisNodeChange *dais_change_at(const DaisChange *change, uint32_t index);
DaisNodeChange *dais_change_find(const DaisChange *change, DaisId id);
DaisItemChange *dais_change_item(const DaisChange *change, uint32_t number);
DaisItemChange *dais_change_find_item(const DaisChange *change, const DaisNodeChange *node,
                                      const char *label);

/* Describes a node as it stands in the model. */
DaisNodeSpec dais_node_spec(const DaisModel *model, DaisNode node);

/* Describes a node as it will be after the change; false if there will be none. */
bool dais_change_preview(const DaisChange *change, const DaisModel *model, DaisId id,
                         DaisNodeSpec *spec);
