/* History is a row of segments. Each holds one packed block for each item that
 * had samples in it, so new history is only ever appended. Where two samples of
 * an item have one time, the one stored later counts. */
#include "store/internal.h"

/* Imported history is cut into segments of this many samples an item. */
#define BLOCK_SAMPLES 65536
#define SEARCH_BYTES ((size_t)256 << 10)

static int64_t place_of(int64_t segment, DaisItem item)
{
    return segment << 32 | item;
}

void dais_segment_cover(DaisSegment *segment, DaisTime time)
{
    segment->first = segment->covers ? MIN(segment->first, time) : time;
    segment->last = MAX(segment->last, time);
    segment->covers = true;
}

bool dais_segment_put(DaisStore *store, DaisSegment *segment, DaisItem item, const uint8_t *block,
                      size_t size, GError **error)
{
    if (!segment->number &&
        !dais_db_integer(store->db, "SELECT coalesce(max(number), 0) + 1 FROM segment",
                         &segment->number, error))
        return false;
    DaisQuery *query = dais_db_query(store->db, "INSERT INTO history VALUES (?, ?)", error);
    if (!query)
        return false;
    sqlite3_bind_int64(query, 1, place_of(segment->number, item));
    sqlite3_bind_blob64(query, 2, block, size, SQLITE_STATIC);
    segment->bytes += (int64_t)size;
    return dais_db_run(store->db, query, error);
}

bool dais_segment_finish(DaisStore *store, const DaisSegment *segment, GError **error)
{
    if (!segment->number)
        return true;
    DaisQuery *query =
        dais_db_query(store->db, "INSERT INTO segment VALUES (?, ?, ?, ?, ?)", error);
    if (!query)
        return false;
    sqlite3_bind_int64(query, 1, segment->number);
    sqlite3_bind_int64(query, 2, dais_db_clamp(segment->first));
    sqlite3_bind_int64(query, 3, dais_db_clamp(segment->last));
    sqlite3_bind_int64(query, 4, segment->bytes);
    sqlite3_bind_int64(query, 5, dais_retention_stamp(store));
    return dais_db_run(store->db, query, error);
}

bool dais_block_unpack(DaisStore *store, const uint8_t *block, size_t size, DaisTime start,
                       DaisTime end, GArray *samples, GError **error)
{
    const uint8_t *in = block, *stop = block ? block + size : NULL;
    DaisPacked packed = {0};
    while (in != stop) {
        in = dais_unpack(in, stop, &packed);
        if (!in)
            return dais_db_damaged(store->db, "a block of history cannot be read", error);
        if (packed.state.time >= start && packed.state.time <= end) {
            const DaisSample sample = dais_packed_sample(&packed);
            g_array_append_val(samples, sample);
        }
    }
    return true;
}

/* The same for the block in a query's first column. */
static bool unpack_block(DaisStore *store, DaisQuery *query, DaisTime start, DaisTime end,
                         GArray *samples, GError **error)
{
    const uint8_t *block = sqlite3_column_blob(query, 0);
    return dais_block_unpack(store, block, (size_t)sqlite3_column_bytes(query, 0), start, end,
                             samples, error);
}

/* Keeps the oldest `limit`, and returns the time past which none can join them. */
static DaisTime trim(GArray *samples, guint limit, DaisTime end)
{
    dais_samples_sort(samples);
    if (samples->len <= limit)
        return end;
    g_array_set_size(samples, limit);
    return g_array_index(samples, DaisSample, limit - 1).time;
}

static GArray *read_range(DaisStore *store, DaisItem item, DaisTime start, DaisTime end,
                          guint limit, GError **error)
{
    GError *failure = NULL;
    g_autoptr(GArray) samples = dais_samples_new();
    g_autoptr(DaisQuery) blocks = dais_db_query(
        store->db,
        "SELECT samples, first_time FROM segment CROSS JOIN history"
        " ON place = (number << 32 | ?) WHERE last_time >= ? AND first_time <= ? ORDER BY number",
        error);
    if (!blocks)
        return NULL;
    sqlite3_bind_int64(blocks, 1, item);
    sqlite3_bind_int64(blocks, 2, dais_db_clamp(start));
    sqlite3_bind_int64(blocks, 3, dais_db_clamp(end));
    while (!failure && dais_db_next(store->db, blocks, &failure)) {
        if ((DaisTime)sqlite3_column_int64(blocks, 1) <= end)
            unpack_block(store, blocks, start, end, samples, &failure);
        if (samples->len / 2 > limit)
            end = trim(samples, limit, end);
    }
    if (failure) {
        g_propagate_error(error, failure);
        return NULL;
    }
    trim(samples, limit, end);
    return g_steal_pointer(&samples);
}

/* Raises `latest` to the time of the item's last folded sample up to `end`. */
static bool find_latest(DaisStore *store, DaisItem item, DaisTime end, DaisTime *latest,
                        GError **error)
{
    GError *failure = NULL;
    g_autoptr(DaisQuery) blocks =
        dais_db_query(store->db,
                      "SELECT samples, last_time FROM segment CROSS JOIN history"
                      " ON place = (number << 32 | ?) WHERE first_time <= ? ORDER BY number DESC",
                      error);
    if (!blocks)
        return false;
    sqlite3_bind_int64(blocks, 1, item);
    sqlite3_bind_int64(blocks, 2, dais_db_clamp(end));
    while (!failure && dais_db_next(store->db, blocks, &failure)) {
        if ((DaisTime)sqlite3_column_int64(blocks, 1) <= *latest)
            continue;
        g_autoptr(GArray) samples = dais_samples_new();
        unpack_block(store, blocks, *latest, end, samples, &failure);
        for (guint i = 0; i < samples->len; i++)
            *latest = MAX(*latest, g_array_index(samples, DaisSample, i).time);
    }
    return dais_passed(failure, error);
}

