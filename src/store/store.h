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

/* Copies the store at `path` as it is at one moment, even while it is being served. */
bool dais_store_backup(const char *path, const char *target, GError **error);

typedef struct {
    DaisTime start, end; /* Inclusive. */
    guint limit;         /* Only so many of each item's samples are wanted, the oldest. */
    bool with_previous;  /* Besides, its last one before the start. */
} DaisHistoryQuery;

/* Adds each item's samples to its array of DaisSample in `tracks`, which ends up sorted,
 * with the stored one of any two at one time. All are read at one moment, so no write is
 * seen in part. Item 0 has none. Waits on the disk; hold no lock. */
bool dais_store_history(DaisStore *store, const DaisHistoryQuery *query, const DaisItem *items,
                        const GPtrArray *tracks, GError **error);

typedef struct {
    DaisTime age; /* Since it was stored, whatever times its samples have. */
    uint64_t bytes;
} DaisHistoryLimits;

/* Drops the history that is past the limits, now and from now on. */
bool dais_store_limit_history(DaisStore *store, DaisHistoryLimits limits, GError **error);

typedef struct {
    uint64_t commits, failures;
    DaisTicks commit_time; /* Of all together. */
} DaisStoreFigures;

/* Never waits. */
DaisStoreFigures dais_store_figures(DaisStore *store);
