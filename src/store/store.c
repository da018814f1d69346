/* Opening and closing the store, and saving changes of structure. */
#include "model/builtin.h"
#include "store/format.h"
#include "store/internal.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

/* The journal knows items by number and holds their latest values, so it must
 * be folded before a plan rewrites or removes a live one. */
static bool needs_fold(const DaisModel *model, const DaisPlan *plan)
{
    for (guint i = 0; i < plan->items->len; i++) {
        const DaisItemRow *row = &g_array_index(plan->items, DaisItemRow, i);
        if (row->existed && dais_item_is_live(model, row->item))
            return true;
    }
    for (guint i = 0; i < plan->removed_items->len; i++)
        if (dais_item_is_live(model, g_array_index(plan->removed_items, DaisItem, i)))
            return true;
    return plan->history->len > 0;
}

static bool write_plan(DaisStore *store, uint64_t sequence, const DaisPlan *plan, GError **error)
{
    DAIS_LOCK(&store->mutex);
    if ((needs_fold(store->model, plan) && !dais_journal_fold(store, error)) ||
        !dais_db_begin(store->db, error))
        return false;
    const bool ok =
        dais_rows_save(store, plan, error) && dais_history_save(store, plan->history, error) &&
        dais_db_run_with(store->db, "UPDATE state SET sequence = ?", (int64_t)sequence, error);
    return dais_db_end(store->db, ok, error);
}

static bool count_commit(DaisStore *store, DaisTicks began, bool ok)
{
    store->commit_time += dais_ticks() - began;
    store->commits++;
    store->failures += !ok;
    return ok;
}

static bool save_plan(void *store, uint64_t sequence, const DaisPlan *plan, GError **error)
{
    const DaisTicks began = dais_ticks();
    return count_commit(store, began, write_plan(store, sequence, plan, error));
}

static bool save_writes(void *store, uint64_t sequence, const DaisWrite *writes, size_t count,
                        DaisDurability durability, GError **error)
{
    const DaisTicks began = dais_ticks();
    return count_commit(store, began,
                        dais_journal_save(store, sequence, writes, count, durability, error));
}

DaisStoreFigures dais_store_figures(DaisStore *store)
{
    return (DaisStoreFigures){store->commits, store->failures, store->commit_time};
}

/* flock is apart from the locks that SQLite takes, so a backup can still read
 * the file; and the kernel lets go of it however the process ends. */
static bool lock_file(DaisStore *store, const char *path, GError **error)
{
    store->lock_fd = open(path, O_RDWR | O_CLOEXEC | O_CREAT | O_EXCL, 0640);
    const bool created = store->lock_fd >= 0;
    if (!created && errno == EEXIST)
        store->lock_fd = open(path, O_RDWR | O_CLOEXEC);
    if (store->lock_fd < 0)
        return dais_fail(error, DAIS_ERROR_STORE, "%s: cannot open the store: %s", path,
                         g_strerror(errno));
    if (flock(store->lock_fd, LOCK_EX | LOCK_NB) != 0)
        return dais_fail(error, DAIS_ERROR_STORE, "%s: %s", path,
                         errno == EWOULDBLOCK ? "the store is in use by another daisd"
                                              : g_strerror(errno));
    store->created = created;
    return true;
}

static bool connect_db(DaisStore *store, const char *path, GError **error)
{
    store->db = dais_db_open(path, SQLITE_OPEN_READWRITE, error);
    /* The page size takes effect only in a new file. */
    return store->db && dais_db_script(store->db, "PRAGMA page_size = 16384", error) &&
           dais_format_migrate(store->db, DAIS_MIGRATIONS, DAIS_STORE_FORMAT, error) &&
           dais_db_script(store->db,
                          "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"
                          "PRAGMA journal_size_limit = 67108864; PRAGMA secure_delete = OFF",
                          error);
}

DaisStore *dais_store_open(const char *path, DaisModel *model, GError **error)
{
    DaisStore *store = g_new0(DaisStore, 1);
    store->model = model;
    store->keeper = (DaisKeeper){save_plan, save_writes, store};
    pthread_mutex_init(&store->mutex, NULL);
    pthread_mutex_init(&store->pending_mutex, NULL);
    dais_retention_start(store);
    dais_model_set_keeper(model, &store->keeper);
    if (lock_file(store, path, error) && connect_db(store, path, error) &&
        dais_journal_fold(store, error) && dais_rows_load(store, error) &&
        dais_builtin_install(model, error) && dais_journal_start(store, error))
        return store;
    dais_store_abandon(store);
    return NULL;
}

void dais_store_close(DaisStore *store)
{
    g_autoptr(GError) error = NULL;
    dais_model_set_keeper(store->model, NULL);
    dais_worker_free(store->flusher);
    if (store->flusher && !dais_journal_flush(store, &error))
        g_warning("the latest values are lost: %s", error->message);
    g_clear_pointer(&store->db, dais_db_close);
    /* Last, since closing any descriptor of a file drops SQLite's locks on it. */
    if (store->lock_fd >= 0)
        close(store->lock_fd);
    dais_bytes_clear(&store->pending);
    pthread_mutex_destroy(&store->mutex);
    pthread_mutex_destroy(&store->pending_mutex);
    g_free(store);
}

void dais_store_abandon(DaisStore *store)
{
    g_autofree char *path = store->created && store->db ? g_strdup(dais_db_path(store->db)) : NULL;
    dais_store_close(store);
    static const char *const endings[] = {"", "-wal", "-shm"};
    for (size_t i = 0; path && i < G_N_ELEMENTS(endings); i++) {
        g_autofree char *file = g_strconcat(path, endings[i], NULL);
        unlink(file);
    }
}

void dais_store_set_progress(DaisStore *store, DaisProgress progress)
{
    DAIS_LOCK(&store->mutex);
    store->progress = progress;
}

bool dais_store_check(DaisStore *store, GError **error)
{
    DAIS_LOCK(&store->mutex);
    g_autoptr(DaisQuery) query = dais_db_query(store->db, "PRAGMA integrity_check(1)", error);
    if (!query || !dais_db_next(store->db, query, error))
        return false;
    const char *verdict = (const char *)sqlite3_column_text(query, 0);
    return g_strcmp0(verdict, "ok") == 0 ? dais_history_check(store, error)
                                         : dais_db_damaged(store->db, verdict, error);
}