/* Appends the samples in a range: the oldest `limit`, or with `only_last` the last. */
static bool add_range(DaisStore *store, const DaisBytes *unsaved, DaisItem item,
                      const DaisHistoryQuery *range, bool only_last, GArray *track, GError **error)
{
    g_autoptr(GArray) found =
        read_range(store, item, range->start, range->end, range->limit, error);
    if (!found ||
        !dais_journal_search(store, unsaved, item, range->start, range->end, found, error))
        return false;
    trim(found, range->limit, range->end);
    for (guint i = only_last ? MAX(found->len, 1) - 1 : 0; i < found->len; i++) {
        const DaisSample sample = dais_sample_copy(g_array_index(found, DaisSample, i));
        g_array_append_val(track, sample);
    }
    return true;
}

static bool add_previous(DaisStore *store, const DaisBytes *unsaved, DaisItem item, DaisTime time,
                         GArray *track, GError **error)
{
    DaisHistoryQuery before = {0, time - 1, G_MAXUINT};
    return time == 0 || (find_latest(store, item, before.end, &before.start, error) &&
                         add_range(store, unsaved, item, &before, true, track, error));
}

bool dais_store_history(DaisStore *store, const DaisHistoryQuery *query, const DaisItem *items,
                        const GPtrArray *tracks, GError **error)
{
    g_return_val_if_fail(query->limit > 0, false);
    DAIS_LOCK(&store->mutex);
    /* A small journal is searched instead: folding at each query would make tiny segments.
     * So is a large one, and what is pending, while the disk takes no writes. */
    g_auto(DaisBytes) unsaved = {0};
    if (!dais_journal_flush(store, NULL) ||
        (store->journal_bytes >= SEARCH_BYTES && !dais_journal_fold(store, NULL)))
        unsaved = dais_journal_copy_pending(store);
    bool ok = true;
    for (guint i = 0; ok && i < tracks->len; i++) {
        GArray *track = tracks->pdata[i];
        if (!items[i])
            continue;
        ok = (!query->with_previous ||
              add_previous(store, &unsaved, items[i], query->start, track, error)) &&
             add_range(store, &unsaved, items[i], query, false, track, error);
        dais_samples_sort(track);
    }
    return ok;
}

/* Packs the part of a row that starts at `from`, less the samples that are
 * stored already: importing a file again must not make the store grow. */
static bool save_block(DaisStore *store, DaisSegment *segment, const DaisHistoryRow *row,
                       guint from, GError **error)
{
    const DaisSample *samples = &g_array_index(row->samples, DaisSample, from);
    const guint count = MIN(row->samples->len - from, BLOCK_SAMPLES);
    g_autoptr(GArray) stored = row->existed ? read_range(store, row->item, samples[0].time,
                                                         samples[count - 1].time, G_MAXUINT, error)
                                            : dais_samples_new();
    if (!stored)
        return false;
    const DaisSample *old = (const DaisSample *)stored->data;
    g_auto(DaisBytes) block = {0};
    DaisPackState state = {0};
    for (guint i = 0, j = 0; i < count; i++) {
        while (j < stored->len && old[j].time < samples[i].time)
            j++;
        if (j < stored->len && dais_sample_equal(&old[j], &samples[i]))
            continue;
        uint64_t scratch[2];
        const DaisPacked packed = dais_packed_of(&samples[i], scratch);
        dais_bytes_pack(&block, &state, &packed);
        dais_segment_cover(segment, samples[i].time);
    }
    return !block.size ||
           dais_segment_put(store, segment, row->item, block.data, block.size, error);
}

bool dais_history_save(DaisStore *store, const GArray *rows, GError **error)
{
    bool more = true;
    for (guint from = 0; more; from += BLOCK_SAMPLES) {
        DaisSegment segment = {0};
        more = false;
        for (guint i = 0; i < rows->len; i++) {
            const DaisHistoryRow *row = &g_array_index(rows, DaisHistoryRow, i);
            if (from < row->samples->len && !save_block(store, &segment, row, from, error))
                return false;
            more |= from + BLOCK_SAMPLES < row->samples->len;
        }
        if (!dais_segment_finish(store, &segment, error))
            return false;
    }
    return true;
}

bool dais_history_drop(DaisStore *store, DaisItem item, GError **error)
{
    return dais_db_run_with(
        store->db, "DELETE FROM history WHERE place IN (SELECT number << 32 | ? FROM segment)",
        item, error);
}

bool dais_history_check(DaisStore *store, GError **error)
{
    GError *failure = NULL;
    g_autoptr(DaisQuery) blocks = dais_db_query(store->db, "SELECT samples FROM history", &failure);
    while (!failure && dais_db_next(store->db, blocks, &failure))
        unpack_block(store, blocks, 1, 0, NULL, &failure);
    return dais_passed(failure, error);
}
