/* One SQLite connection, with its statements kept prepared and its failures
 * turned into errors that name the file. For one thread at a time. */
#pragma once

#include "base/error.h"

#include <sqlite3.h>
#include <stdint.h>

typedef struct DaisDb DaisDb;

DaisDb *dais_db_open(const char *path, int flags, GError **error);
void dais_db_close(DaisDb *db);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisDb, dais_db_close)

const char *dais_db_path(const DaisDb *db);

/* A statement in use: g_autoptr resets it for the next user. */
typedef sqlite3_stmt DaisQuery;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisQuery, sqlite3_reset)

/* `sql` must be a static string. */
DaisQuery *dais_db_query(DaisDb *db, const char *sql, GError **error);

/* True for a row. At the end, and on failure, false; only failure sets `error`,
 * which must not be NULL. */
bool dais_db_next(DaisDb *db, DaisQuery *query, GError **error);

/* Runs a statement that gives no rows, and resets it. */
bool dais_db_run(DaisDb *db, DaisQuery *query, GError **error);
/* The same for a static statement with one integer parameter. */
bool dais_db_run_with(DaisDb *db, const char *sql, int64_t parameter, GError **error);
bool dais_db_script(DaisDb *db, const char *sql, GError **error);
/* The first column of the first row; 0 if there is none. */
bool dais_db_integer(DaisDb *db, const char *sql, int64_t *result, GError **error);

bool dais_db_begin(DaisDb *db, GError **error);
/* Commits if `ok`, and rolls back if not or if that fails. */
bool dais_db_end(DaisDb *db, bool ok, GError **error);

/* SQLite's integers are signed, and a client may send any time at all. */
static inline int64_t dais_db_clamp(uint64_t number)
{
    return (int64_t)MIN(number, (uint64_t)INT64_MAX);
}

/* Says that the file is damaged, and returns false. */
bool dais_db_damaged(const DaisDb *db, const char *what, GError **error);
