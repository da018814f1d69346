/* The DAIS face: the persistent Server object, and the sessions it hands out. */
#pragma once

#include "access/peers.h"
#include "alarms/alarms.h"
#include "groups/census.h"
#include "registry/registry.h"
#include "registry/views.h"

#include <dais/corba.h>

typedef struct {
    DaisModel *model;
    DaisHub *hub;
    DaisRegistry *registry;
    const DaisPeerRules *peers; /* With NULL, every client is an admin. */
    DaisAlarms *alarms;
    unsigned event_queue;      /* The most events that wait for one subscriber. */
    DaisDurability durability; /* Of clients' writes. */
    unsigned max_sessions;
    DaisTicks session_idle, iterator_idle, callback_timeout;
} DaisServerConfig;

typedef struct DaisServer DaisServer;

/* `poa` is one whose object ids are whole keys, and stays the caller's. */
DaisServer *dais_server_new(PortableServer_POA poa, const DaisServerConfig *config, GError **error);

/* Both are borrowed. */
CORBA_Object dais_server_reference(const DaisServer *server);
DaisSourceViews *dais_server_views(const DaisServer *server);

/* For the face's own files: an array with a reference to each open DaisSession. */
GPtrArray *dais_server_sessions(DaisServer *server);

typedef struct {
    unsigned sessions, groups, subscriptions;
} DaisServerFigures;

DaisServerFigures dais_server_figures(DaisServer *server);

/* An array of DaisSessionFacts, by name: at most `most` sessions, and as many groups in all. */
GArray *dais_server_census(DaisServer *server, unsigned most);

/* Refuses new sessions, tells each client why, and ends its session. Waits for
 * that no longer than `patience`. */
void dais_server_stop(DaisServer *server, const char *reason, DaisTicks patience);

/* After the ORB has shut down. Waits for callbacks that are under way. */
void dais_server_free(DaisServer *server);
