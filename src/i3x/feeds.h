/* A feed is one i3X subscription: the objects that it monitors, and the updates
 * that wait in it. Each change of an object is written once, and shared by all
 * the queues that it goes into.
 *
 * Calls on a DaisFeed need the mutex of the DaisFeeds, taken after any lock of the model's. */
#pragma once

#include "i3x/internal.h"
#include "i3x/queue.h"

#define DAIS_MAX_MONITORED 2000000U /* Objects, with components, in all feeds together. */

typedef struct {
    GList link;
    char *element_id;
    unsigned depth;
    GArray *nodes; /* What that comes to at present; NULL while the object is gone. */
} DaisMonitor;

typedef struct DaisOutlet DaisOutlet;

typedef struct {
    DaisFeeds *feeds;
    char id[DAIS_ID_TEXT_SIZE];
    char *client, *caller, *name;
    GQueue monitors;
    GHashTable *monitor_by_id;
    GHashTable *watches; /* By node, how many monitors cover it. */
    DaisQueue queue;
    DaisTicks used;
    DaisOutlet *outlet; /* Its open stream, or NULL. */
} DaisFeed;

struct DaisFeeds {
    DaisI3x *i3x;
    pthread_mutex_t mutex;
    GHashTable *by_id;
    GHashTable *by_node; /* A GPtrArray of the feeds that watch it. */
    unsigned monitored;
    uint64_t dropped;
    DaisWorker *tender;
};

DaisFeeds *dais_feeds_new(DaisI3x *i3x, GError **error);
void dais_feeds_free(DaisFeeds *feeds);

/* For the model's listener. They take the mutex. */
void dais_feeds_hear_writes(DaisFeeds *feeds, const DaisWrite *writes, size_t count);
void dais_feeds_hear_plan(DaisFeeds *feeds, const DaisPlan *plan);

DaisFeed *dais_feed_new(DaisFeeds *feeds, const char *client, const char *caller, const char *name);
void dais_feed_delete(DaisFeed *feed);

/* Needs a lock on the model too. A repeat changes nothing. False if there is no room. */
bool dais_feed_monitor(DaisFeed *feed, const char *element_id, unsigned depth);
/* False if it was not monitored. */
bool dais_feed_forget(DaisFeed *feed, const char *element_id);

/* outlet.c */

/* Makes the answer to `request` the feed's stream, in place of any other. */
void dais_feed_open_stream(DaisFeed *feed, DaisRequest *request);
/* Ends the stream, if there is one. */
void dais_feed_close_stream(DaisFeed *feed);
/* Whether it has a stream whose client is still there. Sends a heartbeat if one is due. */
bool dais_feed_is_streaming(DaisFeed *feed);
/* Tells the stream, if there is one, that updates wait. */
void dais_feed_wake(DaisFeed *feed);
