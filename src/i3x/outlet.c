/* An outlet is an open event stream. It belongs to its request, and may outlast its feed. */
#include "i3x/feeds.h"

#define HEARTBEAT (15 * DAIS_SECOND)

struct DaisOutlet {
    DaisFeeds *feeds;
    DaisFeed *feed; /* NULL once it is to end. */
    DaisRequest *request;
    DaisTicks heartbeat_due;
};

void dais_feed_wake(DaisFeed *feed)
{
    if (feed->outlet)
        dais_request_wake(feed->outlet->request);
}

void dais_feed_close_stream(DaisFeed *feed)
{
    if (!feed->outlet)
        return;
    dais_feed_wake(feed);
    feed->outlet->feed = NULL;
    feed->outlet = NULL;
    feed->used = dais_ticks();
}

bool dais_feed_is_streaming(DaisFeed *feed)
{
    if (feed->outlet && !dais_request_is_connected(feed->outlet->request))
        dais_feed_close_stream(feed);
    if (feed->outlet && feed->outlet->heartbeat_due <= dais_ticks())
        dais_feed_wake(feed);
    return feed->outlet != NULL;
}

static DaisFlow produce(void *data, GString *out)
{
    DaisOutlet *outlet = data;
    const bool connected = dais_request_is_connected(outlet->request);
    const DaisTicks now = dais_ticks();
    DAIS_LOCK(&outlet->feeds->mutex);
    if (!outlet->feed || !connected)
        return DAIS_FLOW_END;
    dais_queue_drain(&outlet->feed->queue, out);
    if (out->len == 0 && outlet->heartbeat_due <= now)
        g_string_append(out, ":\n\n");
    if (out->len > 0)
        outlet->heartbeat_due = now + HEARTBEAT;
    return DAIS_FLOW_WAIT;
}

static void release(gpointer data)
{
    g_autofree DaisOutlet *outlet = data;
    DAIS_LOCK(&outlet->feeds->mutex);
    if (outlet->feed)
        dais_feed_close_stream(outlet->feed);
}

void dais_feed_open_stream(DaisFeed *feed, DaisRequest *request)
{
    dais_feed_close_stream(feed);
    feed->outlet = g_new(DaisOutlet, 1);
    /* The first heartbeat is due at once, and takes the headers out with it. */
    *feed->outlet = (DaisOutlet){feed->feeds, feed, request, 0};
    request->type = DAIS_EVENT_STREAM;
    dais_request_stream(request, produce, feed->outlet, release);
}
