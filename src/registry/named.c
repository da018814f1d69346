#include "registry/named.h"

#include <string.h>

static const struct {
    const char *name;
    DaisView (*make)(DaisModel *model);
} VIEWS[] = {{"default", dais_view_default}, {"schema", dais_view_schema}};

GPtrArray *dais_view_names(DaisModel *model)
{
    GPtrArray *names = dais_source_view_names(model);
    for (size_t i = 0; i < G_N_ELEMENTS(VIEWS); i++)
        g_ptr_array_insert(names, (gint)i, g_strdup(VIEWS[i].name));
    return names;
}

bool dais_view_open(DaisModel *model, DaisSourceViews *sources, const char *name, DaisView *view,
                    GError **error)
{
    for (size_t i = 0; i < G_N_ELEMENTS(VIEWS); i++) {
        if (strcmp(name, VIEWS[i].name) == 0) {
            *view = VIEWS[i].make(model);
            return true;
        }
    }
    return dais_source_view_open(sources, name, view) ||
           dais_fail(error, DAIS_ERROR_NOT_FOUND, "there is no view called \"%s\"", name);
}
