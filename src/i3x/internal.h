/* Shared by the files of the i3X face. */
#pragma once

#include "base/json_out.h"
#include "i3x/i3x.h"
#include "objects/describe.h"

#define DAIS_DRAFT_BASE "/draft/v1"
#define MAX_ANSWER ((size_t)64 << 20) /* Past this, an answer is cut short with 206. */

typedef struct DaisFeeds DaisFeeds;

struct DaisI3x {
    DaisI3xConfig config;
    DaisTime started; /* The timestamp of what has never had a value. */
    DaisListener listener;
    DaisFeeds *feeds;

    pthread_mutex_t catalog_mutex;
    _Atomic(DaisCatalog *) catalog; /* NULL until it is next needed. */
};

/* i3x.c */
extern const DaisRoute DAIS_I3X_ROUTES[];
/* Returns the model, for taking a lock on it. If the catalog has to be made first, that is done
 * here under DAIS_WALK, where it holds up no write of a value. */
DaisModel *dais_i3x_model(DaisI3x *i3x);
bool dais_i3x_find(DaisI3x *i3x, const char *element_id, DaisNode *object, GError **error);

/* envelope.c: reading a body's members. An optional one may be absent or null. */
bool dais_i3x_text(const json_t *body, const char *name, bool required, const char **text,
                   GError **error);
bool dais_i3x_flag(const json_t *body, const char *name, bool *flag, GError **error);
bool dais_i3x_time(const json_t *body, const char *name, bool required, DaisTime *time,
                   GError **error);
bool dais_i3x_depth(const json_t *body, unsigned *depth, GError **error);
/* An array, within the limit on ids; or NULL. */
const json_t *dais_i3x_list(const DaisRequest *request, const char *name, GError **error);

/* Opens the single envelope, up to its result. dais_i3x_end closes it; `cut` is NULL,
 * or the reason for a 206. */
void dais_i3x_begin(DaisRequest *request);
void dais_i3x_end(DaisRequest *request, const char *cut);

typedef struct DaisBulk DaisBulk;
struct DaisBulk {
    DaisRequest *request;
    /* Writes the result for one id, with no key. If it writes nothing, that is null. */
    bool (*answer)(DaisBulk *bulk, const char *id, GError **error);
    void *data;
    bool of_subscriptions;

    DaisI3x *i3x; /* These are set for `answer`. */
    GString *out;
    size_t index;
    const char *cut;
};

/* Answers for each of the body's elementIds or subscriptionIds. */
bool dais_bulk_run(DaisBulk *bulk, GError **error);
void dais_bulk_run_over(DaisBulk *bulk, const json_t *ids);
/* False, having noted the cut, once the answer is as long as it may be. */
bool dais_bulk_has_room(DaisBulk *bulk);

/* The routes. */
#define DAIS_I3X_ROUTE(name) bool dais_i3x_##name(DaisRequest *request, GError **error)
/* types.c */
DAIS_I3X_ROUTE(info);
DAIS_I3X_ROUTE(namespaces);
DAIS_I3X_ROUTE(object_types);
DAIS_I3X_ROUTE(query_object_types);
DAIS_I3X_ROUTE(relationship_types);
DAIS_I3X_ROUTE(query_relationship_types);
/* objects.c */
DAIS_I3X_ROUTE(objects);
DAIS_I3X_ROUTE(list_objects);
DAIS_I3X_ROUTE(related);
/* reads.c */
DAIS_I3X_ROUTE(read_values);
DAIS_I3X_ROUTE(read_history);
/* writes.c */
DAIS_I3X_ROUTE(write_values);
DAIS_I3X_ROUTE(write_history);
/* subscriptions.c */
DAIS_I3X_ROUTE(subscribe);
DAIS_I3X_ROUTE(list_subscriptions);
DAIS_I3X_ROUTE(delete_subscriptions);
DAIS_I3X_ROUTE(register);
DAIS_I3X_ROUTE(unregister);
DAIS_I3X_ROUTE(sync);
DAIS_I3X_ROUTE(stream);
/* openapi.c */
DAIS_I3X_ROUTE(openapi);
