#include "i3x/feeds.h"

#define TEND_INTERVAL DAIS_SECOND

static void watch(DaisFeed *feed, DaisNode node, int change)
{
    DaisFeeds *feeds = feed->feeds;
    const gpointer key = GUINT_TO_POINTER(node);
    const int before = GPOINTER_TO_INT(g_hash_table_lookup(feed->watches, key));
    GPtrArray *watchers = g_hash_table_lookup(feeds->by_node, key);
    feeds->monitored += (unsigned)change;
    if (before + change == 0) {
        g_hash_table_remove(feed->watches, key);
        g_ptr_array_remove_fast(watchers, feed);
        if (watchers->len == 0)
            g_hash_table_remove(feeds->by_node, key);
        return;
    }
    g_hash_table_insert(feed->watches, key, GINT_TO_POINTER(before + change));
    if (!watchers) {
        watchers = g_ptr_array_new();
        g_hash_table_insert(feeds->by_node, key, watchers);
    }
    if (before == 0)
        g_ptr_array_add(watchers, feed);
}

/* Takes over `nodes`, which may be NULL. */
static void cover(DaisFeed *feed, DaisMonitor *monitor, GArray *nodes)
{
    g_autoptr(GArray) old = monitor->nodes;
    monitor->nodes = nodes;
    for (guint i = 0; nodes && i < nodes->len; i++)
        watch(feed, g_array_index(nodes, DaisNode, i), 1);
    for (guint i = 0; old && i < old->len; i++)
        watch(feed, g_array_index(old, DaisNode, i), -1);
}

static GArray *resolve(DaisI3x *i3x, const char *element_id, unsigned depth)
{
    const DaisNode object = dais_object_find(dais_i3x_catalog(i3x), element_id);
    return object ? dais_object_with_components(dais_i3x_catalog(i3x), object, depth) : NULL;
}

bool dais_feed_monitor(DaisFeed *feed, const char *element_id, unsigned depth)
{
    if (g_hash_table_contains(feed->monitor_by_id, element_id))
        return true;
    g_autoptr(GArray) nodes = resolve(feed->feeds->i3x, element_id, depth);
    if (nodes && feed->feeds->monitored + nodes->len > DAIS_MAX_MONITORED)
        return false;
    DaisMonitor *monitor = g_new(DaisMonitor, 1);
    *monitor = (DaisMonitor){{.data = monitor}, g_strdup(element_id), depth};
    g_queue_push_tail_link(&feed->monitors, &monitor->link);
    g_hash_table_insert(feed->monitor_by_id, monitor->element_id, monitor);
    cover(feed, monitor, g_steal_pointer(&nodes));
    return true;
}

bool dais_feed_forget(DaisFeed *feed, const char *element_id)
{
    g_autofree DaisMonitor *monitor = g_hash_table_lookup(feed->monitor_by_id, element_id);
    if (!monitor)
        return false;
    cover(feed, monitor, NULL);
    g_queue_unlink(&feed->monitors, &monitor->link);
    g_hash_table_remove(feed->monitor_by_id, element_id);
    g_free(monitor->element_id);
    return true;
}

DaisFeed *dais_feed_new(DaisFeeds *feeds, const char *client, const char *caller, const char *name)
{
    DaisFeed *feed = g_new(DaisFeed, 1);
    *feed = (DaisFeed){feeds,
                       .client = g_strdup(client),
                       .caller = g_strdup(caller),
                       .monitor_by_id = g_hash_table_new(g_str_hash, g_str_equal),
                       .watches = g_hash_table_new(NULL, NULL),
                       .used = dais_ticks()};
    dais_id_format(dais_id_random(), feed->id);
    feed->name = g_strdup(name ? name : feed->id);
    g_hash_table_insert(feeds->by_id, feed->id, feed);
    return feed;
}

static void free_feed(gpointer data)
{
    g_autofree DaisFeed *feed = data;
    dais_feed_close_stream(feed);
    while (feed->monitors.head)
        dais_feed_forget(feed, ((const DaisMonitor *)feed->monitors.head->data)->element_id);
    dais_queue_clear(&feed->queue);
    g_hash_table_unref(feed->monitor_by_id);
    g_hash_table_unref(feed->watches);
    g_free(feed->client);
    g_free(feed->caller);
    g_free(feed->name);
}

void dais_feed_delete(DaisFeed *feed)
{
    g_hash_table_remove(feed->feeds->by_id, feed->id);
}

/* One change of the model, on its way into the queues. */
typedef struct {
    DaisFeeds *feeds;
    GHashTable *told; /* The nodes that it has been announced for. */
    DaisReading reading;
    GString *text, *scratch;
} Round;

static void clear_round(Round *round)
{
    if (!round->told)
        return;
    g_hash_table_unref(round->told);
    dais_reading_clear(&round->reading);
    g_string_free(round->text, true);
    g_string_free(round->scratch, true);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Round, clear_round)

