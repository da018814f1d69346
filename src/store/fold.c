/* Folds the journal, which is in order of time, into history, which is by item. */
#include "store/internal.h"

typedef struct {
    DaisItem item;
    DaisPackState state;
    DaisBytes block;
    DaisType last_type; /* The last sample's value ends the block. */
    size_t last_size;
} Track;

typedef struct {
    GArray *tracks;
    GArray *track_of; /* By item number: the track's index plus one. */
    DaisSegment segment;
    int64_t sequence;
    DaisItem only; /* If not 0, other items are passed over. */
} Fold;

static void clear_track(gpointer track)
{
    dais_bytes_clear(&((Track *)track)->block);
}

static Track *track_for(Fold *fold, DaisItem item)
{
    const guint place = item - fold->only;
    if (place >= fold->track_of->len)
        g_array_set_size(fold->track_of, place + 1);
    uint32_t *index = &g_array_index(fold->track_of, uint32_t, place);
    if (*index == 0) {
        const Track track = {.item = item};
        *index = g_array_append_val(fold->tracks, track)->len;
    }
    return &g_array_index(fold->tracks, Track, *index - 1);
}

static const uint8_t *sort_batch(Fold *fold, const uint8_t *in, const uint8_t *end)
{
    uint64_t count = 0, item = 0, step = 0;
    DaisPacked sample = {0};
    for (in = dais_unpack_number(in, end, &count); in && count > 0; count--) {
        in = dais_unpack(dais_unpack_step(in, end, &step), end, &sample);
        item += step;
        if (!in || item > DAIS_MAX_ITEMS)
            return NULL;
        if (fold->only && item != fold->only)
            continue;
        Track *track = track_for(fold, (DaisItem)item);
        /* Batches mostly repeat their order, and each block is a cache miss. */
        if (track + 8 < &g_array_index(fold->tracks, Track, fold->tracks->len))
            __builtin_prefetch(track[8].block.data + track[8].block.size, 1);
        dais_bytes_pack(&track->block, &track->state, &sample);
        track->last_type = sample.type;
        track->last_size = sample.size;
        dais_segment_cover(&fold->segment, sample.state.time);
    }
    return in;
}

static bool sort_batches(Fold *fold, const uint8_t *in, size_t size)
{
    const uint8_t *end = in ? in + size : NULL;
    while (in && in < end)
        in = sort_batch(fold, in, end);
    return in != NULL;
}

static bool read_journal(DaisStore *store, Fold *fold, GError **error)
{
    g_autoptr(DaisQuery) rows =
        dais_db_query(store->db, "SELECT sequence, writes FROM journal ORDER BY sequence", error);
    while (rows && dais_db_next(store->db, rows, error)) {
        fold->sequence = sqlite3_column_int64(rows, 0);
        const uint8_t *batches = sqlite3_column_blob(rows, 1);
        if (!sort_batches(fold, batches, (size_t)sqlite3_column_bytes(rows, 1)))
            return dais_db_damaged(store->db, "a row of the journal cannot be read", error);
    }
    return !*error;
}

static gint compare_items(gconstpointer a, gconstpointer b)
{
    return (gint)((const Track *)a)->item - (gint)((const Track *)b)->item;
}

static bool write_track(DaisStore *store, Fold *fold, const Track *track, GError **error)
{
    const DaisBytes *block = &track->block;
    const DaisPacked last = {track->state, track->last_type,
                             block->data + block->size - track->last_size, track->last_size};
    DaisSample sample = dais_packed_sample(&last);
    const bool ok =
        dais_rows_set_sample(store, track->item, &sample, error) &&
        dais_segment_put(store, &fold->segment, track->item, block->data, block->size, error);
    dais_value_clear(&sample.value);
    return ok;
}

static bool write_tracks(DaisStore *store, Fold *fold, GError **error)
{
    g_array_sort(fold->tracks, compare_items);
    bool ok = dais_db_script(store->db, "DELETE FROM journal", error);
    for (guint i = 0; ok && i < fold->tracks->len; i++)
        ok = write_track(store, fold, &g_array_index(fold->tracks, Track, i), error);
    return ok && dais_segment_finish(store, &fold->segment, error) &&
           dais_db_run_with(store->db, "UPDATE state SET sequence = max(sequence, ?)",
                            fold->sequence, error);
}

static Fold new_fold(DaisItem only)
{
    GArray *tracks = g_array_new(false, false, sizeof(Track));
    g_array_set_clear_func(tracks, clear_track);
    return (Fold){tracks, g_array_new(false, true, sizeof(uint32_t)), .only = only};
}

static void clear_fold(Fold *fold)
{
    g_array_unref(fold->tracks);
    g_array_unref(fold->track_of);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Fold, clear_fold)

bool dais_journal_search(DaisStore *store, const DaisBytes *unsaved, DaisItem item, DaisTime start,
                         DaisTime end, GArray *samples, GError **error)
{
    g_auto(Fold) fold = new_fold(item);
    GError *failure = NULL;
    if (read_journal(store, &fold, &failure))
        sort_batches(&fold, unsaved->data, unsaved->size);
    if (!failure && fold.tracks->len > 0) {
        const DaisBytes *block = &g_array_index(fold.tracks, Track, 0).block;
        dais_block_unpack(store, block->data, block->size, start, end, samples, &failure);
    }
    return dais_passed(failure, error);
}

bool dais_journal_fold(DaisStore *store, GError **error)
{
    g_auto(Fold) fold = new_fold(0);
    GError *failure = NULL;
    if (dais_journal_flush(store, &failure) && read_journal(store, &fold, &failure) &&
        fold.tracks->len > 0 && dais_db_begin(store->db, &failure))
        dais_db_end(store->db, write_tracks(store, &fold, &failure), &failure);
    if (!failure)
        store->journal_bytes = 0;
    return dais_passed(failure, error);
}
