/* Which events a subscriber wants. */
#pragma once

#include "expr/expr.h"
#include "store/events.h"

/* An empty list, or a NULL expression, passes all. Lists are sets of DaisId. */
typedef struct {
    uint32_t formats, low_severity, high_severity;
    GHashTable *categories; /* A main category stands for all below it. */
    GHashTable *areas,
        *sources; /* An event must be in one of the areas, and from one of the sources. */
    GHashTable *types;
    DaisExpr *category_expr, *source_expr;
} DaisEventFilter;

/* One that passes everything. */
DaisEventFilter *dais_event_filter_new(void);
void dais_event_filter_free(DaisEventFilter *filter);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisEventFilter, dais_event_filter_free)

void dais_id_set_add(GHashTable *set, DaisId id);

/* Takes the events that do not pass out of the array. In a view other than the
 * default, only events whose source is in it pass. Takes DAIS_READ, briefly. */
void dais_event_filter_apply(const DaisEventFilter *filter, const DaisView *view,
                             GPtrArray *events);
