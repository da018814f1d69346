/* Hearing an i3X subscription's updates: as a stream where there is one, and else by sync. */
#include "bridge/i3x.h"
#include "bridge/sse.h"
#include "http/request.h"

#include <string.h>

#define USUAL_INTERVAL (100 * DAIS_MILLISECOND)
#define MOST_WAITING 1000 /* Updates that are parsed before any is taken. */

typedef struct {
    DaisI3xLink *link;
    json_t *updates;
    DaisEventReader reader;
} Feed;

static void flush(Feed *feed)
{
    dais_i3x_take(feed->link, feed->updates, dais_link_round(&feed->link->base), true);
}

static bool add_update(json_t *update, void *data, GError **error)
{
    Feed *feed = data;
    if (!dais_member_text(update, "elementId"))
        return dais_fail(error, DAIS_ERROR_INVALID, "an update has no elementId");
    json_array_append(feed->updates, update);
    if (json_array_size(feed->updates) >= MOST_WAITING)
        flush(feed);
    return true;
}

static void note_loss(DaisI3xLink *link)
{
    DAIS_EDIT(link->base.mirror->model);
    dais_mirror_open_gap(link->base.mirror);
    link->missed = true;
}

static bool take_event(void *data, const char *text, size_t length, GError **error)
{
    g_autoptr(json_t) rest = dais_envelope_read(text, length, add_update, data, error);
    return rest && (!json_object_get(rest, "elementId") || add_update(rest, data, error));
}

/* i3X gives a stream no way to say that it has shed updates. This is daisd's own. */
static void take_comment(void *data, const char *text)
{
    if (strstr(text, "updates were dropped"))
        note_loss(((Feed *)data)->link);
}

static bool take_bytes(void *data, const char *bytes, size_t size, GError **error)
{
    Feed *feed = data;
    const bool ok = dais_events_feed(&feed->reader, bytes, size, error);
    flush(feed);
    return ok;
}

/* Returns true, and no longer tries, if the server turns out to have no streams. */
static bool stream(Feed *feed, GError **error)
{
    DaisI3xLink *link = feed->link;
    g_autoptr(DaisFetcher) fetcher =
        dais_fetcher_new(link->base.mirror->config.ca_file, &link->base.closed);
    g_autoptr(json_t) names = dais_i3x_subscription_body(link);
    const DaisFetch fetch = {"POST", .accept = DAIS_EVENT_STREAM, .take = take_bytes, .data = feed};
    DaisAnswer answer;
    if (dais_i3x_fetch(link, fetcher, "/subscriptions/stream", names, fetch, &answer, error)) {
        link->has_stream = answer.status != 501 && answer.status != 404 && answer.status != 405 &&
                           answer.status != 429;
        if (!link->has_stream)
            return true;
        if (dais_i3x_check_answer(&answer, error))
            g_set_error(error, DAIS_ERROR, DAIS_ERROR_SYSTEM, "the server ended it");
    }
    g_prefix_error(error, "/subscriptions/stream: ");
    return false;
}

/* An entry is a batch, or in the draft one update. A gap in the numbers stands for shed ones. */
static bool take_entry(json_t *entry, void *data, GError **error)
{
    DaisI3xLink *link = ((Feed *)data)->link;
    const json_t *number = json_object_get(entry, "sequenceNumber"),
                 *updates = json_object_get(entry, "updates");
    if (!json_is_integer(number))
        return dais_fail(error, DAIS_ERROR_INVALID, "an entry has no sequenceNumber");
    if (json_integer_value(number) <= link->sequence)
        return true;
    if (json_integer_value(number) > MAX(link->sequence, 0) + 1)
        note_loss(link);
    link->sequence = json_integer_value(number);
    for (size_t i = 0; i < json_array_size(updates); i++)
        if (!add_update(json_array_get(updates, i), data, error))
            return false;
    return updates || add_update(entry, data, error);
}

static bool sync_once(Feed *feed, GError **error)
{
    DaisI3xLink *link = feed->link;
    g_autoptr(json_t) body = dais_i3x_subscription_body(link);
    if (link->sequence >= 0)
        json_object_set_new(body, "lastSequenceNumber", json_integer(link->sequence));
    DaisCall call = {"POST", "/subscriptions/sync", body, DAIS_CALL_PATIENT, take_entry, feed};
    const bool ok = dais_i3x_call(link, &call, error);
    if (call.partial)
        note_loss(link);
    flush(feed);
    return ok;
}

DaisTicks dais_i3x_feed(void *data, DaisTicks now)
{
    DaisI3xLink *link = data;
    const DaisTicks interval = link->base.mirror->config.interval;
    g_autoptr(json_t) updates = json_array();
    g_autoptr(GError) error = NULL;
    Feed feed = {link, updates, {take_event, take_comment, &feed}};
    const bool ok = link->has_stream ? stream(&feed, &error) : sync_once(&feed, &error);
    dais_event_reader_clear(&feed.reader);
    if (!ok)
        dais_link_fail(&link->base, error);
    return link->base.closed ? DAIS_NEVER : now + (interval ? interval : USUAL_INTERVAL);
}
