/* The event log. Events are numbered, stored, and only then announced, so that no
 * client sees one that a crash could make the server raise again. */
#pragma once

#include "store/events.h"

typedef struct DaisLog DaisLog;

typedef struct {
    DaisTime keep_for;
    uint64_t keep_most;
} DaisRetention;

DaisLog *dais_log_new(DaisStore *store, uint64_t last_serial, DaisRetention retention,
                      GError **error);
/* Stores what is still waiting. */
void dais_log_free(DaisLog *log);

DaisStore *dais_log_store(const DaisLog *log);

/* The serial that the next event will have. Events and serials are the business of
 * one thread at a time, which the caller sees to. */
uint64_t dais_log_next_serial(const DaisLog *log);

/* Queues an event, which is taken over, and a copy of a state; either may be NULL.
 * Nothing happens to them before dais_log_kick. */
void dais_log_add(DaisLog *log, DaisEvent *event, const DaisAlarmState *state);

/* Has what is queued stored: now, or, unless `urgent`, with what follows within a
 * few milliseconds. */
void dais_log_kick(DaisLog *log, bool urgent);
/* After a kick: waits while the disk is far behind, so that the queue is bounded. */
void dais_log_throttle(DaisLog *log);

/* Waits until all that was queued is stored and announced. False if it cannot be stored. */
bool dais_log_sync(DaisLog *log, GError **error);

/* Hears of events in order, on the log's thread. It must be quick. */
typedef struct {
    void (*hear)(void *data, DaisEvent *const *events, size_t count);
    void *data;
} DaisLogListener;

void dais_log_listen(DaisLog *log, DaisLogListener *listener);
void dais_log_unlisten(DaisLog *log, DaisLogListener *listener);
