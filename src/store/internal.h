/* Shared by the files of the store. Functions here need `mutex`. */
#pragma once

#include "store/db.h"
#include "store/pack.h"
#include "store/store.h"

struct DaisStore {
    DaisModel *model;
    DaisKeeper keeper;
    DaisProgress progress;
    int lock_fd;
    bool created;
    _Atomic uint64_t commits, failures;
    _Atomic DaisTicks commit_time;

    pthread_mutex_t mutex; /* Guards the connection, and is held while the disk works. */
    DaisDb *db;
    size_t journal_bytes;
    DaisHistoryLimits limits; /* Zeros for none. */
    DaisTicks upkeep_due;
    bool complained; /* The log has been told that the disk fails. */

    /* The system clock less the ticks, in seconds: at the opening, and when last seen. */
    double opening_skew, seen_skew;

    /* Relaxed writes that are not yet in the journal. Take `mutex` first. */
    pthread_mutex_t pending_mutex;
    DaisBytes pending;
    uint64_t pending_sequence;
    DaisTicks flush_due;
    bool sealed;
    bool failing;  /* The last attempt to write the journal failed... */
    bool shedding; /* ...and since then more has come than can wait. */
    DaisWorker *flusher;
};

/* rows.c */
bool dais_rows_load(DaisStore *store, GError **error);
bool dais_rows_save(DaisStore *store, const DaisPlan *plan, GError **error);
bool dais_rows_set_sample(DaisStore *store, DaisItem item, const DaisSample *sample,
                          GError **error);

/* journal.c */
bool dais_journal_start(DaisStore *store, GError **error);
/* The keeper's save_writes; it takes the mutex itself. */
bool dais_journal_save(void *store, uint64_t sequence, const DaisWrite *writes, size_t count,
                       DaisDurability durability, GError **error);
/* Moves pending writes to the journal, in a transaction of its own. */
bool dais_journal_flush(DaisStore *store, GError **error);
DaisBytes dais_journal_copy_pending(DaisStore *store);

/* fold.c: flushes, and moves the journal to the items and the history, likewise. */
bool dais_journal_fold(DaisStore *store, GError **error);
/* Appends an item's samples in a range, in the order written: those of the journal, and
 * then those of the batches in `unsaved`. */
bool dais_journal_search(DaisStore *store, const DaisBytes *unsaved, DaisItem item, DaisTime start,
                         DaisTime end, GArray *samples, GError **error);

/* prune.c. The first three need no lock. */
void dais_retention_start(DaisStore *store);
/* The time to count the age of what is stored now from. */
int64_t dais_retention_stamp(const DaisStore *store);
/* A time that was reckoned from the system clock, less what that has leapt forward. */
int64_t dais_retention_cutoff(const DaisStore *store, DaisTime time);
/* Logs a jump of the system clock. */
void dais_retention_watch_clock(DaisStore *store);
bool dais_history_prune(DaisStore *store, GError **error);

/* history.c; inside a transaction. */
typedef struct {
    int64_t number; /* 0 until the first block is put. */
    bool covers;    /* Any time at all. */
    DaisTime first, last;
    int64_t bytes;
} DaisSegment;

/* Items must come in rising order for the file to stay compact. */
bool dais_segment_put(DaisStore *store, DaisSegment *segment, DaisItem item, const uint8_t *block,
                      size_t size, GError **error);
void dais_segment_cover(DaisSegment *segment, DaisTime time);
bool dais_segment_finish(DaisStore *store, const DaisSegment *segment, GError **error);
/* Appends the samples of a block that lie in a range. */
bool dais_block_unpack(DaisStore *store, const uint8_t *block, size_t size, DaisTime start,
                       DaisTime end, GArray *samples, GError **error);
bool dais_history_save(DaisStore *store, const GArray *rows, GError **error);
bool dais_history_drop(DaisStore *store, DaisItem item, GError **error);
bool dais_history_check(DaisStore *store, GError **error);
