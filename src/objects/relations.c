/* Relationship types and edges. An edge comes from the `relationships` in an
 * object's document, or from an item that refers to another node. */
#include "base/json_out.h"
#include "model/builtin.h"
#include "objects/catalog.h"

#include <string.h>

static const char *const FIXED[DAIS_N_FIXED] = {"HasParent", "HasChildren", "HasComponent",
                                                "ComponentOf"};

/* Takes over `id`. What the model declares under that id wins over `uri` and `source`. */
static DaisRelationship *add_relationship(DaisCatalog *catalog, char *id, const char *uri,
                                          const char *source)
{
    const DaisModel *model = catalog->model;
    const DaisNode node = dais_model_find(model, dais_relationship_id(id));
    g_autoptr(json_t) document = dais_document_parse(dais_node_document(model, node));
    const char *given = dais_member_text(document, "relationshipId");
    DaisRelationship *relationship = g_new(DaisRelationship, 1);
    *relationship = (DaisRelationship){
        {id, g_strdup(node ? dais_node_key(model, dais_node_parent(model, node)) : uri),
         g_strdup(given ? given : source)},
        catalog->relationships->len,
        catalog->relationships->len};
    g_ptr_array_add(catalog->relationships, relationship);
    g_hash_table_insert(catalog->relationship_by_id, id, relationship);
    return relationship;
}

static void pair(DaisRelationship *a, DaisRelationship *b)
{
    a->reverse = b->place;
    b->reverse = a->place;
}

static DaisRelationship *ensure(DaisCatalog *catalog, const char *id)
{
    DaisRelationship *known = g_hash_table_lookup(catalog->relationship_by_id, id);
    return known ? known : add_relationship(catalog, g_strdup(id), DAIS_SCHEMA_URI, id);
}

static void add_declared(DaisCatalog *catalog, DaisNode node)
{
    g_autoptr(json_t) document = dais_document_parse(dais_node_document(catalog->model, node));
    const char *key = dais_node_key(catalog->model, node),
               *reverse = dais_member_text(document, "reverseOf");
    DaisRelationship *relationship = ensure(catalog, key);
    if (reverse && !dais_standard_relationship(key))
        pair(relationship, ensure(catalog, reverse));
}

/* Further values of one attribute are labelled NAME~2, NAME~3 and so on. */
static char *attribute_name(const char *label)
{
    const char *mark = strrchr(label, '~');
    const bool ranked = mark && g_ascii_string_to_unsigned(mark + 1, 10, 2, G_MAXUINT, NULL, NULL);
    return ranked ? g_strndup(label, (gsize)(mark - label)) : g_strdup(label);
}

/* A property that holds references is the relationship TYPE.NAME. `made` has those so far. */
static DaisRelationship *add_reference(DaisCatalog *catalog, DaisNode property, GHashTable *made)
{
    const DaisModel *model = catalog->model;
    const DaisObjectType *type = g_hash_table_lookup(
        catalog->type_by_node, GUINT_TO_POINTER(dais_node_parent(model, property)));
    if (!type)
        return NULL;
    const char *uri = type->listing.namespace_uri;
    g_autofree char *attribute = attribute_name(dais_node_name(model, property));
    g_autofree char *key = g_strconcat(type->listing.element_id, "\n", attribute, NULL);
    DaisRelationship *ways[2] = {g_hash_table_lookup(made, key)};
    if (ways[0])
        return ways[0];
    for (int back = 0; back < 2; back++) {
        g_autofree char *name = g_strconcat(attribute, back ? ".reverse" : "", NULL);
        g_autofree char *id = g_strconcat(type->listing.element_id, ".", name, NULL);
        ways[back] = add_relationship(catalog, dais_catalog_free_id(catalog, uri, id), uri, name);
    }
    pair(ways[0], ways[1]);
    g_hash_table_insert(made, g_steal_pointer(&key), ways[0]);
    return ways[0];
}

