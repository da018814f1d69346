#include "store/db.h"

struct DaisDb {
    sqlite3 *handle;
    char *path;
    GHashTable *statements; /* By the address of their text. */
};

/* SQLite does not pass on why a commit could not be written, but the log's file knows. */
static int system_error(const DaisDb *db)
{
    sqlite3_file *log = NULL;
    int number = 0;
    if (sqlite3_extended_errcode(db->handle) == SQLITE_IOERR_WRITE &&
        sqlite3_file_control(db->handle, "main", SQLITE_FCNTL_JOURNAL_POINTER, &log) == SQLITE_OK &&
        log && log->pMethods)
        log->pMethods->xFileControl(log, SQLITE_FCNTL_LAST_ERRNO, &number);
    return number ? number : sqlite3_system_errno(db->handle);
}

static bool failed(const DaisDb *db, GError **error)
{
    const int code = sqlite3_errcode(db->handle) & 0xff;
    const int system = system_error(db);
    if (code == SQLITE_CORRUPT)
        return dais_db_damaged(db, sqlite3_errmsg(db->handle), error);
    if (code == SQLITE_NOTADB)
        return dais_fail(error, DAIS_ERROR_STORE, "%s: this is not a daisd store", db->path);
    if (sqlite3_extended_errcode(db->handle) == SQLITE_READONLY_DIRECTORY)
        return dais_fail(error, DAIS_ERROR_STORE,
                         "%s: its folder is read-only, and the store keeps its log there",
                         db->path);
    if ((code == SQLITE_IOERR || code == SQLITE_CANTOPEN) && system)
        return dais_fail(error, DAIS_ERROR_STORE, "%s: %s (%s)", db->path,
                         sqlite3_errmsg(db->handle), g_strerror(system));
    return dais_fail(error, DAIS_ERROR_STORE, "%s: %s", db->path, sqlite3_errmsg(db->handle));
}

bool dais_db_damaged(const DaisDb *db, const char *what, GError **error)
{
    return dais_fail(error, DAIS_ERROR_STORE, "%s: the store is damaged (%s); restore a backup",
                     db->path, what);
}

static void finalize(gpointer statement)
{
    sqlite3_finalize(statement);
}

DaisDb *dais_db_open(const char *path, int flags, GError **error)
{
    g_autoptr(DaisDb) db = g_new0(DaisDb, 1);
    db->path = g_strdup(path);
    db->statements = g_hash_table_new_full(NULL, NULL, NULL, finalize);
    /* An absolute name cannot be taken for ":memory:" or a "file:" URI. */
    g_autofree char *absolute = g_canonicalize_filename(path, NULL);
    if (sqlite3_open_v2(absolute, &db->handle, flags | SQLITE_OPEN_NOMUTEX, NULL) != SQLITE_OK) {
        failed(db, error);
        return NULL;
    }
    sqlite3_busy_timeout(db->handle, 5000);
    return g_steal_pointer(&db);
}

void dais_db_close(DaisDb *db)
{
    g_hash_table_unref(db->statements);
    sqlite3_close(db->handle);
    g_free(db->path);
    g_free(db);
}

const char *dais_db_path(const DaisDb *db)
{
    return db->path;
}

DaisQuery *dais_db_query(DaisDb *db, const char *sql, GError **error)
{
    DaisQuery *query = g_hash_table_lookup(db->statements, sql);
    if (query)
        return query;
    if (sqlite3_prepare_v3(db->handle, sql, -1, SQLITE_PREPARE_PERSISTENT, &query, NULL)) {
        failed(db, error);
        return NULL;
    }
    g_hash_table_insert(db->statements, (gpointer)sql, query);
    return query;
}

bool dais_db_next(DaisDb *db, DaisQuery *query, GError **error)
{
    const int result = sqlite3_step(query);
    return result == SQLITE_ROW || (result != SQLITE_DONE && failed(db, error));
}

bool dais_db_run(DaisDb *db, DaisQuery *query, GError **error)
{
    const bool ok = sqlite3_step(query) == SQLITE_DONE || failed(db, error);
    sqlite3_reset(query);
    return ok;
}

bool dais_db_run_with(DaisDb *db, const char *sql, int64_t parameter, GError **error)
{
    DaisQuery *query = dais_db_query(db, sql, error);
    if (!query)
        return false;
    sqlite3_bind_int64(query, 1, parameter);
    return dais_db_run(db, query, error);
}

bool dais_db_script(DaisDb *db, const char *sql, GError **error)
{
    return sqlite3_exec(db->handle, sql, NULL, NULL, NULL) == SQLITE_OK || failed(db, error);
}

bool dais_db_integer(DaisDb *db, const char *sql, int64_t *result, GError **error)
{
    g_autoptr(DaisQuery) query = dais_db_query(db, sql, error);
    if (!query)
        return false;
    const int status = sqlite3_step(query);
    *result = status == SQLITE_ROW ? sqlite3_column_int64(query, 0) : 0;
    return status == SQLITE_ROW || status == SQLITE_DONE || failed(db, error);
}

bool dais_db_begin(DaisDb *db, GError **error)
{
    return dais_db_script(db, "BEGIN IMMEDIATE", error);
}

bool dais_db_end(DaisDb *db, bool ok, GError **error)
{
    if (ok && dais_db_script(db, "COMMIT", error))
        return true;
    if (!sqlite3_get_autocommit(db->handle))
        dais_db_script(db, "ROLLBACK", NULL);
    return false;
}
