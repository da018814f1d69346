/* Keeps history within its limits, by dropping whole segments, the earliest stored first.
 *
 * A system clock that is set wrong must not age anything. So there is a second one, which
 * starts from it and then follows the ticks. What is stored is stamped by the later of the
 * two, and its age is judged by the earlier. */
#include "store/internal.h"

#define LEAST_JUMP 5.0 /* Seconds; the clocks are not read at the very same moment. */

static double skew(void)
{
    return (double)dais_time_now() / DAIS_TIME_SECOND - (double)dais_ticks() / DAIS_SECOND;
}

/* How far the system clock has been set forward, or with -1 back, since the opening. */
static DaisTime leap(const DaisStore *store, int direction)
{
    const double seconds = direction * (skew() - store->opening_skew);
    return seconds > 0 ? (DaisTime)(seconds * DAIS_TIME_SECOND) : 0;
}

void dais_retention_start(DaisStore *store)
{
    store->opening_skew = store->seen_skew = skew();
}

int64_t dais_retention_stamp(const DaisStore *store)
{
    return dais_db_clamp(dais_time_now() + leap(store, -1));
}

int64_t dais_retention_cutoff(const DaisStore *store, DaisTime time)
{
    const DaisTime ahead = leap(store, 1);
    return dais_db_clamp(time - MIN(time, ahead));
}

void dais_retention_watch_clock(DaisStore *store)
{
    const double now = skew(), jump = now - store->seen_skew;
    if (fabs(jump) >= LEAST_JUMP)
        g_warning("the system clock has jumped %s by %.0f s; new time stamps follow it",
                  jump > 0 ? "forward" : "back", fabs(jump));
    store->seen_skew = now;
}

/* A segment that seems old stays while one before it is young: its stamp is wrong. */
static bool find_last_to_drop(DaisStore *store, int64_t *number, GError **error)
{
    const DaisTime now = dais_time_now();
    GError *failure = NULL;
    g_autoptr(DaisQuery) query = dais_db_query(
        store->db,
        "SELECT max(number) FROM (SELECT number, stored,"
        " sum(bytes) OVER (ORDER BY number DESC) AS kept FROM segment)"
        " WHERE kept > ?2 OR stored < ?1 AND number < (SELECT coalesce(min(number), 1 << 32)"
        " FROM segment WHERE stored BETWEEN ?1 AND ?3)",
        error);
    if (!query)
        return false;
    sqlite3_bind_int64(query, 1, dais_retention_cutoff(store, now - MIN(now, store->limits.age)));
    sqlite3_bind_int64(query, 2, dais_db_clamp(store->limits.bytes));
    sqlite3_bind_int64(query, 3, dais_retention_stamp(store));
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
