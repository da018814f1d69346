/* The store's format, as the list of steps that lead to it.
 *
 * Step N turns format N into format N + 1, and an empty file is format 0. A
 * step that has been released never changes: add another. */
#pragma once

#include "store/db.h"

typedef struct {
    const char *sql;
    /* Runs after the SQL, for what SQL cannot do. May be NULL. */
    bool (*finish)(DaisDb *db, GError **error);
} DaisMigration;

extern const DaisMigration DAIS_MIGRATIONS[];
extern const int DAIS_STORE_FORMAT;

/* Reads a store's format, and refuses a file that is another program's. */
bool dais_format_read(DaisDb *db, int *format, GError **error);

/* Brings the file to format `count`, in one transaction. Refuses a newer one. */
bool dais_format_migrate(DaisDb *db, const DaisMigration *steps, int count, GError **error);