static void describe(const DaisCatalog *catalog, DaisRelationship *relationship)
{
    DaisListing *listing = &relationship->listing;
    const DaisListing *reverse = catalog->relationships->pdata[relationship->reverse];
    const DaisNode node =
        dais_model_find(catalog->model, dais_relationship_id(listing->element_id));
    GString *out = dais_listing_begin(listing, node ? dais_node_name(catalog->model, node)
                                                    : listing->source_id);
    dais_json_string(out, "relationshipId", listing->source_id);
    dais_json_string(out, "reverseOf", reverse->element_id);
    listing->json = g_string_free(g_string_append_c(out, '}'), false);
}

static void add_edge(DaisCatalog *catalog, DaisNode from, const DaisRelationship *relationship,
                     DaisId target)
{
    const DaisNode to = dais_model_find(catalog->model, target);
    if (!relationship || !dais_node_is_object(catalog->model, to))
        return;
    const DaisEdge both[] = {{from, relationship->place, to}, {to, relationship->reverse, from}};
    g_array_append_vals(catalog->edges, both, 2);
}

static void add_edges(DaisCatalog *catalog, DaisNode object, GHashTable *references)
{
    const DaisModel *model = catalog->model;
    DAIS_EACH_ITEM(item, model, object) {
        if (dais_item_type(model, item) == DAIS_TYPE_RESOURCE && !dais_item_is_live(model, item))
            add_edge(
                catalog, object,
                g_hash_table_lookup(references, GUINT_TO_POINTER(dais_item_property(model, item))),
                dais_value_id(dais_item_sample(model, item).value));
    }
    const char *text = dais_node_document(model, object), *name = NULL;
    if (!text || !strstr(text, "\"relationships\""))
        return;
    g_autoptr(json_t) document = dais_document_parse(text);
    json_t *targets = NULL;
    json_object_foreach(json_object_get(document, "relationships"), name, targets) {
        for (size_t i = 0; i < json_array_size(targets); i++)
            add_edge(catalog, object, g_hash_table_lookup(catalog->relationship_by_id, name),
                     dais_object_id(json_string_value(json_array_get(targets, i))));
    }
}

static const char *cirid_of(const DaisModel *model, DaisNode node)
{
    const DaisItem item = dais_node_kind(model, node) == DAIS_KIND_ENTRY
                              ? dais_node_item_named(model, node, "CIRID", strlen("CIRID"))
                              : 0;
    const DaisSample sample = dais_item_sample(model, item);
    return item && dais_quality_is_good(sample.quality) ? dais_value_text(sample.value) : NULL;
}

/* Entries of one CIRID may be many, so their edges are not listed one by one. */
static void add_equivalent(DaisCatalog *catalog, DaisNode entry)
{
    const char *cirid = cirid_of(catalog->model, entry);
    GArray *members = cirid ? g_hash_table_lookup(catalog->by_cirid, cirid) : NULL;
    if (cirid && !members)
        g_hash_table_insert(catalog->by_cirid, g_strdup(cirid),
                            members = g_array_new(false, false, sizeof entry));
    if (cirid)
        g_array_append_val(members, entry);
    if (cirid && !catalog->equivalence)
        catalog->equivalence = ensure(catalog, "EquivalentTo");
}

static gint compare_edges(gconstpointer first, gconstpointer second)
{
    const DaisEdge *a = first, *b = second;
    if (a->from != b->from)
        return (gint)a->from - (gint)b->from;
    return a->relationship != b->relationship ? (gint)a->relationship - (gint)b->relationship
                                              : (gint)a->to - (gint)b->to;
}

/* A file may give an edge from both of its ends. */
static void sort_edges(GArray *edges)
{
    g_array_sort(edges, compare_edges);
    DaisEdge *at = (DaisEdge *)edges->data;
    guint kept = 0;
    for (guint i = 0; i < edges->len; i++)
        if (kept == 0 || compare_edges(&at[kept - 1], &at[i]) != 0)
            at[kept++] = at[i];
    g_array_set_size(edges, kept);
}

