/* Discovery of the server, its namespaces and its types. */
#include "i3x/internal.h"

#include <string.h>

#define INFO                                                                                       \
    "\"specVersion\":\"1.0\",\"serverName\":\"daisd\",\"serverVersion\":\"" PACKAGE_VERSION "\","  \
    "\"capabilities\":{\"query\":{\"history\":true},"                                              \
    "\"update\":{\"current\":true,\"history\":true},\"subscribe\":{\"stream\":true}}"

/* Some clients expect it bare, and some in the envelope. */
bool dais_i3x_info(DaisRequest *request, GError **error)
{
    dais_i3x_begin(request);
    g_string_append(request->out, "{" INFO "}," INFO);
    dais_i3x_end(request, NULL);
    return true;
}

bool dais_i3x_namespaces(DaisRequest *request, GError **error)
{
    DaisModel *model = ((DaisI3x *)request->data)->config.model;
    DAIS_READ(model);
    dais_i3x_begin(request);
    dais_write_namespaces(model, true, request->out);
    dais_i3x_end(request, NULL);
    return true;
}

static bool list(DaisRequest *request, bool relationships, GError **error)
{
    DaisI3x *i3x = request->data;
    g_autofree char *uri = NULL;
    if (!dais_request_parameter(request, "namespaceUri", &uri, error))
        return false;
    DAIS_READ(i3x->config.model);
    const DaisCatalog *catalog = dais_i3x_catalog(i3x);
    const GPtrArray *listings = relationships ? catalog->relationships : catalog->types;
    dais_i3x_begin(request);
    dais_json_open(request->out, NULL, '[');
    for (guint i = 0; i < listings->len; i++) {
        const DaisListing *listing = listings->pdata[i];
        if (!uri || strcmp(uri, listing->namespace_uri) == 0)
            dais_json_raw(request->out, NULL, listing->json);
    }
    dais_json_close(request->out, ']');
    dais_i3x_end(request, NULL);
    return true;
}

bool dais_i3x_object_types(DaisRequest *request, GError **error)
{
    return list(request, false, error);
}

bool dais_i3x_relationship_types(DaisRequest *request, GError **error)
{
    return list(request, true, error);
}

static bool answer_listing(DaisBulk *bulk, const char *id, GError **error)
{
    const bool relationships = *(const bool *)bulk->data;
    DAIS_READ(bulk->i3x->config.model);
    const DaisCatalog *catalog = dais_i3x_catalog(bulk->i3x);
    const DaisListing *listing =
        g_hash_table_lookup(relationships ? catalog->relationship_by_id : catalog->type_by_id, id);
    if (!listing)
        return dais_refuse(error, 404, "there is no %s type \"%s\"",
                           relationships ? "relationship" : "object", id);
    dais_json_raw(bulk->out, NULL, listing->json);
    return true;
}

bool dais_i3x_query_object_types(DaisRequest *request, GError **error)
{
    return dais_bulk_run(&(DaisBulk){request, answer_listing, &(bool){false}}, error);
}

bool dais_i3x_query_relationship_types(DaisRequest *request, GError **error)
{
    return dais_bulk_run(&(DaisBulk){request, answer_listing, &(bool){true}}, error);
}
