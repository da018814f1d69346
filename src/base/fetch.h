/* An HTTP client, on libcurl. Certificates are verified. It follows no redirection, and
 * uses no proxy. */
#pragma once

#include "base/clock.h"
#include "base/error.h"

#include <stdatomic.h>

/* Keeps its connections open between calls. It is for one thread at a time. */
typedef struct DaisFetcher DaisFetcher;

/* Borrows both, and either may be NULL. `ca_file` has the certificates to trust in place of
 * the system's. Setting `stop` ends a call within a tenth of a second. */
DaisFetcher *dais_fetcher_new(const char *ca_file, const atomic_bool *stop);
void dais_fetcher_free(DaisFetcher *fetcher);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisFetcher, dais_fetcher_free)

typedef struct {
    const char *method, *url;
    const char *type, *body; /* The body may be NULL, as may all that follows. */
    size_t length;
    const char *accept;
    const char *token, *user, *password;

    DaisTicks patience; /* For the whole exchange; 0 is for ever. */
    DaisTicks silence;  /* With no byte moving; likewise. */
    size_t most;        /* Bytes of the answer; 0 is 1 GiB. */
    bool once;          /* Never send it again, as libcurl would on a connection gone stale. */

    /* Takes the body of a 200 as it comes, with no limit. */
    bool (*take)(void *data, const char *bytes, size_t size, GError **error);
    void *data;
} DaisFetch;

typedef struct {
    long status;
    const GString *body;
    const char *type;      /* Never NULL. */
    DaisTicks retry_after; /* Or 0. */
} DaisAnswer;

/* The answer lasts until the next call. False if there was none. */
bool dais_fetch(DaisFetcher *fetcher, const DaisFetch *fetch, DaisAnswer *answer, GError **error);

/* Lets go of a long answer early. */
void dais_fetcher_forget(DaisFetcher *fetcher);
