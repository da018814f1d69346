#include "store/format.h"

#define APPLICATION_ID 0x44414953 /* "DAIS" */

const DaisMigration DAIS_MIGRATIONS[] = {
    {"CREATE TABLE state (sequence INTEGER NOT NULL, event_serial INTEGER NOT NULL);"
     "INSERT INTO state VALUES (0, 0);"
     "CREATE TABLE node (number INTEGER PRIMARY KEY, id BLOB NOT NULL, kind INTEGER NOT NULL,"
     " parent INTEGER NOT NULL, type INTEGER NOT NULL, key TEXT, label TEXT NOT NULL, name TEXT,"
     " description TEXT, document TEXT, data_type INTEGER, minimum REAL, maximum REAL);"
     "CREATE TABLE item (number INTEGER PRIMARY KEY, node INTEGER NOT NULL,"
     " property INTEGER NOT NULL, access INTEGER NOT NULL, live INTEGER NOT NULL,"
     " initial INTEGER NOT NULL, value, time INTEGER NOT NULL, quality INTEGER NOT NULL,"
     " user_quality INTEGER NOT NULL);"
     "CREATE TABLE journal (sequence INTEGER PRIMARY KEY, writes BLOB NOT NULL);"
     "CREATE TABLE segment (number INTEGER PRIMARY KEY, first_time INTEGER NOT NULL,"
     " last_time INTEGER NOT NULL, bytes INTEGER NOT NULL, stored INTEGER NOT NULL);"
     "CREATE TABLE history (place INTEGER PRIMARY KEY, samples BLOB NOT NULL);"
     "CREATE TABLE event (serial INTEGER PRIMARY KEY, time INTEGER, format INTEGER,"
     " severity INTEGER, source BLOB, category BLOB, space BLOB, condition INTEGER,"
     " changes INTEGER, state INTEGER, quality INTEGER, ack_required INTEGER, activation INTEGER,"
     " active_time INTEGER, property BLOB, value BLOB, pathname TEXT, message TEXT,"
     " category_name TEXT, actor TEXT, space_name TEXT, condition_name TEXT, logic TEXT,"
     " logged INTEGER);"
     "CREATE INDEX event_by_time ON event (time);"
     "CREATE TABLE alarm (source BLOB, space BLOB, state INTEGER, quality INTEGER,"
     " condition INTEGER, activation INTEGER, serial INTEGER, time INTEGER, active_time INTEGER,"
     " space_active_time INTEGER, inactive_time INTEGER, ack_time INTEGER, acknowledger TEXT,"
     " comment TEXT, PRIMARY KEY (source, space)) WITHOUT ROWID;",
     NULL},
};

const int DAIS_STORE_FORMAT = G_N_ELEMENTS(DAIS_MIGRATIONS);

bool dais_format_read(DaisDb *db, int *format, GError **error)
{
    int64_t application = 0, version = 0, tables = 0;
    if (!dais_db_integer(db, "PRAGMA application_id", &application, error) ||
        !dais_db_integer(db, "PRAGMA user_version", &version, error) ||
        !dais_db_integer(db, "SELECT count(*) FROM sqlite_schema", &tables, error))
        return false;
    const bool empty = application == 0 && version == 0 && tables == 0;
    if (!empty && (application != APPLICATION_ID || version < 1))
        return dais_fail(error, DAIS_ERROR_STORE, "%s: this database is not a daisd store",
                         dais_db_path(db));
    *format = (int)version;
    return true;
}

bool dais_format_migrate(DaisDb *db, const DaisMigration *steps, int count, GError **error)
{
    int format = 0;
    if (!dais_format_read(db, &format, error))
        return false;
    if (format > count)
        return dais_fail(error, DAIS_ERROR_STORE,
                         "%s: the store has format %d, from a newer daisd; this one reads up to %d",
                         dais_db_path(db), format, count);
    if (format == count)
        return true;
    if (!dais_db_begin(db, error))
        return false;
    bool ok = true;
    for (; ok && format < count; format++)
        ok = dais_db_script(db, steps[format].sql, error) &&
             (!steps[format].finish || steps[format].finish(db, error));
    g_autofree char *stamp = g_strdup_printf("PRAGMA application_id = %d; PRAGMA user_version = %d",
                                             APPLICATION_ID, count);
    return dais_db_end(db, ok && dais_db_script(db, stamp, error), error);
}