static void announce(Round *round, DaisNode node)
{
    DaisFeeds *feeds = round->feeds;
    DaisI3x *i3x = feeds->i3x;
    const GPtrArray *watchers = g_hash_table_lookup(feeds->by_node, GUINT_TO_POINTER(node));
    if (watchers && !round->told)
        *round = (Round){feeds, g_hash_table_new(NULL, NULL), .text = g_string_new(NULL),
                         .scratch = g_string_new(NULL)};
    if (!watchers || !g_hash_table_add(round->told, GUINT_TO_POINTER(node)))
        return;
    GString *text = g_string_assign(round->text, "{");
    dais_json_string(text, "elementId",
                     dais_object_element_id(i3x->config.model, node, round->scratch));
    dais_reading_take(&round->reading, dais_i3x_catalog(i3x), node);
    dais_reading_write(&round->reading, i3x->started, text);
    g_autoptr(GRefString) update = g_ref_string_new(g_string_append_c(text, '}')->str);
    for (guint i = 0; i < watchers->len; i++) {
        DaisFeed *feed = watchers->pdata[i];
        if (!feed->queue.entries.head)
            dais_feed_wake(feed);
        feeds->dropped += dais_queue_push(&feed->queue, update, i3x->config.queue);
    }
}

void dais_feeds_hear_writes(DaisFeeds *feeds, const DaisWrite *writes, size_t count)
{
    const DaisModel *model = feeds->i3x->config.model;
    g_auto(Round) round = {feeds};
    DAIS_LOCK(&feeds->mutex);
    for (size_t i = 0; feeds->monitored > 0 && i < count; i++)
        if (!writes[i].fault && dais_item_access(model, writes[i].item) & DAIS_ACCESS_READ)
            announce(&round, dais_item_node(model, writes[i].item));
}

static void resolve_again(gpointer id, gpointer data, gpointer i3x)
{
    DaisFeed *feed = data;
    for (const GList *link = feed->monitors.head; link; link = link->next) {
        DaisMonitor *monitor = link->data;
        cover(feed, monitor, resolve(i3x, monitor->element_id, monitor->depth));
    }
}

void dais_feeds_hear_plan(DaisFeeds *feeds, const DaisPlan *plan)
{
    g_auto(Round) round = {feeds};
    DAIS_LOCK(&feeds->mutex);
    if (dais_catalog_is_outdated_by(plan))
        g_hash_table_foreach(feeds->by_id, resolve_again, feeds->i3x);
    for (guint i = 0; feeds->monitored > 0 && i < plan->items->len; i++) {
        const DaisItemRow *row = &g_array_index(plan->items, DaisItemRow, i);
        if (row->sample.time)
            announce(&round, row->node);
    }
}

static gboolean has_expired(gpointer id, gpointer data, gpointer now)
{
    DaisFeed *feed = data;
    return !dais_feed_is_streaming(feed) &&
           *(const DaisTicks *)now - feed->used >= feed->feeds->i3x->config.subscription_idle;
}

static DaisTicks tend(void *data, DaisTicks now)
{
    DaisFeeds *feeds = data;
    DAIS_LOCK(&feeds->mutex);
    g_hash_table_foreach_remove(feeds->by_id, has_expired, &now);
    return now + MIN(TEND_INTERVAL, feeds->i3x->config.subscription_idle / 4);
}

DaisFeeds *dais_feeds_new(DaisI3x *i3x, GError **error)
{
    DaisFeeds *feeds = g_new0(DaisFeeds, 1);
    feeds->i3x = i3x;
    feeds->by_id = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, free_feed);
    feeds->by_node = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_ptr_array_unref);
    pthread_mutex_init(&feeds->mutex, NULL);
    feeds->tender = dais_worker_new("i3x", tend, feeds);
    if (feeds->tender)
        return feeds;
    dais_feeds_free(feeds);
    g_set_error(error, DAIS_ERROR, DAIS_ERROR_SYSTEM, "cannot start a thread");
    return NULL;
}

void dais_feeds_free(DaisFeeds *feeds)
{
    dais_worker_free(feeds->tender);
    g_hash_table_unref(feeds->by_id);
    g_hash_table_unref(feeds->by_node);
    pthread_mutex_destroy(&feeds->mutex);
    g_free(feeds);
}

static void add_figures(gpointer id, gpointer data, gpointer sum)
{
    const DaisFeed *feed = data;
    DaisI3xFigures *figures = sum;
    figures->subscriptions++;
    figures->streams += feed->outlet != NULL;
    figures->queued += feed->queue.entries.length;
}

DaisI3xFigures dais_i3x_figures(DaisI3x *i3x)
{
    DAIS_LOCK(&i3x->feeds->mutex);
    DaisI3xFigures figures = {.dropped = i3x->feeds->dropped};
    g_hash_table_foreach(i3x->feeds->by_id, add_figures, &figures);
    return figures;
}
