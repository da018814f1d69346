/* How the model lies in memory. This is a header only so that reading can be
 * inlined: outside src/model, use the functions of model.h. */
#pragma once

#include "base/sync.h"
#include "base/value.h"
#include "model/index.h"

#include <math.h>

typedef uint32_t DaisNode;
typedef uint32_t DaisItem;

#define DAIS_MAX_NODES ((1U << 24) - 1)
#define DAIS_MAX_ITEMS ((1U << 28) - 1)

/* The numbers are stored. */
typedef enum {
    DAIS_KIND_FOLDER = 1, /* Made by the server to hold others; it has no elementId. */
    DAIS_KIND_OBJECT = 2, /* Anything in the plant. */
    DAIS_KIND_SCHEMA = 3,
    DAIS_KIND_TYPE = 4,
    DAIS_KIND_RELATIONSHIP = 5,
    DAIS_KIND_PROPERTY = 6,
    DAIS_KIND_RECORD = 7, /* A stored document that is in no view. */
    DAIS_KIND_REGISTRY = 8,
    DAIS_KIND_CATEGORY = 9,
    DAIS_KIND_ENTRY = 10,
    DAIS_KIND_EVENT_CATEGORY = 11,
    DAIS_KIND_ISA95 = 12, /* An ISA-95 object, or one that it contains. */
} DaisKind;

static inline bool dais_kind_is_schema(DaisKind kind)
{
    return kind >= DAIS_KIND_SCHEMA && kind <= DAIS_KIND_PROPERTY;
}

/* The root's children are parted among several trees, each of which is a view. */
typedef enum { DAIS_TREE_DEFAULT, DAIS_TREE_SCHEMA, DAIS_TREE_EVENTS, DAIS_N_TREES } DaisTree;

/* DAIS_N_TREES for what is in none. */
static inline DaisTree dais_kind_tree(DaisKind kind)
{
    if (dais_kind_is_schema(kind))
        return DAIS_TREE_SCHEMA;
    if (kind == DAIS_KIND_EVENT_CATEGORY)
        return DAIS_TREE_EVENTS;
    return kind == DAIS_KIND_RECORD ? DAIS_N_TREES : DAIS_TREE_DEFAULT;
}

/* The numbers are stored. */
typedef enum {
    DAIS_ACCESS_READ = 1,
    DAIS_ACCESS_WRITE = 2,
    DAIS_ACCESS_READ_WRITE = 3,
} DaisAccess;

static inline const char *dais_access_name(DaisAccess access)
{
    static const char *const names[] = {"", "read", "write", "read-write"};
    return names[access];
}

typedef struct {
    double minimum, maximum;
} DaisRange;

#define DAIS_NO_RANGE ((DaisRange){-INFINITY, INFINITY})

/* Between changes, all of `at` is in label order. See internal.h. */
typedef struct {
    DaisNode *at;
    uint32_t count, capacity, sorted;
    uint8_t cuts;
    bool unsettled, stale;
} DaisChildren;

/* What only schemas, types and properties have. */
typedef struct {
    DaisRange range;
    bool is_value;            /* A property named `value`. */
    uint32_t standard_in_use; /* Of a type: a bit for each DaisStandard. */
    GArray *aggregated;
    char *xml_name; /* Its name in the document that expressions see. */
} DaisSchemaExtra;

/* What a plain tag does without. */
typedef struct {
    DaisChildren children;
    char *name, *description, *document;
    DaisSchemaExtra *schema;
    uint64_t removed_at; /* A sequence number. */
} DaisNodeExtra;

typedef struct {
    DaisId id;
    char *key;
    char *label; /* Points into the key when that ends with it. */
    DaisNodeExtra *extra;
    DaisNode parent, type;
    DaisItem first_item;
    atomic_uint holds;
    uint8_t kind, data_type;
    bool alive, owns_label;
    bool fresh;  /* Linked to its parent by the change being applied. */
    bool buried; /* Listed in the graveyard. */
} DaisNodeSlot;

/* Half a cache line: everything that a read or a write needs. */
typedef struct {
    DaisPayload payload;
    DaisTime time;
    uint32_t quality, user_quality;
    uint32_t node : 24, type : 4, access : 2, live : 1, removed : 1;
    DaisNode property;
} DaisItemSlot;

typedef enum {
    DAIS_MARK_NONE,
    DAIS_MARK_INITIAL, /* The value is still the one that a file gave to start with. */
    DAIS_MARK_WRITTEN, /* By the run of writes that is being applied. */
} DaisMark;

typedef struct DaisKeeper DaisKeeper;

typedef struct DaisModel {
    pthread_rwlock_t state_lock, structure_lock;
    pthread_mutex_t edit_lock;

    DaisNodeSlot *nodes;
    uint32_t n_nodes, node_capacity;
    DaisIndex by_id, by_label;
    uint64_t label_seed;

    /* Three arrays by item number. */
    DaisItemSlot *items;
    DaisItem *next_item; /* Of the same node. */
    uint8_t *marks;      /* Of DaisMark; for the editor alone. */
    uint32_t n_items, item_capacity;

    DaisNode root, plant, min_value, max_value, description;
    GArray *tops[DAIS_N_TREES]; /* The root's children in each. */
    GPtrArray *upstreams;       /* See upstream.h. */

    /* The rest is under the edit lock. */
    GArray *free_nodes, *free_items;
    GArray *graveyard; /* Removed nodes whose numbers may still be in use. */
    GArray *touched;   /* Nodes put by the change being applied. */
    GArray *unsettled; /* Nodes whose children it has disturbed. */
    const DaisKeeper *keeper;
    GPtrArray *listeners;
    _Atomic uint64_t sequence;

    pthread_mutex_t pin_lock;
    GQueue pins; /* Oldest first. */
} DaisModel;
