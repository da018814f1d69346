#include "import/import.h"
#include "model/view.h"
#include "unit.h"

#include <string.h>

static struct {
    const char *path;
    void (*run)(void);
} cases[256];
static size_t n_cases;

void unit_register(const char *path, void (*run)(void))
{
    cases[n_cases].path = path;
    cases[n_cases++].run = run;
}

DaisModel *unit_model(void)
{
    DaisModel *model = dais_model_new();
    g_assert_true(dais_builtin_install(model, NULL));
    return model;
}

void unit_import(DaisModel *model, const char *name, const char *text)
{
    static const DaisImportOptions options = {0};
    g_autoptr(DaisRegistry) registry = dais_registry_new(model);
    DAIS_EDIT(model);
    g_autoptr(DaisImport) import = dais_import_new(model, registry, &options);
    g_autoptr(GBytes) bytes = g_bytes_new_static(text, strlen(text));
    GError *error = NULL;
    if (dais_import_bytes(import, name, bytes, &error))
        dais_import_commit(import, &error);
    g_assert_no_error(error);
}

void unit_commit(DaisModel *model, DaisChange *change)
{
    GError *error = NULL;
    dais_model_commit(model, change, &error);
    g_assert_no_error(error);
    dais_change_free(change);
}

void unit_remove(DaisModel *model, const char *element_id)
{
    DaisChange *change = dais_change_new();
    dais_change_remove(change, dais_object_id(element_id));
    unit_commit(model, change);
}

DaisItem unit_item(DaisModel *model, const char *pathname)
{
    const DaisView view = dais_view_default(model);
    DAIS_READ(model);
    return dais_view_resolve_item(&view, pathname);
}

void unit_write(DaisModel *model, const char *pathname, DaisSample sample)
{
    DaisWrite write = {unit_item(model, pathname), DAIS_FAULT_NONE, sample};
    g_assert_true(dais_model_write(model, &write, 1, NULL, DAIS_DURABLE, NULL));
    g_assert_cmpint(write.fault, ==, DAIS_FAULT_NONE);
    dais_writes_clear(&write, 1);
}

char *unit_scratch(const char *name)
{
    g_mkdir_with_parents(g_get_user_data_dir(), 0700);
    return g_build_filename(g_get_user_data_dir(), name, NULL);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
    for (size_t i = 0; i < n_cases; i++)
        g_test_add_func(cases[i].path, cases[i].run);
    return g_test_run();
}
