/* Written values, on their way to the tables.
 *
 * A row for each sample would make SQLite the limit on speed. So a batch of
 * writes is appended to the journal as one packed row, and is durable from
 * then on. Once the journal is large it is folded: each item gets one block of
 * history, and its last sample as its value. */
#include "store/internal.h"

#define FLUSH_INTERVAL (200 * DAIS_MILLISECOND)
#define RETRY_INTERVAL DAIS_SECOND
#define CLOCK_INTERVAL DAIS_SECOND           /* Between looks at the system clock. */
#define UPKEEP_INTERVAL (3600 * DAIS_SECOND) /* The longest between folds, and prunings. */
#define FLUSH_BYTES ((size_t)4 << 20)        /* Pending writes are flushed early at this size. */
#define PENDING_BYTES ((size_t)32 << 20)     /* At this size their writer waits for the disk. */
#define FOLD_BYTES ((size_t)64 << 20)

/* A journal row is a run of batches: a count, then for each write the step from
 * the last item's number, and the sample. */
static void pack_batch(DaisBytes *bytes, const DaisWrite *writes, size_t count)
{
    size_t accepted = 0;
    for (size_t i = 0; i < count; i++)
        accepted += !writes[i].fault;
    uint8_t *out = dais_bytes_reserve(bytes, DAIS_PACK_OVERHEAD + accepted * 10);
    bytes->size = (size_t)(dais_pack_number(out, accepted) - bytes->data);

    DaisPackState state = {0};
    uint64_t previous = 0, scratch[2];
    for (const DaisWrite *write = writes; write < writes + count; write++) {
        if (write->fault)
            continue;
        const DaisPacked packed = dais_packed_of(&write->sample, scratch);
        out = dais_bytes_reserve(bytes, DAIS_PACK_OVERHEAD + packed.size);
        out = dais_pack(dais_pack_step(out, write->item - previous), &state, &packed);
        bytes->size = (size_t)(out - bytes->data);
        previous = write->item;
    }
}

static bool insert_row(DaisStore *store, uint64_t sequence, const DaisBytes *bytes, GError **error)
{
    DaisQuery *query = dais_db_query(store->db, "INSERT INTO journal VALUES (?, ?)", error);
    if (!query)
        return false;
    sqlite3_bind_int64(query, 1, (int64_t)sequence);
    sqlite3_bind_blob64(query, 2, bytes->data, bytes->size, SQLITE_STATIC);
    if (!dais_db_run(store->db, query, error))
        return false;
    store->journal_bytes += bytes->size + 32; /* With what SQLite spends on a row. */
    return true;
}

/* Writes one row: what is pending, then `writes`. If that fails, what was
 * pending is pending again. */
static bool append(DaisStore *store, uint64_t sequence, const DaisWrite *writes, size_t count,
                   GError **error)
{
    pthread_mutex_lock(&store->pending_mutex);
    g_auto(DaisBytes) bytes = store->pending;
    store->pending = (DaisBytes){0};
    sequence = MAX(sequence, store->pending_sequence);
    pthread_mutex_unlock(&store->pending_mutex);

    const size_t was_pending = bytes.size;
    if (count > 0)
        pack_batch(&bytes, writes, count);
    if (bytes.size == 0)
        return true;
    const bool ok = insert_row(store, sequence, &bytes, error);

    DAIS_LOCK(&store->pending_mutex);
    store->failing = !ok;
    store->shedding &= !ok;
    if (!ok && was_pending > 0) {
        bytes.size = was_pending;
        if (store->pending.size > 0)
            memcpy(dais_bytes_reserve(&bytes, store->pending.size), store->pending.data,
                   store->pending.size);
        bytes.size += store->pending.size;
        dais_bytes_clear(&store->pending);
        store->pending = bytes;
        bytes = (DaisBytes){0};
    }
    return ok;
}

bool dais_journal_flush(DaisStore *store, GError **error)
{
    return append(store, 0, NULL, 0, error);
}

bool dais_store_seal(DaisStore *store, GError **error)
{
    DAIS_LOCK(&store->mutex);
    pthread_mutex_lock(&store->pending_mutex);
    store->sealed = true;
    pthread_mutex_unlock(&store->pending_mutex);
    return dais_journal_flush(store, error);
}

DaisBytes dais_journal_copy_pending(DaisStore *store)
{
    DaisBytes copy = {0};
    DAIS_LOCK(&store->pending_mutex);
    if (store->pending.size > 0)
        memcpy(dais_bytes_reserve(&copy, store->pending.size), store->pending.data,
               store->pending.size);
    copy.size = store->pending.size;
    return copy;
}

/* Returns false if the writes must go to the disk now: it is behind, or failing. A source's
 * values stay live while it fails, and are kept for it as far as there is room. */
static bool defer(DaisStore *store, uint64_t sequence, const DaisWrite *writes, size_t count,
                  bool from_client)
{
    DAIS_LOCK(&store->pending_mutex);
    const bool full = store->pending.size >= PENDING_BYTES;
    if (store->sealed || (store->failing ? from_client : full))
        return false;
    if (full && !store->shedding)
        g_warning("%s: too much waits for the disk; history will have a gap from now on",
                  dais_db_path(store->db));
    store->shedding |= full;
    if (store->shedding)
        return true;
    const bool first = store->pending.size == 0;
    if (first)
        store->flush_due = dais_ticks() + FLUSH_INTERVAL;
    pack_batch(&store->pending, writes, count);
    store->pending_sequence = sequence;
    if (store->pending.size >= FLUSH_BYTES)
        store->flush_due = 0;
    if (first || (store->flush_due == 0 && !store->failing))
        dais_worker_wake(store->flusher);
    return true;
}

bool dais_journal_save(void *data, uint64_t sequence, const DaisWrite *writes, size_t count,
                       DaisDurability durability, GError **error)
{
    DaisStore *store = data;
    if (durability != DAIS_DURABLE &&
        defer(store, sequence, writes, count, durability == DAIS_RELAXED))
        return true;
    DAIS_LOCK(&store->mutex);
    if (!append(store, sequence, writes, count, error))
        return false;
    if (store->journal_bytes >= FOLD_BYTES)
        dais_worker_wake(store->flusher);
    return true;
}

static DaisTicks flush_due(DaisStore *store)
{
    DAIS_LOCK(&store->pending_mutex);
    return store->pending.size > 0 ? store->flush_due : DAIS_NEVER;
}

static DaisTicks tend(void *data, DaisTicks now)
{
    DaisStore *store = data;
    g_autoptr(GError) error = NULL;
    DAIS_LOCK(&store->mutex);
    dais_retention_watch_clock(store);
    if (flush_due(store) <= now)
        dais_journal_flush(store, &error);
    if (!error && (store->journal_bytes >= FOLD_BYTES || store->upkeep_due <= now) &&
        dais_journal_fold(store, &error) && dais_history_prune(store, &error))
        store->upkeep_due = now + UPKEEP_INTERVAL;
    if (error && !store->complained)
        g_warning("%s; trying again every second", error->message);
    if (!error && store->complained)
        g_message("%s is being written again", dais_db_path(store->db));
    store->complained = error != NULL;
    return error ? now + RETRY_INTERVAL : MIN(flush_due(store), now + CLOCK_INTERVAL);
}

bool dais_journal_start(DaisStore *store, GError **error)
{
    store->upkeep_due = dais_ticks() + UPKEEP_INTERVAL;
    store->flusher = dais_worker_new("store", tend, store);
    return store->flusher || dais_fail(error, DAIS_ERROR_SYSTEM, "cannot start a thread");
}
