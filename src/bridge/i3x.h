/* The link to an i3X server, of the draft or of 1.0. */
#pragma once

#include "base/fetch.h"
#include "bridge/envelope.h"
#include "bridge/outline.h"
#include "objects/vqt.h"

/* An object that has a value. */
typedef struct {
    DaisNode node;
    const DaisShape *shape;
    bool registered;
    char id[]; /* The upstream's. */
} DaisBinding;

typedef struct {
    DaisLink base;
    char *url, *token, *password;
    char client[DAIS_ID_TEXT_SIZE], *subscription;
    bool has_history, has_stream, has_writes;
    DaisWorker *feeder;
    GPtrArray *gone; /* The ids to unregister. */

    /* Under DAIS_EDIT. */
    GHashTable *bindings; /* By the upstream's id. */
    GHashTable *shapes;   /* By type id. */

    pthread_mutex_t mutex;
    GPtrArray *fetchers; /* Idle ones. */
    char *beat;          /* An id that is registered, or NULL. */

    atomic_uint batch;  /* The most ids in a request, as far as is known. */
    atomic_bool missed; /* Updates have been shed. */
    atomic_bool draft_writes;
    json_int_t sequence; /* For the feeder: the last number that sync gave. */
} DaisI3xLink;

static inline GPtrArray *dais_ids_new(void)
{
    return g_ptr_array_new_with_free_func(g_free);
}

/* i3x_call.c. A refusal is a DAIS_HTTP_ERROR, with its status as the code. */

typedef enum {
    DAIS_CALL_PATIENT, /* It may take long, so long as bytes move; and it waits out a 429. */
    DAIS_CALL_BRIEF,   /* It takes no longer than the timeout. */
    DAIS_CALL_ONCE,    /* The same, and it is never sent twice. */
} DaisCallKind;

typedef struct {
    const char *method, *path;
    const json_t *body;
    DaisCallKind kind;
    DaisElementHandler visit; /* If there is one, the answer must have a list. */
    void *data;
    size_t most;  /* Bytes of the answer; 0 for the usual. */
    bool partial; /* Set if the status is 206. */
} DaisCall;

/* Returns the envelope, or NULL. */
json_t *dais_i3x_ask(DaisI3xLink *link, DaisCall *call, GError **error);
bool dais_i3x_call(DaisI3xLink *link, DaisCall *call, GError **error);
/* A bare exchange. It adds to `fetch` the URL, the body, which may be NULL, and the credentials. */
bool dais_i3x_fetch(const DaisI3xLink *link, DaisFetcher *fetcher, const char *path,
                    const json_t *body, DaisFetch fetch, DaisAnswer *answer, GError **error);
/* True for a status of 2xx. */
bool dais_i3x_check_answer(const DaisAnswer *answer, GError **error);
/* A new body that names the subscription. */
json_t *dais_i3x_subscription_body(const DaisI3xLink *link);

/* `result` may be NULL, and is for a failed item, whose status is then not 0. */
typedef bool (*DaisItemHandler)(const char *id, json_t *result, long status, const char *detail,
                                void *data, GError **error);

typedef struct {
    const char *path;
    json_t *body; /* The members beside elementIds; or NULL. */
    DaisCallKind kind;
    DaisItemHandler visit; /* Or NULL. */
    void *data;
} DaisBulkCall;

/* Asks in batches, and again for what a partial answer did not reach. */
bool dais_i3x_bulk(DaisI3xLink *link, const DaisBulkCall *bulk, const GPtrArray *ids,
                   GError **error);

/* i3x_survey.c */
bool dais_i3x_survey(DaisLink *link, DaisOutline *outline, GError **error);

/* i3x_values.c */

/* Adds to `writes` the samples of a VQT, or with no VQT, CONFIG_ERROR. Needs DAIS_EDIT. */
void dais_i3x_add_samples(DaisI3xLink *link, const char *id, const json_t *json, bool past,
                          GArray *writes);
/* Takes an array of Update, and empties it. One with only an elementId cannot be read. */
void dais_i3x_take(DaisI3xLink *link, json_t *updates, uint64_t round, bool unasked);
/* Reads objects and takes their values. Adds to `changed`, unless that is NULL, the ids of those
 * stamped `since` or later. */
bool dais_i3x_read(DaisI3xLink *link, const GPtrArray *ids, DaisCallKind kind, DaisTime since,
                   GPtrArray *changed, GError **error);
/* The ids of the registered objects that have these items. */
GPtrArray *dais_i3x_ids_of(DaisI3xLink *link, const DaisItem *items, size_t stride, size_t count);

/* i3x_history.c */
bool dais_i3x_fill_gap(DaisI3xLink *link, const GPtrArray *ids, DaisTime since, GError **error);

/* i3x_feed.c: the feeder's chore. */
DaisTicks dais_i3x_feed(void *data, DaisTicks now);

/* i3x_writes.c */
void dais_i3x_write(DaisLink *base, DaisWrite *writes, size_t count, bool stamped);

/* i3x_link.c: sees that the subscription is there. */
bool dais_i3x_probe(DaisI3xLink *link, GError **error);
/* Ends the link for the failure of a client's call, unless the server only declined it. Accepts
 * NULL. */
void dais_i3x_judge(DaisI3xLink *link, const GError *error);
