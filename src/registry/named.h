/* Every view that a client can ask for by name. Both calls take DAIS_WALK. */
#pragma once

#include "registry/views.h"

/* "default", "schema", and then the views of the sources. */
GPtrArray *dais_view_names(DaisModel *model);

bool dais_view_open(DaisModel *model, DaisSourceViews *sources, const char *name, DaisView *view,
                    GError **error);