void dais_catalog_relate(DaisCatalog *catalog)
{
    const DaisModel *model = catalog->model;
    g_autoptr(GHashTable) references = g_hash_table_new(NULL, NULL);
    g_autoptr(GHashTable) made = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    catalog->by_cirid =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_array_unref);
    for (uint32_t i = 0; i < DAIS_N_FIXED; i++)
        ensure(catalog, FIXED[i])->reverse = i ^ 1;
    for (DaisNode node = 1; node < dais_model_node_end(model); node++) {
        const DaisKind kind = dais_node_is_alive(model, node) ? dais_node_kind(model, node) : 0;
        if (kind == DAIS_KIND_ENTRY)
            add_equivalent(catalog, node);
        if (kind == DAIS_KIND_RELATIONSHIP)
            add_declared(catalog, node);
        if (kind == DAIS_KIND_PROPERTY && dais_property_type(model, node) == DAIS_TYPE_RESOURCE)
            g_hash_table_insert(references, GUINT_TO_POINTER(node),
                                add_reference(catalog, node, made));
    }
    for (guint i = 0; i < catalog->relationships->len; i++)
        describe(catalog, catalog->relationships->pdata[i]);
    for (DaisNode node = 1; node < dais_model_node_end(model); node++)
        if (dais_node_is_object(model, node))
            add_edges(catalog, node, references);
    sort_edges(catalog->edges);
}

/* The index of the first edge that is not before an object's of one relationship. */
static guint edges_from(const DaisCatalog *catalog, DaisNode object, uint32_t relationship)
{
    const DaisEdge wanted = {object, relationship, 0};
    guint low = 0, high = catalog->edges->len;
    while (low < high) {
        const guint middle = low + (high - low) / 2;
        if (compare_edges(&g_array_index(catalog->edges, DaisEdge, middle), &wanted) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool dais_object_each_edge(const DaisCatalog *catalog, DaisNode object, DaisEdgeVisit visit,
                           void *data)
{
    gpointer *relationships = catalog->relationships->pdata;
    const DaisNode parent = dais_object_parent(catalog->model, object);
    const DaisNodes children = dais_node_children(catalog->model, object);
    bool more = !parent || visit(relationships[DAIS_HAS_PARENT], parent, data);
    for (uint32_t i = 0; more && i < children.count; i++)
        if (dais_node_is_object(catalog->model, children.at[i]))
            more = visit(relationships[DAIS_HAS_CHILDREN], children.at[i], data);
    const guint end = edges_from(catalog, object + 1, 0);
    for (guint i = edges_from(catalog, object, 0); more && i < end; i++) {
        const DaisEdge *edge = &g_array_index(catalog->edges, DaisEdge, i);
        more = visit(relationships[edge->relationship], edge->to, data);
    }
    const char *cirid = cirid_of(catalog->model, object);
    const GArray *members = cirid ? g_hash_table_lookup(catalog->by_cirid, cirid) : NULL;
    for (guint i = 0; more && members && i < members->len; i++)
        if (g_array_index(members, DaisNode, i) != object)
            more = visit(catalog->equivalence, g_array_index(members, DaisNode, i), data);
    return more;
}

bool dais_object_is_composition(const DaisCatalog *catalog, DaisNode object)
{
    return edges_from(catalog, object, DAIS_HAS_COMPONENT) <
           edges_from(catalog, object, DAIS_HAS_COMPONENT + 1);
}

GArray *dais_object_with_components(const DaisCatalog *catalog, DaisNode object, unsigned depth)
{
    GArray *found = g_array_new(false, false, sizeof(DaisNode));
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    g_array_append_val(found, object);
    g_hash_table_add(seen, GUINT_TO_POINTER(object));
    for (guint level = 1, next = 0; level != depth && next < found->len; level++) {
        for (const guint level_end = found->len; next < level_end; next++) {
            const DaisNode owner = g_array_index(found, DaisNode, next);
            const guint end = edges_from(catalog, owner, DAIS_HAS_COMPONENT + 1);
            for (guint i = edges_from(catalog, owner, DAIS_HAS_COMPONENT); i < end; i++) {
                const DaisNode component = g_array_index(catalog->edges, DaisEdge, i).to;
                if (g_hash_table_add(seen, GUINT_TO_POINTER(component)))
                    g_array_append_val(found, component);
            }
        }
    }
    return found;
}
