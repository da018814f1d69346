/* The views `source:<SourceID>`, in which a system finds the plant under its own names.
 * docs/cir.md says what comes of names that clash, and of cycles.
 *
 * A view is arranged when it is first looked at after a change that concerns it. */
#pragma once

#include "model/commit.h"
#include "model/view.h"

#define DAIS_SOURCE_VIEW_PREFIX "source:"

typedef struct DaisSourceViews DaisSourceViews;

DaisSourceViews *dais_source_views_new(DaisModel *model);
void dais_source_views_free(DaisSourceViews *views);

/* These two take DAIS_WALK. A source has a view while it has entries. */
GPtrArray *dais_source_view_names(DaisModel *model);
bool dais_source_view_open(DaisSourceViews *views, const char *name, DaisView *view);

/* It grows whenever a name may have come to mean something else. 0 for other views. */
uint64_t dais_source_view_version(const DaisView *view);
