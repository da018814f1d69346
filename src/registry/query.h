/* The queries of the registry. All of this needs DAIS_WALK. */
#pragma once

#include "base/pattern.h"
#include "registry/registry.h"

typedef enum {
    DAIS_CIR_REGISTRY,
    DAIS_CIR_CATEGORY,
    DAIS_CIR_ENTRY,
    DAIS_CIR_PROPERTY,
    DAIS_CIR_N_LEVELS
} DaisCirLevel;

/* One field of a filter: a member of a document of entries.h, and what it must match. */
typedef struct {
    const char *member;
    DaisPattern *pattern;
} DaisCirTest;

/* For each level, filters of which one must pass; each is an array of tests that all must. */
typedef struct {
    GPtrArray *filters[DAIS_CIR_N_LEVELS];
} DaisCirQuery;

/* Adds a filter that has no tests yet. */
GArray *dais_cir_query_add(DaisCirQuery *query, DaisCirLevel level);
void dais_cir_query_clear(DaisCirQuery *query);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DaisCirQuery, dais_cir_query_clear)

/* Hits are an array of DaisNode: entries, and registries and categories that stand alone. */
GArray *dais_cir_hits_new(void);
void dais_cir_search(const DaisRegistry *registry, const DaisCirQuery *query, GArray *hits);
/* Adds the entries of a CIRID that pass the query's entry filters. */
void dais_cir_add_members(const DaisRegistry *registry, DaisId cirid, const DaisCirQuery *query,
                          GArray *hits);
/* Adds an entry, and those of its CIRID that pass. */
void dais_cir_add_equivalents(const DaisRegistry *registry, DaisNode entry,
                              const DaisCirQuery *query, GArray *hits);
/* Adds the entries with this IDInSource, in any category; of any source if that is NULL. */
void dais_cir_add_named(const DaisModel *model, const char *source, const char *name, GArray *hits);
/* Puts them in the order of their keys, and drops repeats. */
void dais_cir_hits_sort(const DaisModel *model, GArray *hits);

/* The folders that hold entries, one for each source in each category; an array of DaisNode. */
GArray *dais_cir_source_folders(const DaisModel *model);
/* The SourceIDs that have entries, in order. The texts are the model's. */
GPtrArray *dais_cir_sources(const DaisModel *model);
