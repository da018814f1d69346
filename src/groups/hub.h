/* The hub tells watchers which of their items have changed.
 *
 * A watcher numbers what it watches. A change puts that number in the watcher's
 * queue, unless it is there already. So a queue is never longer than its list,
 * however slow its reader, who finds the newest value in the model. An item
 * that does not change costs nothing.
 *
 * All of this is quick, and may be called under the model's locks. */
#pragma once

#include "model/commit.h"

#define DAIS_MAX_WATCHES (32U * 1000 * 1000) /* In all watchers together. */

typedef struct DaisHub DaisHub;
typedef struct DaisWatcher DaisWatcher;

DaisHub *dais_hub_new(DaisModel *model);
void dais_hub_free(DaisHub *hub);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisHub, dais_hub_free)

DaisModel *dais_hub_model(const DaisHub *hub);

/* `wake` is called, inside the hub, when the queue stops being empty. */
DaisWatcher *dais_watcher_new(DaisHub *hub, void (*wake)(void *data), void *data);
void dais_watcher_free(DaisWatcher *watcher);

/* A watcher starts out deaf: nothing is queued for it. */
void dais_watcher_set_listening(DaisWatcher *watcher, bool listening);

/* Numbers should be small, for they index an array. False if the hub is full. */
bool dais_watcher_add(DaisWatcher *watcher, uint32_t number, DaisItem item);
void dais_watcher_remove(DaisWatcher *watcher, uint32_t number);

/* Queues a number as if its item had changed. */
void dais_watcher_poke(DaisWatcher *watcher, uint32_t number);

uint32_t dais_watcher_waiting(DaisWatcher *watcher);
/* Takes up to `most` numbers, oldest first, and returns how many. */
uint32_t dais_watcher_take(DaisWatcher *watcher, uint32_t *numbers, uint32_t most);
/* Returns numbers just taken to the front of the queue. */
void dais_watcher_put_back(DaisWatcher *watcher, const uint32_t *numbers, uint32_t count);

typedef struct {
    uint64_t watches, queued;
    uint64_t merged; /* Changes that found their number queued already. */
} DaisHubFigures;

DaisHubFigures dais_hub_figures(DaisHub *hub);
