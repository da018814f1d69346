/* The routes under /subscriptions. */
#include "i3x/feeds.h"

#include <string.h>

#define MAX_LABEL 4096 /* Bytes in a clientId or a displayName. */

static DaisFeeds *feeds_of(const DaisRequest *request)
{
    return ((const DaisI3x *)request->data)->feeds;
}

static bool read_label(const DaisRequest *request, const char *name, bool required,
                       const char **text, GError **error)
{
    return dais_i3x_text(request->json, name, required, text, error) &&
           (!*text || strlen(*text) <= MAX_LABEL ||
            dais_refuse(error, 400, "%s is longer than %d bytes", name, MAX_LABEL));
}

static bool has_client(const DaisRequest *request, GError **error)
{
    const char *client = NULL;
    return read_label(request, "clientId", true, &client, error);
}

/* Another client's subscription looks like one that does not exist. */
static DaisFeed *find(const DaisRequest *request, const char *id, GError **error)
{
    DaisFeed *feed = g_hash_table_lookup(feeds_of(request)->by_id, id);
    if (feed && strcmp(feed->client, dais_member_text(request->json, "clientId")) == 0 &&
        strcmp(feed->caller, request->caller.name) == 0)
        return feed;
    g_set_error(error, DAIS_HTTP_ERROR, 404, "this client has no subscription \"%s\"", id);
    return NULL;
}

static DaisFeed *find_named(const DaisRequest *request, GError **error)
{
    const char *id = NULL;
    return has_client(request, error) &&
                   dais_i3x_text(request->json, "subscriptionId", true, &id, error)
               ? find(request, id, error)
               : NULL;
}

static void begin_description(const DaisFeed *feed, GString *out)
{
    dais_json_open(out, NULL, '{');
    dais_json_string(out, "clientId", feed->client);
    dais_json_string(out, "subscriptionId", feed->id);
    dais_json_string(out, "displayName", feed->name);
}

bool dais_i3x_subscribe(DaisRequest *request, GError **error)
{
    DaisFeeds *feeds = feeds_of(request);
    const unsigned most = feeds->i3x->config.max_subscriptions;
    const char *client = NULL, *name = NULL;
    if (!read_label(request, "clientId", true, &client, error) ||
        !read_label(request, "displayName", false, &name, error))
        return false;
    DAIS_LOCK(&feeds->mutex);
    if (g_hash_table_size(feeds->by_id) >= most)
        return dais_refuse(error, 429, "there are already %u subscriptions (--max-subscriptions)",
                           most);
    dais_i3x_begin(request);
    begin_description(dais_feed_new(feeds, client, request->caller.name, name), request->out);
    dais_json_close(request->out, '}');
    dais_i3x_end(request, NULL);
    return true;
}

static bool answer_list(DaisBulk *bulk, const char *id, GError **error)
{
    DAIS_LOCK(&bulk->i3x->feeds->mutex);
    const DaisFeed *feed = find(bulk->request, id, error);
    if (!feed)
        return false;
    begin_description(feed, bulk->out);
    dais_json_open(bulk->out, "monitoredObjects", '[');
    for (const GList *link = feed->monitors.head; link; link = link->next) {
        const DaisMonitor *monitor = link->data;
        dais_json_open(bulk->out, NULL, '{');
        dais_json_string(bulk->out, "elementId", monitor->element_id);
        dais_json_integer(bulk->out, "maxDepth", monitor->depth);
        dais_json_close(bulk->out, '}');
    }
    g_string_append(bulk->out, "]}");
    return true;
}

bool dais_i3x_list_subscriptions(DaisRequest *request, GError **error)
{
    return has_client(request, error) &&
           dais_bulk_run(&(DaisBulk){request, answer_list, .of_subscriptions = true}, error);
}

static bool answer_delete(DaisBulk *bulk, const char *id, GError **error)
{
    DAIS_LOCK(&bulk->i3x->feeds->mutex);
    DaisFeed *feed = find(bulk->request, id, error);
    if (feed)
        dais_feed_delete(feed);
    return feed != NULL;
}

bool dais_i3x_delete_subscriptions(DaisRequest *request, GError **error)
{
    return has_client(request, error) &&
           dais_bulk_run(&(DaisBulk){request, answer_delete, .of_subscriptions = true}, error);
}

typedef struct {
    DaisBulk bulk;
    DaisFeed *feed;
    unsigned depth;
} Registration;

static bool answer_register(DaisBulk *bulk, const char *id, GError **error)
{
    const Registration *registration = (Registration *)bulk;
    DaisNode object = 0;
    return dais_i3x_find(bulk->i3x, id, &object, error) &&
           (dais_feed_monitor(registration->feed, id, registration->depth) ||
            dais_refuse(error, 429, "no more than %u objects can be monitored in all",
                        DAIS_MAX_MONITORED));
}

static bool answer_unregister(DaisBulk *bulk, const char *id, GError **error)
{
    DaisNode object = 0;
    return dais_feed_forget(((Registration *)bulk)->feed, id) ||
           dais_i3x_find(bulk->i3x, id, &object, error);
}

static bool run_registration(Registration *registration, GError **error)
{
    DaisI3x *i3x = registration->bulk.request->data;
    DAIS_WALK(i3x->config.model);
    DAIS_LOCK(&i3x->feeds->mutex);
    registration->feed = find_named(registration->bulk.request, error);
    return registration->feed && dais_bulk_run(&registration->bulk, error);
}

bool dais_i3x_register(DaisRequest *request, GError **error)
{
    Registration registration = {{request, answer_register}};
    return dais_i3x_depth(request->json, &registration.depth, error) &&
           run_registration(&registration, error);
}

bool dais_i3x_unregister(DaisRequest *request, GError **error)
{
    return run_registration(&(Registration){{request, answer_unregister}}, error);
}

bool dais_i3x_sync(DaisRequest *request, GError **error)
{
    DAIS_LOCK(&feeds_of(request)->mutex);
    DaisFeed *feed = find_named(request, error);
    if (!feed)
        return false;
    if (dais_feed_is_streaming(feed))
        return dais_refuse(error, 400, "the subscription has an open stream; close that first");
    const json_t *last = json_object_get(request->json, "lastSequenceNumber");
    /* As an unsigned number, -1 is above all the others. */
    if (json_is_integer(last) && json_integer_value(last) >= -1)
        dais_queue_acknowledge(&feed->queue, (uint64_t)json_integer_value(last));
    feed->used = dais_ticks();
    dais_i3x_begin(request);
    const bool lost =
        dais_queue_sync(&feed->queue, strcmp(request->base, DAIS_DRAFT_BASE) == 0, request->out);
    dais_i3x_end(request, lost ? "the queue was full, and its oldest updates were dropped "
                                 "(--subscription-queue); history has them"
                               : NULL);
    return true;
}

bool dais_i3x_stream(DaisRequest *request, GError **error)
{
    DAIS_LOCK(&feeds_of(request)->mutex);
    DaisFeed *feed = find_named(request, error);
    if (feed)
        dais_feed_open_stream(feed, request);
    return feed != NULL;
}
