/* Finding the nodes and items that pass a filter. */
#pragma once

#include "model/view.h"

/* A filter_criteria of DAIS: a pattern over the whole pathname, or "xpath:" and an
 * expression on the node. */
typedef struct DaisFilter DaisFilter;

DaisFilter *dais_filter_new(const char *criteria, GError **error);
void dais_filter_free(DaisFilter *filter);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisFilter, dais_filter_free)

typedef struct {
    const DaisView *view;
    DaisNode start;
    bool deep; /* Everything below `start`, not only what is directly in it. */
    const DaisFilter *filter;
    GHashTable *types;  /* Numbers of the node types that pass; NULL for all. */
    GHashTable *nodes;  /* Likewise, of the nodes themselves. */
    DaisType data_type; /* For items: the canonical type, or none for all. */
    DaisAccess access;  /* For items: they must have one of these rights. */
} DaisBrowse;

/* Return arrays of DaisNode and DaisItem: parents before children, siblings in
 * label order. They need DAIS_WALK, and fail if an expression takes too much work. */
GArray *dais_browse_nodes(const DaisBrowse *browse, GError **error);
GArray *dais_browse_items(const DaisBrowse *browse, GError **error);
