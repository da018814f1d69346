/* The routes, and the catalog that they share. */
#include "i3x/feeds.h"

#define READ DAIS_ROLE_READ
#define WRITE DAIS_ROLE_WRITE

const DaisRoute DAIS_I3X_ROUTES[] = {
    {"GET", "/info", DAIS_ROLE_NONE, false, dais_i3x_info, "", "The server's capabilities"},
    {"GET", "/openapi.json", READ, false, dais_i3x_openapi, "", "This description"},
    {"GET", "/namespaces", READ, false, dais_i3x_namespaces, "", "All namespaces"},
    {"GET", "/objecttypes", READ, false, dais_i3x_object_types, "namespaceUri?", "Object types"},
    {"POST", "/objecttypes/query", READ, false, dais_i3x_query_object_types, "elementIds",
     "Object types, by id"},
    {"GET", "/relationshiptypes", READ, false, dais_i3x_relationship_types, "namespaceUri?",
     "Relationship types"},
    {"POST", "/relationshiptypes/query", READ, false, dais_i3x_query_relationship_types,
     "elementIds", "Relationship types, by id"},
    {"GET", "/objects", READ, false, dais_i3x_objects, "typeElementId? root? includeMetadata?",
     "Objects"},
    {"POST", "/objects/list", READ, false, dais_i3x_list_objects, "elementIds includeMetadata?",
     "Objects, by id"},
    {"POST", "/objects/related", READ, true, dais_i3x_related,
     "elementIds relationshipType? includeMetadata?", "The objects at the other end of each edge"},
    {"POST", "/objects/value", READ, false, dais_i3x_read_values, "elementIds maxDepth?",
     "Current values"},
    {"POST", "/objects/history", READ, true, dais_i3x_read_history,
     "elementIds startTime endTime maxDepth?", "Past values, oldest first"},
    {"PUT", "/objects/value", WRITE, true, dais_i3x_write_values, "updates",
     "Write current values"},
    {"PUT", "/objects/history", WRITE, true, dais_i3x_write_history, "updates",
     "Insert or overwrite past values"},
    {"PUT", "/objects/{elementId}/value", WRITE, true, dais_i3x_write_values,
     "value quality? timestamp?", "Write one current value, as the draft does"},
    {"PUT", "/objects/{elementId}/history", WRITE, true, dais_i3x_write_history,
     "value quality timestamp", "Write one past value, or an array of them, as the draft does"},
    {"POST", "/subscriptions", READ, false, dais_i3x_subscribe, "clientId displayName?",
     "Create a subscription"},
    {"POST", "/subscriptions/list", READ, false, dais_i3x_list_subscriptions,
     "clientId subscriptionIds", "Subscriptions, with what they monitor"},
    {"POST", "/subscriptions/delete", READ, false, dais_i3x_delete_subscriptions,
     "clientId subscriptionIds", "Delete subscriptions"},
    {"POST", "/subscriptions/register", READ, true, dais_i3x_register,
     "clientId subscriptionId elementIds maxDepth?", "Start collecting changes of objects"},
    {"POST", "/subscriptions/unregister", READ, true, dais_i3x_unregister,
     "clientId subscriptionId elementIds", "Stop collecting changes of objects"},
    {"POST", "/subscriptions/sync", READ, false, dais_i3x_sync,
     "clientId subscriptionId lastSequenceNumber?", "Acknowledge updates, and fetch the rest"},
    {"POST", "/subscriptions/stream", READ, false, dais_i3x_stream, "clientId subscriptionId",
     "Updates as server-sent events"},
    {0},
};

const DaisCatalog *dais_i3x_catalog(DaisI3x *i3x)
{
    if (i3x->catalog)
        return i3x->catalog;
    DAIS_LOCK(&i3x->catalog_mutex);
    if (!i3x->catalog)
        i3x->catalog = dais_catalog_new(i3x->config.model);
    return i3x->catalog;
}

bool dais_i3x_find(DaisI3x *i3x, const char *element_id, DaisNode *object, GError **error)
{
    *object = dais_object_find(dais_i3x_catalog(i3x), element_id);
    return *object || dais_refuse(error, 404, "there is no object \"%s\"", element_id);
}

static void drop_catalog(DaisI3x *i3x)
{
    DaisCatalog *old = atomic_exchange(&i3x->catalog, NULL);
    if (old)
        dais_catalog_free(old);
}

static void on_reindex(void *i3x, const DaisPlan *plan)
{
    if (dais_catalog_is_outdated_by(plan))
        drop_catalog(i3x);
}

static void on_written(void *i3x, const DaisWrite *writes, size_t count, const char *writer)
{
    dais_feeds_hear_writes(((DaisI3x *)i3x)->feeds, writes, count);
}

static void on_changed(void *i3x, const DaisPlan *plan)
{
    dais_feeds_hear_plan(((DaisI3x *)i3x)->feeds, plan);
}

DaisI3x *dais_i3x_new(DaisHttp *http, const DaisI3xConfig *config, GError **error)
{
    DaisI3x *i3x = g_new0(DaisI3x, 1);
    i3x->config = *config;
    i3x->started = dais_time_now();
    i3x->listener = (DaisListener){on_written, on_changed, on_reindex, i3x};
    i3x->feeds = dais_feeds_new(i3x, error);
    if (!i3x->feeds) {
        g_free(i3x);
        return NULL;
    }
    pthread_mutex_init(&i3x->catalog_mutex, NULL);
    dais_model_listen(config->model, &i3x->listener);
    dais_http_mount(http, "/v1", DAIS_I3X_ROUTES, i3x);
    dais_http_mount(http, DAIS_DRAFT_BASE, DAIS_I3X_ROUTES, i3x);
    return i3x;
}

void dais_i3x_free(DaisI3x *i3x)
{
    dais_model_unlisten(i3x->config.model, &i3x->listener);
    dais_feeds_free(i3x->feeds);
    drop_catalog(i3x);
    pthread_mutex_destroy(&i3x->catalog_mutex);
    g_free(i3x);
}
