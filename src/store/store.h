/* The store: one SQLite file that keeps a model, and the history of its values.
 *
 * An open store is the model's keeper, so every commit reaches it. Reads of the
 * model never do. docs/store.md describes the format. */
#pragma once

#include "model/commit.h"

typedef struct DaisStore DaisStore;

/* Opens or creates the file, brings it to the present format, and loads it into
 * the empty `model`. Fails if another process has it open. */
DaisStore *dais_store_open(const char *path, DaisModel *model, GError **error);

/* Writes what is still waiting, then closes. The model must still exist. */
void dais_store_close(DaisStore *store);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisStore, dais_store_close)

/* Closes, and deletes the file if opening it created it. */
void dais_store_abandon(DaisStore *store);

/* Writes what is waiting, and makes every later write durable, so that the
 * process may end at any moment without loss. */
bool dais_store_seal(DaisStore *store, GError **error);

/* Called now and then during a long save, with the share done, from 0 to 1. */
typedef void (*DaisProgress)(const char *task, double done);
void dais_store_set_progress(DaisStore *store, DaisProgress progress);

/* Has SQLite examine every page, and decodes all of the history. */
bool dais_store_check(DaisStore *store, GError **error);

/* An item's samples from `start` to `end` inclusive, oldest first, and no more
 * than `limit`: an array of DaisSample. Waits on the disk; hold no lock. */
GArray *dais_store_history(DaisStore *store, DaisItem item, DaisTime start, DaisTime end,
                           guint limit, GError **error);
