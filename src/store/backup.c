/* Copying a store, which another process may be serving. */
#include "store/format.h"
#include "store/store.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <unistd.h>

static bool copy_into(const char *path, const char *target, GError **error)
{
    int format = 0;
    g_autoptr(DaisDb) db = dais_db_open(path, SQLITE_OPEN_READWRITE, error);
    if (!db || !dais_format_read(db, &format, error))
        return false;
    if (format == 0)
        return dais_fail(error, DAIS_ERROR_STORE, "%s: this is not a daisd store", path);
    DaisQuery *query = dais_db_query(db, "VACUUM INTO ?", error);
    if (!query)
        return false;
    sqlite3_bind_text(query, 1, target, -1, SQLITE_STATIC);
    return dais_db_run(db, query, error);
}

bool dais_store_backup(const char *path, const char *target, GError **error)
{
    if (g_file_test(target, G_FILE_TEST_EXISTS))
        return dais_fail(error, DAIS_ERROR_DUPLICATE, "%s exists; a backup overwrites nothing",
                         target);
    /* The copy takes its name only once it is whole. */
    g_autofree char *absolute = g_canonicalize_filename(target, NULL),
                    *partial = g_strconcat(absolute, ".XXXXXX", NULL);
    const int fd = g_mkstemp_full(partial, O_RDWR | O_CLOEXEC, 0640);
    if (fd < 0)
        return dais_fail(error, DAIS_ERROR_STORE, "%s: %s", target, g_strerror(errno));
    const bool ok = copy_into(path, partial, error) &&
                    ((fsync(fd) == 0 && g_rename(partial, absolute) == 0) ||
                     dais_fail(error, DAIS_ERROR_STORE, "%s", g_strerror(errno)));
    close(fd);
    if (!ok) {
        unlink(partial);
        g_prefix_error(error, "no backup was made in %s: ", target);
    }
    return ok;
}
