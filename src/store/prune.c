/* Keeps history within its limits, by dropping whole segments, the earliest stored first. */
#include "store/internal.h"

static bool find_last_to_drop(DaisStore *store, int64_t *number, GError **error)
{
    const DaisTime now = dais_time_now();
    GError *failure = NULL;
    g_autoptr(DaisQuery) query =
        dais_db_query(store->db,
                      "SELECT max(number) FROM (SELECT number, stored,"
                      " sum(bytes) OVER (ORDER BY number DESC) AS kept FROM segment)"
                      " WHERE stored < ? OR kept > ?",
                      error);
    if (!query)
        return false;
    sqlite3_bind_int64(query, 1, dais_db_clamp(now - MIN(now, store->limits.age)));
    sqlite3_bind_int64(query, 2, dais_db_clamp(store->limits.bytes));
    if (dais_db_next(store->db, query, &failure))
        *number = sqlite3_column_int64(query, 0);
    return dais_passed(failure, error);
}

bool dais_history_prune(DaisStore *store, GError **error)
{
    int64_t last = 0;
    if (store->limits.age && !find_last_to_drop(store, &last, error))
        return false;
    if (last == 0)
        return true;
    if (!dais_db_begin(store->db, error))
        return false;
    const bool ok =
        dais_db_run_with(store->db, "DELETE FROM history WHERE place < (? + 1) << 32", last,
                         error) &&
        dais_db_run_with(store->db, "DELETE FROM segment WHERE number <= ?", last, error);
    return dais_db_end(store->db, ok, error);
}

bool dais_store_limit_history(DaisStore *store, DaisHistoryLimits limits, GError **error)
{
    DAIS_LOCK(&store->mutex);
    store->limits = limits;
    return dais_history_prune(store, error);
}
