#include "daemon/core.h"

#include "base/program.h"
#include "daemon/terminal.h"

#include <malloc.h>

bool dais_core_open(DaisCore *core, const DaisSettings *settings, GError **error)
{
    core->model = dais_model_new();
    core->store = dais_store_open(settings->db, core->model, error);
    if (!core->store)
        return false;
    core->registry = dais_registry_new(core->model);
    return true;
}

void dais_core_close(DaisCore *core)
{
    g_clear_pointer(&core->registry, dais_registry_free);
    if (core->store)
        (core->keep ? dais_store_close : dais_store_abandon)(core->store);
    g_clear_pointer(&core->model, dais_model_free);
}

static bool read_all(DaisImport *import, const DaisSettings *settings, GPtrArray *series,
                     GError **error)
{
    for (char **file = settings->files; file && *file; file++)
        if (!dais_import_file(import, *file, error))
            return false;
    for (char **file = settings->replays; series && file && *file; file++) {
        DaisSeries *read = dais_import_series(import, *file, error);
        if (!read)
            return false;
        g_ptr_array_add(series, read);
    }
    return dais_import_commit(import, error);
}

static bool import_and_report(DaisCore *core, const DaisSettings *settings, GPtrArray *series,
                              GError **error)
{
    DaisImportOptions options = settings->import;
    options.progress = dais_show_progress;
    DAIS_EDIT(core->model);
    g_autoptr(DaisImport) import = dais_import_new(core->model, core->registry, &options);
    dais_store_set_progress(core->store, dais_show_progress);
    const bool ok = read_all(import, settings, series, error);
    dais_store_set_progress(core->store, NULL);
    dais_show_progress(NULL, 0);
    const GPtrArray *warnings = dais_import_warnings(import),
                    *summaries = dais_import_summaries(import);
    for (guint i = 0; ok && i < warnings->len; i++)
        dais_complain(0, "warning: %s", (const char *)warnings->pdata[i]);
    for (guint i = 0; ok && i < summaries->len; i++)
        dais_complain(0, "imported %s", (const char *)summaries->pdata[i]);
    return ok;
}

bool dais_core_import(DaisCore *core, const DaisSettings *settings, GPtrArray *series,
                      GError **error)
{
    core->keep = import_and_report(core, settings, series, error);
    malloc_trim(0); /* A large import needs several times the memory of the model it makes. */
    return core->keep;
}
