/* Condition spaces, and the categories of events.
 *
 * A space is a stored record whose document is its element of model JSON. A category
 * is a node in a tree of its own, two levels deep. */
#pragma once

#include "base/document.h"
#include "expr/expr.h"
#include "model/change.h"

#define DAIS_SPACE_SHELF "condition-spaces"
#define DAIS_RELAYED_SHELF "relayed-spaces"
#define DAIS_MAX_CONDITIONS 100 /* In one space. */

typedef struct {
    const char *name, *logic, *message;
    DaisExpr *expr;
    uint32_t severity;
    double hysteresis;
    DaisTicks delay;
} DaisCondition;

typedef struct {
    atomic_uint references;
    DaisId id, category;
    const char *name, *description, *category_name;
    bool ack_required;
    bool is_level;   /* The built-in one, whose sources give the hysteresis and delay. */
    bool is_relayed; /* An upstream server evaluates it, so it has no expressions here. */
    DaisExpr *sources;
    DaisCondition *conditions;
    uint32_t count;
    json_t *document; /* Holds the strings. */
} DaisSpace;

DaisSpace *dais_space_ref(DaisSpace *space);
void dais_space_unref(void *data);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisSpace, dais_space_unref)

/* Checks a space, and puts it and its category. */
bool dais_space_put(DaisChange *change, json_t *document, bool relayed, GError **error);

/* The model's spaces, and Level unless one of them has that name. Needs a lock. */
GPtrArray *dais_spaces_load(const DaisModel *model);

/* `format` is DAIS_EVENT_SIMPLE, _TRACKING or _CONDITION. With no name, the main one. */
DaisId dais_category_id(uint32_t format, const char *name);
#define DAIS_SYSTEM_CATEGORY "System"
#define DAIS_WRITE_CATEGORY "Write"
bool dais_categories_install(DaisModel *model, GError **error);
