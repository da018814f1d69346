/* The model seen as objects: their types, the types of their relationships, and
 * the edges between them. Every node of the default view but the root and /plant
 * is an object.
 *
 * A catalog is worked out from the model, and is good until the structure next
 * changes. Everything here needs a lock on the model. */
#pragma once

#include "model/commit.h"
#include "objects/shape.h"

/* What object types and relationship types have in common. */
typedef struct {
    char *element_id, *namespace_uri;
    char *source_id; /* Its name in its namespace. */
    char *json;      /* All of it, in i3X's form. */
} DaisListing;

/* Counted, so that it can outlive its catalog. */
typedef struct {
    DaisListing listing;
    DaisShape *shape;
    GHashTable *fields; /* The shape's items, by label. */
    bool derived;       /* It came with no schema, and has one made from its properties. */
    bool extensible;    /* Its objects can keep undeclared members. */
} DaisObjectType;

DaisObjectType *dais_object_type_ref(DaisObjectType *type);
void dais_object_type_unref(gpointer type);

/* The places of the standard types among a catalog's relationships. */
enum { DAIS_HAS_PARENT, DAIS_HAS_CHILDREN, DAIS_HAS_COMPONENT, DAIS_COMPONENT_OF, DAIS_N_FIXED };

typedef struct {
    DaisListing listing;
    uint32_t place, reverse;
} DaisRelationship;

typedef struct {
    DaisNode from;
    uint32_t relationship;
    DaisNode to;
} DaisEdge;

typedef struct {
    DaisModel *model;
    GPtrArray *types, *relationships;
    GHashTable *type_by_node, *type_by_id, *relationship_by_id;
    DaisIndex by_key;     /* Of objects. Working out an id from a key would cost a SHA-1. */
    GArray *edges;        /* Sorted, in both directions, and without the hierarchy. */
    GHashTable *by_cirid; /* Arrays of the entries that are equivalent. */
    DaisRelationship *equivalence;
} DaisCatalog;

DaisCatalog *dais_catalog_new(DaisModel *model);
void dais_catalog_free(DaisCatalog *catalog);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisCatalog, dais_catalog_free)

/* Whether a change makes catalogs out of date. */
bool dais_catalog_is_outdated_by(const DaisPlan *plan);

static inline DaisObjectType *dais_catalog_type_of(const DaisCatalog *catalog, DaisNode object)
{
    return g_hash_table_lookup(catalog->type_by_node,
                               GUINT_TO_POINTER(dais_node_type(catalog->model, object)));
}

/* An elementId for something that daisd names itself: `wanted`, or if the user has
 * given that to something else, the same behind its namespace. */
char *dais_catalog_free_id(const DaisCatalog *catalog, const char *uri, const char *wanted);
/* Begins a listing's JSON with the members that all have. */
GString *dais_listing_begin(const DaisListing *listing, const char *name);

/* Objects */

bool dais_node_is_object(const DaisModel *model, DaisNode node);
/* 0 if there is none. */
DaisNode dais_object_find(const DaisCatalog *catalog, const char *element_id);
/* Its key; or if it has none its pathname, which is built in `scratch`. */
const char *dais_object_element_id(DaisModel *model, DaisNode object, GString *scratch);
/* 0 for a root. */
DaisNode dais_object_parent(const DaisModel *model, DaisNode object);

/* Edges: relations.c */

void dais_catalog_relate(DaisCatalog *catalog);

/* Calls `visit`, one relationship after another, until it returns false. */
typedef bool (*DaisEdgeVisit)(const DaisRelationship *relationship, DaisNode other, void *data);
bool dais_object_each_edge(const DaisCatalog *catalog, DaisNode object, DaisEdgeVisit visit,
                           void *data);
bool dais_object_is_composition(const DaisCatalog *catalog, DaisNode object);

/* An array of DaisNode: the object, then its components to `depth` levels in all,
 * or with 0 to any. Each comes once, the nearest first. */
GArray *dais_object_with_components(const DaisCatalog *catalog, DaisNode object, unsigned depth);
