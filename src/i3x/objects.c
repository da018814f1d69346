/* Discovery of objects and their relationships. */
#include "i3x/internal.h"

#include <string.h>

/* One piece of a listing, which is made under one lock, ends at either of these. */
#define PIECE_BYTES 32768
#define PIECE_NODES 8192

/* Goes through the nodes by number, twice: for the plant, and then for the rest. */
typedef struct {
    DaisI3x *i3x;
    char *type;
    bool roots_only, with_metadata;
    bool past_plant, any;
    DaisNode next;
} Listing;

static void free_listing(Listing *listing)
{
    g_free(listing->type);
    g_free(listing);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Listing, free_listing)

static bool is_listed(const Listing *listing, const DaisCatalog *catalog, DaisNode node)
{
    const DaisModel *model = catalog->model;
    return dais_node_is_object(model, node) &&
           (dais_node_kind(model, node) != DAIS_KIND_OBJECT) == listing->past_plant &&
           !(listing->roots_only && dais_object_parent(model, node)) &&
           (!listing->type ||
            strcmp(listing->type, dais_catalog_type_of(catalog, node)->listing.element_id) == 0);
}

static DaisFlow continue_listing(void *data, GString *out)
{
    Listing *listing = data;
    DaisModel *model = listing->i3x->config.model;
    DAIS_READ(model);
    const DaisCatalog *catalog = dais_i3x_catalog(listing->i3x);
    const DaisNode stop = MIN(listing->next + PIECE_NODES, dais_model_node_end(model));
    for (; listing->next < stop && out->len < PIECE_BYTES; listing->next++) {
        if (!is_listed(listing, catalog, listing->next))
            continue;
        if (listing->any)
            g_string_append_c(out, ',');
        listing->any = true;
        dais_write_object(catalog, listing->next, listing->with_metadata, out);
    }
    if (listing->next < dais_model_node_end(model))
        return DAIS_FLOW_MORE;
    if (listing->past_plant) {
        g_string_append(out, "]}");
        return DAIS_FLOW_END;
    }
    listing->past_plant = true;
    listing->next = 0;
    return DAIS_FLOW_MORE;
}

static bool read_switch(DaisRequest *request, const char *name, bool *on, GError **error)
{
    g_autofree char *text = NULL;
    if (!dais_request_parameter(request, name, &text, error))
        return false;
    *on = text && g_ascii_strcasecmp(text, "true") == 0;
    return !text || *on || g_ascii_strcasecmp(text, "false") == 0 ||
           dais_refuse(error, 400, "%s must be true or false, not \"%s\"", name, text);
}

bool dais_i3x_objects(DaisRequest *request, GError **error)
{
    g_autoptr(Listing) listing = g_new0(Listing, 1);
    listing->i3x = request->data;
    if (!dais_request_parameter(request, "typeElementId", &listing->type, error) ||
        !read_switch(request, "root", &listing->roots_only, error) ||
        !read_switch(request, "includeMetadata", &listing->with_metadata, error))
        return false;
    dais_i3x_begin(request);
    dais_json_open(request->out, NULL, '[');
    dais_request_stream(request, continue_listing, g_steal_pointer(&listing),
                        (GDestroyNotify)free_listing);
    return true;
}

typedef struct {
    DaisBulk bulk;
    bool with_metadata;
    const char *relationship; /* NULL for all. */
} Query;

static bool answer_object(DaisBulk *bulk, const char *id, GError **error)
{
    DaisNode object = 0;
    DAIS_READ(bulk->i3x->config.model);
    if (!dais_i3x_find(bulk->i3x, id, &object, error))
        return false;
    dais_write_object(dais_i3x_catalog(bulk->i3x), object, ((Query *)bulk)->with_metadata,
                      bulk->out);
    return true;
}

bool dais_i3x_list_objects(DaisRequest *request, GError **error)
{
    Query query = {{request, answer_object}};
    return dais_i3x_flag(request->json, "includeMetadata", &query.with_metadata, error) &&
           dais_bulk_run(&query.bulk, error);
}

static bool write_edge(const DaisRelationship *relationship, DaisNode other, void *data)
{
    Query *query = data;
    DaisBulk *bulk = &query->bulk;
    if (query->relationship && strcmp(query->relationship, relationship->listing.element_id) != 0)
        return true;
    if (!dais_bulk_has_room(bulk))
        return false;
    dais_json_open(bulk->out, NULL, '{');
    dais_json_string(bulk->out, "sourceRelationship", relationship->listing.element_id);
    dais_json_name(bulk->out, "object");
    DAIS_READ(bulk->i3x->config.model);
    dais_write_object(dais_i3x_catalog(bulk->i3x), other, query->with_metadata, bulk->out);
    dais_json_close(bulk->out, '}');
    return true;
}

static bool answer_related(DaisBulk *bulk, const char *id, GError **error)
{
    DaisNode object = 0;
    DAIS_WALK(bulk->i3x->config.model);
    if (!dais_i3x_find(bulk->i3x, id, &object, error))
        return false;
    dais_json_open(bulk->out, NULL, '[');
    dais_object_each_edge(dais_i3x_catalog(bulk->i3x), object, write_edge, bulk);
    dais_json_close(bulk->out, ']');
    return true;
}

bool dais_i3x_related(DaisRequest *request, GError **error)
{
    Query query = {{request, answer_related}};
    return dais_i3x_flag(request->json, "includeMetadata", &query.with_metadata, error) &&
           dais_i3x_text(request->json, "relationshipType", false, &query.relationship, error) &&
           dais_bulk_run(&query.bulk, error);
}
